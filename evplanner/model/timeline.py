"""A plan in the order that it is driven: where the car is, when, and with what charge."""

from typing import Literal, NamedTuple

from evplanner.model import driving
from evplanner.model.network import Node
from evplanner.model.plan import Leg, Plan, Stop
from evplanner.model.trip import Trip

VisitKind = Literal["origin", "stop", "via", "destination"]


class Visit(NamedTuple):
    """A place where something happens. Hours and kilometres count from the origin."""

    kind: VisitKind
    node: Node
    path_index: int
    km: float
    arrive_h: float
    leave_h: float
    arrival_soc: float
    departure_soc: float
    stop: Stop | None = None
    stop_index: int | None = None  # into the plan's stops
    stay_h: float = 0.0
    overlap_h: float = 0.0  # of a via point's stay with the stop that is made there


class Drive(NamedTuple):
    """The way from one visit to the next, with the detour to a stop's chargers."""

    leg_indices: range
    km: float
    hours: float
    energy_kwh: float
    climb_m: float
    descent_m: float
    cruise_kmh: float | None  # None where the driver has no choice: on ferries and fixed links
    toll: float
    estimated: bool  # the length is a guess
    toll_estimated: bool
    toll_free: bool  # it goes round the tolls of a faster road


def timeline(trip: Trip, plan: Plan) -> tuple[Visit, ...]:
    """The origin, each stop and via point, and the destination.

    A via point with a stop is two visits, the stop first. If the car charges during the stay,
    both begin on arrival, and the via point's visit ends when the car drives on.
    """
    stop_index_at = {stop.path_index: index for index, stop in enumerate(plan.stops)}
    stay_h_at = {stay.path_index: stay.stay_h for stay in plan.stays}
    km = 0.0
    hours = 0.0
    soc = trip.journey.start_soc
    visits = [Visit("origin", trip.network.node(plan.path[0]), 0, km, hours, hours, soc, soc)]
    for index, node_id in enumerate(plan.path):
        node = trip.network.node(node_id)
        arrive_h = hours
        overlap_h = 0.0
        if index in stop_index_at:
            stop = plan.stops[stop_index_at[index]]
            km += stop.detour_km
            arrive_h += stop.detour_h
            hours = arrive_h + stop.wait_h + stop.extra_h + stop.charge_h
            soc = stop.departure_soc
            overlap_h = stop.overlap_h
            visit = Visit("stop", node, index, km, arrive_h, hours, stop.arrival_soc, soc)
            visits.append(visit._replace(stop=stop, stop_index=stop_index_at[index]))
        if index in stay_h_at:
            start_h = arrive_h if overlap_h else hours
            hours += stay_h_at[index] - overlap_h
            visit = Visit("via", node, index, km, start_h, hours, soc, soc)
            visits.append(visit._replace(stay_h=stay_h_at[index], overlap_h=overlap_h))
        if index < len(plan.legs):
            leg = plan.legs[index]
            km += leg.km
            hours += leg.drive_h
            soc = max(soc - leg.energy_kwh / trip.vehicle.capacity_kwh, 0.0)
    return (*visits, Visit("destination", node, index, km, hours, hours, soc, soc))


def drive_between(trip: Trip, plan: Plan, start: Visit, end: Visit) -> Drive:
    """The drive from a visit to the next. It has no legs if both are at one place of the path."""
    legs = plan.legs[start.path_index : end.path_index]
    stop = end.stop
    return Drive(
        leg_indices=range(start.path_index, end.path_index),
        km=sum(leg.km for leg in legs) + (stop.detour_km if stop else 0.0),
        hours=sum(leg.drive_h for leg in legs) + (stop.detour_h if stop else 0.0),
        energy_kwh=sum(leg.energy_kwh for leg in legs) + (stop.detour_kwh if stop else 0.0),
        climb_m=sum(leg.climb_m for leg in legs),
        descent_m=sum(leg.descent_m for leg in legs),
        cruise_kmh=next((leg.cruise_kmh for leg in legs if _is_cruised(trip, leg)), None),
        toll=sum(leg.toll for leg in legs),
        estimated=any(leg.estimated for leg in legs),
        toll_estimated=any(has_estimated_toll(trip, leg) for leg in legs),
        toll_free=any(leg.toll_free for leg in legs),
    )


def has_estimated_toll(trip: Trip, leg: Leg) -> bool:
    """Whether a leg has a toll from the built-in map, and not from one of the trip's own links."""
    return leg.toll > 0 and (leg.start, leg.end) not in trip.network.link_between


def time_split(plan: Plan) -> dict[str, float]:
    """The hours of a plan by what they are spent on. They add up to its time.

    Waiting and charging that overlap a stay count as the stay.
    """
    stops = plan.stops
    overlapped_wait_h = sum(min(stop.wait_h, stop.overlap_h) for stop in stops)
    charging_h = sum(stop.charge_h for stop in stops) - charging_during_stays_h(plan)
    return {
        "driving": sum(leg.drive_h for leg in plan.legs) + sum(stop.detour_h for stop in stops),
        "charging": max(charging_h, 0.0),
        "waiting": sum(stop.wait_h for stop in stops) - overlapped_wait_h,
        "stays": sum(stay.stay_h for stay in plan.stays),
        "stop allowance": sum(stop.extra_h for stop in stops),
    }


def charging_during_stays_h(plan: Plan) -> float:
    """The hours of charging that take no time of their own."""
    return sum(max(stop.overlap_h - stop.wait_h, 0.0) for stop in plan.stops)


def energy_kwh(plan: Plan) -> float:
    """All the energy that a plan buys."""
    return sum(stop.energy_kwh for stop in plan.stops)


def charging_cost(plan: Plan) -> float:
    """What a plan's stops cost."""
    return sum(stop.cost for stop in plan.stops)


def tolls(plan: Plan) -> float:
    """All the tolls and fares of a plan."""
    return sum(leg.toll for leg in plan.legs)


def usual_cruise_kmh(trip: Trip, plan: Plan) -> float:
    """The trip's cruising speed that is nearest to the plan's mean, weighted by distance."""
    speeds_kmh = driving.cruising_speeds(trip)
    total_km = sum(leg.km for leg in plan.legs)
    if len(speeds_kmh) == 1 or not total_km:
        return speeds_kmh[0]
    mean_kmh = sum(leg.cruise_kmh * leg.km for leg in plan.legs) / total_km
    return min(speeds_kmh, key=lambda speed_kmh: abs(speed_kmh - mean_kmh))


def _is_cruised(trip: Trip, leg: Leg) -> bool:
    link = trip.network.link_between.get((leg.start, leg.end))
    return leg.km > 0 and (link is None or link.speed_kmh is None)
