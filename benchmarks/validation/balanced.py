"""Prints the table of rest in docs/balanced.md, and draws the peak current against the width.

Usage: balanced.py FOLDER_OF_THE_EXAMPLES PICTURE.svg
"""

import sys

from matplotlib.figure import Figure

from tables import Examples, print_table

DROPLET = "--psi carnahan-starling --size 72 --radius 18 --max-steps 60000"
# Maxwell's density ratios at these reduced temperatures
TEMPERATURES = {"10": 0.829, "100": 0.619, "1,000": 0.485, "10,000": 0.401}
PLACES = {"on a node": 0.0, "between nodes": 0.5, "elsewhere": 0.3}
VISCOSITIES = {"1": "", "0.55": "--tau 0.55 --collision mrt"}


def peak(examples: Examples, flags: str) -> float:
    results = examples.run("droplet", f"{DROPLET} {flags}")
    return float(results["peak_mach"]) if results else float("nan")


def print_rest(examples: Examples) -> None:
    def row(tau: str, place: str) -> list[str]:
        flags = f"--forcing balanced {VISCOSITIES[tau]} --offset {PLACES[place]}"
        peaks = [peak(examples, f"{flags} --temperature {t}") for t in TEMPERATURES.values()]
        return [tau, place, *(f"{value:.0e}" for value in peaks)]

    print_table(["τ", "centre", *TEMPERATURES],
                (row(tau, place) for tau in VISCOSITIES for place in PLACES))


def plot_widths(examples: Examples, path: str) -> None:
    fluid = f"--temperature {TEMPERATURES['100']} --stability skip"
    figure = Figure(figsize=(6, 3.8), layout="constrained")
    axes = figure.subplots()
    for stencil in ("E4", "E8_P4F6"):
        widths, peaks = [], []
        for attraction in (0.5, 0.25, 0.15, 0.1):  # a lower one widens the interface
            flags = f"--stencil {stencil} --eos-a {attraction}"
            slab = examples.run("flat_interface", f"--psi carnahan-starling {fluid} {flags}")
            if slab:
                widths.append(slab["interface_width"])
                peaks.append(peak(examples, f"{fluid} {flags} --offset 0.5"))
        axes.semilogy(widths, peaks, "o-", label=f"Shan and Chen's, {stencil}")
    chosen = [3.0, 4.0, 5.0, 6.0, 8.0]
    for place in ("elsewhere", "between nodes"):
        flags = f"{fluid} --forcing balanced --offset {PLACES[place]} --interface-width"
        axes.semilogy(chosen, [peak(examples, f"{flags} {width}") for width in chosen], "s-",
                      label=f"balanced, centred {place}")
    axes.set(xlabel="interface width, in nodes", ylabel="peak |u|/c$_s$")
    axes.legend()
    figure.savefig(path, metadata={"Date": None})


def main() -> None:
    examples = Examples(sys.argv[1])
    print_rest(examples)
    plot_widths(examples, sys.argv[2])


if __name__ == "__main__":
    main()
