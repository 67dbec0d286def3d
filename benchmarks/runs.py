"""Runs solvers in turn, repeatedly, and keeps what they measured."""

import contextlib
import json
import mmap
import multiprocessing
import os
import pathlib
import resource
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass, field
from typing import Any, Callable, Iterator, Optional

ROOT = pathlib.Path(__file__).resolve().parents[1]
BIN = ROOT / "build/bin"
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OMP_THREAD_LIMIT": "1", "OPENBLAS_NUM_THREADS": "1",
              "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
# Where these are set, they hold OpenBLAS to older kernels than it would choose.
KERNEL_LIMITS = ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")
SLOW_SECONDS = 8
MOST_BYTES = 20 * 10**9
Sample = dict[str, Any]
Measure = Callable[[Sample], float]


def environment() -> dict[str, str]:
    return {**{name: value for name, value in os.environ.items() if name not in KERNEL_LIMITS},
            **ONE_THREAD}


def on_ranks(ranks: int) -> list[str]:
    crowded = ["--oversubscribe", "--mca", "mpi_yield_when_idle", "1"]
    return ["mpirun", "-np", str(ranks)] + (crowded if ranks > (os.cpu_count() or 1) else [])


@contextlib.contextmanager
def limited_memory(ranks: int = 1) -> Iterator[None]:
    """Caps the address space of the solvers that start meanwhile; a gigabyte is their libraries."""
    limits = resource.getrlimit(resource.RLIMIT_AS)
    if limits[0] == resource.RLIM_INFINITY:
        resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES // ranks + 10**9, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, limits)


def touch_pages(megabytes: float) -> None:
    with mmap.mmap(-1, int(1.2e6 * megabytes), flags=mmap.MAP_PRIVATE) as memory:
        memory.madvise(mmap.MADV_HUGEPAGE)
        for offset in range(0, len(memory), 1 << 21):
            memory[offset] = 1


def touch_memory(megabytes: float) -> None:
    """A virtual machine's first use of a page costs many times a later one, at random.

    In a process of its own, because solvers would inherit this one's peak memory.
    """
    process = multiprocessing.Process(target=touch_pages, args=(megabytes,))
    process.start()
    process.join()


@dataclass
class Solver:
    name: str
    command: list[str]
    environment: dict[str, str] = field(default_factory=dict)
    reports: bool = True
    may_fail: bool = False
    failed: bool = False
    samples: list[Sample] = field(default_factory=list)

    def run(self) -> None:
        with tempfile.NamedTemporaryFile("r") as results, tempfile.TemporaryFile("w+") as errors:
            command = self.command + (["--results", results.name] if self.reports else [])
            start = time.perf_counter()
            process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors,
                                       env={**environment(), **self.environment})
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            errors.seek(0)
            sample = {"process": seconds, "peak_memory_mb": usage.ru_maxrss * 1.024e-3,
                      "stderr": errors.read()}
            if status != 0 and self.may_fail:
                print(f"  {self.name} failed:\n{sample['stderr']}", flush=True)
                self.failed = not self.samples
                return
            if status != 0:
                raise RuntimeError(f"{' '.join(command)} failed:\n{sample['stderr']}")
            if self.reports:
                sample.update(json.loads(pathlib.Path(results.name).read_text(encoding="utf-8")))
        self.samples.append(sample)
        print(f"  {self.name}: {seconds:.2f} s", flush=True)

    def limit_time(self, seconds: float) -> None:
        """It counts as failed if a run takes longer."""
        self.command[:0] = ["timeout", f"{seconds:.2f}"]
        self.may_fail = True

    def median(self, measure: Measure) -> float:
        return statistics.median(measure(sample) for sample in self.samples)

    def value(self, key: str) -> Any:
        return entry(key)(self.samples[0])


def ieti(name: str, arguments: list[str], ranks: int = 1) -> Solver:
    return Solver(name, (on_ranks(ranks) if ranks > 1 else []) + [str(BIN / "ieti-solve")]
                  + arguments)


def entry(key: str) -> Callable[[Sample], Any]:
    def read(sample: Any) -> Any:
        for part in key.split("."):
            sample = sample[part]
        return sample
    return read


PROCESS, TOTAL, MEMORY = entry("process"), entry("seconds.total"), entry("peak_memory_mb")


def setup_and_solve(sample: Sample) -> float:
    return float(sample["wall"] if "wall" in sample
                 else sample["seconds"]["setup"] + sample["seconds"]["solve"])


def ratio(above: Solver, below: Solver, measure: Measure,
          measure_below: Optional[Measure] = None) -> float:
    """The median of the ratios within a round; a solver that ran once stands in every round."""
    rounds = range(max(len(above.samples), len(below.samples)))
    return statistics.median(
        measure(above.samples[k % len(above.samples)])
        / (measure_below or measure)(below.samples[k % len(below.samples)]) for k in rounds)


def run_in_turn(solvers: list[Solver], repeats: int, megabytes: float,
                same_answer: bool = True) -> None:
    """`megabytes` is a guess at the memory of a solver that has not run yet."""
    for _ in range(repeats):
        for solver in solvers:
            slow = solver.samples and solver.samples[0]["process"] > SLOW_SECONDS
            if not slow and not solver.failed:
                touch_memory(MEMORY(solver.samples[0]) if solver.samples else megabytes)
                solver.run()
    energies = {solver.name: solver.samples[0].get("energy")
                for solver in solvers if not solver.failed}
    known = [energy for energy in energies.values() if energy is not None]
    if same_answer and max(known) - min(known) > 5e-5 * max(known):
        raise RuntimeError(f"the solvers disagree on the energy: {energies}")


def table(header: list[str], rows: list[list[Any]]) -> str:
    def cell(value: Any) -> str:
        if isinstance(value, float):
            return f"{value:.0f}" if value >= 100 else f"{value:.3g}"
        return "-" if value is None else str(value)
    lines = [header, ["---"] * len(header)] + [[cell(value) for value in row] for row in rows]
    return "".join("| " + " | ".join(line) + " |\n" for line in lines)
