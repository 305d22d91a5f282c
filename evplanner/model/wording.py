"""Sentences about plans and fronts, shared by the window, the command line and the exports."""

import math
import re
import unicodedata

from evplanner.model import choosing, formatting, timeline
from evplanner.model.choosing import Point
from evplanner.model.front import ROUNDING, Front
from evplanner.model.plan import Plan
from evplanner.model.trip import Trip

# No driver chooses between plans for less than these: a time, and a share of the trip's cost.
NOTICEABLE_H = 1.5 / 60
NOTICEABLE_COST_SHARE = 0.01
_HALF_A_CENT = 0.005
# A saving over less time than this gives an absurd figure when it is scaled to an hour.
_LEAST_H_FOR_A_RATE = 5 / 60


def inline(name: str) -> str:
    """A user's name for something, fit to stand inside a line of text."""
    line = re.sub(r"[\s\x00-\x1f\x7f-\x9f]+", " ", name).strip()
    # Without the mark, a number that follows an Arabic or Hebrew name is drawn to its left.
    right_to_left = any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in line)
    return f"\N{LEFT-TO-RIGHT MARK}{line}\N{LEFT-TO-RIGHT MARK}" if right_to_left else line


def title(trip: Trip) -> str:
    """`Amsterdam to Barcelona`."""
    ends = (trip.journey.origin, trip.journey.destination)
    return " to ".join(inline(trip.network.node(end).label) for end in ends if end)


def against_fastest(front: Front, plan: Plan) -> str:
    """`21 min slower, saves €20.87, which is €60 an hour`."""
    fastest = front.plans[front.landmarks[0]]
    currency = front.trip.currency
    slower_h = plan.time_h - fastest.time_h
    saving = fastest.cost - plan.cost
    if slower_h <= 0 or saving <= 0:
        if front.quality in ("heuristic", "cut_short"):
            return "" if front.method == formatting.SAVED_ROUTE else "The fastest plan found"
        alone = len(front.landmarks) == 1 and front.quality != "sampled"
        return "The fastest plan" + (", and the cheapest too" if alone else "")
    comparison = f"{_extra_time(slower_h)} slower, saves {_amount(saving, currency)}"
    rate = saving / slower_h
    if slower_h < _LEAST_H_FOR_A_RATE or min(saving, rate) < _HALF_A_CENT:
        return comparison
    hourly = formatting.money(rate, currency, 0 if rate >= 10 else 2)
    return f"{comparison}, which is {hourly} an hour"


def trade_off(front: Front) -> str:
    """The front in a sentence: `21 min more saves €20.87; the next hour saves only €6.10.`

    Where the plans hardly differ in time or in cost, it says so and names the plan to take.
    """
    if len(front.landmarks) < 2:
        return ""
    currency = front.trip.currency
    first = choosing.point_at(front, choosing.fastest(front))
    last = choosing.point_at(front, choosing.cheapest(front))
    noticeable_cost = NOTICEABLE_COST_SHARE * first.cost
    saving = _amount(first.cost - last.cost, currency)
    same_time = last.time_h - first.time_h < NOTICEABLE_H
    same_cost = first.cost - last.cost < noticeable_cost
    if same_time and same_cost:
        return "The plans hardly differ in time or in cost."
    if same_time:
        return f"All plans take about the same time, and the cheapest saves {saving}."
    if same_cost:
        return f"All plans cost about the same: the cheapest saves only {saving}."

    knee = choosing.point_at(front, choosing.balanced(front))
    if first.cost - knee.cost < noticeable_cost or last.time_h - knee.time_h < NOTICEABLE_H:
        knee = last
    extra_time = _extra_time(knee.time_h - first.time_h)
    opening = f"{extra_time} more saves {_amount(first.cost - knee.cost, currency)}"
    if knee == last:
        return f"{opening}."
    if knee.cost - last.cost < noticeable_cost:
        return f"{opening}; taking longer saves next to nothing."
    return f"{opening}; {_beyond_the_knee(front, first, knee, last)}."


