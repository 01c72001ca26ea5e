"""VTK files through VTK's reader, checkpoints through h5py, and their values against NumPy."""

import itertools
import json
import zlib
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

from harness import ExampleTest
from saved_files import Array, dataset, header_checksum, texts

G = -3.6
# E4 with e_2 = 1, and the lattice weights of D2Q9 and D3Q19, by dimension and squared length.
E4 = {2: {1: 1 / 3, 2: 1 / 12}, 3: {1: 1 / 6, 2: 1 / 12}}
LATTICE = {2: [4 / 9, 1 / 9, 1 / 36], 3: [1 / 3, 1 / 18, 1 / 36]}


def read_vtk(path: Path) -> tuple[dict[str, Array], dict[str, str]]:
    """The point arrays as [z, y, x, component], and the field data as text."""
    reader = vtkXMLImageDataReader()
    reader.SetFileName(str(path))
    reader.Update()
    image = reader.GetOutput()
    points, field = image.GetPointData(), image.GetFieldData()
    arrays = {
        points.GetArrayName(i): vtk_to_numpy(points.GetArray(i)).reshape(
            *image.GetDimensions()[::-1], -1
        )
        for i in range(points.GetNumberOfArrays())
    }
    entries = (field.GetAbstractArray(i) for i in range(field.GetNumberOfArrays()))
    return arrays, {entry.GetName(): str(entry.GetValue(0)) for entry in entries}


def moved(field: Array, by: Array) -> Array:
    return np.roll(field, tuple(by[::-1]), axis=tuple(range(field.ndim)))


def force_and_pressure(n: Array) -> tuple[Array, Array]:
    """Of E4 with psi = exp(-1/n). The components are the last axes."""
    psi = np.exp(-1 / n)
    force = np.zeros((*n.shape, n.ndim))
    pressure = np.multiply.outer(n / 3, np.eye(n.ndim))
    for e in map(np.array, itertools.product((-1, 0, 1), repeat=n.ndim)):
        bond = G * E4[n.ndim].get(int(e @ e), 0) * psi * moved(psi, -e)
        force -= np.multiply.outer(bond, e)
        pressure += np.multiply.outer(bond / 2, np.outer(e, e))
    return force, pressure


def stepped(f: Array, velocities: Array, tau: float) -> Array:
    """One BGK collision with Guo's forcing, then streaming."""
    n = f.sum(axis=0)
    force, _ = force_and_pressure(n)
    u = (np.tensordot(f, velocities, (0, 0)) + force / 2) / n[..., None]
    result = []
    for population, xi in zip(f, velocities):
        w = LATTICE[n.ndim][xi @ xi]
        equilibrium = w * n * (1 + 3 * (u @ xi) + 4.5 * (u @ xi) ** 2 - 1.5 * (u * u).sum(-1))
        source = w * (3 * ((xi - u) * force).sum(-1) + 9 * (u @ xi) * (force @ xi))
        collided = population + (equilibrium - population) / tau + (1 - 0.5 / tau) * source
        result.append(moved(collided, xi))
    return np.array(result)


