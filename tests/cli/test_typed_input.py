"""What people type or paste is read as they mean it, or refused by the flag's name."""

import re

from harness import ExampleTest

QUICK = "--steps 0 --no-pictures".split()
SMALL = ["--size", "16", *QUICK]
E6 = "1=4/15,2=1/10,4=1/120"


class Numbers(ExampleTest):
    def test_a_decimal_comma_and_typographic_signs_are_read(self):
        flags = ["--tau", "0,8", "--g", "\u20133,5", "--psi-scale", "\u00a01,25e0 "]
        settings = self.results("droplet", *SMALL, *flags)["parameters"]
        self.assertEqual([settings[n] for n in ("tau", "g", "psi_scale")], ["0.8", "-3.5", "1.25"])

    def test_only_an_angle_takes_degrees(self):
        flags = ["--size", 48, "--angle", "90\u00b0", "--start-angle", "80 \u00b0", *QUICK]
        self.assertEqual(self.results("wetting", *flags)["angle"], 90)
        self.assert_refused("droplet", "--tau 1\u00b0", "--tau", "finite")

    def test_a_mark_that_may_separate_thousands_is_refused(self):
        for example, flags, words in (
            ("droplet", "--steps 10.000", "write 10000 or 10"),
            ("droplet", "--max-steps 10,000", "write 10000 or 10"),
            ("droplet", "--checkpoint-every 1.500", "write 1500"),
            ("droplet", "--radius 1,250", "write 1250 or 1.25"),
            ("droplet", "--size 1.024", "write 1024"),
            ("droplet", "--size 1,024", "thousands"),
            ("droplet", "--size 1,024x768", "write 1024"),
            ("spinodal", "--steps 2.000", "write 2000 or 2"),
            ("laplace", "--sizes 512,1,024", "thousands"),
        ):
            with self.subTest(flags):
                self.assert_refused(example, flags, flags.split()[0], "ambiguous", words)

    def test_other_forms_of_a_whole_number_stay(self):
        for text in ("10.0", "1e1", "1.000e1"):
            results = self.results("droplet", "--size", 16, "--no-pictures", "--steps", text)
            self.assertEqual(results["steps"], 10)


class Sizes(ExampleTest):
    def test_every_sign_for_times(self):
        for text in ("20\u00d716", "20 \u00d7 16", "20*16", "20X16", "20,16"):
            results = self.results("droplet", "--size", text, *QUICK)
            self.assertEqual(results["parameters"]["size"], "20x16")

    def test_three_sides_mean_three_dimensions(self):
        for example in ("droplet", "spinodal", "two_component", "porous --angle 90"):
            results = self.results(*example.split(), "--size", "16x14x12", *QUICK)
            self.assertEqual(results["parameters"]["lattice"], "D3Q19", example)
        results = self.results("droplet", "--size", "16x14x12", "--lattice", "D3Q27", *QUICK)
        self.assertEqual(results["parameters"]["lattice"], "D3Q27")


class Gravity(ExampleTest):
    def flow(self, gravity):
        return self.results("porous", *SMALL, "--saturation", 1, "--g", 0, "--gravity", gravity)

    def test_a_decimal_comma_is_not_taken_for_a_huge_vector(self):
        for text in ("0,00001", "1,5e-5", "9,81"):
            self.assert_refused("porous", f"--gravity {text}", "--gravity", text, "decimal point")

    def test_a_vector_that_could_be_a_number_is_echoed_in_a_note(self):
        results = self.flow("0,5e-5")
        self.assertEqual(results["gravity"], [0, 5e-5])
        self.assertEqual(sum("(0, 5e-05)" in note for note in results["notes"]), 1)

    def test_plain_vectors_need_no_note(self):
        for text in ("5e-6,-1e-5", "0,5e-5; \u20131e-5", "5e-6 -1e-5", "5e-6, -1e-5"):
            results = self.flow(text)
            self.assertEqual(results["gravity"], [5e-6, -1e-5])
            self.assertFalse(any("--gravity" in note for note in results["notes"]))


class Weights(ExampleTest):
    def weights(self, *flags):
        return self.results("stencil", *flags)["weights"]

    def test_any_separator(self):
        expected = self.weights("--weights", E6)
        for separator in (";", "; ", "\t", "\n", "\r\n", ",\n", ";\n", " ", "\n\n  "):
            text = "\n" + E6.replace(",", separator) + separator
            self.assertEqual(self.weights("--weights", text), expected, repr(separator))
        self.assertEqual(self.weights("--weights", E6.replace("=", "\t=\t")), expected)

    def test_a_decimal_comma_needs_another_separator(self):
        expected = self.weights("--weights", "1=1/4,2=-1/8")
        self.assertEqual(self.weights("--weights", "1=0,25;2=\u20130,125"), expected)
        self.assert_refused("stencil", "--weights 1=1,2", "GROUP=WEIGHT")
        self.assert_refused("stencil", "--weights 1=1/3,2;4=1", "GROUP=WEIGHT")

    def test_groups_and_conditions_are_lists_too(self):
        flags = ["--groups", "1; 2\t4", "--condition", "I_4_0=0\nI_6_0=0"]
        self.assertEqual(self.weights(*flags), self.weights("--weights", E6))


class Messages(ExampleTest):
    def test_a_message_names_the_flag_and_only_flags_that_exist(self):
        for command, status, flag in (
            ("droplet --n-gas 0", 2, "--n-gas"),
            ("droplet --collision mrt --tau-bulk 0.2", 2, "--tau-bulk"),
            ("droplet --size 48 --g -9 --n-liquid 5 --n-gas 0.1 --steps 999", 3, "--g"),
            ("flat_interface --width 500", 2, "--width"),
            ("flat_interface --nx 3", 2, "--nx"),
            ("wetting --start-angle 200", 2, "--start-angle"),
            ("two_component --first-temperature 0.8", 2, "--first-psi"),
            ("two_component --second-tau 0.5", 2, "--second-tau"),
        ):
            with self.subTest(command):
                example, *flags = command.split()
                message = self.run_example(example, *flags, "--quiet", status=status).stderr
                named = set(re.findall(r"--[a-z-]+", message))
                self.assertIn(flag, named, message)
                offered = re.findall(r"--[a-z-]+", self.run_example(example, "--help").stdout)
                self.assertLessEqual(named, set(offered), message)

    def test_every_program_with_walls_can_allow_thin_ones(self):
        for example in ("wetting", "two_component", "porous"):
            results = self.results(example, "--size", 48, "--angle", 90, "--allow-thin", *QUICK)
            self.assertEqual(results["parameters"]["allow_thin"], "true")
