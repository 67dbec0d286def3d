"""Parameters, callables, and what a solution gives."""

import contextlib
import io
import pickle

import numpy as np

import ieti
from common import INPUTS, LEFT_TO_RIGHT, RANK, RANKS, Case, on_grid, random_points

ELASTIC = {"Equation": "Elasticity", "Young Modulus": 10, "Poisson Ratio": 0.25}
STEPS = {"Type": "Transient", "End Time": 1, "Time Step": 0.25}


def cubic(x):
    return x[:, 0] ** 3 + x[:, 0] * x[:, 1]


def with_solution(solution, source, **more):
    return {"Source": source, "Exact Solution": solution,
            "Boundary Conditions": {"rim": {"Sides": "all", "Value": solution}}, **more}


class Parameters(Case):
    def test_a_file_its_dictionary_and_its_results_give_one_solution(self):
        first = ieti.solve(INPUTS / "annulus.xml").results
        self.assertEqual((first["ranks"], first["format_version"]), (RANKS, 1))
        self.assertAlmostEqual(first["energy"], 18 * np.pi, 4)
        for parameters in (ieti.read_parameters(INPUTS / "annulus.xml"), first["parameters"]):
            self.assertEqual(ieti.solve(parameters).results["energy"], first["energy"])

    def test_a_geometry_file_gives_the_default_problem(self):
        path = self.folder / "squares.json"
        first = ieti.solve(on_grid(Output={"Spline File": path}))
        self.assert_close(ieti.solve(path).results["energy"], first.results["energy"], 1e-6)
        with self.refused("LICENSE"):
            ieti.read_parameters(INPUTS.parent / "LICENSE")

    def test_a_later_none_takes_a_list_away(self):
        parameters = on_grid({"Source": 2, "Boundary Conditions": {"a": {"Sides": "left"},
                                                                   "b": {"Sides": "right"}}})
        solution = ieti.solve({**parameters, "Problem/Boundary Conditions/b": None})
        x = random_points(9)
        self.assert_close(solution(x), x[:, 0] * (2 - x[:, 0]))

    def test_a_real_parameter_may_be_text(self):
        results = ieti.solve({**on_grid({}), "Geometry/Tolerance": "1e-6"}).results
        self.assertEqual(results["parameters"]["Geometry"]["Tolerance"], 1e-6)
        with self.refused("Geometry/Tolerance"):
            ieti.solve({**on_grid({}), "Geometry/Tolerance": "small"})

    def test_lists_and_numpy_values_stand_for_text(self):
        def energy(force, probes, sides, degrees, modulus):
            results = ieti.solve(on_grid(
                {**ELASTIC, "Body Force": force, "Young Modulus": modulus,
                 "Boundary Conditions": {"wall": {"Sides": sides}}},
                Discretization={"Direction Degrees": degrees}, Output={"Probes": probes})).results
            return results["energy"], results["probes"]

        self.assertEqual(energy("x; -1", "0.5 0.25; 1 1", "left front", "{2, 3}", "7"),
                         energy(["x", -1], np.array([[0.5, 0.25], [1, 1]]), ("left", "front"),
                                np.array([2, 3]), np.float32(7)))

    def test_mistakes_are_named(self):
        for pattern, parameters in (
                ("Problem/Sorce: unknown parameter.*Source", on_grid({"Sorce": 1})),
                ("Discretization/Degree", on_grid(Discretization={"Degree": 2.5})),
                ("Discretization/Degree", on_grid(Discretization={"Degree": 10**30})),
                ("Problem/Source", on_grid({"Source": float("nan")})),
                ("Problem/Source.*no number", on_grid({"Source": 1j})),
                ("Problem: the key 3", on_grid({3: 1})),
                ("Discretization/Degree: cannot be a callable",
                 on_grid(Discretization={"Degree": abs})),
                ("must be a dictionary", [1]), ("nowhere.xml", "nowhere.xml")):
            with self.subTest(pattern), self.refused(pattern):
                ieti.solve(parameters)

    def test_warnings_point_at_the_caller(self):
        solution = ieti.solve(on_grid({"Diffusion": "x < 0.3 ? 1 : 9"}))
        self.assertIn("jumps from 1 to 9", solution.results["warnings"][0])
        self.assertEqual([each.filename for each in self.taken_warnings()],
                         [__file__] if RANK == 0 else [])

    def test_a_failure_to_converge_is_raised_and_a_missed_target_is_not(self):
        with self.assertRaisesRegex(ieti.ConvergenceError, "iteration limit") as caught:
            ieti.solve({**on_grid({"Source": "x"}, (4, 4)), "Solver/Belos/Maximum Iterations": 1})
        self.assertFalse(pickle.loads(pickle.dumps(caught.exception)).results["converged"])
        limited = ieti.solve(on_grid(Discretization={"Target Error": 1e-7,
                                                     "Maximum Unknowns": 300}))
        self.assertIn("target missed", repr(limited))
        self.assertEqual(len(self.taken_warnings()), RANK == 0)

    def test_the_report_goes_to_pythons_output(self):
        with contextlib.redirect_stdout(io.StringIO()) as out:
            ieti.solve(on_grid(), verbose=True)
        self.assertEqual("169 unknowns" in out.getvalue(), RANK == 0)


