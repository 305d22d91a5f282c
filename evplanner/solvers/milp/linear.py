"""The linear model: a path from stop to stop, along which the charge flows."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

import networkx as nx
import pyomo.environ as pyo

from evplanner.model.charging import Band, bands, usable_chargers
from evplanner.model.plan import Charge
from evplanner.solvers.layered_graph import LayeredGraph, Vertex
from evplanner.solvers.milp.formulation import Formulation, is_set
from evplanner.solvers.milp.hops import find_hops

_ONE_STOP = "Assumes at most one stop at each station between one via point and the next."
# Charges are in per cent, so that the solver's tolerances are a hundred times finer.
_PERCENT = 100


class LinearModel(Formulation):
    """`drive[h]` picks a hop, and `carry[h]` is the charge that the car sets out on it with.

    Each charger of each stop is a block of `charger`, with the battery's content on arriving and on
    leaving split among the bands of its curve.
    """

    def __init__(self, stages: LayeredGraph) -> None:
        super().__init__(stages)
        if not nx.is_directed_acyclic_graph(stages.graph):
            self.notes = (_ONE_STOP,)
        self._hops = find_hops(stages)
        self._into: dict[Vertex | None, list[int]] = defaultdict(list)
        self._out_of: dict[Vertex | None, list[int]] = defaultdict(list)
        for index, hop in enumerate(self._hops):
            self._out_of[hop.start].append(index)
            self._into[hop.end].append(index)
        self._blocks: dict[Vertex, dict[int, Any]] = {}
        self.passable = bool(self._hops)
        if self.passable:
            self._build()

    def decisions(self) -> tuple[list[str], list[Charge]]:
        model, path, charges = self.model, [self.stages.start.node], []
        place: Vertex | None = None
        while True:
            index = next(index for index in self._out_of[place] if is_set(model.drive[index]))
            if place:
                charger = next(n for n, block in self._blocks[place].items() if is_set(block.used))
                charges.append(Charge(len(path) - 1, charger, model.carry[index].value / _PERCENT))
            path += self._hops[index].way.path
            if (place := self._hops[index].end) is None:
                return path, charges

    def _build(self) -> None:
        model, hops = self.model, self._hops
        model.drive = pyo.Var(range(len(hops)), domain=pyo.Binary)
        model.carry = pyo.Var(range(len(hops)), bounds=(0, _PERCENT))
        model.range = pyo.ConstraintList()
        for index, hop in enumerate(hops):
            least_soc = hop.least_soc if hop.start else hop.most_soc
            model.range.add(model.carry[index] >= _PERCENT * least_soc * model.drive[index])
            model.range.add(model.carry[index] <= _PERCENT * hop.most_soc * model.drive[index])
        model.set_out = pyo.Constraint(expr=sum(model.drive[i] for i in self._out_of[None]) == 1)
        model.charger, model.stop = pyo.Block(pyo.Any), pyo.ConstraintList()
        for place in self._into:
            if place:
                self._add_stop(place)
        blocks = list(model.charger.values())
        self._define_objectives(
            sum(hop.way.drive_h * model.drive[index] for index, hop in enumerate(hops))
            + sum(block.time_h for block in blocks)
            + sum(via.stay_h for via in self.trip.journey.via),
            sum(hop.way.toll * model.drive[index] for index, hop in enumerate(hops))
            + sum(block.cost for block in blocks),
        )

    def _add_stop(self, place: Vertex) -> None:
        model, into, out_of = self.model, self._into[place], self._out_of[place]
        numbers = usable_chargers(self.trip, self.trip.network.node(place.node))
        self._blocks[place] = {number: self._add_charger(place, number) for number in numbers}
        blocks = self._blocks[place].values()
        stopped = sum(block.used for block in blocks)
        model.stop.add(stopped <= 1)
        model.stop.add(sum(model.drive[index] for index in into) == stopped)
        model.stop.add(sum(model.drive[index] for index in out_of) == stopped)
        arrival = sum(
            model.carry[index] - _PERCENT * self._hops[index].used_soc * model.drive[index]
            for index in into
        )
        departure = sum(model.carry[index] for index in out_of)
        model.stop.add(arrival == sum(sum(block.before.values()) for block in blocks))
        model.stop.add(departure == sum(sum(block.after.values()) for block in blocks))

    def _add_charger(self, place: Vertex, number: int) -> Any:
        vehicle, journey = self.trip.vehicle, self.trip.journey
        node = self.trip.network.node(place.node)
        charger = node.chargers[number]
        curve = bands(vehicle, charger)
        block = self.model.charger[len(self.model.charger)]
        block.used = pyo.Var(domain=pyo.Binary)
        block.rules = pyo.ConstraintList()
        _add_content(block, "before", curve, pyo.Binary)
        # Where power only falls, filling the bands in order is fastest, so nothing need force it.
        rises = any(low.power_kw < high.power_kw for low, high in pairwise(curve))
        _add_content(block, "after", curve, pyo.Binary if rises else pyo.UnitInterval)
        added_kwh = []
        for index in range(len(curve)):
            added = block.after[index] - block.before[index]
            block.rules.add(added >= 0)
            added_kwh.append(added * vehicle.capacity_kwh / _PERCENT)
        plugged_h = sum(kwh / band.power_kw for kwh, band in zip(added_kwh, curve, strict=True))
        fixed_h = node.detour_km / vehicle.speed_kmh + node.wait_h + journey.extra_stop_h
        block.time_h = pyo.Expression(expr=fixed_h * block.used + plugged_h)
        block.cost = pyo.Expression(
            expr=charger.session_fee * block.used
            + charger.price_per_kwh * sum(added_kwh)
            + charger.price_per_minute * 60 * plugged_h
        )
        return block


def _add_content(block: Any, name: str, curve: tuple[Band, ...], domain: Any) -> None:
    """Add a charge as its part in each band. A band holds some only once the one below is full."""
    content, full = pyo.Var(range(len(curve)), bounds=(0, _PERCENT)), range(len(curve) - 1)
    block.add_component(name, content)
    block.add_component(f"{name}_full", is_full := pyo.Var(full, domain=domain))
    for index, band in enumerate(curve):
        width = _PERCENT * (band.high_soc - band.low_soc)
        block.rules.add(content[index] <= width * (is_full[index - 1] if index else block.used))
        if index in full:
            block.rules.add(content[index] >= width * is_full[index])
