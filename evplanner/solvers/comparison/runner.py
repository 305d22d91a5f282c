"""Running the methods one after another."""

import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from evplanner.model.errors import NoPlanError, PlannerError
from evplanner.model.front import Front
from evplanner.model.trip import Trip
from evplanner.solvers import require_ends, solve
from evplanner.solvers.run import Epoch, Progress
from evplanner.solvers.settings import SETTINGS


@dataclass(frozen=True)
class MethodSetup:
    """A method with its settings."""

    method: str
    settings: Mapping[str, Any] = field(default_factory=dict)

    @property
    def label(self) -> str:
        """`ga`, or `ga preset=paper`."""
        return " ".join([self.method, *(f"{key}={value}" for key, value in self.settings.items())])


@dataclass(frozen=True)
class MethodResult:
    """What a method found. The two scores are None where there is nothing to measure."""

    setup: MethodSetup
    front: Front | None = None
    refusal: str = ""  # why there is no front
    run_time_s: float = 0.0  # on the clock, with the start of the method's libraries
    epochs: tuple[Epoch, ...] = ()
    hypervolume_share: float | None = None
    gap_h: float | None = None


def compare(
    trip: Trip,
    setups: Sequence[MethodSetup],
    *,
    seed: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[MethodSetup, Progress], None] = lambda setup, update: None,
    cancel: Callable[[], bool] = lambda: False,
) -> Iterator[MethodResult]:
    """The result of the exact method, and then that of each other setup, scored against it.

    The time limit holds for each. A method that refuses the trip has a result that says why.
    """
    require_ends(trip)
    for setup in setups:
        SETTINGS[setup.method].read(setup.settings)

    def run(setup: MethodSetup) -> MethodResult:
        epochs: list[Epoch] = []

        def record(update: Progress) -> None:
            epochs.extend(update.epochs)
            progress(setup, update)

        progress(setup, Progress("Starting"))
        started_s = time.perf_counter()
        front = solve(
            trip, setup.method, seed=seed, time_limit=time_limit, settings=setup.settings,
            progress=record, cancel=cancel,
        )  # fmt: skip
        run_time_s = time.perf_counter() - started_s
        return MethodResult(setup, front, run_time_s=run_time_s, epochs=tuple(epochs))

    exact = run(next((each for each in setups if each.method == "exact"), MethodSetup("exact")))
    yield _scored(exact, exact.front)
    for setup in setups:
        if setup == exact.setup or cancel():
            continue
        try:
            yield _scored(run(setup), exact.front)
        except NoPlanError:
            raise
        except PlannerError as error:
            yield MethodResult(setup, refusal=str(error))


def _scored(result: MethodResult, exact: Front | None) -> MethodResult:
    if result.front is None or exact is None or exact.quality == "cut_short" or not exact.plans:
        return result
    from evplanner.solvers.comparison.scores import gap_h, hypervolume_share  # slow to load

    return replace(
        result,
        hypervolume_share=hypervolume_share(result.front, exact),
        gap_h=gap_h(result.front, exact),
    )
