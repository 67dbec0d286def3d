"""Runs the drivers as a user would, each test in a folder of its own."""

import json
import os
import pathlib
import subprocess
import tempfile
import unittest

SOURCE = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get("IETI_BUILD", SOURCE / "build"))
INPUTS = SOURCE / "xml_inputs"
SANITIZED = "-fsanitize" in (BUILD / "CMakeCache.txt").read_text()


def settings(*pairs):
    return [word for pair in pairs for word in ("--set", pair)]


def launcher(ranks):
    mpiexec = os.environ.get("IETI_MPIEXEC", "mpiexec").split("|")
    return [*mpiexec, "-n", str(ranks)] if ranks > 1 else []


class DriverTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = pathlib.Path(folder.name)

    def execute(self, *command, status=0, timeout=200):
        done = subprocess.run([str(word) for word in command], cwd=self.folder, text=True,
                              errors="replace", capture_output=True, timeout=timeout)
        self.assertEqual(done.returncode, status, done.stdout[-3000:] + done.stderr[-3000:])
        return done

    def driver(self, name, *arguments, ranks=1, status=0):
        return self.execute(*launcher(ranks), BUILD / "bin" / name, *arguments, status=status)

    def solve(self, *arguments, ranks=1, status=0):
        self.driver("ieti-solve", *arguments, "--results", "r.json", ranks=ranks, status=status)
        text = (self.folder / "r.json").read_text(encoding="utf-8")
        return json.loads(text, parse_constant=self.fail)

    def write(self, name, contents):
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return path
