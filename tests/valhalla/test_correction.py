"""A check among many stations, with a router whose roads are all worse than the estimates."""

import json
import random

import numpy as np
import pytest

from evplanner.geo import polylines
from evplanner.geo.roads import Roads
from evplanner.model import choosing, edits
from evplanner.model.distance import great_circle_km
from evplanner.model.errors import NoPlanError
from evplanner.solvers import solve
from evplanner.sources.real_roads import correction
from evplanner.sources.real_roads.checking import check_on_real_roads, unmeasured_legs
from evplanner.sources.real_roads.report import report_of
from tests.sources.loopback import Reply
from tests.valhalla.trips import charger, valley_trip

LONGER = 1.05
REAL_KMH = 110  # where the car would cruise at 120


def slower_road(seen):
    ends = [(each["lat"], each["lon"]) for each in json.loads(seen.body)["locations"]]
    km = LONGER * great_circle_km(*ends[0], *ends[1])
    hours = km / REAL_KMH
    maneuver = {"length": km, "time": 3600 * hours, "begin_shape_index": 0, "end_shape_index": 1}
    leg = {"maneuvers": [maneuver], "shape": polylines.encoded(np.array(ends), 6)}
    return Reply({"trip": {"legs": [leg]}})


@pytest.fixture
def check(server):
    chance = random.Random(1)
    stations = [
        charger(f"C{number}", (45 + number / 40, round(chance.uniform(4.95, 5.05), 4)), 100, 0.4)
        | {"wait_h": 0.1}
        for number in range(1, 120)
    ]
    trip = valley_trip((45, 5), (48, 5), stations)
    server.script(slower_road)

    def run(solve_again=solve):
        plan = solve(trip).plans[0]
        return check_on_real_roads(trip, plan, choosing.fastest, solve_again, server.url, 40)

    return run


def test_without_a_correction_the_search_never_settles(check, monkeypatch):
    monkeypatch.setattr(correction, "MIN_LEGS", 1000)
    result = check()
    assert result.requests == 40
    assert unmeasured_legs(result.trip, result.plan)


def test_with_it_the_plan_is_measured_throughout(check):
    result = check()
    assert not unmeasured_legs(result.trip, result.plan)
    factors = result.trip.network.correction
    assert factors.length == pytest.approx(LONGER, abs=0.002)
    assert factors.time == pytest.approx(LONGER * 120 / REAL_KMH, abs=0.02)
    back = Roads(result.trip).leg("D", "S")
    assert back.km == pytest.approx(LONGER * great_circle_km(45, 5, 48, 5), rel=0.002)
    assert "more time than first estimated" in " ".join(report_of(result).paragraphs)


def test_it_goes_with_the_measured_roads_or_the_way_of_estimating(check):
    trip = check().trip
    stations = [node.id for node in trip.network.nodes if node.chargers]
    assert edits.remove(trip, stations[:1]).network.correction
    assert edits.remove(trip, stations).network.correction is None
    assert edits.change_network(trip, road_factor=1.2).network.correction is None


def test_a_correction_that_leaves_no_plan_is_dropped(check):
    def solve_unless_corrected(trip):
        if trip.network.correction:
            raise NoPlanError("No plan exists.")
        return solve(trip)

    result = check(solve_unless_corrected)
    assert result.plan
    assert result.trip.network.correction is None
