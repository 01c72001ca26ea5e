"""Makes report.md and the plots from the CSV files of the paper example: report.py FOLDER."""

import dataclasses
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from comparison import TOPICS, Comparison, compare
from figures import draw_all
from published import PAIRS, SCHEMES
from results import Results, Table, write_csv

VERDICTS = {True: "yes", False: "**no**", None: ""}


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def slope_gaps(laplace: Table, column: str) -> list[float]:
    return [row[column] / row["sigma_predicted"] - 1 for row in laplace.rows]


def summary(results: Results, comparisons: list[Comparison]) -> str:
    lines = []
    for topic in TOPICS:
        verdicts = [c.agrees for c in comparisons if c.topic == topic and c.agrees is not None]
        if verdicts:
            lines.append(f"{topic}: {sum(verdicts)} of {len(verdicts)} agree with the paper.")
    if gaps := slope_gaps(results.laplace, "sigma"):
        lines.append(f"Laplace slopes: {sum(abs(gap) < 0.03 for gap in gaps)} of {len(gaps)} are"
                     f" within 3% of the prediction ({min(gaps):+.1%} to {max(gaps):+.1%}).")
    for kind in ("peak", "mean"):
        ratios = results.ratios[f"{kind}_ratio"]
        lines.append(f"P4F6 has the lower {kind} current in {sum(ratio < 1 for ratio in ratios)}"
                     f" of {len(ratios)} pairs of droplets.")
    if slid := sum(results.droplets["slid"]):
        lines.append(f"{slid:.0f} droplets slid from their start; droplets.csv has the centroids.")
    if evaporated := results.droplets["radius"].count(0):
        lines.append(f"{evaporated} droplets evaporated, and are left out of the fits and ratios.")
    return "\n".join(f"- {line}" for line in lines)


def topic_section(topic: str, comparisons: list[Comparison]) -> list[str]:
    rows = [(c.quantity, c.paper, c.ours, VERDICTS[c.agrees], c.note)
            for c in comparisons if c.topic == topic]
    body = table(["", "paper", "ours", "agrees", "note"], rows) if rows else "Not in this run."
    return [f"## {topic}", TOPICS[topic], body]


def laplace_section(results: Results) -> list[str]:
    def gaps(scheme: str, g: float) -> str:
        fit = results.laplace.where(stencil=scheme, g=g)
        both = slope_gaps(fit, "sigma") + slope_gaps(fit, "sigma_flat")
        return " / ".join(f"{100 * gap:+.1f}" for gap in both)

    return [
        "## Laplace law",
        "Per cent from the predicted σ: the fitted slope / its extrapolation to 1/R = 0.",
        table(["g", *SCHEMES], ([g, *(gaps(s, g) for s in SCHEMES)] for g in results.psi_of)),
    ]


def ratio_section(results: Results, kind: str) -> list[str]:
    def span(scheme: str, g: float) -> str:
        ratios = results.ratios.where(stencil=scheme, g=g)[f"{kind}_ratio"]
        if not ratios:
            return ""
        text = f"{min(ratios):.2f}–{max(ratios):.2f}"
        return f"**{text}**" if max(ratios) >= 1 else text

    schemes = [new for _, new in PAIRS]
    return [
        f"## P4F6 against the scheme that it matches: {kind} current",
        "The range of the ratio over the sizes, in bold where P4F6 is not always the lower.",
        table(["g", *schemes], ([g, *(span(s, g) for s in schemes)] for g in results.psi_of)),
    ]


def size_section(results: Results) -> list[str]:
    def change(scheme: str, g: float) -> str:
        small, large = (results.histograms.where(stencil=scheme, g=g, size=size)["share_above"]
                        for size in (255, 351))
        return f"{max(abs(a - b) for a, b in zip(small, large)):.2f}"

    couplings = [g for g in results.psi_of if {255, 351} <= set(results.sizes(g))]
    return [
        "## The histograms at sizes 255 and 351",
        "The largest difference between the two complementary distributions. The paper finds no"
        " change at g = −3.1 and below.",
        table(["g", *SCHEMES], ([g, *(change(s, g) for s in SCHEMES)] for g in couplings)),
    ] if couplings else []


def main(folder: Path) -> None:
    results = Results(folder)
    comparisons = compare(results)
    write_csv(folder / "comparison.csv", [dataclasses.asdict(c) for c in comparisons])
    write_csv(folder / "flat_deviations.csv", results.flat_deviations.rows)
    if results.ratios.rows:
        write_csv(folder / "current_ratios.csv", results.ratios.rows)
    parts = ["# Comparison with Lulli et al. (2021)", summary(results, comparisons)]
    for topic in TOPICS:
        parts += topic_section(topic, comparisons)
    parts += laplace_section(results)
    parts += ratio_section(results, "peak") + ratio_section(results, "mean")
    parts += size_section(results)
    parts += ["## Figures", *(f"![{name}]({name})" for name in draw_all(results, folder))]
    (folder / "report.md").write_text("\n\n".join(parts) + "\n", encoding="utf-8")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
