"""A setup that is kept, its matrices and its operators."""

import gc
import weakref

import numpy as np
from scipy.sparse.linalg import cg, spsolve

import ieti
from common import LEFT_TO_RIGHT, Case, on_grid, on_one_rank, random_points

PROBLEM = {"Source": "sin(5 * x) + y", "Diffusion": "1 + x", "Boundary Conditions": LEFT_TO_RIGHT}
X = random_points(30)


class Updates(Case):
    def test_each_change_gives_what_a_new_simulation_does(self):
        parameters = on_grid(PROBLEM)
        simulation = ieti.Simulation(parameters)
        for path, value in (("Problem/Source", lambda x: x[:, 1]), ("Problem/Source", 0),
                            ("Problem/Boundary Conditions/hot/Value", "y"),
                            ("Problem/Diffusion", "1 + u^2"), ("Problem/Diffusion", 3),
                            ("Problem/Reaction", 5), ("Discretization/Degree", 2),
                            ("Problem/Boundary Conditions/hot/Sides", "back"),
                            ("Problem/Source", None)):
            simulation.solve()
            simulation.update({path: value})
            parameters = {**parameters, path: value}
            with self.subTest(path=path, value=value):
                self.assert_close(simulation.solve()(X), ieti.solve(parameters)(X), 1e-7)

    def test_new_loads_keep_the_factorizations(self):
        simulation = ieti.Simulation(on_grid(PROBLEM))
        seconds = simulation.solve().results["seconds"]["local_factorization"]
        for source in ("x", 2, lambda x: x[:, 0]):
            simulation.update({"Problem": {"Source": source}})
            results = simulation.solve().results
            self.assertEqual(results["seconds"]["local_factorization"], seconds)
            self.assertEqual(results["parameters"]["Problem"]["Source"],
                             "<callable>" if callable(source) else str(source))

    def test_a_refused_change_leaves_the_problem(self):
        simulation = ieti.Simulation(on_grid(PROBLEM))
        expected = simulation.solve()(X)
        for changes in ({"Problem/Source": "1 +"}, {"Discretization/Degree": -1},
                        {"Problem/Source": lambda x: x.T, "Discretization/Degree": 2},
                        {"Problem/Source": 5, "Problem/Difusion": 1}):
            with self.subTest(changes), self.assertRaises(ieti.InputError):
                simulation.update(changes)
            self.assert_close(simulation.solve()(X), expected)

    def test_conditions_come_and_go(self):
        simulation = ieti.Simulation(on_grid({"Source": 0, "Boundary Conditions": LEFT_TO_RIGHT}))
        simulation.update({"Problem/Boundary Conditions": {
            "hot": None, "heater": {"Type": "Neumann", "Sides": "right", "Value": lambda x: 3}}})
        simulation.update({"Problem": {}})
        self.assert_close(simulation.solve()(X), 3 * X[:, 0])

    def test_a_step_may_look_change_and_stop(self):
        simulation = ieti.Simulation(on_grid(
            {"Source": 1, "Boundary Conditions": {"wall": {"Type": "Neumann", "Sides": "all"}}},
            Analysis={"Type": "Transient", "End Time": 9, "Time Step": 1,
                      "Scheme": "Backward Euler"}))
        seen = []

        def on_step(step):
            seen.append(step.solution([0.5, 0.5]))
            with self.refused("callback"):
                simulation.solve()
            simulation.update({"Problem/Source": -1 if step.number >= 2 else 1})
            return step.time < 4

        self.assertEqual(simulation.solve(on_step=on_step).results["stop_reason"], "stopped")
        self.assert_close(seen, [0, 1, 2, 1, 0])
        with self.assertRaises(ZeroDivisionError):
            simulation.solve(on_step=lambda step: 1 / (2 - step.number))
        self.assertEqual(len(simulation.solve().results["history"]), 10)

    def test_a_bound_method_does_not_keep_its_simulation(self):
        class Model:
            def __init__(self):
                self.simulation = ieti.Simulation(on_grid({"Source": self.source}))
                self.solution = self.simulation.solve()

            def source(self, x):
                return x[:, 0]

        model = weakref.ref(Model())
        gc.collect()
        self.assertIsNone(model())

    @on_one_rank
    def test_a_callable_may_evaluate_another_solution_but_not_its_own(self):
        first = ieti.solve(on_grid({"Source": 0, "Boundary Conditions": LEFT_TO_RIGHT}))
        simulation = ieti.Simulation(on_grid({"Source": first}))
        self.assert_close(simulation.solve()(X), ieti.solve(on_grid({"Source": "x"}))(X))
        for source in (lambda x: 1 if len(x) < 9 else simulation.matrices(),
                       lambda x: 1 if len(x) < 9 else ieti.solve(on_grid())):
            simulation.update({"Problem/Source": source})
            with self.refused("a callable"):
                simulation.solve()


