"""Finding places by name or by coordinates, and putting them in a trip."""

import difflib
from collections.abc import Iterator

import numpy as np

from evplanner.geo.basemap import Box
from evplanner.geo.coordinates import coordinates_text, parse_coordinates
from evplanner.geo.spelling import fold, plain_words
from evplanner.geo.towns import OTHER_NAME, OWN_NAME, Place, index, towns
from evplanner.model import edits
from evplanner.model.errors import InputError
from evplanner.model.network import Node
from evplanner.model.trip import Trip
from evplanner.model.validation import quoted

__all__ = ["Place", "find_place", "place_at", "search_places", "towns_in", "with_place"]

Point = tuple[float, float]  # latitude, longitude

# What stands before and after the typed name in the index, and what such a match is worth:
# a point counts as much as ten times the population.
WHOLE_NAME = ((OWN_NAME, OTHER_NAME, 2.0), (OTHER_NAME, OTHER_NAME, 1.2))
PART_OF_NAME = (
    (OWN_NAME, b" ", 1.3),
    (OWN_NAME, b"", 0.6),
    (OTHER_NAME, b"", -0.7),
    (b" ", b"", -1.2),
)
NEARNESS_POINTS, NEARNESS_KM = 1.3, 2500.0
NEARBY_KM = 50.0
MAX_TYPED = 200
_CANDIDATES, _CANDIDATES_IN_A_REGION, _SPELLING_CANDIDATES = 100, 20_000, 20_000


def search_places(text: str, limit: int = 8, near: Point | None = None) -> list[Place]:
    """The places that a half-typed text may mean, the likeliest first.

    The text is coordinates, or a town's name in any language, perhaps followed by its region or
    country. Large towns rank high, and so do those `near` a point.
    """
    if point := parse_coordinates(text):
        return [_exactly_at(*point)] if _on_the_globe(*point) else []
    return _search(text, WHOLE_NAME + PART_OF_NAME, near)[:limit]


def find_place(text: str, near: Point | None = None) -> Place:
    """The one place that a finished text means, or an `InputError` with suggestions."""
    if point := parse_coordinates(text):
        if not _on_the_globe(*point):
            raise InputError(
                f"{quoted(text)} is not on the globe: give the latitude (-90 to 90), "
                "then the longitude (-180 to 180)"
            )
        return _exactly_at(*point)
    # Whole words will do, as in "Frankfurt" for Frankfurt am Main.
    if found := _search(text, WHOLE_NAME + PART_OF_NAME[:1], near):
        return found[0]
    name = text.split(",")[0]
    similar = search_places(text, 3, near) or search_places(name, 3, near) or _spelt_like(name)
    hint = " or ".join(quoted(place.label) for place in similar)
    advice = f"did you mean {hint}?" if hint else "try a town nearby, or coordinates: 52.37, 4.90"
    raise InputError(f"no town is called {quoted(text)}; {advice}")


def place_at(lat: float, lon: float) -> Place:
    """A point, named after a town nearby if there is one."""
    table = towns()
    band = np.flatnonzero(np.abs(table.points[:, 0] - lat) < NEARBY_KM / 100)
    km = table.km_from(lat, lon, band)
    if not (km < NEARBY_KM).any():
        return Place(coordinates_text(lat, lon), lat, lon)
    # A city's name carries further than a village's, and further than its own districts'.
    reach = np.sqrt(table.population[band] + 5000)
    town = table.place(band[np.argmin(np.where(km < NEARBY_KM, (km + 1) / reach, np.inf))])
    where = town.region, town.country, town.country_code
    return Place(f"Near {town.name}", lat, lon, *where, currency=town.currency)


