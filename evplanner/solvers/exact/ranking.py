"""Ranks stations without any search: by the terms of a typical stop, and by their detours."""

import functools
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from evplanner.geo.arcs import Floats, Indices
from evplanner.geo.points import points_in_space
from evplanner.geo.roads import Roads
from evplanner.model import driving
from evplanner.model.trip import Trip
from evplanner.solvers.exact.chargers import ChargerKind, ChargerTable
from evplanner.solvers.exact.effort import Effort
from evplanner.solvers.exact.problem import usable_soc
from evplanner.solvers.exact.records import TIME, Weight
from evplanner.solvers.exact.reduction import BAND_SHARE, best_in_groups, weights_for

Result = TypeVar("Result")

MAX_CANDIDATES = 6000
WEIGHT_COUNT = 5
TYPICAL_STOP_SOC = (0.1, 0.6)  # from and to
TYPICAL_ROAD_FACTOR = 1.25  # of highways, against the straight line
SMALLEST_CELL_KM = 2.0
NEIGHBOURHOOD_KM = 4.0


def _kept_with_table(
    method: Callable[["StationRanking"], Result],
) -> Callable[["StationRanking"], Result]:
    """Keep a result for the next solve, which may differ only in its starting charge."""

    @functools.wraps(method)
    def kept(ranking: "StationRanking") -> Result:
        key = method.__name__, usable_soc(ranking._trip)
        memo = ranking._table.memo
        if key not in memo:
            memo[key] = method(ranking)
        return memo[key]

    return kept


class _Approach(NamedTuple):
    """The roads between one point of the journey and the candidates, at the top speed."""

    candidate: NDArray[np.intp]
    hours: Floats
    cost: Floats  # the toll, and the energy at a typical price


