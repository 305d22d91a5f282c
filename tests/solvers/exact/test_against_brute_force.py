import contextlib
import math

import pytest

from evplanner import NoPlanError, solve
from evplanner.files.trip_file import trip_from_dict
from evplanner.solvers.exact import dichotomic
from tests.solvers.exact.brute_force import grid_front, random_trip, with_speeds, with_stop_rules
from tests.solvers.exact.checks import assert_well_formed, fastest_within


class UnprovenMiss(AssertionError):
    """A front lacks a plan, but has not claimed to have it."""


def check_seed(seed, *variations):
    """Compare one random trip with the grid, and return its front if it has one."""
    data = random_trip(seed)
    for vary in variations:
        data = vary(data, seed)
    trip, grid = trip_from_dict(data, f"seed {seed}"), grid_front(data)
    if not grid:
        with pytest.raises(NoPlanError) as refusal:
            solve(trip)
        for fix in refusal.value.infeasibility.fixes:
            assert solve(fix.trip).plans, (seed, fix.text)
        return None
    front = solve(trip)
    assert front.quality == "exact" or with_stop_rules in variations
    assert_well_formed(front)
    # The model has priced every plan, so the front cannot be better than the truth.
    if variations:
        # A stop may add less than a step, or end with a stay.
        assert front.plans[0].time_h <= grid[0][0] + 1e-6, seed
    else:
        assert front.plans[0].time_h == pytest.approx(grid[0][0], abs=1e-6), seed
    limit_h = front.plans[0].time_h + (trip.journey.max_extra_h or math.inf)
    assert front.plans[-1].time_h <= limit_h + 1e-6, seed
    # A stop that is made only to change speed must buy a millionth of the battery.
    sip_cost = 1e-4 if with_speeds in variations else 0
    for hours, cost in grid:
        if hours < limit_h - 1e-4 and fastest_within(front, cost + sip_cost) > hours + 2e-5:
            claimed_h = fastest_within(front, cost + front.tolerance_cost) - front.tolerance_h
            assert front.quality == "heuristic" or claimed_h <= hours, (seed, hours, cost)
            raise UnprovenMiss(seed, hours, cost)
    return front


@pytest.mark.parametrize("first_seed", range(0, 400, 100))
def test_no_plan_on_the_grid_dominates_the_front(first_seed):
    fronts = [check_seed(seed) for seed in range(first_seed, first_seed + 100)]
    assert sum(front is None for front in fronts) >= 5
    assert sum(bool(front and front.segments) for front in fronts) >= 20


def test_no_plan_with_speeds_limits_and_hills_dominates_the_front():
    fronts = [front for seed in range(130) if (front := check_seed(seed, with_speeds))]
    speeds = [{leg.cruise_kmh for leg in plan.legs} for front in fronts for plan in front.plans]
    assert speeds.count({50, 100}) >= 50
    assert sum(any(leg.climb_m for leg in front.plans[0].legs) for front in fronts) >= 20


@pytest.mark.parametrize("seed", [5024, 5031, 5160, 5187])
def test_a_stop_that_only_changes_speed_loses_no_plan(seed):
    assert check_seed(seed, with_speeds).quality == "exact"


def test_no_plan_under_the_stop_rules_dominates_the_front():
    fronts = [front for seed in range(120) if (front := check_seed(seed, with_stop_rules))]
    stops = [(front.trip, stop) for front in fronts for plan in front.plans for stop in plan.stops]
    assert sum(stop.overlap_h > 0 for _, stop in stops) >= 20
    added = [(t.journey.min_charge_soc, s.departure_soc - s.arrival_soc) for t, s in stops]
    assert sum(least > 0 and soc == pytest.approx(least) for least, soc in added) >= 20
    assert {front.quality for front in fronts} == {"exact", "tolerance", "heuristic"}


def test_the_front_survives_being_split_into_many_intervals(monkeypatch):
    monkeypatch.setattr(dichotomic, "FIRST_MOVES", 3)
    monkeypatch.setattr(dichotomic, "FIRST_CHARGERS", 2)
    fronts = [check_seed(seed) for seed in range(400, 600)]
    assert sum(bool(front and len(front.plans) > 4) for front in fronts) >= 20


@pytest.mark.parametrize("seed", [2151, 2292, 3144, 3907])
def test_the_fastest_plan_is_kept_where_two_segments_start_from_it(seed):
    fastest, next_plan = check_seed(seed).plans[:2]
    assert next_plan.time_h == pytest.approx(fastest.time_h, abs=1e-5)
    assert len(fastest.stops) < len(next_plan.stops)


@pytest.mark.slow
@pytest.mark.parametrize("first_seed", range(2000, 5000, 250))
def test_many_more_seeds(first_seed, monkeypatch):
    if first_seed % 500:
        monkeypatch.setattr(dichotomic, "FIRST_MOVES", 3)
        monkeypatch.setattr(dichotomic, "FIRST_CHARGERS", 2)
    fronts = [check_seed(seed) for seed in range(first_seed, first_seed + 250)]
    assert sum(bool(front and front.segments) for front in fronts) >= 25


@pytest.mark.slow
@pytest.mark.parametrize("first_seed", range(5000, 6000, 250))
def test_many_more_seeds_with_speeds_and_stop_rules(first_seed):
    for variations in [with_speeds], [with_stop_rules], [with_speeds, with_stop_rules]:
        fronts = []
        for seed in range(first_seed, first_seed + 250):
            with contextlib.suppress(UnprovenMiss):
                fronts.append(check_seed(seed, *variations))
        assert len(fronts) >= (245 if with_stop_rules in variations else 250)
        assert sum(bool(front and front.segments) for front in fronts) >= 15
