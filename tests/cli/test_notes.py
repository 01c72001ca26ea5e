"""Notes are part of a result, so the JSON has them whatever is printed."""

from harness import ExampleTest, parse

STABLE = ["--size", 16, "--steps", 1, "--no-pictures", "--n-mean", 0.1]


class Notes(ExampleTest):
    def test_a_printed_note_is_in_the_list(self):
        run = self.run_example("spinodal", *STABLE, "--json")
        (note,) = parse(run.stdout)["notes"]
        self.assertIn("small noise dies out", note)
        self.assertIn(note, run.stderr.splitlines())

    def test_quiet_keeps_the_list(self):
        run = self.run_example("spinodal", *STABLE, "--json", "--quiet")
        self.assertEqual(run.stderr, "")
        self.assertEqual(len(parse(run.stdout)["notes"]), 1)

    def test_a_failed_wetting_calibration_is_in_the_list(self):
        flags = "--stencil E4 --tau 0.502 --angle 40 --size 64 --steps 0 --no-pictures --quiet"
        notes = self.results("wetting", *flags.split())["notes"]
        self.assertTrue(any("calibrates" in note and "diverged" in note for note in notes), notes)

    def test_the_list_is_there_when_empty(self):
        for example in ("coexistence", "stencil"):
            self.assertEqual(self.results(example)["notes"], [], example)
