"""What the manual promises of the sources themselves."""
import re
import subprocess
import unittest
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
HEADERS = ROOT / "include" / "meniscus"
LAYERS = ["exact", "stencil", "interaction", "thermo", "kinetic", "geometry", "engine",
          "runtime", "analysis", "io", "porous"]


def rank(header: str) -> int:
    """The layer's number; the headers that all may use come before them, and the umbrella after."""
    layer = re.split(r"[/.]", header)[0]
    if layer == "meniscus":
        return len(LAYERS)
    return LAYERS.index(layer) if layer in LAYERS else -1


def prose(page: Path) -> str:
    """Without its blocks of code, in which a lambda would look like a link."""
    return re.sub(r"(?s)```.*?```", "", page.read_text())


class Sources(unittest.TestCase):
    def test_a_layer_includes_only_those_above_it(self) -> None:
        includes = [(str(path.relative_to(HEADERS)), included)
                    for path in HEADERS.rglob("*.hpp")
                    for included in re.findall(r"#include <meniscus/(.*)>", path.read_text())]
        self.assertGreater(len(includes), 100)
        self.assertEqual([pair for pair in includes if rank(pair[1]) > rank(pair[0])], [])

    def test_the_examples_use_the_public_interface_alone(self):
        sources = list((ROOT / "examples").rglob("*.?pp"))
        self.assertGreater(len(sources), 40)
        private = re.compile(r"\bdetail\s*(::|/)|(namespace\s+|::\s*)detail\b|\bengine_of\b")
        self.assertEqual([path for path in sources if private.search(path.read_text())], [])

    def test_no_folder_has_more_than_18_headers(self):
        counts = Counter(path.parent for path in HEADERS.rglob("*.hpp"))
        self.assertGreater(len(counts), 10)
        self.assertEqual({folder: n for folder, n in counts.items() if n > 18}, {})

    def test_run_sh_lists_every_program(self):
        programs = [path.stem for folder in (".", "tools", "tutorial")
                    for path in (ROOT / "examples" / folder).glob("*.cpp")]
        self.assertIn("droplet", programs)
        words = subprocess.check_output([ROOT / "run.sh", "--help"], text=True).split()
        self.assertEqual(set(programs) - set(words), set())

    def test_the_readme_shows_the_minimal_example(self) -> None:
        self.assertIn((ROOT / "examples" / "minimal.cpp").read_text(),
                      (ROOT / "README.md").read_text())

    def test_links_in_the_manual_lead_to_files(self) -> None:
        links = [page.parent / target
                 for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
                 for target in re.findall(r"\]\((?!https?:)([\w./-]+)[#)]", prose(page))]
        self.assertGreater(len(links), 20)
        self.assertEqual([link for link in links if not link.exists()], [])
