import math
import re
from time import time
from types import SimpleNamespace

import pytest

from evplanner.sources import download
from evplanner.sources.area import Area
from evplanner.sources.library import Library
from evplanner.sources.options import Options
from evplanner.sources.services import SERVICES, download_stations, open_charge_map, overpass
from evplanner.sources.services.overpass import SPACING_S, TOO_MANY_PAUSE_S
from evplanner.sources.services.service import Account
from evplanner.sources.stations import library_stations
from tests.sources.importing import records
from tests.sources.loopback import Reply

KEY = "made-up-key-123"
HAMBURG, MUNICH = (53.55, 9.99), (48.14, 11.58)
COLORADO, DEVON, NORWAY = (
    Area(((39.1, -108.3), (39.7, -105))),
    Area(((50.7, -3.5),)),
    Area(((60.5, 6.5),)),
)


def fetch(server, source, area):
    key = KEY if SERVICES[source].key_from else ""
    return download_stations(source, Account(server.url, key), area)


def names():
    return {node.name for node in library_stations(Options(tariff="other"), None).nodes}


def test_whole_lists_replace_what_the_library_had(server):
    sites = records("supercharge-info.json")
    server.script(Reply(records("supercharger-prices.json")), Reply(sites), Reply(sites[1:]))
    assert fetch(server, "tesla", DEVON)[1] == []
    summary, failures = fetch(server, "sc", DEVON)
    assert "4 rows, 2 public and open" in summary and not failures
    assert names() == {"Northtown", "Alptown"}
    fetch(server, "sc", DEVON)
    assert [each[:2] for each in Library().contents()] == [("sc", 1), ("tesla", 2)]


def test_overpass_is_asked_tile_by_tile(server):
    server.script(Reply(records("overpass.json")), Reply({"elements": []}))
    assert fetch(server, "osm", NORWAY)[1] == []
    assert names() == {"Bryggen", "Fjellet", "Dalen"}
    queries = [seen.fields["data"] for seen in server.requests]
    assert len(queries) == len(set(queries)) > 1
    assert all('["amenity"="charging_station"]' in query for query in queries)


def test_overpass_is_asked_only_along_the_road(server):
    server.script(Reply({"elements": []}))
    area = Area((HAMBURG, MUNICH), road=(HAMBURG, (51.31, 9.49), (49.79, 9.95), MUNICH))
    fetch(server, "osm", area)
    queries = "".join(seen.fields["data"] for seen in server.requests)
    boxes = [[float(n) for n in box.split(",")] for box in re.findall(r"\(([\d.,]+)\)", queries)]

    def asked(lat, lon):
        return any(
            south <= lat <= north and west <= lon <= east for south, west, north, east in boxes
        )

    hanover, nuremberg, dortmund = (52.37, 9.73), (49.45, 11.08), (51.51, 7.47)
    assert asked(*hanover) and asked(*nuremberg)
    assert area.contains(*dortmund) and not asked(*dortmund)


def test_overpass_gets_a_pause_between_queries_and_30_s_after_a_429(server, monkeypatch):
    clock = SimpleNamespace(now_s=0.0)
    asked_s = []

    async def sleep(seconds):
        clock.now_s += seconds

    def answer(_):
        asked_s.append(clock.now_s)
        return Reply(status=429) if len(asked_s) in (2, 3, 4) else Reply({"elements": []})

    monkeypatch.setattr(overpass, "SPACING_S", SPACING_S)
    monkeypatch.setattr(overpass, "TOO_MANY_PAUSE_S", TOO_MANY_PAUSE_S)
    monkeypatch.setattr(download.asyncio, "sleep", sleep)
    monkeypatch.setattr(download, "time", SimpleNamespace(monotonic=lambda: clock.now_s, time=time))
    server.script(answer)
    assert "too many requests" in fetch(server, "osm", NORWAY)[1][0]
    fetch(server, "osm", NORWAY)  # The user tries again at once.
    assert asked_s[:5] == [0, 5, 35, 65, 95]


