"""Turns a trip into the graph of chargers and drives, and a path in that graph into a plan."""

from collections.abc import Sequence
from itertools import accumulate, chain

import numpy as np

from evplanner.geo.arcs import Arcs, Flags, Indices
from evplanner.geo.roads import Roads
from evplanner.model.driving import cruising_speeds
from evplanner.model.journey import Journey
from evplanner.model.plan import Charge, Leg, Plan
from evplanner.model.replay import KnownStops, replay
from evplanner.model.trip import Trip
from evplanner.solvers.exact import subpaths
from evplanner.solvers.exact.chargers import OPTION, ChargerKind, ChargerTable
from evplanner.solvers.exact.drives import DriveLimits, Placement, count_drives, join_chargers
from evplanner.solvers.exact.effort import Effort
from evplanner.solvers.exact.graph import ChargerGraph
from evplanner.solvers.exact.records import (
    BREAKPOINT,
    DESTINATION,
    DRIVE,
    ORIGIN,
    SOC_EPS,
    Departure,
)
from evplanner.solvers.exact.speed_changes import SPEED_CHANGE_SOC, CompoundDrives
from evplanner.solvers.exact.subpaths import TooDenseError, find_subpaths

# Costs are scaled to about this size at most, so that one tolerance suits every currency.
LARGEST_COST = 1000.0

_Profile = list[tuple[float, float, float, float, float]]  # rows of BREAKPOINT
_PADDING = (np.inf, 0.0, 0.0, 0.0, 0.0)


