"""Puts imported stations and links into a trip, without doubling what it has."""

from typing import NamedTuple

from evplanner.geo.localities import localities_at
from evplanner.model import edits
from evplanner.model.distance import straight_km
from evplanner.model.errors import InputError
from evplanner.model.network import Charger, Network, Node
from evplanner.model.trip import Trip
from evplanner.sources.adding_links import with_links
from evplanner.sources.area import waypoint_ids
from evplanner.sources.conversion import ImportedStations
from evplanner.sources.merging import SAME_SITE_KM, Neighbours, same_operator
from evplanner.sources.progress import NO_REPORTER, Reporter

_MOVED_KM = 5.0  # A station with a known id may have been moved this far by hand.
_DETAILS = ("time_zone", "address", "stalls", "opening_hours")


class Addition(NamedTuple):
    """The new trip, and what changed in words."""

    trip: Trip
    summary: str


def add_stations(
    trip: Trip,
    stations: ImportedStations,
    reporter: Reporter = NO_REPORTER,
    *,
    update: bool = True,
) -> Addition:
    """The trip with these stations and links.

    A station that the trip has already keeps its name, position and wait. It gets the imported
    chargers, unless `update` is off.
    """
    old = trip.network
    _check_same_coordinates(old, stations)
    nodes, ids = _with_nodes(old, stations.nodes, update, reporter)
    added = len(nodes) - len(old.nodes)
    lines = []
    if known := len(ids) - added:
        updated = sum(nodes[node.id] is not node for node in old.nodes)
        lines.append(f"The trip has {known:,} of them already, and {updated:,} of those change.")
    links, about_links = with_links(old, stations.links, nodes, ids, reporter)
    lines += about_links

    roads = old.roads
    if roads == "links" and added:
        if not links and all(node.lat is not None for node in nodes.values()):
            roads = "highways"  # Without any road, no plan would exist.
        elif not stations.links:
            lines.append(
                "This trip drives on its own links only: link the new stations to use them."
            )
    trip = edits.change_network(trip, nodes=tuple(nodes.values()), links=links, roads=roads)
    if any(node.time_zone for node in stations.nodes):
        trip = _with_waypoint_time_zones(trip)
    trip = edits.set_removed_stations(trip, edits.removed_stations(trip) - nodes.keys())
    return Addition(_with_provenance(trip, stations), "\n".join(lines))


def _check_same_coordinates(network: Network, stations: ImportedStations) -> None:
    on_globe = any(node.lat is not None for node in stations.nodes)
    if on_globe and not network.geographic and any(node.x is not None for node in network.nodes):
        raise InputError("these lie on the map, but this trip on a blank plane: start a new trip")
    if network.geographic and not on_globe and any(node.x is not None for node in stations.nodes):
        raise InputError("these have x and y, but this trip lies on the map: start a new trip")


def _with_nodes(
    old: Network, new: tuple[Node, ...], update: bool, reporter: Reporter
) -> tuple[dict[str, Node], dict[str, str]]:
    """All nodes by id, and the id that each new one has among them."""
    nodes = {node.id: node for node in old.nodes}
    neighbours: Neighbours[Node] = Neighbours()
    for node in old.nodes:
        if node.chargers and node.lat is not None and node.lon is not None:
            neighbours.add(node.lat, node.lon, node)
    same_id = {node.id for node in new if node.id in nodes and _is_same(nodes[node.id], node)}
    matched = set(same_id)
    ids = {}
    for node in reporter.each(new, "Adding the stations"):
        match = old.node(node.id) if node.id in same_id else _match(node, neighbours, matched)
        if match:
            matched.add(match.id)
            placed = _updated(match, node) if update else match
        else:
            placed = node
            while placed.id in nodes:
                placed = placed.replace(id=f"{placed.id}+")
        nodes[placed.id] = placed
        ids[node.id] = placed.id
    return nodes, ids


def _is_same(old: Node, new: Node) -> bool:
    """Whether two nodes with one id are one place. A town is not the station named after it."""
    if old is new or old.lat is None or new.lat is None:
        return True
    return (straight_km(old, new) or 0.0) <= (_MOVED_KM if old.chargers else SAME_SITE_KM)


def _match(new: Node, neighbours: Neighbours[Node], matched: set[str]) -> Node | None:
    """The trip's nearest station of the same operator at this site, if it has no match yet."""
    if not new.chargers or new.lat is None or new.lon is None:
        return None
    for old in neighbours.near(new.lat, new.lon):
        if old.id not in matched and same_operator(old.operator, new.operator):
            return old
    return None


def _updated(old: Node, new: Node) -> Node:
    """The old node with the new one's chargers. A guess never replaces a known figure."""
    fields = {name: getattr(new, name) or getattr(old, name) for name in ("operator", *_DETAILS)}
    if old.chargers:
        keeps_own = not new.chargers or (_has_stated_price(old) and not _has_stated_price(new))
        best, other = (old, new) if keeps_own else (new, old)
        fields["chargers"] = [_with_known_power(each, other.chargers) for each in best.chargers]
    else:
        fields |= {name: getattr(new, name) for name in ("chargers", "wait_h", "detour_km")}
        fields["name"] = old.name or new.name
        if old.x is None and old.lat is None:
            fields |= new.model_dump(include={"x", "y", "lat", "lon"})
    result = old.replace(**fields)
    return old if result == old else result


def _has_stated_price(node: Node) -> bool:
    return any(not charger.price_assumed for charger in node.chargers)


def _with_known_power(charger: Charger, others: tuple[Charger, ...]) -> Charger:
    known_kw = [
        other.power_kw
        for other in others
        if not other.power_assumed
        and other.ac == charger.ac
        and set(charger.plugs) <= set(other.plugs)
    ]
    if charger.power_assumed and known_kw:
        return charger.replace(power_kw=max(known_kw), power_assumed=False)
    return charger


def _with_waypoint_time_zones(trip: Trip) -> Trip:
    """The stations' clocks are read against the origin's, so the waypoints need zones too."""
    nodes = (trip.network.node(node_id) for node_id in waypoint_ids(trip) if node_id is not None)
    changes = {
        node.id: {"time_zone": localities_at([node.lat], [node.lon])[0].time_zone}
        for node in nodes
        if node.lat is not None and node.lon is not None and not node.time_zone
    }
    return edits.change_each_node(trip, changes) if changes else trip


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
