import pytest

from evplanner import solve
from evplanner.geo.route_annotations import RouteAnnotator
from tests.fronts import busy_day
from tests.geo.map_trips import between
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
    assert RouteAnnotator(make_trip(nodes, links)).backup("A") == (
        20,
        ("A", "D", "far"),
        pytest.approx(4),
    )


def test_a_one_way_road_gives_no_backup_against_it():
    trip = make_trip([*ENDS, station("A", 50, 0), station("B", 50, 0)], [link("B", "A", 5)])
    assert RouteAnnotator(trip).backup("A") is None


def test_avoided_and_filtered_stations_are_no_backup():
    stations = [
        station(name, power_kw, 0, x=0, y=y)
        for name, power_kw, y in [("A", 50, 0), ("avoided", 50, 1), ("weak", 7, 2), ("ok", 50, 30)]
    ]
    trip = make_trip([*ENDS, *stations], roads="straight", avoid=["avoided"], min_power_kw=20)
    assert RouteAnnotator(trip).backup("A") == (30, ("A", "ok"), pytest.approx(6))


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


def test_the_climb_to_a_backup_counts_towards_its_energy():
    stations = [station("A", 50, 0, elevation_m=0), station("B", 50, 0, elevation_m=900)]
    trip = make_trip([*ENDS, *stations], [link("A", "B", 10)], vehicle={"mass_kg": 2000})
    assert RouteAnnotator(trip).backup("A").energy_kwh == pytest.approx(2 + 5.45)


def annotated(start, end, **options):
    trip = between(start, end, vehicle={"battery_kwh": 500}, **options)
    plan = solve(trip).plans[0]
    return plan, RouteAnnotator(trip).annotate(plan)


@pytest.mark.parametrize(
    ("start", "end", "vignettes"),
    [
        ("Munich", "Ljubljana", ("Austria", "Slovenia")),
        ("Ljubljana", "Munich", ("Slovenia", "Austria")),
        ("Mulhouse", "Milan", ("Switzerland",)),
        ("Karlsruhe", "Lörrach", ()),
        ("Paris", "Lyon", ()),
    ],
)
def test_vignettes_are_named_in_the_order_of_travel(start, end, vignettes):
    _, annotations = annotated(start, end)
    assert annotations.vignettes == vignettes
    assert annotations.typical_speed_countries == ()


def test_a_country_without_corridors_is_named_for_its_typical_speed():
    _, annotations = annotated("Sydney", "Canberra")
    assert annotations.typical_speed_countries == ("Australia",)


def test_a_legs_profile_crosses_the_pass_and_adds_up_to_its_climb():
    plan, annotations = annotated("Innsbruck", "Verona")
    [leg] = plan.legs
    km, height_m = annotations.profiles[0]
    assert (km[0], km[-1]) == (0, pytest.approx(leg.km))
    assert (km[1:] >= km[:-1]).all()
    assert height_m.max() == pytest.approx(1370, abs=50)
    assert km[height_m.argmax()] == pytest.approx(38, abs=8)
    steps_m = height_m[1:] - height_m[:-1]
    assert steps_m[steps_m > 0].sum() == leg.climb_m


def test_a_link_has_a_profile_only_between_two_heights():
    nodes = [{**ENDS[0], "elevation_m": 100}, {"id": "A", "elevation_m": 400}, ENDS[1]]
    trip = make_trip(nodes, [link("S", "A", 20), link("A", "D", 20)])
    profiles = RouteAnnotator(trip).annotate(solve(trip).plans[0]).profiles
    assert list(profiles) == [0]
    assert (profiles[0].km.tolist(), profiles[0].height_m.tolist()) == ([0, 20], [100, 400])
