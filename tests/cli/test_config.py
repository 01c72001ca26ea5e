"""--config reads the flags from a TOML file, and each tool saves its own in that form."""

import os
import shutil
import tomllib

from harness import ExampleTest
from saved_files import reproducible

QUICK = "--size 16 --steps 2 --no-pictures".split()
SAMPLE = '# τ near ½\nsize = "20x16"\ntau = 0.8\nstencil = "E4"\nsteps = 3\nno_pictures = true\n'
SAMPLE_FLAGS = "--size 20x16 --tau 0.8 --stencil E4 --steps 3 --no-pictures".split()


class ConfigTest(ExampleTest):
    def write(self, text, name="run.toml"):
        (self.folder / name).write_bytes(text.encode() if isinstance(text, str) else text)

    def run_from(self, text, *flags, tool="droplet", status=0):
        self.write(text)
        return reproducible(self.results(tool, "--config", "run.toml", *flags, status=status))

    def assert_file_refused(self, text, *words):
        self.write(text)
        self.assert_refused("droplet", "--config run.toml", "run.toml", *words)

    def saved(self, name):
        return tomllib.loads((self.folder / name).read_text())


class Reading(ConfigTest):
    def test_a_file_as_any_editor_saves_it_gives_the_run_of_its_flags(self):
        expected = reproducible(self.results("droplet", *SAMPLE_FLAGS))
        for ending in ("\n", "\r\n", "\r"):
            text = SAMPLE.replace("\n", ending)
            marked = [("\ufeff" + text).encode(c) for c in ("utf-8", "utf-16-le", "utf-16-be")]
            for contents in (text.encode(), text.rstrip().encode(), *marked):
                with self.subTest(contents[:20]):
                    self.assertEqual(self.run_from(contents), expected)

    def test_other_encodings_are_refused(self):
        utf16 = SAMPLE.encode("utf-16")
        for contents in (SAMPLE.encode("utf-16-le"), SAMPLE.encode("utf-32"), utf16[:-1],
                         utf16 + b"\x00\xd8\n\x00", "# 60°\ntau = 1\n".encode("cp1252")):
            with self.subTest(contents[:20]):
                self.assert_file_refused(contents, "UTF-8")
        self.assert_file_refused("tau = 1\n\n# 60°\n".encode("cp1252"), "line 3", "UTF-8")

    def test_each_type_has_its_forms(self):
        flags = "--size 24x20 --gravity 1e-5,2e-5 --g 0 --saturation 1 --steps 10 --no-pictures"
        expected = reproducible(self.results("porous", *flags.split()))
        text = "size = [24, 20]\ngravity = [1e-5, 2e-5]\ng = 0\nsaturation = 1.0\nsteps = 1e1\n"
        self.assertEqual(self.run_from(text + "no-pictures = true", tool="porous"), expected)
        text = 'groups = [1, 2, "2:0"]\ncondition = ["I_4_0=0", "I_6_0=0"]'
        self.assertEqual(self.run_from(text, tool="stencil")["weights"],
                         self.results("stencil", "--stencil", "E6")["weights"])

    def test_the_command_line_overrides_the_file(self):
        settings = self.run_from(SAMPLE, "--tau", 0.9, "--weights", "1=1/2")["parameters"]
        self.assertEqual([settings[key] for key in ("tau", "weights", "size")],
                         ["0.9", "1:0=1/2", "20x16"])
        self.assertEqual(self.run_from(SAMPLE, "--max-steps", 5, status=4)["steps"], 5)
        text = 'tolerance = 1e-3\nlattice = "D3Q27"\nvtk = true'
        results = self.run_from(text, *QUICK, "--dim", 2, "--vtk=false")
        self.assertEqual((results["steps"], results["parameters"]["lattice"]), (2, "D2Q9"))
        self.assertEqual(list(self.folder.rglob("*.vti")), [])

    def test_a_mistake_is_refused_with_its_line(self):
        for line, *words in (
            ("temprature = 0.8", "'temprature' is unknown", "nearest is 'temperature'"),
            ("TAU = 0.8", "nearest is 'tau'"),
            ('config = "other.toml"', "unknown"),
            ("[fluid]\ntau = 0.8", "'fluid'", "section"),
            ("n_gas = 0.4", "n_gas", "repeated"),
            ("n-gas = 0.4", "n-gas", "repeated", "line 2"),
            ('tau = "0.8"', "wrong type", "'tau' a number"),
            ("tau = [0.8]", "wrong type"),
            ("tau = true", "wrong type"),
            ("steps = 10.5", "whole number"),
            ("vtk = 1", "true or false"),
            ("stencil = 4", "in quotes"),
            ("size = 1979-05-27", "wrong type"),
            ("stencil = E4", "stencil = E4", "in quotes"),
            ("stencil = “E4”", "in quotes"),
            ("tau =\u00a00.8", "ordinary spaces"),
            ("tau = 0,8", "tau = 0,8", "0.8"),
            ("tau = nan", "finite"),
            ('psi = "exponential"', "one-minus-exp"),
            ('out = "C:\\data"', "single quotes"),
            ('out = "a\\u0000b"', "zero"),
        ):
            with self.subTest(line):
                self.assert_file_refused(f"\nn_gas = 0.3\n{line}\n", "line 3", *words)
        self.assert_file_refused('stencil = "E4"\nweights = "1=1"', "line 2", "not both")

    def test_what_is_no_file_of_settings_is_refused(self):
        self.write(b"#" * 2_000_000)
        for name, why in (("none.toml", "No such file"), (".", "directory"), ("run.toml", "long")):
            self.assert_refused("droplet", f"--config {name}", name, why)


