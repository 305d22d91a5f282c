"""Finding a plan on a front. Every function returns a position: see `Front`.

The front must have a plan. None of them lands on a plan that a neighbour almost dominates.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from typing import NamedTuple

from evplanner.model import timeline
from evplanner.model.front import NEGLIGIBLE, Front
from evplanner.model.plan import Plan

# Lets a limit that was copied from a plan's own time or cost admit that plan.
LIMIT_SLACK = 1e-7
STEPS_PER_SEGMENT = 10
# A stop that adds less of the battery than this may be optimal, but no driver would make it.
TINY_STOP_SOC = 0.03
# To avoid such a stop, the balanced plan may lie this share less far below the line than the knee.
KNEE_SLACK = 0.1
# On real roads, the balanced plan takes an hour longer only to save the price of this much energy.
# That is about what slowing from 110 to 100 km/h saves, and more than a slow free charger gives.
LEAST_KWH_FOR_AN_HOUR = 30.0
# On real roads, the balanced plan makes a further stop only for a gain of this much time.
STOP_RELUCTANCE_H = 10 / 60


class Point(NamedTuple):
    """Where a plan lies on the plot."""

    time_h: float
    cost: float


class Closest(NamedTuple):
    """A position on a front, and its distance from some point."""

    position: float
    distance: float


def point_at(front: Front, position: float) -> Point:
    """The time and cost at a position, without the work of replaying its plan."""
    a = front.plans[int(position)]
    b = front.plans[math.ceil(position)]
    share = position % 1
    return Point(a.time_h + share * (b.time_h - a.time_h), a.cost + share * (b.cost - a.cost))


def snap(front: Front, position: float) -> float:
    """The position itself, or the landmark beside it if that is as good or better."""
    marks = front.landmarks
    here = point_at(front, position)
    after = bisect_left(marks, position)
    beside = marks[max(after - 1, 0) : after + 1]
    if position in beside:
        return float(position)

    def shortfall(index: int) -> float:
        plan = front.plans[index]
        return max(plan.time_h - here.time_h, plan.cost - here.cost)

    best = min(beside, key=shortfall)
    return float(best if shortfall(best) <= NEGLIGIBLE or not position % 1 else position)


def fastest(front: Front) -> float:
    """The plan that takes the least time."""
    return float(front.landmarks[0])


def cheapest(front: Front) -> float:
    """The plan that costs the least."""
    return float(front.landmarks[-1])


def balanced(front: Front) -> float:
    """The knee: the plan that lies furthest below the line from the fastest to the cheapest.

    If the knee has a tiny stop, a plan near it that has none is taken instead.
    Where none lies below the line, there is no knee, and this is the plan nearest the middle.
    A trip on highways has a rule of its own: see `_balanced_on_real_roads`.
    """
    first = point_at(front, fastest(front))
    last = point_at(front, cheapest(front))
    if first == last:
        return fastest(front)
    rate = (first.cost - last.cost) / (last.time_h - first.time_h)
    if front.trip.network.roads == "highways":
        return _balanced_on_real_roads(front, rate)

    def depth(index: int) -> float:
        plan = front.plans[index]
        return first.cost - plan.cost - rate * (plan.time_h - first.time_h)

    deepest = max(map(depth, front.landmarks))
    if deepest > NEGLIGIBLE:
        near = [index for index in front.landmarks if depth(index) >= (1 - KNEE_SLACK) * deepest]
        return float(max(near, key=lambda i: (not _has_tiny_stop(front.plans[i]), depth(i))))
    middle = Point((first.time_h + last.time_h) / 2, (first.cost + last.cost) / 2)
    return snap(front, closest(front, middle, extent(front)).position)


def fewest_stops(front: Front) -> float:
    """The fastest of the front's plans with the fewest stops."""
    return float(min(front.landmarks, key=lambda index: len(front.plans[index].stops)))


SelectionRule = Callable[[Front], float]  # What a driver wants, as a way to find it on any front.

PICKS: dict[str, SelectionRule] = {
    "Fastest": fastest,
    "Balanced": balanced,
    "Cheapest": cheapest,
    "Fewest stops": fewest_stops,
}


def for_hour_worth(front: Front, worth: float) -> float:
    """The best plan for someone who would pay this much to save an hour."""
    plans = front.plans
    return float(min(front.landmarks, key=lambda i: plans[i].cost + worth * plans[i].time_h))


def within_budget(front: Front, budget: float) -> float | None:
    """The fastest plan that costs at most this, if there is one."""
    plans = front.plans
    index = next((i for i, plan in enumerate(plans) if plan.cost <= budget + LIMIT_SLACK), None)
    if index is None:
        return None
    position = float(index)
    if front.joins_next(index - 1) and plans[index].cost < budget:
        position -= (budget - plans[index].cost) / (plans[index - 1].cost - plans[index].cost)
    snapped = snap(front, position)
    return snapped if point_at(front, snapped).cost <= budget + LIMIT_SLACK else position


def within_time(front: Front, limit_h: float) -> float | None:
    """The cheapest plan that takes at most this long, if there is one."""
    plans = front.plans
    index = bisect_right(plans, limit_h + LIMIT_SLACK, key=lambda plan: plan.time_h) - 1
    if index < 0:
        return None
    position = float(index)
    if front.joins_next(index) and plans[index].time_h < limit_h:
        length_h = plans[index + 1].time_h - plans[index].time_h
        position += (limit_h - plans[index].time_h) / length_h
    snapped = snap(front, position)
    return snapped if point_at(front, snapped).time_h <= limit_h + LIMIT_SLACK else position


