"""Draws every plot of the section on flows in docs/validation.md, and prints their figures.

Usage: flows.py BUILD_FOLDER [bubble] [layers] [vapour] [wave] [shear] [imbibition] [channels]
The folder must hold the examples and the target validation_flows.
"""

import csv
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from matplotlib.figure import Figure

from tables import Examples, print_table

HERE = Path(__file__).resolve().parent
IMAGES = HERE.parents[1] / "docs" / "images"
AXES = {
    "layers": ("y over half the gap", "speed over the exact one at the centre"),
    "vapour": ("step", "vapour's speed over the liquid's"),
    "wave": ("ω₀ t", "amplitude over its first value"),
    "shear": ("capillary number", "deformation"),
    "imbibition": ("step", "advance of the meniscus, in nodes"),
}
BUBBLE = {"rise_velocity": "max_rise_velocity", "circularity": "min_circularity",
          "height": "final_height"}
PUBLISHED_TIMES = [0.9213, 1.9041, 3]
DIAMETERS = [32, 48, 64, 80, 100]


class Point(NamedTuple):
    x: float
    measured: float
    reference: float


def read_series(build: Path, study: str) -> dict[str, list[Point]]:
    run = subprocess.run([build / "benchmarks" / "validation_flows", study],
                         stdout=subprocess.PIPE, text=True, check=True)
    series: dict[str, list[Point]] = defaultdict(list)
    for label, *numbers in list(csv.reader(run.stdout.splitlines()))[1:]:
        series[label].append(Point(*map(float, numbers)))
    return series


def error(study: str, points: list[Point]) -> float:
    """The worst difference, with its sign, as a share of the scale that the page names."""
    if study == "vapour":
        points = points[-1:]
    if study == "shear":
        return max((p.measured / p.reference - 1 for p in points), key=abs)
    scale = max(abs(p.reference) for p in points)
    return max(((p.measured - p.reference) / scale for p in points), key=abs)


def analytic(build: Path, study: str) -> None:
    figure = Figure(figsize=(5, 3.4), layout="constrained")
    axes = figure.subplots()
    series = read_series(build, study)
    for label, points in series.items():
        x, measured, reference = zip(*points)
        axes.plot(x, measured, "o", markersize=4, markevery=1 + len(x) // 60, label=label)
        line, = axes.plot(x, reference, "k-", linewidth=0.8)
    line.set_label("theory")
    axes.set(xlabel=AXES[study][0], ylabel=AXES[study][1])
    axes.legend(fontsize=8)
    figure.savefig(IMAGES / f"validation_{study}.png", dpi=90)
    print_table([study, "error"],
                ([label, f"{error(study, points):+.1%}"] for label, points in series.items()))


def bubble(build: Path) -> None:
    figure = Figure(figsize=(9, 2.8), layout="constrained")
    panels = figure.subplots(1, len(BUBBLE))
    rows = []
    for diameter in DIAMETERS:
        run = Examples(str(build / "examples")).run("bubble", f"--diameter {diameter}")
        if not run:
            raise RuntimeError(f"the bubble of diameter {diameter} failed")
        published = [run[f"{key}_reference"] for key in BUBBLE.values()]
        errors = [run[key] / value - 1 for key, value in zip(BUBBLE.values(), published)]
        rows.append([str(diameter), *(f"{e:+.1%}" for e in errors), f"{run['area_change']:.1%}"])
        for axes, quantity in zip(panels, BUBBLE):
            axes.plot([sample["time"] for sample in run["history"]],
                      [sample[quantity] for sample in run["history"]],
                      linewidth=1, label=f"diameter {diameter}")
    for axes, quantity, time, value in zip(panels, BUBBLE, PUBLISHED_TIMES, published):
        axes.plot(time, value, "ko", markersize=5, label="Hysing et al.")
        axes.set(xlabel="time", ylabel=quantity.replace("_", " "))
    panels[0].legend(fontsize=8)
    figure.savefig(IMAGES / "validation_bubble.png", dpi=90)
    print_table(["diameter", *BUBBLE.values(), "area_change"], rows)


def main() -> None:
    known = ["bubble", *AXES, "channels"]
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(known):
        sys.exit(__doc__)
    build = Path(sys.argv[1]).resolve()
    for study in sys.argv[2:] or known:
        if study == "bubble":
            bubble(build)
        elif study == "channels":
            subprocess.run([sys.executable, HERE / "channel_flows.py", build / "examples"],
                           check=True)
        else:
            analytic(build, study)


if __name__ == "__main__":
    main()