def front_status(front: Front) -> str:
    """`105 plans · exact`."""
    if front.method == formatting.SAVED_ROUTE:
        return formatting.quality(front).capitalize()
    return f"{formatting.count(len(front.landmarks), 'plan')} · {formatting.quality(front)}"


def nothing_found(front: Front) -> str:
    """What to say of a front with no plan, which does not prove that there is none."""
    if front.quality == "cut_short":
        return "The solve was stopped before it found a plan. Give it more time."
    return "This method found no plan, though one may exist. The exact method can tell."


def over_budget(front: Front) -> str:
    """Why no plan meets a budget, with one that can be met."""
    least = math.ceil(front.plans[-1].cost * 100 - choosing.LIMIT_SLACK) / 100
    cheapest = f"the cheapest needs {formatting.money(least, front.trip.currency)}"
    extra_h = front.trip.journey.max_extra_h
    if extra_h is not None:
        cheapest += f", among those at most {formatting.duration(extra_h)} slower than the fastest"
    return f"No plan found costs that little: {cheapest}."


def over_time(front: Front) -> str:
    """Why no plan meets a time limit, with one that can be met."""
    least_h = math.ceil(front.plans[0].time_h * 60 - choosing.LIMIT_SLACK) / 60
    return f"No plan found is that fast: the fastest needs {formatting.duration(least_h)}."


def totals(trip: Trip, plan: Plan, miles: bool = False) -> str:
    """`497 km · charging €28.10 (47.6 kWh) · tolls about €9.50`."""
    about = "about " if any(leg.estimated for leg in plan.legs) else ""
    parts = [about + formatting.distance(plan.distance_km, miles)]
    if plan.stops:
        cost = formatting.money(timeline.charging_cost(plan), trip.currency)
        parts.append(f"charging {cost} ({formatting.brief_energy(timeline.energy_kwh(plan))})")
    tolls = timeline.tolls(plan)
    if any(timeline.has_estimated_toll(trip, leg) for leg in plan.legs):
        parts.append(f"tolls {formatting.estimated_money(tolls, trip.currency)}")
    elif tolls:
        parts.append(f"tolls and fares {formatting.money(tolls, trip.currency)}")
    return " · ".join(parts)


def time_parts(plan: Plan) -> dict[str, str]:
    """`4 h 05 driving` and the like, by the keys of `time_split`, less the empty ones."""
    parts = {
        part: f"{formatting.duration(hours)} {part}"
        for part, hours in timeline.time_split(plan).items()
        if hours > ROUNDING
    }
    toll_free_h = sum(leg.drive_h for leg in plan.legs if leg.toll_free)
    if toll_free_h > ROUNDING:
        parts["driving"] += f" ({formatting.duration(toll_free_h)} avoiding tolls)"
    overlap_h = timeline.charging_during_stays_h(plan)
    if overlap_h > ROUNDING:
        parts["stays"] += f" (charging for {formatting.duration(overlap_h)})"
    return parts


def _beyond_the_knee(front: Front, first: Point, knee: Point, last: Point) -> str:
    """`the next hour saves only €6.10`, or the same for the rest of the front."""
    further_h = min(last.time_h - knee.time_h, 1.0)
    further = choosing.point_at(front, choosing.within_time(front, knee.time_h + further_h) or 0)
    if further == knee:
        further_h = last.time_h - knee.time_h
        further = last
    saving = first.cost - knee.cost
    further_saving = knee.cost - further.cost
    lower_rate = further_saving * (knee.time_h - first.time_h) < 0.8 * saving * further_h
    only = "only " if further_saving < saving and lower_rate else ""
    span = "the next hour" if further_h == 1 else f"a further {formatting.duration(further_h)}"
    return f"{span} saves {only}{_amount(further_saving, front.trip.currency)}"


def _amount(amount: float, currency: str) -> str:
    if amount < _HALF_A_CENT:
        return f"under {formatting.money(0.01, currency)}"
    return formatting.money(amount, currency)


def _extra_time(hours: float) -> str:
    """A time with which a sentence opens."""
    return formatting.duration(hours) if hours >= 1 / 60 else "Under a minute"
