"""The functions that `stencil --export` writes, beside the library's, on random fields.

Every program reads two fields, with x varying fastest. For each node it prints the force and the
tensor of the first, then the force of the second on the first, and their tensor.
"""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

from harness import ExampleTest

INCLUDE = Path(__file__).resolve().parents[2] / "include"
# The flags, and the grid. The first grid is narrower than its stencil, which wraps round it.
CASES = [
    ("--weights 1=1/3,5=-2/7,13=1/11", (7, 2)),
    ("--weights 1=1/3,5=-2/7,13=1/11 --rule crossing", (7, 8)),
    ("--weights 1=1/3,2=0,6=-2/7 --dim 3", (6, 5, 4)),
]

LIBRARY = r"""
#include <meniscus/interaction.hpp>
#include <cstdio>
using namespace meniscus;

template <class S, Rule R>
void run(int nx, int ny, int nz) {
  std::vector<double> a(nx * ny * nz), b = a;
  for (auto* field : {&a, &b})
    for (double& value : *field) std::scanf("%lf", &value);
  for (int i = 0; i < nx * ny * nz; ++i) {
    const auto near = [=](const double* field) {
      return [=](int dx, int dy, int dz = 0) {
        const int x = i % nx + dx + 9 * nx, y = i / nx % ny + dy + 9 * ny;
        return field[x % nx + nx * (y % ny + ny * ((i / nx / ny + dz + 9 * nz) % nz))];
      };
    };
    const auto print = [](auto f, auto p) {
      const auto all = [](auto... values) { (std::printf("%.17g ", values), ...); };
      if constexpr (S::dimension() == 2) all(f.x, f.y, p.xx, p.xy, p.xy, p.yy);
      else all(f.x, f.y, f.z, p.xx, p.xy, p.xz, p.xy, p.yy, p.yz, p.xz, p.yz, p.zz);
    };
    const auto first = near(a.data()), second = near(b.data());
    print(force(S{}, -3.5, first), pressure_tensor<R>(S{}, -3.5, first));
    print(cross_force(S{}, 1.25, first, second),
          cross_pressure_tensor<R>(S{}, 1.25, first, second));
  }
}

int main(int, char** argv) {
  using Near = Group<1, Fraction{1, 3}>;
  using Flat = Stencil<2, Near, Group<5, Fraction{-2, 7}>, Group<13, Fraction{1, 11}>>;
  if (*argv[1] == '0') run<Flat, Rule::cell>(7, 2, 1);
  if (*argv[1] == '1') run<Flat, Rule::crossing>(7, 8, 1);
  if (*argv[1] == '2') run<Stencil<3, Near, Group<6, Fraction{-2, 7}>>, Rule::cell>(6, 5, 4);
}
"""

C_MAIN = r"""
#include <stdio.h>
enum { d = stencil_dimension };
static void print(const double *f, double p[][d]) {
  for (int a = 0; a < d; ++a) printf("%.17g ", f[a]);
  for (int a = 0; a < d * d; ++a) printf("%.17g ", p[a / d][a % d]);
}
int main(void) {
  const int size[3] = {NX, NY, NZ};
  double psi[2 * NX * NY * NZ], *second = psi + NX * NY * NZ, f[d], p[d][d];
  for (int i = 0; i < 2 * NX * NY * NZ; ++i)
    if (scanf("%lf", psi + i) != 1) return 1;
  for (int i = 0; i < NX * NY * NZ; ++i) {
    const int node[3] = {i % NX, i / NX % NY, i / NX / NY};
    stencil_force(psi, size, node, -3.5, f);
    stencil_pressure_tensor(psi, size, node, -3.5, p);
    print(f, p);
    stencil_cross_force(psi, second, size, node, 1.25, f);
    stencil_cross_pressure_tensor(psi, second, size, node, 1.25, p);
    print(f, p);
  }
}
"""

FORTRAN_MAIN = """
program main
  use stencil
  implicit none
  real(real64) :: a(SHAPE), b(SHAPE)
  integer :: i, x(3), node(stencil_dimension)
  read (*, *) a, b
  do i = 0, size(a) - 1
    x = [mod(i, NX), mod(i / NX, NY), i / NX / NY] + 1
    node = x(:stencil_dimension)
    print '(*(es26.17e3))', stencil_force(a, node, -3.5d0), &
      stencil_pressure_tensor(a, node, -3.5d0), stencil_cross_force(a, b, node, 1.25d0), &
      stencil_cross_pressure_tensor(a, b, node, 1.25d0)
  end do
end program main
"""


def output_of(command, fields):
    text = " ".join(repr(float(value)) for field in fields for value in field.ravel(order="F"))
    run = subprocess.run(command, input=text + "\n", capture_output=True, text=True, check=True)
    return np.array(run.stdout.split(), dtype=float)


class Exports(ExampleTest):
    @classmethod
    def setUpClass(cls):
        random = np.random.default_rng(17)
        cls.fields = [random.uniform(0.1, 1, (2, *shape)) for _, shape in CASES]
        with tempfile.TemporaryDirectory() as folder:
            program = Path(folder) / "library"
            compiler = [os.environ.get("MENISCUS_CXX", "c++"), "-std=c++20", "-w", f"-I{INCLUDE}"]
            subprocess.run([*compiler, "-xc++", "-", "-o", program], input=LIBRARY, text=True,
                           check=True)
            cls.expected = [output_of([program, str(case)], fields)
                            for case, fields in enumerate(cls.fields)]

    def check(self, language, evaluate):
        for (flags, shape), fields, expected in zip(CASES, self.fields, self.expected):
            with self.subTest(flags=flags):
                code = self.run_example("stencil", *flags.split(), "--export", language).stdout
                self.assertEqual(expected.size, fields.size * len(shape) * (len(shape) + 1))
                np.testing.assert_allclose(evaluate(code, fields), expected, rtol=0,
                                           atol=1e-14 * np.abs(expected).max())

    def check_compiled(self, language, compiler, name, main):
        def evaluate(code, fields):
            shape = fields.shape[1:]
            text = main.replace("SHAPE", ", ".join(map(str, shape)))
            for word, side in zip(("NX", "NY", "NZ"), (*shape, 1)):
                text = text.replace(word, str(side))
            (self.folder / name).write_text(code + text)
            strict = ["-Wall", "-Wextra", "-pedantic", "-Werror"]
            subprocess.run([*compiler, *strict, name, "-o", "program"], cwd=self.folder, check=True)
            return output_of([self.folder / "program"], fields)

        self.check(language, evaluate)

    @unittest.skipUnless(shutil.which("cc"), "needs a C compiler")
    def test_c(self):
        self.check_compiled("c", ["cc", "-std=c99", "-Wconversion"], "main.c", C_MAIN)

    @unittest.skipUnless(shutil.which("gfortran"), "needs gfortran")
    def test_fortran(self):
        compiler = ["gfortran", "-std=f2008", "-fcheck=bounds"]
        self.check_compiled("fortran", compiler, "main.f90", FORTRAN_MAIN)

    def test_python(self):
        def evaluate(code, fields):
            names = {}
            exec(code, names)
            with self.assertRaisesRegex(ValueError, "axes"):
                names["stencil_force"](fields, 1)
            results = [names["stencil_force"](fields[0], -3.5),
                       names["stencil_pressure_tensor"](fields[0], -3.5),
                       names["stencil_cross_force"](*fields, 1.25),
                       names["stencil_cross_pressure_tensor"](*fields, 1.25)]
            rows = [result.reshape(-1, *fields.shape[1:]) for result in results]
            return np.concatenate(rows).ravel(order="F")

        self.check("python", evaluate)
