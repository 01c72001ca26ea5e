"""Prints the tables of docs/permeability.md.

Usage: permeability.py FOLDER_OF_THE_EXAMPLES exact
       permeability.py FOLDER_OF_THE_EXAMPLES ends|berea PATH_OF_berea.tif

berea.tif is the scan of that name in the repository LukasMosser/PorousMediaGan.
"""

import itertools
import math
import resource
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tables import Examples, Results, print_table

# The solid fraction and the drag K of a simple cubic array, from Zick and Homsy (1982).
SPHERES = {0.027: 2.008, 0.064: 2.810, 0.125: 4.292, 0.216: 7.442, 0.343: 15.4, 0.45: 28.1,
           0.5236: 42.1}


def converged(examples: Examples, flags: str) -> Results:
    results = examples.run("permeability", flags)
    if not results or not results["converged"]:
        raise RuntimeError(f"permeability {flags} did not converge")
    return results


def known_samples() -> Iterator[tuple[str, NDArray[np.bool_], float]]:
    for gap in (4, 10, 20, 200):
        slit = np.pad(np.zeros((gap, 4), bool), [(1, 1), (0, 0)], constant_values=True)
        yield f"slit, {gap} wide", slit, gap**3 / 12 / (gap + 2)
    series = sum(math.tanh(n * math.pi / 2) / n**5 for n in range(1, 99, 2))
    for gap in (4, 10, 20):
        duct = np.pad(np.zeros((gap, gap, 4), bool), [(1, 1), (1, 1), (0, 0)], constant_values=True)
        mean = gap**2 / 12 * (1 - 192 / math.pi**5 * series)
        yield f"square duct, {gap} wide", duct, mean * (gap / (gap + 2))**2
    for share, drag in SPHERES.items():
        radius = 64 * (3 * share / (4 * math.pi)) ** (1 / 3)
        ball = ((np.indices((64, 64, 64)) - 31.5) ** 2).sum(axis=0) < radius**2
        yield f"spheres, solid fraction {share}", ball, 64**3 / (6 * math.pi * radius * drag)


def exact(examples: Examples) -> Iterator[list[str]]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "sample.npy"
        for name, solid, known in known_samples():
            np.save(path, solid)
            results = converged(examples, f"--geometry {path} --method pores")
            error = 100 * (results["permeability"] / known - 1)
            yield [name, f"{known:.4g}", f"{error:+.2f} %"]


def ends(examples: Examples, rock: Path) -> Iterator[list[str]]:
    for crop, kind in itertools.product(("64", "64+64+64+64"), ("mirror", "open", "periodic")):
        flags = f"--geometry {rock} --crop {crop} --method pores --tolerance 1e-3 --ends {kind}"
        runs = [converged(examples, f"{flags} --sides {sides}") for sides in ("sealed", "periodic")]
        yield [f"`{crop}`", f"`{kind}`", *(f"{run['permeability']:.3f}" for run in runs)]


def berea(examples: Examples, rock: Path) -> Iterator[list[str]]:
    start = time.monotonic()
    results = converged(examples, f"--geometry {rock} --crop 128")
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    yield [f"{results['permeability']:.5g}", str(results["steps"]),
           f"{used.ru_utime + used.ru_stime:.0f} s", f"{time.monotonic() - start:.0f} s",
           f"{used.ru_maxrss / 1024:.0f} MB"]


def main() -> None:
    examples, study = Examples(sys.argv[1]), sys.argv[2]
    if study == "exact":
        print_table(["sample", "known k", "error"], exact(examples))
    elif study == "ends":
        print_table(["`--crop`", "`--ends`", "sealed sides", "periodic sides"],
                    ends(examples, Path(sys.argv[3]).resolve()))
    else:
        print_table(["k", "steps", "processor time", "elapsed time", "peak memory"],
                    berea(examples, Path(sys.argv[3]).resolve()))


if __name__ == "__main__":
    main()
