"""Finding places by name or by coordinates, and putting them in a trip."""

import dataclasses

import numpy as np

from evplanner.geo.basemap import Box
from evplanner.geo.coordinates import coordinates_text, parse_coordinates
from evplanner.geo.localities import localities_at
from evplanner.geo.town_search import (
    FINISHED_NAME,
    HALF_TYPED_NAME,
    Candidate,
    matching_towns,
    towns_spelt_like,
)
from evplanner.geo.towns import LatLon, Place, towns
from evplanner.model import edits
from evplanner.model.errors import InputError
from evplanner.model.network import Node
from evplanner.model.trip import Trip
from evplanner.model.validation import quoted

__all__ = [
    "LatLon",
    "Place",
    "UnknownPlaceError",
    "distinct_labels",
    "find_candidates",
    "find_place",
    "place_at",
    "search_candidates",
    "search_places",
    "towns_in",
    "with_place",
]

NEARBY_KM = 50.0
_LEAST_KM_PER_DEGREE = 100.0  # of latitude


class UnknownPlaceError(InputError):
    """No town has the name. The text may still be an address."""


def search_candidates(text: str, near: LatLon | None = None) -> list[Candidate]:
    """The places that a half-typed text may mean, the likeliest first.

    The text is coordinates, or a town's name in any language, perhaps followed by its district,
    region or country. Large towns rank high, and so do those `near` a point.
    """
    if point := parse_coordinates(text):
        return [_candidate_at(*point)] if _is_on_the_globe(*point) else []
    return matching_towns(text, HALF_TYPED_NAME, place_at(*near) if near else None)


def search_places(text: str, limit: int = 8, near: LatLon | None = None) -> list[Place]:
    """The places of the first few `search_candidates`."""
    return [candidate.place for candidate in search_candidates(text, near)[:limit]]


def find_candidates(text: str, near: LatLon | None = None) -> list[Candidate]:
    """The places that a finished text may mean, the likeliest first.

    Where there is none, it raises an `InputError` with suggestions.
    """
    if point := parse_coordinates(text):
        if not _is_on_the_globe(*point):
            raise InputError(
                f"{quoted(text)} is not on the globe: give the latitude (-90 to 90), "
                "then the longitude (-180 to 180)"
            )
        return [_candidate_at(*point)]
    if found := matching_towns(text, FINISHED_NAME, place_at(*near) if near else None):
        return found
    name = text.split(",")[0]
    similar = search_places(text, 3, near) or search_places(name, 3, near) or towns_spelt_like(name)
    labels = dict.fromkeys(place.label for place in similar)
    hint = " or ".join(map(quoted, labels))
    advice = f"did you mean {hint}?" if hint else "try a town nearby, or coordinates: 52.37, 4.90"
    raise UnknownPlaceError(f"no town is called {quoted(text)}; {advice}")


def find_place(text: str, near: LatLon | None = None) -> Place:
    """The likeliest of the `find_candidates`."""
    return find_candidates(text, near)[0].place


def distinct_labels(places: list[Place]) -> list[str]:
    """The places' labels, with coordinates added to those that would read the same."""
    labels = [place.label for place in places]
    return [
        f"{label} ({coordinates_text(*place.lat_lon)})" if labels.count(label) > 1 else label
        for place, label in zip(places, labels, strict=True)
    ]


def place_at(lat: float, lon: float) -> Place:
    """A point, named after a town nearby if there is one. It has no time zone."""
    table = towns()
    band = np.flatnonzero(np.abs(table.points[:, 0] - lat) < NEARBY_KM / _LEAST_KM_PER_DEGREE)
    km = table.km_from(lat, lon, band)
    is_nearby = km < NEARBY_KM
    if not is_nearby.any():
        return Place(coordinates_text(lat, lon), lat, lon)
    # A city lends its name to a wider area than a village does, or one of its own districts.
    relative_distance = (km + 1) / np.sqrt(table.population[band] + 5000)
    town = table.place(band[np.argmin(np.where(is_nearby, relative_distance, np.inf))])
    return dataclasses.replace(
        town, name=f"Near {town.name}", lat=lat, lon=lon, population=0, time_zone=""
    )


def towns_in(box: Box, limit: int) -> list[Place]:
    """The largest towns in a box, largest first, without those that lie close to a larger one."""
    table = towns()
    inside = np.flatnonzero(box.sides(table.points) == 0)
    area = max((box.north - box.south) * (box.east - box.west), 1e-12)
    # The cells stay put as the box moves, and so do the towns that are chosen.
    cell_degrees = 2 ** np.round(np.log2(area / (3 * limit + 1)) / 2)
    row, column = ((table.points[inside] + 180) / cell_degrees).astype(np.int64).T
    _, largest = np.unique(row << 32 | column, return_index=True)
    return [table.place(town) for town in inside[np.sort(largest)[:limit]]]


def with_place(trip: Trip, place: Place) -> tuple[Trip, str]:
    """The trip with a plain node at a place, and that node's id. One already there is used.

    An empty network becomes one on the highways.
    """
    network = trip.network
    for node in network.nodes:
        if (node.lat, node.lon) == place.lat_lon and not node.chargers:
            return trip, node.id
    if not network.nodes:
        trip = edits.change_network(trip, roads="highways")
    node_id = place.name
    if node_id in network.index_of:
        node_id = next(edits.free_ids(network, f"{place.name} "))
    node = Node.build(
        id=node_id,
        name=place.name,
        lat=place.lat,
        lon=place.lon,
        time_zone=place.time_zone or localities_at([place.lat], [place.lon])[0].time_zone,
    )
    return edits.add(trip, [node]), node_id


def _is_on_the_globe(lat: float, lon: float) -> bool:
    return abs(lat) <= 90 and abs(lon) <= 180


def _candidate_at(lat: float, lon: float) -> Candidate:
    return Candidate(place_at(round(lat, 6), round(lon, 6)), score=0.0)
