"""What a router's route pays. The router says where, and the built-in map says how much."""

import math
from typing import NamedTuple

import numpy as np

from evplanner.geo import polylines
from evplanner.geo.arcs import Floats
from evplanner.geo.passed_crossings import PassedCrossing
from evplanner.sources.real_roads.tracing import Passage, Stretch

RATE_STEP_KM = 5.0  # the rate is looked up this often
# The price of a bridge, tunnel or shuttle also covers the tolled road this near to it.
APPROACH_KM = 5.0


class PassageTerms(NamedTuple):
    """What all of a route's ferries and shuttles take."""

    hours: float
    fares_eur: float
    has_unknown_fare: bool


def passage_terms(passages: list[Passage], crossings: list[PassedCrossing]) -> PassageTerms:
    """The map's fares, and its times where they are longer: they include the terminal."""
    hours = 0.0
    fares_eur = 0.0
    has_unknown_fare = False
    for passage in passages:
        known = [
            passed.crossing
            for passed in crossings
            if passed.crossing.hours and passed.overlaps(*passage.stretch)
        ]
        hours += max(passage.hours, sum(crossing.hours for crossing in known))
        fares_eur += sum(crossing.fare for crossing in known)
        if not known:
            has_unknown_fare = True
    return PassageTerms(hours, fares_eur, has_unknown_fare)


def road_toll_eur(
    points: Floats, tolled: list[Stretch], crossings: list[PassedCrossing], passages: list[Passage]
) -> float:
    """The tolls of the bridges and tunnels on some stretches, and a rate for the rest of them."""
    if not tolled:
        return 0.0
    from evplanner.geo.highways.lookup import toll_eur_per_km  # It loads Numba and the map.

    toll_eur = 0.0
    paid = [_with_approaches(*passage.stretch) for passage in passages]
    for passed in crossings:
        span = _with_approaches(passed.start_km, passed.end_km)
        is_tolled = any(stretch.within(span).km for stretch in tolled)
        if is_tolled and passed.crossing.fare and not passed.crossing.hours:
            toll_eur += passed.crossing.fare
            paid.append(span)
    km_along = polylines.km_along(points)
    for stretch in tolled:
        steps = math.ceil(stretch.km / RATE_STEP_KM)
        step_km = stretch.km / steps
        for at_km in stretch.start_km + step_km * (np.arange(steps) + 0.5):
            if not any(span.start_km <= at_km <= span.end_km for span in paid):
                lat, lon = (float(np.interp(at_km, km_along, column)) for column in points.T)
                toll_eur += step_km * toll_eur_per_km(lat, lon)
    return toll_eur


def _with_approaches(start_km: float, end_km: float) -> Stretch:
    return Stretch(start_km - APPROACH_KM, end_km + APPROACH_KM)
