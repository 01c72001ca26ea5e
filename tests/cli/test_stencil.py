"""The examples stencil, custom_stencil and embed, and the pressure tensor in a simulation.

data/stencils.json was computed in exact fractions, by the cell rule, apart from this library.
"""

import json
import re
import shutil
import subprocess
import unittest
from fractions import Fraction
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from harness import DATA, ExampleTest

INCLUDE = Path(__file__).resolve().parents[2] / "include"
E8_P4F6 = "1:0=4/15,1:1=4/105,2:0=-1/420,2:1=2/105,2:2=-1/336"


class Inspecting(ExampleTest):
    def test_every_reference_entry_is_matched_by_name_and_by_weights(self) -> None:
        for entry in json.loads((DATA / "stencils.json").read_text()):
            case = entry["case"]
            for flags in (["--stencil", case["name"].lower()], ["--weights", case["weights"]]):
                with self.subTest(flags=flags):
                    results = self.results("stencil", "--dim", case["dim"], *flags)
                    self.assertEqual(results["weights"], case["weights"])
                    expected = entry["expect"]
                    self.assertEqual({key: results[key] for key in expected}, expected)

    def test_names_tell_the_isotropy(self) -> None:
        for dim in (2, 3):
            for name in catalogue(self, dim)[1:]:
                results = self.results("stencil", "--dim", dim, "--stencil", name)
                self.assertIn(f"_P{results['pressure_order']}F{results['force_order']}", name)

    def test_pasted_weights_are_read_exactly(self) -> None:
        pasted = " 0:-2 = \u22120.1,\u00a01 = 1 / 3 , 2=08e-2,"
        results = self.results("stencil", "--weights", pasted)
        self.assertEqual(results["weights"], "1:0=1/3,1:1=2/25,2:0=-1/10")

    def test_the_crossing_rule_gives_the_papers_epsilon(self) -> None:
        results = self.results("stencil", "--stencil", "E12", "--rule", "crossing")
        self.assertEqual(results["epsilon"], "136774/271813")

    def test_the_table_is_readable(self) -> None:
        table = self.run_example("stencil", "--stencil", "E8").stdout
        self.assertRegex(table, r"Lambda_I +-8/315")

    def test_epsilon_may_be_undefined(self) -> None:
        self.assertIsNone(self.results("stencil", "--weights", "1=2,2=-1")["epsilon"])

    def test_mistakes_are_refused(self) -> None:
        for flags, words in {
            "--weights 1=1/3,3=1/12": "no lattice vector has squared length 3",
            "--weights 25=1": "4:3 or 5:0",
            "--weights 9=1 --dim 3": "2:2:1 or 3:0:0",
            "--weights 5=1,1:2=1": "2:1 is repeated",
            "--weights 1=1/0": "zero denominator",
            "--weights 0=1": "zero vector",
            "--weights 1:1:1=1": "3 components",
            "--weights 81=1": "limit on a component is 8",
            "--weights 99999999999999999999=1": "limit on a component is 8",
            "--weights 1=1e99999999": "exponent",
            "--weights 1=" + "7" * 1000: "too long",
            "--weights 1,2": "GROUP=WEIGHT",
            "--stencil E12 --dim 3": "E10_P4F6",
            "--order 7": "even number from 2 to 24",
            "--force-order 1000": "even number from 2 to 24",
            "--pressure-order 12": "even number from 2 to 10",
            "--up-to 1000000": "1 to 80",
            "--up-to 80 --dim 3": "64 groups",
            "--rule crossing --dim 3": "2D only",
            "--groups 1,2 --force-order 6": "I_6_0 = 0 contradicts e_2 = 1, I_4_0 = 0",
            "--condition zeta=1": "unknown quantity",
            "--condition I_6_1=0": "I_6_1 does not exist",
            "--condition W(9)=0": "weight of 3:0",
            "--condition 1=1": "no quantity",
            "--stencil E4 --force-order 4": "not both",
            "--force-order 6 --export c": "2 of the weights free",
        }.items():
            with self.subTest(flags=flags[:40]):
                self.assert_refused("stencil", flags, words)


