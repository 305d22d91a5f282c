"""Running the methods one after another."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from evplanner.model.errors import InputError, NoPlanError, PlannerError
from evplanner.model.front import Front
from evplanner.model.trip import Trip
from evplanner.solvers import require_ends, solve
from evplanner.solvers.run import Epoch, Progress
from evplanner.solvers.settings import SETTINGS


@dataclass(frozen=True)
class Entry:
    """A method with its settings."""

    method: str
    settings: Mapping[str, Any] = field(default_factory=dict)

    @property
    def label(self) -> str:
        """`ga`, or `ga preset=paper`."""
        return " ".join([self.method, *(f"{key}={value}" for key, value in self.settings.items())])


@dataclass(frozen=True)
class Result:
    """How an entry fared. The two scores are None where there is nothing to measure."""

    entry: Entry
    front: Front | None = None
    refusal: str = ""  # why there is no front
    run_time_s: float = 0.0  # on the clock, with the start of the method's libraries
    epochs: tuple[Epoch, ...] = ()
    hypervolume_share: float | None = None
    gap_h: float | None = None


def compare(
    trip: Trip,
    entries: Sequence[Entry],
    *,
    seed: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Entry, Progress], None] = lambda entry, news: None,
    cancel: Callable[[], bool] = lambda: False,
) -> Iterator[Result]:
    """The result of the exact method, which is the yardstick, and then that of each entry.

    The time limit holds for each. A method that refuses the trip has a result that says why.
    """
    require_ends(trip)
    for entry in entries:
        if entry.method in SETTINGS:
            SETTINGS[entry.method].read(entry.settings)
        elif entry.settings:
            raise InputError(f"the {entry.method} method has no settings to compare")

    def run(entry: Entry) -> Result:
        epochs: list[Epoch] = []

        def listen(news: Progress) -> None:
            epochs.extend(news.epochs)
            progress(entry, news)

        progress(entry, Progress("Starting"))
        started_s = time.perf_counter()
        front = solve(
            trip, entry.method, seed=seed, time_limit=time_limit, settings=entry.settings,
            progress=listen, cancel=cancel,
        )  # fmt: skip
        return Result(entry, front, "", time.perf_counter() - started_s, tuple(epochs))

    exact = run(Entry("exact"))
    yield _scored(exact, exact.front)
    for entry in entries:
        if entry == exact.entry or cancel():
            continue
        try:
            yield _scored(run(entry), exact.front)
        except NoPlanError:
            raise
        except PlannerError as error:
            yield Result(entry, refusal=str(error))


def _scored(result: Result, exact: Front | None) -> Result:
    if result.front is None or exact is None or exact.quality == "cut_short":
        return result
    from evplanner.solvers.comparison.scores import gap_h, hypervolume_share  # slow to load

    return replace(
        result,
        hypervolume_share=hypervolume_share(result.front, exact),
        gap_h=gap_h(result.front, exact),
    )
