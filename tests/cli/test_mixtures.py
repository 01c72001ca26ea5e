"""The schemes, starts, predictions and advice of two_component."""

import re

from harness import ExampleTest

SLAB = "--shape slab --size 96x1 --cross-stencil E4 --no-pictures"
PUBLISHED = f"{SLAB} --cross-g 0.3 --n-major 2 --n-minor 0.06"
DENSITIES = ("first_n_centre", "second_n_centre", "first_n_corner", "second_n_corner")


class Mixtures(ExampleTest):
    def mixture(self, flags):
        return self.results("two_component", *flags.split())

    def assert_as_predicted(self, results, keys=(*DENSITIES, "sigma", "interface_width")):
        for key in keys:
            self.assert_close(results[key], results[f"{key}_predicted"], 0.01)

    def test_fluids_that_mix_say_why_and_the_classic_scheme_parts_them(self):
        mixed = self.mixture(f"{PUBLISHED} --first-forcing shift --second-forcing shift")
        self.assertIsNone(mixed["sigma_predicted"])
        self.assertGreater(mixed["cross_g_critical"], 0.3)
        for words in ("the fluids mix", "critical value", "--forcing classic"):
            self.assertIn(words, mixed["notes"][0])
        parted = self.mixture(f"{PUBLISHED} --forcing classic")
        self.assert_close(parted["first_n_centre"], 2.03362, 2e-5)
        self.assert_as_predicted(parted, DENSITIES)
        # The reference's interfaces lie between two nodes, and these on one, which pins them.
        self.assert_close(parted["second_n_centre"], 0.0586707, 2e-3)

    def test_a_start_needs_no_trace_of_the_other_component(self):
        results = self.mixture(f"{SLAB} --n-minor 0")
        self.assert_close(results["first_n_centre"], 0.9843, 2e-4)
        self.assert_close(results["second_n_centre"], 0.0383, 2e-3)
        self.assert_close(results["cross_g_critical"], 2 / 3, 1e-9)
        self.assert_as_predicted(results)
        self.assertEqual(results["notes"], [])

    def test_a_liquid_lies_beside_a_light_gas(self):
        for liquid, gas, place, other in (("first", "second", "centre", "corner"),
                                          ("second", "first", "corner", "centre")):
            results = self.mixture(f"{SLAB} --{liquid}-psi carnahan-starling --cross-g 2.5 "
                                   f"--{liquid}-temperature 0.6 --{liquid}-stencil E4 "
                                   "--n-gas 0.046")
            self.assert_close(results[f"{liquid}_n_{place}"], 0.4648, 0.002)
            self.assert_close(results[f"{gas}_n_{other}"], 0.046, 0.02)
            self.assert_as_predicted(results)
        self.assert_refused("two_component", "--n-gas 0.05", "equation of state")

    def test_the_advice_on_too_strong_a_repulsion_works(self):
        flags = "--n-major 2 --cross-stencil E4 --n-minor 0.06 --size 64 --steps 1500 --no-pictures"
        advice = self.mixture(f"{flags} --cross-g 0.9")["notes"][0]
        weaker, third = re.findall(r"--cross-g \d\.\d+", advice)
        self.assertIn("--forcing classic", advice)
        run = self.run_example("two_component", *flags.split(), "--cross-g", 3, status=3)
        self.assertIn(f"try {weaker}", run.stderr.splitlines()[-1])
        for remedy in (weaker, f"--forcing classic {third}"):
            results = self.mixture(f"{flags} {remedy}")
            self.assertGreater(results["radius"], 12)
            self.assertEqual(results["notes"], [])

    def test_a_steady_state_with_a_negative_density_is_no_result(self):
        flags = "--n-major 2 --cross-stencil E4 --n-minor 0.06 --size 48 --cross-g 0.9"
        run = self.run_example("two_component", *flags.split(), "--stability", "skip", status=3)
        self.assertIn("try --cross-g", run.stderr.splitlines()[-1])

    def test_the_viscosities_can_be_chosen(self):
        flags = f"{SLAB} --second-tau 0.8 --steps 1 --viscosity components"
        parameters = self.mixture(f"{flags} --first-collision central")["parameters"]
        self.assertEqual(parameters["viscosity"], "components")
        self.assertEqual(parameters["first_collision"], "central")
        self.assert_refused("two_component", "--forcing classic --first-forcing guo", "contradicts")
