"""Finds cars by name, however it is typed: "vw id3" is the Volkswagen ID.3."""

import difflib
import functools
import re
from collections.abc import Iterable, Sequence
from itertools import accumulate

from evplanner.model.errors import InputError
from evplanner.model.validation import quoted
from evplanner.model.vehicle import Vehicle
from evplanner.model.words import plain_words
from evplanner.sources.vehicles.car import Car
from evplanner.sources.vehicles.catalogue import Catalogue, stored_catalogue
from evplanner.sources.vehicles.presets import presets
from evplanner.sources.vehicles.saved_cars import own_cars

_ABBREVIATIONS = {"vw": "volkswagen", "chevy": "chevrolet"}
_NAMES_LISTED = 8
_MAX_PIECES_JOINED = 6


def search_cars(cars: Iterable[Car], text: str) -> list[Car]:
    """The cars with a word that starts like each typed one. Whole words come first."""
    typed = _typed_words(text)
    found = [
        car
        for car in cars
        if all(any(term.startswith(word) for term in _search_terms(car.name)) for word in typed)
    ]
    return sorted(found, key=lambda car: not _search_terms(car.name).issuperset(typed))


def indexed(catalogue: Catalogue) -> Catalogue:
    """The same catalogue, once the slow part of its first search has been done."""
    for car in catalogue.cars:
        _search_terms(car.name)
    return catalogue


def find_vehicle(name: str) -> Vehicle:
    """The one car that a name means: the user's own, else a preset, else one in the catalogue."""
    known: list[Car] = []
    typed = _typed_words(name)
    for source in own_cars, presets, lambda: stored_catalogue().cars:
        cars = source()
        known += cars
        if typed and (found := search_cars(cars, name)):
            whole = [car for car in found if _search_terms(car.name).issuperset(typed)]
            return _only(whole or found, name).for_trip()
    by_words = {" ".join(plain_words(car.name)): car for car in known}
    close = difflib.get_close_matches(" ".join(typed), by_words, n=3, cutoff=0.5)
    if close:
        hint = f"the nearest are {_listed([by_words[words] for words in close])}"
    else:
        hint = f"the presets are {', '.join(car.name for car in presets())}"
    raise InputError(f"no car is called {quoted(name)}; {hint}")


def _only(cars: Sequence[Car], name: str) -> Car:
    # Where the others only add words to one name, as variants do, that one is meant.
    plainest = min(cars, key=lambda car: len(car.name))
    if all(_search_terms(plainest.name) <= _search_terms(car.name) for car in cars):
        return plainest
    if same := [car for car in cars if plain_words(car.name) == plain_words(name)]:
        return same[0]
    raise InputError(f"{quoted(name)} fits {len(cars)} cars; name one of {_listed(cars)}")


def _listed(cars: Sequence[Car]) -> str:
    names = ", ".join(f'"{car.name}"' for car in cars[:_NAMES_LISTED])
    return names + (", …" if len(cars) > _NAMES_LISTED else "")


def _typed_words(text: str) -> list[str]:
    return [_ABBREVIATIONS.get(word, word) for word in plain_words(text)]


@functools.lru_cache(maxsize=32_768)
def _search_terms(name: str) -> frozenset[str]:
    """Every sequence of a name's pieces, joined: "ID.3" gives "id", "3" and "id3"."""
    pieces = re.findall(r"\d+|[^\d ]+", " ".join(_typed_words(name)))
    return frozenset(
        term
        for start in range(len(pieces))
        for term in accumulate(pieces[start : start + _MAX_PIECES_JOINED])
    )
