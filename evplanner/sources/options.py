"""The user's choices that turn a source's sites into a trip's stations."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field

from evplanner.model.base import Amount, FrozenModel, Plug, Positive
from evplanner.model.network import MAX_NODES
from evplanner.model.trip import Trip

TYPICAL_EUR_PER_KWH = 0.59

Tariff = Literal["other", "tesla"]


class Options(FrozenModel):
    """Whose prices count, what stands in for unknown values, and which stations to keep."""

    currency: str = "EUR"
    tariff: Tariff = "other"
    """A Tesla pays its own prices, and may use sites that are closed to other cars"""
    hour: Annotated[int, Field(ge=0, le=23)] = 12
    """Chooses among prices that change through the day"""
    price_per_kwh: Positive | None = None
    """For unknown prices, in `currency`; without it, the typical price converted"""
    power_kw: Positive = 50.0
    """For a DC charger of unknown power"""
    ac_power_kw: Positive = 7.4
    """For an AC charger of unknown power"""
    wait_h: Amount = 5 / 60
    """Parking, plugging in and paying"""
    min_power_kw: Amount = 0.0
    operators: tuple[str, ...] = ()
    """Keeps stations whose operator's name holds one of these; with none listed, all"""
    most_stations: Annotated[int, Field(ge=1, le=MAX_NODES)] = 4000
    """Beyond this many, only the fastest and cheapest of each neighbourhood are kept"""
    plugs: tuple[Plug, ...] = ()
    """The car's; chargers that fit are preferred when only some stations are kept"""

    @classmethod
    def for_trip(cls, trip: Trip, **choices: Any) -> Self:
        """With the trip's currency, its car's plugs and tariff, and the hour of its departure."""
        departure = trip.journey.departure
        implied = {
            "currency": trip.currency,
            "plugs": trip.vehicle.plugs,
            "tariff": "tesla" if "tesla" in trip.vehicle.name.casefold() else "other",
        } | ({"hour": departure.hour} if departure else {})
        return cls.build(**(implied | choices))
