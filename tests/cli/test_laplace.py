"""The laplace example."""

from harness import ExampleTest


class LaplaceTest(ExampleTest):
    def test_large_droplets_tend_to_the_surface_tension_of_a_flat_interface(self) -> None:
        results = self.results("laplace", "--stencil", "E8_P2F8", "--sizes", "127,95")
        self.assertTrue(results["converged"])
        self.assertEqual([droplet["size"] for droplet in results["droplets"]], [95, 127])
        unstable = [droplet["stability"] == "unstable" for droplet in results["droplets"]]
        self.assertEqual(sum("unstable" in note for note in results["notes"]), sum(unstable))
        # From the lattice pressure tensor across a flat interface, by independent plain loops.
        self.assert_close(results["sigma_flat"], 0.12176787165715997, 0.03)
        self.assert_close(results["sigma_predicted"], 0.122072219441, 1e-8)

    def test_the_cap_gives_status_4(self) -> None:
        results = self.results("laplace", "--sizes", "50,60", "--max-steps", 100, status=4)
        self.assertFalse(results["converged"])

    def test_bad_sizes_are_refused(self) -> None:
        self.assert_refused("laplace", "--sizes 63,63", "--sizes 63", "two")
        self.assert_refused("laplace", "--sizes 3,63", "too small")
        self.assert_refused("laplace", "--sizes 21,63 --g -2.6", "evaporated", "21")

    def test_droplets_too_small_for_their_interface_are_pointed_out(self) -> None:
        flags = ("--psi", "carnahan-starling", "--sizes", "63,71")
        self.assertIn("three interface widths", self.run_example("laplace", *flags).stderr)
