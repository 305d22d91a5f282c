"""The `ga` method: a genetic algorithm."""

from collections.abc import Mapping
from typing import Any

from evplanner.model.front import Front
from evplanner.model.trip import Trip
from evplanner.solvers.child_process import solve_in_child
from evplanner.solvers.limits import refuse_large
from evplanner.solvers.run import Run
from evplanner.solvers.settings import GaSettings


def solve(trip: Trip, run: Run, settings: Mapping[str, Any]) -> Front:
    """The undominated plans that the search comes across."""
    checked = GaSettings.read(settings)
    refuse_large(trip, "ga")
    return solve_in_child("evplanner.solvers.heuristics.search", "ga", trip, run, checked)
