"""Edits of a trip. Each returns a new, valid trip, or raises `InputError` in plain words."""

import operator
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from itertools import count
from typing import Any

from evplanner.model.default_chargers import wall_box
from evplanner.model.distance import straight_km
from evplanner.model.errors import InputError
from evplanner.model.journey import Via
from evplanner.model.network import Charger, Link, Network, Node
from evplanner.model.trip import Trip
from evplanner.model.validation import quoted

LinkKey = tuple[str, str]

_COORDINATES = ("x", "y", "lat", "lon")
_METRE_KM = 0.001
_PRICES = ("price_per_kwh", "price_per_minute", "session_fee")


def change_journey(trip: Trip, **fields: Any) -> Trip:
    """Set fields of the journey, such as `origin` or `destination`."""
    return trip.replace(journey=trip.journey.replace(**fields))


def change_vehicle(trip: Trip, **fields: Any) -> Trip:
    """Set fields of the vehicle."""
    return trip.replace(vehicle=trip.vehicle.replace(**fields))


def change_network(trip: Trip, **fields: Any) -> Trip:
    """Set fields of the network. Estimated lengths follow a new `road_factor`."""
    network = trip.network.replace(**fields)
    if network.road_factor != trip.network.road_factor:
        links = [
            with_estimated_length(link, network.node, network.road_factor) for link in network.links
        ]
        network = network.replace(links=links)
    return trip.replace(network=network)


def new_via(node_id: str) -> Via:
    """A via point as the user adds it: any charging there overlaps the stay."""
    return Via(node=node_id, charge_during_stay=True)


def set_via(trip: Trip, node_id: str, via: bool = True) -> Trip:
    """Route through a node, after the other via points, or no longer do so."""
    points = trip.journey.via
    if not via:
        return change_journey(trip, via=[point for point in points if point.node != node_id])
    if any(point.node == node_id for point in points):
        return trip
    return change_journey(trip, via=(*points, new_via(node_id)))


def renew_title(before: Trip, after: Trip) -> Trip:
    """The changed trip, renamed if its name began with its old ends, as "Utrecht to Nice" does."""
    old_title = _title_from_ends(before)
    new_title = _title_from_ends(after)
    if not old_title or not new_title or old_title == new_title:
        return after
    if after.name != old_title and not after.name.startswith((f"{old_title} ", f"{old_title},")):
        return after
    return after.replace(name=new_title + after.name.removeprefix(old_title))


def _title_from_ends(trip: Trip) -> str:
    journey = trip.journey
    if journey.origin is None or journey.destination is None:
        return ""
    node = trip.network.node
    return f"{node(journey.origin).label} to {node(journey.destination).label}"


def set_avoided(trip: Trip, ids: Collection[str], avoided: bool = True) -> Trip:
    """Forbid stops at these stations, or allow them again."""
    before = trip.journey.avoid
    if avoided:
        return change_journey(trip, avoid=tuple(dict.fromkeys((*before, *sorted(ids)))))
    return change_journey(trip, avoid=[each for each in before if each not in ids])


def free_ids(network: Network, stem: str) -> Iterator[str]:
    """The ids `stem1`, `stem2` and so on that no node has."""
    candidates = (f"{stem}{number}" for number in count(1))
    return (each for each in candidates if each not in network.index_of)


def add(trip: Trip, nodes: Iterable[Node] = (), links: Iterable[Link] = ()) -> Trip:
    """Add nodes and links as they are."""
    network = trip.network
    return change_network(trip, nodes=(*network.nodes, *nodes), links=(*network.links, *links))


def remove(trip: Trip, nodes: Collection[str] = (), links: Collection[LinkKey] = ()) -> Trip:
    """The user's deletion: as `without`, and a trip on highways notes which stations went.

    So a later change of the journey does not bring them back from the station library.
    """
    rest = without(trip, nodes, links)
    gone = set(nodes)
    stations = {node.id for node in trip.network.nodes if node.id in gone and node.chargers}
    return set_removed_stations(rest, removed_stations(trip) | stations) if stations else rest


def removed_stations(trip: Trip) -> set[str]:
    """The ids of the stations that the user has deleted from a trip on highways."""
    about = trip.meta.get("stations")
    ids = about.get("removed") if isinstance(about, dict) else None
    return {each for each in ids if isinstance(each, str)} if isinstance(ids, list) else set()


def set_removed_stations(trip: Trip, ids: set[str]) -> Trip:
    """Set `removed_stations`. Only a trip on highways needs the list, so no other has it."""
    about = trip.meta.get("stations", {})
    if trip.network.roads != "highways" or not isinstance(about, dict):
        return trip
    if ids == removed_stations(trip):
        return trip
    return trip.replace(meta=trip.meta | {"stations": about | {"removed": sorted(ids)}})


