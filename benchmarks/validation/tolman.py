"""The two Tolman lengths of stencils that differ in delta_hat: the figure of docs/curvature.md.

Usage: tolman.py FOLDER PICTURE, where FOLDER holds the built examples stencil, flat_interface and
laplace. It prints a table, and draws delta_p R against 1/R in the file PICTURE.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt

from tables import Results, print_table

# The fluid of Lulli and Ching (arXiv:2505.23647). The last but one delta_hat is theirs.
FLUID = "--psi consistent --g -2.897762026 --threads 1"
CONDITIONS = "e_2=1,sigma_hat=-2/5,sigma_hat_1=0.1788854382"
DELTA_HATS = {2: ("0.1", "0.23", "0.3066035963", "0.38"), 3: ("0.23", "0.3066035963", "0.38")}
SIGMA = 0.044703229  # of their flat interface
# Each 3D stencil projects on the 2D one, so the two have the same flat interface.
GROUPS = {2: "1,2,4,5,8,9,18", 3: "1,2,4,5,6,8,3:0:0,3:3:0"}
SIZES = {2: "48,64,96,160", 3: "44,52,62"}


def run(example: str, flags: str) -> Results:
    command = [str(Path(sys.argv[1]).resolve() / example), *flags.split(), "--json", "--quiet"]
    with tempfile.TemporaryDirectory() as folder:
        results: Results = json.loads(subprocess.check_output(command, cwd=folder))
    return results


def draw(axes: Any, dim: int, delta_hat: str, fit: Results) -> None:
    """The runs and their fit, relative to one sigma for all the stencils."""
    runs = fit["droplets"]
    x = [(1 if one["shape"] == "droplet" else -1) / one["radius"] for one in runs]
    label = f"δ̂ = {float(delta_hat):.2f}: δ = {fit['tolman_length']:.2f}"
    colour = f"C{DELTA_HATS[2].index(delta_hat)}"
    axes.plot(x, [one["sigma"] / SIGMA for one in runs], "o", label=label, color=colour,
              markersize=4)
    line = [min(x) + (max(x) - min(x)) * i / 50 for i in range(51)]
    fitted = [fit["sigma_flat"] / SIGMA * (1 - fit["tolman_length"] * c / 2
                                           + fit["second_order"] * c * c)
              for c in ((dim - 1) * inverse for inverse in line)]
    axes.plot(line, fitted, color=colour, linewidth=1)


def rows(dim: int, axes: Any) -> Iterator[list[str]]:
    for delta_hat in DELTA_HATS[dim]:
        stencil = run("stencil", f"--dim {dim} --groups {GROUPS[dim]} --force-order 6 "
                                 f"--condition {CONDITIONS},I_8_1=0,delta_hat={delta_hat}")
        model = f"--dim {dim} --weights {stencil['weights']} {FLUID}"
        flat = run("flat_interface", f"{model} --nx 128")
        fit = run("laplace", f"{model} --shape both --sizes {SIZES[dim]} --relative-radius 0.3 "
                             "--tolerance 1e-3 --skip-stability")
        draw(axes, dim, delta_hat, fit)
        yield [f"{dim}D", f"{float(delta_hat):.4f}", f"{flat['sigma']:.6f}",
               f"{flat['tolman_length_flat']:.2f}", f"{fit['sigma_flat']:.6f}",
               f"{fit['tolman_length']:.3f}", f"{fit['tolman_length_spread']:.3f}",
               f"{fit['second_order']:.2f}"]
    axes.plot(0, 1, "k+", markersize=12, label="flat interface")
    axes.set(title=f"{dim}D", xlabel="1/R (bubbles are negative)",
             ylabel="Δp R/σ" if dim == 2 else "Δp R/2σ")
    axes.legend()


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    plt.switch_backend("Agg")
    figure, panels = plt.subplots(1, 2, figsize=(9, 3.6), layout="constrained")
    print_table(["", "δ̂", "σ, flat", "`tolman_length_flat`", "σ, fitted", "`tolman_length`",
                 "its spread", "c"],
                (row for dim, axes in zip((2, 3), panels) for row in rows(dim, axes)))
    figure.savefig(sys.argv[2], dpi=100)


if __name__ == "__main__":
    main()
