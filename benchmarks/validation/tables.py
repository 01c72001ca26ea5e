"""Runs the examples, and prints Markdown tables of their results."""

import json
import statistics
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

Results = dict[str, Any]


class Examples:
    def __init__(self, folder: str) -> None:
        self.folder = Path(folder).resolve()

    def run(self, example: str, flags: str) -> Results | None:
        """None if the run diverged, or if the model was refused."""
        command = [str(self.folder / example), *flags.split(), "--json", "--no-pictures"]
        with tempfile.TemporaryDirectory() as scratch:
            run = subprocess.run(command, cwd=scratch, capture_output=True, text=True, check=False)
        if run.returncode in (2, 3):
            return None
        if run.returncode not in (0, 4):
            raise RuntimeError(f"{command}: {run.stderr}")
        results: Results = json.loads(run.stdout)
        return results


def print_table(heads: list[str], rows: Iterable[list[str]]) -> None:
    """Prints each row as soon as it is known."""
    print(f"| {' | '.join(heads)} |\n|{' --- |' * len(heads)}")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
    print()


def summary(ratios: list[float]) -> str:
    """The median, and the quartiles."""
    lower, median, upper = statistics.quantiles(ratios, n=4)
    return f"{median:.2f} ({lower:.2f} to {upper:.2f})"