def without(trip: Trip, nodes: Collection[str] = (), links: Collection[LinkKey] = ()) -> Trip:
    """Take out links, and nodes along with their links and their uses in the journey."""
    gone = set(nodes)
    cut = set(links)
    journey = trip.journey
    return trip.replace(
        network=trip.network.replace(
            nodes=[node for node in trip.network.nodes if node.id not in gone],
            links=[
                link
                for link in trip.network.links
                if link.key not in cut and gone.isdisjoint(link.key)
            ],
        ),
        journey=journey.replace(
            origin=None if journey.origin in gone else journey.origin,
            destination=None if journey.destination in gone else journey.destination,
            via=[via for via in journey.via if via.node not in gone],
            avoid=[each for each in journey.avoid if each not in gone],
        ),
    )


def change_id(trip: Trip, old: str, new: str) -> Trip:
    """Give a node another id, in its links and in the journey too."""
    network = trip.network
    journey = trip.journey
    if new != old and new in network.index_of:
        raise InputError(f"another node already has the id {quoted(new)}")

    def renamed(node_id: str | None) -> str | None:
        return new if node_id == old else node_id

    return trip.replace(
        network=network.replace(
            nodes=[node.replace(id=new) if node.id == old else node for node in network.nodes],
            links=[
                link.replace(start=renamed(link.start), end=renamed(link.end))
                if old in link.key
                else link
                for link in network.links
            ],
        ),
        journey=journey.replace(
            origin=renamed(journey.origin),
            destination=renamed(journey.destination),
            via=[via.replace(node=renamed(via.node)) for via in journey.via],
            avoid=[renamed(each) for each in journey.avoid],
        ),
    )


def change_nodes(trip: Trip, ids: Iterable[str], **fields: Any) -> Trip:
    """Set the same fields on many nodes."""
    return change_each_node(trip, dict.fromkeys(ids, fields))


def change_each_node(trip: Trip, changes: Mapping[str, Mapping[str, Any]]) -> Trip:
    """Set each node's own fields, all but `id`. Estimated lengths follow the nodes that move."""
    network = trip.network
    nodes = list(network.nodes)
    for node_id, fields in changes.items():
        nodes[network.index_of[node_id]] = network.node(node_id).replace(**fields)
    moved = {each for each, fields in changes.items() if any(key in fields for key in _COORDINATES)}
    links = [
        with_estimated_length(link, lambda each: nodes[network.index_of[each]], network.road_factor)
        if link.start in moved or link.end in moved
        else link
        for link in (network.links if moved else ())
    ]
    # A large network's views are spared much work while its links stay the very same tuple.
    unchanged = all(map(operator.is_, links, network.links))
    return change_network(trip, nodes=nodes, links=network.links if unchanged else links)


def typed_charger(charger: Charger, **fields: Any) -> Charger:
    """The charger with values that the user gave, which are then no longer guesses."""
    settled = {"power_assumed": False} if "power_kw" in fields else {}
    if any(price in fields for price in _PRICES):
        settled["price_assumed"] = False
    return charger.replace(**(settled | fields))


def change_chargers(trip: Trip, ids: Iterable[str], index: int, **fields: Any) -> Trip:
    """Set the same typed values on the charger at `index` of each node that has one there."""
    changes = {}
    for node_id in ids:
        chargers = list(trip.network.node(node_id).chargers)
        if index < len(chargers):
            chargers[index] = typed_charger(chargers[index], **fields)
            changes[node_id] = {"chargers": chargers}
    return change_each_node(trip, changes)


def can_charge_at(node: Node) -> bool:
    """Whether a node has a charger that is not kept for customers."""
    return any(not charger.customers_only for charger in node.chargers)


def allow_charging(trip: Trip, node_id: str) -> Trip:
    """Let the car charge at a node, such as a hotel.

    The driver counts as a customer there. A node without chargers gets a typical wall box.
    """
    chargers = [each.replace(customers_only=False) for each in trip.network.node(node_id).chargers]
    return change_nodes(trip, [node_id], chargers=chargers or [wall_box(trip.currency)])


def with_estimated_length(link: Link, node_of: Callable[[str], Node], road_factor: float) -> Link:
    """The link with the length that its ends give it, unless its length was typed."""
    if not link.km_estimated:
        return link
    direct_km = straight_km(node_of(link.start), node_of(link.end))
    if direct_km is None or abs(direct_km * road_factor - link.km) < _METRE_KM:
        return link
    return link.replace(km=round(direct_km * road_factor, 3))
