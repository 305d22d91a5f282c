"""The `epsilon` method: the augmented ε-constraint on a linear model of the whole trip."""

from collections.abc import Mapping
from typing import Any

from evplanner.model import pricing
from evplanner.model.charging import usable_chargers
from evplanner.model.front import Front
from evplanner.model.trip import Trip
from evplanner.solvers.child_process import solve_in_child
from evplanner.solvers.limits import MethodRefusedError, refuse_large
from evplanner.solvers.run import Run
from evplanner.solvers.settings import SweepSettings


def solve(trip: Trip, run: Run, settings: Mapping[str, Any]) -> Front:
    """Optimal plans spread along the front."""
    checked = SweepSettings.read(settings)
    refuse_unfit(trip)
    return solve_in_child("evplanner.solvers.milp.sweep", "epsilon", trip, run, checked)


def refuse_unfit(trip: Trip) -> None:
    """Raise `MethodRefusedError` for a trip that is too large, or has prices by the clock."""
    refuse_large(trip, "epsilon")
    if has_prices_by_the_clock(trip):
        raise MethodRefusedError(
            "The epsilon method does not take prices by the clock. "
            "Remove the departure time, or use the exact method."
        )


def has_prices_by_the_clock(trip: Trip) -> bool:
    """Whether the price of some stop can depend on when it begins."""
    return any(
        rate.periods
        for node in trip.network.nodes
        for index in usable_chargers(trip, node)
        for rate in pricing.rates(trip, node, node.chargers[index])
    )
