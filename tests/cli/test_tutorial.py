"""The lessons of examples/tutorial, against the physics that each one teaches."""
import math
import re
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import h5py
import mpmath

from harness import ExampleTest

ROOT = Path(__file__).resolve().parents[2]
Table = dict[str, tuple[float, float]]


def table_in(text: str) -> Table:
    """The measured and the expected number of each row that a lesson prints."""
    rows = re.findall(r"^(\S.*?) {2,}(-?\d\S*) +(-?\d\S*)$", text, re.MULTILINE)
    return {label: (float(measured), float(expected)) for label, measured, expected in rows}


def maxwell_densities(temperature: float) -> tuple[float, float]:
    """Carnahan-Starling with b = 4, from equal pressures and equal chemical potentials."""
    rt = temperature * 0.377314812535 / 4  # in units of a

    def pressure(n: float) -> float:
        return rt * n * (1 + n + n**2 - n**3) / (1 - n)**3 - n**2

    def potential(n: float) -> float:
        excess = (8 * n - 9 * n**2 + 3 * n**3) / (1 - n)**3
        return rt * (math.log(n) + excess) - 2 * n

    liquid, gas = mpmath.findroot(
        lambda a, b: (pressure(a) - pressure(b), potential(a) - potential(b)), (0.4, 0.003),
        tol=1e-20)
    return float(liquid), float(gas)


class Tutorial(ExampleTest):
    def lesson(self, name: str, *pictures: str) -> Table:
        """Runs a lesson, and checks that it writes its pictures and prints what the page shows."""
        self.printed = self.run_example(name).stdout
        for picture in pictures:
            path = self.folder / "out" / picture
            if path.suffix == ".svg":
                self.assertEqual(len(ElementTree.parse(path).findall("{*}polyline")), 2)
            else:
                self.assertEqual(path.read_bytes()[:4], b"\x89PNG")
        table = table_in(self.printed)
        page = (ROOT / "docs" / "tutorial.md").read_text()
        shown = table_in(page.split(f"$ ./run.sh {name}\n")[1].split("```")[0])
        self.assertEqual(list(table), list(shown))
        for label, numbers in table.items():
            for number, quoted in zip(numbers, shown[label]):
                self.assertAlmostEqual(number, quoted, delta=0.02 * abs(quoted) + 1e-12, msg=label)
        return table

    def test_a_droplet_obeys_laplace(self) -> None:
        table = self.lesson("01_droplet", "01_droplet.png", "01_currents.png")
        self.assert_close(table["surface tension"][0], 0.122072, 0.05)  # data/integrals.json
        for phase in ("liquid density", "gas density"):
            self.assert_close(*table[phase], 0.01)
            self.assertGreater(*table[phase])  # the Laplace pressure raises both
        self.assert_close(table["peak |u|/c_s"][0], 0.012, 0.1)  # the paper's, for a larger droplet

    def test_a_solved_stencil_has_the_predicted_interface(self) -> None:
        table = self.lesson("02_stencil", "02_stencil.png")
        self.assert_close(*table["interface width"], 0.04)
        self.assert_close(*table["surface tension"], 0.02)
        self.assertLess(table["peak |u|/c_s"][0], 0.012 / 2)

        weights = {(sx * x, sy * y): Fraction(weight)
                   for a, b, weight in re.findall(r"(\d):(\d)=([-\d/]+)", self.printed)
                   for x, y in ((int(a), int(b)), (int(b), int(a)))
                   for sx in (1, -1) for sy in (1, -1)}

        def moment(i: int, j: int) -> Fraction:
            return sum((w * x**i * y**j for (x, y), w in weights.items()), Fraction())

        self.assertEqual(len(weights), 24)
        self.assertEqual([moment(2, 0), moment(4, 0), moment(6, 0)],
                         [1, 3 * moment(2, 2), 5 * moment(4, 2)])

    def test_a_solver_of_ones_own_has_the_papers_tension(self) -> None:
        table = self.lesson("03_own_code", "03_own_code.svg")
        self.assert_close(table["surface tension"][0], 0.04376, 0.01)
        self.assertLess(table["spread of Pxx"][0], 1e-12)

    def test_a_real_fluid_reaches_maxwells_densities(self) -> None:
        table = self.lesson("04_real_fluid", "04_real_fluid.png")
        liquid, gas = maxwell_densities(0.6)
        for column in (0, 1):
            self.assert_close(table["liquid density"][column], liquid, 1e-4)
            self.assert_close(table["gas density"][column], gas, 1e-3)

    def test_a_droplet_spreads_to_its_angle(self) -> None:
        table = self.lesson("05_wall", "05_wall.png")
        self.assertAlmostEqual(table["starting angle"][0], 90, delta=0.2)
        self.assertAlmostEqual(table["final angle"][0], 60, delta=2)

    def test_a_mixture_diffuses_and_keeps_its_mass(self) -> None:
        table = self.lesson("06_mixture", "06_mixture.png")
        self.assert_close(table["diffusivity"][0], 1 / 15, 0.002)
        self.assertLess(abs(table["change of mass"][0]), 1e-13)

    def test_a_resumed_run_has_the_same_bits(self) -> None:
        for _ in range(2):  # the second run finds the first one's files
            table = self.lesson("07_long_run", "07_long_run.png")
            self.assertEqual(table["difference in n"][0], 0)
            self.assertEqual(re.findall(r"starts at step (\d+)", self.printed), ["0", "100"])
        out = self.folder / "out"
        with h5py.File(out / "07_long_run.h5") as checkpoint:
            self.assertEqual(checkpoint.attrs["steps"], 200)
        frames = ElementTree.parse(out / "07_long_run.pvd").findall(".//DataSet")
        self.assertEqual([int(frame.attrib["timestep"]) for frame in frames], [50, 100, 150, 200])
        self.assertTrue(all((out / frame.attrib["file"]).exists() for frame in frames))

    def test_equal_drops_carry_off_what_is_pumped(self) -> None:
        table = self.lesson("08_t_junction", "08_t_junction.png")
        self.assert_close(*table["oil in drop 3"], 0.05)
        self.assertNotIn("Mach", self.printed)
        self.assert_close(table["oil in drop 3"][0], table["oil in drop 2"][0], 0.02)
