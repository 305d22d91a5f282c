"""The drives from one stop to the next, which the linear model chooses among."""

import heapq
import itertools
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from evplanner.model import driving
from evplanner.model.charging import usable_chargers
from evplanner.model.journey import Via
from evplanner.model.plan import Leg
from evplanner.solvers.layered_graph import ROUNDING_SOC, LayeredGraph, Vertex
from evplanner.solvers.limits import refuse_above

MAX_DRIVES = 5000
_ROUNDING = 1e-9


class DriveTotals(NamedTuple):
    """What some legs take. Less is better in each."""

    used_soc: float
    least_soc: float  # the least charge to set out with
    drive_h: float
    toll: float

    def dominates(self, other: "DriveTotals") -> bool:
        """Whether these are at least as good in every respect."""
        return all(own <= others + _ROUNDING for own, others in zip(self, other, strict=True))


class CandidateDrive(NamedTuple):
    """Legs at one cruising speed, with no stop between them.

    `start` is None at the beginning of the trip, and `end` at its end. The totals' charges include
    the detour of the stop at the end; their time does not.
    """

    start: Vertex | None
    end: Vertex | None
    legs: tuple[Leg, ...]
    totals: DriveTotals
    via: Via | None  # the via point at which it ends, if any


class _Position(NamedTuple):
    """Where some legs end, with all that decides how they can go on."""

    vertex: Vertex
    via: Via | None
    after_implied_road: bool


def find_drives(graph: LayeredGraph) -> list[CandidateDrive]:
    """Every undominated drive on a chain from the trip's beginning to its end; possibly none."""
    drives: list[CandidateDrive] = []
    starts: list[Vertex | None] = [None]
    for start in starts:  # The list grows as new stops are reached.
        for drive in _undominated(_drives_from(graph, start)):
            drives.append(drive)
            if drive.end not in starts:
                starts.append(drive.end)
        refuse_above(MAX_DRIVES, len(drives), "drives from one stop to another", "epsilon")
    leading_to_end: set[Vertex | None] = {None}
    while True:
        useful = [drive for drive in drives if drive.end in leading_to_end]
        useful_starts = {drive.start for drive in useful}
        if useful_starts <= leading_to_end:
            return useful
        leading_to_end |= useful_starts


def _drives_from(graph: LayeredGraph, start: Vertex | None) -> Iterator[CandidateDrive]:
    trip = graph.trip
    journey = trip.journey
    most_soc = journey.max_soc if start else journey.start_soc
    # At a stop, the model itself sees to the charge that a via point asks for.
    source = _Position(start or graph.start, None if start else graph.start_via, False)
    for speed in range(len(driving.cruising_speeds(trip))):
        for position, legs, totals in _paths(graph, source, speed, most_soc):
            if start and not legs:
                continue  # The car cannot stop twice on one spot, nor at the very end of the trip.
            node = trip.network.node(position.vertex.node)
            ends: dict[Vertex | None, DriveTotals] = {}
            if position.vertex != start and usable_chargers(trip, node):
                detour_soc = driving.detour(trip, node).energy_kwh / trip.vehicle.capacity_kwh
                # Before it has set out, the car may be below the reserve.
                floor_soc = journey.reserve_soc if legs else 0.0
                ends[position.vertex] = _extended(totals, detour_soc, floor_soc)
            if position.vertex == graph.goal:
                ends[None] = _extended(totals, 0.0, max(journey.final_soc, _leave_soc(position)))
            for end, whole in ends.items():
                if whole.least_soc <= most_soc + ROUNDING_SOC:
                    yield CandidateDrive(start, end, legs, whole, position.via)


def _paths(
    graph: LayeredGraph, source: _Position, speed: int, most_soc: float
) -> Iterator[tuple[_Position, tuple[Leg, ...], DriveTotals]]:
    """The undominated paths within range at one speed, the empty one first, by label setting."""
    capacity_kwh = graph.trip.vehicle.capacity_kwh
    reserve_soc = graph.trip.journey.reserve_soc
    settled: dict[_Position, list[DriveTotals]] = defaultdict(list)
    tie_breaker = itertools.count()
    queue: list[tuple[DriveTotals, int, _Position, tuple[Leg, ...]]]
    queue = [(DriveTotals(0.0, 0.0, 0.0, 0.0), next(tie_breaker), source, ())]
    while queue:
        totals, _, position, legs = heapq.heappop(queue)
        if any(other.dominates(totals) for other in settled[position]):
            continue
        if legs:  # The empty path must not dominate a loop back to the source.
            settled[position].append(totals)
        yield position, legs, totals
        passed = _extended(totals, 0.0, _leave_soc(position))
        for edge in graph.edges_from[position.vertex]:
            if edge.implied and position.after_implied_road:
                continue  # The direct implied road stands for both, as in the exact method.
            leg = edge.legs[speed]
            longer = _extended(passed, leg.energy_kwh / capacity_kwh, reserve_soc, leg)
            if longer.least_soc <= most_soc + ROUNDING_SOC:
                reached = _Position(edge.head, edge.via, edge.implied and not edge.via)
                heapq.heappush(queue, (longer, next(tie_breaker), reached, (*legs, leg)))


def _leave_soc(position: _Position) -> float:
    return position.via.leave_soc if position.via else 0.0


def _extended(
    totals: DriveTotals, used_soc: float, floor_soc: float, leg: Leg | None = None
) -> DriveTotals:
    """The totals after using more charge, with at least `floor_soc` left."""
    used_soc += totals.used_soc
    return DriveTotals(
        used_soc=used_soc,
        least_soc=max(totals.least_soc, used_soc + floor_soc),
        drive_h=totals.drive_h + (leg.drive_h if leg else 0.0),
        toll=totals.toll + (leg.toll if leg else 0.0),
    )


def _undominated(drives: Iterator[CandidateDrive]) -> Iterator[CandidateDrive]:
    """Of drives with one start, those that none with the same end dominates, at any speed."""
    kept: dict[tuple[Vertex | None, Via | None], list[DriveTotals]] = defaultdict(list)
    for drive in sorted(drives, key=lambda drive: drive.totals):
        rivals = kept[drive.end, drive.via]
        if not any(rival.dominates(drive.totals) for rival in rivals):
            rivals.append(drive.totals)
            yield drive
