"""The linear model: a path from stop to stop, along which the charge flows.

- The network has a layer for each number of via points passed (`layered_graph`).
- Every drive that no other dominates in energy, time and toll is a candidate (`drives`), so roads
  and junctions may be used any number of times.
- A binary picks each drive, and the charge that the car sets out with flows along it.
- At a stop, a binary picks the charger and the rate, and others make the bands fill in order.
- The time saved by charging during a stay is a variable, bounded by the stay and by the stop.
"""

import operator
from collections import defaultdict
from itertools import pairwise
from typing import Any

import networkx as nx
import pyomo.environ as pyo

from evplanner.model import driving, pricing
from evplanner.model.charging import Band, bands, usable_chargers
from evplanner.model.network import Charger, Node
from evplanner.model.plan import Charge, Leg
from evplanner.model.trip import Trip
from evplanner.solvers.layered_graph import LayeredGraph, Vertex
from evplanner.solvers.milp.drives import find_drives
from evplanner.solvers.milp.formulation import Formulation, is_set

_ONE_STOP = "Assumes at most one stop at each station between one via point and the next."
# Charges are in per cent, so that the solver's tolerances are a hundred times finer.
_PERCENT = 100
# A stop that adds nothing is no stop, so the car could not change its speed there.
_LEAST_ADDED_SOC = 1e-6