def follow(front: Front, before: Front, position: float) -> float:
    """The plan most like the one at a position of an earlier front.

    An edit may leave that plan where it was, or move the whole front, as a longer stay does.
    Both are tried, and a plan with the same stops wins.
    """
    was = point_at(before, position)
    old = before.plans[0]
    new = front.plans[0]
    moved = Point(was.time_h + new.time_h - old.time_h, was.cost + new.cost - old.cost)

    def stations(of: Front, at: float) -> list[str]:
        return [stop.node for stop in of.plans[int(at)].stops]

    best, _ = min(
        (closest(front, target, extent(front)) for target in (was, moved)),
        key=lambda found: (
            stations(front, found.position) != stations(before, position),
            found.distance,
        ),
    )
    return snap(front, best)


def closest(front: Front, target: Point, unit: Point) -> Closest:
    """The position closest to a target, not snapped, and its distance counted in `unit`s."""
    # Each plan is a complex number, with the target at zero.
    points = [
        complex((plan.time_h - target.time_h) / unit.time_h, (plan.cost - target.cost) / unit.cost)
        for plan in front.plans
    ]
    found = [(abs(point), float(index)) for index, point in enumerate(points)]
    for first, second in front.segments:
        along = points[second] - points[first]
        share = (-points[first] / along).real if along else 0.0
        if 0 < share < 1:
            found.append((abs(points[first] + share * along), first + share))
    distance, position = min(found)
    return Closest(position, distance)


def step(front: Front, position: float, steps: int) -> float:
    """The landmark so many steps cheaper, or faster if negative. It stops at the ends."""
    marks = front.landmarks
    start = bisect_right(marks, position) - 1 if steps > 0 else bisect_left(marks, position)
    return float(marks[min(max(start + steps, 0), len(marks) - 1)])


def step_finely(front: Front, position: float, direction: int) -> float:
    """Like one `step`, but it walks along segments in tenths."""
    landmark = step(front, position, direction)
    first = round(position * STEPS_PER_SEGMENT) + direction
    last = round(landmark * STEPS_PER_SEGMENT)
    for ahead in (tenth / STEPS_PER_SEGMENT for tenth in range(first, last, direction)):
        if front.joins_next(int(ahead)) and snap(front, ahead) == ahead:
            return ahead
    return landmark


def spaced_landmarks(front: Front, gap: Point) -> list[int]:
    """The indices of landmarks that lie apart, for showing a crowded front. Both ends are kept.

    Two lie apart if their differences in time and cost, as shares of `gap`, reach a distance of 1.
    """
    kept: list[int] = []
    before = Point(-math.inf, math.inf)
    for index in front.landmarks:
        plan = front.plans[index]
        distance = math.hypot(
            (plan.time_h - before.time_h) / gap.time_h, (plan.cost - before.cost) / gap.cost
        )
        if distance >= 1 or index == front.landmarks[-1]:
            kept.append(index)
            before = Point(plan.time_h, plan.cost)
    return kept


def extent(front: Front) -> Point:
    """How far a front reaches in time and in cost: at least a minute and a cent."""
    first = front.plans[0]
    last = front.plans[-1]
    return Point(max(last.time_h - first.time_h, 1 / 60), max(first.cost - last.cost, 0.01))


def _balanced_on_real_roads(front: Front, mean_saving_per_h: float) -> float:
    """The knee, kept from crawling for a small saving and from stops that gain little.

    The knee is the best plan for someone whose hour is worth the front's mean saving an hour.
    Where that is small, the hour is worth `LEAST_KWH_FOR_AN_HOUR` at the fastest plan's prices,
    which holds in any currency. The faster plan wins a tie.
    """
    fastest_plan = front.at(fastest(front))
    bought_kwh = timeline.energy_kwh(fastest_plan)
    price_per_kwh = timeline.charging_cost(fastest_plan) / bought_kwh if bought_kwh else 0.0
    hour_worth = max(mean_saving_per_h, LEAST_KWH_FOR_AN_HOUR * price_per_kwh)

    def best(indices: Sequence[int], h_per_stop: float) -> int:
        costs = {}
        for index in indices:
            plan = front.plans[index]
            # Charging during a stay costs the driver no stop.
            stops = [stop for stop in plan.stops if not stop.overlap_h]
            costs[index] = plan.cost + hour_worth * (plan.time_h + h_per_stop * len(stops))
        least = min(costs.values())
        return next(index for index in indices if costs[index] <= least + NEGLIGIBLE)

    knee = front.plans[best(front.landmarks, 0.0)]
    # Without this limit, an hour of crawling could win for sparing one stop.
    limit_h = knee.time_h + STOP_RELUCTANCE_H
    no_slower = [index for index in front.landmarks if front.plans[index].time_h <= limit_h]
    return float(best(no_slower, STOP_RELUCTANCE_H))


def _has_tiny_stop(plan: Plan) -> bool:
    return any(stop.departure_soc - stop.arrival_soc < TINY_STOP_SOC for stop in plan.stops)
