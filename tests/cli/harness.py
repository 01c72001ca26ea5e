"""Runs the examples as a user would. MENISCUS_EXAMPLES names the folder of their binaries."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any, NoReturn

DATA = Path(__file__).resolve().parents[1] / "data"


def binary(example: str) -> str:
    return str(Path(os.environ["MENISCUS_EXAMPLES"]).resolve() / example)


def parse(text: str) -> dict[str, Any]:
    """Reads one JSON object, strictly: Python alone would accept NaN."""

    def refuse(constant: str) -> NoReturn:
        raise AssertionError(f"{constant} in the results")

    results: dict[str, Any] = json.loads(text, parse_constant=refuse)
    return results


class ExampleTest(unittest.TestCase):
    """Each test runs its examples in an empty folder of its own, `self.folder`."""

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def run_example(
        self, example: str, *flags: object, status: int = 0
    ) -> "subprocess.CompletedProcess[str]":
        command = [binary(example), *map(str, flags)]
        run = subprocess.run(
            command, cwd=self.folder, capture_output=True, text=True, timeout=1200, check=False
        )
        self.assertEqual(run.returncode, status, f"{command}\n{run.stderr}")
        return run

    def results(self, example: str, *flags: object, status: int = 0) -> dict[str, Any]:
        return parse(self.run_example(example, *flags, "--json", status=status).stdout)

    def assert_refused(self, example: str, flags: str, *words: str) -> None:
        """The flags give status 2, no results, and a message that has each of `words`."""
        run = self.run_example(example, *flags.split(), status=2)
        self.assertEqual(run.stdout, "")
        for word in words:
            self.assertIn(word, run.stderr)

    def assert_close(self, value: float, expected: float, relative: float) -> None:
        self.assertAlmostEqual(value, expected, delta=relative * abs(expected))
