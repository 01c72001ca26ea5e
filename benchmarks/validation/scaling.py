"""Threads, ranks, precision and memory, as docs/performance.md gives them.

Usage: scaling.py build/examples
"""
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tables import summary

FLAT = "--size 4096 --steps 16"
SOLID = "--lattice D3Q19 --stencil E4 --g -3.1 --size 192 --steps 16"


def run(flags: str, ranks: int = 1) -> dict[str, float]:
    """The droplet example's results, and its peak memory in bytes."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
        command += [str(Path(sys.argv[1]) / "droplet"), "--json", "--quiet", "--out", folder]
        with subprocess.Popen(command + flags.split(), stdout=subprocess.PIPE) as process:
            assert process.stdout is not None
            results: dict[str, float] = json.load(process.stdout)
            results["bytes"] = 1024 * os.wait4(process.pid, 0)[2].ru_maxrss
    return results


def side_by_side(flags: str) -> float:
    """The joint speed of two unrelated runs at once: all that the machine's two cores can give."""
    with ThreadPoolExecutor(2) as pool:
        return sum(results["mlups"] for results in pool.map(run, [flags, flags]))


def speed_ups(case: str, turns: int = 15) -> None:
    """Each variant's speed over the mean of the one-thread runs before and after it."""
    alone = f"{case} --no-pictures --threads 1"
    variants: dict[str, Callable[[], float]] = {
        "2 threads": lambda: run(f"{case} --no-pictures --threads 2")["mlups"],
        "2 ranks": lambda: run(alone, ranks=2)["mlups"],
        "2 unrelated runs": lambda: side_by_side(alone),
        "float": lambda: run(f"{alone} --precision float")["mlups"]}
    ratios: dict[str, list[float]] = {name: [] for name in variants}
    before = run(alone)["mlups"]
    for _ in range(turns):
        for name, speed in variants.items():
            varied, after = speed(), run(alone)["mlups"]
            ratios[name].append(2 * varied / (before + after))
            before = after
    for name, values in ratios.items():
        print(f"{case}, {name}: {summary(values)}", flush=True)


def memory(case: str, nodes: int) -> None:
    for tau in (1, 0.8):
        values = run(f"{case} --tau {tau}")["bytes"] / 8 / nodes
        print(f"{case}, tau = {tau}: {values:.2f} values a node", flush=True)


def single_precision() -> None:
    for tau in (1, 0.8):
        case = f"--size 127 --steps 10000 --no-pictures --tau {tau}"
        exact, single = run(case), run(f"{case} --precision float")
        errors = {key: f"{abs(single[key] / exact[key] - 1):.0e}"
                  for key in ("n_centre", "n_corner", "delta_p", "peak_mach", "mean_mach")}
        print(f"float, tau = {tau}: {errors}, mass drift {single['mass_drift']:.0e} "
              f"(double: {exact['mass_drift']:.0e})", flush=True)


if __name__ == "__main__":
    speed_ups(FLAT)
    speed_ups(SOLID)
    memory("--size 4096 --steps 2", 4096**2)
    memory(SOLID.replace("--steps 16", "--steps 2"), 192**3)
    single_precision()
