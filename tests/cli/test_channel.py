"""The tool channel, against Poiseuille's and Couette's flows."""

from xml.etree import ElementTree

from harness import ExampleTest

DROPLET = "--size 96x48 --droplet 12 --inlet-velocity 0.02 --no-pictures"


class Channel(ExampleTest):
    def flow(self, flags, status=0):
        return self.results("channel", *flags.split(), status=status)

    def slit(self, gap, flags):
        results = self.flow(f"--g 0 --size {2 * gap}x{gap} --no-pictures {flags}")
        self.assertTrue(results["converged"])
        self.assertLess(results["mass_balance"], 1e-12)
        return results

    def test_each_drive_gives_the_exact_rate_at_any_tau(self):
        for tau in (0.55, 1, 3):
            with self.subTest(tau=tau):
                conductance = 16**3 / (4 * (tau - 0.5))
                pressure = self.slit(16, f"--tau {tau} --pressure-drop 1e-5")
                self.assert_close(pressure["flow_rate"], conductance * 1e-5 / 32, 0.003)
                self.assert_close(pressure["pressure_gradient"], 1e-5 / 32, 0.001)
                inlet = self.slit(16, f"--tau {tau} --inlet-velocity 0.005")
                self.assert_close(inlet["flow_rate"], 0.08, 0.001)
                self.assert_close(inlet["pressure_gradient"], 0.08 / conductance, 0.005)
                wall = self.slit(16, f"--tau {tau} --wall-velocity -0.02")
                self.assert_close(wall["flow_rate"], -0.16, 1e-9)
                for row in wall["profile"]:
                    self.assert_close(row["velocity"], -0.02 * (row["y"] + 0.5) / 16, 1e-8)
                for results in (pressure, inlet, wall):
                    self.assertEqual((results["stability"], results["notes"]), ("stable", []))

    def test_the_error_falls_at_second_order(self):
        for drive in ("--pressure-drop 1e-6", "--inlet-velocity 1e-4"):
            coarse, fine = (self.slit(gap, drive)["deviation"] for gap in (8, 16))
            self.assert_close(coarse / fine, 4, 0.1)

    def test_a_liquid_flows_in_3d(self):
        results = self.flow("--size 16x16x5 --pressure-drop 1e-5")
        self.assertGreater(results["density"], 3)
        self.assert_close(results["flow_rate"], 5 * 16**3 / 2 * 1e-5 / 16, 0.003)
        plot = ElementTree.parse(self.folder / "out/channel/profile.svg")
        self.assertEqual(len(plot.findall("{*}circle")), 16)

    def test_a_wrong_rate_has_its_reason(self):
        for flags, words in (("--collision bgk --tau 2 --pressure-drop 1e-5", "--collision trt"),
                             ("--pressure-drop 0.025", "more gently"),
                             ("--pressure-drop 1e-5 --steps 10", "steady")):
            results = self.flow(f"--g 0 --size 32x16 --no-pictures {flags}")
            self.assertGreater(abs(results["deviation"]), 0.01)
            self.assertIn(words, results["notes"][-1])

    def test_a_fast_flow_is_noted(self):
        notes = self.flow("--g 0 --size 4x16 --wall-velocity 0.25 --steps 200")["notes"]
        self.assertTrue(any("final state reaches Mach 0.4" in note for note in notes), notes)

    def test_a_droplet_stays_round_and_leaves_a_steady_flow(self):
        results = self.flow(DROPLET)
        self.assertLess(results["droplet_deformation"], 0.02)
        self.assertTrue(results["droplet_left"] and results["steady_after_droplet"])
        self.assertLess(results["mass_balance"], 1e-12)
        self.assertLess(abs(results["deviation"]), 0.01)
        self.assertEqual(results["notes"], [])

    def test_a_resumed_run_remembers_the_droplets_way(self):
        whole = self.flow(f"{DROPLET} --steps 3000")
        self.flow(f"{DROPLET} --steps 2013 --checkpoint half.h5")
        resumed = self.flow("--resume half.h5 --steps 3000 --no-pictures")
        for key in ("profile", "droplet_deformation", "droplet_touched_at", "droplet_left_at"):
            self.assertIsNotNone(whole[key])
            self.assertEqual(resumed[key], whole[key])
        self.assert_refused("channel", "--resume half.h5 --inlet-velocity 0.01", "0.02")
        self.assert_refused("channel", "--resume half.h5 --pressure-drop 1e-4", "--inlet-velocity")

    def test_what_cannot_work_is_refused_by_name(self):
        for flags, *words in (
            ("--pressure-drop 1e-4 --wall-velocity 0.01", "--pressure-drop and --wall-velocity"),
            ("--g 0 --inlet-velocity 0.5", "--inlet-velocity", "speed of sound"),
            ("--g 0 --pressure-drop 0.2", "--pressure-drop", "speed of sound"),
            ("--g 0 --size 4000x4 --pressure-drop 1", "x_high", "cannot have"),
            ("--n-liquid 1", "no stable state"),
            ("--size 1x16", "--size"),
            ("--droplet 10 --g 0", "--droplet", "two phases"),
            ("--droplet 40", "--droplet 40", "--size"),
            ("--droplet 0", "--droplet 0"),
            ("--droplet 10 --wall-velocity 0.01", "outlet"),
        ):
            with self.subTest(flags):
                self.assert_refused("channel", flags, *words)
