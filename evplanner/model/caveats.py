"""Sentences that say what in a plan or a front is a guess."""

from evplanner.model import formatting
from evplanner.model.front import Front
from evplanner.model.plan import Plan, Stop
from evplanner.model.timeline import energy_kwh, has_estimated_toll, time_split
from evplanner.model.trip import Trip

_ILLUSTRATIVE = "Illustrative stations are made up: do not count on them."
_ESTIMATED_TOLLS = "Tolls, fares and crossing times are estimates."
_APPROXIMATE_CAR = "The car's figures are approximate."
_MILD_WEATHER = "Mild weather is assumed: cold shortens the range."
_STANDARD_PRICES = "No departure is set, so standard prices are used, not those by the hour."


def of_plan(trip: Trip, plan: Plan) -> list[str]:
    """What in a plan is a guess, or is not time on the road."""
    stops = plan.stops
    assumed_prices = [stop.price_assumed for stop in stops]
    assumed_powers = [stop.power_assumed for stop in stops]
    alike = assumed_prices == assumed_powers
    assumed = "Price and power are" if alike else "The price is"
    estimated_legs = [leg.estimated for leg in plan.legs if leg.km]
    allowance_h = time_split(plan)["stop allowance"]
    without_allowance = formatting.duration(plan.time_h - allowance_h)
    cases = (
        (any(stop.illustrative for stop in stops), _ILLUSTRATIVE),
        (any(assumed_prices), f"{assumed} assumed {_at_stops(assumed_prices)}."),
        (any(assumed_powers) and not alike, f"The power is assumed {_at_stops(assumed_powers)}."),
        (any(lacks_price_by_hour(trip, stop) for stop in stops), _STANDARD_PRICES),
        (any(estimated_legs), _estimated_distances(estimated_legs)),
        (any(has_estimated_toll(trip, leg) for leg in plan.legs), _ESTIMATED_TOLLS),
        (trip.vehicle.approximate, _APPROXIMATE_CAR),
        (_assumes_mild_weather(trip), _MILD_WEATHER),
        (allowance_h > 0, f"{_allowance(trip)}; without it the trip takes {without_allowance}."),
    )
    return [sentence for applies, sentence in cases if applies]


def of_front(front: Front) -> list[str]:
    """What is a guess in any plan of a front."""
    trip = front.trip
    stops = [stop for plan in front.plans for stop in plan.stops]
    legs = [leg for plan in front.plans for leg in plan.legs]
    estimated_legs = [leg.estimated for leg in legs if leg.km]
    cases = (
        (any(stop.illustrative for stop in stops), _ILLUSTRATIVE),
        (any(stop.price_assumed for stop in stops), "Some prices are assumed."),
        (any(stop.power_assumed for stop in stops), "Some charging powers are assumed."),
        (any(lacks_price_by_hour(trip, stop) for stop in stops), _STANDARD_PRICES),
        (any(estimated_legs), _estimated_distances(estimated_legs)),
        (any(has_estimated_toll(trip, leg) for leg in legs), _ESTIMATED_TOLLS),
        (trip.vehicle.approximate, _APPROXIMATE_CAR),
        (_assumes_mild_weather(trip), _MILD_WEATHER),
        (any(stop.extra_h for stop in stops), f"{_allowance(trip)}."),
    )
    return [sentence for applies, sentence in cases if applies]


def mostly_assumed_prices(plan: Plan) -> str:
    """A warning if more than half of a plan's energy is bought at assumed prices, else ""."""
    assumed_kwh = sum(stop.energy_kwh for stop in plan.stops if stop.price_assumed)
    if assumed_kwh <= energy_kwh(plan) / 2:
        return ""
    where = _at_stops([stop.price_assumed for stop in plan.stops])
    return f"The price is assumed {where}, so costs and savings are only a guide."


def lacks_price_by_hour(trip: Trip, stop: Stop) -> bool:
    """Whether a stop's price depends on the hour, which is unknown for want of a departure."""
    if trip.journey.departure is not None:
        return False
    charger = trip.network.node(stop.node).chargers[stop.charger]
    paid = [tariff for tariff in charger.tariffs if tariff.name == stop.tariff]
    if not stop.tariff and charger.price_periods:
        return True
    return any(tariff.price_periods for tariff in paid)


def _assumes_mild_weather(trip: Trip) -> bool:
    return trip.network.roads == "highways" and trip.journey.temperature_c is None


def _at_stops(flags: list[bool]) -> str:
    if not all(flags):
        return f"at {sum(flags)} of {len(flags)} stops"
    return "at the stop" if len(flags) == 1 else "at every stop"


def _estimated_distances(flags: list[bool]) -> str:
    return "Distances are estimates." if all(flags) else "Some distances are estimates."


def _allowance(trip: Trip) -> str:
    each = formatting.duration(trip.journey.extra_stop_h)
    return f"Times include an allowance of {each} a stop, to favour fewer stops"
