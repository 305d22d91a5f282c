"""The `epsilon` method: the augmented ε-constraint on a linear model of the whole trip."""

from collections.abc import Mapping
from typing import Any

from evplanner.model.front import Front
from evplanner.model.trip import Trip
from evplanner.solvers.child_process import solve_in_child
from evplanner.solvers.limits import refuse_large
from evplanner.solvers.run import Run
from evplanner.solvers.settings import SweepSettings


def solve(trip: Trip, run: Run, settings: Mapping[str, Any]) -> Front:
    """Optimal plans spread along the front."""
    checked = SweepSettings.read(settings)
    refuse_large(trip, "epsilon")
    return solve_in_child("evplanner.solvers.milp.sweep", "epsilon", trip, run, checked)
