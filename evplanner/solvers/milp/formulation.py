"""What the two Pyomo models have in common: two objectives, each with a weight and a limit."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

import pyomo.environ as pyo

from evplanner.model import driving
from evplanner.model.plan import Charge, Leg, Plan
from evplanner.model.replay import BrokenPlanError, replay
from evplanner.solvers.layered_graph import LayeredGraph


class Subproblem(NamedTuple):
    """One single-objective problem: a weighted sum to minimise within limits."""

    time_weight: float
    cost_weight: float
    max_time_h: float = math.inf
    max_cost: float = math.inf


LEAST_TIME = Subproblem(time_weight=1, cost_weight=0)
LEAST_COST = Subproblem(time_weight=0, cost_weight=1)


class Formulation(ABC):
    """A model that is built once, and given a new objective and limits for each solve."""

    notes: tuple[str, ...] = ()  # what it assumes beyond the trip's own rules
    has_route: bool  # False if no plan can exist; the model is then left empty

    def __init__(self, graph: LayeredGraph) -> None:
        self.trip = graph.trip
        self.model = pyo.ConcreteModel("evplanner")

    @abstractmethod
    def decisions(self) -> tuple[list[Leg], list[Charge]]:
        """The legs and the charges of the solution that the model holds."""

    def set_subproblem(self, subproblem: Subproblem) -> None:
        """Set the objective and the limits of the next solve."""
        model = self.model
        model.time_weight = subproblem.time_weight
        model.cost_weight = subproblem.cost_weight
        model.time_h.setub(subproblem.max_time_h)
        model.cost.setub(subproblem.max_cost)

    def plan(self) -> Plan:
        """The solution that the model holds, priced by the replay."""
        try:
            legs, charges = self.decisions()
        except (KeyError, StopIteration):  # as from a solver that ignores integrality
            raise BrokenPlanError("the solution holds no whole path") from None
        return replay(self.trip, legs, self._within_limits(legs, charges))

    def _define_objectives(self, time_h: Any, cost: Any) -> None:
        model = self.model
        model.time_h = pyo.Var(domain=pyo.NonNegativeReals)
        model.cost = pyo.Var(domain=pyo.NonNegativeReals)
        model.total_time = pyo.Constraint(expr=model.time_h == time_h)
        model.total_cost = pyo.Constraint(expr=model.cost == cost)
        model.time_weight = pyo.Param(mutable=True, initialize=1.0)
        model.cost_weight = pyo.Param(mutable=True, initialize=0.0)
        model.objective = pyo.Objective(
            expr=model.time_weight * model.time_h + model.cost_weight * model.cost
        )

    def _within_limits(self, legs: Sequence[Leg], charges: Sequence[Charge]) -> list[Charge]:
        """The charges, moved back within the limits that a solver's tolerance lets them cross."""
        trip = self.trip
        journey = trip.journey
        capacity_kwh = trip.vehicle.capacity_kwh
        corrected = []
        end = len(legs)
        needed_at_end_soc = journey.final_soc
        for charge in reversed(charges):
            drive = legs[charge.path_index : end]
            needed_soc = needed_at_end_soc + sum(leg.energy_kwh for leg in drive) / capacity_kwh
            departure_soc = min(max(charge.departure_soc, needed_soc), journey.max_soc)
            corrected.append(charge._replace(departure_soc=departure_soc))
            end = charge.path_index
            detour = driving.detour(trip, trip.network.node(legs[end].start))
            needed_at_end_soc = journey.reserve_soc + detour.energy_kwh / capacity_kwh
        return corrected


def is_set(binary: Any) -> bool:
    """Whether a binary variable is 1 in the solution."""
    return bool((binary.value or 0) > 0.5)
