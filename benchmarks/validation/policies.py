"""Prints the tables of docs/policies.md: the stability and spurious currents of each policy.

Usage: policies.py FOLDER_OF_THE_EXAMPLES
"""

import sys
from collections.abc import Iterable

from tables import Examples, Results, print_table

COLLISIONS = [
    "bgk",
    "trt",
    "trt --magic 0.083333",
    "mrt",
    "mrt --tau-bulk 2",
]
FORCINGS = ["guo", "shift", "edm", "li"]
TAUS = [0.8, 0.7, 0.65, 0.6, 0.57, 0.55, 0.53, 0.52, 0.51, 0.505, 0.502]
COUPLINGS = [-3.6 - 0.3 * i for i in range(29)]


def droplet(examples: Examples, flags: str) -> Results | None:
    """The droplet after 5,000 steps, if it is still there and its flow is well below sound."""
    results = examples.run("droplet", f"--size 64 --radius 16 --steps 5000 {flags}")
    return results if results and results["radius"] > 8 and results["peak_mach"] < 0.5 else None


def last_stable(examples: Examples, flags: str, values: Iterable[float]) -> tuple[float, Results]:
    """The value before the first that fails when put in place of {}."""
    found: tuple[float, Results] = (float("nan"), {})
    for value in values:
        results = droplet(examples, flags.format(value))
        if not results:
            break
        found = (value, results)
    return found


def current(examples: Examples, flags: str) -> str:
    results = droplet(examples, flags)
    return f"{results['peak_mach']:.3f}" if results else "fails"


def ratio(results: Results | None) -> str:
    return f"{results['n_centre'] / results['n_corner']:.3g}" if results else "fails"


def collision_row(examples: Examples, collision: str) -> list[str]:
    flags = f"--collision {collision}"
    currents = [current(examples, f"{flags} --tau {tau}") for tau in (1.5, 1, 0.7, 0.6)]
    lowest = [last_stable(examples, f"{flags} --g {g} --tau {{}}", TAUS)[0] for g in (-3.6, -3)]
    return [f"`{collision}`", *currents, *map(str, lowest)]


def forcing_row(examples: Examples, forcing: str) -> list[str]:
    flags = f"--forcing {forcing}"
    ratios = [ratio(droplet(examples, f"{flags} --tau {tau}")) for tau in (0.7, 1, 1.5)]
    g, strongest = last_stable(examples, flags + " --g {}", COUPLINGS)
    lowest = last_stable(examples, flags + " --tau {}", TAUS)[0]
    limit = f"{ratio(strongest)} at g = {g:.1f}"
    return [f"`{forcing}`", *ratios, current(examples, flags), limit, str(lowest)]


def equation_row(examples: Examples, forcing: str) -> list[str]:
    flags = f"--psi carnahan-starling --forcing {forcing}"
    temperatures = [0.9 - 0.05 * i for i in range(11)]
    coldest, results = last_stable(examples, flags + " --temperature {}", temperatures)
    return [f"`{forcing}`", f"{coldest:.2f}", ratio(results), f"{results.get('peak_mach', 0):.3f}"]


def main() -> None:
    examples = Examples(sys.argv[1])
    print_table(
        ["collision", "τ = 1.5", "1", "0.7", "0.6", "lowest τ, g = −3.6", "g = −3"],
        (collision_row(examples, collision) for collision in COLLISIONS),
    )
    print_table(
        ["forcing", "ratio, τ = 0.7", "1", "1.5", "current", "highest ratio", "lowest τ"],
        (forcing_row(examples, forcing) for forcing in FORCINGS),
    )
    print_table(
        ["forcing", "lowest T/T_c", "ratio there", "current there"],
        (equation_row(examples, forcing) for forcing in FORCINGS),
    )


if __name__ == "__main__":
    main()
