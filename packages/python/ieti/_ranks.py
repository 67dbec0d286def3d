"""Chooses the communicator. MPI starts only where it is needed."""

import functools
import os
import sys
from typing import Any

from . import _core
from ._core import InputError

# How many ranks a launcher has started: Open MPI's, MPICH's, and Slurm's srun.
SIZE_VARIABLES = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS")


def is_one_of_several_ranks() -> bool:
    """A worker of multiprocessing inherits the variables, but is no rank."""
    processes = sys.modules.get("multiprocessing")
    if processes is not None and processes.parent_process() is not None:
        return False
    return any(os.environ.get(name, "1") != "1" for name in SIZE_VARIABLES)


@functools.cache
def abort_on_uncaught_exceptions() -> None:
    """The other ranks would wait for ever."""
    previous = sys.excepthook

    def hook(*exception: Any) -> None:
        previous(*exception)
        sys.stdout.flush()
        sys.stderr.flush()
        _core.abort_all_ranks()

    sys.excepthook = hook


def communicator(comm: Any) -> _core.Communicator:
    if comm is None:
        if not is_one_of_several_ranks():
            return _core.Communicator.serial()
        own = _core.Communicator.world()
    elif hasattr(comm, "py2f") and hasattr(comm, "Get_size"):
        own = _core.Communicator.from_fortran(comm.py2f())
    else:
        raise InputError(f"comm: {comm!r:.60} is no communicator of mpi4py")
    if own.size > 1:
        abort_on_uncaught_exceptions()
    return own