class Callables(Case):
    def test_a_manufactured_solution_in_the_plane_and_in_space(self):
        for patches in ((2, 2), (2, 1, 2)):
            solution = ieti.solve(on_grid(with_solution(cubic, lambda x: -6 * x[:, 0]), patches))
            x = random_points(500, len(patches))
            self.assert_close(solution(x), cubic(x))
            self.assert_close(np.abs(solution.flux(x)[:, 1]), x[:, 0], 1e-7)
            self.assertLess(solution.results["errors"]["h1_seminorm"], 1e-7)
            self.assertEqual(solution.results["parameters"]["Problem"]["Source"], "<callable>")

    def test_vectors_tensors_and_normals_are_those_of_formulas(self):
        def energy(problem):
            return ieti.solve(on_grid(problem)).results["energy"]

        def pulled(force, traction):
            return {**ELASTIC, "Body Force": force, "Boundary Conditions": {
                "wall": {"Sides": "left"},
                "pull": {"Type": "Neumann", "Sides": "right back", "Value": traction}}}

        expected = energy(pulled("y; -1", "nx * y; ny * y"))
        for force in (lambda x: (x[:, 1], -1), lambda x: x[:, ::-1] * [1, 0] - [0, 1]):
            self.assert_close(energy(pulled(force, lambda x, normal: normal * x[:, 1:])), expected)
        self.assert_close(energy(pulled(lambda x: [0, -1], lambda x: 2)),
                          energy(pulled("0; -1", 2)))
        self.assert_close(
            energy({"Diffusion Tensor": lambda x, patch: (2 + patch, 0.5 * x[:, 0], 1)}),
            energy({"Diffusion Tensor": "2 + patch; 0.5 * x; 1"}))

    def test_a_function_of_time(self):
        problem = with_solution(lambda x, t: t * cubic(x), lambda x, t: cubic(x) - 6 * t * x[:, 0])
        solution = ieti.solve(on_grid(problem, Analysis=STEPS, Output={"Probes": [[1, 0.5]]}))
        self.assert_close(solution.history["time"], np.linspace(0, 1, 5))
        self.assert_close(solution.history["probes"]["value"][:, 0], np.linspace(0, 1.5, 5), 1e-7)
        self.assertIn("diffusion at t = 1", repr(solution))

    def test_an_argument_with_a_default_is_the_callers_own(self):
        energies = [ieti.solve(on_grid({"Source": source})).results["energy"]
                    for source in (3, lambda x, t=3: t)]
        self.assert_close(energies[1], energies[0])

    def test_its_own_exception_is_raised_again(self):
        class Mine(Exception):
            pass

        def fails_late(x):
            if len(x) > 50:
                raise Mine("too many")
            return x[:, 0] + 1

        for name in ("Source", "Diffusion", "Exact Solution"):
            simulation = ieti.Simulation(on_grid({name: fails_late}))
            with self.subTest(name), self.assertRaisesRegex(Mine, "too many"):
                simulation.solve()
            simulation.update({"Problem": {name: "1 + x"}})
            self.assertTrue(simulation.solve().results["converged"])

    def test_wrong_results_are_refused(self):
        for pattern, source in (("shape", lambda x: x.T), ("shape", lambda x: np.ones(7)),
                                ("shape", lambda x: x[:, :, None]), ("real", lambda x: None),
                                ("real", lambda x: 1j * x[:, 0]), ("real", lambda x: "1"),
                                ("tuple", lambda x: (x, x)), ("must give a number", lambda x: x),
                                ("not a number", lambda x: np.nan * x[:, 0])):
            with self.subTest(pattern), self.refused(f"Problem/Source.*{pattern}"):
                ieti.solve(on_grid({"Source": source}))


