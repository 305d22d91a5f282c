"""What is wrong or odd in a trip, found without solving it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from evplanner.geo.arcs import Arcs
from evplanner.geo.roads import Roads
from evplanner.model import driving, formatting
from evplanner.model.charging import usable_chargers
from evplanner.model.network import Network
from evplanner.model.replay import SOC_SLACK
from evplanner.model.trip import Trip

# More problems of one kind than anyone would read are summed up in a last one.
MAX_OF_A_KIND = 50
# Most registers hold a few sites for Teslas only. From this share on, they shape the plans.
TESLA_ONLY_SHARE = 0.2


@dataclass(frozen=True)
class TripProblem:
    """One finding, and what it is about: nodes, links or a field of the journey."""

    text: str
    fatal: bool = False  # No plan can exist until it is mended.
    nodes: frozenset[str] = frozenset()
    links: frozenset[tuple[str, str]] = frozenset()
    journey_field: str = ""


def find_problems(trip: Trip, miles: bool = False) -> list[TripProblem]:
    """The trip's problems, the fatal ones first. On highways, this loads the road map."""
    links = Roads(trip).listed_arcs()
    problems = [
        *_missing_ends(trip),
        *_start_below_reserve(trip),
        *_charge_limits(trip),
        *_cut_off(trip, links),
        *_unusable_stations(trip),
        *_summed_up(_long_links(trip, links, miles), "too long for the car"),
        *_summed_up(_dead_ends(trip), "without a way in or out"),
        *_summed_up(_off_the_roads(trip), "off the roads"),
    ]
    return sorted(problems, key=lambda problem: not problem.fatal)


def _missing_ends(trip: Trip) -> Iterator[TripProblem]:
    for field, label in ("origin", "From"), ("destination", "To"):
        if getattr(trip.journey, field) is None:
            text = f"There is no {field}. Fill in “{label}”, or right-click a place."
            yield TripProblem(text, fatal=True, journey_field=field)


def _start_below_reserve(trip: Trip) -> Iterator[TripProblem]:
    journey = trip.journey
    if journey.start_soc >= journey.reserve_soc:
        return
    if journey.origin and usable_chargers(trip, trip.network.node(journey.origin)):
        return
    text = (
        f"The car starts with {formatting.percent(journey.start_soc)}, below its reserve of "
        f"{formatting.percent(journey.reserve_soc)}, and cannot charge at the origin."
    )
    yield TripProblem(text, fatal=True, journey_field="start_soc")


def _charge_limits(trip: Trip) -> Iterator[TripProblem]:
    journey = trip.journey
    percent = formatting.percent
    most_soc = max(journey.max_soc, journey.start_soc)
    never = f"but never holds more than {percent(most_soc)}."
    if journey.arrival_soc > most_soc:
        text = f"The car should arrive with {percent(journey.arrival_soc)}, {never}"
        yield TripProblem(text, fatal=True, journey_field="arrival_soc")
    for via in journey.via:
        if via.leave_soc > most_soc:
            name = _name(trip.network, via.node)
            text = f"The car should leave {name} with {percent(via.leave_soc)}, {never}"
            yield TripProblem(text, fatal=True, journey_field="via")
    room_soc = journey.max_soc - journey.reserve_soc
    if journey.min_charge_soc > room_soc + SOC_SLACK:
        text = (
            f"Each stop should add {percent(journey.min_charge_soc)}, but only "
            f"{percent(room_soc)} fit between the reserve and the maximum charge."
        )
        yield TripProblem(text, journey_field="min_charge_soc")


def _journey_points(trip: Trip) -> list[str]:
    journey = trip.journey
    points = (journey.origin, *(via.node for via in journey.via), journey.destination)
    return [point for point in points if point is not None]


def _cut_off(trip: Trip, links: Arcs) -> Iterator[TripProblem]:
    network = trip.network
    journey = trip.journey
    if network.roads != "links":
        return
    successors = defaultdict(list)
    for tail, head in zip(links.tail.tolist(), links.head.tolist(), strict=True):
        successors[tail].append(head)
    avoids_some = len(links.tail) < len(network.link_between)
    road = "road that the journey allows" if avoids_some else "road"
    for start, end in dict.fromkeys(pairwise(_journey_points(trip))):
        if not _has_path(successors, network.index_of[start], network.index_of[end]):
            role = "destination" if end == journey.destination else "via point"
            text = (
                f"The {role} {_name(network, end)} is cut off: "
                f"no {road} leads there from {_name(network, start)}."
            )
            yield TripProblem(text, fatal=True, nodes=frozenset([end]))


