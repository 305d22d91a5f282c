"""Choosing among towns of the same name, by which of them make the likeliest trip together."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from evplanner.geo.places import (
    LatLon,
    Place,
    distinct_labels,
    find_candidates,
    place_at,
    search_candidates,
)
from evplanner.geo.spelling import fold
from evplanner.geo.town_search import Candidate, distance_penalty
from evplanner.model.distance import great_circle_km
from evplanner.model.validation import quoted

# Finite, so that a city on an island is reported as unreached, and not swapped for a hamlet.
NO_ROAD_PENALTY = 1.5
MAX_NAMESAKES = 30  # weighed for each text
MAX_OTHERS = 3  # named to the user
# A namesake whose score lies this far below the chosen one's, before distance, is not named.
NEGLIGIBLE_SCORE = 1.7


class PlaceChoice(NamedTuple):
    """The place that a text was taken to mean, and the others that it may well have meant."""

    text: str
    place: Place
    others: tuple[Place, ...]

    @property
    def note(self) -> str:
        """A sentence that names the other candidates, or nothing if there are none."""
        if not self.others:
            return ""
        chosen, *others = distinct_labels([self.place, *self.others])
        return f"{quoted(self.text)} is taken as {chosen}. It could also be {'; or '.join(others)}."


def choose_places(points: Sequence[Place | str]) -> list[PlaceChoice]:
    """What each point of a journey means, given in order as a typed text or a known place.

    Larger towns are likelier, and so are those near their neighbours on the journey and joined to
    them by road. It may load the highway map: keep it off the window's thread. Raises an
    `InputError` for a text that names no town.
    """
    candidates = [
        find_candidates(point)[:MAX_NAMESAKES] if isinstance(point, str) else [Candidate(point, 0)]
        for point in points
    ]
    chosen = _likeliest_sequence(candidates)
    choices = []
    for point, best, namesakes in zip(points, chosen, candidates, strict=True):
        others = [other.place for other in namesakes if _is_worth_naming(other, best)]
        text = point.strip() if isinstance(point, str) else point.label
        choices.append(PlaceChoice(text, best.place, tuple(others[:MAX_OTHERS])))
    return choices


def suggest_places(text: str, limit: int, near: LatLon | None = None) -> list[Place]:
    """The places that a half-typed text may mean, the likeliest first.

    Among namesakes, those that the roads reach from `near` rank higher.
    """
    candidates = search_candidates(text, near)[:limit]
    whole_matches = [each for each in candidates if fold(each.place.name) == fold(text)]
    if near and len(whole_matches) > 1:
        start = place_at(*near)
        parts = _map_parts([start, *(each.place for each in candidates)])
        candidates.sort(key=lambda each: _road_penalty(start, each.place, parts) - each.score)
    return [each.place for each in candidates]


def _is_worth_naming(other: Candidate, chosen: Candidate) -> bool:
    """Whether a town is likelier by itself than the chosen one, or a namesake of some size."""
    if other is chosen:
        return False
    is_namesake = fold(other.place.name) == fold(chosen.place.name)
    return other.score > chosen.score - (NEGLIGIBLE_SCORE if is_namesake else 0.0)


def _likeliest_sequence(candidates: list[list[Candidate]]) -> list[Candidate]:
    """One candidate for each point, with the highest score in all (Viterbi's algorithm)."""
    if all(len(namesakes) == 1 for namesakes in candidates):
        return [namesakes[0] for namesakes in candidates]
    parts = _map_parts([each.place for namesakes in candidates for each in namesakes])
    # For each candidate of the latest point: the best sequence that ends there, and its score.
    sequences = [[each] for each in candidates[0]]
    scores = np.array([each.score for each in candidates[0]])
    for starts, ends in pairwise(candidates):
        penalties = np.array([[_penalty(a.place, b.place, parts) for b in ends] for a in starts])
        if starts[0].place != ends[0].place:
            # "Frankfurt" to "Frankfurt (Oder)" means two towns, though one is nearest to itself.
            penalties[np.array([[a.place == b.place for b in ends] for a in starts])] = np.inf
        totals = scores[:, None] - penalties + [each.score for each in ends]
        best_starts = totals.argmax(axis=0)
        sequences = [[*sequences[row], end] for row, end in zip(best_starts, ends, strict=True)]
        scores = totals.max(axis=0)
    return sequences[scores.argmax()]


def _penalty(start: Place, end: Place, parts: dict[Place, int | None]) -> float:
    km = great_circle_km(*start.lat_lon, *end.lat_lon)
    crosses_border = start.country_code != end.country_code
    return float(distance_penalty(km, crosses_border)) + _road_penalty(start, end, parts)


def _road_penalty(start: Place, end: Place, parts: dict[Place, int | None]) -> float:
    is_joined = start == end or (parts[start] is not None and parts[start] == parts[end])
    return 0.0 if is_joined else NO_ROAD_PENALTY


def _map_parts(places: list[Place]) -> dict[Place, int | None]:
    """Each place's connected part of the highway map, or None if no highway comes near it."""
    # Imported here, so that a search with no namesakes does not wait for Numba.
    from evplanner.geo.highways.lookup import map_parts

    return dict(zip(places, map_parts([place.lat_lon for place in places]), strict=True))
