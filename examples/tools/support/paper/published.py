"""The numbers printed in Lulli et al., Phys. Rev. E 103, 063309 (2021), arXiv:2009.12522."""

SCHEMES = [
    "E6_P2F6", "E6_P4F6", "E8_P2F8", "E8_P4F6", "E10_P2F10", "E10_P4F6", "E12_P2F12", "E12_P4F6",
]
# Each force-isotropic scheme, with the pressure-isotropic one that is matched to it.
PAIRS = list(zip(SCHEMES[::2], SCHEMES[1::2]))

# Table I, in the order of SCHEMES; "-" is blank in the paper.
COEFFICIENTS = {
    "e_2": "1 1 1 1 1 1 1 1",
    "e_4": "2/5 2/5 4/7 4/7 12/17 12/17 120/143 120/143",
    "epsilon": "2/17 2/17 10/31 10/31 38/89 38/89 136774/271813 136774/271813",
    "Lambda_I": "-1/60 0 -8/315 0 - 0 - 0",
    "chi_I": "1/60 0 8/315 0 - 0 - 0",
    "I_4_0": "0 0 0 0 0 0 0 0",
    "I_6_0": "0 0 0 0 0 0 0 0",
}
# The entry that the paper marks as met only to about 1e-4.
APPROXIMATE_COEFFICIENT = ("E12_P4F6", "e_4")

# Table II, for groups of these squared lengths.
SQUARED_LENGTHS = [1, 2, 4, 5, 8, 9, 10, 13, 16, 17]
WEIGHTS = {
    "E6_P2F6": "4/15 1/10 1/120",
    "E6_P4F6": "19/60 1/15 -1/240 1/120 -1/480",
    "E8_P2F8": "4/21 4/45 1/60 2/315 1/5040",
    "E8_P4F6": "4/15 4/105 -1/420 2/105 -1/336",
    "E10_P2F10": "262/1785 93/1190 7/340 6/595 9/9520 2/5355 1/7140",
    "E10_P4F6": "58/255 4/255 -1/1020 7/255 -1/272",
    "E12_P2F12": "68/585 68/1001 1/45 62/5005 1/520 4/4095 2/4095 2/45045 1/480480 0",
    "E12_P4F6": "254419/1350390 -4474/675195 2237/5401560 96737/2700780 -1575/360104",
}

# By g, to five decimals. The paper names no scheme for them; they are those of E6.
SURFACE_TENSIONS = {
    -2.6: 0.00458, -3.1: 0.04376, -3.6: 0.09998, -1.4: 0.00387, -1.6: 0.02904, -1.75: 0.05442,
}

# The largest |u|/c_s, in the order of SCHEMES, at this size and g.
MAP_SIZE, MAP_G = 255, -3.6
PEAKS = [0.022, 0.019, 0.014, 0.012, 0.0102, 0.0088, 0.0076, 0.0071]

# The order of the largest |1 - n_P4/n_P2| across a flat interface. E10's is only plotted.
FLAT_DEVIATION_ORDERS = {"E6_P4F6": 1e-11, "E8_P4F6": 1e-11, "E12_P4F6": 1e-2}
