"""The rules that tie the two ends of a stop together, as tables that kernels can read.

They are a least charge, charging during a stay, prices by the clock, and a charge to leave a via
point with. Under them a plan is no longer a sum of one term for each drive.
"""

import heapq
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Floats, Indices
from evplanner.jit import as_int, inlined, kernel
from evplanner.model.clock import hour_of_day
from evplanner.solvers.exact.graph import ChargerGraph, breakpoint_below, cost_at, hours_at
from evplanner.solvers.exact.problem import ChargingProblem
from evplanner.solvers.exact.records import DESTINATION, Records, record

# From this hour of the day on, a whole battery costs so much more than at the cheapest hour.
SURCHARGE = record("", "from_h cost_per_soc")
# Without a least charge, a stop must still add something.
SMALLEST_CHARGE_SOC = 2e-6
# How much longer than the bare driving a trip is taken to last, until a plan is known.
TYPICAL_PACE = 1.25


class StopRules(NamedTuple):
    """The true terms of a stop at each of a graph's chargers."""

    kind: Indices  # each charger's row in the next two
    profiles: Records
    surcharges: Records  # rows by rising hour, padded with an infinite one
    free_h: Floats  # charging time that a stay covers, by charger
    clock_h: Floats  # added to a label's hours, this gives the hour of plugging in, by charger
    least_soc: Floats  # the departure charge that via points demand, by subpath; may be empty
    min_charge_soc: float
    start_soc: float


def has_stop_rules(problem: ChargingProblem) -> bool:
    """Whether the problem's graph leaves out anything that could change a plan."""
    journey = problem.trip.journey
    overlapping = np.flatnonzero(problem.free_h)
    full_charge_h = problem.kind_profiles["hours"][problem.kind[overlapping]].max(axis=1)
    return bool(
        journey.min_charge_soc
        or any(via.leave_soc > journey.reserve_soc for via in journey.via)
        or any(kind.surcharges for kind in problem.kinds)
        or (full_charge_h > problem.free_h[overlapping]).any()
    )


def stop_rules(problem: ChargingProblem) -> StopRules:
    """The rules of a problem."""
    journey = problem.trip.journey
    width = max(len(kind.surcharges) for kind in problem.kinds) + 2
    surcharges = np.zeros((len(problem.kinds), width), SURCHARGE)
    surcharges["from_h"][:, 1:] = np.inf
    for row, kind in zip(surcharges, problem.kinds, strict=True):
        row[: len(kind.surcharges)] = list(kind.surcharges)
    surcharges["cost_per_soc"] /= problem.cost_unit
    by_clock = surcharges["cost_per_soc"].any()
    has_leave_soc = any(via.leave_soc for via in journey.via)
    return StopRules(
        kind=problem.kind,
        profiles=problem.kind_profiles,
        surcharges=surcharges,
        free_h=problem.free_h,
        clock_h=_clock_offsets_h(problem) if by_clock else np.zeros(len(problem.kind)),
        least_soc=problem.subpaths.pool["least_soc"].copy() if has_leave_soc else np.empty(0),
        min_charge_soc=max(journey.min_charge_soc, SMALLEST_CHARGE_SOC),
        start_soc=journey.start_soc,
    )


def _clock_offsets_h(problem: ChargingProblem) -> Floats:
    """Each charger's clock is read once, at a guess of the hour, for its zone and summer time."""
    trip = problem.trip
    stays_h = np.array([0.0, *accumulate(via.stay_h for via in trip.journey.via)])
    # A stop at a via point comes before its stay.
    via_nodes = np.array([-1, *(trip.network.index_of[via.node] for via in trip.journey.via)])
    is_at_via = problem.options["node"] == via_nodes[problem.layer]
    unseen_h = stays_h[problem.layer - np.where(is_at_via, 1, 0)]
    unseen_h += problem.overlap_h - problem.free_h - trip.journey.extra_stop_h
    driving_h = np.nan_to_num(least_hours(problem.graph), posinf=0.0)
    guess_h = np.round(unseen_h + TYPICAL_PACE * driving_h).tolist()
    known: dict[tuple[str, float], float] = {}
    offsets_h = []
    for index, elapsed_h in zip(problem.options["node"].tolist(), guess_h, strict=True):
        node = trip.network.nodes[index]
        key = node.time_zone, elapsed_h
        if key not in known:
            known[key] = (hour_of_day(trip, node, elapsed_h) or 0.0) - elapsed_h
        offsets_h.append(known[key])
    return unseen_h + offsets_h