class Solving(ExampleTest):
    def weights(self, *flags: object) -> Any:
        return self.results("stencil", *flags)["weights"]

    def test_the_ways_to_one_stencil(self) -> None:
        for flags in (
            "--match E8",
            "--match 1=4/21,2=4/45,4=1/60,5=2/315,8=1/5040",
            "--groups 8,5,4,2,1 --force-order 6 --pressure-order 4 --condition epsilon=10/31",
            "--condition e_2=1,e_4=4/7,e_6=32/105,e_8=-16/315,epsilon=10/31",
            "--force-order 6 --condition 3*e_2-1=20e-1 --condition 7*W(1)=49*W(1:-1),-chi_I=0",
        ):
            with self.subTest(flags=flags):
                self.assertEqual(self.weights(*flags.split()), E8_P4F6)

    def test_matching_follows_the_rule(self) -> None:
        for rule, name in (("crossing", "E12_P4F6"), ("cell", "E12_P4F6_balanced")):
            matched = self.weights("--match", "E12", "--rule", rule)
            self.assertEqual(matched, self.weights("--stencil", name))

    def test_the_3d_catalogue_has_the_member_that_was_measured(self) -> None:
        for target in ("E6", "E8", "E10"):
            share = "2*W(6) = 1/4*W(5) + 1/2*W(6)"
            solved = self.weights("--dim", 3, "--match", target, "--condition", share)
            self.assertEqual(solved, self.weights("--dim", 3, "--stencil", f"{target}_P4F6"))

    def test_the_weights_of_lulli_and_ching(self) -> None:
        """Those that arXiv:2505.23647 prints, to their ten places."""
        conditions = "I_8_1=0,e_2=1,sigma_hat=-2/5,sigma_hat_1=0.1788854382,delta_hat=0.3066035963"
        results = self.results("stencil", "--groups", "1,2,4,5,8,9,18", "--force-order", 6,
                               "--condition", conditions)
        printed = (0.2649844719, 0.0026444963, -0.0141640786, 0.0266666667, -0.0018059869,
                   0.0034770467, 0.0001594810)
        for group, weight in zip(results["groups"], printed, strict=True):
            self.assertAlmostEqual(group["decimal"], weight, delta=2e-10)
        self.assertEqual(results["epsilon"], "14/29")
        self.assertEqual(Fraction(results["sigma_hat_1"]), Fraction("0.1788854382"))
        self.assertEqual(Fraction(results["delta_hat"]), Fraction("0.3066035963"))

    def test_too_few_conditions_give_the_family(self) -> None:
        results = self.results("stencil", "--groups", "1,2", "--condition", "e_2=1")
        self.assertEqual(results["missing_conditions"], 1)
        rows = [(row["base"], row["W(1:1)"]) for row in results["family"]]
        self.assertEqual(rows, [("1/2", "-2"), ("0", "1")])


