"""The rising bubble, against case 1 of Hysing et al. (2009)."""
import os
import subprocess
import unittest
from xml.etree import ElementTree

from harness import ExampleTest, binary, parse

PUBLISHED = {"max_rise_velocity": 0.2417, "min_circularity": 0.9013, "final_height": 1.0813}


class Bubble(ExampleTest):
    def test_it_meets_the_benchmark_at_two_resolutions(self) -> None:
        for diameter in (32, 45):
            run = self.results("bubble", "--diameter", diameter)
            for key, value in PUBLISHED.items():
                self.assert_close(run[key], value, 0.03)
            self.assertAlmostEqual(run["max_rise_velocity_time"], 0.92, delta=0.15)
            self.assertAlmostEqual(run["min_circularity_time"], 1.90, delta=0.15)
            self.assertEqual(run["notes"], [])
        plot = ElementTree.parse(self.folder / "out" / "bubble" / "history.svg")
        self.assertEqual(len(plot.findall(".//{*}polyline")), 3)
        self.assertEqual(len(plot.findall(".//{*}circle")), 3)

    def test_a_small_bubble_is_doubted(self) -> None:
        notes = " ".join(self.results("bubble", "--diameter", 12, "--quiet")["notes"])
        for words in ("too small to trust", "area was off", "from the published value"):
            self.assertIn(words, notes)

    def test_a_resumed_run_has_the_whole_history(self) -> None:
        whole = self.results("bubble", "--diameter", 16, "--threads", 1)
        part = self.results("bubble", "--diameter", 16, "--steps", 150, "--checkpoint", "b.h5")
        for key in PUBLISHED:
            self.assertIsNone(part[key])
        self.assertIn("leave out --steps", " ".join(part["notes"]))
        resumed = self.results("bubble", "--resume", "b.h5", "--threads", 2)
        for key in ("history", *PUBLISHED):
            self.assertEqual(resumed[key], whole[key])
        self.assert_refused("bubble", "--resume b.h5 --diameter 20")

    @unittest.skipUnless("MENISCUS_MPIEXEC" in os.environ, "needs MPI")
    def test_ranks_give_the_same_bits(self) -> None:
        flags = ["--diameter", "16", "--threads", "1"]
        run = subprocess.run(
            [os.environ["MENISCUS_MPIEXEC"], "-n", "3", binary("bubble"), *flags, "--json"],
            cwd=self.folder, capture_output=True, text=True, timeout=600, check=True)
        self.assertEqual(parse(run.stdout)["history"], self.results("bubble", *flags)["history"])

    def test_what_is_not_the_benchmark_is_refused(self) -> None:
        self.assert_refused("bubble", "--diameter 3", "--diameter 3")
        self.assert_refused("bubble", "--lattice D3Q19", "2D")
        self.assert_refused("bubble", "--first-tau 0.8", "Reynolds")
        self.assert_refused("bubble", "--steps -1", "steps")