class ChargingProblem:
    """A trip as a graph. The graph leaves out the stays, which are the same in every plan.

    The graph's chargers are the origin, the destination, and then each option once for each layer.
    It knows no rule that ties the two ends of a stop together: it takes the lowest price of the
    day, no least charge, and no time for charging during a stay. `stop_rules` has the rest.

    Attributes:
        options: the row of `OPTION` for each of the graph's chargers.
        layer: how many via points lie behind the car at each.
        overlap_h: the stay that a stop at each overlaps.
        free_h: the part of that stay which is left for charging, after the wait.
        is_before_start: whether a stop at each is made before the car sets out.
        kind: the index of each one's true profile in `kind_profiles`, and of its kind in `kinds`.
        cost_unit: the money that a cost of 1 stands for.
    """

    def __init__(
        self,
        trip: Trip,
        table: ChargerTable,
        implied: Arcs,
        effort: Effort,
        max_soc: float | None = None,
    ) -> None:
        """`implied` are the implied roads to use. No drive uses more than `max_soc`."""
        self.trip = trip
        self.table = table
        self._listed = Roads(trip).listed_arcs()
        self._implied = implied
        self._legs: dict[int, tuple[Leg, ...]] = {}
        self._known_stops: KnownStops = {}
        max_soc = usable_soc(trip) if max_soc is None else max_soc
        node_count = len(trip.network.nodes)
        per_node = np.bincount(table.options["node"], minlength=node_count).astype(np.int32)
        self.subpaths = effort.run(
            lambda meter: find_subpaths(trip, self._listed, implied, per_node, max_soc, meter)
        )
        self.compound = CompoundDrives(len(self.subpaths.pool))
        placement = self._place_chargers(per_node)
        self.graph = self._build_graph(placement, max_soc)

    def legs(self, subpath: int) -> tuple[Leg, ...]:
        """The legs of a subpath."""
        if subpath not in self._legs:
            self._legs[subpath] = self.subpaths.legs(
                self.trip, self._listed, self._implied, subpath
            )
        return self._legs[subpath]

    def nodes_of(self, chargers: Flags) -> Indices:
        """The stations of some chargers, as sorted indices in the network."""
        stops = slice(DESTINATION + 1, None)
        return np.unique(self.options["node"][stops][chargers[stops]])

    def plan(self, departures: Sequence[Departure]) -> Plan:
        """The plan with these departures, priced by the model."""
        departures = self.compound.expanded(departures)
        drives = [self.legs(departure.subpath) for departure in departures]
        if len({legs[0].cruise_kmh for legs in drives if legs}) > 1:
            departures = self._without_idle_stops(departures)
        numbers = self.options["number"]
        charges = [
            Charge(path_index, numbers.item(departure.charger), departure.soc)
            for departure, path_index in zip(
                departures[1:], accumulate(map(len, drives)), strict=False
            )
        ]
        return replay(self.trip, list(chain.from_iterable(drives)), charges, self._known_stops)

    def _without_idle_stops(self, departures: list[Departure]) -> list[Departure]:
        """Each stop adds something, since the speed can change only at one that does."""
        journey = self.trip.journey
        subpath_soc = self.subpaths.pool["used_soc"]
        detour_soc = self.options["used_soc"]
        result = [departures[0]._replace(soc=journey.start_soc)]
        for departure in departures[1:]:
            used_soc = subpath_soc.item(result[-1].subpath) + detour_soc.item(departure.charger)
            if used_soc < SPEED_CHANGE_SOC and len(result) > 1:
                # After a drive that is all downhill, a full battery would have no room.
                roomy_soc = min(result[-1].soc, journey.max_soc - SPEED_CHANGE_SOC)
                result[-1] = result[-1]._replace(soc=roomy_soc)
            least_soc = result[-1].soc - used_soc + SPEED_CHANGE_SOC
            result.append(
                departure if departure.soc >= least_soc else departure._replace(soc=least_soc)
            )
        return result

    def _place_chargers(self, per_node: Indices) -> Placement:
        """Set the attributes that describe each charger."""
        trip = self.trip
        journey = trip.journey
        options = self.table.options
        node_count = len(per_node)
        layer_count = len(journey.via) + 1
        per_state = np.tile(per_node, layer_count)

        # A car may be below the reserve before it sets out, and may charge during a stay.
        overlap_at_call = {self.subpaths.origin: 0.0}
        for layer, via in enumerate(journey.via, start=1):
            if via.charge_during_stay:
                overlap_at_call[layer * node_count + trip.network.index_of[via.node]] = via.stay_h
        calls = sorted(overlap_at_call)
        per_call = np.zeros_like(per_state)
        per_call[calls] = per_state[calls]

        states = np.arange(len(per_state), dtype=np.int32)
        ends = np.array([self.subpaths.origin, self.subpaths.destination], np.int32)
        state = np.concatenate((ends, states.repeat(per_state), states.repeat(per_call)))
        first = np.cumsum(np.concatenate(([len(ends)], per_state)), dtype=np.int32)
        first_at_call = np.cumsum(np.concatenate((first[-1:], per_call)), dtype=np.int32)

        ordinary = np.arange(first[-1] - len(ends)) % max(len(options), 1)
        at_calls = [np.flatnonzero(options["node"] == call % node_count) for call in calls]
        self.options = np.zeros(len(state), OPTION)
        self.options[len(ends) :] = options.take(np.concatenate((ordinary, *at_calls)))
        self.layer = state // node_count
        is_at_call = np.arange(len(state)) >= first[-1]
        self.is_before_start = is_at_call & (state == self.subpaths.origin)
        self.overlap_h = np.zeros(len(state))
        self.overlap_h[first[-1] :] = np.repeat(
            [overlap_at_call[c] for c in calls], per_call[calls]
        )
        return Placement(state, first, first_at_call)

    def _build_graph(self, placement: Placement, max_soc: float) -> ChargerGraph:
        self._tabulate_profiles()
        options = self.options
        # The wait overlaps a stay first, and the charging overlaps what is left of it.
        self.free_h = self.overlap_h.copy()
        overlapping = np.flatnonzero(self.overlap_h)
        for charger in overlapping:
            wait_h = self.trip.network.nodes[options["node"][charger]].wait_h
            self.free_h[charger] = max(self.overlap_h[charger] - wait_h, 0.0)
            options["hours"][charger] -= self.overlap_h[charger] - self.free_h[charger]

        room = count_drives(self.subpaths, placement)
        if room > subpaths.MAX_SUBPATHS:
            raise TooDenseError
        journey = self.trip.journey
        floors = self.kind_profiles["soc"][self.kind, 0]
        least_first_soc = journey.start_soc - journey.max_soc + SPEED_CHANGE_SOC
        limits = DriveLimits(
            most_used_soc=max_soc + np.maximum(journey.reserve_soc - floors, 0.0),
            # With one speed, a stop without room is merely idle.
            least_first_soc=least_first_soc if len(cruising_speeds(self.trip)) > 1 else -1.0,
        )
        first = np.zeros(len(options) + 1, np.int32)
        drives = np.empty(room, DRIVE)
        most_cost = join_chargers(self.subpaths, placement, options, limits, first, drives)
        drives = drives[: first[-1]]

        self.cost_unit = max(1.0, max(self.kind_profiles["cost"].max(), most_cost) / LARGEST_COST)
        if self.cost_unit > 1:
            drives["cost"] /= self.cost_unit
            self.kind_profiles["cost"] /= self.cost_unit
            self.kind_profiles["cost_per_soc"] /= self.cost_unit
        profiles = self.kind_profiles.take(self.kind, axis=0)
        for charger in np.flatnonzero(self.free_h):
            profiles["hours"][charger] = 0.0
            profiles["hours_per_soc"][charger] = 0.0
        return ChargerGraph(ORIGIN, DESTINATION, profiles, first, drives)

    def _tabulate_profiles(self) -> None:
        """Set `kind`, `kind_profiles` and `kinds`. The first two are the ends of the trip."""
        journey = self.trip.journey
        origin_floor = 0.0 if self.is_before_start.any() else journey.reserve_soc
        profiles = [
            _free_profile(min(origin_floor, journey.start_soc), journey.start_soc),
            _free_profile(destination_floor_soc(journey), 1.0),
        ]
        self.kinds = [ChargerKind((), ())] * len(profiles)
        codes = 2 * self.options["kind"] + np.where(self.is_before_start, 1, 0)
        used, kind = np.unique(codes[len(profiles) :], return_inverse=True)
        self.kind = np.concatenate(([ORIGIN, DESTINATION], kind + len(profiles)), dtype=np.int32)
        for code in used.tolist():
            number, is_before_start = divmod(code, 2)
            floor = 0.0 if is_before_start else journey.reserve_soc
            self.kinds.append(self.table.kinds[number])
            profiles.append(_profile(self.table.kinds[number], floor, journey.max_soc))
        width = max(map(len, profiles)) + 1
        padded = [profile + [_PADDING] * (width - len(profile)) for profile in profiles]
        self.kind_profiles = np.array(padded, BREAKPOINT)