class FieldTest(ExampleTest):
    def droplet(self, dimension: int, flags: str) -> None:
        size = "21x16" if dimension == 2 else "13x11x10"
        common = f"--dim {dimension} --size {size} --stencil E4 --g {G} --offset 0.3 --out ."
        self.run_example("droplet", *f"{common} {flags}".split())

    def test_checkpoints_hold_what_the_format_says(self) -> None:
        for dimension in (2, 3):
            self.droplet(dimension, f"--tau 0.8 --steps 5 --checkpoint {dimension}.h5")
            self.run_example(
                "droplet", *f"--resume {dimension}.h5 --steps 6 --checkpoint n".split()
            )
            with h5py.File(self.folder / f"{dimension}.h5") as file:
                self.assertEqual(file.attrs["format"], b"meniscus checkpoint")
                self.assertEqual((file.attrs["version"], file.attrs["steps"]), (1, 5))
                self.assertEqual(file.attrs["crc32"], header_checksum(file))
                self.assertIn("1/12", texts(file["parameters"])["weights"])
                populations = file["component_0/populations"]
                self.assertEqual(populations.shape[:0:-1], tuple(file.attrs["size"]))
                checksums = [zlib.crc32(part.tobytes()) for part in populations[:].swapaxes(0, 1)]
                assert_array_equal(file["component_0/crc32"], checksums)
                expected = stepped(populations[:], populations.attrs["velocities"], 0.8)
            found = dataset(self.folder / "n", "component_0/populations")
            assert_allclose(found, expected, rtol=1e-12)

    def test_vtk_and_csv_hold_the_density_physical_velocity_and_pressure(self) -> None:
        for d in (2, 3):
            self.droplet(d, f"--steps 7 --vtk --csv --checkpoint {d}.h5")
            n, *momentum = dataset(self.folder / f"{d}.h5", "component_0/moments")
            force, pressure = force_and_pressure(n)
            velocity = (np.stack(momentum, axis=-1) + force / 2) / n[..., None]
            self.assertGreater(abs(velocity).max(), 1e-3)

            arrays, entries = read_vtk(self.folder / "droplet.vti")
            assert_array_equal(arrays["density"].reshape(n.shape), n)
            found = arrays["velocity"].reshape(*n.shape, 3)
            assert_allclose(found[..., :d], velocity, rtol=0, atol=1e-14)
            found = arrays["pressure"].reshape(*n.shape, 3, 3)
            assert_allclose(found[..., :d, :d], pressure, rtol=0, atol=1e-14)
            self.assertFalse(arrays["solid"].any())
            with h5py.File(self.folder / f"{d}.h5") as file:
                parameters = texts(file["parameters"])
            self.assertEqual(entries, {**parameters, "steps": "7", "TimeValue": "7.0"})

            lines = (self.folder / "droplet.csv").read_text().splitlines()
            for name, value in parameters.items():
                self.assertIn(f"# {name} = {value}", lines)
            header, *rows = (line.split(",") for line in lines if not line.startswith("#"))
            table = dict(zip(header, np.array(rows, dtype=float).T))
            line = tuple(side // 2 for side in n.shape[:-1])
            assert_array_equal(table["density"], n[line])
            assert_allclose(table["velocity_y"], velocity[line][:, 1], rtol=0, atol=1e-14)
            assert_allclose(table["pressure_xy"], pressure[line][:, 0, 1], rtol=0, atol=1e-14)

    def test_a_series_runs_on_through_a_resume_with_its_solid_mask(self) -> None:
        common = "--vtk-every 4 --out . --json"
        flags = f"--size 40x30 --angle 90 --precision float --steps 8 --checkpoint a.h5 {common}"
        self.run_example("porous", *flags.split())
        run = self.run_example("porous", *f"--resume a.h5 --steps 14 {common}".split())
        frames = list(ElementTree.parse(self.folder / "porous.pvd").iter("DataSet"))
        self.assertEqual([int(frame.attrib["timestep"]) for frame in frames], [0, 4, 8, 12, 14])
        solid = dataset(self.folder / "a.h5", "geometry/solid")
        self.assert_close(json.loads(run.stdout)["porosity"], 1 - solid.mean(), 1e-15)
        for frame in frames:
            arrays, entries = read_vtk(self.folder / frame.attrib["file"])
            self.assertEqual(entries["steps"], frame.attrib["timestep"])
            self.assertEqual(arrays["density"].dtype, np.float32)
            assert_array_equal(arrays["solid"][0, ..., 0], solid)
            assert_array_equal(arrays["density"][0, ..., 0] == 0, solid)

    def test_pictures_are_written_with_their_parameters(self) -> None:
        self.droplet(3, "--steps 5 --picture-every 3")
        for field, step in itertools.product(("density", "mach"), ("", 0, 3, 5)):
            name = f"{field}.png" if step == "" else f"{field}_{step:08}.png"
            self.assertIn(b"iTXtg\0\0\0\0\0-3.6", (self.folder / name).read_bytes())

    def test_an_unwritable_place_is_found_before_the_run(self) -> None:
        (self.folder / "file").touch()
        for flags in ("--out file/x", "--checkpoint file/x", "--checkpoint /proc/x", "--out /proc"):
            self.assert_refused(
                "droplet", f"--steps 1e15 {flags}", "cannot write", flags.split()[1][:4]
            )
        self.assert_refused("droplet", "--steps 1e15 --checkpoint .", "folder")