def _has_path(successors: Mapping[int, Sequence[int]], start: int, end: int) -> bool:
    reached = {start}
    stack = [start]
    while stack and end not in reached:
        new = set(successors.get(stack.pop(), ())) - reached
        reached |= new
        stack += new
    return end in reached


def _unusable_stations(trip: Trip) -> Iterator[TripProblem]:
    stations = [node for node in trip.network.nodes if node.chargers]
    if not stations:
        return
    tesla_only = []
    if not trip.vehicle.is_tesla:
        tesla_only = [node.id for node in stations if all(c.tesla_only for c in node.chargers)]
    if len(tesla_only) >= TESLA_ONLY_SHARE * len(stations):
        text = (
            f"This car cannot use the stations that are for Teslas only: "
            f"{len(tesla_only):,} of {len(stations):,}."
        )
        yield TripProblem(text, nodes=frozenset(tesla_only))
    if len(tesla_only) == len(stations) or any(usable_chargers(trip, node) for node in stations):
        return
    with_customers = trip.replace(journey=trip.journey.replace(customer_chargers=True))
    if any(usable_chargers(with_customers, node) for node in stations):
        text = "No station can be used unless chargers for customers are let in."
        yield TripProblem(text, journey_field="customer_chargers")
    else:
        text = "No station can be used. Check the station filters and the car's plugs."
        yield TripProblem(text, journey_field="min_power_kw")


def _long_links(trip: Trip, links: Arcs, miles: bool) -> Iterator[TripProblem]:
    """The links that take more than the car can hold, even at its most economical speed."""
    journey = trip.journey
    network = trip.network
    capacity_kwh = trip.vehicle.capacity_kwh
    usable_soc = max(journey.max_soc, journey.start_soc) - journey.reserve_soc
    range_km = max(driving.range_km(trip, usable_soc, kmh) for kmh in driving.cruising_speeds(trip))
    needed_soc = links.energy_kwh.min(axis=0) / capacity_kwh
    reported = set()
    for arc in np.flatnonzero(needed_soc > usable_soc + SOC_SLACK).tolist():
        start = network.nodes[links.tail[arc]].id
        end = network.nodes[links.head[arc]].id
        link = network.link_between[start, end]
        if link.key in reported:
            continue
        reported.add(link.key)
        if link.km > range_km:
            cause = f"is longer than the car's range of {formatting.distance(range_km, miles)}"
        else:
            cause = (
                f"takes {formatting.percent(needed_soc[arc])} of the battery, "
                f"and the car can use {formatting.percent(usable_soc)}"
            )
        text = (
            f"The link from {_name(network, start)} to {_name(network, end)} "
            f"({formatting.distance(link.km, miles)}) {cause}."
        )
        yield TripProblem(text, links=frozenset([link.key]))


def _dead_ends(trip: Trip) -> Iterator[TripProblem]:
    network = trip.network
    if network.roads != "links":
        return
    can_enter = {end for _, end in network.link_between} | {trip.journey.origin}
    can_leave = {start for start, _ in network.link_between} | {trip.journey.destination}
    for node in network.nodes:
        missing = [
            way for way, ids in (("in", can_enter), ("out", can_leave)) if node.id not in ids
        ]
        if missing and node.chargers:
            text = f"The station {_name(network, node.id)} has no way {' or '.join(missing)}."
            yield TripProblem(text, nodes=frozenset([node.id]))


def _off_the_roads(trip: Trip) -> Iterator[TripProblem]:
    network = trip.network
    if network.roads == "links":
        return
    on_map = network.geographic or network.roads == "highways"
    unplaced = [node.id for node in network.nodes if (node.lat if on_map else node.x) is None]
    for node_id in unplaced:
        needed = "a latitude and longitude" if on_map else "a position"
        text = f"{_name(network, node_id)} needs {needed}, as roads are found from those."
        yield TripProblem(text, fatal=True, nodes=frozenset([node_id]))
    if network.roads == "highways" and network.nodes and not unplaced:
        points = _journey_points(trip)
        for node_id, reason in Roads(trip).unreached().items():
            yield TripProblem(reason, fatal=node_id in points, nodes=frozenset([node_id]))


def _summed_up(found: Iterator[TripProblem], words: str) -> list[TripProblem]:
    problems = sorted(found, key=lambda problem: not problem.fatal)
    rest = problems[MAX_OF_A_KIND:]
    if len(rest) < 2:
        return problems
    summary = TripProblem(
        f"{len(rest):,} more are {words}.",
        fatal=rest[0].fatal,
        nodes=frozenset(node for problem in rest for node in problem.nodes),
        links=frozenset(link for problem in rest for link in problem.links),
    )
    return [*problems[:MAX_OF_A_KIND], summary]


def _name(network: Network, node_id: str) -> str:
    return f"“{network.node(node_id).label}”"
