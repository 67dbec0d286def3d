"""What the tests of the package share. Under mpirun every rank runs every test."""

import os
import pathlib
import subprocess
import sys
import tempfile
import unittest
import warnings

import numpy as np

import ieti

SOURCE = pathlib.Path(__file__).resolve().parents[2]
INPUTS = SOURCE / "xml_inputs"
RANKS = int(os.environ.get("OMPI_COMM_WORLD_SIZE", os.environ.get("PMI_SIZE", "1")))
RANK = int(os.environ.get("OMPI_COMM_WORLD_RANK", os.environ.get("PMI_RANK", "0")))
on_one_rank = unittest.skipIf(RANKS > 1, "needs one rank")
LEFT_TO_RIGHT = {"cold": {"Sides": "left"}, "hot": {"Sides": "right", "Value": 1}}


def on_grid(problem=None, patches=(2, 2), **lists):
    return {"Geometry": {"Generator": "Grid", "Patches": patches}, "Problem": problem or {},
            "Solver": {"Belos": {"Convergence Tolerance": 1e-11}}, **lists}


def random_points(size, dimension=2):
    return np.random.default_rng(1).random((size, dimension))


class Case(unittest.TestCase):
    """A warning of Ieti's that a test does not expect fails it."""

    def setUp(self):
        caught = warnings.catch_warnings(record=True)
        self.warnings = caught.__enter__()
        self.addCleanup(caught.__exit__)
        warnings.simplefilter("always", ieti.IetiWarning)
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = pathlib.Path(folder.name)

    def tearDown(self):
        self.assertEqual([str(each.message) for each in self.taken_warnings()], [])

    def taken_warnings(self):
        own = [each for each in self.warnings if each.category is ieti.IetiWarning]
        self.warnings.clear()
        return own

    def assert_close(self, found, expected, tolerance=1e-8):
        expected = np.asarray(expected, float)
        np.testing.assert_allclose(found, expected, rtol=0,
                                   atol=tolerance * (np.nanmax(np.abs(expected)) or 1))

    def refused(self, pattern):
        return self.assertRaisesRegex(ieti.InputError, pattern)

    def python(self, *arguments, ranks=1, succeeds=True):
        mpiexec = os.environ.get("IETI_MPIEXEC", "mpiexec").split("|")
        done = subprocess.run(([*mpiexec, "-n", str(ranks)] if ranks > 1 else [])
                              + [sys.executable, *map(str, arguments)],
                              cwd=self.folder, text=True, capture_output=True, timeout=200)
        self.assertEqual(done.returncode == 0, succeeds, done.stdout + done.stderr)
        return done

    def script(self, text, **options):
        (self.folder / "script.py").write_text(text)
        return self.python("script.py", **options)
