"""The nonlinear model as published, with its mendings. The names are the paper's."""

from typing import Any

import pyomo.environ as pyo

from evplanner.model.charging import bands, usable_chargers
from evplanner.model.plan import Charge
from evplanner.solvers.layered_graph import LayeredGraph
from evplanner.solvers.milp.formulation import Formulation, is_set


class PublishedModel(Formulation):
    """`x`: link used; `z`: stop made; `y`: share of the battery added; `q`: charge on leaving."""

    def __init__(self, stages: LayeredGraph, cuts: bool) -> None:
        super().__init__(stages)
        trip, index_of = self.trip, self.trip.network.index_of
        self._origin, self._destination = index_of[stages.start.node], index_of[stages.goal.node]
        self._km = {
            (index_of[leg.start], index_of[leg.end]): leg.km
            for _, _, leg in stages.graph.edges(data="leg")
        }
        self._nodes = {index: trip.network.nodes[index] for link in self._km for index in link}
        self._charger_at = {
            index: numbers[0]
            for index, node in self._nodes.items()
            if (numbers := usable_chargers(trip, node))
            and index not in (self._origin, self._destination)
        }
        self.passable = bool(self._km)
        if self.passable:
            self._build()
            if cuts:
                self._add_cuts()

    def decisions(self) -> tuple[list[str], list[Charge]]:
        model = self.model
        following = {i: j for i, j in self._km if is_set(model.x[i, j])}
        path = [self._origin]
        while path[-1] != self._destination:
            path.append(following[path[-1]])
        charges = [
            Charge(position, self._charger_at[i], model.q[i].value)
            for position, i in enumerate(path)
            if i in self._charger_at and is_set(model.z[i])
        ]
        return [self._nodes[i].id for i in path], charges

    def _build(self) -> None:
        model, links, stations = self.model, list(self._km), list(self._charger_at)
        model.x = pyo.Var(links, domain=pyo.Binary)
        model.z = pyo.Var(stations, domain=pyo.Binary)
        model.y = pyo.Var(stations, bounds=(0, 1))
        model.q = pyo.Var(list(self._nodes), bounds=(0, 1))
        model.start = pyo.Constraint(expr=model.q[self._origin] == self.trip.journey.start_soc)
        model.flow = pyo.Constraint(list(self._nodes), rule=self._flow)
        model.balance = pyo.Constraint(links, rule=self._balance)
        model.reach = pyo.Constraint(links, rule=self._reach)

        vehicle = self.trip.vehicle
        time_h = sum(model.x[link] * km / vehicle.speed_kmh for link, km in self._km.items())
        cost = 0
        for i, number in self._charger_at.items():
            node, added_kwh = self._nodes[i], model.y[i] * vehicle.capacity_kwh
            charger = node.chargers[number]
            wait_h = node.wait_h + self.trip.journey.extra_stop_h
            charge_h = added_kwh / bands(vehicle, charger)[0].power_kw
            time_h += model.z[i] * (node.detour_km / vehicle.speed_kmh + wait_h + charge_h)
            cost += model.z[i] * added_kwh * charger.price_per_kwh
        self._define_objectives(time_h, cost)

    def _add_cuts(self) -> None:
        """No stop off the path, no charge without a stop, and the sum of the path's balances."""
        model, soc_per_km = self.model, self.trip.vehicle.soc_per_km
        model.cuts = pyo.ConstraintList()
        gained = -sum(model.x[link] * km * soc_per_km for link, km in self._km.items())
        for i in self._charger_at:
            model.cuts.add(model.z[i] <= sum(model.x[link] for link in self._km if link[1] == i))
            model.cuts.add(model.y[i] <= model.z[i])
            gained += model.z[i] * model.y[i] - model.z[i] * self._nodes[i].detour_km * soc_per_km
        model.cuts.add(model.q[self._destination] == self.trip.journey.start_soc + gained)

    def _flow(self, model: Any, node: int) -> Any:
        leaving = sum(model.x[i, j] for i, j in self._km if i == node)
        entering = sum(model.x[i, j] for i, j in self._km if j == node)
        return leaving - entering == (node == self._origin) - (node == self._destination)

    def _balance(self, model: Any, i: int, j: int) -> Any:
        added = model.z[j] * model.y[j] if j in self._charger_at else 0
        return model.x[i, j] * (model.q[j] - model.q[i] - added + self._used(i, j)) == 0

    def _reach(self, model: Any, i: int, j: int) -> Any:
        return model.x[i, j] * (self._used(i, j) - model.q[i]) <= 0

    def _used(self, i: int, j: int) -> Any:
        detour_km = self.model.z[j] * self._nodes[j].detour_km if j in self._charger_at else 0
        return (detour_km + self._km[i, j]) * self.trip.vehicle.soc_per_km