class StationRanking:
    """The usable stations of a trip whose roads are implied. Nodes are given by their indices."""

    def __init__(self, trip: Trip, table: ChargerTable, effort: Effort) -> None:
        self._trip = trip
        self._table = table
        self._effort = effort
        journey = trip.journey
        calls = journey.origin, *(via.node for via in journey.via), journey.destination
        self.calls = [trip.network.index_of[call] for call in calls if call]
        self.option_counts = np.bincount(table.options["node"], minlength=len(trip.network.nodes))
        self.stations = np.flatnonzero(self.option_counts).astype(np.int32)

    @cached_property
    def points(self) -> Floats:
        """Of all nodes, in space."""
        return points_in_space(self._trip.network)

    @cached_property
    def crow_range_km(self) -> float:
        """About how far one drive can go, as the crow flies."""
        trip = self._trip
        factor = (
            trip.network.road_factor if trip.network.roads == "straight" else TYPICAL_ROAD_FACTOR
        )
        soc = max(usable_soc(trip), 0.01)
        return min(driving.range_km(trip, soc, min(driving.cruising_speeds(trip))) / factor, 1e9)

    @property
    @_kept_with_table
    def candidates(self) -> Indices:
        """All stations or, of very many, the best in cells that grow with their detour."""
        if len(self.stations) <= MAX_CANDIDATES:
            return self.stations
        points = self.points[self.stations]
        norm = np.linalg.norm
        detours_km = [
            norm(points - start, axis=1) + norm(points - end, axis=1) - norm(start - end)
            for start, end in pairwise(self.points[self.calls])
        ]
        detour_km = np.maximum(np.min(detours_km, axis=0), 0)
        return self.best_in_cells(
            MAX_CANDIDATES, 2 ** np.floor(np.log2(1 + 8 * detour_km / self.crow_range_km))
        )

    def best_in_cells(self, count: int, scale: Floats | float = 1.0) -> Indices:
        """The fastest, the cheapest and a middling station of each cell of a grid.

        The grid is the finest that keeps at most `count`. `scale` widens each station's cell.
        """
        points = self.points[self.stations]
        orders = [np.argsort(self._stop_values(each), kind="stable") for each in self._weights[::2]]
        cell_km = SMALLEST_CELL_KM
        while True:
            _, cells = np.unique(_cells(points, cell_km * scale), return_inverse=True)
            kept = np.zeros(len(points), np.bool_)
            for order in orders:
                best_places = np.full(cells.max() + 1, len(order))
                np.minimum.at(best_places, cells[order], np.arange(len(order)))
                kept[order[best_places]] = True
            if kept.sum() <= count or cell_km > self.crow_range_km:
                return self.stations[kept]
            cell_km *= max(1.3, (kept.sum() / count) ** 0.5)

    @property
    @_kept_with_table
    def ranks(self) -> Floats:
        """Each candidate's best place, from 0, in its band of the way under any weight.

        It is infinite where no road leads. Only the best of a neighbourhood ranks by its score,
        since the others would add little.
        """
        trip = self._trip
        count = len(self.candidates)
        places = np.searchsorted(self.stations, self.candidates)
        cells = _cells(self.points[self.candidates], NEIGHBOURHOOD_KM)
        range_km = driving.range_km(trip, max(usable_soc(trip), 0.01))
        band_h = BAND_SHARE * range_km / driving.cruising_speeds(trip)[0]
        ranks = np.full(count, np.inf)
        for outward, onward in self._approaches:
            out_h = self._least_values(outward, TIME)
            on_h = self._least_values(onward, TIME)
            reached = np.flatnonzero(out_h + on_h < np.inf)
            bands = (out_h[reached] - on_h[reached]) // (2 * band_h)
            for weight in self._weights:
                scores = self._least_values(outward, weight) + self._least_values(onward, weight)
                scores = (scores + self._stop_values(weight)[places])[reached]
                is_runner_up = np.ones(len(scores), np.bool_)
                is_runner_up[best_in_groups(scores, cells[reached], 1)] = False
                order = np.lexsort((scores, is_runner_up, bands))
                in_band = np.arange(len(order)) - np.searchsorted(bands[order], bands[order])
                ranks[reached[order]] = np.minimum(ranks[reached[order]], in_band)
        return ranks

    @_kept_with_table
    def least_hours(self) -> Floats:
        """For each candidate, a lower bound on the driving time of a journey by way of it."""
        through_h = np.array(
            [
                self._least_values(outward, TIME) + self._least_values(onward, TIME)
                for outward, onward in self._approaches
            ]
        )
        roads = Roads(self._trip)
        ids = [self._trip.network.nodes[call].id for call in self.calls]
        legs = [roads.leg(start, end) for start, end in pairwise(ids)]
        direct_h = np.array([leg.drive_h if leg else 0.0 for leg in legs])
        return direct_h.sum() + (through_h - direct_h[:, None]).min(axis=0)

    @cached_property
    def _approaches(self) -> list[tuple[_Approach, _Approach]]:
        """From each point of the journey to the candidates, and from those to the next point."""
        return [
            (self._approach(start, is_outward=True), self._approach(end, is_outward=False))
            for start, end in pairwise(self.calls)
        ]

    def _approach(self, call: int, is_outward: bool) -> _Approach:
        trip = self._trip
        ends = np.array([call], np.int32), self.candidates
        tails, heads = ends if is_outward else ends[::-1]
        arcs = Roads(trip).implied_arcs(np.inf, self._effort.is_interrupted, tails, heads)
        self._effort.check()
        candidate = np.searchsorted(self.candidates, arcs.head if is_outward else arcs.tail)
        # No implied road joins a node to itself, nor to one that only links lead to.
        others = np.flatnonzero(self.candidates == call)
        if trip.network.links:
            others = np.setdiff1d(np.arange(len(self.candidates)), candidate)
        km = np.linalg.norm(self.points[self.candidates[others]] - self.points[call], axis=1)
        guess = driving.detour_of(trip, km * TYPICAL_ROAD_FACTOR)
        energy_kwh = np.concatenate((arcs.energy_kwh[0], guess.energy_kwh))
        cost = energy_kwh * (self._typical_cost_per_soc / trip.vehicle.capacity_kwh)
        cost[: len(candidate)] += arcs.toll
        hours = np.concatenate((arcs.drive_h[0], guess.hours))
        return _Approach(np.concatenate((candidate, others)), hours, cost)

    def _least_values(self, approach: _Approach, weight: Weight) -> Floats:
        """For each candidate, the value of its best road."""
        least = np.full(len(self.candidates), np.inf)
        values = approach.hours * weight.time + approach.cost * weight.money
        np.minimum.at(least, approach.candidate, values)
        return least

    def _stop_values(self, weight: Weight) -> Floats:
        """For each station, the value of a typical stop with its best option."""
        hours, cost = self._typical_stops
        firsts = np.cumsum(self.option_counts)[self.stations] - self.option_counts[self.stations]
        return np.minimum.reduceat(hours * weight.time + cost * weight.money, firsts)

    @cached_property
    def _typical_stops(self) -> tuple[Floats, Floats]:
        """The hours and the cost of a typical stop with each option."""
        options = self._table.options
        by_kind = np.array([_typical_charge(kind) for kind in self._table.kinds])
        hours, cost = by_kind[options["kind"]].T
        return options["hours"] + hours, options["cost"] + cost

    @cached_property
    def _typical_cost_per_soc(self) -> float:
        _, costs = self._typical_stops
        low_soc, high_soc = TYPICAL_STOP_SOC
        return float(np.median(costs[costs > 0])) / (high_soc - low_soc) if costs.any() else 1.0

    @cached_property
    def _weights(self) -> list[Weight]:
        is_limited = self._trip.journey.max_extra_h is not None
        return weights_for(self._typical_cost_per_soc, WEIGHT_COUNT, is_limited)


def _typical_charge(kind: ChargerKind) -> tuple[float, float]:
    """The hours and cost of charging over `TYPICAL_STOP_SOC`, at a middling hour."""
    soc, end_soc = TYPICAL_STOP_SOC
    hours = 0.0
    cost = (end_soc - soc) * max((cost for _, cost in kind.surcharges), default=0.0) / 2
    for slope in kind.slopes:
        added_soc = max(min(slope.high_soc, end_soc) - soc, 0.0)
        hours += added_soc * slope.hours_per_soc
        cost += added_soc * slope.cost_per_soc
        soc += added_soc
    return hours, cost


def _cells(points: Floats, side_km: Floats | float) -> NDArray[np.int64]:
    """One number for the cube in which each point lies. Cubes of different sizes differ."""
    side_km = np.broadcast_to(side_km, len(points))
    grid = np.column_stack((np.floor(points / side_km[:, None]), np.floor(np.log2(side_km))))
    return grid.astype(np.int64) @ (np.int64(1) << np.array([0, 19, 38, 57]))
