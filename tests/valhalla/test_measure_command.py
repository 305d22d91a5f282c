"""`evplanner measure`, against a real Valhalla and against servers that fail."""

import json
import time
from itertools import pairwise

import gpxpy
import pytest

from evplanner.cli import main
from evplanner.files.trip_file import load_trip, save_trip
from evplanner.model import choosing
from evplanner.solvers import solve
from evplanner.sources.real_roads import valhalla
from tests.sources.loopback import Reply
from tests.support import SHARED, needs_shared, segment_trip
from tests.valhalla import valley
from tests.valhalla.server import running_valhalla
from tests.valhalla.trips import charger, hilltop_trip, valley_trip

PUBLIC_SPACING_S = valhalla.SPACING_S


@pytest.fixture
def measure(tmp_path, capsys):
    """Runs the command on a trip, and gives its status, what it said, and the trip it wrote."""

    def run(trip, url, *options):
        source = tmp_path / "trip.json"
        target = tmp_path / "measured.json"
        save_trip(trip, source)
        status = main(["measure", str(source), "--router", url, "-o", str(target), *options])
        said = capsys.readouterr()
        return status, said.out + said.err, load_trip(target) if target.exists() else None

    return run


def picked(trip, choose=choosing.balanced):
    front = solve(trip)
    return front.at(choose(front))


def stations_of(plan):
    return [stop.node for stop in plan.stops]


def test_a_plan_that_breaks_the_reserve_is_named_and_replaced(measure, valley_url):
    trip = hilltop_trip()
    assert stations_of(picked(trip)) == ["Hilltop"]
    status, said, measured = measure(trip, valley_url)
    assert status == 0
    assert "The old plan would have" in said
    assert "Stops added: Middle" in said
    plan = picked(measured)
    assert stations_of(plan)[0] == "Middle"
    assert not any(leg.estimated for leg in plan.legs)
    assert measured.network.links == ()


@pytest.mark.parametrize(
    ("start_soc", "verdict"),
    [
        (0.8, "kept its reserve"),
        (0.65, "broken the reserve.\nThe car would have reached End with 7 %, where you asked for"),
        (0.56, "run the battery flat.\nThe car would not have reached End."),
    ],
)
def test_the_verdict_on_the_old_plan(measure, valley_url, start_soc, verdict):
    # It is 45 km by air, and 58 km by road.
    trip = valley_trip(valley.SOUTH, valley.HILLTOP, start_soc=start_soc)
    status, said, measured = measure(trip, valley_url)
    assert f"The old plan would have {verdict}" in said
    assert measured.network.measured_roads
    assert status == (0 if start_soc == 0.8 else 3)
    assert ("No plan exists on the real roads" in said) == (status == 3)


def test_a_toll_that_turns_up_is_traded_against_time(measure, valley_url):
    trip = valley_trip(valley.SOUTH, valley.NORTH, reserve_soc=0)
    front = solve(measure(trip, valley_url, "--pick", "fastest")[2])
    [fast], [cheap] = (plan.legs for plan in front.plans)
    assert fast.toll > 3
    assert (cheap.toll, cheap.toll_free, cheap.estimated) == (0, True, False)


def test_the_highway_map_gives_way_too_and_tolls_can_be_avoided(measure, valley_url):
    trip = valley_trip(
        valley.GATE, valley.VILLAGE, roads="highways", avoid_tolls=True, reserve_soc=0
    )
    [leg] = picked(measure(trip, valley_url)[2]).legs
    assert (leg.toll, leg.estimated) == (0, False)
    assert leg.km == pytest.approx(22.3 + 9.6 + 38.9, abs=0.5)  # back to SOUTH, and up the 80 road


def test_a_measured_plan_exports_its_true_track_and_asks_nothing_more(
    measure, valley_url, server, tmp_path
):
    _, _, measured = measure(valley_trip(valley.MIDDLE, valley.HILLTOP), valley_url)
    route = tmp_path / "route.gpx"
    assert main(["solve", str(tmp_path / "measured.json"), "-o", str(route)]) == 0
    [track] = gpxpy.parse(route.read_text(encoding="utf-8")).tracks
    assert track.length_2d() / 1000 == pytest.approx(picked(measured).distance_km, rel=0.01)
    status, said, again = measure(measured, server.url)
    assert (status, again, server.requests) == (0, measured, [])
    assert "measured already" in said


