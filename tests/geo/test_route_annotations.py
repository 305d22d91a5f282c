import pytest

from evplanner.geo.route_annotations import RouteAnnotator
from tests.fronts import busy_day
from tests.support import link, make_trip, station

ENDS = [{"id": "S", "x": -100, "y": 0}, {"id": "D", "x": 100, "y": 0}]


def test_the_backup_is_nearest_by_road_with_its_detour():
    nodes = [
        *ENDS,
        station("A", 50, 0),
        station("near", 50, 0, detour_km=30),
        station("far", 50, 0),
    ]
    links = [link("A", "near", 5), link("A", "D", 10), link("D", "far", 10)]
    assert RouteAnnotator(make_trip(nodes, links)).backup("A") == (20, ("A", "D", "far"))


def test_a_one_way_road_gives_no_backup_against_it():
    trip = make_trip([*ENDS, station("A", 50, 0), station("B", 50, 0)], [link("B", "A", 5)])
    assert RouteAnnotator(trip).backup("A") is None


def test_avoided_and_filtered_stations_are_no_backup():
    stations = [
        station(name, power_kw, 0, x=0, y=y)
        for name, power_kw, y in [("A", 50, 0), ("avoided", 50, 1), ("weak", 7, 2), ("ok", 50, 30)]
    ]
    trip = make_trip([*ENDS, *stations], roads="straight", avoid=["avoided"], min_power_kw=20)
    assert RouteAnnotator(trip).backup("A") == (30, ("A", "ok"))


@pytest.mark.parametrize(
    ("start_soc", "verdict"),
    [(1.0, "in reach on the reserve"), (0.94, "in reach on the reserve"), (0.93, "out of reach")],
)
def test_the_arrival_charge_decides_whether_it_is_in_reach(start_soc, verdict):
    row = busy_day(start_soc=start_soc).rows[1]
    assert row.backup == f"Backup: =Spare · 75 km · {verdict}"
    assert row.stranded == (verdict == "out of reach")


def test_a_backup_above_the_reserve_is_plainly_in_reach():
    assert busy_day(reserve_soc=0.05).rows[1].backup.endswith("75 km · in reach")
