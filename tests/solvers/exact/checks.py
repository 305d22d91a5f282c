"""What must hold for any front."""

import math
from itertools import pairwise

import pytest


def fastest_within(front, budget):
    """The least time that a front offers for at most this cost."""
    times = [plan.time_h for plan in front.plans if plan.cost <= budget + 1e-7]
    for first, second in front.segments:
        fast, cheap = front.plans[first], front.plans[second]
        if cheap.cost < budget < fast.cost:
            share = (fast.cost - budget) / (fast.cost - cheap.cost)
            times.append(fast.time_h + share * (cheap.time_h - fast.time_h))
    return min(times, default=math.inf)


def loss_h(front, reference, extra_cost=0.0):
    """The most that a front is slower than a plan of another, given that plan's budget."""
    return max(
        fastest_within(front, plan.cost + extra_cost) - plan.time_h for plan in reference.plans
    )


def assert_well_formed(front):
    for fast, cheap in pairwise(front.plans):
        assert fast.time_h < cheap.time_h
        assert fast.cost > cheap.cost
    assert all(stop.energy_kwh > 1e-6 for plan in front.plans for stop in plan.stops)
    for first, second in front.segments:
        fast, cheap, between = front.plans[first], front.plans[second], front.at(first + 0.3)
        assert second == first + 1
        assert fast.path == cheap.path
        assert [charge[:2] for charge in fast.charges] == [charge[:2] for charge in cheap.charges]
        assert between.time_h == pytest.approx(0.7 * fast.time_h + 0.3 * cheap.time_h, abs=1e-7)
        assert between.cost == pytest.approx(0.7 * fast.cost + 0.3 * cheap.cost, rel=1e-9, abs=1e-7)
