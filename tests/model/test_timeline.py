from datetime import datetime

import pytest

from evplanner.files.exports.battery_profile import battery_profile, spread
from evplanner.model import caveats, formatting
from evplanner.model.timeline import time_split, timeline
from tests.fronts import busy_day, drive
from tests.support import link, make_trip, station


def test_each_visit_has_its_distance_times_and_charge():
    expected = {
        "origin": (0, 0, 0, 1, 1),
        "stop": (160, 1.6, 2.75, 0.36, 0.76),
        "via": (210, 3.25, 5.25, 0.56, 0.56),
        "destination": (310, 6.25, 6.25, 0.16, 0.16),
    }
    for visit, (kind, figures) in zip(busy_day().visits, expected.items(), strict=True):
        assert visit.kind == kind
        assert visit[3:8] == pytest.approx(figures)


def test_the_split_adds_up_to_the_plans_time_with_the_allowance_apart():
    day = busy_day()
    hours = {"driving": 3.1, "charging": 0.4, "waiting": 0.25, "stays": 2, "stop allowance": 0.5}
    assert time_split(day.plan) == pytest.approx(hours)
    assert day.plan.time_h == pytest.approx(sum(hours.values()))
    assert caveats.of_plan(day.trip, day.plan) == [
        "The price is assumed at the stop.",
        "Times include an allowance of 30 min a stop, to favour fewer stops; "
        "without it the trip takes 5 h 45.",
    ]


def test_a_round_trip_that_charges_at_home_and_at_its_via_point():
    trip = make_trip(
        [station("S", 10, 0.1), station("V", 50, 0.5)],
        [link("S", "V", 200, two_way=True)],
        destination="S", start_soc=0.5, via=[{"node": "V", "stay_h": 1}],
    )  # fmt: skip
    plan = drive(trip, "SVS", S=0.9, V=0.8)
    visits = timeline(trip, plan)
    assert [visit.kind for visit in visits] == ["origin", "stop", "stop", "via", "destination"]
    assert [visit.leave_h for visit in visits] == pytest.approx([0, 2, 4.7, 5.7, 7.7])
    assert battery_profile(trip, plan).soc == pytest.approx([0.5, 0.5, 0.9, 0.1, 0.1, 0.1, 0.8, 0])


def test_clock_times_run_across_days():
    day = busy_day(departure="2027-12-31T21:00")
    assert day.arrive_at(day.visits[-1]) == datetime(2028, 1, 1, 3, 15)
    assert [(row.day, row.arrive, row.leave) for row in day.rows] == [
        ("Fri 31 Dec", "21:00", ""),
        ("", "22:36", "23:45"),
        ("Sat 1 Jan", "00:15", "02:15"),
        ("Sat 1 Jan", "03:15", ""),
    ]


def test_a_stay_over_midnight_says_when_it_ends():
    row = busy_day(departure="2027-07-01T20:00").rows[2]
    assert row.action == "Stay 2 h 00, with 56 % · until Fri 2 Jul 01:15"


@pytest.mark.parametrize("departure", [None, "9999-12-31T23:00"])
def test_without_a_clock_times_count_from_the_departure(departure):
    assert busy_day(departure=departure).rows[-1].arrive == "6 h 15"


def test_marks_that_are_too_close_move_apart_within_the_chart():
    assert spread([10, 11, 50, 99, 100], gap=5, end=100) == [10, 15, 50, 95, 100]


def test_a_small_top_up_does_not_read_as_nothing():
    stop = busy_day().plan.stops[0]._replace(arrival_soc=0.2, departure_soc=0.203)
    assert formatting.charge_range(stop) == "20.0 % to 20.3 %"
    assert formatting.energy(0.03) == "0.03 kWh"
