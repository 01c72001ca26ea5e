"""Threads, ranks, precision and memory, as docs/performance.md gives them.

Usage: scaling.py build/examples
"""
import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

FLAT = "--size 4096 --steps 24"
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


def speed_ups(case: str, turns: int = 3) -> None:
    """Each variant's speed over that of one thread in double precision, in the same turn."""
    variants = {"2 threads": ("--threads 2", 1), "2 ranks": ("--threads 1", 2),
                "float": ("--threads 1 --precision float", 1)}
    ratios: dict[str, list[float]] = {name: [] for name in variants}
    for _ in range(turns):
        base = run(f"{case} --no-pictures --threads 1")["mlups"]
        for name, (flags, ranks) in variants.items():
            ratios[name].append(run(f"{case} --no-pictures {flags}", ranks)["mlups"] / base)
    for name, values in ratios.items():
        print(f"{case}, {name}: {statistics.median(values):.2f} "
              f"({min(values):.2f} to {max(values):.2f})", flush=True)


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
