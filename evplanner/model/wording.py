"""Sentences about plans and fronts, shared by the window, the command line and the exports."""

import math
import re
import unicodedata

from evplanner.model import choosing, formatting
from evplanner.model.front import Front
from evplanner.model.plan import Plan
from evplanner.model.timeline import energy_kwh, time_split, tolls
from evplanner.model.trip import Trip

_ILLUSTRATIVE = "Illustrative stations are made up: do not count on them."
_ESTIMATED = "Distances are estimates."
_TYPICAL = "Fares and crossing times are typical ones."
_APPROXIMATE = "The car's figures are approximate."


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
    saves = f"saves {_amount(saving, currency)}"
    if slower_h < 0.5 / 60:
        return f"Under a minute slower, {saves}"
    rate = saving / slower_h
    hourly = formatting.money(rate, currency, 0 if rate >= 10 else 2)
    return f"{formatting.duration(slower_h)} slower, {saves}, which is {hourly} an hour"


def trade_off(front: Front) -> str:
    """The front in a sentence: `21 min more saves €20.87; the next hour saves only €6.10.`"""
    if len(front.landmarks) < 2:
        return ""
    currency = front.trip.currency
    first, knee, last = (
        choosing.point_at(front, pick(front))
        for pick in (choosing.fastest, choosing.balanced, choosing.cheapest)
    )
    if knee == first:
        knee = last
    extra_h = knee.time_h - first.time_h
    saving = first.cost - knee.cost
    opening = f"{_brief(extra_h).capitalize()} more saves {_amount(saving, currency)}"
    if knee == last:
        return f"{opening}."
    further_h = min(last.time_h - knee.time_h, 1.0)
    further = choosing.point_at(front, choosing.within_time(front, knee.time_h + further_h) or 0)
    if further == knee:
        further_h = last.time_h - knee.time_h
        further = last
    more = knee.cost - further.cost
    span = "the next hour" if further_h == 1 else f"a further {_brief(further_h)}"
    only = "only " if more < saving and more * extra_h < 0.8 * saving * further_h else ""
    return f"{opening}; {span} saves {only}{_amount(more, currency)}."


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
    if (extra_h := front.trip.journey.max_extra_h) is not None:
        cheapest += f", among those at most {formatting.duration(extra_h)} slower than the fastest"
    return f"No plan found costs that little: {cheapest}."


def over_time(front: Front) -> str:
    """Why no plan meets a time limit, with one that can be met."""
    least_h = math.ceil(front.plans[0].time_h * 60 - choosing.LIMIT_SLACK) / 60
    return f"No plan found is that fast: the fastest needs {formatting.duration(least_h)}."


def totals(trip: Trip, plan: Plan, miles: bool = False) -> str:
    """`497 km · 47.6 kWh for €28.10 · tolls €9.50`."""
    about = "about " if any(leg.estimated for leg in plan.legs) else ""
    parts = [about + formatting.distance(plan.distance_km, miles)]
    if plan.stops:
        cost = formatting.money(sum(stop.cost for stop in plan.stops), trip.currency)
        parts.append(f"{formatting.energy(energy_kwh(plan))} for {cost}")
    if tolls(plan):
        parts.append(f"tolls and fares {formatting.money(tolls(plan), trip.currency)}")
    return " · ".join(parts)


def time_parts(plan: Plan) -> dict[str, str]:
    """`4 h 05 driving` and the like, by the keys of `time_split`, less the empty ones."""
    split = time_split(plan)
    return {part: f"{formatting.duration(hours)} {part}" for part, hours in split.items() if hours}


def caveats(trip: Trip, plan: Plan) -> list[str]:
    """What in a plan is a guess, or is not time on the road."""
    stops = plan.stops
    allowance_h = time_split(plan)["stop allowance"]

    def at(flags: list[bool]) -> str:
        if not all(flags):
            return f"at {sum(flags)} of {len(stops)} stops"
        return "at the stop" if len(stops) == 1 else "at every stop"

    prices = [s.price_assumed for s in stops]
    powers = [s.power_assumed for s in stops]
    bare = formatting.duration(plan.time_h - allowance_h)
    cases = (
        (any(stop.illustrative for stop in stops), _ILLUSTRATIVE),
        (any(prices), f"The price is assumed {at(prices)}."),
        (any(powers), f"The power is assumed {at(powers)}."),
        (any(leg.estimated for leg in plan.legs), _ESTIMATED),
        (_has_typical_fare(trip, plan), _TYPICAL),
        (trip.vehicle.approximate, _APPROXIMATE),
        (allowance_h > 0, f"{_allowance(trip)}; without it the trip takes {bare}."),
    )
    return [sentence for applies, sentence in cases if applies]


def front_caveats(front: Front) -> list[str]:
    """What is a guess in any plan of a front."""
    stops = [stop for plan in front.plans for stop in plan.stops]
    cases = (
        (any(stop.illustrative for stop in stops), _ILLUSTRATIVE),
        (any(stop.price_assumed for stop in stops), "Some prices are assumed."),
        (any(stop.power_assumed for stop in stops), "Some charging powers are assumed."),
        (any(leg.estimated for plan in front.plans for leg in plan.legs), _ESTIMATED),
        (any(_has_typical_fare(front.trip, plan) for plan in front.plans), _TYPICAL),
        (front.trip.vehicle.approximate, _APPROXIMATE),
        (any(stop.extra_h for stop in stops), f"{_allowance(front.trip)}."),
    )
    return [sentence for applies, sentence in cases if applies]


def _has_typical_fare(trip: Trip, plan: Plan) -> bool:
    """Whether a toll comes from the built-in map, and not from one of the trip's own links."""
    return any(leg.toll and leg[:2] not in trip.network.link_between for leg in plan.legs)


def _allowance(trip: Trip) -> str:
    each = formatting.duration(trip.journey.extra_stop_h)
    return f"Times include an allowance of {each} a stop, to favour fewer stops"


def _amount(amount: float, currency: str) -> str:
    return (
        formatting.money(amount, currency)
        if amount >= 0.005
        else f"under {formatting.money(0.01, currency)}"
    )


def _brief(hours: float) -> str:
    return formatting.duration(hours) if hours >= 0.5 / 60 else f"{max(round(hours * 3600), 1)} s"
