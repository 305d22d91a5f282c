"""The nonlinear model as published, with its corrections. The names are the paper's."""

from typing import Any

import pyomo.environ as pyo

from evplanner.model import driving, pricing
from evplanner.model.charging import charge_hours, usable_chargers
from evplanner.model.plan import Charge, Leg
from evplanner.solvers.layered_graph import LayeredGraph
from evplanner.solvers.milp.formulation import Formulation, is_set


class PublishedModel(Formulation):
    """`x`: link used; `z`: stop made; `y`: share of the battery added; `q`: charge on leaving.

    Nodes are given by their index in the network. The trip must have passed `minlp.refuse_unfit`.
    """

    def __init__(self, graph: LayeredGraph, cuts: bool) -> None:
        super().__init__(graph)
        network = self.trip.network
        index_of = network.index_of
        self._origin = index_of[graph.start.node]
        self._destination = index_of[graph.goal.node]
        self._legs = {
            (index_of[edge.tail.node], index_of[edge.head.node]): edge.legs[0]
            for edges in graph.edges_from.values()
            for edge in edges
        }
        self._nodes = {i: network.nodes[i] for link in self._legs for i in link}
        self._charger_at = {
            i: charger_index
            for i, node in self._nodes.items()
            if i not in (self._origin, self._destination)
            for charger_index in usable_chargers(self.trip, node)
        }
        self.has_route = bool(self._legs)
        if self.has_route:
            self._build()
            if cuts:
                self._add_cuts()

    def decisions(self) -> tuple[list[Leg], list[Charge]]:
        model = self.model
        following = {i: j for i, j in self._legs if is_set(model.x[i, j])}
        legs: list[Leg] = []
        charges = []
        i = self._origin
        while i != self._destination:
            if i in self._charger_at and is_set(model.z[i]):
                charges.append(Charge(len(legs), self._charger_at[i], model.q[i].value))
            legs.append(self._legs[i, following[i]])
            i = following[i]
        return legs, charges

    def _build(self) -> None:
        model = self.model
        trip = self.trip
        links = list(self._legs)
        stations = list(self._charger_at)
        model.x = pyo.Var(links, domain=pyo.Binary)
        model.z = pyo.Var(stations, domain=pyo.Binary)
        model.y = pyo.Var(stations, bounds=(0, 1))
        model.q = pyo.Var(list(self._nodes), bounds=(0, 1))
        model.start = pyo.Constraint(expr=model.q[self._origin] == trip.journey.start_soc)
        model.flow = pyo.Constraint(list(self._nodes), rule=self._flow)
        model.balance = pyo.Constraint(links, rule=self._balance)
        model.reach = pyo.Constraint(links, rule=self._reach)

        time_h = sum(model.x[link] * leg.drive_h for link, leg in self._legs.items())
        cost = 0
        for i, charger_index in self._charger_at.items():
            node = self._nodes[i]
            charger = node.chargers[charger_index]
            [rate] = pricing.rates(trip, node, charger)
            fixed_h = driving.detour(trip, node).hours + node.wait_h + trip.journey.extra_stop_h
            # With no curve and no fees, time and cost are in proportion to a full charge's.
            full_h = charge_hours(trip.vehicle, charger, 0.0, 1.0)
            time_h += model.z[i] * (fixed_h + model.y[i] * full_h)
            cost += model.z[i] * model.y[i] * rate.cost(trip.vehicle.capacity_kwh, full_h)
        self._define_objectives(time_h, cost)

    def _add_cuts(self) -> None:
        """No stop off the path, no charge without a stop, and the sum of the path's balances."""
        model = self.model
        model.cuts = pyo.ConstraintList()
        gained = -sum(model.x[i, j] * self._link_soc(i, j) for i, j in self._legs)
        for station in self._charger_at:
            entering = sum(model.x[i, j] for i, j in self._legs if j == station)
            model.cuts.add(model.z[station] <= entering)
            model.cuts.add(model.y[station] <= model.z[station])
            gained += model.z[station] * model.y[station] - self._detour_soc(station)
        model.cuts.add(model.q[self._destination] == self.trip.journey.start_soc + gained)

    def _flow(self, model: Any, node: int) -> Any:
        leaving = sum(model.x[i, j] for i, j in self._legs if i == node)
        entering = sum(model.x[i, j] for i, j in self._legs if j == node)
        supply = {self._origin: 1, self._destination: -1}.get(node, 0)
        return leaving - entering == supply

    def _balance(self, model: Any, i: int, j: int) -> Any:
        added = model.z[j] * model.y[j] if j in self._charger_at else 0
        used = self._link_soc(i, j) + self._detour_soc(j)
        return model.x[i, j] * (model.q[j] - model.q[i] - added + used) == 0

    def _reach(self, model: Any, i: int, j: int) -> Any:
        return model.x[i, j] * (self._link_soc(i, j) + self._detour_soc(j) - model.q[i]) <= 0

    def _link_soc(self, i: int, j: int) -> float:
        return self._legs[i, j].energy_kwh / self.trip.vehicle.capacity_kwh

    def _detour_soc(self, i: int) -> Any:
        """The charge that a node's detour uses: none unless the car stops there."""
        if i not in self._charger_at:
            return 0
        detour = driving.detour(self.trip, self._nodes[i])
        return self.model.z[i] * detour.energy_kwh / self.trip.vehicle.capacity_kwh
