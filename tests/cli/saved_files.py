"""Reads the examples' files with other people's readers, and runs examples in the background."""

import os
import subprocess
import time
import zlib
from pathlib import Path
from typing import Any, Callable

import h5py
import numpy as np
from numpy.typing import NDArray

from harness import ExampleTest, binary

Array = NDArray[Any]


def dataset(path: Path, name: str) -> Array:
    with h5py.File(path) as file:
        return np.array(file[name])


def steps_in(path: Path) -> int:
    with h5py.File(path) as file:
        return int(file.attrs["steps"])


def texts(group: Any) -> dict[str, str]:
    return {name: value.decode() for name, value in group.attrs.items()}


def header_checksum(file: Any) -> int:
    """As docs/formats.md defines it."""
    entries = [
        ("steps", file.attrs["steps"]),
        ("size", "x".join(map(str, file.attrs["size"]))),
        ("components", sum(name.startswith("component_") for name in file)),
        ("walls", int("geometry" in file)),
    ]
    for group in ("parameters", "notes"):
        entries += [(f"{group}/{name}", text) for name, text in sorted(texts(file[group]).items())]
    return zlib.crc32("".join(f"{name}\0{value}\0" for name, value in entries).encode())


def reproducible(results: dict[str, Any]) -> dict[str, Any]:
    """The results that must not depend on the ranks, the threads or an interruption."""
    return {
        key: value
        for key, value in results.items()
        if key not in ("mlups", "seconds", "threads", "ranks", "files")
    }


class LongRunTest(ExampleTest):
    def start(self, *command: str) -> "subprocess.Popen[str]":
        """Leaves it running, until the end of the test at most."""
        process = subprocess.Popen(
            command, cwd=self.folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        )
        self.addCleanup(process.communicate)
        self.addCleanup(process.terminate)
        return process

    def start_example(self, example: str, flags: str) -> "subprocess.Popen[str]":
        return self.start(binary(example), *flags.split())

    def wait_until(self, process: "subprocess.Popen[str]", happened: Callable[[], bool]) -> None:
        deadline = time.monotonic() + 600
        while not happened():
            self.assertIsNone(process.poll(), "the run ended early")
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.002)

    def assert_same_file(self, first: str, second: str) -> None:
        same = (self.folder / first).read_bytes() == (self.folder / second).read_bytes()
        self.assertTrue(same, f"{first} and {second} differ")

    def assert_no_partial_files(self) -> None:
        names = [name for _, _, files in os.walk(self.folder) for name in files]
        self.assertEqual([name for name in names if name.endswith(".partial")], [])
