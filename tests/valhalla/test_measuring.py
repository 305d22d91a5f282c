"""Single roads, from a real Valhalla."""

import numpy as np
import pytest

from evplanner.geo import polylines
from evplanner.geo.crossings import Crossing
from evplanner.geo.highways.lookup import toll_eur_per_km
from evplanner.geo.passed_crossings import PassedCrossing
from evplanner.model.distance import great_circle_km
from evplanner.model.measured_road import RoadQuery
from evplanner.model.plan import Leg
from evplanner.sources.progress import NO_REPORTER
from evplanner.sources.real_roads import measuring, tolls, tracing
from evplanner.sources.real_roads.measuring import measure_road
from evplanner.sources.real_roads.valhalla import Valhalla
from tests.sources.loopback import Reply
from tests.valhalla import valley
from tests.valhalla.valley import GATE, HILLTOP, ISLAND, MIDDLE, NORTH, QUAY, SOUTH, TUNNEL_END

ESTIMATE = Leg("S", "D", 50, 0.5, 0, True, 10, 100, climb_m=7, descent_m=3)
MOTORWAY_KM = great_circle_km(*SOUTH, *NORTH)
FREE_KM = great_circle_km(*SOUTH, *GATE)


@pytest.fixture
def router(valley_url):
    return Valhalla(valley_url, 100, NO_REPORTER)


def query(start, end, toll_free=False):
    return RoadQuery(start, end, toll_free, avoids_ferries=False)


def hours(road):
    return sum(km / speed_kmh for speed_kmh, km in road.km_by_speed)


def test_a_motorway_has_its_length_time_and_climb(router):
    road = measure_road(router, query(SOUTH, NORTH), ESTIMATE)
    assert road.km == pytest.approx(MOTORWAY_KM, rel=0.003)
    assert hours(road) == pytest.approx(MOTORWAY_KM / 130, rel=0.01)
    rise_m = (NORTH[0] - SOUTH[0]) * valley.RISE_M_PER_DEGREE
    assert (road.climb_m, road.descent_m) == pytest.approx((rise_m, 0), abs=2)
    back = measure_road(router, query(NORTH, SOUTH), ESTIMATE)
    assert (back.climb_m, back.descent_m) == pytest.approx((0, rise_m), abs=2)


def test_a_winding_lane_keeps_its_bends(router):
    road = measure_road(router, query(MIDDLE, HILLTOP), ESTIMATE)
    assert road.km > 2.5 * great_circle_km(*MIDDLE, *HILLTOP)
    assert polylines.km_along(polylines.decoded(road.shape))[-1] == pytest.approx(road.km, rel=0.01)


@pytest.mark.parametrize("trace_km", [190, 17])
def test_only_the_tolled_part_of_a_motorway_pays(router, monkeypatch, trace_km):
    monkeypatch.setattr(tracing, "MAX_TRACE_KM", trace_km)
    stretches = tracing.tolled_stretches(router, router.route(query(SOUTH, NORTH)))
    assert stretches[0][0] == pytest.approx(FREE_KM, abs=0.3)
    tolled_km = sum(end_km - start_km for start_km, end_km in stretches)
    assert tolled_km == pytest.approx(MOTORWAY_KM - FREE_KM, abs=0.3)


def test_where_a_trace_is_refused_all_that_is_flagged_pays(router, server):
    server.script(Reply({"error_code": 443, "error": "No match"}, 400))
    refusing = Valhalla(server.url, 1, NO_REPORTER)
    [stretch] = tracing.tolled_stretches(refusing, router.route(query(SOUTH, NORTH)))
    assert stretch == pytest.approx((0, MOTORWAY_KM), abs=0.1)


def test_a_toll_has_the_maps_rate_and_can_be_avoided(router):
    rates = [toll_eur_per_km(lat, 4.8) for lat in np.linspace(GATE[0], NORTH[0], 50)]
    road = measure_road(router, query(SOUTH, NORTH), ESTIMATE)
    assert road.toll_eur == pytest.approx((MOTORWAY_KM - FREE_KM) * np.mean(rates), rel=0.1)
    assert road.toll_eur > 3
    free = measure_road(router, query(SOUTH, NORTH, toll_free=True), ESTIMATE)
    assert free.toll_eur == 0
    assert hours(free) == pytest.approx(free.km / 80, rel=0.01)


def test_a_toll_bridge_costs_its_fare_in_place_of_the_rate():
    points = np.array([SOUTH, NORTH])
    bridge = [PassedCrossing(20, 24, Crossing("Bridge", 0, 9))]
    assert tolls.road_toll_eur(points, [tracing.Stretch(19, 25)], bridge, []) == 9
    assert tolls.road_toll_eur(points, [tracing.Stretch(19, 25)], [], []) < 2


def test_a_ferry_takes_time_and_no_driving(router):
    road = measure_road(router, query(NORTH, ISLAND), ESTIMATE)
    assert road.km == pytest.approx(great_circle_km(*QUAY, *ISLAND), rel=0.02)
    assert valley.FERRY_MINUTES <= 60 * road.extra_h <= valley.FERRY_MINUTES + 10
    assert road.unknown_fare


def test_a_shuttle_that_the_map_knows_is_not_driven(router, monkeypatch):
    shuttle = PassedCrossing(2, 10, Crossing("Shuttle", 1.25, 90))
    monkeypatch.setattr(measuring, "passed_crossings", lambda *_, **__: [shuttle])
    road = measure_road(router, query(SOUTH, TUNNEL_END), ESTIMATE)
    assert road.km == pytest.approx(3.15, abs=0.05)
    assert (road.extra_h, road.toll_eur) == (1.25, 90)
    # A road beside the map's crossing is no shuttle.
    beside = measure_road(router, query(SOUTH, GATE), ESTIMATE)
    assert (beside.extra_h, beside.toll_eur) == (0, 0)


def test_a_ferry_that_the_map_knows_has_its_fare_and_wait(router, monkeypatch):
    ferry = PassedCrossing(0, 5.5, Crossing("Ferry", 1.5, 40))
    monkeypatch.setattr(measuring, "passed_crossings", lambda *_, **__: [ferry])
    road = measure_road(router, query(NORTH, ISLAND), ESTIMATE)
    assert (road.extra_h, road.toll_eur, road.unknown_fare) == (1.5, 40, False)


def test_the_way_from_a_place_to_its_road_counts(router):
    farm = SOUTH[0] - 0.018, SOUTH[1]
    road = measure_road(router, query(farm, GATE), ESTIMATE)
    assert road.km == pytest.approx(great_circle_km(*farm, *GATE), rel=0.003)
    assert tuple(polylines.decoded(road.shape)[0]) == pytest.approx(farm)


def test_two_places_at_one_position_have_a_road_of_no_length(router):
    assert measure_road(router, query(SOUTH, SOUTH), ESTIMATE).km == 0
