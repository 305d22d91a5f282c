"""The user's choices that turn a source's sites into a trip's stations."""

from typing import Annotated, Literal, Self

from pydantic import Field

from evplanner.model.base import Amount, FrozenModel, Positive
from evplanner.model.network import MAX_NODES
from evplanner.sources.currency import convert

MAX_STATIONS = 30_000

FixedTariff = Literal["other", "tesla"]


class Options(FrozenModel):
    """What stands in for unknown values, and which stations to keep.

    By default a station keeps all its prices, and typical figures fill the gaps.
    """

    currency: str = "EUR"
    local_currency: bool = False
    """Takes the currency that most of the stations' countries use, in place of `currency`"""
    tariff: FixedTariff | None = None
    """Treats every car as a Tesla, or as none. Without it, the trip's car decides when solving"""
    hour: Annotated[int, Field(ge=0, le=23)] | None = None
    """Fixes the prices of this hour. Without it, each stop is priced at its own time"""
    price_per_kwh: Positive | None = None
    """For unknown prices, in `currency`"""
    power_kw: Positive | None = None
    """For a DC charger of unknown power"""
    ac_power_kw: Positive | None = None
    """For an AC charger of unknown power"""
    wait_h: Amount = 5 / 60
    """Parking, plugging in and paying"""
    min_power_kw: Amount = 0.0
    operators: tuple[str, ...] = ()
    """Keeps stations whose operator's name holds one of these; with none listed, all"""
    most_stations: Annotated[int, Field(ge=1, le=MAX_NODES)] = MAX_STATIONS
    """Beyond this many, those nearest to the way are kept"""

    def in_currency(self, currency: str) -> Self:
        """The same choices for another currency. A price that cannot be converted is dropped."""
        price = convert(self.price_per_kwh or 0, self.currency, currency)
        return self.replace(currency=currency, price_per_kwh=round(price or 0, 3) or None)
