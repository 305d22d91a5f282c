"""Dense networks, whose stations are chosen and not all searched."""

import pytest

from evplanner import solve
from evplanner.solvers.exact import ranking, trip_search
from tests.registers import NEW_YORK_BUFFALO, SEATTLE_SPOKANE, register_trip, with_four_speeds
from tests.solvers.exact.checks import assert_well_formed, loss_h


@pytest.fixture
def choose_stations(monkeypatch):
    """From its call on, even a small register counts as too dense to search whole."""

    def choose():
        monkeypatch.setattr(trip_search, "AT_ONCE_DRIVES", 0)
        monkeypatch.setattr(trip_search, "WHOLE_DRIVES", 0)
        monkeypatch.setattr(trip_search, "FIRST_FRONT_DRIVES", 500)

    return choose


@pytest.mark.parametrize(("ends", "battery_kwh"), [(SEATTLE_SPOKANE, 55), (NEW_YORK_BUFFALO, 70)])
def test_the_chosen_stations_carry_the_proven_front(ends, battery_kwh, choose_stations):
    trip = register_trip(250, ends, battery_kwh=battery_kwh)
    proven = solve(trip, settings={"prove": True})
    choose_stations()
    found = solve(trip)
    assert (proven.quality, found.quality) == ("exact", "heuristic")
    assert len(proven.plans) > 8
    assert loss_h(found, proven, 0.25) < 1 / 60
    assert_well_formed(found)


def test_a_via_point_off_the_way_gets_its_stations(choose_stations):
    trip = register_trip(300, SEATTLE_SPOKANE)
    aside = max(trip.network.nodes, key=lambda node: node.lat)
    trip = trip.replace(journey=trip.journey.replace(via=[{"node": aside.id, "leave_soc": 0.8}]))
    whole = solve(trip)
    choose_stations()
    assert loss_h(solve(trip), whole, 0.25) < 1 / 60


def test_the_proof_can_be_asked_for(choose_stations, monkeypatch):
    trip = register_trip(200, SEATTLE_SPOKANE)
    choose_stations()
    assert solve(trip, settings={"prove": True}).quality == "exact"
    monkeypatch.setattr(trip_search, "MAX_PROOF_DRIVES", 0)
    refused = solve(trip, settings={"prove": True})
    assert refused.quality == "heuristic"
    assert "too many stations" in refused.notes[0]


def test_a_proof_that_runs_out_of_work_states_a_true_tolerance(monkeypatch):
    trip = with_four_speeds(register_trip(100, NEW_YORK_BUFFALO, seed=2))
    proven = solve(trip, settings={"prove": True})
    monkeypatch.setattr("evplanner.solvers.exact.front_search.CHOICE_WORK", 0)
    monkeypatch.setattr(trip_search, "MAX_TOLERANCE_H", 0.5)
    stated = []
    for work in 1_000_000, 4_000_000, 16_000_000, 32_000_000:
        monkeypatch.setattr(trip_search, "PROOF_WORK", work)
        front = solve(trip)
        assert front.quality != "cut_short"
        if front.quality == "tolerance":
            stated.append(front.tolerance_h)
            assert loss_h(front, proven, front.tolerance_cost) <= front.tolerance_h
    assert stated


def test_a_whole_register_ends_by_itself_with_the_same_front_each_time(monkeypatch):
    monkeypatch.setattr(ranking, "MAX_CANDIDATES", 1000)
    trip = with_four_speeds(register_trip(3000, NEW_YORK_BUFFALO, min_charge_soc=0.1))
    news = []
    front = solve(trip, progress=news.append)
    assert (front.quality, front.notes) == ("heuristic", ())
    assert front.plans == solve(trip).plans
    assert_well_formed(front)
    assert min(s.departure_soc - s.arrival_soc for p in front.plans for s in p.stops) > 0.1 - 1e-6
    assert sum(bool(progress.front and progress.whole) for progress in news) >= 3
    fractions = [progress.fraction for progress in news if progress.fraction is not None]
    assert fractions == sorted(fractions)


def test_cancelling_keeps_the_last_whole_front(choose_stations, monkeypatch):
    choose_stations()
    news = []

    def interrupt(*_):
        raise trip_search.Interrupted

    monkeypatch.setattr(trip_search.FrontSearch, "promising_chargers", interrupt)
    front = solve(register_trip(300, SEATTLE_SPOKANE), progress=news.append)
    assert front.quality == "cut_short"
    assert front.plans == [progress.front for progress in news if progress.front][-1].plans
