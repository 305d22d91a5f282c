import math

import pytest

from evplanner import NoPlanError, solve
from evplanner.files.trip_file import trip_from_dict
from evplanner.solvers.exact import search
from tests.solvers.exact.brute_force import grid_front, random_trip
from tests.solvers.exact.checks import assert_well_formed, fastest_within


def check_seed(seed):
    """Compare one random trip with the grid, and return its front if it has one."""
    data = random_trip(seed)
    trip, grid = trip_from_dict(data, f"seed {seed}"), grid_front(data)
    if not grid:
        with pytest.raises(NoPlanError) as refusal:
            solve(trip)
        for fix in refusal.value.infeasibility.fixes:
            assert solve(fix.trip).plans, (seed, fix.text)
        return None
    front = solve(trip)
    assert front.quality == "exact"
    assert_well_formed(front)
    # The model has priced every plan, so the front cannot be better than the truth.
    assert front.plans[0].time_h == pytest.approx(grid[0][0], abs=1e-6), seed
    limit_h = grid[0][0] + (trip.journey.max_extra_h or math.inf)
    assert front.plans[-1].time_h <= limit_h + 1e-6, seed
    for hours, cost in grid:
        if hours < limit_h - 1e-4:
            assert fastest_within(front, cost) <= hours + 2e-5, (seed, hours, cost)
    return front


@pytest.mark.parametrize("first_seed", range(0, 400, 100))
def test_no_plan_on_the_grid_beats_the_front(first_seed):
    fronts = [check_seed(seed) for seed in range(first_seed, first_seed + 100)]
    assert sum(front is None for front in fronts) >= 5
    assert sum(bool(front and front.segments) for front in fronts) >= 20


def test_the_front_survives_being_split_into_many_stretches(monkeypatch):
    monkeypatch.setattr(search, "PROBE_MOVES", 3)
    monkeypatch.setattr(search, "PROBE_CHARGERS", 2)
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
        monkeypatch.setattr(search, "PROBE_MOVES", 3)
        monkeypatch.setattr(search, "PROBE_CHARGERS", 2)
    fronts = [check_seed(seed) for seed in range(first_seed, first_seed + 250)]
    assert sum(bool(front and front.segments) for front in fronts) >= 25
