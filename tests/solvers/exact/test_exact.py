import random
import subprocess
import sys

import numpy as np
import pytest

from evplanner import InputError, solve
from evplanner.solvers.exact import (
    dichotomic,
    front_search,
    speed_changes,
    subpaths,
    weighted_search,
)
from evplanner.solvers.exact.bounds import charger_values
from evplanner.solvers.exact.chargers import tabulate
from evplanner.solvers.exact.effort import Effort, Interrupted, Meter
from evplanner.solvers.exact.graph import mirrored
from evplanner.solvers.exact.grid_search import ChargeGrid
from evplanner.solvers.exact.records import TIME, Weight
from evplanner.solvers.exact.scalarization import Scalarization
from evplanner.solvers.exact.selection import StationSelection
from evplanner.solvers.exact.stop_rules import stop_rules
from tests.solvers.exact.checks import assert_well_formed, loss_h
from tests.support import ROOT, link, make_trip, segment_trip, station


def points(front):
    return np.array([(plan.time_h, plan.cost) for plan in front.plans])


def scattered_trip(count=300, price_unit=1.0, **journey):
    """Stations strewn over a strip of 900 km."""
    rng = random.Random(4)
    stations = [
        station(
            f"N{number}",
            rng.choice([50, 100, 200]),
            rng.uniform(0.2, 0.8) * price_unit,
            x=rng.uniform(0, 900),
            y=rng.uniform(-100, 100),
            wait_h=0.1,
        )
        for number in range(count)
    ]
    nodes = [{"id": "S", "x": 0, "y": 0}, {"id": "D", "x": 900, "y": 0}, *stations]
    vehicle = {"charging_curve": [[0.5, 180], [0.8, 90], [1, 40]]}
    return make_trip(nodes, roads="straight", vehicle=vehicle, **journey)


def test_a_free_charge_gives_a_segment():
    front = solve(segment_trip())
    assert points(front) == pytest.approx(np.array([(6.6, 22), (7.8, 13)]))
    assert (front.segments, front.quality) == (((0, 1),), "exact")


def test_the_extra_time_cuts_a_segment_short():
    front = solve(segment_trip(max_extra_h=0.6))
    assert points(front) == pytest.approx(np.array([(6.6, 22), (7.2, 17.5)]), abs=1e-4)
    assert front.segments == ((0, 1),)
    assert points(solve(segment_trip(max_extra_h=0))) == pytest.approx(np.array([(6.6, 22)]))


def test_a_segment_counts_though_both_its_ends_are_dominated():
    # Each end of the slide from A to B has an idle stop, so the plan without it is better.
    nodes = [
        {"id": "S"},
        station("A", 20, 0.2, wait_h=0.1),
        station("B", 100, 0.6, wait_h=0.1),
        {"id": "D"},
    ]
    front = solve(make_trip(nodes, [link("S", "A", 150), link("A", "B", 50), link("B", "D", 150)]))
    expected = [(3.8, 12), (3.9, 12), (4.6, 5), (4.6, 4)]
    assert points(front) == pytest.approx(np.array(expected), abs=1e-4)
    assert (front.segments, front.landmarks) == (((1, 2),), (0, 3))
    assert_well_formed(front)


def test_a_trip_that_needs_no_stop_has_one_plan_without_any():
    nodes = [station("S", 50, 0), station("A", 350, 0), {"id": "D"}]
    [plan] = solve(make_trip(nodes, [link("S", "A", 100), link("A", "D", 150)])).plans
    assert (plan.path, plan.stops, plan.time_h, plan.cost) == (("S", "A", "D"), (), 2.5, 0)


def test_a_trip_to_the_origin_takes_no_time():
    [plan] = solve(make_trip([{"id": "S"}], destination="S")).plans
    assert (plan.path, plan.time_h) == (("S",), 0)


