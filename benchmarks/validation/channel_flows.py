"""Draws the plots of docs/validation.md on channels and mixtures, and prints their figures.

Usage: channel_flows.py FOLDER_OF_THE_EXAMPLES [slit] [droplet] [mixture]
"""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from tables import Examples, Results, print_table

IMAGES = Path(__file__).resolve().parents[2] / "docs" / "images"
SLAB = "--shape slab --size 96x1 --cross-stencil E4"
LIQUID = "--first-psi carnahan-starling --first-temperature 0.6 --first-stencil E4"
PREDICTED = ["first_n_centre", "second_n_centre", "first_n_corner", "second_n_corner", "sigma"]


def steady(examples: Examples, example: str, flags: str) -> Results:
    results = examples.run(example, f"{flags} --stability skip")
    if not results or not results["converged"]:
        raise RuntimeError(f"{example} {flags} did not reach a steady state")
    return results


def slit(examples: Examples, axes: Any) -> None:
    gaps = [8, 16, 32, 64]
    rows = []
    for flags, marker in (("--pressure-drop 1e-6", "o"), ("--pressure-drop 1e-6 --tau 2", "x"),
                          ("--inlet-velocity 1e-4", "+"), ("--wall-velocity 0.01", "")):
        runs = [steady(examples, "channel", f"--g 0 --size {2 * h}x{h} {flags}") for h in gaps]
        errors = [abs(run["deviation"]) for run in runs]
        balance = max(run["mass_balance"] for run in runs)
        rows.append([f"`{flags}`", *(f"{error:.2e}" for error in errors), f"{balance:.0e}"])
        if marker:
            axes.loglog(gaps, errors, marker, fillstyle="none", markersize=9, label=flags)
    axes.loglog(gaps, [0.5 / gap**2 for gap in gaps], "k-", linewidth=1, label="1/(2H²)")
    axes.minorticks_off()
    axes.set_xticks(gaps, [str(gap) for gap in gaps])
    axes.set(xlabel="nodes across, H", ylabel="relative error of the rate")
    print_table(["`channel --g 0`", *(f"H = {gap}" for gap in gaps), "mass balance"], rows)


def droplet(examples: Examples, axes: Any) -> None:
    speeds = [0.01, 0.02, 0.04]
    rows = []
    for radius in (14, 22):
        runs = [steady(examples, "channel", f"--droplet {radius} --inlet-velocity {speed}")
                for speed in speeds]
        if not all(run["steady_after_droplet"] for run in runs):
            raise RuntimeError(f"a droplet of radius {radius} did not leave")
        errors = [100 * run["droplet_deformation"] for run in runs]
        balance = max(run["mass_balance"] for run in runs)
        rows.append([f"`--droplet {radius}`", *(f"{e:.2f} %" for e in errors), f"{balance:.0e}"])
        axes.plot(speeds, errors, "o-", label=f"radius {radius}")
    axes.axhline(0, color="k", linewidth=1, label="a circle")
    axes.set(xlabel="mean speed", ylabel="worst deformation, %")
    print_table(["`channel`", *(f"speed {speed}" for speed in speeds), "mass balance"], rows)


def mixture(examples: Examples, axes: Any) -> None:
    rows = []
    for name, flags, couplings in (("two ideal components", "", [0.8, 0.9, 1.0, 1.1, 1.2]),
                                   ("a liquid and a gas", LIQUID, [1.5, 2.0, 2.5])):
        runs = [steady(examples, "two_component", f"{SLAB} {flags} --cross-g {g}")
                for g in couplings]
        worst = [max(abs(run[key] / run[f"{key}_predicted"] - 1) for run in runs)
                 for key in PREDICTED]
        rows.append([name, f"{couplings[0]} to {couplings[-1]}",
                     f"{max(worst[:-1]):.0e}", f"{worst[-1]:.0e}"])
        for key, marker, label in (("sigma", "o", "σ"), ("second_n_centre", "s", "dissolved")):
            line, = axes.semilogy(couplings, [run[f"{key}_predicted"] for run in runs], linewidth=1)
            axes.plot(couplings, [run[key] for run in runs], marker, color=line.get_color(),
                      label=f"{label}, {name}")
    axes.set(xlabel="cross g", ylabel="simulated (points), predicted (lines)")
    print_table(["mixture", "cross g", "densities", "σ"], rows)


STUDIES: dict[str, Callable[[Examples, Any], None]] = {
    "slit": slit, "droplet": droplet, "mixture": mixture}


def main() -> None:
    examples = Examples(sys.argv[1])
    for name in sys.argv[2:] or STUDIES:
        figure = Figure(figsize=(5, 3.4), layout="constrained")
        axes = figure.subplots()
        STUDIES[name](examples, axes)
        axes.legend(fontsize=8)
        figure.savefig(IMAGES / f"validation_{name}.png", dpi=90)


if __name__ == "__main__":
    main()