class Saving(ConfigTest):
    def test_the_saved_file_of_every_tool_repeats_its_run(self):
        for status, command in (
            (0, "coexistence --psi peng-robinson --temperature 0,85 --profile"),
            (0, "custom_policy --c 0.1"),
            (0, "design --ratio 12 --dim 3"),
            (0, "droplet --size 20×16 --weights 1=0,25;2=1/8 --g \u22123.5 --steps 1e1 --vtk"),
            (4, "flat_interface --nx 40 --collision TRT --magic 0.1875 --max-steps 20"),
            (4, "laplace --sizes 50,60 --max-steps 10"),
            (4, "paper --g -3.6 --sizes 40 --max-steps 10 --threads 1"),
            (0, "porous --size 24x12x12 --g 0 --saturation 1 --gravity 0,5e-5;0 --steps 3"),
            (0, "spinodal --size 16 --seed -7 --steps 4"),
            (0, "stencil --groups 1,2,4 --condition I_4_0=0 --condition I_6_0=0 --svg"),
            (0, "two_component --size 24 --second-tau 0.8 --cross-psi exp --steps 3"),
            (0, "wetting --size 48 --angle 90° --steps 3 --precision float"),
        ):
            with self.subTest(command):
                tool, *flags = command.split()
                out = 'a "b" \\ é'
                first = self.results(tool, *flags, "--out", out, status=status)
                self.assertEqual(self.saved(f"{out}/{tool}.toml")["out"], out)
                again = self.results(tool, "--config", f"{out}/{tool}.toml", status=status)
                self.assertEqual(reproducible(again), reproducible(first))
                self.assertEqual(again.get("files"), first.get("files"))

    def test_it_holds_the_file_and_the_flags_with_their_types(self):
        self.run_from(SAMPLE, "--tau", "0,9", "--g", "-3.5000000000000004")
        self.assertEqual(self.saved("out/droplet/droplet.toml"),
                         {**tomllib.loads(SAMPLE), "tau": 0.9, "g": -3.5000000000000004})

    def test_it_finds_its_geometry_from_another_folder(self):
        self.write(bytes(16 * 12) + b"\1" * 16 * 4, "slit.raw")
        first = self.results("porous", "--geometry", "slit.raw", "--angle", 90, *QUICK)
        saved = self.folder / "out/porous/porous.toml"
        self.folder /= "elsewhere"
        self.folder.mkdir()
        self.assertEqual(reproducible(self.results("porous", "--config", saved)),
                         reproducible(first))

    def test_no_settings_are_lost(self):
        self.write(SAMPLE, "droplet.toml")
        files = self.results("droplet", *QUICK, "--out", ".", "--checkpoint", "a.h5")["files"]
        self.assertEqual(os.path.basename(files[-1]), "droplet.2.toml")
        shutil.copy(self.folder / "droplet.2.toml", self.folder / "copy")
        self.results("droplet", "--resume", "a.h5", "--steps", 4, "--out", ".")
        self.assertEqual(self.saved("droplet.resumed.toml")["steps"], 4)
        self.results("droplet", "--config", "droplet.2.toml", "--tau", 0.9)
        self.assertEqual(self.saved("droplet.3.toml")["tau"], 0.9)
        self.assert_refused("porous", "--out . --tau 0.4")
        self.assertFalse((self.folder / "porous.toml").exists())
        self.assertEqual((self.folder / "droplet.toml").read_text(), SAMPLE)
        self.assertEqual(self.saved("droplet.2.toml"), self.saved("copy"))

    def test_a_tool_that_writes_no_files_saves_only_if_given_a_folder(self):
        self.results("coexistence")
        self.assertEqual(list(self.folder.iterdir()), [])
