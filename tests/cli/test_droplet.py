"""The droplet example: its numbers, its output and its exit statuses."""

import json
import math
import re

from harness import DATA, ExampleTest

SMALL = ("--size", 40, "--steps", 100)
CURRENTS_AND_DENSITIES = ("peak_mach", "mean_mach", "n_centre", "n_corner")


class Numbers(ExampleTest):
    def test_agrees_with_an_independent_implementation(self) -> None:
        for droplet in json.loads((DATA / "droplets.json").read_text())["droplets"]:
            flags = [f"--{key.replace('_', '-')}={value}" for key, value in droplet["case"].items()]
            with self.subTest(flags=flags):
                results = self.results("droplet", *flags, "--no-pictures")
                self.assertEqual(results["steps"], droplet["case"]["steps"])
                for key, expected in droplet["expect"].items():
                    self.assert_close(results[key], expected, 1e-9)

    def test_agrees_with_the_code_of_the_papers_authors(self) -> None:
        # From idea.deploy at L = 127, g = -3.6 and psi = exp(-1/n), started from the predicted
        # densities. By the paper's criterion it stops after 49,152 steps.
        theirs = {
            "E8_P2F8": (0.0131892606, 3.270248829531, 0.342576890331),
            "E8_P4F6": (0.0108856013, 3.269487144416, 0.342133001784),
        }
        runs: list[tuple[str, list[str]]] = [
            ("E8_P2F8", ["--stencil", "E8_P2F8", "--steps", "49152"]),
            ("E8_P4F6", ["--method", "plain"]),
            ("E8_P4F6", []),
        ]
        for stencil, flags in runs:
            with self.subTest(flags=flags):
                results = self.results("droplet", *flags, "--threads", 1)
                for key, expected in zip(("peak_mach", "n_centre", "n_corner"), theirs[stencil]):
                    self.assert_close(results[key], expected, 1e-7)
                self.assertEqual(results["converged"], "--steps" not in flags)
                self.assertLess(results["mass_drift"], 1e-12)
                if flags:
                    self.assertEqual(results["steps"], 49152)

    def test_the_start_is_the_droplet_asked_for(self) -> None:
        results = self.results(
            "droplet", *"--size 90x70 --radius 20 --offset 0.5 --steps 0".split(),
            *"--n-liquid 3 --n-gas 0.4".split()
        )
        self.assert_close(results["n_centre"], 3, 1e-12)
        self.assert_close(results["n_corner"], 0.4, 1e-12)
        distances = (math.hypot(x - 45.5, y - 35.5) for x in range(90) for y in range(70))
        area = math.fsum((1 - math.tanh(distance - 20)) / 2 for distance in distances)
        self.assert_close(results["radius"], math.sqrt(area / math.pi), 1e-12)
        for found, expected in zip(results["centroid"], (45.5, 35.5), strict=True):
            self.assert_close(found, expected, 1e-9)
        inside, outside = (n / 3 - 1.8 * math.exp(-2 / n) for n in (3, 0.4))
        self.assert_close(results["delta_p"], inside - outside, 1e-9)

    def test_ways_to_say_the_same_give_the_same(self) -> None:
        expected = self.results("droplet", *SMALL, "--stencil", "E6_P2F6", "--threads", 1)
        for flags in (
            ["--stencil", "e6_p2f6", "--lattice", "d2q9", "--g", "\u22123.6"],
            ["--stencil", "E6_P2F6", "--threads", "3"],
            ["--weights", "1=4/15, 1:1=0.1, 4=1/120"],
            # The default g follows e_2, which is 3 here.
            ["--weights", "1=4/5,2=3/10,4=1/40"],
            ["--stencil", "E6_P2F6", "--collision", "mrt", "--tau-bulk", "1", "--tau-ghost", "1"],
        ):
            with self.subTest(flags=flags):
                results = self.results("droplet", *SMALL, *flags)
                for key in CURRENTS_AND_DENSITIES:
                    self.assert_close(results[key], expected[key], 1e-10)

    def test_float_follows_double_on_each_lattice(self) -> None:
        for lattice in ("D2Q9", "D3Q19", "D3Q27"):
            with self.subTest(lattice=lattice):
                flags = ("--lattice", lattice, "--size", 24, "--radius", 7, "--steps", 20)
                double = self.results("droplet", *flags)
                single = self.results("droplet", *flags, "--precision", "float")
                self.assertEqual(single["parameters"]["lattice"], lattice)
                self.assertNotEqual(single["peak_mach"], double["peak_mach"])
                for key in CURRENTS_AND_DENSITIES:
                    self.assert_close(single[key], double[key], 1e-3)

    def test_every_policy_keeps_a_droplet_with_its_defaults(self) -> None:
        choices = {
            "psi": "one-minus-exp consistent van-der-waals carnahan-starling peng-robinson "
                   "redlich-kwong",
            "forcing": "shift edm li",
            "collision": "trt mrt",
        }
        for flag, names in choices.items():
            for name in names.split():
                with self.subTest(name=name):
                    run = ("droplet", f"--{flag}", name, "--size", 64, "--radius", 18)
                    results = self.results(*run, "--steps", 500)
                    start = self.results(*run, "--steps", 0, "--no-pictures")
                    self.assertGreater(abs(results["n_centre"] / start["n_centre"] - 1), 1e-4)
                    self.assertEqual(results["parameters"][flag], name)
                    self.assertGreater(results["n_centre"], 3 * results["n_corner"])
                    self.assertLess(results["mass_drift"], 1e-12)


