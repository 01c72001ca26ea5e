"""Sets predictions and designs beside simulations: the tables of docs/thermodynamics.md.

Usage: thermodynamics.py FOLDER [TABLE ...], where FOLDER holds the built examples coexistence,
design, droplet and flat_interface.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Iterator, Optional

Results = dict[str, Any]
Table = Iterator[list[object]]
EQUATIONS = ("van-der-waals", "carnahan-starling", "peng-robinson", "redlich-kwong")


def attempt(example: str, flags: str) -> Optional[Results]:
    """The results, or None if the run was refused, diverged or did not converge."""
    command = [str(Path(sys.argv[1]).resolve() / example), *flags.split(), "--json", "--quiet"]
    with tempfile.TemporaryDirectory() as folder:
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    results: Optional[Results] = json.loads(done.stdout) if done.returncode == 0 else None
    return results


def run(example: str, flags: str) -> Results:
    return attempt(example, flags) or sys.exit(f"{example} {flags} failed")


def gap(value: float, expected: float) -> str:
    return f"{100 * (value / expected - 1):+.2f} %"


def droplet_ratio(flags: str) -> str:
    found = attempt("droplet", f"{flags} --size 127 --steps 20000 --no-pictures")
    return f"{found['n_centre'] / found['n_corner']:.0f}" if found else "diverges"


def forcing() -> Table:
    yield ["Forcing", "τ", "Ratio", "n_gas", "n_liquid", "σ", "n_gas, lattice", "σ, lattice"]
    for scheme in ("guo", "shift", "edm", "li"):
        for tau in (0.7, 1, 1.5):
            flags = f"--g -3.05 --forcing {scheme} --tau {tau}"
            found, predicted = run("flat_interface", flags), run("coexistence", flags)
            gaps = [gap(found[key], predicted[key]) for key in ("n_gas", "n_liquid", "sigma")]
            gaps += [gap(found[key], predicted["lattice_" + key]) for key in ("n_gas", "sigma")]
            yield [scheme, tau, f"{found['ratio']:.3f}", *gaps]


def maxwell() -> Table:
    yield ["Equation", "T/T_c", "Maxwell's ratio", "Width", "Flat interface", "Droplet's ratio"]
    for psi in EQUATIONS:
        for temperature in (0.9, 0.8, 0.7, 0.6, 0.5, 0.45, 0.4):
            flags = f"--psi {psi} --temperature {temperature} --forcing li"
            found, predicted = attempt("flat_interface", flags), run("coexistence", flags)
            flat = gap(found["ratio"], predicted["ratio"]) if found else "fails"
            sizes = [f"{predicted[key]:.1f}" for key in ("ratio", "interface_width")]
            yield [psi, temperature, *sizes, flat, droplet_ratio(flags)]


def design() -> Table:
    yield ["ψ", "Ratio, σ, width", "ε", "g", "Scale", "Ratio", "σ", "Width"]
    for psi, ratio, sigma, width in (
        ("exp", 5, 0.02, 4.5),
        ("exp", 15, 0.3, 2.8),
        ("one-minus-exp", 100, 0.05, 3),
    ):
        fluid = run("design", f"--psi {psi} --ratio {ratio} --sigma {sigma} "
                              f"--interface-width {width}")
        found = run("flat_interface", fluid["flags"])
        yield [
            psi,
            f"{ratio}, {sigma}, {width}",
            fluid["epsilon"],
            f"{fluid['g']:.4f}",
            f"{fluid['psi_scale']:.4f}",
            gap(found["ratio"], ratio),
            gap(found["sigma"], sigma),
            gap(found["interface_width"], width),
        ]


def main() -> None:
    tables = {"forcing": forcing, "maxwell": maxwell, "design": design}
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(tables):
        sys.exit(f"{__doc__}The tables are {', '.join(tables)}.")
    for name in sys.argv[2:] or list(tables):
        for index, row in enumerate(tables[name]()):
            print("|", " | ".join(map(str, row)), "|", flush=True)
            if index == 0:
                print("|" + " --- |" * len(row))
        print()


if __name__ == "__main__":
    main()
