"""The solution methods, behind one `solve`."""

import importlib
from collections.abc import Callable, Mapping
from typing import Any

from evplanner.model.errors import InputError
from evplanner.model.front import Front
from evplanner.model.trip import Trip
from evplanner.model.validation import quoted
from evplanner.solvers.run import Progress, Run

# Each module has `solve(trip, run, settings) -> Front`, and is imported on first use.
METHODS = {
    "exact": "evplanner.solvers.exact",
    "epsilon": "evplanner.solvers.milp.epsilon",
    "minlp": "evplanner.solvers.milp.minlp",
    "ga": "evplanner.solvers.heuristics.ga",
    "pso": "evplanner.solvers.heuristics.pso",
}


def solve(
    trip: Trip,
    method: str = "exact",
    *,
    seed: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    cancel: Callable[[], bool] | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Front:
    """The trip's Pareto front of time against cost.

    `time_limit` is in seconds. `progress` is called with updates as the solve goes. `cancel` is
    polled, possibly from another thread; once it returns true or the time is up, the plans found
    so far come back in a front whose `quality` says so. `settings` are the method's own.

    Raises `InputError` for a trip that is unfinished or that the method cannot take, and
    `NoPlanError` when no plan exists.
    """
    if method not in METHODS:
        raise InputError(f"unknown method {quoted(method)}; the methods are {', '.join(METHODS)}")
    if time_limit is not None and not time_limit > 0:
        raise InputError(f"the time limit must be above 0 seconds, not {time_limit}")
    if seed is not None and seed < 0:
        raise InputError(f"the seed must not be negative, but is {seed}")
    require_ends(trip)
    run = Run(seed or 0, time_limit, progress, cancel)
    return importlib.import_module(METHODS[method]).solve(trip, run, settings or {})


def require_ends(trip: Trip) -> None:
    """Refuse a trip that has no origin or no destination yet."""
    for end in ("origin", "destination"):
        if getattr(trip.journey, end) is None:
            raise InputError(f"journey.{end}: the trip has no {end} yet")
