"""The accelerated steady state in 3D and in single precision."""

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