class Solutions(Case):
    def test_points_of_any_shape_and_outside(self):
        solution = ieti.solve(on_grid({"Source": 0, "Boundary Conditions": LEFT_TO_RIGHT}))
        grid = random_points(24).reshape(2, 3, 4, 2)[:, ::-1]
        self.assert_close(solution(grid), grid[..., 0])
        self.assertEqual((solution([0.5, 0.5]).shape, solution(np.zeros((0, 2))).shape), ((), (0,)))
        self.assert_close(solution([[2, 0], [np.nan, 0], [np.inf, 0], [1, 1]] * 9),
                          [np.nan, np.nan, np.nan, 1] * 9)
        for points in ([[1, 2, 3]], 1, [[1, 2], [3]], "ab", None):
            with self.refused("points"):
                solution(points)
        with self.refused("no stress"):
            solution.stress([0.5, 0.5])

    def test_a_stretched_bar(self):
        solution = ieti.solve(on_grid({**ELASTIC, "Plane": "Stress", "Boundary Conditions": {
            "rollers": {"Sides": ["left", "front"], "Components": "n"},
            "pull": {"Type": "Neumann", "Sides": "right", "Value": [2, 0]}}}))
        x = random_points(50)
        self.assert_close(solution(x), x * [0.2, -0.05])
        self.assert_close(solution.stress(x), [[2, 0, 0, 0, 0, 0]] * 50, 1e-7)
        self.assert_close(solution.von_mises(x), [2] * 50, 1e-7)
        self.assertRegex(repr(solution), "elasticity on 4 patches in 2D, 338 unknowns, IETI-DP")
        for spline in solution.splines:
            np.testing.assert_allclose(spline.solution.control_points,
                                       solution_at_greville_points(spline), atol=1e-8)
        coefficients = solution.coefficients
        for spline in solution.splines:
            self.assert_close(coefficients[spline.ids], spline.solution.control_points)

    def test_the_modes_of_a_rectangle(self):
        solution = ieti.solve({"Analysis": {"Type": "Modes", "Modes": 2},
                               "Discretization": {"Subdivisions": 12}},
                              ieti.Patch([[[0, 0], [0, 1]], [[2, 0], [2, 1]]]))
        x = random_points(20) * [2, 1]
        for k, mode in reversed(list(enumerate(solution.modes, 1))):
            shape = 2**0.5 * np.sin(k * np.pi * x[:, 0] / 2) * np.sin(np.pi * x[:, 1])
            self.assert_close(np.abs(mode(x)), np.abs(shape), 1e-3)
        solution.modes[1](x)
        self.assert_close(solution(x), solution.modes[0](x))

    def test_a_solution_outlives_its_simulation_but_not_a_change(self):
        simulation = ieti.Simulation(on_grid())
        first = simulation.solve()
        value, energy = first([0.5, 0.5]), first.results["energy"]
        simulation.update({"Problem/Source": 2})
        second = simulation.solve()
        del simulation
        self.assert_close(second([0.5, 0.5]), 2 * value)
        for stale in (first, pickle.loads(pickle.dumps(first))):
            self.assertEqual(stale.results["energy"], energy)
            with self.assertRaisesRegex(ieti.Error, "only its results"):
                stale([0.5, 0.5])


def solution_at_greville_points(spline):
    """Of the stretched bar, on a bilinear patch."""
    u, v = (np.convolve(knots[1:-1], np.ones(3) / 3, "valid") for knots in spline.solution.knots)
    lower, upper = spline.geometry.control_points[[0, -1]]
    fractions = np.stack(np.meshgrid(u, v), axis=-1).reshape(-1, 2)
    return (lower + fractions * (upper - lower)) * [0.2, -0.05]
