"""What the two Pyomo models have in common: two objectives, each with a weight and a limit."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

import pyomo.environ as pyo

from evplanner.model.plan import Charge, Plan
from evplanner.model.replay import BrokenPlanError, replay
from evplanner.solvers.layered_graph import LayeredGraph


class Aim(NamedTuple):
    """One single-objective problem: a weighted sum to minimise within limits."""

    time_weight: float
    cost_weight: float
    max_time_h: float = math.inf
    max_cost: float = math.inf


class Formulation(ABC):
    """A model that is built once, and aimed anew for each solve."""

    notes: tuple[str, ...] = ()  # what it assumes beyond the trip's own rules
    passable: bool  # False if no plan can exist; the model is then left empty

    def __init__(self, stages: LayeredGraph) -> None:
        self.stages, self.trip = stages, stages.trip
        self.model = pyo.ConcreteModel("evplanner")

    @abstractmethod
    def decisions(self) -> tuple[list[str], list[Charge]]:
        """The path and the charges of the solution that the model holds."""

    def aim(self, aim: Aim) -> None:
        """Set the objective and the limits of the next solve."""
        model = self.model
        model.time_weight, model.cost_weight = aim.time_weight, aim.cost_weight
        model.time_h.setub(aim.max_time_h)
        model.cost.setub(aim.max_cost)

    def plan(self) -> Plan:
        """The solution that the model holds, priced by the replay."""
        try:
            path, charges = self.decisions()
        except (KeyError, StopIteration):  # as from a solver that ignores integrality
            raise BrokenPlanError("the solution holds no whole path") from None
        legs = self.stages.roads.legs(path)
        return replay(self.trip, legs, self._settled(path, [leg.km for leg in legs], charges))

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

    def _settled(self, path: list[str], km: list[float], charges: Sequence[Charge]) -> list[Charge]:
        """The charges, moved back within the limits that a solver's tolerance lets them cross."""
        trip, journey, settled = self.trip, self.trip.journey, []
        for charge, following in zip_longest(charges, charges[1:]):
            if following:
                end = following.path_index
                floor_soc, detour_km = journey.reserve_soc, trip.network.node(path[end]).detour_km
            else:
                end, floor_soc, detour_km = len(km), journey.final_soc, 0.0
            ahead_km = sum(km[charge.path_index : end]) + detour_km
            needed_soc = floor_soc + ahead_km * trip.vehicle.soc_per_km
            departure_soc = min(max(charge.departure_soc, needed_soc), journey.max_soc)
            settled.append(charge._replace(departure_soc=departure_soc))
        return settled


def is_set(binary: Any) -> bool:
    """Whether a binary variable is 1 in the solution."""
    return bool((binary.value or 0) > 0.5)
