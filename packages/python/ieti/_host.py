"""What a Simulation shares with its solutions, and what the compiled module calls back."""

import contextlib
import os
import sys
import threading
import warnings
from typing import Callable, Optional

from . import _core
from ._functions import Function


class IetiWarning(UserWarning):
    """Something odd about the input, the mesh or the solution."""


def depth_of_caller() -> int:
    """The stack level of the first frame outside this package.

    It passes over contextlib too, through which Solution._using warns.
    """
    depth, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_code.co_filename.startswith((os.path.dirname(__file__),
                                                                contextlib.__file__)):
        depth, frame = depth + 1, frame.f_back
    return depth


class Host:
    """The compiled simulation refers to it weakly, so the garbage collector sees all callables."""

    def __init__(self, comm: _core.Communicator) -> None:
        self.comm = comm
        self.core = _core.Simulation(comm, self)
        self.functions: dict[str, Function] = {}
        self.on_step: Optional[Callable[[int, int, float, float], bool]] = None
        # It counts the changes that take the latest solution away.
        self.revision = 0
        self.coordinates = 0
        self.turn_of_modes = threading.RLock()
        self.known_warnings: list[str] = []

    def write(self, text: str) -> None:
        sys.stdout.write(text)
        sys.stdout.flush()

    def pass_warnings_on(self) -> None:
        known, self.known_warnings = self.known_warnings, self.core.warnings()
        for message in self.known_warnings:
            if message not in known and self.comm.rank == 0:
                warnings.warn(message, IetiWarning, stacklevel=depth_of_caller())
