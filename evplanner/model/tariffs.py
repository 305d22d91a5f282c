"""Prices beside a charger's own: by the hour, for some cars, or with the driver's cards."""

from typing import Annotated

from pydantic import Field

from evplanner.model.base import Amount, Entries, Flag, FrozenModel, Number

MAX_PRICE_PERIODS = 48
MAX_TARIFFS = 20
MAX_CARDS = 200

HourOfDay = Annotated[Number, Field(ge=0, le=24)]


class PricePeriod(FrozenModel):
    """A price for cars that plug in from one hour of the day up to another, by the local clock.

    It runs past midnight if `to_h` is less than `from_h`. It holds for the whole stop.
    """

    from_h: HourOfDay
    to_h: HourOfDay
    price_per_kwh: Amount

    def holds_at(self, hour: float) -> bool:
        """Whether an hour of the day lies in the period."""
        if self.from_h <= self.to_h:
            return self.from_h <= hour < self.to_h
        return hour >= self.from_h or hour < self.to_h


PricePeriods = Annotated[
    Entries[PricePeriod],
    Field(
        max_length=MAX_PRICE_PERIODS,
        description="The first that holds replaces price_per_kwh, if the journey has a departure",
    ),
]


class Tariff(FrozenModel):
    """Another set of prices at one charger."""

    name: str = ""
    price_per_kwh: Amount = 0.0
    price_per_minute: Amount = 0.0
    session_fee: Amount = 0.0
    price_periods: PricePeriods = ()
    price_assumed: Flag = False
    """The price is a guess"""
    tesla_only: Flag = False


class Card(FrozenModel):
    """What a driver's charging card or subscription costs at one operator's chargers."""

    name: str = ""
    operator: str = ""
    """Words of the operator's name, in any letter case. With none, the card works everywhere"""
    ac_price_per_kwh: Amount | None = None
    """Without it, the card is not used on AC chargers"""
    dc_price_per_kwh: Amount | None = None
    """Without it, the card is not used on DC chargers"""
    price_per_minute: Amount = 0.0
    session_fee: Amount = 0.0