class Algebra(Case):
    @on_one_rank
    def test_scipy_solves_the_matrices_alike(self):
        simulation = ieti.Simulation(on_grid(PROBLEM))
        matrices = simulation.matrices()
        u = np.zeros(len(matrices.load))
        u[matrices.dirichlet_ids] = matrices.dirichlet_values
        free = np.setdiff1d(np.arange(len(u)), matrices.dirichlet_ids)
        block = matrices.stiffness[free][:, free].tocsc()
        u[free] = spsolve(block, (matrices.load - matrices.stiffness @ u)[free])
        self.assert_close(simulation.solve().coefficients, u)
        self.assertAlmostEqual(matrices.mass.sum(), 1)

    def test_the_solver_inverts_the_stiffness(self):
        for problem in (PROBLEM, {"Equation": "Elasticity"}):
            simulation = ieti.Simulation(on_grid(problem))
            matrices, solver = simulation.matrices(), simulation.solver()
            solution = simulation.solve()
            before = solution.coefficients
            load = np.random.default_rng(2).normal(size=len(before))
            response = solver @ (1e-20 * load) / 1e-20
            self.assertFalse(response[matrices.dirichlet_ids].any())
            rows = np.setdiff1d(np.flatnonzero(matrices.stiffness.getnnz(axis=1)),
                                matrices.dirichlet_ids)
            self.assert_close((matrices.stiffness @ response)[rows], load[rows], 1e-7)
            self.assert_close(solution.coefficients, before)
            self.assert_close(simulation.solve(load).coefficients, before + response, 1e-7)
            self.assertFalse((solver @ (0 * load)).any())

    def test_the_solver_of_a_floating_body_leaves_out_the_net_load(self):
        simulation = ieti.Simulation(on_grid({"Source": "x - 0.5", "Boundary Conditions": {
            "skin": {"Type": "Neumann", "Sides": "all"}}}))
        solver, load = simulation.solver(), simulation.matrices().load
        self.assert_close(solver @ load, simulation.solve().coefficients, 1e-7)
        simulation.update({"Problem/Reaction": 1, "Problem/Source": "x"})
        with_net_load = simulation.matrices().load
        simulation.update({"Problem/Reaction": 0, "Problem/Source": "x - 0.5"})
        self.assert_close(solver @ with_net_load, solver @ load, 1e-7)

    def test_scipys_cg_iterates_with_the_operators(self):
        for method in ("IETI-DP", "BDDC"):
            simulation = ieti.Simulation({**on_grid(PROBLEM, (3, 3)), "Solver/Method": method})
            steps = []
            x, failure = cg(simulation.operator(), simulation.right_hand_side(), atol=0,
                            M=simulation.preconditioner(), callback=steps.append)
            self.assertTrue(failure == 0 and len(steps) < 10)
            self.assert_close(simulation.recover(x)(X), simulation.solve()(X), 1e-4)

    def test_wrong_vectors_and_old_operators_are_refused(self):
        simulation = ieti.Simulation(on_grid(PROBLEM))
        solver, operator = simulation.solver(), simulation.operator()
        for use in (simulation.solve, simulation.recover):
            for vector in (np.ones(3), np.ones((3, 3)), np.full(169, np.nan)):
                with self.assertRaises(ieti.InputError):
                    use(vector)
        simulation.update({"Discretization/Degree": 2})
        with self.refused("entries"):
            solver @ np.ones(169)
        del simulation
        self.assertTrue(np.isfinite(operator @ np.ones(operator.shape[0])).all())
