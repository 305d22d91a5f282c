"""Edits of a trip's links. Each returns a new, valid trip, or raises `InputError`."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from evplanner.model.distance import straight_km
from evplanner.model.edits import LinkKey, add, change_network, with_estimated_length
from evplanner.model.errors import InputError
from evplanner.model.network import Link, Node
from evplanner.model.trip import Trip
from evplanner.model.validation import quoted


def connect(trip: Trip, start: str, end: str, *, two_way: bool = True) -> Trip:
    """Link two nodes, with an estimated length. A one-way link back becomes two-way instead."""
    network = trip.network
    a, b = network.node(start), network.node(end)
    if (start, end) in network.link_between:
        raise InputError(f"a road already leads from {quoted(a.label)} to {quoted(b.label)}")
    if (end, start) in network.link_between:
        return change_links(trip, [(end, start)], two_way=True)
    if straight_km(a, b) is None:
        raise InputError(f"{quoted(a.label)} and {quoted(b.label)} need coordinates for a length")
    link = Link(start=start, end=end, km=0, two_way=two_way, km_estimated=True)
    return add(trip, links=[with_estimated_length(link, network.node, network.road_factor)])


def change_links(trip: Trip, keys: Iterable[LinkKey], **fields: Any) -> Trip:
    """Set the same fields on many links."""
    return change_each_link(trip, dict.fromkeys(keys, fields))


def change_each_link(trip: Trip, changes: Mapping[LinkKey, Mapping[str, Any]]) -> Trip:
    """Set each link's own fields.

    A given `km` is a typed length; `km_estimated=True` goes back to the geometry's. A link that
    becomes two-way takes the place of any link back.
    """
    network = trip.network
    links = {link.key: link for link in network.links}
    for key, fields in sorted(changes.items()):
        if key not in links:
            continue  # It was the way back of a link that has just become two-way.
        typed = {"km_estimated": False} if "km" in fields else {}
        link = links[key].replace(**{**typed, **fields})
        if link.key != key or fields.get("km_estimated"):
            link = with_estimated_length(link, network.node, network.road_factor)
        links[key] = link
        if link.two_way and link.key == key:
            links.pop((link.end, link.start), None)
    return change_network(trip, links=list(links.values()))


def reverse_links(trip: Trip, keys: Collection[LinkKey]) -> Trip:
    """Turn links round. Where a link leads back, the two change places."""
    turned = {*keys, *((end, start) for start, end in keys)}
    links = [
        link.replace(start=link.end, end=link.start) if link.key in turned else link
        for link in trip.network.links
    ]
    return change_network(trip, links=links)


def split_link(trip: Trip, key: LinkKey, node: Node, share: float = 0.5) -> Trip:
    """Put a new node on a link, and on any link back, `share` of the way from its start.

    The parts of a typed length add up to it. Toll and extra time are shared out likewise.
    """
    network = trip.network

    def node_of(node_id: str) -> Node:
        return node if node_id == node.id else network.node(node_id)

    def part(link: Link, size: float, **ends: str) -> Link:
        amounts = {name: getattr(link, name) * size for name in ("km", "toll", "extra_h")}
        return with_estimated_length(link.replace(**amounts, **ends), node_of, network.road_factor)

    links = []
    for link in network.links:
        if link.key in (key, key[::-1]):
            first = share if link.key == key else 1 - share
            links += [part(link, first, end=node.id), part(link, 1 - first, start=node.id)]
        else:
            links.append(link)
    return change_network(trip, nodes=(*network.nodes, node), links=links)
