"""The paper example."""

import csv
import shutil

from harness import ExampleTest

# The largest |u|/c_s at L = 255 and g = -3.6, from the caption of the paper's current maps.
PEAKS = {
    "E6_P2F6": 0.022, "E6_P4F6": 0.019, "E8_P2F8": 0.014, "E8_P4F6": 0.012,
    "E10_P2F10": 0.0102, "E10_P4F6": 0.0088, "E12_P2F12": 0.0076, "E12_P4F6": 0.0071,
}
QUICK = ["--out", ".", "--g", "-3.6", "--sizes", "40,50", "--tolerance", "1e-3"]


class PaperTest(ExampleTest):
    def table(self, name: str) -> list[dict[str, str]]:
        with (self.folder / name).open(newline="") as file:
            return list(csv.DictReader(file))

    def test_the_papers_numbers_are_reproduced(self) -> None:
        self.results("paper", "--out", ".", "--g", -3.6, "--sizes", "40,255", "--tolerance", 1e-2,
                     "--skip-stability")
        mapped = [row for row in self.table("droplets.csv") if row["size"] == "255"]
        self.assertEqual([row["stencil"] for row in mapped], list(PEAKS))
        for row in mapped:
            self.assert_close(float(row["peak_mach"]), PEAKS[row["stencil"]], 0.03)
        for row in self.table("flat_deviations.csv"):
            if row["stencil"] in ("E6_P4F6", "E8_P4F6"):
                self.assertLess(abs(float(row["deviation"])), 1e-10)
        verdicts = [row["agrees"] for row in self.table("comparison.csv")]
        self.assertEqual(verdicts.count("True"), 8 + 1 + 3 + 52 + 45)
        self.assertNotIn("False", verdicts)
        self.assertEqual(len(self.table("laplace.csv")), 8)
        report = (self.folder / "report.md").read_text(encoding="utf-8")
        self.assertIn("Peak currents: 8 of 8 agree", report)
        plots = list(self.folder.glob("*.png"))
        self.assertEqual(len(plots), 7)
        for plot in plots:
            self.assertIn(plot.name, report)

    def test_matched_flat_profiles_agree_near_the_critical_point_too(self) -> None:
        # There the lattice hardly pins a slab, so the least momentum carries it along.
        self.run_example("paper", "--out", ".", "--sizes", "20,21", "--tolerance", 1,
                         "--python", "false", status=1)
        self.assertLessEqual({row["stability"] for row in self.table("flat.csv")},
                             {"stable", "neutral"})
        rows = self.table("flat_profiles.csv")
        for pair in (("E6_P2F6", "E6_P4F6"), ("E8_P2F8", "E8_P4F6")):
            p2, p4 = ([float(row["density"]) for row in rows if row["stencil"] == stencil]
                      for stencil in pair)
            self.assertEqual(len(p2), 6 * 100)
            self.assertLess(max(abs(1 - a / b) for a, b in zip(p4, p2, strict=True)), 3e-11)

    def test_unstable_droplets_stay_with_a_note(self) -> None:
        flags = "--out . --g -3.6 --sizes 40,63 --tolerance 1e-3 --python false".split()
        run = self.run_example("paper", *flags, status=1)
        unstable = [row for row in self.table("droplets.csv") if row["stability"] == "unstable"]
        self.assertIn(("E8_P4F6", "63"), [(row["stencil"], row["size"]) for row in unstable])
        self.assertIn(f"{len(unstable)} cases are in unstable equilibrium", run.stderr)
        for row in unstable:
            self.assertAlmostEqual(float(row["centroid_x"]) % 1, 0.5, delta=1e-3)

    def test_a_second_run_does_only_what_is_missing(self) -> None:
        def run() -> str:  # the tables are written before the report, which `false` fails to make
            return self.run_example("paper", *QUICK, "--python", "false", status=1).stderr

        self.assertIn("matplotlib", run())
        droplets = self.table("droplets.csv")
        first, second, *_ = sorted(self.folder.glob("cases/*size*"))
        shutil.rmtree(first)
        self.assertIn("1 cases to run", run())
        self.assertEqual(self.table("droplets.csv"), droplets)
        (second / "droplets.csv").write_text("stencil,p")
        self.assert_refused("paper", " ".join(QUICK), "damaged", second.name)

    def test_the_cap_gives_status_4_and_saves_nothing(self) -> None:
        results = self.results("paper", *QUICK, "--max-steps", 10, status=4)
        self.assertEqual(len(results["unfinished"]), 24)
        self.assertEqual(list(self.folder.glob("cases/*")), [])

    def test_bad_settings_are_refused(self) -> None:
        self.assert_refused("paper", "--g -3.5", "-3.5", "-3.6")
        self.assert_refused("paper", "--sizes 5", "--sizes 5")
        self.assert_refused("paper", "--full --sizes 63", "--full")
        self.assert_refused("paper", "--threads -1", "--threads -1")
        self.assert_refused("paper", "--tolerance 0", "tolerance = 0")
