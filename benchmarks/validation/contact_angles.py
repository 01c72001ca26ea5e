"""Prints the tables of docs/walls.md: measured less requested angle, in degrees.

Usage: contact_angles.py FOLDER_OF_THE_EXAMPLES [floor] [cylinder] [mixture] [3d]
Each droplet starts midway from its angle to 90°. A star marks a run that reached its cap.
"""

import sys

from tables import Examples, print_table

ANGLES = [30, 60, 90, 120, 150]
CYLINDER = "--wall-radius 40 --size 104x176"
CASES = {
    "floor": [
        "wetting --stencil E4",
        "wetting --stencil E8_P4F6",
        "wetting --stencil E12_P4F6",
        "wetting --g -3",
        "wetting --g -4.2",
        "wetting --tau 0.7",
        "wetting --tau 0.7 --collision mrt",
        "wetting --tau 1.5",
        "wetting --psi one-minus-exp",
        "wetting --psi carnahan-starling --temperature 0.6",
    ],
    "cylinder": [f"wetting {CYLINDER} --stencil E4", f"wetting {CYLINDER} --stencil E8_P4F6"],
    "mixture": ["two_component --size 128", "two_component --size 128 --cross-stencil E4"],
    "3d": ["wetting --lattice D3Q19 --stencil E4"],
}


def error(examples: Examples, case: str, angle: int) -> str:
    example, flags = case.split(maxsplit=1)
    flags += f" --angle {angle} --start-angle {(angle + 90) / 2} --tolerance 1e-3 --max-steps 40000"
    results = examples.run(example, flags)
    if not results or results["angle_measured"] is None:
        return "fails"
    return f"{results['angle_measured'] - angle:+.1f}" + ("" if results["converged"] else "*")


def main() -> None:
    examples = Examples(sys.argv[1])
    for name in sys.argv[2:] or CASES:
        print_table(
            [name, *(f"{angle}°" for angle in ANGLES)],
            ([f"`{case}`", *(error(examples, case, a) for a in ANGLES)] for case in CASES[name]),
        )


if __name__ == "__main__":
    main()
