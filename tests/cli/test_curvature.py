"""The two Tolman lengths, with the fluid of Lulli and Ching (arXiv:2505.23647)."""

from harness import ExampleTest


class Curvature(ExampleTest):
    def fluid(self, multiple, g):
        """The flags of their stencil with this multiple of their delta_hat."""
        conditions = ("e_2=1,I_8_1=0,sigma_hat=-2/5,sigma_hat_1=0.1788854382,"
                      f"delta_hat={multiple * 0.3066035963:.10f}")
        stencil = self.results("stencil", "--groups", "1,2,4,5,8,9,18", "--force-order", 6,
                               "--condition", conditions)
        return "--weights", stencil["weights"], "--psi", "consistent", "--g", g

    def test_flat_interfaces_have_their_sigma_and_tolman_length(self):
        """The outputs that commit 11c0180 of their repository keeps, from 128 nodes.

        The steps are plain, since their slab keeps a symmetric place that can be unstable.
        """
        for g, multiple, sigma, length in (
            (-2.656281857, 0, 0.016342425, -0.945),
            (-2.656281857, 1, 0.016440240, 6.025),
            (-2.656281857, 2, 0.016538056, 12.913),
            (-2.897762026, 0, 0.043594531, -0.929),
            (-2.897762026, 1, 0.044703229, 2.870),
            (-2.897762026, 2, 0.045811928, 6.485),
        ):
            with self.subTest(g=g, multiple=multiple):
                flat = self.results("flat_interface", *self.fluid(multiple, g), "--nx", 128,
                                    "--steps", 60000, "--threads", 1)
                self.assertEqual(float(flat["parameters"]["psi_epsilon"]), 14 / 29)
                self.assert_close(flat["sigma"], sigma, 1e-7)
                self.assertAlmostEqual(flat["tolman_length_flat"], length, delta=0.06)
                self.assertAlmostEqual(flat["equimolar_surface"] - flat["surface_of_tension"],
                                       flat["tolman_length_flat"], delta=1e-12)

    def test_a_slab_with_no_bulk_has_no_tolman_length(self):
        flat = self.results("flat_interface", "--g", -2.7, "--nx", 36)
        self.assertGreater(flat["ratio"], 2)
        self.assertIsNone(flat["tolman_length_flat"])

    def test_delta_hat_does_not_give_droplets_the_flat_tolman_length(self):
        """Between these stencils, that of the flat interface grows by more than 3 nodes."""
        lengths = []
        for multiple in (0.25, 1.25):
            fit = self.results("laplace", *self.fluid(multiple, -2.897762026), "--shape", "both",
                               "--sizes", "56,72", "--relative-radius", 0.3, "--tolerance", 1e-4,
                               "--skip-stability")
            self.assertEqual([one["shape"] for one in fit["droplets"]],
                             ["droplet", "droplet", "bubble", "bubble"])
            self.assert_close(fit["sigma_flat"], 0.044703229, 0.01)
            lengths.append(fit["tolman_length"])
        self.assertLess(abs(lengths[1] - lengths[0]), 0.2)

    def test_mistakes_are_refused(self):
        self.assert_refused("laplace", "--relative-radius 0.45", "0.45", "1/3")
        self.assert_refused("laplace", "--shape bubble --sizes 21,63 --g -2.6", "collapsed", "21")
        self.assert_refused("flat_interface", "--psi consistent --weights 1=0.6,4=-0.025",
                            "epsilon of 0 or more")
        self.assert_refused("flat_interface", "--psi-epsilon 0.3", "no effect", "consistent")
