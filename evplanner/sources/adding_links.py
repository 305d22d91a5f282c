"""Joins imported links to a trip's nodes, by id or by name."""

from collections import Counter

from evplanner.model.distance import straight_km
from evplanner.model.formatting import count
from evplanner.model.network import Link, Network, Node
from evplanner.model.validation import quoted
from evplanner.sources.progress import Reporter
from evplanner.sources.tables.cells import fold

_MAX_NAMED = 8  # new places in the summary


def with_links(
    old: Network,
    new: tuple[Link, ...],
    nodes: dict[str, Node],
    ids: dict[str, str],
    reporter: Reporter,
) -> tuple[tuple[Link, ...], list[str]]:
    """The trip's links with the new ones, and lines for the summary.

    `ids` gives the trip's id for each imported node. An end that no node has is added to `nodes`.
    """
    if not new:
        return old.links, []
    id_of_name = _ids_by_name(nodes)

    def node_at(end: str) -> Node:
        node_id = ids.get(end) or (end if end in nodes else id_of_name.get(fold(end), end))
        return nodes.get(node_id) or Node(id=node_id)

    by_direction: dict[tuple[str, str], Link] = {}
    new_places = []
    skipped = Counter[str]()
    for link in reporter.each(new, "Adding the links"):
        start, end = map(node_at, link.key)
        km = straight_km(start, end) if link.km_estimated else link.km
        if start.id == end.id or km is None:
            skipped["without a length" if km is None else "from a node to itself"] += 1
            continue
        if link.km_estimated:
            km = round(km * old.road_factor, 3)
        link = link.replace(start=start.id, end=end.id, km=km)
        if any(direction in by_direction for direction in link.directions):
            skipped["listed twice"] += 1
            continue
        by_direction |= dict.fromkeys(link.directions, link)
        new_places += [node.id for node in (start, end) if node.id not in nodes]
        nodes |= {start.id: start, end.id: end}

    added = list({link.key: link for link in by_direction.values()}.values())
    kept = [rest for link in old.links for rest in _unreplaced(link, by_direction)]
    lines = [f"{count(len(added), 'link')} for the trip."]
    lines += [f"  Left out: {times:,} {reason}." for reason, times in skipped.items()]
    if new_places:
        names = ", ".join(map(quoted, new_places[:_MAX_NAMED]))
        others = " and others" if len(new_places) > _MAX_NAMED else ""
        lines.append(f"  New plain places, for ends that match no node: {names}{others}.")
    return (*kept, *added), lines


def _ids_by_name(nodes: dict[str, Node]) -> dict[str, str]:
    """Node ids by folded name, where only one node has the name, and by folded id."""
    uses = Counter(fold(node.label) for node in nodes.values())
    ids = {fold(node.label): node.id for node in nodes.values() if uses[fold(node.label)] == 1}
    ids |= {fold(node_id): node_id for node_id in nodes if fold(node_id) not in uses}
    ids.pop("", None)
    return ids


def _unreplaced(link: Link, new: dict[tuple[str, str], Link]) -> list[Link]:
    """What is left of an old link: all of it, one direction, or nothing."""
    left = [direction for direction in link.directions if direction not in new]
    if len(left) == len(link.directions):
        return [link]
    return [link.replace(start=start, end=end, two_way=False) for start, end in left]
