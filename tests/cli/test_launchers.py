"""Each launcher's variables start MPI. Here no launcher stands behind them, so MPI joins nothing,
and the program must say so rather than run alone."""

import os
import unittest
from unittest.mock import patch

from harness import ExampleTest

SLURM_STEP = {"SLURM_PROCID": "1", "SLURM_STEP_NUM_TASKS": "2"}


@unittest.skipUnless(os.environ.get("MENISCUS_MPIEXEC"), "built without MPI")
@patch.dict(os.environ, ASAN_OPTIONS="detect_leaks=0")
class Launchers(ExampleTest):
    def test_ranks_that_mpi_does_not_join_are_refused(self):
        for variables in (
            {"PMI_ID": "0", "MPI_LOCALNRANKS": "2"},
            {"PALS_RANKID": "1"},
            {"ALPS_APP_PE": "1"},
        ):
            with self.subTest(variables), patch.dict(os.environ, variables):
                self.assert_refused("stencil", "", "MPI has not joined them")

    def test_separate_tasks_of_a_slurm_step_get_a_note(self):
        with patch.dict(os.environ, SLURM_STEP):
            self.assertIn("MENISCUS_MPI=0", self.results("stencil")["notes"][0])

    def test_a_batch_script_or_a_request_runs_alone(self):
        for variables in (
            {"SLURM_PROCID": "0", "SLURM_NTASKS": "8"},
            {**SLURM_STEP, "PALS_RANKID": "1", "MENISCUS_MPI": "0"},
        ):
            with patch.dict(os.environ, variables):
                self.assertEqual(self.results("stencil")["notes"], [])
