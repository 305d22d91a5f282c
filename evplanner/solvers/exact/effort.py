"""Ends a search when its work is spent or its caller cancels, and shares work between two cores.

Work is counted in steps of the kernels, and never in seconds, so that the same trip gives the same
front on any machine. A step takes roughly 10 nanoseconds.
"""

import contextlib
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from evplanner.jit import inlined
from evplanner.solvers.run import Run

Item = TypeVar("Item")
Result = TypeVar("Result")

UNLIMITED_WORK = 1 << 62
POLL_S = 0.02


class Interrupted(Exception):
    """The solve was cancelled, or its time is up."""


class WorkSpent(Exception):
    """A search has used all the work that it was allowed."""


class Meter(NamedTuple):
    """What one kernel reads to know when to stop. Each array has one element."""

    interrupted: NDArray[np.bool_]  # set by another thread
    work_left: NDArray[np.int64]  # counted down by the kernel


@inlined
def must_stop(meter: Meter) -> bool:
    """Whether the kernel should return now. Its result is then thrown away."""
    return meter.interrupted[0] or meter.work_left[0] < 0


class Effort:
    """An allowance of work. Its methods raise `Interrupted` or `WorkSpent` in place of a result."""

    def __init__(self, work: int = UNLIMITED_WORK, flag: NDArray[np.bool_] | None = None) -> None:
        self.work_left = work
        self._flag = np.zeros(1, np.bool_) if flag is None else flag

    def limited(self, work: int) -> "Effort":
        """A separate allowance, which is interrupted along with this one."""
        return Effort(work, self._flag)

    def is_interrupted(self) -> bool:
        """Whether the solve was cancelled, or its time is up."""
        return bool(self._flag[0])

    def check(self) -> None:
        """Raise if the search must stop."""
        if self._flag[0]:
            raise Interrupted
        if self.work_left < 0:
            raise WorkSpent

    def run(self, task: Callable[[Meter], Result]) -> Result:
        """Run a task that counts its work on a meter."""
        return self.map(lambda _, meter: task(meter), [None], parallel=False)[0]

    def map(
        self, task: Callable[[Item, Meter], Result], items: Iterable[Item], parallel: bool = True
    ) -> list[Result]:
        """Run a task for each item, on two cores if `parallel`.

        Each may use all the work that was left at the start, whichever finishes first.
        """
        self.check()
        items = list(items)
        allowed = self.work_left
        meters = [Meter(self._flag, np.array([allowed])) for _ in items]
        if parallel:
            with ThreadPoolExecutor(2) as cores:
                results = list(cores.map(task, items, meters))
        else:
            results = list(map(task, items, meters))
        self.work_left -= sum(allowed - meter.work_left.item() for meter in meters)
        self.check()
        return results


@contextlib.contextmanager
def effort_for(run: Run) -> Iterator[Effort]:
    """Unlimited work, interrupted soon after the run should stop."""
    flag = np.array([run.should_stop()])
    finished = threading.Event()

    def poll() -> None:
        while not flag[0] and not finished.wait(POLL_S):
            flag[0] = run.should_stop()

    if run.cancel or run.time_limit_s:
        threading.Thread(target=poll, name="evplanner cancel poll", daemon=True).start()
    try:
        yield Effort(flag=flag)
    finally:
        finished.set()
