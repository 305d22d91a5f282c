"""What a place field offers for a half-typed text."""

import heapq
from collections import Counter
from typing import NamedTuple

from evplanner.geo.coordinates import coordinates_text, parse_coordinates
from evplanner.geo.namesakes import suggest_places
from evplanner.geo.places import LatLon, Place
from evplanner.geo.spelling import fold
from evplanner.model.network import Network, Node
from evplanner.sources import addresses
from evplanner.sources.progress import Reporter

MAX_SUGGESTIONS = 9
MAX_NODES_BESIDE_TOWNS = 3


class AddressQuery(NamedTuple):
    """A text to look up online, if the user chooses that."""

    text: str


class Suggestion(NamedTuple):
    """One row of the list."""

    title: str
    detail: str
    icon_name: str
    # A place, the id of a node, a look-up, or None in a row that only informs.
    choice: Place | str | AddressQuery | None


def suggest(text: str, network: Network, near: LatLon | None = None) -> list[Suggestion]:
    """The network's nodes that fit, and on a map towns too, the likeliest first."""
    nodes = _nodes_like(text, network)
    if not text.strip():
        return [_node_suggestion(node) for node in nodes]
    if network.nodes and not network.geographic:
        return [_node_suggestion(node) for node in nodes] or [nothing_found()]
    places = suggest_places(text, MAX_SUGGESTIONS, near or _first_position(network))
    if places:
        positions = {place.lat_lon for place in places}
        # A town that the trip has already is offered once, with its region and country.
        nodes = [node for node in nodes if node.chargers or node.position not in positions]
        nodes = nodes[: max(MAX_NODES_BESIDE_TOWNS, MAX_SUGGESTIONS - len(places))]
    towns = place_suggestions(places[: MAX_SUGGESTIONS - len(nodes)], text)
    # Stations are often named after their towns, and it is the town that people mean.
    before_towns = []
    after_towns = []
    for node in nodes:
        if not node.chargers and fold(node.label) == fold(text):
            before_towns.append(_node_suggestion(node))
        else:
            after_towns.append(_node_suggestion(node))
    suggestions = before_towns + towns + after_towns
    if places or parse_coordinates(text):
        return suggestions or [nothing_found()]
    # It is never the first row, so that Enter after a slip of the finger sends nothing.
    look_up = Suggestion(
        "Look up this address", "Sends what you typed to Nominatim", "web", AddressQuery(text)
    )
    return [*(suggestions or [nothing_found("No town has this name.")]), look_up]


def suggest_addresses(text: str, url: str, reporter: Reporter) -> list[Suggestion]:
    """What an address search finds, and a last row with the credit that it asks for."""
    places = addresses.look_up_address(text, url, reporter)
    if not places:
        return [nothing_found("Try the street and the town alone.")]
    credit = Suggestion("Found by Nominatim", addresses.CREDIT, "information-outline", None)
    return [*place_suggestions(places, text), credit]


def nothing_found(advice: str = "Check the spelling, or try a place nearby.") -> Suggestion:
    """The row that stands for an empty list."""
    return Suggestion("Nothing found", advice, "map-search-outline", None)


def place_suggestions(places: list[Place], text: str) -> list[Suggestion]:
    """A row for each place found for a text. Rows that would read the same get coordinates."""
    labels = Counter(place.label for place in places)
    typed_coordinates = parse_coordinates(text) is not None
    suggestions = []
    for place in places:
        details = [place.whereabouts]
        if typed_coordinates or labels[place.label] > 1:
            details.append(coordinates_text(*place.lat_lon))
        icon_name = "city-variant-outline" if place.population else "map-marker-outline"
        suggestions.append(Suggestion(place.name, _joined(details), icon_name, place))
    return suggestions


def _nodes_like(text: str, network: Network) -> list[Node]:
    """Whole names first, then names that begin so; places before stations."""
    typed = fold(text)
    ranked = []
    for position, node in enumerate(network.nodes):
        name = fold(node.label)
        is_whole = text.strip() in (node.id, node.label) or name == typed
        is_part = typed in name if typed else text.strip() in node.label
        if is_whole or is_part:
            ranked.append((not is_whole, not name.startswith(typed), bool(node.chargers), position))
    return [network.nodes[position] for *_, position in heapq.nsmallest(MAX_SUGGESTIONS, ranked)]


def _first_position(network: Network) -> LatLon | None:
    return next((node.position for node in network.nodes if node.position), None)


def _node_suggestion(node: Node) -> Suggestion:
    kind, icon_name = ("Station", "ev-station") if node.chargers else ("Place", "map-marker")
    details = [f"{kind} in this trip", node.operator, node.id if node.id != node.label else ""]
    return Suggestion(node.label, _joined(details), icon_name, node.id)


def _joined(details: list[str]) -> str:
    return " · ".join(filter(None, details))