class Exporting(ExampleTest):
    def code(self, language: str) -> str:
        return self.run_example("stencil", "--stencil", "E8_P4F6", "--export", language).stdout

    def check_e_4(self, compiler: str, name: str, source: str) -> None:
        """The program must print the sum of w x^2 y^2."""
        (self.folder / name).write_text(source)
        subprocess.run([compiler, name, "-o", "program"], cwd=self.folder, check=True)
        self.assert_close(float(subprocess.check_output(self.folder / "program")), 4 / 7, 1e-15)

    def test_python(self) -> None:
        names: dict[str, Any] = {}
        exec(self.code("python"), names)
        weights = dict(zip(names["stencil_e"], names["stencil_w"]))
        self.assertEqual(len(weights), 24)
        self.assertEqual(weights[-2, 2], float(Fraction(-1, 336)))

    @unittest.skipUnless(shutil.which("cc"), "needs a C compiler")
    def test_c(self) -> None:
        main = """#include <stdio.h>
            int main(void) {
              double sum = 0;
              for (int i = 0; i < stencil_size; ++i) {
                const int xy = stencil_e[i][0] * stencil_e[i][1];
                sum += stencil_w[i] * xy * xy;
              }
              printf("%.17g", sum);
            }"""
        self.check_e_4("cc", "main.c", self.code("c") + main)

    @unittest.skipUnless(shutil.which("gfortran"), "needs gfortran")
    def test_fortran(self) -> None:
        main = "use stencil\nprint *, sum(stencil_w * product(stencil_e, 1)**2)\nend\n"
        self.check_e_4("gfortran", "main.f90", self.code("fortran") + main)

    def test_the_drawing_has_every_vector_and_marks_negative_weights(self) -> None:
        path = self.results("stencil", "--stencil", "E8_P4F6", "--svg", "--out", "here")["files"][0]
        tips = ElementTree.parse(self.folder / path).findall(".//*[@class='vector']")
        self.assertEqual(len({(tip.get("cx"), tip.get("cy")) for tip in tips}), 24)
        self.assertEqual(sum(tip.get("fill") == "white" for tip in tips), 8)


class Embedding(ExampleTest):
    def test_the_headers_need_the_standard_library_alone_and_leave_no_macro(self) -> None:
        pending, seen = ["meniscus/stencil.hpp", "meniscus/interaction.hpp"], set()
        while pending:
            header = pending.pop()
            seen.add(header)
            text = (INCLUDE / header).read_text()
            for name in re.findall(r'#include [<"](.*)[>"]', text):
                self.assertRegex(name, r"^([a-z_]+|meniscus/.*)$", header)
                if "/" in name and name not in seen:
                    pending.append(name)
            defined = set(re.findall(r"#define (\w+)", text))
            self.assertEqual(defined, set(re.findall(r"#undef (\w+)", text)), header)
        self.assertIn("meniscus/exact/fraction.hpp", seen)

    def test_embed_finds_the_flat_interface(self) -> None:
        """The figures are those of a converged run of separate plain loops, with E8_P2F8.

        A flat interface cannot tell that stencil from its match.
        """
        lines = self.run_example("embed").stdout.splitlines()
        results = {key: float(value) for key, value in map(str.split, lines)}
        self.assert_close(results["n_liquid"], 3.233161362794385, 1e-9)
        self.assert_close(results["n_gas"], 0.33894452959661364, 1e-9)
        self.assert_close(results["sigma"], 0.12176787165715997, 1e-9)
        self.assertLess(results["p_normal_spread"], 1e-13)

    def test_anisotropy_falls_with_the_order_of_the_pressure_tensor(self) -> None:
        output = self.run_example("custom_stencil").stdout
        found = re.findall(r": P(\d)F.*\n.*\n.*16: (\S+) (\S+)", output)
        self.assertEqual([order for order, _, _ in found], ["4", "2", "4", "6"])
        for order, narrow, wide in found:
            self.assert_close(float(narrow) / float(wide), 2 ** int(order), 0.2)


class MomentumBalance(ExampleTest):
    def test_the_normal_pressure_is_constant_for_every_stencil(self) -> None:
        for dim in (2, 3):
            for name in catalogue(self, dim):
                with self.subTest(dim=dim, stencil=name):
                    results = self.results("flat_interface", "--dim", dim, "--stencil", name)
                    self.assertGreater(results["n_liquid"], 5 * results["n_gas"])
                    self.assertLess(results["p_normal_spread"], 1e-13)


def catalogue(test: ExampleTest, dim: int) -> list[str]:
    """The names that the refusal of an unknown one lists."""
    message = test.run_example("stencil", "--stencil", "none", "--dim", dim, status=2).stderr
    names = re.findall(r"E\d\w*", message)
    test.assertGreaterEqual(len(names), 12 if dim == 2 else 7)
    return names
