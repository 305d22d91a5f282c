"""The default method: the whole continuous front. See `docs/developer/exact-solver.md`."""

from collections.abc import Mapping
from typing import Any

from evplanner.jit import on_compile
from evplanner.model.front import Front
from evplanner.model.trip import Trip
from evplanner.solvers.exact.effort import effort_for
from evplanner.solvers.exact.trip_search import TripSearch
from evplanner.solvers.run import Progress, Run
from evplanner.solvers.settings import ExactSettings


def solve(trip: Trip, run: Run, settings: Mapping[str, Any]) -> Front:
    """The trip's front."""
    prove = ExactSettings.read(settings).prove if settings else False
    preparing = Progress("Preparing the solver. This happens once, and takes about a minute.")
    with effort_for(run) as effort, on_compile(lambda: run.report(preparing)):
        return TripSearch(trip, run, effort, prove).solve()