def test_among_equal_plans_the_fewest_stops_win():
    names = ["S", *(f"N{number}" for number in range(9)), "D"]
    nodes = [station(name, 50, 0.3, x=50 * place, y=0) for place, name in enumerate(names)]
    [plan] = solve(make_trip(nodes, roads="straight")).plans
    assert len(plan.stops) == 1


def test_a_car_may_charge_at_its_destination_and_come_back():
    nodes = [
        {"id": "S", "x": 0, "y": 0},
        station("D", 50, 0.3, x=200, y=0),
        {"id": "X", "x": 205, "y": 0},
    ]
    [plan] = solve(make_trip(nodes, roads="straight", arrival_soc=0.5)).plans
    assert plan.path == ("S", "D", "X", "D")


def test_a_toll_link_does_not_hide_the_straight_way_round():
    nodes = [
        {"id": "S", "x": 0, "y": 0},
        {"id": "X", "x": 40, "y": 30},
        {"id": "D", "x": 80, "y": 0},
    ]
    front = solve(make_trip(nodes, [link("S", "D", 80, toll=5)], roads="straight"))
    assert [plan.path for plan in front.plans] == [("S", "D"), ("S", "X", "D")]


def test_the_size_of_the_currency_changes_nothing():
    euros, rupiah = solve(scattered_trip(60)), solve(scattered_trip(60, price_unit=20_000))
    assert points(rupiah) / (1, 20_000) == pytest.approx(points(euros), abs=1e-4)


def test_splitting_the_search_finer_gives_the_same_front(monkeypatch):
    whole = solve(scattered_trip())
    monkeypatch.setattr(dichotomic, "FIRST_MOVES", 50)
    monkeypatch.setattr(dichotomic, "FIRST_CHARGERS", 10)
    assert len(whole.plans) > 30
    assert points(solve(scattered_trip())) == pytest.approx(points(whole), abs=1e-4)


def test_the_grid_bounds_remove_nothing_from_the_front(monkeypatch):
    car = {"reference_speed_kmh": 100}
    trip = scattered_trip(120, max_extra_h=2, speeds_kmh=[90, 110])
    trip = trip.replace(vehicle=trip.vehicle.replace(**car))
    monkeypatch.setattr(speed_changes, "MAX_DRIVES", 0)
    monkeypatch.setattr(front_search, "SMALL_DRIVES", 1000)
    reduced = solve(trip)
    monkeypatch.setattr(front_search, "SMALL_DRIVES", 10**9)
    whole = solve(trip)
    assert (reduced.quality, len(whole.plans) > 30) == ("exact", True)
    assert loss_h(reduced, whole) < 1e-4


@pytest.mark.parametrize("seed", range(6))
def test_no_bound_of_the_grid_exceeds_the_best_plan_through_a_charger(seed):
    rng = random.Random(seed)
    limits = {"start_soc": rng.uniform(0.4, 1), "max_soc": rng.uniform(0.7, 1)}
    trip = scattered_trip(80, reserve_soc=0.07, arrival_soc=rng.uniform(0, 0.3), **limits)
    problem = StationSelection(trip, tabulate(trip), Effort()).problem()
    grid = ChargeGrid(problem.graph, stop_rules(problem), True, Effort())
    weight = Weight.for_hour_worth(rng.choice([2, 20, 200]))
    lower = Effort().run(lambda meter: grid.values(weight, meter)).through
    exact = Scalarization.of(problem.graph, mirrored(problem.graph), weight, Effort()).forward
    values = charger_values(exact.before, exact.after)
    assert (lower <= values * (1 + 1e-5))[np.isfinite(values)].all()
    assert lower.min() > 0.97 * values.min()


def test_good_plans_come_before_the_proof():
    news = []
    trip = scattered_trip()
    front = solve(trip, progress=news.append)
    first = next(progress for progress in news if progress.front)
    assert (first.whole, first.front.quality, first.front.trip) == (True, "cut_short", trip)
    assert 3 < len(first.front.plans) < len(front.plans)
    assert first.front.plans[0].time_h == pytest.approx(front.plans[0].time_h, abs=0.02)
    assert all(0 <= progress.fraction <= 1 for progress in news if progress.front)


