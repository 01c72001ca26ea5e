"""Resuming, signals, crashes and damaged files, in one process."""

import os
import resource
import shutil
import signal
import subprocess

import h5py
import numpy as np
from numpy.testing import assert_allclose

from harness import DATA, binary
from saved_files import LongRunTest, dataset, header_checksum, reproducible, steps_in

QUIET = "--no-pictures --quiet"

# The commands that wrote the files in tests/data. Never write those again: they stand for the
# checkpoints that users have kept.
VERSION_1 = {
    "checkpoint_v1_moments.h5": "droplet --size 16x14 --radius 4 --stencil E8_P4F6 --g -3.6",
    "checkpoint_v1_populations.h5": "porous --size 16x12 --tau 0.8 --g 0 --saturation 1",
    "checkpoint_v1_float_3d.h5": "droplet --lattice D3Q19 --size 7x6x5 --radius 2 --stencil E4 "
    "--g -3.6 --tau 0.8 --precision float",
}


class CheckpointTest(LongRunTest):
    def go(self, command: str) -> dict[str, object]:
        return reproducible(self.results(*f"{command} {QUIET}".split()))

    def test_a_resumed_run_equals_an_uninterrupted_one(self) -> None:
        for number, model in enumerate(
            (
                "droplet --size 37x29 --radius 8 --offset 0.25 --stencil E12_P4F6 --n-gas 0.4",
                "droplet --size 33 --tau 0.8 --precision float --weights 1=4/15,2=0.1,4=1/120",
                "droplet --size 33 --psi one-minus-exp --tau 0.9 --collision trt --forcing edm",
                "droplet --size 41 --psi peng-robinson --temperature 0.9 --forcing li",
                "droplet --size 15x14x13 --lattice D3Q27 --tau 0.8 --collision mrt",
                "droplet --size 15x14x13 --lattice D3Q19 --precision float",
                "porous --size 45x37 --gravity 0 --angle 120 --saturation 0.5",
                "porous --size 20x18x17 --dim 3 --tau 0.8 --gravity 1e-5,2e-5,3e-5",
            )
        ):
            with self.subTest(model):
                example = model.split()[0]
                whole = self.go(f"{model} --steps 24 --threads 1 --checkpoint whole{number}.h5")
                self.go(f"{model} --steps 11 --threads 2 --checkpoint {number}.h5")
                rest = f"--resume {number}.h5 --steps 24 --threads 3"
                self.assertEqual(self.go(f"{example} {rest} --checkpoint {number}.h5"), whole)
                self.assert_same_file(f"{number}.h5", f"whole{number}.h5")
                self.assertEqual(self.go(f"{model} {rest}"), whole)  # repeating flags does no harm

    def test_a_resumed_run_reaches_the_same_steady_state(self) -> None:
        model = "droplet --size 33 --radius 8 --offset 0.5"  # from a node, it would slide
        self.go(f"{model} --steps 300 --checkpoint a.h5")
        plain = self.go(f"{model} --method plain")
        self.assertEqual(self.go("droplet --resume a.h5 --method plain"), plain)
        accelerated = self.results("droplet", "--resume", "a.h5")
        self.assertTrue(accelerated["converged"])
        self.assert_close(accelerated["peak_mach"], float(str(plain["peak_mach"])), 1e-6)
        self.assertEqual(steps_in(self.folder / "a.h5"), 300)  # --resume alone only reads it

    def test_a_steady_run_hands_on_its_cap_and_not_an_earlier_count_of_steps(self) -> None:
        self.go("droplet --size 33 --steps 300 --checkpoint a.h5")
        self.go("droplet --resume a.h5 --tolerance 1e-3 --max-steps 5e6 --checkpoint b.h5")
        with h5py.File(self.folder / "b.h5") as file:
            notes = dict(file["notes"].attrs)
        self.assertEqual(int(notes["flag.max_steps"]), 5_000_000)
        self.assertNotIn("flag.steps", notes)

    def test_version_1_files_still_open_and_mean_the_same(self) -> None:
        for name, model in VERSION_1.items():
            with self.subTest(name):
                shutil.copy(DATA / name, self.folder / "kept.h5")
                self.assertEqual(steps_in(self.folder / "kept.h5"), 10)
                self.go(f"{model.split()[0]} --resume kept.h5 --steps 20 --checkpoint resumed.h5")
                self.go(f"{model} --steps 20 --checkpoint fresh.h5")
                array = "component_0/" + ("populations" if "--tau" in model else "moments")
                resumed, fresh = (
                    dataset(self.folder / n, array) for n in ("resumed.h5", "fresh.h5")
                )
                assert_allclose(resumed, fresh, rtol=0, atol=1e-5 if "float" in model else 1e-9)

    def test_a_signal_writes_a_checkpoint_before_the_run_stops(self) -> None:
        for number, flag, file in (
            (signal.SIGINT, "--checkpoint runs/a.h5", "runs/a.h5"),
            (signal.SIGTERM, "", "SIGTERM/droplet.h5"),
        ):
            model = "droplet --size 24"
            flags = f"--size 24 --steps 1e15 --vtk-every 1e15 --out {number.name} {flag}"
            process = self.start_example("droplet", flags)
            self.wait_until(process, (self.folder / number.name / "droplet.pvd").exists)
            process.send_signal(number)
            output, message = process.communicate()
            self.assertEqual((process.returncode, output), (128 + number, ""))
            steps = steps_in(self.folder / file)
            self.assertIn(f"{number.name} at step {steps}; continue with --resume {file}", message)
            self.assertEqual(
                self.go(f"droplet --resume {file} --steps {steps + 9}"),
                self.go(f"{model} --steps {steps + 9}"),
            )

    def test_kill_during_a_write_leaves_the_previous_checkpoint_whole(self) -> None:
        model = "--size 200 --tau 0.8"
        whole, partial = self.folder / "a.h5", self.folder / "a.h5.partial"
        process = self.start_example(
            "droplet", f"{model} --steps 1e15 --checkpoint-every 1 --checkpoint a.h5"
        )

        def frozen_while_writing() -> bool:
            process.send_signal(signal.SIGSTOP)
            os.waitpid(process.pid, os.WUNTRACED)
            if whole.exists() and partial.exists() and partial.stat().st_size > 10**6:
                return True
            process.send_signal(signal.SIGCONT)
            return False

        self.wait_until(process, frozen_while_writing)
        process.kill()
        process.wait()
        self.assertTrue(partial.exists())
        steps = steps_in(whole) + 3
        self.go(f"droplet --resume a.h5 --checkpoint a.h5 --steps {steps}")
        self.go(f"droplet {model} --checkpoint b.h5 --steps {steps}")
        self.assert_same_file("a.h5", "b.h5")
        self.assert_no_partial_files()

    def test_a_full_disk_leaves_the_previous_checkpoint_whole(self) -> None:
        self.go("droplet --size 64 --steps 5 --checkpoint a.h5")
        shutil.copy(self.folder / "a.h5", self.folder / "before.h5")
        for flags in ("--checkpoint a.h5", "--vtk"):
            run = subprocess.run(
                [binary("droplet"), *f"--resume a.h5 --steps 9 {flags} {QUIET}".split()],
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)),
                cwd=self.folder,
                capture_output=True,
                text=True,
                check=False,
            )
            self.assertEqual(run.returncode, 2)
            self.assertRegex(run.stderr, r"\Adroplet: cannot write .*File too large.*\n\Z")
            self.assert_same_file("a.h5", "before.h5")
            self.assert_no_partial_files()

    def test_a_new_run_keeps_the_checkpoint_of_an_earlier_one(self) -> None:
        self.go("droplet --size 16 --steps 50 --checkpoint a.h5")
        self.go("droplet --size 16 --steps 4 --checkpoint a.h5 --checkpoint-every 1")
        self.assertEqual([steps_in(self.folder / n) for n in ("a.h5", "a.h5.old")], [4, 50])

    def test_a_diverged_state_never_replaces_a_checkpoint(self) -> None:
        flags = "--size 32 --g -6 --n-liquid 3 --n-gas 0.3 --steps 1000 --checkpoint-every 1"
        self.run_example("droplet", *flags.split(), "--checkpoint", "a.h5", status=3)
        density = dataset(self.folder / "a.h5", "component_0/moments")[0]
        self.assertTrue((np.isfinite(density) & (density > 0)).all())

    def test_flags_at_odds_with_the_checkpoint_are_refused(self) -> None:
        self.go("droplet --size 24 --steps 5 --checkpoint a.h5")
        self.go("porous --size 24 --angle 90 --steps 5 --checkpoint b.h5")
        for flags, *words in (
            ("--g -3.5", "g = -3.6", "g = -3.5"),
            ("--tau 0.8", "tau = 1", "tau = 0.8"),
            ("--size 25", "24x24", "25x25"),
            ("--stencil E4", "weights"),
            ("--precision float", "double", "float"),
            ("--radius 6", "radius = 4.8", "radius = 6"),
            ("--n-liquid 3", "n_liquid = 3;"),
            ("--steps 4", "4", "5"),
        ):
            self.assert_refused("droplet", f"--resume a.h5 {flags}", *words)
        self.assert_refused("droplet", "--resume b.h5", "belongs to the example porous")
        self.assert_refused("porous", "--resume b.h5 --size 32", "24x24", "32")

    def test_damaged_foreign_and_newer_files_are_refused_in_one_line(self) -> None:
        good = (DATA / "checkpoint_v1_moments.h5").read_bytes()
        bad = self.folder / "bad.h5"

        def assert_refused(why: str) -> None:
            run = self.run_example("droplet", "--resume", "bad.h5", "--steps", 20, status=2)
            self.assertRegex(run.stderr, rf"\Adroplet: cannot read 'bad.h5': .*{why}.*\n\Z")

        assert_refused("No such file")
        for contents, why in (
            (b"", "empty"),
            (b"x,y\n1,2\n", "not a meniscus checkpoint"),
            (good[:-1], "truncated"),
            (good[:1000], "truncated"),
            (good[:5000] + bytes([good[5000] ^ 1]) + good[5001:], "corrupted .layer"),
            (good.replace(b"-3.6\0", b"-3.7\0"), "corrupted"),
        ):
            bad.write_bytes(contents)
            assert_refused(why)
        for place, name, value, why in (
            ("/", "version", 2, "version 2.*newer"),
            ("/", "format", "another program's", "not a meniscus checkpoint"),
            ("/", "steps", 11, "checksum"),
            ("parameters", "g", "-3.7", "checksum"),
        ):
            bad.write_bytes(good)
            with h5py.File(bad, "r+") as file:
                file[place].attrs[name] = value
            assert_refused(why)
        for size, why in (((15, 14), "shape"), ((2**31 - 1, 14), "cannot fit")):
            bad.write_bytes(good)
            with h5py.File(bad, "r+") as file:
                file.attrs["size"] = size
                file.attrs["crc32"] = header_checksum(file)
            assert_refused(why)
        with h5py.File(bad, "w") as file:
            file["temperature"] = [1, 2, 3]
        assert_refused("an HDF5 file, but not a meniscus checkpoint")