def arrival_hours(driving_h: Floats, trip_h: float | None) -> Floats:
    """A guess at when the car reaches each charger, on a trip that takes about so long.

    `driving_h` are the least hours to each.
    """
    whole_h = driving_h[DESTINATION]
    return driving_h * (trip_h / whole_h if trip_h and 0 < whole_h < np.inf else TYPICAL_PACE)


def at_expected_prices(graph: ChargerGraph, rules: StopRules, trip_h: float) -> ChargerGraph:
    """The graph with each charger at its price for the hour that such a trip would be there."""
    surcharges = expected_surcharges(rules, arrival_hours(least_hours(graph), trip_h), 0.0)[:, None]
    profiles = graph.profiles.copy()
    profiles["cost"] += surcharges * np.nan_to_num(profiles["soc"], posinf=0.0)
    profiles["cost_per_soc"] += surcharges
    return graph._replace(profiles=profiles)


@kernel
def least_hours(graph: ChargerGraph) -> Floats:
    """The least time from the source to each charger, with no time for charging (Dijkstra)."""
    hours = np.full(len(graph.profiles), np.inf)
    hours[graph.source] = 0.0
    heap = [(0.0, graph.source)]
    while heap:
        reached_h, tail = heapq.heappop(heap)
        if reached_h > hours[tail]:
            continue
        for index in range(graph.first[tail], graph.first[tail + 1]):
            drive = graph.drives[index]
            if reached_h + drive.hours < hours[drive.head]:
                hours[drive.head] = reached_h + drive.hours
                heapq.heappush(heap, (hours[drive.head], as_int(drive.head)))
    return hours


@inlined
def least_departure_soc(rules: StopRules, subpath: int) -> float:
    """The charge that the via points on a subpath demand at its start."""
    return rules.least_soc[subpath] if len(rules.least_soc) else 0.0


@inlined
def least_charge_soc(rules: StopRules, charger: int) -> float:
    """What a stop must add. The ends of the trip are no stops."""
    return rules.min_charge_soc if charger > DESTINATION else 0.0


@inlined
def period_at(rules: StopRules, charger: int, hours: float) -> tuple[int, float]:
    """The column of the charger's surcharges for a label with these hours, and the hour of day."""
    hour = (rules.clock_h[charger] + hours) % 24
    column = 0
    while rules.surcharges[rules.kind[charger], column + 1].from_h <= hour:
        column += 1
    return column, hour


@inlined
def surcharge_at(rules: StopRules, charger: int, hours: float) -> float:
    """What a whole battery costs above the profile, for a label with these hours."""
    kind = rules.kind[charger]
    if rules.surcharges[kind, 1].from_h == np.inf:
        return 0.0
    column, _hour = period_at(rules, charger, hours)
    return rules.surcharges[kind, column].cost_per_soc


@inlined
def profile_at(rules: StopRules, charger: int, soc: float) -> tuple[float, float]:
    """The hours and cost of a charger's true profile at some charge."""
    below = breakpoint_below(rules.profiles, rules.kind[charger], soc)
    return hours_at(below, soc), cost_at(below, soc)


@kernel
def expected_surcharges(rules: StopRules, arrival_h: Floats, doubt_h: float) -> Floats:
    """Each charger's least surcharge, from a little before a time of arrival to a little after."""
    surcharges = np.zeros(len(arrival_h))
    for charger, hours in enumerate(arrival_h):
        if hours < np.inf:
            early = surcharge_at(rules, charger, hours - doubt_h)
            late = surcharge_at(rules, charger, hours + doubt_h)
            surcharges[charger] = min(early, late)
    return surcharges
