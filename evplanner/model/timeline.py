"""A plan in the order that it is driven: where the car is, when, and with what charge."""

from datetime import datetime, timedelta
from itertools import accumulate
from typing import Literal, NamedTuple

from evplanner.model.network import Node
from evplanner.model.plan import Plan, Stop
from evplanner.model.trip import Trip

Kind = Literal["origin", "stop", "via", "destination"]


class Visit(NamedTuple):
    """A place where something happens. Hours and kilometres count from the origin."""

    kind: Kind
    node: Node
    path_index: int
    km: float
    arrive_h: float
    leave_h: float
    arrival_soc: float
    departure_soc: float
    stop: Stop | None = None
    stop_index: int | None = None  # into the plan's stops


def timeline(trip: Trip, plan: Plan) -> tuple[Visit, ...]:
    """The origin, each stop and via point, and the destination.

    A via point with a stop is two visits, the stop first: a stay does not overlap with charging.
    """
    stop_at = {stop.path_index: index for index, stop in enumerate(plan.stops)}
    stay_at = {stay.path_index: stay.stay_h for stay in plan.stays}
    km = 0.0
    hours = 0.0
    soc = trip.journey.start_soc
    visits = [Visit("origin", trip.network.node(plan.path[0]), 0, km, hours, hours, soc, soc)]
    for index, node_id in enumerate(plan.path):
        node = trip.network.node(node_id)
        if index in stop_at:
            stop = plan.stops[stop_at[index]]
            km = km + stop.detour_km
            arrive_h = hours + stop.detour_h
            soc = stop.departure_soc
            hours = arrive_h + stop.wait_h + stop.extra_h + stop.charge_h
            visit = Visit("stop", node, index, km, arrive_h, hours, stop.arrival_soc, soc)
            visits.append(visit._replace(stop=stop, stop_index=stop_at[index]))
        if index in stay_at:
            visits.append(Visit("via", node, index, km, hours, hours + stay_at[index], soc, soc))
            hours += stay_at[index]
        if index < len(plan.legs):
            leg = plan.legs[index]
            km = km + leg.km
            hours = hours + leg.drive_h
            soc = max(soc - leg.energy_kwh / trip.vehicle.capacity_kwh, 0.0)
    return (*visits, Visit("destination", node, index, km, hours, hours, soc, soc))


def battery_line(visits: tuple[Visit, ...]) -> tuple[list[float], list[float]]:
    """The kilometres and charges at the corners of the battery's level along the trip."""
    return (
        [visit.km for visit in visits for _ in range(2)],
        [soc for visit in visits for soc in (visit.arrival_soc, visit.departure_soc)],
    )


def spread(places: list[float], gap: float, end: float) -> list[float]:
    """Rising places between 0 and `end`, moved apart so that their marks do not overlap."""
    gap = min(gap, end / max(len(places), 1))
    pushed = accumulate(places, lambda before, place: max(place, before + gap))
    return [min(place, end - gap * (len(places) - n)) for n, place in enumerate(pushed, start=1)]


def time_split(plan: Plan) -> dict[str, float]:
    """The hours of a plan by what they are spent on. They add up to its time."""
    stops = plan.stops
    return {
        "driving": sum(leg.drive_h for leg in plan.legs) + sum(stop.detour_h for stop in stops),
        "charging": sum(stop.charge_h for stop in stops),
        "waiting": sum(stop.wait_h for stop in stops),
        "stays": sum(stay.stay_h for stay in plan.stays),
        "stop allowance": sum(stop.extra_h for stop in stops),
    }


def energy_kwh(plan: Plan) -> float:
    """All the energy that a plan buys."""
    return sum(stop.energy_kwh for stop in plan.stops)


def tolls(plan: Plan) -> float:
    """All the tolls and fares of a plan."""
    return sum(leg.toll for leg in plan.legs)


def clock_time(trip: Trip, hours: float) -> datetime | None:
    """The time on the origin's clock, to the minute, if the journey has a departure."""
    if trip.journey.departure is None:
        return None
    start = trip.journey.departure
    try:
        minutes = round(hours * 60 + start.second / 60)
        return start.replace(second=0, microsecond=0) + timedelta(minutes=minutes)
    except OverflowError:  # After the year 9999.
        return None