def test_open_charge_map_boxes_overlap_and_a_site_in_both_counts_once(server):
    site = {"ID": 1, "AddressInfo": {"Latitude": 50.01, "Longitude": -3}}
    server.script(Reply({"Operators": []}), Reply([site]))
    assert "1 row, 1 public" in fetch(server, "ocm", DEVON)[0]
    for seen, tile in zip(server.requests[1:], DEVON.tiles(5), strict=True):
        north, west, south, east = map(float, re.findall(r"-?[\d.]+", seen.fields["boundingbox"]))
        half_width = math.radians(east - west) / 2
        middle_of_edge = math.atan(math.tan(math.radians(south)) / math.cos(half_width))
        assert math.degrees(middle_of_edge) < tile.south and north > tile.north


def test_an_overpass_query_that_ran_out_of_time_is_no_result(server):
    late = {"elements": [], "remark": "runtime error: Query timed out"}
    server.script(Reply(records("overpass.json")), Reply(late))
    _, [failure] = fetch(server, "osm", NORWAY)
    assert "too busy" in failure and "What came before that is kept" in failure
    assert len(names()) == 3


def test_open_charge_map_is_asked_in_quarters_until_nothing_is_cut_off(server, monkeypatch):
    monkeypatch.setattr(open_charge_map, "MOST_RESULTS", 3)
    sites = [
        {"ID": n, "OperatorID": 7, "AddressInfo": {"Latitude": 50.5 + n / 17, "Longitude": -3.51}}
        for n in range(8)
    ]

    def within(seen):
        north, west, south, east = map(float, re.findall(r"-?[\d.]+", seen.fields["boundingbox"]))
        found = [s for s in sites if south <= s["AddressInfo"]["Latitude"] <= north]
        return Reply(found[: int(seen.fields["maxresults"])] if west <= -3.51 <= east else [])

    server.script(Reply({"Operators": [{"ID": 7, "Title": "Moor"}]}), within)
    assert fetch(server, "ocm", DEVON)[1] == []
    assert [node.operator for node in library_stations(Options(), DEVON).nodes] == ["Moor"] * 8
    assert {seen.path for seen in server.requests} == {"/referencedata", "/poi"}
    assert all(seen.headers["X-API-Key"] == KEY for seen in server.requests)
    assert KEY.encode() not in Library().path.read_bytes()


def test_afdc_counts_each_station_once_and_only_asks_about_north_america(server):
    server.script(Reply(records("afdc.json")))
    assert "no stations in this area" in fetch(server, "afdc", DEVON)[0] and not server.requests
    assert "2 rows, 2 public" in fetch(server, "afdc", COLORADO)[0]
    assert len(server.requests) > 1
    for seen in server.requests:
        assert float(seen.fields["radius"]) <= 500 and seen.fields["limit"] == "all"
        assert KEY not in str(seen.fields)


@pytest.mark.parametrize("source", SERVICES)
@pytest.mark.parametrize(
    "reply",
    [
        Reply(status=429),
        Reply(status=500),
        Reply(b""),
        Reply('[{"id": 1, "na'),
        Reply(f"<html>Sign in, {KEY}</html>"),
        Reply({"error": f"bad key {KEY}"}),
        Reply([{"something": "else"}]),
    ],
)
def test_a_failing_service_is_named_and_leaves_the_library_alone(server, source, reply):
    server.script(reply)
    summary, [failure] = fetch(server, source, COLORADO)
    assert failure.startswith(SERVICES[source].format.title) and KEY not in failure
    assert not summary and Library().contents() == []


def test_an_empty_answer_never_empties_the_library(server):
    server.script(Reply(records("supercharge-info.json")), Reply([]))
    fetch(server, "sc", DEVON)
    assert fetch(server, "sc", DEVON)[1] and names() == {"Northtown"}


def test_nothing_is_sent_without_a_needed_key(server):
    _, [failure] = download_stations("ocm", Account(server.url), DEVON)
    assert "needs a key" in failure and not server.requests
