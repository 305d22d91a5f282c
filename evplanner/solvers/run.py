"""What every method gets beside the trip: a seed, a deadline, and a line back to its caller."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from evplanner.model.front import Front


class Epoch(NamedTuple):
    """Where a population method stands after one generation. NaN means no feasible plan yet."""

    number: int  # from 1, counted through the whole solve
    time_h: float  # the least time so far; with no archive, that of the fittest individual
    cost: float  # likewise
    diversity: float  # the genes' mean distance from the population's median


def exploration_percent(epochs: Sequence[Epoch]) -> list[float]:
    """Each epoch's diversity against the run's greatest. Exploitation is the rest up to 100."""
    greatest = max((epoch.diversity for epoch in epochs), default=0.0) or 1.0
    return [100 * epoch.diversity / greatest for epoch in epochs]


@dataclass(frozen=True)
class Progress:
    """An update from a running solve."""

    message: str
    fraction: float | None = None  # from 0 to 1, where the method can tell
    front: Front | None = None  # the plans found so far, when they have changed
    epochs: tuple[Epoch, ...] = ()  # those since the last update
    whole: bool = False  # the front runs from fastest to cheapest, though it may yet improve


@dataclass(frozen=True)
class Run:
    """The seed, time limit and callbacks of one solve."""

    seed: int = 0
    time_limit_s: float | None = None
    progress: Callable[[Progress], None] | None = None
    cancel: Callable[[], bool] | None = None
    started_s: float = field(default_factory=time.monotonic)

    def report(self, progress: Progress) -> None:
        """Pass an update on, if anybody listens."""
        if self.progress:
            self.progress(progress)

    def remaining_s(self) -> float:
        """The time left, which is infinite without a limit."""
        if self.time_limit_s is None:
            return math.inf
        return self.started_s + self.time_limit_s - time.monotonic()

    def should_stop(self) -> bool:
        """Whether the caller has cancelled or the time is up."""
        return self.remaining_s() <= 0 or (self.cancel is not None and self.cancel())
