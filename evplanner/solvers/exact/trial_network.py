"""A trip's drives on the most generous terms, on which other limits can be tried quickly."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from evplanner.geo.arcs import Flags, Indices
from evplanner.model import driving
from evplanner.model.charging import charger_filters, usable_chargers
from evplanner.model.journey import Journey
from evplanner.model.trip import Trip
from evplanner.solvers.exact.chargers import tabulate_stations
from evplanner.solvers.exact.effort import Effort
from evplanner.solvers.exact.problem import destination_floor_soc
from evplanner.solvers.exact.reachability import ChargeLimits, arrives, reach
from evplanner.solvers.exact.records import DESTINATION, ORIGIN, SOC_EPS
from evplanner.solvers.exact.selection import StationSelection

GENEROUS = {
    "avoid": (),
    "min_power_kw": 0.0,
    "operators": (),
    "customer_chargers": True,
    "reserve_soc": 0.0,
    "start_soc": 1.0,
    "max_soc": 1.0,
}
MAX_DRIVES = 1_000_000
SPREAD_STATIONS = 600


class TrialDrive(NamedTuple):
    """A drive from one full charge to the next stop. Nodes are given by id."""

    path: tuple[str, ...]
    km: float  # with the detour at its end
    range_km: float  # that the car has for it, on this road
    is_first: bool
    is_last: bool

    @property
    def is_too_long(self) -> bool:
        """Whether the car cannot make it."""
        return self.km > self.range_km * (1 + SOC_EPS)


class TrialNetwork:
    """Every drive of up to so many full batteries, at the trip's most economical speed.

    Of very many stations it has only a spread, and those in `stations`.
    """

    def __init__(
        self, trip: Trip, batteries: float, effort: Effort, stations: Indices | None = None
    ) -> None:
        self._trip = trip
        speed_kmh = min(
            driving.cruising_speeds(trip), key=lambda kmh: driving.kwh_per_km(trip, kmh)
        )
        generous = trip.replace(journey=trip.journey.replace(**GENEROUS, speeds_kmh=[speed_kmh]))
        selection = StationSelection(generous, tabulate_stations(generous), effort)
        chosen = None
        if selection.drive_count(selection.stations) > MAX_DRIVES:
            chosen = selection.spread(SPREAD_STATIONS)
            chosen = chosen if stations is None else np.union1d(chosen, stations)
        self._problem = selection.problem(chosen, max_soc=batteries * (1 + 1e-9))
        self._least_soc = self._problem.subpaths.pool["least_soc"].copy()
        self._open: dict[object, Flags] = {}

    def is_possible(self, journey: Journey) -> bool:
        """Whether a plan exists with this journey's limits on the charge, and its filters."""
        return arrives(reach(self._problem.graph, self._limits(journey)))

    def reached_nodes(self) -> frozenset[str]:
        """The nodes that the car can get to on the trip's own terms."""
        problem = self._problem
        journey = self._trip.journey
        subpaths = problem.subpaths
        limits = self._limits(journey)
        found = set()
        for charger in set(reach(problem.graph, limits)["charger"].tolist()) - {DESTINATION}:
            state = problem.layer[charger] * subpaths.node_count + problem.options["node"][charger]
            state = subpaths.origin if charger == ORIGIN else state
            out = subpaths.pool[subpaths.first[state] : subpaths.last[state]]
            in_range = out["used_soc"] <= max(limits.top_soc[charger] - journey.reserve_soc, 0)
            found.update((out["state"][in_range] % subpaths.node_count).tolist())
        return frozenset(self._trip.network.nodes[node].id for node in found)

    def nearest_miss(self) -> list[TrialDrive]:
        """The route that lacks the least charge in all; empty if there is no route at all."""
        graph = self._problem.graph
        limits = self._limits(self._trip.journey)
        size = len(graph.profiles)
        tail = np.arange(size).repeat(np.diff(graph.first))
        head = graph.drives["head"]
        used_soc = graph.drives["used_soc"]
        available_soc = limits.top_soc[tail] - limits.floor_soc[head]
        # The charge used and the number of stops settle ties, and keep every weight above zero.
        weight = np.maximum(used_soc - available_soc, 0) + 1e-4 * used_soc + 4e-6
        order = np.argsort(weight, kind="stable")
        order = order[limits.top_soc[head[order]] >= 0]
        pairs, firsts = np.unique((tail * size + head)[order], return_index=True)
        best = order[firsts]
        matrix = csr_array((weight[best], (tail[best], head[best])), shape=(size, size))
        _, previous = dijkstra(matrix, indices=ORIGIN, return_predecessors=True)
        drives = []
        charger = DESTINATION
        while previous[charger] >= 0:
            index = best[np.searchsorted(pairs, int(previous[charger]) * size + charger)]
            drives.append(self._drive(int(tail[index]), int(index), float(available_soc[index])))
            charger = int(previous[charger])
        return drives[::-1]

    def _drive(self, tail: int, index: int, available_soc: float) -> TrialDrive:
        trip = self._trip
        problem = self._problem
        head, subpath, used_soc, _hours, _cost = problem.graph.drives.item(index)
        legs = problem.legs(subpath)
        path = (legs[0].start, *(leg.end for leg in legs)) if legs else (trip.journey.origin or "",)
        km = sum(leg.km for leg in legs)
        if head != DESTINATION:
            km += trip.network.node(path[-1]).detour_km
        range_km = (
            available_soc / used_soc * km if used_soc else driving.range_km(trip, available_soc)
        )
        return TrialDrive(path, km, range_km, tail == ORIGIN, head == DESTINATION)

    def _limits(self, journey: Journey) -> ChargeLimits:
        """A charger that the journey's filters exclude has a negative top."""
        floor_soc = np.where(self._problem.is_before_start, 0.0, journey.reserve_soc)
        floor_soc[DESTINATION] = destination_floor_soc(journey)
        top_soc = np.where(self._passes_filters(journey), journey.max_soc, -1.0)
        top_soc[ORIGIN] = journey.start_soc
        top_soc[DESTINATION] = 1.0
        least_soc = self._least_soc if any(via.leave_soc for via in journey.via) else np.empty(0)
        return ChargeLimits(floor_soc, top_soc, journey.min_charge_soc, least_soc)

    def _passes_filters(self, journey: Journey) -> Flags:
        trip = self._trip.replace(journey=journey)
        filters = charger_filters(trip)
        if filters not in self._open:
            nodes = (trip.network.nodes[index] for index in self._problem.options["node"].tolist())
            self._open[filters] = np.array([bool(usable_chargers(trip, node)) for node in nodes])
        return self._open[filters]
