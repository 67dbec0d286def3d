"""Signals, threads, processes and MPI."""

import concurrent.futures
import threading

import ieti
from common import Case, on_grid, on_one_rank

START = """import ieti
def on_grid(source=1, patches="2 2"):
    return {"Geometry": {"Generator": "Grid", "Patches": patches}, "Problem": {"Source": source}}
"""
ENDLESS = {"Type": "Transient", "End Time": 1, "Time Step": 1e-8, "Output Interval": 1}


@on_one_rank
class Process(Case):
    def test_ctrl_c_stops_a_solve_and_the_simulation_lives_on(self):
        done = self.script(START + f"""
import os, signal, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
simulation = ieti.Simulation({{**on_grid(), "Analysis": {ENDLESS}}})
threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()  # needs the GIL to be free
try:
    simulation.solve()
except KeyboardInterrupt:
    simulation.update({{"Analysis": None}})
    print(simulation.solve().results["energy"])
""")
        self.assert_close(float(done.stdout), ieti.solve(on_grid()).results["energy"], 1e-6)

    def test_threads_may_have_their_own_simulations_or_share_a_solution(self):
        def energy(source):
            return ieti.solve(on_grid({"Source": lambda x: source})).results["energy"]

        solution = ieti.solve(on_grid())
        with concurrent.futures.ThreadPoolExecutor(4) as pool:
            self.assert_close(list(pool.map(energy, range(12))),
                              [k * k * solution.results["energy"] for k in range(12)])
            self.assertEqual(set(map(float, pool.map(solution, [[0.5, 0.5]] * 99))),
                             {float(solution([0.5, 0.5]))})
        self.assertEqual(threading.active_count(), 1)

    def test_it_starts_no_mpi_and_works_in_multiprocessing(self):
        done = self.script(START + """
import mpi4py, multiprocessing
mpi4py.rc.initialize = False
from mpi4py import MPI
if __name__ == "__main__":
    first = ieti.solve(on_grid())
    # OpenMP does not survive a fork.
    methods = ["spawn"] + ["fork"] * (first.results["threads"] == 1)
    for method in methods:
        with multiprocessing.get_context(method).Pool(2) as pool:
            solutions = pool.map(ieti.solve, [on_grid(1), on_grid(2)])
            assert solutions[0].results["energy"] == first.results["energy"]
            try:
                pool.apply(ieti.solve, [on_grid("1 +")])
            except ieti.InputError:
                print(MPI.Is_initialized())
""")
        self.assertEqual(set(done.stdout.split()), {"False"})
        self.assertEqual(done.stderr, "")

    def test_the_blas_gets_its_threads_back(self):
        done = self.script(START + """
import ctypes
blas = ctypes.CDLL(ieti._core.__file__)
blas.openblas_set_num_threads(2)
seen = set()
simulation = ieti.Simulation(on_grid(lambda x: seen.add(blas.openblas_get_num_threads()) or 1))
seen.clear()
simulation.solve()
print(*seen, blas.openblas_get_num_threads())
""")
        self.assertEqual(done.stdout, "1 2\n")

    def test_mpi4pys_communicators(self):
        done = self.script(START + """
from mpi4py import MPI
world = MPI.COMM_WORLD
part = world.Split(world.rank // 2)
simulation = ieti.Simulation(on_grid(1 + world.rank // 2), comm=part)
part.Free()
results = [simulation.solve().results, ieti.solve(on_grid()).results]
assert [each["ranks"] for each in results] == [1 if world.rank == 2 else 2, 3]
assert abs(results[0]["energy"] / results[1]["energy"] - (1 + world.rank // 2)**2) < 1e-6
for wrong in (MPI.COMM_NULL, part, "world"):
    try:
        ieti.solve(on_grid(), comm=wrong)
    except ieti.InputError:
        continue
    raise AssertionError(wrong)
MPI.Finalize()
try:
    simulation.solve()
except ieti.Error as error:
    print(error)
""", ranks=3)
        self.assertEqual(done.stdout.count("MPI is not running"), 3)

    def test_a_failure_on_one_rank_leaves_none_waiting(self):
        done = self.script(START + """
from mpi4py import MPI
def source(x):
    return 1 / (MPI.COMM_WORLD.rank if len(x) > 9 else 1)
simulation = ieti.Simulation(on_grid(source))
try:
    simulation.solve()
except (ZeroDivisionError, ieti.Error) as error:
    print(repr(error), flush=True)
simulation.update({"Problem/Source": 1})
simulation.solve()
if MPI.COMM_WORLD.rank == 1:
    raise KeyError("only here")
simulation.solve()
""", ranks=2, succeeds=False)
        self.assertIn("ZeroDivisionError('division", done.stdout)
        self.assertIn("on another rank", done.stdout)
        self.assertIn("only here", done.stderr)
