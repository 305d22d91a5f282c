"""Joins imported links to a trip's nodes, by id or by name."""

from collections import Counter

from evplanner.model.distance import straight_km
from evplanner.model.formatting import count
from evplanner.model.network import Link, Network, Node
from evplanner.model.validation import quoted
from evplanner.sources.progress import Reporter
from evplanner.sources.tables.cells import fold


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
    labels = Counter(fold(node.label) for node in nodes.values())
    by_label = {fold(n.label): n.id for n in nodes.values() if labels[fold(n.label)] == 1}
    by_label |= {fold(node_id): node_id for node_id in nodes if fold(node_id) not in labels}
    by_label.pop("", None)
    links: dict[tuple[str, str], Link] = {}
    places, skipped = [], Counter[str]()
    for link in reporter.each(new, "Adding the links"):
        ends = [
            ids.get(end) or (end if end in nodes else by_label.get(fold(end), end))
            for end in link.key
        ]
        start, end = (nodes.get(each) or Node(id=each) for each in ends)
        km = straight_km(start, end) if link.km_estimated else link.km
        if start.id == end.id or km is None:
            skipped["without a length" if km is None else "from a node to itself"] += 1
            continue
        if link.km_estimated:
            km = round(km * old.road_factor, 3)
        link = link.replace(start=start.id, end=end.id, km=km)
        if any(direction in links for direction in link.directions):
            skipped["listed twice"] += 1
            continue
        links |= dict.fromkeys(link.directions, link)
        places += [node.id for node in (start, end) if node.id not in nodes]
        nodes |= {start.id: start, end.id: end}
    added = list({link.key: link for link in links.values()}.values())
    lines = [f"{count(len(added), 'link')} for the trip."]
    lines += [f"  Left out: {times:,} {reason}." for reason, times in skipped.items()]
    if places:
        names = ", ".join(map(quoted, places[:8])) + (" and others" if len(places) > 8 else "")
        lines.append(f"  New plain places, for ends that match no node: {names}.")
    return (*(rest for link in old.links for rest in _unreplaced(link, links)), *added), lines


def _unreplaced(link: Link, new: dict[tuple[str, str], Link]) -> list[Link]:
    """What is left of an old link: all of it, one direction, or nothing."""
    left = [direction for direction in link.directions if direction not in new]
    if len(left) == len(link.directions):
        return [link]
    return [link.replace(start=start, end=end, two_way=False) for start, end in left]
