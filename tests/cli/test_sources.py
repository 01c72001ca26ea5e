"""What the manual promises of the sources themselves."""
import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
HEADERS = ROOT / "include" / "meniscus"
LAYERS = ["exact", "stencil", "interaction", "thermo", "kinetic", "geometry", "engine",
          "analysis", "io"]


def rank(header: str) -> int:
    """The layer's number; the headers that all may use come before them, and the umbrella after."""
    layer = re.split(r"[/.]", header)[0]
    if layer == "meniscus":
        return len(LAYERS)
    return LAYERS.index(layer) if layer in LAYERS else -1


class Sources(unittest.TestCase):
    def test_a_layer_includes_only_those_above_it(self) -> None:
        includes = [(str(path.relative_to(HEADERS)), included)
                    for path in HEADERS.rglob("*.hpp")
                    for included in re.findall(r"#include <meniscus/(.*)>", path.read_text())]
        self.assertGreater(len(includes), 100)
        self.assertEqual([pair for pair in includes if rank(pair[1]) > rank(pair[0])], [])

    def test_the_readme_shows_the_minimal_example(self) -> None:
        self.assertIn((ROOT / "examples" / "minimal.cpp").read_text(),
                      (ROOT / "README.md").read_text())

    def test_links_in_the_manual_lead_to_files(self) -> None:
        links = [page.parent / target
                 for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
                 for target in re.findall(r"\]\((?!https?:)([\w./-]+)[#)]", page.read_text())]
        self.assertGreater(len(links), 20)
        self.assertEqual([link for link in links if not link.exists()], [])