def towns_in(box: Box, limit: int) -> list[Place]:
    """The largest towns in a box, largest first, without those that lie close to a larger one."""
    table = towns()
    inside = np.flatnonzero(box.sides(table.points) == 0)
    area = max((box.north - box.south) * (box.east - box.west), 1e-12)
    # The cells stay put as the box moves, and so do the towns that are chosen.
    cell_degrees = 2 ** np.round(np.log2(area / (3 * limit + 1)) / 2)
    cells = ((table.points[inside] + 180) / cell_degrees).astype(np.int64)
    _, largest = np.unique(cells[:, 0] << 32 | cells[:, 1], return_index=True)
    return [table.place(town) for town in inside[np.sort(largest)[:limit]]]


def with_place(trip: Trip, place: Place) -> tuple[Trip, str]:
    """The trip with a plain node at a place, and that node's id. One already there is used.

    An empty network becomes one on the highways.
    """
    network = trip.network
    for node in network.nodes:
        if node.lat == place.lat and node.lon == place.lon and not node.chargers:
            return trip, node.id
    if not network.nodes:
        trip = edits.change_network(trip, roads="highways")
    taken = place.name in network.index_of
    node_id = next(edits.free_ids(network, f"{place.name} ")) if taken else place.name
    node = Node.build(id=node_id, name=place.name, lat=place.lat, lon=place.lon)
    return edits.add(trip, [node]), node_id


def _on_the_globe(lat: float, lon: float) -> bool:
    return abs(lat) <= 90 and abs(lon) <= 180


def _exactly_at(lat: float, lon: float) -> Place:
    return place_at(round(lat, 6), round(lon, 6))


def _search(
    text: str, matches: tuple[tuple[bytes, bytes, float], ...], near: Point | None
) -> list[Place]:
    """The towns that the first reading of a text to fit any gives, best first."""
    table = towns()
    for name, qualifiers in _readings(text[:MAX_TYPED]):
        limit = _CANDIDATES_IN_A_REGION if qualifiers else _CANDIDATES
        fit = _region_fit(qualifiers)
        points: dict[int, float] = {}
        for before, after, worth in matches if np.isfinite(fit).any() else ():
            # A half-typed "Sain" or "Fort" is not yet the word that `fold` shortens.
            for spelling in {fold(name), " ".join(plain_words(name))}:
                found = index().towns_with(before + spelling.encode() + after, limit)
                scores = worth + fit[table.region[found]] + np.log10(table.population[found] + 100)
                if near:
                    share = 1 - table.km_from(*near, found) / NEARNESS_KM
                    scores += NEARNESS_POINTS * np.maximum(share, 0)
                fitting = np.isfinite(scores)
                for town, score in zip(found[fitting].tolist(), scores[fitting], strict=True):
                    points[town] = max(score, points.get(town, score))
        if points:
            best = sorted(points, key=lambda town: (-points[town], town))[:_CANDIDATES]
            return [table.place(town) for town in best]
    return []


def _readings(text: str) -> Iterator[tuple[str, list[str]]]:
    """The ways to split a text into a name and folded regions or countries."""
    parts = [part for part in text.split(",") if fold(part)]
    for cut in range(1, min(len(parts), 2) + 1):
        yield " ".join(parts[:cut]), [fold(part) for part in parts[cut:]]
    words = text.split() if len(parts) == 1 else []
    for cut in range(len(words) - 1, max(len(words) - 4, 0), -1):
        if fold(name := " ".join(words[:cut])):
            yield name, [fold(" ".join(words[cut:]))]


def _region_fit(qualifiers: list[str]) -> np.ndarray:
    """Points for each region: most if it is named in full, and minus infinity if not at all."""
    table = towns()
    fit = np.zeros(table.region.max() + 1)
    for word in qualifiers:
        fit += [
            3.0 if f"|{word}|" in names else 0.0 if f"|{word}" in names else -np.inf
            for names in table.region_names
        ]
    return fit


def _spelt_like(name: str) -> list[Place]:
    lines = index().text[: index().starts[_SPELLING_CANDIDATES]].decode().split("\n")[1:]
    names = [line.partition("|")[0] for line in lines]
    close = difflib.get_close_matches(fold(name[:MAX_TYPED]), set(names), cutoff=0.78)
    return [towns().place(names.index(each)) for each in close]
