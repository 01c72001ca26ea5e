"""Every flag, choice of a flag, JSON key and exit status of a release is still there.

released/examples_VERSION.json records them, and is never edited. To record a new release, run this
file with MENISCUS_EXAMPLES set, and save what it prints.
"""

import json
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from harness import ExampleTest, binary, parse

RECORDS = sorted((Path(__file__).resolve().parents[1] / "released").glob("examples_*.json"))

# Small runs that between them print every key.
RUNS = {
    "coexistence": ["--profile", "--psi carnahan-starling", "--g -30"],
    "custom_policy": [""],
    "design": [""],
    "droplet": ["--size 24 --steps 1", "--size 24 --max-steps 10 --tau 0.8 --collision mrt"],
    "flat_interface": ["--steps 1 --psi peng-robinson --collision trt", "--max-steps 10"],
    "laplace": ["--sizes 50,60 --max-steps 10"],
    "paper": ["--g -3.6 --sizes 40 --max-steps 10"],
    "porous": ["--size 48 --steps 2", "--size 48 --steps 2 --saturation 1 --g 0"],
    "spinodal": ["--size 24 --steps 1"],
    "stencil": ["--stencil E8 --svg --export c", "--up-to 8 --force-order 6"],
    "two_component": ["--size 32 --steps 1", "--shape slab --size 32x1 --max-steps 10",
                      "--size 64 --angle 90 --steps 1"],
    "wetting": ["--size 64 --angle 90 --steps 1"],
}
WITHOUT_FLAGS = ["custom_stencil", "embed", "minimal"]


def flags_of(example: str) -> set[str]:
    """Each flag that --help lists, and `--flag=choice` for each of its choices."""
    text = subprocess.check_output([binary(example), "--help"], text=True)
    flags = set()
    for names, choices in re.findall(r"^ +(-[-\w,]+)(?: ([-\w]+(?:\|[-\w]+)+))?", text, re.M):
        for name in names.split(","):
            flags |= {name, *(f"{name}={choice}" for choice in choices.split("|") if choice)}
    return flags


def keys_of(value: Any, path: str = "") -> Iterator[str]:
    """Each path with its kind, as in `profile[].x:number`. A null is a number that is undefined."""
    if isinstance(value, dict):
        for key, member in value.items():
            yield from keys_of(member, f"{path}.{key}" if path else key)
    elif isinstance(value, list):
        yield f"{path}:list"
        for member in value:
            yield from keys_of(member, path + "[]")
    else:
        yield f"{path}:" + {bool: "boolean", str: "text"}.get(type(value), "number")


def outcome(example: str, flags: str) -> tuple[int, set[str]]:
    with tempfile.TemporaryDirectory() as folder:
        command = [binary(example), *flags.split(), "--json"]
        run = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    return run.returncode, set(keys_of(parse(run.stdout or "{}")))


def record(example: str) -> dict[str, Any]:
    if example in WITHOUT_FLAGS:
        return {"flags": "", "runs": {}}
    runs = {}
    for flags in RUNS[example]:
        status, keys = outcome(example, flags)
        runs[flags] = {"status": status, "keys": " ".join(sorted(keys))}
    return {"flags": " ".join(sorted(flags_of(example))), "runs": runs}


class Released(ExampleTest):
    def released(self) -> list[tuple[str, dict[str, Any]]]:
        self.assertTrue(RECORDS)
        return [item for path in RECORDS for item in json.loads(path.read_text()).items()]

    def test_every_example_keeps_its_flags(self) -> None:
        for example, recorded in self.released():
            with self.subTest(example):
                self.assertTrue(Path(binary(example)).is_file())
                if recorded["flags"]:
                    self.assertEqual(set(recorded["flags"].split()) - flags_of(example), set())

    def test_every_run_keeps_its_keys_and_its_status(self) -> None:
        for example, recorded in self.released():
            for flags, expected in recorded["runs"].items():
                with self.subTest(f"{example} {flags}"):
                    status, keys = outcome(example, flags)
                    self.assertEqual(status, expected["status"])
                    self.assertEqual(set(expected["keys"].split()) - keys, set())


if __name__ == "__main__":
    print(json.dumps({name: record(name) for name in sorted([*RUNS, *WITHOUT_FLAGS])}, indent=1))
