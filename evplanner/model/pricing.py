"""The one place that says what a stop costs: which rates apply, and which is the cheapest."""

import functools
from typing import NamedTuple

from evplanner.model.network import Charger, Node
from evplanner.model.tariffs import Card, PricePeriod, Tariff
from evplanner.model.trip import Trip
from evplanner.model.words import plain_words


class Rate(NamedTuple):
    """Prices that a trip's driver can pay at a charger: its own, a tariff's or a card's."""

    name: str  # empty for the charger's own
    price_per_kwh: float
    price_per_minute: float
    session_fee: float
    periods: tuple[PricePeriod, ...]
    assumed: bool

    def price_at(self, hour: float | None) -> float:
        """The price of a kWh for a car that plugs in at this hour of the day, if that is known."""
        if hour is not None:
            for period in self.periods:
                if period.holds_at(hour):
                    return period.price_per_kwh
        return self.price_per_kwh

    def cost(self, energy_kwh: float, plugged_h: float, hour: float | None = None) -> float:
        """The cost of one session that begins at an hour of the day."""
        metered = energy_kwh * self.price_at(hour) + plugged_h * 60 * self.price_per_minute
        return metered + self.session_fee


def rates(trip: Trip, node: Node, charger: Charger) -> list[Rate]:
    """The rates that apply to the trip's car and cards at a charger. There is at least one.

    An assumed rate gives way to any stated one, even a dearer one. Without a departure, no rate
    has periods.
    """
    by_clock = trip.journey.departure is not None
    found = [_rate("", charger, by_clock)]
    for tariff in charger.tariffs:
        if trip.vehicle.is_tesla or not tariff.tesla_only:
            found.append(_rate(tariff.name, tariff, by_clock))
    for card in trip.cards:
        price = card.ac_price_per_kwh if charger.ac else card.dc_price_per_kwh
        if price is not None and card_works_at(card, node.operator):
            name = card.name or card.operator or "Card"
            found.append(Rate(name, price, card.price_per_minute, card.session_fee, (), False))
    return [rate for rate in found if not rate.assumed] or found


def cheapest_rate(
    offered: list[Rate], energy_kwh: float, plugged_h: float, hour: float | None = None
) -> Rate:
    """The rate at which a session costs the least. The first wins a tie."""
    if len(offered) == 1:
        return offered[0]
    return min(offered, key=lambda rate: rate.cost(energy_kwh, plugged_h, hour))


def rate_inputs(trip: Trip) -> object:
    """All that `rates` reads of a trip. While it stays equal, so do the answers."""
    return trip.journey.departure is not None, trip.vehicle.is_tesla, trip.cards


def card_works_at(card: Card, operator: str) -> bool:
    """Whether the operator's name has every word of the card's, as "Électra SA" has "electra"."""
    return _words(card.operator) <= _words(operator)


def _rate(name: str, prices: Charger | Tariff, by_clock: bool) -> Rate:
    return Rate(
        name,
        prices.price_per_kwh,
        prices.price_per_minute,
        prices.session_fee,
        prices.price_periods if by_clock else (),
        prices.price_assumed,
    )


@functools.lru_cache(maxsize=8192)
def _words(name: str) -> frozenset[str]:
    return frozenset(plain_words(name) or name.split())
