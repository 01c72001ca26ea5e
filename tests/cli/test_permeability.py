"""The tool permeability against exact flows, and the permeability and the doubts of porous."""

import math

import numpy as np
from PIL import Image

from saved_files import LongRunTest, steps_in

ONE_PHASE = "--saturation 1 --g 0 --no-pictures"


def walled(*sides):
    """Pores of these sides, slowest axis first, with a wall around all axes but the last."""
    walls = [(1, 1)] * (len(sides) - 1) + [(0, 0)]
    return np.pad(np.zeros(sides, np.uint8), walls, constant_values=1)


def duct_flow(a, b):
    """The mean velocity in a rectangle, for a unit of force over viscosity."""
    series = sum(math.tanh(n * math.pi * b / (2 * a)) / n**5 for n in range(1, 99, 2))
    return a**2 / 12 * (1 - 192 * a / (math.pi**5 * b) * series)


def rock(*sides):
    """Blocks of two voxels a side, which join across no face."""
    blocks = np.random.default_rng(3).random([side // 2 for side in sides]) < 0.35
    return np.kron(blocks, np.ones([2] * len(sides))).astype(np.uint8)


class SampleTest(LongRunTest):
    def on(self, solid, flags="", tool="permeability", status=0):
        np.save(self.folder / "a.npy", solid)
        flags = f"--geometry a.npy --threads 1 --no-pictures {flags}"
        return self.results(tool, *flags.split(), status=status)

    def k(self, solid, flags=""):
        return self.on(solid, flags)["permeability"]

    def assert_noted(self, results, words):
        self.assertTrue(any(words in note for note in results["notes"]), results["notes"])


class Permeability(SampleTest):
    def test_a_slit_in_voxels_square_metres_and_millidarcies(self):
        results = self.on(walled(20, 4), "--voxel-size 2e-6")
        self.assertEqual((results["size"], results["notes"]), ([4, 22], []))
        self.assertTrue(results["converged"])
        self.assert_close(results["permeability"], 20**3 / 12 / 22, 0.003)
        self.assert_close(results["permeability_m2"], results["permeability"] * 4e-12, 1e-12)
        self.assert_close(results["permeability_millidarcy"] * 9.869233e-16,
                          results["permeability_m2"], 1e-7)
        # With the wall exactly halfway, the only error is that of summing a parabola at midpoints.
        self.assert_close(self.k(walled(7, 4), "--magic 0.1875 --tolerance 1e-8"),
                          (7**2 + 0.5) / 12 * 7 / 9, 1e-7)

    def test_a_duct_along_each_axis_and_with_any_ends(self):
        duct, exact = walled(20, 30, 4), duct_flow(20, 30) * 600 / (22 * 32)
        for axis, order in (("x", (0, 1, 2)), ("y", (0, 2, 1)), ("z", (2, 0, 1))):
            self.assert_close(self.k(duct.transpose(order), f"--axis {axis}"), exact, 0.005)
        self.assert_close(self.k(duct, "--lattice D3Q27 --ends mirror"), exact, 0.005)
        sealed = self.k(duct[1:-1, 1:-1], "--sides sealed --ends open")
        self.assert_close(sealed, duct_flow(20, 30), 0.005)

    def test_the_reservoirs_of_open_ends_do_not_count(self):
        slit = np.pad(walled(10, 200), [(4, 4), (0, 0)], constant_values=1)
        self.assert_close(self.k(slit, "--ends open"), self.k(slit), 0.01)

    def test_a_cubic_array_of_spheres_has_the_drag_of_zick_and_homsy(self):
        radius = 32 * (3 * 0.125 / (4 * math.pi)) ** (1 / 3)
        ball = ((np.indices((32, 32, 32)) - 15.5) ** 2).sum(axis=0) < radius**2
        self.assert_close(self.k(ball), 32**3 / (6 * math.pi * radius * 4.292), 0.02)

    def test_tau_changes_only_the_number_of_steps(self):
        for ends in ("mirror", "open"):
            runs = [self.on(rock(8, 10, 12), f"--ends {ends} --tau {tau}") for tau in (0.6, 2)]
            self.assertNotEqual(runs[0]["steps"], runs[1]["steps"])
            self.assert_close(runs[0]["permeability"], runs[1]["permeability"], 2e-4)

    def test_the_pores_alone_take_the_same_steps_as_the_whole_grid(self):
        for solid, flags in ((rock(6, 8, 10), "--ends mirror"),
                             (rock(6, 8, 10), "--ends mirror --axis z --lattice D3Q27"),
                             (rock(6, 8, 10), "--ends open --axis y --sides periodic"),
                             (rock(14, 18)[:, 1:], "--ends periodic"),
                             (rock(14, 18), "--ends mirror --axis y --sides periodic")):
            with self.subTest(flags):
                values = [self.on(solid, f"{flags} --max-steps 30 --method {method}", status=4)
                          for method in ("grid", "pores", "auto")]
                for results in values[1:]:
                    self.assert_close(results["permeability"], values[0]["permeability"], 1e-5)
                self.assert_noted(values[0], "has not converged")

    def test_threads_change_nothing(self):
        one, three = (self.k(rock(8, 10, 12), f"--method pores --threads {n}") for n in (1, 3))
        self.assertEqual(one, three)

    def test_ends_that_do_not_join_are_mirrored(self):
        solid = np.ones((24, 32), np.uint8)
        for x in range(32):
            solid[2 + x // 3:8 + x // 3, x] = 0
        results = self.on(solid)
        self.assertEqual(results["ends"], "mirror")
        self.assert_close(results["permeability"], self.k(np.hstack([solid, solid[:, ::-1]])), 2e-4)
        blocked = self.on(solid, "--ends periodic")
        self.assertEqual((blocked["permeability"], blocked["connected_porosity"]), (0, 0))
        self.assert_noted(blocked, "do not join")

    def test_one_geometry_in_every_format(self):
        solid = rock(6, 8, 10)
        pages = [Image.fromarray(layer * 255) for layer in solid]
        pages[0].save(self.folder / "a.tif", save_all=True, append_images=pages[1:],
                      compression="tiff_lzw")
        (self.folder / "slices").mkdir()
        for number, page in enumerate(pages, 8):
            page.save(self.folder / "slices" / f"s{number}.png")
        solid.tofile(self.folder / "a_10x8x6.raw")
        (solid * 900.0 + np.arange(10) * 20).astype(">i2").tofile(self.folder / "grey.raw")
        np.save(self.folder / "labels.npy", np.asfortranarray(np.pad(solid + 1, 2)))
        text = "\r\n".join(" ".join(map(str, row)) for row in solid.reshape(-1, 10))
        (self.folder / "a.txt").write_text(text, encoding="utf-16", newline="")
        expected = self.k(solid)
        for flags in ("a.tif", "slices", "a_10x8x6.raw", "a.txt --size 10x8x6",
                      "grey.raw --size 10x8x6 --raw-type >i2 --threshold 500",
                      "labels.npy --solid 2 --crop 10x8x6+2+2+2",
                      "labels.npy --pore 1 --crop 2:12,2:10,2:8"):
            results = self.results("permeability", "--no-pictures", "--geometry", *flags.split())
            self.assertEqual(results["permeability"], expected, flags)

    def test_it_prints_what_it_read(self):
        np.save(self.folder / "a.npy", walled(6, 4))
        printed = self.run_example("permeability", "--geometry", "a.npy").stderr
        for words in ("size: 4x8", "0 (75 %), 1 (25 %)", "0.75 connects along x"):
            self.assertIn(words, printed)

    def test_an_interrupted_run_resumes(self):
        flags = "--axis y --crop 12x10x6"
        whole = self.k(rock(8, 10, 12), flags)
        self.on(rock(8, 10, 12), f"{flags} --max-steps 60 --checkpoint a.h5", status=4)
        self.assertEqual(steps_in(self.folder / "a.h5"), 60)
        resumed = self.results("permeability", "--resume", "a.h5")
        self.assert_close(resumed["permeability"], whole, 2e-4)

    def test_bad_input_is_refused(self):
        np.save(self.folder / "a.npy", walled(6, 4))
        np.save(self.folder / "labels.npy", walled(6, 4) + 1)
        np.save(self.folder / "empty.npy", np.zeros((4, 4)))
        for flags, *words in (("", "--geometry"),
                              ("--geometry labels.npy", "1 (75 %)", "--solid"),
                              ("--geometry empty.npy", "no voxel is solid"),
                              ("--geometry a.npy --axis z", "2D"),
                              ("--geometry a.npy --dim 3", "2D"),
                              ("--geometry a.npy --crop 9", "4x8", "--crop"),
                              ("--geometry a.npy --crop 0,2,0,2", "10:74"),
                              ("--geometry a.npy --tau 0.5", "--tau"),
                              ("--geometry a.npy --tolerance 0", "--tolerance"),
                              ("--geometry a.npy --voxel-size -1", "--voxel-size"),
                              ("--geometry a.npy --method pores --vtk", "--vtk")):
            self.assert_refused("permeability", flags, *words)


class Porous(SampleTest):
    def porous(self, solid, flags=""):
        return self.on(solid, f"{ONE_PHASE} --allow-thin {flags}", tool="porous")

    def test_a_wide_slit_has_its_permeability_though_the_run_is_fast_and_unsteady(self):
        results = self.porous(walled(200, 4))
        self.assert_close(results["permeability"], 200**3 / 12 / 202, 2e-4)
        self.assertLess(results["apparent_permeability"], 1200)
        for words in ("too fast", "liquid_flux has not converged", "flux suggests"):
            self.assert_noted(results, words)

    def test_a_slow_steady_run_has_no_note(self):
        results = self.porous(walled(8, 4), "--steps 1000")
        self.assertEqual(results["notes"], [])
        self.assert_close(results["apparent_permeability"], results["permeability"], 2e-4)

    def test_tau_does_not_change_the_permeability(self):
        runs = [self.porous(walled(4, 4, 4), f"--steps 500 --tau {tau}") for tau in (0.6, 2)]
        self.assertEqual(runs[0]["permeability"], runs[1]["permeability"])
        self.assert_noted(runs[1], "--tau")

    def test_a_sealed_pore_has_no_permeability(self):
        sealed = np.pad(np.zeros((3, 3, 3)), 2, constant_values=1)
        for steps in (400, 401):
            results = self.porous(sealed, f"--steps {steps}")
            self.assertEqual(results["permeability"], 0)
            self.assert_noted(results, "no path")
            self.assert_noted(results, "below its noise floor")

    def test_doubtful_labels_are_refused_or_noted(self):
        solid = walled(8, 6)
        mixed = solid.copy()
        mixed[3] = 3
        for labels in (solid + 1, mixed):
            labels.tofile(self.folder / "a.raw")
            self.assert_refused("porous", "--geometry a.raw --size 6x10 --invert", "1 (", "--solid")
        self.assertEqual(self.porous(mixed, "--solid 1 --steps 0")["porosity"], 0.8)
        shades = np.choose(mixed, [255, 0, 0, 160]).astype(np.uint8)
        Image.fromarray(shades).save(self.folder / "a.png")
        flags = f"--geometry a.png --steps 0 --allow-thin {ONE_PHASE}"
        self.assert_noted(self.results("porous", *flags.split()), "3 shades")

    def test_the_flux_of_a_fluid_at_rest_is_below_its_noise_floor(self):
        flags = "--size 64x32 --no-pictures --gravity".split()
        driven = self.results("porous", *flags, 3e-4)
        self.assertGreater(driven["gas_flux"][0], driven["gas_flux_noise"][0])
        results = self.results("porous", *flags, 0)
        for phase in ("liquid", "gas"):
            self.assertLess(abs(results[f"{phase}_flux"][0]), results[f"{phase}_flux_noise"][0])
            self.assert_noted(results, f"{phase}_flux is below its noise floor")
