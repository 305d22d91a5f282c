"""The one place where a plan is checked and priced, whichever solver proposed it."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

from evplanner.model import clock, driving, pricing
from evplanner.model.charging import charge_hours, usable_chargers
from evplanner.model.errors import PlannerError
from evplanner.model.journey import Via
from evplanner.model.plan import Charge, Leg, Plan, Stay, Stop
from evplanner.model.trip import Trip

# Room for a solver's rounding: under a tenth of a watt-hour on a large battery.
SOC_SLACK = 5e-7
NO_ENERGY_SOC = 1e-9


class BrokenPlanError(PlannerError):
    """A proposed route and schedule break the trip's rules."""


# Stops that earlier replays of the same trip have priced. A front's plans share most of theirs.
KnownStops = dict[object, Stop | None]


def replay(
    trip: Trip, legs: Sequence[Leg], charges: Iterable[Charge], known: KnownStops | None = None
) -> Plan:
    """Drive the legs from the origin, charging as told, and return the priced plan.

    A charge that would add no energy is no stop: the car drives past. Raises `BrokenPlanError`
    if the plan breaks any rule of the trip.
    """
    journey = trip.journey
    capacity_kwh = trip.vehicle.capacity_kwh
    path = _path(trip, legs)
    via_at = _via_points(trip, path)
    charge_at = {charge.path_index: charge for charge in charges}
    if not all(0 <= index < len(legs) for index in charge_at):
        raise BrokenPlanError("a stop is not on the way")

    soc = journey.start_soc
    elapsed_h = 0.0
    stops = []
    known = {} if known is None else known
    for index, node_id in enumerate(path):
        via = via_at.get(index)
        stop = None
        if index in charge_at:
            key = node_id, charge_at[index], soc, journey.departure and elapsed_h, via is None
            if key not in known or via:
                known[key] = _stop(trip, node_id, charge_at[index], soc, elapsed_h, via)
            stop = known[key]
        if stop:
            stops.append(stop)
            soc = stop.departure_soc
            elapsed_h += _stop_h(stop)
        if via:
            elapsed_h += via.stay_h
            if soc < via.leave_soc - SOC_SLACK:
                raise BrokenPlanError(f"the car leaves {node_id} with too little charge")
        if index == len(legs):
            break
        leg = legs[index]
        if index > 0 and not stop and leg.cruise_kmh != legs[index - 1].cruise_kmh:
            raise BrokenPlanError(f"the cruising speed changes at {node_id}, which is no stop")
        elapsed_h += leg.drive_h
        soc -= leg.energy_kwh / capacity_kwh
        if soc < journey.reserve_soc - SOC_SLACK:
            raise BrokenPlanError(f"the charge falls below the reserve before {leg.end}")
    if soc < journey.final_soc - SOC_SLACK:
        raise BrokenPlanError("the car arrives with too little charge")

    return Plan(
        time_h=float(elapsed_h),
        cost=float(sum([leg.toll for leg in legs]) + sum([stop.cost for stop in stops])),
        distance_km=float(sum([leg.km for leg in legs]) + sum([stop.detour_km for stop in stops])),
        arrival_soc=max(soc, 0.0),
        path=path,
        legs=tuple(legs),
        stops=tuple(stops),
        stays=tuple(Stay(via.node, index, via.stay_h) for index, via in via_at.items()),
    )


def blend(trip: Trip, first: Plan, second: Plan, share: float) -> Plan:
    """The plan `share` of the way from one end of a segment to the other."""
    charges = [
        a._replace(departure_soc=a.departure_soc + share * (b.departure_soc - a.departure_soc))
        for a, b in zip(first.charges, second.charges, strict=True)
    ]
    return replay(trip, first.legs, charges)


def blends_evenly(trip: Trip, first: Plan, second: Plan) -> bool:
    """Whether each stop keeps its rate and its price period between two plans with the same stops.

    Only then can their blends lie on the line between them.
    """
    for one, other in zip(first.stops, second.stops, strict=True):
        if (one.tariff, one.price_per_kwh) != (other.tariff, other.price_per_kwh):
            return False
    if trip.journey.departure is None:
        return True
    times_h = zip(_plug_in_hours(first), _plug_in_hours(second), strict=True)
    for stop, (early_h, late_h) in zip(first.stops, map(sorted, times_h), strict=True):
        if late_h - early_h < 1e-9:
            continue
        node = trip.network.node(stop.node)
        rates = pricing.rates(trip, node, node.chargers[stop.charger])
        changes = {h for rate in rates for p in rate.periods for h in (p.from_h, p.to_h)}
        if changes:
            hour = clock.hour_of_day(trip, node, early_h) or 0.0
            if any(0 < (change - hour) % 24 <= late_h - early_h for change in changes):
                return False
            if clock.clock_shift_h(trip, node, early_h) != clock.clock_shift_h(trip, node, late_h):
                return False
    return True


