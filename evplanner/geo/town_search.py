"""Which towns a typed name may mean, and how likely each is.

A score is a likelihood on a logarithmic scale: one more counts as much as ten times the population.
"""

import difflib
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from evplanner.geo.arcs import Floats
from evplanner.geo.spelling import fold
from evplanner.geo.towns import OTHER_NAME, OWN_NAME, Place, town_index, towns
from evplanner.model.words import plain_words

MAX_TYPED_CHARACTERS = 200
MAX_QUALIFIER_WORDS = 3  # of a region that follows the name with no comma
MAX_CANDIDATES = 100
MAX_CANDIDATES_BEFORE_QUALIFIERS = 20_000
MAX_SPELLING_CANDIDATES = 20_000

# Nobody types "Mâcon" for Macon, though many type "Macon" for Mâcon.
SAME_ACCENTS_SCORE = 1.5
WHOLE_QUALIFIER_SCORE = 3.0
# "Portland, Oregon" means the state sooner than a county of that name.
WHOLE_DISTRICT_SCORE = 2.0
# People drive far to a city, so inhabitants beyond this number count for more.
CITY_POPULATION = 50_000
CITY_WEIGHT = 0.5
# As in a gravity model of travel, a trip grows less likely with a power of its length, and
# with a border. Trips shorter than `LOCAL_KM` are about equally likely.
DISTANCE_EXPONENT = 1.5
LOCAL_KM = 120.0
BORDER_PENALTY = 0.5


class NamePattern(NamedTuple):
    """What stands before and after the typed name in the index, and the score of such a match."""

    before: bytes
    after: bytes
    score: float


# Whole words will do for a finished text, as in "Frankfurt" for Frankfurt am Main.
FINISHED_NAME = (
    NamePattern(OWN_NAME, OTHER_NAME, 2.0),
    NamePattern(OTHER_NAME, OTHER_NAME, 1.2),
    NamePattern(OWN_NAME, b" ", 1.3),
)
HALF_TYPED_NAME = (
    *FINISHED_NAME,
    NamePattern(OWN_NAME, b"", 0.6),
    NamePattern(OTHER_NAME, b"", -0.7),
    NamePattern(b" ", b"", -1.2),
)


class Candidate(NamedTuple):
    """A place that a text may mean."""

    place: Place
    score: float


def matching_towns(
    text: str, patterns: Sequence[NamePattern], near: Place | None = None
) -> list[Candidate]:
    """The towns that a text may mean, the likeliest first.

    The text is a name in any language, perhaps followed by qualifiers: a district, a region or a
    country. `near` is another place on the same trip.
    """
    table = towns()
    for name, qualifiers in _splits(text[:MAX_TYPED_CHARACTERS]):
        limit = MAX_CANDIDATES_BEFORE_QUALIFIERS if qualifiers else MAX_CANDIDATES
        found, scores = _towns_named(name, patterns, limit)
        if not len(found):
            continue
        scores += _size_scores(table.population[found])
        if not name.isascii():
            scores += _accent_scores(name, found)
        for qualifier in qualifiers:
            scores += _qualifier_scores(qualifier, found)
        if near:
            is_abroad = np.array([each.country_code != near.country_code for each in table.regions])
            km = table.km_from(near.lat, near.lon, found)
            scores -= distance_penalty(km, is_abroad[table.region[found]])
        best: dict[int, Candidate] = {}
        for row in np.lexsort((found, -scores)).tolist():
            if len(best) == MAX_CANDIDATES or np.isinf(scores[row]):
                break
            town = int(found[row])
            best.setdefault(town, Candidate(table.place(town), float(scores[row])))
        if best:
            return list(best.values())
    return []


def distance_penalty(km: ArrayLike, crosses_border: ArrayLike) -> Floats:
    """What a trip's length as the crow flies, and a border on it, take from its score."""
    border = np.where(crosses_border, BORDER_PENALTY, 0.0)
    return DISTANCE_EXPONENT * np.log10(np.add(km, LOCAL_KM)) + border


def towns_spelt_like(name: str) -> list[Place]:
    """Up to three of the larger towns whose names are a slip of the finger from this one."""
    index = town_index().towns
    names = [index[town].partition("|")[0] for town in range(MAX_SPELLING_CANDIDATES)]
    close = difflib.get_close_matches(fold(name[:MAX_TYPED_CHARACTERS]), set(names), cutoff=0.78)
    return [towns().place(names.index(each)) for each in close]


def _splits(text: str) -> Iterator[tuple[str, list[str]]]:
    """The ways to split a text into a name and folded qualifiers, the likeliest first."""
    parts = [part for part in text.split(",") if fold(part)]
    # A few names hold a comma themselves.
    for cut in range(1, min(len(parts), 2) + 1):
        yield " ".join(parts[:cut]), [fold(part) for part in parts[cut:]]
    if len(parts) != 1:
        return
    words = text.split()
    for qualifier_words in range(1, min(MAX_QUALIFIER_WORDS, len(words) - 1) + 1):
        name = " ".join(words[:-qualifier_words])
        if fold(name):
            yield name, [fold(" ".join(words[-qualifier_words:]))]


def _towns_named(
    name: str, patterns: Sequence[NamePattern], limit: int
) -> tuple[NDArray[np.intp], Floats]:
    """The largest towns that fit each pattern, and that pattern's score. Towns may repeat."""
    # A half-typed "Sain" or "Fort" is not yet the word that `fold` shortens.
    spellings = {fold(name), " ".join(plain_words(name))}
    found = []
    scores = []
    for pattern in patterns:
        for spelling in spellings:
            piece = pattern.before + spelling.encode() + pattern.after
            matches = town_index().towns.lines_with(piece, limit)
            found.append(matches)
            scores.append(np.full(len(matches), pattern.score))
    return np.concatenate(found), np.concatenate(scores)


def _size_scores(population: NDArray[np.int32]) -> Floats:
    size = np.log10(population + 100)
    return size + CITY_WEIGHT * np.maximum(size - np.log10(CITY_POPULATION), 0)


def _accent_scores(name: str, found: NDArray[np.intp]) -> Floats:
    typed = unicodedata.normalize("NFC", name.strip()).casefold()
    is_same = [towns().names[town].casefold() == typed for town in found.tolist()]
    return np.where(is_same, SAME_ACCENTS_SCORE, 0.0)


def _qualifier_scores(qualifier: str, found: NDArray[np.intp]) -> Floats:
    """For each town: most if the qualifier names its area in full, minus infinity if not at all."""
    table = towns()
    by_region = np.full(len(table.regions), -np.inf)
    for region, names in enumerate(table.region_names):
        if f"|{qualifier}|" in names:
            by_region[region] = WHOLE_QUALIFIER_SCORE
        elif f"|{qualifier}" in names:
            by_region[region] = 0.0
    districts = town_index().districts
    by_district = np.full(len(districts), -np.inf)
    for after, score in (b"", -1.0), (OTHER_NAME, WHOLE_DISTRICT_SCORE):
        for before in OWN_NAME, OTHER_NAME:
            piece = before + qualifier.encode() + after
            by_district[districts.lines_with(piece, len(districts))] = score
    return np.maximum(by_region[table.region[found]], by_district[table.district[found]])