def test_the_limit_of_requests_holds_and_a_second_check_goes_on(measure, valley_url):
    _, said, partly = measure(hilltop_trip(), valley_url, "--max-requests", "2")
    assert "1 road measured, in 2 requests" in said
    assert "still estimated. Check again" in said
    _, said, whole = measure(partly, valley_url)
    assert "still estimated" not in said
    assert not any(leg.estimated for leg in picked(whole).legs)


def test_a_ferry_with_no_known_fare_is_pointed_out(measure, valley_url):
    said = measure(valley_trip(valley.NORTH, valley.ISLAND), valley_url)[1]
    assert "Start to End takes a ferry whose fare is not known" in said


@pytest.mark.parametrize(
    ("end", "cause"), [(valley.REMOTE, "no road joins them"), ((45.3, 5.3), "it knows no road")]
)
def test_an_unroutable_point_is_named_and_nothing_is_written(measure, valley_url, end, cause):
    status, said, written = measure(valley_trip(valley.SOUTH, end), valley_url)
    assert (status, written) == (2, None)
    assert f'no road from "Start" to "End": {cause}' in said


def route_reply(**fields):
    maneuver = {"length": 5, "time": 300, "begin_shape_index": 0, "end_shape_index": 1}
    leg = {"maneuvers": [maneuver], "shape": "_hs|tA__~cHowH?"}
    return Reply({"trip": {"legs": [leg | fields]}})


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (Reply(status=429), "too many requests"),
        (Reply(status=403), "refused"),
        (Reply(status=503), "in trouble"),
        (Reply(silent=True), "no answer within"),
        (Reply("<html>Welcome</html>"), "not a Valhalla server's"),
        (Reply({"trip": {"legs": []}}), "not a Valhalla server's"),
        (Reply({"error_code": 125, "error": "No costing"}, 400), r"(No costing, error 125)"),
        (route_reply(shape="_hs|tA__~cHow"), "not a Valhalla server's"),
        (route_reply(shape=""), "not a Valhalla server's"),
    ],
)
def test_a_failing_server_gets_one_request_and_a_message(
    measure, server, monkeypatch, reply, cause
):
    monkeypatch.setattr(valhalla, "TIMEOUT_S", 1.0 if reply.silent else 30.0)
    server.script(reply)
    status, said, written = measure(hilltop_trip(), server.url)
    assert (status, written, len(server.requests)) == (2, None, 1)
    assert cause in said


def test_requests_name_the_application_and_are_a_second_apart(measure, server, monkeypatch):
    monkeypatch.setattr(valhalla, "SPACING_S", PUBLIC_SPACING_S)
    times_s = []
    tolled = {"length": 5, "time": 300, "begin_shape_index": 0, "end_shape_index": 1, "toll": True}

    def answer(seen):
        times_s.append(time.monotonic())
        return route_reply(maneuvers=[tolled]) if seen.path == "/route" else Reply({"edges": []})

    server.script(answer)
    measure(valley_trip(valley.SOUTH, valley.GATE), server.url, "--max-requests", "2")
    assert [seen.path for seen in server.requests] == ["/route", "/trace_attributes"]
    assert all(later - earlier >= 1 for earlier, later in pairwise(times_s))
    first = server.requests[0]
    assert first.headers["X-Client-Id"] == "evplanner"
    assert first.headers["User-Agent"].startswith("evplanner")
    assert "Start" not in json.dumps(first.body)


def test_a_trip_on_a_plane_is_refused_before_any_request(measure, server):
    status, said, _ = measure(segment_trip(), server.url)
    assert (status, server.requests) == (2, [])
    assert "latitude and longitude" in said


@needs_shared
def test_across_andorra(measure, tmp_path):
    sant_julia, la_massana, pas_de_la_casa = (42.4637, 1.4913), (42.545, 1.5148), (42.5425, 1.7336)
    stations = [
        charger("Encamp", (42.5347, 1.5801), 50, 0.4),
        charger("La Massana", la_massana, 22, 0.3),
    ]
    trip = valley_trip(sant_julia, pas_de_la_casa, stations, start_soc=0.33)
    assert stations_of(picked(trip)) == []
    with running_valhalla(SHARED / "data/roads/andorra.osm.pbf", tmp_path) as url:
        status, said, measured = measure(trip, url)
    plan = picked(measured)
    assert status == 0
    assert "The old plan would have run the battery flat" in said
    assert plan.stops
    assert not any(leg.estimated for leg in plan.legs)
    assert 30 < plan.distance_km < 45  # 22 km by air
    assert not any(road.heights_m for road in measured.network.measured_roads)
