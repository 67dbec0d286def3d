"""The inputs in xml_inputs/hard, against the energies of a direct solve."""

import os
import unittest

from support import INPUTS, DriverTest, settings

HARD = INPUTS / "hard"
ENERGIES = {"stiff_wall": 1.97385443, "offset": 3.333333e-7, "channels_2d": 0.073131315,
            "inclusions_2d": 0.014861697, "thin_layers": 3.45494662, "inclusions_3d": 0.008612903}
SMALL = [name for name in ENERGIES if name != "inclusions_3d"]
BDDC, ADAPTIVE = "Solver/Method=BDDC", "Solver/Primal Space=Adaptive"
INEXACT = "Solver/Local Solver/Type=Fast Diagonalization"


class HardCases(DriverTest):
    def check(self, name, *options, ranks=1):
        results = self.solve(HARD / f"{name}.xml", *settings(*options), ranks=ranks)
        self.assertAlmostEqual(results["energy"] / ENERGIES[name], 1, delta=2e-7, msg=name)
        self.assertEqual(results["stop_reason"], "tolerance")
        self.assertLess(results["error_estimate"], 1e-6)
        self.assertLessEqual(results["iterations"], 30, name)
        return results

    def test_defaults_and_adaptive_constraints(self):
        for name in SMALL:
            self.check(name)
            self.check(name, ADAPTIVE, BDDC, ranks=3)
        dofs = self.check("channels_2d", ranks=2)["dofs"]
        self.assertEqual(dofs["primal"] - dofs["adaptive"], 182)

    def test_primal_methods_see_past_walls_and_offsets(self):
        for name in ("stiff_wall", "offset"):
            for option in (BDDC, INEXACT):
                self.check(name, option)

    @unittest.skipUnless(os.environ.get("IETI_LARGE_TESTS"), "needs 5 GB; set IETI_LARGE_TESTS")
    def test_inclusions_in_3d(self):
        self.assertEqual(self.check("inclusions_3d", ranks=2)["method"], "IETI-DP")

    def test_a_failure_says_what_was_reached_and_what_to_try(self):
        options = settings(INEXACT, "Solver/Belos/Maximum Iterations=50")
        done = self.driver("ieti-solve", HARD / "inclusions_2d.xml", *options, status=3)
        warning, error = done.stderr.splitlines()
        self.assertRegex(warning, "^ieti-solve: warning: Problem/Diffusion: jumps")
        self.assertRegex(error, "^ieti-solve: error: .*relative error.*try the local solver")

    def test_round_off_is_a_warning(self):
        done = self.driver("ieti-solve", HARD / "offset.xml",
                           *settings("Solver/Belos/Convergence Tolerance=1e-13"))
        self.assertIn("warning: round-off allows a relative error of about", done.stderr)


if __name__ == "__main__":
    unittest.main()
