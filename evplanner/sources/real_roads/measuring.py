"""Turns a router's route into a measured road: lengths by speed, ferries, tolls and heights."""

import datetime
from collections import defaultdict

import numpy as np

from evplanner.geo import polylines
from evplanner.geo.arcs import Floats
from evplanner.geo.passed_crossings import passed_crossings
from evplanner.model.measured_road import MeasuredRoad, RoadQuery
from evplanner.model.plan import Leg
from evplanner.sources.real_roads.tolls import passage_terms, road_toll_eur
from evplanner.sources.real_roads.tracing import Passage, Stretch, passages, tolled_stretches
from evplanner.sources.real_roads.valhalla import RouteLeg, Valhalla

SPEED_BAND_KMH = 10
SLOWEST_KMH = 5.0
FASTEST_KMH = 250.0
ACCESS_KMH = 30.0  # between a place and the nearest road that the router knows
SHAPE_TOLERANCE_KM = 0.01
# Heights are averaged over this length. Shorter ups and downs are noise, or cost no braking.
HEIGHT_WINDOW_KM = 1.0
# Valhalla marks a missing height with a value below that of any road.
LOWEST_HEIGHT_M = -450
HIGHEST_HEIGHT_M = 9000


def measure_road(router: Valhalla, query: RoadQuery, estimate: Leg) -> MeasuredRoad:
    """Ask for a road. Where the router has no heights, the estimate's climb and descent stand."""
    route = router.route(query)
    crossings = passed_crossings(route.points, has_ferry=True)
    on_board = passages(router, route, crossings)
    terms = passage_terms(on_board, crossings)
    toll_eur = road_toll_eur(route.points, tolled_stretches(router, route), crossings, on_board)
    heights_m = _heights_m(route, on_board)
    rises_m = np.diff(heights_m)
    shape = np.vstack([query.start, route.points, query.end])
    return MeasuredRoad.build(
        **query._asdict(),
        km_by_speed=_km_by_speed(route, query, on_board),
        extra_h=round(terms.hours, 4),
        toll_eur=round(toll_eur + terms.fares_eur, 2),
        unknown_fare=terms.has_unknown_fare,
        climb_m=round(float(rises_m.clip(min=0).sum() if len(rises_m) else estimate.climb_m)),
        descent_m=round(float(-rises_m.clip(max=0).sum() if len(rises_m) else estimate.descent_m)),
        heights_m=heights_m.tolist(),
        shape=polylines.encoded(polylines.simplified(shape, SHAPE_TOLERANCE_KM)),
        date=datetime.date.today(),
    )


def _km_by_speed(
    route: RouteLeg, query: RoadQuery, on_board: list[Passage]
) -> list[tuple[float, float]]:
    """The lengths driven in each band of speeds, with the mean speed that keeps their time."""
    gaps = np.array([query.start, route.points[0]]), np.array([route.points[-1], query.end])
    parts = [(ACCESS_KMH, float(polylines.km_along(gap)[-1])) for gap in gaps]
    for maneuver in route.maneuvers:
        km = maneuver.km
        hours = maneuver.time_s / 3600
        for passage in on_board:
            if shared_km := passage.stretch.within(Stretch(*route.span_km(maneuver))).km:
                km -= shared_km
                hours -= passage.hours * shared_km / passage.stretch.km
        if km > 0 and not maneuver.ferry:
            speed_kmh = km / max(hours, km / FASTEST_KMH)
            parts.append((max(speed_kmh, SLOWEST_KMH), km))
    band_km: defaultdict[int, float] = defaultdict(float)
    band_h: defaultdict[int, float] = defaultdict(float)
    for speed_kmh, km in parts:
        band = round(speed_kmh / SPEED_BAND_KMH)
        band_km[band] += km
        band_h[band] += km / speed_kmh
    bands = [
        (round(km / band_h[band], 1), round(km, 3))
        for band, km in sorted(band_km.items())
        if round(km, 3)
    ]
    return bands or [(ACCESS_KMH, 0.0)]


def _heights_m(route: RouteLeg, on_board: list[Passage]) -> Floats:
    """Smoothed heights at equal steps along what is driven, or none if most are missing."""
    heights_m = np.array(route.heights_m, float)
    at_km = np.linspace(0, route.km_along[-1], len(heights_m))
    is_driven = np.ones(len(heights_m), np.bool_)
    for passage in on_board:
        is_driven &= (at_km < passage.stretch.start_km) | (at_km > passage.stretch.end_km)
    driven_km = route.km_along[-1] - sum(passage.stretch.km for passage in on_board)
    heights_m = heights_m[is_driven]
    known = np.flatnonzero((heights_m > LOWEST_HEIGHT_M) & (heights_m < HIGHEST_HEIGHT_M))
    if len(known) < max(len(heights_m) / 2, 2):
        return np.empty(0)
    heights_m = np.interp(np.arange(len(heights_m)), known, heights_m[known])
    steps = min(max(round(driven_km / HEIGHT_WINDOW_KM), 1), len(heights_m) - 1)
    nearest_step = np.linspace(0, steps, len(heights_m)).round().astype(int)
    smoothed_m = np.bincount(nearest_step, heights_m) / np.bincount(nearest_step)
    smoothed_m[[0, -1]] = heights_m[[0, -1]]
    return smoothed_m.round()
