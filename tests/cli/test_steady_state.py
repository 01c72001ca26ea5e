"""The accelerated steady state in 3D and in single precision, and its stability."""

from harness import ExampleTest

MEASURED = ("peak_mach", "mean_mach", "n_centre", "n_corner", "radius", "delta_p")


class SteadyStateTest(ExampleTest):
    def test_3d_agrees_with_many_plain_steps(self) -> None:
        # On a grid of even size, plain steps would keep the staggered mode.
        flags = "--dim 3 --stencil E4 --size 21 --radius 6.5 --offset 0.5 --no-pictures".split()
        fast = self.results("droplet", *flags)
        slow = self.results("droplet", *flags, "--steps", 3 * fast["steps"])
        self.assertGreater(fast["radius"], 5)
        for key in MEASURED:
            self.assert_close(fast[key], slow[key], 1e-8)

    def test_single_precision_stops_at_its_rounding(self) -> None:
        for tau in (1, 0.8):
            flags = ("--size", 63, "--tau", tau, "--no-pictures")
            double = self.results("droplet", *flags)
            single = self.results("droplet", *flags, "--precision", "float")
            self.assertLess(single["steps"], double["steps"])
            for key in MEASURED:
                self.assert_close(single[key], double[key], 1e-3)


class StabilityTest(ExampleTest):
    SLAB = "flat_interface --stencil E6_P4F6 --width 50 --n-liquid 3.25 --n-gas 0.35".split()

    def test_a_flat_interface_goes_on_to_the_stable_state(self) -> None:
        stepped = self.results(*self.SLAB, "--steps", 200000)
        self.assert_close(stepped["n_gas"], 0.32151, 1e-6)
        for flags, relative in (("", 1e-9), ("--method plain", 1e-9), ("--precision float", 1e-5)):
            with self.subTest(flags=flags):
                results = self.results(*self.SLAB, *flags.split())
                self.assertEqual((results["converged"], results["stability"]), (True, "stable"))
                self.assert_close(results["n_gas"], stepped["n_gas"], relative)

    def test_an_unstable_state_is_kept_on_request(self) -> None:
        results = self.results(*self.SLAB, "--stability", "report", "--quiet")
        self.assertEqual(results["stability"], "unstable")
        self.assert_close(results["n_gas"], 0.32656, 1e-4)
        # The leading eigenvalue of one step's full Jacobian, from plain loops in NumPy.
        self.assert_close(results["growth_rate"], 2.178e-3, 0.01)
        self.assertIn("--stability seek", results["notes"][0])
        self.assertEqual(self.results(*self.SLAB, "--stability", "skip")["stability"], "unknown")
        self.assert_refused("droplet", "--steps 5 --stability seek", "leave out --steps")

    def test_a_growing_oscillation_is_named(self) -> None:
        results = self.results("flat_interface", "--nx", 240, "--width", 120)
        self.assertEqual(results["stability"], "unstable")
        self.assertIn("oscillation", results["notes"][0])

    def test_an_undamped_oscillation_is_named_with_a_remedy_that_works(self) -> None:
        slab = ("flat_interface", "--nx", 240, "--width", 120)
        plain = ("--method", "plain", "--max-steps", 300_000)
        for results in (self.results(*slab, "--steps", 300_000),
                        self.results(*slab, *plain, status=4)):
            self.assert_close(results["standing_wave"]["period"], 606, 0.02)
            self.assertIn("undamped oscillation", results["notes"][0])
            self.assertNotIn("--max-steps", " ".join(results["notes"]))
        remedy = results["notes"][0].partition("damp it with ")[2].partition(" (")[0].split()
        damped = self.results(*slab, *plain, *remedy)
        self.assertEqual((damped["converged"], damped["standing_wave"]), (True, None))

    def test_a_symmetric_droplet_stays_with_a_note(self) -> None:
        for precision in ("double", "float"):
            run = ("droplet", "--size", 63, "--precision", precision, "--no-pictures")
            stable = self.results(*run)
            self.assertEqual((stable["stability"], stable["notes"]), ("stable", []))
            kept = self.results(*run, "--offset", 0.5)
            self.assertEqual((kept["stability"], kept["slid"]), ("unstable", False))
            self.assertIn("unstable", kept["notes"][0])
            sought = self.results(*run, "--offset", 0.5, "--stability", "seek")
            self.assertEqual((sought["stability"], sought["slid"]), ("stable", True))
            self.assert_close(sought["radius"], stable["radius"], 1e-4)

    def test_a_mixture_that_should_part_does(self) -> None:
        flags = "--shape slab --size 24x1 --cross-g 0.7 --n-major 0.525 --n-minor 0.525".split()
        kept = self.results("two_component", *flags, "--stability", "report")
        self.assertEqual(kept["stability"], "unstable")
        parted = self.results("two_component", *flags)
        self.assertIn(parted["stability"], ("stable", "neutral"))
        self.assertGreater(parted["sigma"], 0.01)
