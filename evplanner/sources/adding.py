"""Puts imported stations and links into a trip, without doubling what it has."""

from typing import NamedTuple

from evplanner.model import edits
from evplanner.model.distance import straight_km
from evplanner.model.errors import InputError
from evplanner.model.network import Charger, Network, Node
from evplanner.model.trip import Trip
from evplanner.sources.adding_links import with_links
from evplanner.sources.conversion import ImportedStations
from evplanner.sources.merging import SAME_SITE_KM, Neighbours, same_operator
from evplanner.sources.progress import NO_REPORTER, Reporter

_MOVED_KM = 5.0  # A station with a known id may have been moved this far by hand.


class Addition(NamedTuple):
    """The new trip, and what changed in words."""

    trip: Trip
    summary: str


def add_stations(
    trip: Trip, stations: ImportedStations, reporter: Reporter = NO_REPORTER
) -> Addition:
    """A station that the trip has gets the new chargers, and keeps its name, place and wait."""
    old = trip.network
    _check_same_ground(old, stations)
    nodes, ids = _with_nodes(old, stations.nodes, reporter)
    added = len(nodes) - len(old.nodes)
    updated = sum(nodes[node.id] is not node for node in old.nodes)
    had = len(ids) - added
    lines = [f"The trip has {had:,} of them already, and {updated:,} of those change."] * bool(had)
    links, about_links = with_links(old, stations.links, nodes, ids, reporter)
    lines += about_links
    roads = old.roads
    on_globe = added and all(node.lat is not None for node in nodes.values())
    if roads == "links" and on_globe and not links:
        roads = "highways"  # Without any road, no plan would exist.
    if roads == "links" and added and not stations.links:
        lines.append("This trip drives on its own links only: link the new stations to use them.")
    trip = edits.change_network(trip, nodes=tuple(nodes.values()), links=links, roads=roads)
    return Addition(_with_provenance(trip, stations), "\n".join(lines))


def _check_same_ground(network: Network, stations: ImportedStations) -> None:
    on_globe = any(node.lat is not None for node in stations.nodes)
    if on_globe and not network.geographic and any(node.x is not None for node in network.nodes):
        raise InputError("these lie on the map, but this trip on a blank plane: start a new trip")
    if network.geographic and not on_globe and any(node.x is not None for node in stations.nodes):
        raise InputError("these have x and y, but this trip lies on the map: start a new trip")


def _with_nodes(
    old: Network, new: tuple[Node, ...], reporter: Reporter
) -> tuple[dict[str, Node], dict[str, str]]:
    """All nodes by id, and the id that each new one has among them."""
    nodes = {node.id: node for node in old.nodes}
    neighbours: Neighbours[Node] = Neighbours()
    for node in old.nodes:
        if node.chargers and node.lat is not None and node.lon is not None:
            neighbours.add(node.lat, node.lon, node)
    twins = {n.id: old.node(n.id) for n in new if n.id in nodes and _is_same(nodes[n.id], n)}
    matched = set(twins)
    ids = {}
    for node in reporter.each(new, "Adding the stations"):
        twin = twins.get(node.id)
        if not twin and node.chargers and node.lat is not None and node.lon is not None:
            near = (each for each in neighbours.near(node.lat, node.lon) if each.id not in matched)
            twin = next(
                (each for each in near if same_operator(each.operator, node.operator)), None
            )
        if twin:
            matched.add(twin.id)
            placed = _updated(twin, node)
        else:
            placed = node
            while placed.id in nodes:
                placed = placed.replace(id=f"{placed.id}+")
        nodes[placed.id], ids[node.id] = placed, placed.id
    return nodes, ids


def _is_same(old: Node, new: Node) -> bool:
    """Of two with one id: a town is not the station that is named after it."""
    if old.lat is None or new.lat is None:
        return True
    return (straight_km(old, new) or 0.0) <= (_MOVED_KM if old.chargers else SAME_SITE_KM)


def _updated(old: Node, new: Node) -> Node:
    if not old.chargers:
        placed = old.x is not None or old.lat is not None
        position = new.model_dump(include={"x", "y", "lat", "lon"}) if not placed else {}
        fields = {"wait_h": new.wait_h, "detour_km": new.detour_km, "name": old.name or new.name}
        result = old.replace(chargers=new.chargers, operator=new.operator, **fields, **position)
    else:
        # A guess never replaces a known figure.
        best, other = (new, old) if _worth(new) >= _worth(old) else (old, new)
        chargers = [_with_known_power(each, other.chargers) for each in best.chargers]
        result = old.replace(chargers=chargers, operator=new.operator or old.operator)
    return old if result == old else result


def _worth(node: Node) -> tuple[bool, bool]:
    return bool(node.chargers), any(not charger.price_assumed for charger in node.chargers)


def _with_known_power(charger: Charger, others: tuple[Charger, ...]) -> Charger:
    known = [
        other.power_kw
        for other in others
        if not other.power_assumed
        and other.ac == charger.ac
        and set(charger.plugs) <= set(other.plugs)
    ]
    if charger.power_assumed and known:
        return charger.replace(power_kw=max(known), power_assumed=False)
    return charger


def _with_provenance(trip: Trip, stations: ImportedStations) -> Trip:
    if not stations.nodes or not any(stations.provenance.values()):
        return trip
    before = trip.meta.get("stations", {})
    if not isinstance(before, dict) or not isinstance(before.get("credits", []), list):
        return trip  # The user has put something else there.
    credits = [*before.get("credits", [])]
    credits += [each for each in stations.provenance["credits"] if each not in credits]
    return trip.replace(
        meta=trip.meta | {"stations": {**before, **stations.provenance, "credits": credits}}
    )