class LinearModel(Formulation):
    """`drive[d]` picks a drive, and `carry[d]` is the charge that the car sets out on it with.

    Each way to charge at a stop, which is a charger with one of its rates, is a block of `session`.
    It splits the charge on arriving (`before`) and on leaving (`after`) among the curve's bands.
    `overlap_h` is the time that a stop shares with the stay at a via point.
    """

    def __init__(self, graph: LayeredGraph) -> None:
        super().__init__(graph)
        if not nx.is_directed_acyclic_graph(graph.graph):
            self.notes = (_ONE_STOP,)
        self._drives = find_drives(graph)
        self._into: dict[Vertex | None, list[int]] = defaultdict(list)
        self._out_of: dict[Vertex | None, list[int]] = defaultdict(list)
        for index, drive in enumerate(self._drives):
            self._out_of[drive.start].append(index)
            self._into[drive.end].append(index)
        self._sessions: dict[Vertex, list[Any]] = {}
        self.has_route = bool(self._drives)
        if self.has_route:
            self._build()

    def decisions(self) -> tuple[list[Leg], list[Charge]]:
        model = self.model
        legs: list[Leg] = []
        charges = []
        stop: Vertex | None = None
        while True:
            index = next(index for index in self._out_of[stop] if is_set(model.drive[index]))
            if stop:
                session = next(each for each in self._sessions[stop] if is_set(each.used))
                departure_soc = model.carry[index].value / _PERCENT
                charges.append(Charge(len(legs), session.charger_index, departure_soc))
            legs += self._drives[index].legs
            stop = self._drives[index].end
            if stop is None:
                return legs, charges

    def _build(self) -> None:
        model = self.model
        journey = self.trip.journey
        model.drive = pyo.Var(range(len(self._drives)), domain=pyo.Binary)
        model.carry = pyo.Var(range(len(self._drives)), bounds=(0, _PERCENT))
        model.range = pyo.ConstraintList()
        time_h = sum(via.stay_h for via in journey.via)
        cost = 0
        for index, drive in enumerate(self._drives):
            chosen = model.drive[index]
            most_soc = journey.max_soc if drive.start else journey.start_soc
            least_soc = min(drive.totals.least_soc, most_soc) if drive.start else most_soc
            model.range.add(model.carry[index] >= _PERCENT * least_soc * chosen)
            model.range.add(model.carry[index] <= _PERCENT * most_soc * chosen)
            time_h += drive.totals.drive_h * chosen
            cost += drive.totals.toll * chosen
        model.set_out = pyo.Constraint(expr=sum(model.drive[i] for i in self._out_of[None]) == 1)
        model.session = pyo.Block(pyo.Any)
        model.stop = pyo.ConstraintList()
        model.overlap_h = pyo.VarList(domain=pyo.NonNegativeReals)
        for stop in self._into:
            if stop:
                self._add_stop(stop)
        sessions = list(model.session.values())
        time_h += sum(session.time_h for session in sessions) - sum(model.overlap_h.values())
        cost += sum(session.cost for session in sessions)
        self._define_objectives(time_h, cost)

    def _add_stop(self, stop: Vertex) -> None:
        """One session at most, with as many drives in and out, and the charge conserved."""
        model = self.model
        node = self.trip.network.node(stop.node)
        sessions = self._sessions[stop] = [
            self._add_session(node, charger_index, rate)
            for charger_index in usable_chargers(self.trip, node)
            for rate in _undominated_rates(self.trip, node, node.chargers[charger_index])
        ]
        stopped = sum(session.used for session in sessions)
        model.stop.add(stopped <= 1)
        model.stop.add(sum(model.drive[index] for index in self._into[stop]) == stopped)
        model.stop.add(sum(model.drive[index] for index in self._out_of[stop]) == stopped)
        arrival = sum(
            model.carry[index] - _PERCENT * self._drives[index].totals.used_soc * model.drive[index]
            for index in self._into[stop]
        )
        departure = sum(model.carry[index] for index in self._out_of[stop])
        model.stop.add(arrival == sum(sum(session.before.values()) for session in sessions))
        model.stop.add(departure == sum(sum(session.after.values()) for session in sessions))

        # A later return to a via point's node is no visit to the via point.
        visits = [index for index in self._into[stop] if self._drives[index].via]
        if not visits:
            return
        via = self.trip.journey.via[stop.layer - 1]
        visited = sum(model.drive[index] for index in visits)
        model.stop.add(departure >= _PERCENT * via.leave_soc * visited)
        if via.charge_during_stay:
            overlap_h = model.overlap_h.add()
            model.stop.add(overlap_h <= via.stay_h * visited)
            model.stop.add(overlap_h <= sum(session.standing_h for session in sessions))

    def _add_session(self, node: Node, charger_index: int, rate: pricing.Rate) -> Any:
        vehicle = self.trip.vehicle
        journey = self.trip.journey
        curve = bands(vehicle, node.chargers[charger_index])
        block = self.model.session[len(self.model.session)]
        block.charger_index = charger_index
        block.used = pyo.Var(domain=pyo.Binary)
        block.rules = pyo.ConstraintList()
        _add_banded_charge(block, "before", curve, pyo.Binary)
        # Where power only falls, filling the bands in order is fastest, so nothing need force it.
        rises = any(low.power_kw < high.power_kw for low, high in pairwise(curve))
        _add_banded_charge(block, "after", curve, pyo.Binary if rises else pyo.UnitInterval)
        added = [block.after[index] - block.before[index] for index in range(len(curve))]
        for added_in_band in added:
            block.rules.add(added_in_band >= 0)
        least_soc = max(journey.min_charge_soc, _LEAST_ADDED_SOC)
        block.rules.add(sum(added) >= _PERCENT * least_soc * block.used)

        added_kwh = [each * vehicle.capacity_kwh / _PERCENT for each in added]
        plugged_h = sum(kwh / band.power_kw for kwh, band in zip(added_kwh, curve, strict=True))
        fixed_h = driving.detour(self.trip, node).hours + journey.extra_stop_h
        block.standing_h = pyo.Expression(expr=node.wait_h * block.used + plugged_h)
        block.time_h = pyo.Expression(expr=fixed_h * block.used + block.standing_h)
        unused_fee = rate.session_fee * (1 - block.used)
        block.cost = pyo.Expression(expr=rate.cost(sum(added_kwh), plugged_h) - unused_fee)
        return block


def _undominated_rates(trip: Trip, node: Node, charger: Charger) -> list[pricing.Rate]:
    """The rates that are the cheapest for some session, as far as their three prices tell."""

    def prices(rate: pricing.Rate) -> tuple[float, float, float]:
        return rate.price_per_kwh, rate.price_per_minute, rate.session_fee

    kept: list[pricing.Rate] = []
    for rate in sorted(pricing.rates(trip, node, charger), key=prices):
        if not any(all(map(operator.le, prices(other), prices(rate))) for other in kept):
            kept.append(rate)
    return kept


def _add_banded_charge(block: Any, name: str, curve: tuple[Band, ...], domain: Any) -> None:
    """Add a charge as its part in each band. A band holds some only once the one below is full."""
    part = pyo.Var(range(len(curve)), bounds=(0, _PERCENT))
    is_full = pyo.Var(range(len(curve) - 1), domain=domain)
    block.add_component(name, part)
    block.add_component(f"{name}_full", is_full)
    for index, band in enumerate(curve):
        width = _PERCENT * (band.high_soc - band.low_soc)
        is_open = is_full[index - 1] if index > 0 else block.used
        block.rules.add(part[index] <= width * is_open)
        if index in is_full:
            block.rules.add(part[index] >= width * is_full[index])
