"""The examples wetting, spinodal, two_component and custom_policy."""

import csv

from harness import ExampleTest

QUICK = ("--tolerance", 1e-3, "--no-pictures")


class WettingTest(ExampleTest):
    def assert_angle(self, example: str, start: int, angle: int, flags: str) -> None:
        """The droplet moves to the angle, from a start that is measured to be far from it."""
        with self.subTest(angle=angle, flags=flags):
            run = (example, "--start-angle", start, "--angle", angle, *flags.split())
            before = self.results(*run, "--steps", 0, "--no-pictures")
            self.assertGreaterEqual(abs(before["angle_measured"] - angle), 20)
            results = self.results(*run, *QUICK)
            self.assertAlmostEqual(results["angle_measured"], angle, delta=3)
            self.assertLess(results["mass_drift"], 1e-12)

    def test_8_and_24_vectors_meet_the_angle(self) -> None:
        for stencil in ("E4", "E8_P4F6"):
            self.assert_angle("wetting", 92, 70, f"--stencil {stencil} --size 96x56")
            self.assert_angle("wetting", 128, 150, f"--stencil {stencil} --size 96")
        self.assert_angle("wetting", 52, 30, "--stencil E8_P4F6 --size 128x40")
        # At the default g, E4's interface is so thin that a spreading droplet is pinned at 34°.
        self.assert_angle("wetting", 52, 30, "--stencil E4 --size 128x40 --g -3.1")
        self.assert_angle("wetting", 9, 30, "--stencil E4 --size 200x40 --radius 60")

    def test_a_droplet_moves_to_the_angle(self) -> None:
        flags = "--psi one-minus-exp --size 96x64"
        self.assert_angle("wetting", 90, 50, flags)
        self.assert_angle("wetting", 90, 130, flags)

    def test_a_ball_on_a_floor(self) -> None:
        flags = "--lattice D3Q19 --stencil E4 --g -3.2 --size 44x28x44"
        self.assert_angle("wetting", 91, 70, flags)

    def test_a_mixture_moves_to_the_angle(self) -> None:
        self.assert_angle("two_component", 90, 60, "--size 72x44")

    def test_a_mixture_meets_a_steep_angle(self) -> None:
        self.assert_angle("two_component", 138, 160, "--size 80")

    def test_the_steps_of_a_cylinder_do_not_hold_the_droplet(self) -> None:
        self.assert_angle("wetting", 82, 60, "--wall-radius 40 --size 104x150")

    def test_a_resumed_run_ends_alike(self) -> None:
        flags = ("--angle", 120, "--size", 48, "--no-pictures")
        whole = self.results("wetting", *flags, "--steps", 200)
        self.results("wetting", *flags, "--steps", 90, "--checkpoint", "a.h5")
        resumed = self.results("wetting", "--resume", "a.h5", "--steps", 200, "--no-pictures")
        self.assertEqual(resumed["angle_measured"], whole["angle_measured"])

    def test_bad_input(self) -> None:
        self.assert_refused("wetting", "--angle 200", "angle = 200")
        self.assert_refused("wetting", "--size 32 --radius 40", "larger size")
        self.assert_refused("wetting", "--wall-radius 1", "at least 4")
        self.assert_refused("two_component", "--angle 10 --size 200x40", "20 to 160")


class SpinodalTest(ExampleTest):
    def test_the_phases_part_by_the_lever_rule_and_coarsen(self) -> None:
        early = self.results("spinodal", "--size", 64, "--steps", 200, "--no-pictures")
        late = self.results("spinodal", "--size", 64, "--picture-every", 1000, "--out", "run")
        self.assert_close(late["liquid_share"], late["lever_share"], 0.05)
        self.assertLess(late["interface_share"], early["interface_share"] / 2)
        self.assertLess(late["mass_drift"], 1e-12)
        self.assertEqual(len(list(self.folder.glob("run/density_*.png"))), 3)

    def test_a_stable_density_stays_uniform(self) -> None:
        results = self.results("spinodal", "--size", 32, "--n-mean", 0.4, "--no-pictures",
                               "--csv", "--out", ".")
        self.assertEqual(results["liquid_share"], 0)
        lines = (self.folder / "spinodal.csv").read_text(encoding="utf-8").splitlines()
        rows = csv.DictReader(line for line in lines if not line.startswith("#"))
        densities = [float(row["density"]) for row in rows]
        self.assertLess(max(densities) - min(densities), 1e-5)  # from noise of 1 %

    def test_bad_input(self) -> None:
        self.assert_refused("spinodal", "--noise 2", "noise = 2")
        self.assert_refused("spinodal", "--n-mean -1", "n_mean = -1")


class TwoComponentTest(ExampleTest):
    def test_laplace_and_the_pressure_tensor_give_one_tension(self) -> None:
        slab = self.results("two_component", "--shape", "slab", "--size", "64x1", "--no-pictures")
        droplet = self.results("two_component", "--size", 64, *QUICK)
        self.assertLess(slab["p_normal_spread"], 1e-12)
        self.assert_close(droplet["sigma"], slab["sigma"], 0.03)
        self.assertLess(droplet["mass_drift"], 1e-12)

    def test_each_cross_psi_parts_the_fluids_by_default(self) -> None:
        for psi in ("linear", "one-minus-exp", "exp"):
            flags = f"--shape slab --size 64x1 --cross-psi {psi}".split()
            flags += ["--n-major", "0.7", "--n-minor", "0.35"]  # the default's mean, less parted
            results = self.results("two_component", *flags, *QUICK)
            first, second = results["first_n_centre"], results["second_n_centre"]
            self.assertGreater(first, 3 * second, psi)

    def test_bad_input(self) -> None:
        self.assert_refused("two_component", "--n-minor -0.1", "n_minor = -0.1")
        self.assert_refused("two_component", "--shape slab --angle 60", "--shape droplet")
        self.assert_refused("two_component", "--second-tau 0.5", "second", "tau = 0.5")


class CustomPolicyTest(ExampleTest):
    def test_the_policies_act_as_predicted(self) -> None:
        results = self.results("custom_policy", "--c", 0.3)
        self.assert_close(results["viscosity"], 0.1, 1e-3)
        self.assert_close(results["n_gas"], results["n_gas_predicted"], 0.005)
        guo = self.results("custom_policy", "--c", 0)
        self.assertGreater(results["n_gas"], 1.005 * guo["n_gas"])
        self.assertEqual(results["parameters"]["collision"], "regularised")
