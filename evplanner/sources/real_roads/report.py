"""Says what a check on real roads has changed."""

from collections.abc import Iterator
from typing import NamedTuple

from evplanner.geo.measured import measured_road
from evplanner.geo.roads import Roads
from evplanner.model import formatting
from evplanner.model.errors import NoPlanError
from evplanner.model.infeasibility import InfeasibleError
from evplanner.model.plan import Leg, Plan
from evplanner.model.trip import Trip
from evplanner.sources.real_roads.checking import RoadCheck, unmeasured_legs

# A shortfall that would not show in whole per cent is rounding.
NEGLIGIBLE_SOC = 0.005


class CheckReport(NamedTuple):
    """The findings in a driver's words."""

    headline: str
    paragraphs: list[str]
    is_warning: bool  # the old plan was unsafe, or none is left


class Shortfall(NamedTuple):
    """A place that a plan reaches with less charge than it must."""

    node: str
    soc: float
    least_soc: float


def report_of(check: RoadCheck, miles: bool = False) -> CheckReport:
    """First whether the old plan would have held, then what is different now."""
    real_legs = _real_legs(check)
    shortfall = _worst_shortfall(check.trip, check.old_plan, real_legs)
    headline, *paragraphs = _verdict(check, shortfall)
    paragraphs.append(_old_roads(check, real_legs, miles))
    if check.plan:
        paragraphs += _new_plan(check, check.plan)
        paragraphs += _caveats(check, check.plan)
    else:
        paragraphs.append(_why_no_plan(check.no_plan_error, miles))
    added = len(check.trip.network.measured_roads) - len(check.old_trip.network.measured_roads)
    paragraphs.append(
        f"{formatting.count(added, 'road')} measured, in "
        f"{formatting.count(check.requests, 'request')}. Roads © OpenStreetMap contributors."
    )
    return CheckReport(headline, paragraphs, is_warning=bool(shortfall or not check.plan))


def _real_legs(check: RoadCheck) -> list[Leg]:
    """The old plan's legs as they are now known, at the same cruising speeds."""
    roads = Roads(check.trip)
    legs = []
    for leg in check.old_plan.legs:
        is_measured = measured_road(check.trip, leg.start, leg.end, leg.toll_free)
        real = is_measured and roads.leg(leg.start, leg.end, leg.cruise_kmh, leg.toll_free)
        legs.append(real or leg)
    return legs


def _worst_shortfall(trip: Trip, plan: Plan, legs: list[Leg]) -> Shortfall | None:
    """Drive a plan on other legs, leaving each stop with the planned charge, and find its low."""
    journey = trip.journey
    capacity_kwh = trip.vehicle.capacity_kwh
    stop_at = {stop.path_index: stop for stop in plan.stops}
    soc = stop_at[0].departure_soc if 0 in stop_at else journey.start_soc
    shortfalls = []
    for index, leg in enumerate(legs, start=1):
        stop = stop_at.get(index)
        soc -= (leg.energy_kwh + (stop.detour_kwh if stop else 0.0)) / capacity_kwh
        least_soc = journey.final_soc if index == len(legs) else journey.reserve_soc
        if soc < least_soc - NEGLIGIBLE_SOC:
            shortfalls.append(Shortfall(leg.end, soc, least_soc))
        if soc < -NEGLIGIBLE_SOC:
            break  # The car gets no further.
        if stop:
            soc = max(soc, stop.departure_soc)
    return min(shortfalls, key=lambda shortfall: shortfall.soc, default=None)


def _verdict(check: RoadCheck, shortfall: Shortfall | None) -> list[str]:
    """The headline, and any sentence that backs it."""
    if shortfall is None:
        if unmeasured_legs(check.trip, check.old_plan):
            return ["Only a part of the old plan was measured"]
        return ["The old plan would have kept its reserve"]
    place = check.trip.network.node(shortfall.node).label
    if shortfall.soc < 0:
        return [
            "The old plan would have run the battery flat",
            f"The car would not have reached {place}.",
        ]
    is_below_reserve = shortfall.soc < check.trip.journey.reserve_soc - NEGLIGIBLE_SOC
    fault = "broken the reserve" if is_below_reserve else "arrived with too little charge"
    return [
        f"The old plan would have {fault}",
        f"The car would have reached {place} with {formatting.percent(shortfall.soc)}, "
        f"where you asked for at least {formatting.percent(shortfall.least_soc)}.",
    ]


def _old_roads(check: RoadCheck, real_legs: list[Leg], miles: bool) -> str:
    def totals(legs: list[Leg] | tuple[Leg, ...]) -> str:
        distance = formatting.distance(sum(leg.km for leg in legs), miles)
        return f"{distance} and {formatting.duration(sum(leg.drive_h for leg in legs))}"

    sentence = (
        f"Its drives measure {totals(real_legs)}, against an estimate of "
        f"{totals(check.old_plan.legs)}."
    )
    real_toll = sum(leg.toll for leg in real_legs)
    old_toll = sum(leg.toll for leg in check.old_plan.legs)
    if abs(real_toll - old_toll) >= 0.5:
        real, old = (formatting.money(toll, check.trip.currency) for toll in (real_toll, old_toll))
        sentence += f" Its tolls and fares are about {real}, not {old}."
    return sentence


def _new_plan(check: RoadCheck, plan: Plan) -> Iterator[str]:
    currency = check.trip.currency
    before = formatting.headline(check.old_plan, currency)
    yield f"Before: {before}\nNow: {formatting.headline(plan, currency)}"
    old_stops = [stop.node for stop in check.old_plan.stops]
    new_stops = [stop.node for stop in plan.stops]
    changes = []
    if added := [node for node in new_stops if node not in old_stops]:
        changes.append(f"Stops added: {_labels(check.trip, added)}.")
    if dropped := [node for node in old_stops if node not in new_stops]:
        changes.append(f"Stops dropped: {_labels(check.trip, dropped)}.")
    if changes or new_stops:
        yield "\n".join(changes) or "It stops at the same stations."


def _why_no_plan(error: NoPlanError | None, miles: bool) -> str:
    if isinstance(error, InfeasibleError):
        return f"No plan exists on the real roads. {error.infeasibility.in_units(miles).reason}"
    return str(error)


def _caveats(check: RoadCheck, plan: Plan) -> Iterator[str]:
    if left := len(unmeasured_legs(check.trip, plan)):
        yield (
            f"The limit of requests was reached with {formatting.count(left, 'road')} of the new "
            "plan still estimated. Check again to go on."
        )
    correction = check.trip.network.correction
    if correction and correction.time >= 1.01:
        yield (
            "Going by the measured roads, the others are now taken to need "
            f"{formatting.percent(correction.time - 1)} more time than first estimated."
        )
    for leg in plan.legs:
        road = measured_road(check.trip, leg.start, leg.end, leg.toll_free)
        if road and road.unknown_fare:
            start, end = (check.trip.network.node(each).label for each in (leg.start, leg.end))
            yield f"{start} to {end} takes a ferry whose fare is not known, and not counted."


def _labels(trip: Trip, node_ids: list[str]) -> str:
    return "; ".join(trip.network.node(node_id).label for node_id in node_ids)