class Output(ExampleTest):
    def test_summary_and_pictures(self) -> None:
        summary = self.run_example("droplet", *SMALL).stdout
        printed = re.search(r"peak_mach +(\S+)", summary)
        assert printed is not None
        self.assert_close(float(printed[1]), self.results("droplet", *SMALL)["peak_mach"], 1e-5)
        pictures = list((self.folder / "out" / "droplet").glob("*.png"))
        self.assertEqual(len(pictures), 2)
        for picture in pictures:
            self.assertIn(picture.name, summary)
            self.assertTrue(picture.read_bytes().startswith(b"\x89PNG"))

    def test_files_go_under_out(self) -> None:
        files = self.results("droplet", *SMALL, "--out", "a b/c", "--vtk")["files"]
        written = [path for path in self.folder.rglob("*") if path.is_file()]
        self.assertCountEqual([self.folder / name for name in files], written)
        self.assertEqual({path.parent for path in written}, {self.folder / "a b/c"})

    def test_help_runs_nothing(self) -> None:
        self.assertIn("--checkpoint-every", self.run_example("droplet", "--help").stdout)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_minimal_finds_the_laplace_law(self) -> None:
        lines = self.run_example("minimal").stdout.splitlines()
        peak, sigma, predicted = (float(line.split()[-1]) for line in lines)
        self.assert_close(peak, 0.0108856013, 0.01)
        self.assert_close(sigma, predicted, 0.05)


class Failures(ExampleTest):
    def test_bad_input_is_refused_with_the_value_and_the_remedy(self) -> None:
        (self.folder / "file").touch()
        for flags, *words in (
            ("--tau 0.5", "0.5", "above"),
            ("--tau -1", "-1", "above"),
            ("--tau nan", "nan", "finite"),
            ("--stencil E7", "E7", "E8_P4F6"),
            ("--lattice D3Q19 --stencil E12_P4F6", "E12_P4F6", "3D"),
            ("--weights 3=1/2", "squared length 3"),
            ("--weights 1=1/3 --stencil E4", "not both"),
            ("--n-liquid inf", "inf", "finite"),
            ("--n-gas nan", "nan", "finite"),
            ("--n-gas 0", "n_gas = 0", "positive"),
            ("--n-liquid -3", "n_liquid = -3", "positive"),
            ("--size 3 --stencil E12_P4F6", "3", "at least"),
            ("--size 0", "0", "at least"),
            ("--size 12.5", "12.5", "whole"),
            ("--size 9x9x9 --dim 2", "9x9x9", "2D"),
            ("--size 2000000", "2000000", "memory"),
            ("--size 2000000000 --lattice D3Q27", "2000000000", "memory"),
            ("--size 99999999999", "99999999999", "at most"),
            ("--g -2", "g = -2", "-2.463"),
            ("--g 1", "g = 1", "-2.463"),
            ("--g -2 --n-liquid 3 --n-gas 0.3", "g = -2", "-2.463"),
            ("--g -1 --psi one-minus-exp", "g = -1", "-1.333"),
            ("--psi van-der-waals --temperature 1.1", "T/T_c < 1"),
            ("--temperature 0.8", "no effect", "equation of state"),
            ("--radius 70", "70", "63.5"),
            ("--radius 0", "radius = 0", "above 0"),
            ("--steps -1", "-1", "at least 0"),
            ("--steps 5 --tolerance 1e-9", "leave out --steps"),
            ("--tolerance 0", "tolerance = 0", "above 0"),
            ("--threads -2", "-2", "at least"),
            ("--precision half", "half", "float"),
            ("--lattice D2Q9 --dim 3", "contradicts"),
            ("--out file/folder", "file/folder"),
            ("--colour red", "--colour", "--help"),
            ("--g", "--g"),
        ):
            with self.subTest(flags=flags):
                self.assert_refused("droplet", flags, *words)

    def test_divergence_names_the_step_the_place_and_the_cause(self) -> None:
        for ending in ("", "--steps 500"):
            flags = "--size 40 --g -12 --tau 0.51 --n-liquid 9 --n-gas 0.05 --json".split()
            run = self.run_example("droplet", *flags, *ending.split(), status=3)
            self.assertEqual(run.stdout, "")
            self.assertRegex(run.stderr, r"step \d+")
            self.assertRegex(run.stderr, r"\(\d+, \d+\)")
            self.assertIn("tau", run.stderr)

    def test_the_step_cap_still_gives_results(self) -> None:
        run = self.run_example("droplet", "--size", 40, "--max-steps", 600, "--json", status=4)
        results = json.loads(run.stdout)
        self.assertEqual((results["steps"], results["converged"]), (600, False))
        self.assertRegex(run.stderr, r"step \d+, residual .* MLUPS")
        self.assertIn("--max-steps", run.stderr)