def _plug_in_hours(plan: Plan) -> Iterator[float]:
    """The time from the departure until the car plugs in, for each stop."""
    driven_h = [0.0, *accumulate(leg.drive_h for leg in plan.legs)]
    stopped_h = 0.0
    for stop in plan.stops:
        stayed_h = sum(stay.stay_h for stay in plan.stays if stay.path_index < stop.path_index)
        yield driven_h[stop.path_index] + stayed_h + stopped_h + stop.detour_h + stop.wait_h
        stopped_h += _stop_h(stop)


def _stop_h(stop: Stop) -> float:
    """What a stop adds to the plan's time."""
    return stop.detour_h + stop.wait_h + stop.extra_h + stop.charge_h - stop.overlap_h


def _path(trip: Trip, legs: Sequence[Leg]) -> tuple[str, ...]:
    path = (trip.journey.origin or "", *(leg.end for leg in legs))
    joined = all(leg.start == node for leg, node in zip(legs, path, strict=False))
    if not joined or path[-1] != trip.journey.destination:
        raise BrokenPlanError("the legs do not lead from the origin to the destination")
    return path


def _via_points(trip: Trip, path: tuple[str, ...]) -> dict[int, Via]:
    """The via points by their index on the path: each at the first chance after the last."""
    via_at = {}
    index = -1
    for via in trip.journey.via:
        if via.node not in path[index + 1 :]:
            raise BrokenPlanError(f"the via point {via.node} is missed or out of order")
        index = path.index(via.node, index + 1)
        via_at[index] = via
    return via_at


def _stop(
    trip: Trip, node_id: str, charge: Charge, road_soc: float, elapsed_h: float, via: Via | None
) -> Stop | None:
    """The stop for a car that leaves the road with `road_soc`, `elapsed_h` after its departure."""
    vehicle = trip.vehicle
    journey = trip.journey
    node = trip.network.node(node_id)
    detour = driving.detour(trip, node)
    arrival_soc = road_soc - detour.energy_kwh / vehicle.capacity_kwh
    if charge.departure_soc <= arrival_soc + NO_ENERGY_SOC:
        return None
    if charge.charger not in usable_chargers(trip, node):
        raise BrokenPlanError(f"{node_id} has no usable charger number {charge.charger}")
    # A car that charges before it sets out may be below the reserve until then.
    least_soc = journey.reserve_soc if charge.path_index > 0 else 0.0
    if arrival_soc < least_soc - SOC_SLACK:
        raise BrokenPlanError(f"the charge falls below the reserve at {node_id}")
    if charge.departure_soc > journey.max_soc + SOC_SLACK:
        raise BrokenPlanError(f"the charge rises above the maximum at {node_id}")
    if charge.departure_soc < arrival_soc + journey.min_charge_soc - SOC_SLACK:
        raise BrokenPlanError(f"the stop at {node_id} adds less than the least charge")

    charger = node.chargers[charge.charger]
    arrival_soc = max(arrival_soc, 0.0)
    departure_soc = min(charge.departure_soc, journey.max_soc)
    energy_kwh = (departure_soc - arrival_soc) * vehicle.capacity_kwh
    charge_h = charge_hours(vehicle, charger, arrival_soc, departure_soc)
    hour = clock.hour_of_day(trip, node, elapsed_h + detour.hours + node.wait_h)
    rate = pricing.cheapest_rate(pricing.rates(trip, node, charger), energy_kwh, charge_h, hour)
    overlap_h = min(via.stay_h, node.wait_h + charge_h) if via and via.charge_during_stay else 0.0
    return Stop(
        node=node_id,
        path_index=charge.path_index,
        charger=charge.charger,
        arrival_soc=arrival_soc,
        departure_soc=departure_soc,
        energy_kwh=energy_kwh,
        detour_km=node.detour_km,
        detour_h=detour.hours,
        wait_h=node.wait_h,
        extra_h=journey.extra_stop_h,
        charge_h=charge_h,
        cost=rate.cost(energy_kwh, charge_h, hour),
        price_assumed=rate.assumed,
        power_assumed=charger.power_assumed,
        illustrative=node.illustrative,
        detour_kwh=detour.energy_kwh,
        price_per_kwh=rate.price_at(hour),
        tariff=rate.name,
        overlap_h=overlap_h,
    )
