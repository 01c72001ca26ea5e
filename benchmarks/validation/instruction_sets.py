"""Builds channel.cpp for each x86 instruction set that this CPU has, and times them in turns.

Usage: instruction_sets.py
"""
import statistics
import subprocess
import tempfile
from pathlib import Path

from tables import summary

HERE = Path(__file__).resolve().parent
# By name: the CPU's flag in /proc/cpuinfo, and the compiler's architecture.
SETS = {"SSE2": ("sse2", "x86-64"), "AVX2": ("avx2", "x86-64-v3"),
        "AVX-512": ("avx512bw", "x86-64-v4")}


def build(architecture: str, folder: Path) -> Path:
    program = folder / architecture
    subprocess.run(["g++", "-std=c++20", "-O2", f"-march={architecture}", "-o", program,
                    "-I", HERE.parents[1] / "include", HERE / "channel.cpp"], check=True)
    return program


def speeds(program: Path) -> list[float]:
    """The median speeds of the periodic box and of the two channels."""
    lines = subprocess.check_output([program], text=True).splitlines()
    return [statistics.median(map(float, case)) for case in zip(*map(str.split, lines))]


def main(folder: Path, turns: int = 15) -> None:
    flags = Path("/proc/cpuinfo").read_text().split()
    programs = {name: build(architecture, folder)
                for name, (flag, architecture) in SETS.items() if flag in flags}
    runs = [{name: speeds(program) for name, program in programs.items()} for _ in range(turns)]
    for name in SETS:
        if name not in programs:
            print(f"{name}: this CPU lacks it")
            continue
        print(f"{name}: {statistics.median(run[name][0] for run in runs):.0f} MLUPS, "
              f"{summary([run[name][0] / run['SSE2'][0] for run in runs])} times SSE2")
        for case, axis in ((1, "x"), (2, "y")):
            ratios = [run[name][case] / run[name][0] for run in runs]
            print(f"  walls across {axis}: {summary(ratios)} of that")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as work:
        main(Path(work))
