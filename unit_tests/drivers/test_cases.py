"""The inputs in unit_tests/cases, each of which stands for a kind of wrong answer or refusal."""

import csv
import math
import os
import subprocess
import time
import unittest

import meshio
import numpy as np
from PIL import Image

from support import BUILD, INPUTS, SANITIZED, SOURCE, DriverTest, settings

CASES = SOURCE / "unit_tests/cases"
DATA = os.environ.get("IETI_DATA", "")
FILES = settings("Output/VTK File=u", "Output/Picture File=u.png")


class Cases(DriverTest):
    def clean(self, name, *arguments, ranks=1):
        results = self.solve(CASES / name, *arguments, ranks=ranks)
        self.assertEqual(results["warnings"], [])
        return results

    def assert_near(self, found, right, share):
        self.assertAlmostEqual(found / right, 1, delta=share)

    def field(self, name):
        return meshio.read(self.folder / "u.vtu").point_data[name]

    def share_of_picture(self, colour):
        pixels = np.array(Image.open(self.folder / "u.png").convert("RGB"), float)[:, :-170]
        body = pixels[pixels.min(axis=2) < 250]
        return np.mean(np.abs(body - colour).max(axis=1) < 25)

    def test_stress_and_flux_where_the_jacobian_vanishes(self):
        self.assert_near(self.clean("disc-stress.yaml", *FILES)["probes"][0]["stress"][0], -1, 1e-3)
        self.assertLess(np.abs(self.field("stress")[:, :2] + 1).max(), 5e-3)
        for part in self.clean("disc-flux.yaml", *FILES)["probes"][0]["flux"]:
            self.assert_near(part, math.sqrt(2), 1e-3)
        self.assertLess(np.linalg.norm(self.field("flux"), axis=1).max(), 2.01)
        self.assert_near(self.clean("kirsch-corner.yaml")["probes"][0]["von_mises"], 9.395, 0.01)

    def test_stress_where_the_material_jumps(self):
        probe = self.clean("material-jump.yaml", *FILES)["probes"][0]
        self.assert_near(probe["stress"][0], 1, 1e-6)
        self.assertLess(np.abs(self.field("stress")[:, 0] - 1).max(), 1e-6)

    def test_stress_is_absent_where_the_space_cannot_follow_a_jump(self):
        moved = settings("Problem/Young Modulus=x < 2.3 ? 1000 : 1", "Output/Probes=2.3 0.5; 6 0.5")
        results = self.solve(CASES / "material-jump.yaml", *moved, *FILES, ranks=2)
        near, beyond = results["probes"]
        self.assertEqual((near["stress"], near["von_mises"]), (None, None))
        self.assertEqual(len(near["value"]), 2)
        self.assert_near(beyond["stress"][0], 1, 1e-6)
        self.assertEqual([warning.split(":")[0] for warning in results["warnings"]],
                         ["Problem/Young Modulus", "Output/Probes", "Output/VTK File",
                          "Output/Picture File"])
        done = self.driver("ieti-solve", CASES / "material-jump.yaml", *moved, *FILES)
        self.assertEqual(done.stderr.count("there is no stress"), 3)
        self.assertLess(np.nanmax(np.abs(self.field("stress")[:, 0] - 1)), 1e-6)
        self.assertTrue(0.3 < self.share_of_picture(178) < 0.7)

    @unittest.skipUnless(DATA, "needs the sample geometries")
    def test_one_point_does_not_take_the_colour_scale(self):
        loaded = settings("Problem/Equation=Elasticity", "Problem/Body Force=0; 0; -1",
                          "Problem/Boundary Conditions/eye/Sides=0:1 1:1 2:1",
                          "Discretization/Degree=2", "Discretization/Subdivisions=1")
        done = self.driver("ieti-solve", f"{DATA}/gismo/terrific.xml", *loaded, *FILES)
        self.assertIn("the colour scale is cut", done.stdout)
        stress = self.field("von_mises")
        self.assertLess(stress.max(), 10 * np.quantile(stress, 0.99))
        self.assertLess(self.share_of_picture([38, 29, 90]), 0.6)

    def test_a_stiff_robin_side_with_an_offset(self):
        results = self.clean("stiff-robin.xml", ranks=2)
        self.assertLess(results["errors"]["h1_seminorm"], 2 * results["error_estimate"])
        self.assertLess(results["error_estimate"], 3e-7)

    def test_totals_balance(self):
        for ranks in (1, 3):
            totals = self.clean("totals-contrast.xml", ranks=ranks)["boundary_totals"]
            self.assert_near(totals["ground"], -0.046, 1e-7)
            self.assert_near(totals["live"], 0.046, 1e-7)
            totals = self.clean("totals-robin.xml", ranks=ranks)["boundary_totals"]
            self.assert_near(totals["l"], -1, 1e-7)

    def test_unresolved_data_warn_and_are_right_under_a_target(self):
        # The rib's energy is its own 10, the plate's 1, and that of the constriction between them.
        rib = 11 + (1 + math.log(2500)) / math.pi
        for name, words, energy in (("jump-in-patch.xml", "jumps from 1 to 100", 1 / 0.505),
                                    ("layer-missed.xml", "jumps from 1 to 0.0001", 1 / 20.998),
                                    ("thin-rib.xml", "the foot of patch 1", rib),
                                    ("narrow-load.yaml", "does not resolve its jump", None)):
            [warning] = self.solve(CASES / name)["warnings"]
            self.assertIn(words, warning)
            results = self.clean(name, *settings("Discretization/Target Error=0.01"), ranks=2)
            if energy:
                self.assert_near(results["energy"], energy, 1e-3)
            else:
                self.assert_near(results["boundary_totals"]["t"][1], -1, 1e-7)

    def test_a_missed_target_still_writes_the_solution_and_its_errors(self):
        limit = settings("Discretization/Maximum Unknowns=300")
        results = self.solve(INPUTS / "l_shape.yaml", *limit, *FILES, status=3)
        self.assertEqual(results["stop_reason"], "target missed")
        self.assertTrue((self.folder / "u.png").exists())
        mesh = meshio.read(self.folder / "u.vtu")
        errors = mesh.cell_data["discretization_error"][0]
        self.assertLess(np.abs(mesh.points[mesh.cells[0].data[errors.argmax()]]).max(), 0.1)

    def test_far_geometry(self):
        self.assert_near(self.clean("sheared-sliver-far.xml")["l2_norm"], 3.987e-8, 1e-4)
        self.assert_near(self.clean("sharp-edge-far.xml")["energy"], 2.129056e-5, 1e-6)
        results = self.clean("splits-strip.xml")
        self.assert_near(results["boundary_totals"]["n"], 1, 1e-9)
        self.assert_near(results["boundary_totals"]["a"], -1, 1e-9)
        self.assertLess(results["errors"]["h1_seminorm"], 1e-9)

    def test_a_body_that_hangs_on_a_sliver(self):
        results = self.solve(CASES / "sliver-hinge.xml")  # the exact solution is quadratic
        self.assertLess(results["errors"]["l2"], 1e-6 * results["l2_norm"])

    def test_two_collapsed_sides_make_no_sliver(self):
        self.write("lens.g2", "200 1 0 0\n2 0\n3 3\n0 0 0 1 1 1\n2 2\n0 0 1 1\n"
                              "0 0\n1 -1\n2 0\n0 0\n1 1\n2 0\n")
        lens = settings("Problem/Equation=Elasticity", "Problem/Body Force=1; 2",
                        "Discretization/Subdivisions=6")
        results = self.solve("lens.g2", *lens)
        self.assertLess(results["error_estimate"], 1e-10)
        direct = self.solve("lens.g2", *lens, *settings("Solver/Method=Direct"))
        self.assert_near(results["energy"], direct["energy"], 1e-9)

    def test_conditions_on_parts_of_a_side(self):
        for where in ("x < 1", "x > 2"):
            ledge = settings(f"Problem/Boundary Conditions/r/Where=abs(y - 1) < 1e-6 && {where}")
            totals = self.clean("where-left-ledge.xml", *ledge)["boundary_totals"]
            self.assert_near(totals["r"], 1, 1e-9)
        self.assert_near(self.clean("robin-covered.xml")["boundary_totals"]["r"], -3, 1e-7)

    def test_likely_slips_draw_a_warning(self):
        for name, words in (("where-part.yaml", "t/Where.* only a part of side 0:4"),
                            ("z-in-plane.yaml", "a/Where.* uses z"),
                            ("chained-comparison.xml", "Diffusion.* chains comparisons"),
                            ("blank-vector.xml", '"0 -1" is one formula')):
            self.assertRegex("\n".join(self.solve(CASES / name)["warnings"]), words)

    def test_edges_that_mfem_derives(self):
        for name in ("derived-edges.mesh", "written-edges.mesh"):
            self.assert_near(self.clean(name)["measure"], 1.18333, 1e-5)

    def test_one_patch_that_only_a_robin_side_holds(self):
        self.assert_near(self.clean("one-patch-robin.xml")["probes"][0]["value"], 0.05041, 1e-4)
        self.assert_near(self.clean("one-patch-bed.xml")["probes"][0]["value"][2], -0.008, 1e-4)

    @unittest.skipIf(SANITIZED, "the sanitizers need more address space, and have their own heap")
    def test_freed_memory_is_free_for_the_next_run(self):
        self.execute("bash", "-c", 'ulimit -v 1500000 && exec "$@"', "bash",
                     "env", "OPENBLAS_NUM_THREADS=1", BUILD / "bin/ieti-study",
                     CASES / "three-equal-runs.xml", "--output", "runs")
        rows = list(csv.DictReader((self.folder / "runs.csv").read_text().splitlines()))
        self.assertEqual(len(rows), 3)
        for row in rows:  # fast diagonalization would take over 30
            self.assertLess(int(row["iterations"]), 15)

    def first_failure_as_address_space_shrinks(self, *command):
        def run_within(megabytes):
            return subprocess.run(
                ["bash", "-c", f'ulimit -v {1000 * megabytes} && exec "$@"', "bash", *command],
                capture_output=True, text=True, timeout=60, check=False, cwd=self.folder,
                env=dict(os.environ, OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="2"))
        limit = 1500
        while (run := run_within(limit)).returncode == 0:
            limit -= 50  # well below the 128 MB of one buffer of OpenBLAS
        self.assertLess(limit, 1500)
        return run

    @unittest.skipIf(SANITIZED, "the sanitizers need more address space")
    def test_a_run_at_the_limit_of_its_address_space_does_not_hang(self):
        run = self.first_failure_as_address_space_shrinks(
            BUILD / "bin/ieti-solve", INPUTS / "warped_cubes.xml",
            *settings("Discretization/Subdivisions=8",
                      "Solver/Local Solver/Type=Fast Diagonalization"))
        self.assertIn(run.returncode, (1, 2), run.stderr)
        self.assertIn("memory", run.stderr)

    @unittest.skipIf(SANITIZED, "the sanitizers need more address space")
    def test_an_application_at_the_limit_of_its_address_space_does_not_hang(self):
        run = self.first_failure_as_address_space_shrinks(BUILD / "bin/example-finite_elements")
        self.assertIn("no memory for OpenBLAS", run.stderr)

    @unittest.skipIf(SANITIZED, "the sanitizers reserve terabytes")
    def test_a_small_run_reserves_little_address_space(self):
        peak = 0
        command = [BUILD / "bin/ieti-solve", CASES / "one-patch-robin.xml"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL,
                              env=dict(os.environ, OPENBLAS_NUM_THREADS="1")) as run:
            while run.poll() is None:
                with open(f"/proc/{run.pid}/status", encoding="utf-8") as status:
                    peak = max([peak] + [int(line.split()[1]) for line in status
                                         if line.startswith("VmPeak")])
                time.sleep(0.01)
        self.assertEqual(run.returncode, 0)
        self.assertTrue(1e5 < peak < 1.5e6, f"{peak} kB")


if __name__ == "__main__":
    unittest.main()
