"""The parameters in a results file repeat its run, whatever Auto has done."""

import json
import unittest

from support import INPUTS, DriverTest, settings

SAME = ("method", "iterations", "residual_history", "dofs", "energy", "warnings", "parameters")
# The channels lie between the middles of the elements, where Auto looks.
HIDDEN_CHANNELS = (
    "Geometry/Patches=8 8", "Discretization/Degree=1", "Discretization/Subdivisions=16",
    "Problem/Boundary Conditions/fixed/Sides=left", "Problem/Source=sin(917*x + 331*y*y) + x",
    "Problem/Diffusion=mod(y*128, 5) > 2.7 && mod(y*128, 5) < 3 && x > 0.05 ? 10^(3 + 4*y) : 1")


class Replay(DriverTest):
    def replay(self, *arguments, ranks=1):
        first = self.solve(*arguments, ranks=ranks)
        again = self.solve(self.write("again.yaml", json.dumps({"Ieti": first["parameters"]})),
                           ranks=ranks)
        for results in (first, again):
            del results["parameters"]["Output"]
        for key in SAME:
            self.assertEqual(again[key], first[key], key)
        return first

    def on_grid(self, *pairs, ranks=1):
        grid = self.write("grid.yaml", "Ieti:\n  Geometry:\n    Generator: Grid\n")
        return self.replay(grid, *settings(*pairs), ranks=ranks)

    def test_plain_choices_are_named(self):
        solver = self.on_grid()["parameters"]["Solver"]
        self.assertEqual([solver[name] for name in ("Method", "Primal Space", "Scaling")],
                         ["IETI-DP", "C", "Stiffness"])

    def test_a_refinement_chooses_anew_for_each_mesh(self):
        self.assertEqual(self.replay(INPUTS / "l_shape.yaml")["parameters"]["Solver"]["Scaling"],
                         "Auto")

    def test_adaptive_constraints(self):
        results = self.on_grid("Problem/Diffusion=sin(40*x)*sin(37*y) > 0.3 ? 1e5 : 1",
                               "Discretization/Subdivisions=8", ranks=2)
        self.assertGreater(results["dofs"]["adaptive"], 0)

    def test_agglomerated_patches(self):
        results = self.on_grid("Geometry/Patches=20 20", "Discretization/Subdivisions=2")
        self.assertLess(results["dofs"]["primal"], 19 * 19)

    def test_multilevel_bddc(self):
        self.assertEqual(self.on_grid("Solver/Coarse Solver/Type=BDDC")["method"], "BDDC")

    def test_inexact_path_in_elasticity(self):
        results = self.on_grid("Geometry/Patches=2 2 2", "Discretization/Subdivisions=12",
                               "Problem/Equation=Elasticity", "Problem/Body Force=0; 0; 1")
        self.assertEqual(results["method"], "Inexact BDDC")

    def test_coarse_spline_space(self):
        results = self.replay(INPUTS / "hook.xml", ranks=2)
        self.assertEqual(results["parameters"]["Solver"]["Coarse Spline Space"], "Additive")

    def test_fallback(self):
        results = self.on_grid(*HIDDEN_CHANNELS)
        self.assertGreater(results["dofs"]["adaptive"], 0)
        self.assertEqual(results["parameters"]["Solver"]["Primal Space"], "Auto")

    def test_patches_that_do_not_match(self):
        results = self.replay(INPUTS / "corner.xml", *settings("Output/Picture File=",
                                                               "Output/VTK File="))
        self.assertEqual(results["parameters"]["Solver"]["Scaling"], "Deluxe")

    def test_materials_a_sector_and_a_heat_problem(self):
        results = self.replay(INPUTS / "nozzle.yaml", *settings("Discretization/Degree=2",
                                                                "Discretization/Element Size=0.03"))
        self.assertTrue(results["heat"]["converged"])


if __name__ == "__main__":
    unittest.main()
