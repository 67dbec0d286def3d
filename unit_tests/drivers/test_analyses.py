"""Transient, modal and nonlinear runs, and the files that they write."""

import csv
import json
import signal
import subprocess
import time
import unittest
from xml.etree import ElementTree

import meshio
import numpy
from PIL import Image

from support import BUILD, INPUTS, SANITIZED, DriverTest, settings

WALL = INPUTS / "published/t3.yaml"
FILES = settings("Output/VTK File=wall", "Output/History File=wall.csv",
                 "Output/Plot File=plot.png")


class Analyses(DriverTest):
    def rows(self):
        with open(self.folder / "wall.csv", newline="", encoding="utf-8") as file:
            return [{key: float(cell) for key, cell in row.items()} for row in csv.DictReader(file)]

    def series(self):
        return [(float(entry.get("timestep")), self.folder / entry.get("file"))
                for entry in ElementTree.parse(self.folder / "wall.pvd").iter("DataSet")]

    def colours(self, name):
        with Image.open(self.folder / name) as picture:
            return len(set(picture.getdata()))

    def test_the_history_the_table_and_the_series_agree(self):
        for ranks in (2, 1):
            history = self.solve(WALL, *FILES, *settings("Analysis/Output Interval=8"),
                                 ranks=ranks)["history"]
            self.assertEqual([entry["time"] for entry in history], [0, 8, 16, 24, 32])
            for entry, row, (moment, path) in zip(history, self.rows(), self.series(), strict=True):
                self.assertEqual((row["time"], moment), (entry["time"], entry["time"]))
                self.assertEqual(row["probe1_value"], entry["probes"][0]["value"])
                self.assertEqual(row["total_heated"], entry["boundary_totals"]["heated"])
                self.assertEqual(path.suffix, ".pvtu" if ranks > 1 else ".vtu")
                self.assertTrue(path.is_file())
        for moment, path in self.series():
            mesh = meshio.read(path)
            on_face = mesh.point_data["solution"][mesh.points[:, 0] > 0.1 - 1e-12]
            numpy.testing.assert_allclose(on_face, 100 * numpy.sin(numpy.pi * moment / 40))
        self.assertGreater(self.colours("plot.png"), 10)

    def interrupt(self, number):
        command = [BUILD / "bin/ieti-solve", WALL, "--results", "r.json", *FILES,
                   *settings("Analysis/End Time=1e6")]
        with subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL,
                              stderr=subprocess.PIPE, text=True) as process:
            while process.poll() is None and not (self.folder / "wall_0003.vtu").exists():
                time.sleep(0.01)
            process.send_signal(number)
            return process.communicate()[1], process.returncode

    def test_a_killed_run_leaves_its_finished_steps(self):
        self.interrupt(signal.SIGKILL)
        self.assertGreaterEqual(len(self.rows()), 3)
        self.assertGreaterEqual(len(self.series()), 3)
        self.assertIn("solution", meshio.read(self.series()[-1][1]).point_data)

    def test_an_interrupted_run_writes_all_its_files(self):
        message, status = self.interrupt(signal.SIGINT)
        self.assertEqual(status, 1)
        self.assertIn("interrupted at t = ", message)
        results = json.loads((self.folder / "r.json").read_text(encoding="utf-8"))
        self.assertEqual(results["stop_reason"], "stopped")
        self.assertEqual([entry["time"] for entry in results["history"]],
                         [moment for moment, _ in self.series()])

    @unittest.skipIf(SANITIZED, "the sanitizer holds freed memory back")
    def test_memory_does_not_grow_with_the_steps(self):
        short, long = (self.solve(WALL, *settings(f"Analysis/End Time={end}",
                                                  "Analysis/Output Interval=1000"))
                       for end in (32, 400))
        self.assertLess(long["peak_memory_mb"], short["peak_memory_mb"] + 3)

    def test_a_table_is_read_beside_its_input_and_is_never_overwritten(self):
        table = self.write("case/load.csv", "t [s];T [°C]\r\n0;0\r\n1,5;3\r\n".encode("utf-16"))
        case = self.write("case/in.yaml", """Ieti:
  Geometry: {Generator: Grid}
  Analysis: {Type: Transient, End Time: 2, Time Step: 0.5}
  Problem:
    Tables: {Load: load.csv}
    Boundary Conditions: {all: {Sides: all, Value: load(t)}}
  Output: {Probes: 0 0}
""")
        history = self.solve(case, ranks=2)["history"]
        numpy.testing.assert_allclose([entry["probes"][0]["value"] for entry in history],
                                      [0, 1, 2, 3, 3], atol=1e-12)
        done = self.driver("ieti-solve", case, *settings(f"Output/History File={table}"), status=2)
        self.assertIn("is an input of this run", done.stderr)
        table.write_text("0;0\n1;x\n")
        done = self.driver("ieti-solve", case, ranks=2, status=2)
        self.assertRegex(done.stderr, r"in\.yaml:5.*Problem/Tables/Load.*load\.csv:2")

    def test_the_modes_of_the_hook(self):
        results = self.solve(INPUTS / "hook_modes.yaml", *settings(
            "Discretization/Subdivisions=1", "Discretization/Degree=2", "Analysis/Modes=3",
            "Output/VTK File=hook", "Output/Picture File=hook.png", "Output/Probes=0 0 -1.5"))
        numpy.testing.assert_allclose(results["frequencies"],
                                      numpy.sqrt(results["eigenvalues"]) / (2 * numpy.pi))
        self.assertEqual(len(results["mode_probes"]), 3)
        fields = meshio.read(self.folder / "hook.vtu").point_data
        self.assertEqual({name: values.shape[1] for name, values in fields.items()},
                         {"mode_1": 3, "mode_2": 3, "mode_3": 3})
        self.assertGreater(self.colours("hook.png"), 1000)

    def test_the_nozzle_cools_down_again(self):
        results = self.solve(INPUTS / "nozzle_start.yaml", *settings(
            "Discretization/Element Size=0.02", "Analysis/Time Step=0.06"))
        values = [entry["probes"][0]["value"] for entry in results["history"]]
        self.assertEqual(results["warnings"], [])
        self.assertGreater(max(values), values[-1] + 100)

    def test_the_motor_takes_few_iterations_on_any_mesh(self):
        for subdivisions in (2, 8):
            results = self.solve(INPUTS / "motor.yaml", *settings(
                f"Discretization/Subdivisions={subdivisions}"), ranks=2)
            self.assertLessEqual(results["nonlinear_iterations"], 12)
            self.assertEqual(results["warnings"], [])

    def test_an_iteration_that_fails_has_status_3(self):
        results = self.solve(INPUTS / "motor.yaml", *settings(
            "Analysis/Maximum Nonlinear Iterations=2", "Output/VTK File=motor"), ranks=2, status=3)
        self.assertEqual((results["converged"], results["nonlinear_iterations"]), (False, 2))
        self.assertFalse((self.folder / "motor.pvtu").exists())


if __name__ == "__main__":
    unittest.main()