@pytest.mark.parametrize(
    ("rival", "kept"),
    [
        (station("B", 100, 0.5), "A"),
        (station("B", 50, 0.6), "A"),
        (station("B", 150, 0.5), "B"),
        (station("B", 150, 0.6), "AB"),
        (station("B", 150, 0.5, wait_h=0.1), "AB"),
        (station("B", 150, 0.5, detour_km=1), "AB"),
        (station("B", 150, 0.5, y=0.001), "AB"),
        ({"id": "B", "chargers": [{"power_kw": 150, "session_fee": 1}]}, "AB"),
        (
            {"id": "B", "chargers": [{"power_kw": 150, "charging_curve": [[0.9, 150], [1, 9]]}]},
            "AB",
        ),
    ],
)
def test_a_station_is_dropped_only_for_one_at_the_same_place_that_is_as_good(rival, kept):
    nodes = [station("A", 100, 0.5), rival, {"id": "S", "x": -200}, {"id": "D", "x": 200}]
    trip = make_trip([{"x": 0, "y": 0} | node for node in nodes], roads="straight")
    assert "".join("AB"[node] for node in tabulate(trip).options["node"]) == kept


def test_an_interrupted_search_never_claims_more_than_it_has(monkeypatch):
    monkeypatch.setattr(dichotomic, "FIRST_MOVES", 50)
    trip = scattered_trip(150)
    refine = dichotomic.DichotomicSearch.refine
    whole = solve(trip)
    qualities = set()
    for steps in range(0, 60, 2):
        left = iter(range(steps, -1, -1))

        def refine_until_interrupted(self, left=left):
            if next(left) == 0:
                raise Interrupted
            refine(self)

        monkeypatch.setattr(dichotomic.DichotomicSearch, "refine", refine_until_interrupted)
        front = solve(trip)
        assert_well_formed(front)
        qualities.add(front.quality)
        if front.quality != "cut_short":
            assert loss_h(front, whole, front.tolerance_cost) <= front.tolerance_h + 1e-5
            assert front.tolerance_h <= 1 / 60
    assert {"cut_short", "exact"} <= qualities


def test_a_solve_cancelled_at_once_is_empty_and_says_so():
    front = solve(scattered_trip(), cancel=lambda: True)
    assert (front.plans, front.quality) == ((), "cut_short")


def test_the_kernels_stop_when_interrupted_or_out_of_work():
    trip = scattered_trip()
    graph = StationSelection(trip, tabulate(trip), Effort()).problem().graph

    def chargers_reached(interrupted, work):
        meter = Meter(np.array([interrupted]), np.array([work]))
        return np.count_nonzero(weighted_search.search(graph, TIME, meter).ranges["end"])

    assert chargers_reached(True, 10**9) == 1
    assert 1 < chargers_reached(False, 1) < chargers_reached(False, 10**9) / 2
    with pytest.raises(Interrupted):
        StationSelection(trip, tabulate(trip), Effort(flag=np.array([True]))).problem()


def test_a_network_that_would_fill_the_memory_is_refused(monkeypatch):
    monkeypatch.setattr(subpaths, "MAX_SUBPATHS", 1000)
    with pytest.raises(InputError, match="too dense"):
        solve(scattered_trip())


def test_straight_roads_name_a_node_without_coordinates():
    with pytest.raises(InputError, match=r'nodes\[1\]: "D" has no coordinates'):
        solve(make_trip([{"id": "S", "x": 0, "y": 0}, {"id": "D"}], roads="straight"))


def test_the_library_solves_without_qt():
    script = (
        "import sys, evplanner, tests.support as s; evplanner.solve(s.segment_trip());"
        "print(sorted(name for name in sys.modules if 'PySide' in name or 'qtgraph' in name))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True) == "[]\n"
