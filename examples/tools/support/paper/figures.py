"""The plots. Red is a pressure-isotropic scheme, and blue the scheme that it matches."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from published import MAP_G, PAIRS
from results import Results, Table

PSI = {"exp": "ψ = exp(−1/n)", "one-minus-exp": "ψ = 1 − exp(−n)"}
OLD = {"color": "tab:blue", "linewidth": 1.0, "zorder": 3}
NEW = {"color": "tab:red", "linewidth": 2.0}
MACH = "$u/c_s$"
LOG_MACH = r"$\log_{10}(u/c_s)$"


def panels(rows: int, columns: int, title: str, height: float = 2.3) -> tuple[Figure, Any]:
    figure = Figure(figsize=(max(2.9 * columns, 6), height * rows + 0.5), layout="constrained")
    figure.suptitle(title)
    return figure, figure.subplots(rows, columns, squeeze=False)


def coupling(g: float) -> str:
    return f"g = {g}".replace("-", "−")


def laplace(results: Results) -> Figure:
    kinds = list(dict.fromkeys(results.psi_of.values()))
    figure, axes = panels(len(kinds), 4, "Laplace law. Lines: the predicted σ/R", 2.9)
    for line, psi in zip(axes, kinds):
        for plot, (old, new) in zip(line, PAIRS):
            droplets = Table([r for r in results.droplets.where(psi=psi).rows if r["radius"] > 0])
            reach = 1.08 / min(droplets["radius"], default=1)
            for row in results.flat.where(stencil=new, psi=psi).rows:
                top = row["sigma_predicted"] * reach
                plot.plot([0, reach], [0, 1e3 * top], color="0.4", linewidth=0.8)
                plot.annotate(coupling(row["g"]), (reach, 1e3 * top), (2, 0), va="center",
                              textcoords="offset points", fontsize=8)
            for scheme, marker, style in ((old, "+", OLD), (new, "x", NEW)):
                points = droplets.where(stencil=scheme)
                plot.plot([1 / radius for radius in points["radius"]],
                          [1e3 * jump for jump in points["delta_p"]],
                          marker, color=style["color"], label=scheme)
            plot.set(xlabel="1/R", ylabel="1000 Δp", title=PSI[psi], xlim=(0, 1.4 * reach))
            plot.legend(loc="upper left")
    return figure


def flat_profiles(results: Results) -> Figure:
    figure, axes = panels(2, 4, "Flat interfaces, and their deviation between matched schemes", 2.7)
    for above, below, (old, new) in zip(axes[0], axes[1], PAIRS):
        for g, psi in results.psi_of.items():
            style = "-" if psi == "exp" else "--"
            profile = results.flat_profiles.where(stencil=new, g=g)
            above.plot(profile["x"], profile["density"], style, label=coupling(g))
            deviation = results.flat_deviations.where(stencil=new, g=g)
            below.plot(deviation["x"], deviation["deviation"], style, linewidth=1)
        above.set(xlabel="x", ylabel="n", title=new)
        below.set(xlabel="x", ylabel="$1 - n_{P4}/n_{P2}$")
        below.set_title(f"against {old}", loc="right")
    axes[0][-1].legend(loc="upper left", bbox_to_anchor=(1, 1),
                       title=f"solid: {PSI['exp']}\ndashed: {PSI['one-minus-exp']}")
    return figure


def current_maps(results: Results) -> Figure:
    size = int(results.maps["size"][0])
    title = f"Spurious currents at L = {size}, {coupling(MAP_G)}, {PSI['exp']}"
    figure, axes = panels(2, 4, title + ". Circle: the Gibbs radius", 2.8)
    for column, (old, new) in enumerate(PAIRS):
        for plot, scheme in zip(axes[:, column], (new, old)):
            speeds = [[row[f"x{x}"] for x in range(size)]
                      for row in results.maps.where(stencil=scheme).rows]
            (droplet,) = results.droplets.where(stencil=scheme, g=MAP_G, size=size).rows
            low, high = min(min(row) for row in speeds), max(max(row) for row in speeds)
            left, bottom = -0.5 - droplet["centroid_x"], -0.5 - droplet["centroid_y"]
            image = plot.imshow([[(u - low) / (high - low) for u in row] for row in speeds],
                                cmap=matplotlib.colormaps["viridis"].resampled(9), origin="lower",
                                extent=(left, left + size, bottom, bottom + size),
                                interpolation="nearest")
            plot.add_patch(Circle((0, 0), droplet["radius"], fill=False, color="w", linewidth=0.5))
            plot.set(xlabel="x", ylabel="y", title=f"{scheme}: peak {MACH} = {high:.4f}")
    figure.colorbar(image, ax=axes, shrink=0.7, label=r"$(u - u_{min})/(u_{max} - u_{min})$")
    return figure


def by_coupling_and_pair(results: Results, table: Table, title: str,
                         draw: Callable[[Any, Table, dict[str, Any]], None]) -> Figure:
    figure, axes = panels(len(results.psi_of), 4, title, 2.1)
    for line, (g, psi) in zip(axes, results.psi_of.items()):
        size = results.plotted_size(g)
        for plot, pair in zip(line, PAIRS):
            plot.sharex(line[0])
            for scheme, style in zip(pair, (OLD, NEW)):
                draw(plot, table.where(stencil=scheme, g=g, size=size), {**style, "label": scheme})
            plot.set_title(f"{PSI[psi]}, {coupling(g)}, L = {size}", fontsize=8)
            plot.legend(handlelength=1)
    return figure


def radial_profiles(results: Results) -> Figure:
    def draw(plot: Any, rows: Table, style: dict[str, Any]) -> None:
        peak = max(rows["mean_mach"])
        plot.semilogy(rows["radius"], rows["mean_mach"], **style)
        plot.set(xlabel="r", ylabel=f"mean {MACH}", ylim=(peak / 300, 2 * peak))

    return by_coupling_and_pair(results, results.radial, "Currents over a sector of π/4", draw)


def distribution(results: Results, column: str, label: str, title: str) -> Figure:
    def draw(plot: Any, rows: Table, style: dict[str, Any]) -> None:
        occupied = Table([row for row in rows.rows if 0 < row["share_above"] < 0.998])
        steps = "steps-post" if column == "probability_density" else "default"
        plot.plot(occupied["lower"], occupied[column], drawstyle=steps, **style)
        plot.set(xlabel=LOG_MACH, ylabel=label)

    return by_coupling_and_pair(results, results.histograms, title, draw)


def current_ratios(results: Results) -> Figure:
    title = "Currents of P4F6 over those of the scheme that it matches. Below 1, P4F6 wins"
    figure, axes = panels(2, 4, title, 2.6)
    for line, kind in zip(axes, ("peak", "mean")):
        for plot, (old, new) in zip(line, PAIRS):
            plot.sharey(line[0])
            for g, psi in results.psi_of.items():
                rows = results.ratios.where(stencil=new, g=g)
                plot.plot(rows["size"], rows[f"{kind}_ratio"], "o-" if psi == "exp" else "s--",
                          markersize=3, linewidth=1, label=coupling(g))
            plot.axhline(1, color="black", linewidth=0.8)
            plot.set(xlabel="L", ylabel=f"ratio of the {kind} {MACH}", title=f"{new} / {old}")
    axes[0][-1].legend(loc="upper left", bbox_to_anchor=(1, 1),
                       title=f"solid: {PSI['exp']}\ndashed: {PSI['one-minus-exp']}")
    return figure


def draw_all(results: Results, folder: Path) -> list[str]:
    """Returns the names of the files."""
    matplotlib.rcParams.update({"font.size": 9, "axes.titlesize": 9, "legend.fontsize": 8})
    figures = {
        "laplace": laplace(results),
        "flat_profiles": flat_profiles(results),
        "radial_profiles": radial_profiles(results),
        "histograms": distribution(results, "probability_density", "probability density",
                                   "Histograms of the currents"),
        "complementary_distributions": distribution(results, "share_above", "share of nodes above",
                                                    "Complementary distributions of the currents"),
        "current_ratios": current_ratios(results),
    }
    if results.maps.rows:
        figures["current_maps"] = current_maps(results)
    for name, figure in figures.items():
        figure.savefig(folder / f"{name}.png", dpi=100)
    return [f"{name}.png" for name in figures]
