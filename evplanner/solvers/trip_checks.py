"""What is wrong or odd in a trip, found without solving it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from evplanner.geo.roads import Roads
from evplanner.model import formatting
from evplanner.model.charging import usable_chargers
from evplanner.model.network import Network
from evplanner.model.replay import SOC_SLACK
from evplanner.model.trip import Trip

# More of one kind than anyone would read are summed up in a last problem.
MAX_OF_A_KIND = 50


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
    problems = [
        *_missing_ends(trip),
        *_charge_limits(trip),
        *_cut_off(trip),
        *_no_usable_charger(trip),
        *_summed_up(_long_links(trip, miles), "too long for the car"),
        *_summed_up(_dead_ends(trip), "without a way in or out"),
        *_summed_up(_off_the_roads(trip), "off the roads"),
    ]
    return sorted(problems, key=lambda problem: not problem.fatal)


def _missing_ends(trip: Trip) -> Iterator[TripProblem]:
    for field, label in ("origin", "From"), ("destination", "To"):
        if getattr(trip.journey, field) is None:
            text = f"There is no {field}. Fill in “{label}”, or right-click a place."
            yield TripProblem(text, fatal=True, journey_field=field)


def _charge_limits(trip: Trip) -> Iterator[TripProblem]:
    journey = trip.journey
    if journey.start_soc < journey.reserve_soc:
        start, reserve = (
            formatting.percent(journey.start_soc),
            formatting.percent(journey.reserve_soc),
        )
        text = f"The car starts with {start}, below its reserve of {reserve}."
        yield TripProblem(text, fatal=True, journey_field="start_soc")
    if journey.arrival_soc > (most_soc := max(journey.max_soc, journey.start_soc)):
        arrival, most = formatting.percent(journey.arrival_soc), formatting.percent(most_soc)
        text = f"The car should arrive with {arrival}, but never holds more than {most}."
        yield TripProblem(text, fatal=True, journey_field="arrival_soc")


def _journey_points(trip: Trip) -> list[str]:
    journey = trip.journey
    points = (journey.origin, *(via.node for via in journey.via), journey.destination)
    return [point for point in points if point is not None]


def _cut_off(trip: Trip) -> Iterator[TripProblem]:
    network = trip.network
    if network.roads != "links":
        return
    onward = defaultdict(list)
    for start, end in network.link_between:
        onward[start].append(end)
    for start, end in dict.fromkeys(pairwise(_journey_points(trip))):
        if not _leads(onward, start, end):
            role = "destination" if end == trip.journey.destination else "via point"
            text = (
                f"The {role} {_name(network, end)} is cut off: "
                f"no road leads there from {_name(network, start)}."
            )
            yield TripProblem(text, fatal=True, nodes=frozenset([end]))


def _leads(onward: Mapping[str, Sequence[str]], start: str, end: str) -> bool:
    reached, waiting = {start}, [start]
    while waiting and end not in reached:
        fresh = set(onward.get(waiting.pop(), ())) - reached
        reached |= fresh
        waiting += fresh
    return end in reached


def _no_usable_charger(trip: Trip) -> Iterator[TripProblem]:
    stations = [node for node in trip.network.nodes if node.chargers]
    if stations and not any(usable_chargers(trip, node) for node in stations):
        text = "No station can be used. Check the station filters and the car's plugs."
        yield TripProblem(text, journey_field="min_power_kw")


def _long_links(trip: Trip, miles: bool) -> Iterator[TripProblem]:
    journey, network, soc_per_km = trip.journey, trip.network, trip.vehicle.soc_per_km
    usable_soc = max(journey.max_soc, journey.start_soc) - journey.reserve_soc
    car_range = formatting.distance(usable_soc / soc_per_km, miles)
    for link in network.links:
        if link.km * soc_per_km > usable_soc + SOC_SLACK:
            text = (
                f"The link from {_name(network, link.start)} to {_name(network, link.end)} "
                f"({formatting.distance(link.km, miles)}) is longer than "
                f"the car's range of {car_range}."
            )
            yield TripProblem(text, links=frozenset([link.key]))


def _dead_ends(trip: Trip) -> Iterator[TripProblem]:
    network, journey = trip.network, trip.journey
    if network.roads != "links":
        return
    can_leave = {start for start, _ in network.link_between} | {journey.destination}
    can_enter = {end for _, end in network.link_between} | {journey.origin}
    for node in network.nodes:
        ways = [way for way, ids in (("in", can_enter), ("out", can_leave)) if node.id not in ids]
        if ways and node.chargers:
            text = f"The station {_name(network, node.id)} has no way {' or '.join(ways)}."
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
    shown, rest = problems[:MAX_OF_A_KIND], problems[MAX_OF_A_KIND:]
    if len(rest) < 2:
        return problems
    summary = TripProblem(
        f"{len(rest):,} more are {words}.",
        fatal=rest[0].fatal,
        nodes=frozenset(node for problem in rest for node in problem.nodes),
        links=frozenset(link for problem in rest for link in problem.links),
    )
    return [*shown, summary]


def _name(network: Network, node_id: str) -> str:
    return f"“{network.node(node_id).label}”"