def usable_soc(trip: Trip) -> float:
    """The most of the battery that one drive can use."""
    journey = trip.journey
    return max(journey.start_soc, journey.max_soc) - journey.reserve_soc + SOC_EPS


def destination_floor_soc(journey: Journey) -> float:
    """The least charge at the end, which is more if the last via point is there and asks for it."""
    if journey.via and journey.via[-1].node == journey.destination:
        return max(journey.final_soc, journey.via[-1].leave_soc)
    return journey.final_soc


def _free_profile(low_soc: float, high_soc: float) -> _Profile:
    return [(soc, 0.0, 0.0, 0.0, 0.0) for soc in sorted({low_soc, high_soc})]


def _profile(kind: ChargerKind, low_soc: float, high_soc: float) -> _Profile:
    breakpoints = []
    soc = low_soc
    hours = 0.0
    cost = 0.0
    for slope in kind.slopes:
        end_soc = min(slope.high_soc, high_soc)
        if soc < end_soc:
            breakpoints.append((soc, hours, cost, slope.hours_per_soc, slope.cost_per_soc))
            hours += (end_soc - soc) * slope.hours_per_soc
            cost += (end_soc - soc) * slope.cost_per_soc
            soc = end_soc
    return [*breakpoints, (high_soc, hours, cost, 0.0, 0.0)]
