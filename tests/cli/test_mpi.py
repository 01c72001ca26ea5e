"""The examples under mpirun. MENISCUS_MPIEXEC names it; without that, these tests are skipped."""

import itertools
import os
import signal
import subprocess
import unittest

import h5py

from harness import binary, parse
from saved_files import LongRunTest, reproducible, steps_in

MPIEXEC = os.environ.get("MENISCUS_MPIEXEC", "")


@unittest.skipUnless(MPIEXEC, "built without MPI")
class MpiTest(LongRunTest):
    def launch(self, ranks: int, command: str) -> "subprocess.Popen[str]":
        example, *flags = command.split()
        return self.start(MPIEXEC, "-n", str(ranks), binary(example), *flags)

    def on_ranks(self, ranks: int, command: str) -> dict[str, object]:
        if ranks == 1:
            return reproducible(self.results(*command.split()))
        process = self.launch(ranks, f"{command} --json")
        output, message = process.communicate(timeout=600)
        self.assertEqual(process.returncode, 0, message)
        return reproducible(parse(output))

    def assert_ends_with(self, process: "subprocess.Popen[str]", status: int, words: str) -> None:
        output, message = process.communicate(timeout=600)
        self.assertEqual((process.returncode, output), (status, ""), message)
        ours = [line for line in message.splitlines() if line.startswith("droplet: ")]
        self.assertEqual(len(ours), 1, message)
        self.assertIn(words, ours[0])

    def test_the_accelerated_driver_gives_the_same_bits_on_three_ranks(self) -> None:
        command = "droplet --size 41x37 --radius 9 --tau 1.2 --no-pictures"
        alone = self.on_ranks(1, command)
        self.assertTrue(alone["converged"])
        self.assertEqual(self.on_ranks(3, command), alone)

    def test_a_channel_gives_the_same_bits_on_two_ranks(self) -> None:
        for flags in ("--g 0 --size 16x16", "--size 48x30 --droplet 8 --steps 400"):
            command = f"channel {flags} --no-pictures"
            self.assertEqual(self.on_ranks(2, command), self.on_ranks(1, command))

    def test_a_permeability_is_the_same_on_two_ranks(self) -> None:
        (self.folder / "a_6x12.txt").write_text("1 1 0 0 0 0\n" * 4 + "0 0 0 0 1 0\n" * 8)
        command = "permeability --geometry a_6x12.txt --ends open --no-pictures"
        self.assertEqual(self.on_ranks(2, command), self.on_ranks(1, f"{command} --method grid"))

    def test_a_run_passed_between_2_3_and_4_ranks_equals_one_on_a_single_rank(self) -> None:
        # 2, 3 and 4 divide neither 29 nor 17.
        grids = ("--size 35x29", "--dim 3 --size 15x14x17")
        examples = (
            "droplet --stencil E8_P4F6 --offset 0.3",
            "porous --gravity 1e-4,2e-4 --angle 90",
        )
        models = [
            " ".join(parts) for parts in itertools.product(examples, grids, ("", "--tau 0.8"))
        ]
        models += [
            f"two_component {grids[0]} --second-tau 0.8 --angle 70",
            f"two_component {grids[1]}",
        ]
        models.append(f"porous {grids[0]} --stencil E8_P4F6 --angle 50 --precision float")
        orders = itertools.cycle(itertools.permutations((2, 3, 4)))
        for number, (model, ranks) in enumerate(zip(models, orders)):
            with self.subTest(model, ranks=ranks):
                example, one, many = model.split()[0], f"one{number}", f"many{number}"
                last = "--steps 21 --vtk --csv"
                expected = self.on_ranks(1, f"{model} {last} --checkpoint {one}/a.h5 --out {one}")
                save = f"--checkpoint {many}/a.h5 --out {many}"
                resume = f"{example} --resume {many}/a.h5 {save}"
                self.on_ranks(ranks[0], f"{model} --steps 7 {save} --no-pictures")
                self.on_ranks(ranks[1], f"{resume} --steps 14 --threads 2 --no-pictures")
                self.assertEqual(self.on_ranks(ranks[2], f"{resume} {last}"), expected)
                # The settings that the two runs save differ, as their flags did.
                names = [n for n in os.listdir(self.folder / one) if not n.endswith(".toml")]
                self.assertGreaterEqual(len(names), 5)
                for name in names:
                    self.assert_same_file(f"{one}/{name}", f"{many}/{name}")

    def test_ranks_that_cut_y_give_the_same_results(self):
        for model in ("droplet --size 12x20x20 --stencil E4", "porous --size 12x20x20 --angle 90"):
            with self.subTest(model):
                flags = f"{model} --steps 5 --no-pictures"
                self.assertEqual(
                    self.on_ranks(4, f"{flags} --ranks-along-y 2"), self.on_ranks(1, flags)
                )
        uneven = self.launch(2, "droplet --size 12x20x20 --ranks-along-y 3")
        self.assert_ends_with(uneven, 2, "--ranks-along-y")
        flat = "flat_interface --dim 3 --stencil E4 --steps 5"
        cut, whole = self.on_ranks(2, f"{flat} --ranks-along-y 2"), self.on_ranks(1, flat)
        self.assertEqual(cut["n_gas"], whole["n_gas"])

    def test_the_notes_of_every_rank_are_listed_once(self) -> None:
        def porous(gravity: str) -> list[str]:
            flags = "--size 24 --saturation 1 --g 0 --steps 0 --no-pictures --json --quiet"
            return ["-n", "1", binary("porous"), *flags.split(), "--gravity", gravity]

        # The same vector, in a form that gives a note on the last two ranks only.
        ranks = [*porous("0;5e-5"), ":", *porous("0,5e-5"), ":", *porous("0,5e-5")]
        output, _ = self.start(MPIEXEC, *ranks).communicate(timeout=600)
        self.assertEqual(sum("(0, 5e-05)" in note for note in parse(output)["notes"]), 1)

    def test_a_signal_to_one_rank_saves_and_stops_them_all(self) -> None:
        flags = "--size 29 --steps 1e15 --vtk-every 1e15 --out . --checkpoint a.h5".split()
        second = ["sh", "-c", 'echo $$ > pid && exec "$0" "$@"', binary("droplet"), *flags]
        process = self.start(MPIEXEC, "-n", "1", binary("droplet"), *flags, ":", "-n", "1", *second)
        self.wait_until(process, (self.folder / "droplet.pvd").exists)
        os.kill(int((self.folder / "pid").read_text()), signal.SIGTERM)
        self.assert_ends_with(process, 128 + signal.SIGTERM, "continue with --resume a.h5")
        steps = steps_in(self.folder / "a.h5") + 5
        self.assertEqual(
            self.on_ranks(1, f"droplet --resume a.h5 --steps {steps}"),
            self.on_ranks(1, f"droplet --size 29 --steps {steps}"),
        )

    def test_an_error_on_one_rank_ends_all_with_one_message(self) -> None:
        self.on_ranks(1, "droplet --size 29 --steps 3 --checkpoint a.h5")
        with h5py.File(self.folder / "a.h5", "r+") as file:
            file["component_0/moments"][0, 28, 0] += 1e-9  # only the last rank reads this layer
        diverging = "--size 48 --radius 5 --g -9 --n-liquid 5 --n-gas 0.1 --steps 1000"
        for flags, status, words in (
            ("--resume a.h5 --steps 9", 2, "layer 28"),
            ("--out a.h5/folder", 2, "cannot write"),
            (diverging, 3, "step"),
        ):
            self.assert_ends_with(self.launch(3, f"droplet {flags}"), status, words)

    def test_the_balanced_force_gives_the_same_bits_on_any_ranks(self):
        flags = "--forcing balanced --angle 60 --steps 30 --no-pictures"
        for command in ("wetting --size 48x40", "two_component --size 36x28x36 --first-tau 0.8"):
            alone = self.on_ranks(1, f"{command} {flags}")
            split = " --ranks-along-y 2" if "x36" in command else ""
            self.assertEqual(self.on_ranks(2, f"{command} {flags}{split}"), alone)
