"""How each node is drawn: its shape by charger class, its colour by price level, and a caption."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import repeat
from typing import NamedTuple

import numpy as np

from evplanner.model import formatting, pricing
from evplanner.model.charging import charger_filters, fits, usable_chargers
from evplanner.model.network import Charger, Node
from evplanner.model.plan import Stop
from evplanner.model.pricing import Rate
from evplanner.model.trip import Trip

CLASS_NAMES = ("Under 50 kW", "50+ kW", "150+ kW", "250+ kW")
CLASS_FROM_KW = (50, 150, 250)
PLACE = -1  # the class of a node without chargers
SLOW = 0  # the class below the first of `CLASS_FROM_KW`
UNUSED = -1  # the price level of a node at which the car may not stop
USUAL_STOP_KWH = 40  # spreads a session fee over the energy
MIN_PRICE_RANGE = 0.03  # Prices that lie closer together get one colour.
OUTLIER_SHARE = 0.05


_STYLE = np.dtype(
    [("charger_class", int), ("all_in_price", float), ("assumed", bool), ("illustrative", bool)]
)


class StationStyle(NamedTuple):
    """A node, shown by the strongest charger that the car may use. The fields of `_STYLE`."""

    charger_class: int = PLACE
    all_in_price: float = math.nan  # of a kWh, fees included; NaN unless the car may stop here
    assumed: bool = False
    illustrative: bool = False


class StationStyles:
    """The styles of a trip's nodes, as arrays in the network's order.

    `classes` holds indices into `CLASS_NAMES`, or `PLACE`. `levels` holds 0 for cheap, 1 for
    middling and 2 for dear, or `UNUSED`. `excluded` marks the stations that the car may not use.
    """

    def __init__(
        self, trip: Trip, earlier: "StationStyles | None" = None, max_new: float = math.inf
    ) -> None:
        """Compute the styles, reusing those of an `earlier` state of the trip that still hold.

        If more than `max_new` would have to be computed, the result is a `draft`: only the
        journey's points are right. Other nodes keep their earlier style, or look excluded.
        """
        self._trip: Trip = trip
        nodes = trip.network.nodes
        self._styles: np.ndarray = np.full(len(nodes), np.array(StationStyle(SLOW), _STYLE))
        known = np.zeros(len(nodes), dtype=bool)
        if earlier:
            rows = _earlier_rows(nodes, earlier._trip.network.nodes)
            self._styles[rows >= 0] = earlier._styles[rows[rows >= 0]]
            if earlier.hold_for(trip):
                known = rows >= 0
        new_rows = np.flatnonzero(~known).tolist()
        self.draft: bool = len(new_rows) > max_new
        for row in _journey_rows(trip) if self.draft else new_rows:
            self._styles[row] = _style_of(trip, nodes[row])
        self.classes = self._styles["charger_class"]
        prices = self._styles["all_in_price"].round(6)
        in_use = ~np.isnan(prices)
        self._steps = _price_steps(prices[in_use])
        levels = np.searchsorted(self._steps, prices, side="right") if self._steps else 0
        self.levels = np.where(in_use, levels, UNUSED)
        self.excluded = ~in_use & (self.classes != PLACE)
        self.illustrative = self._styles["illustrative"]
        self.any_assumed = bool(self._styles["assumed"].any())

    def hold_for(self, trip: Trip) -> bool:
        """Whether an unchanged node has the same style in another state of the trip."""
        return not self.draft and _style_inputs(self._trip) == _style_inputs(trip)

    def level_names(self) -> list[str]:
        """What the price levels stand for; nothing when all prices are alike."""
        if not self._steps:
            return []
        low, high = (formatting.money(step, self._trip.currency) for step in self._steps)
        return [f"Under {low}", f"{low} to {high}", f"From {high} a kWh"]

    def caption(self, row: int) -> tuple[str, bool]:
        """The line beneath a node's name, and whether it holds a guess."""
        node = self._trip.network.nodes[row]
        if not node.chargers:
            return "", False
        charger = _strongest_usable(self._trip, node)
        if charger is None:
            return why_unused(self._trip, node), False
        rate = usual_rate(self._trip, node, charger)
        more = f" · +{len(node.chargers) - 1}" if len(node.chargers) > 1 else ""
        return _caption(
            charger, rate, self._trip.currency
        ) + more, charger.power_assumed or rate.assumed


def stop_caption(trip: Trip, stop: Stop) -> tuple[str, bool]:
    """Like `StationStyles.caption`, with the charger that a stop uses and the price paid."""
    node = trip.network.node(stop.node)
    charger = node.chargers[stop.charger]
    offered = pricing.rates(trip, node, charger)
    rate = next((each for each in offered if each.name == stop.tariff), offered[0])
    paid = rate._replace(price_per_kwh=stop.price_per_kwh, periods=())
    return _caption(charger, paid, trip.currency), charger.power_assumed or rate.assumed


def usual_rate(trip: Trip, node: Node, charger: Charger) -> Rate:
    """The cheapest rate for a stop of the usual size, outside any price period."""
    offered = pricing.rates(trip, node, charger)
    return pricing.cheapest_rate(offered, USUAL_STOP_KWH, USUAL_STOP_KWH / charger.power_kw)


def kwh_price_text(rate: Rate, currency: str) -> str:
    """`€0.45`, or `€0.26–€0.45` if it changes by hour. Empty if energy is never charged for."""
    prices = {rate.price_at(hour) for hour in _hours_to_sample(rate)}
    if not any(prices):
        return ""
    ends = (formatting.money(price, currency) for price in (min(prices), max(prices)))
    return "–".join(dict.fromkeys(ends))


def why_unused(trip: Trip, node: Node) -> str:
    """Why the car may not stop at a station that has no usable charger."""
    if node.id in trip.journey.avoid:
        return "avoided"
    fitting = [charger for charger in node.chargers if fits(trip.vehicle, charger)]
    if not fitting:
        for_teslas = not trip.vehicle.is_tesla and all(each.tesla_only for each in node.chargers)
        return "Teslas only" if for_teslas else "no plug fits"
    if not trip.journey.customer_chargers and all(each.customers_only for each in fitting):
        return "customers only"
    return "filtered out"


def _hours_to_sample(rate: Rate) -> list[float]:
    """The hours at which a rate's price can change, and midnight."""
    return [0.0, *(hour % 24 for period in rate.periods for hour in (period.from_h, period.to_h))]


def _style_inputs(trip: Trip) -> object:
    return charger_filters(trip), pricing.rate_inputs(trip), trip.currency


def _earlier_rows(nodes: Sequence[Node], earlier: Sequence[Node]) -> np.ndarray:
    """Where each very same node stood in an earlier network, or -1."""
    row_of = dict(zip(map(id, earlier), range(len(earlier)), strict=True))
    return np.fromiter(map(row_of.get, map(id, nodes), repeat(-1)), np.intp, len(nodes))


def _journey_rows(trip: Trip) -> list[int]:
    journey = trip.journey
    ids = [journey.origin, journey.destination, *(via.node for via in journey.via)]
    return [trip.network.index_of[each] for each in ids if each is not None]


def _strongest_usable(trip: Trip, node: Node) -> Charger | None:
    usable = (node.chargers[index] for index in usable_chargers(trip, node))
    return max(usable, key=lambda charger: charger.power_kw, default=None)


def _style_of(trip: Trip, node: Node) -> StationStyle:
    if not node.chargers:
        return StationStyle(illustrative=node.illustrative)
    charger = _strongest_usable(trip, node)
    if charger is None:
        power_kw = max(each.power_kw for each in node.chargers)
        return StationStyle(bisect_right(CLASS_FROM_KW, power_kw), illustrative=node.illustrative)
    rate = usual_rate(trip, node, charger)
    return StationStyle(
        bisect_right(CLASS_FROM_KW, charger.power_kw),
        rate.cost(USUAL_STOP_KWH, USUAL_STOP_KWH / charger.power_kw) / USUAL_STOP_KWH,
        charger.power_assumed or rate.assumed,
        node.illustrative,
    )


def _caption(charger: Charger, rate: Rate, currency: str) -> str:
    power = f"{'≈' if charger.power_assumed else ''}{charger.power_kw:.4g} kW"
    return f"{power} · {'≈' if rate.assumed else ''}{_short_price(rate, currency)}"


def _short_price(rate: Rate, currency: str) -> str:
    if per_kwh := kwh_price_text(rate, currency):
        return per_kwh + (" + fees" if rate.price_per_minute or rate.session_fee else "")
    if rate.price_per_minute:
        fee = " + fee" if rate.session_fee else ""
        return f"{formatting.money(rate.price_per_minute, currency)}/min{fee}"
    if rate.session_fee:
        return f"{formatting.money(rate.session_fee, currency)} a stop"
    return "free"


def _price_steps(prices: np.ndarray) -> list[float]:
    """Two prices that cut the range into thirds. Outliers count only if the rest are alike."""
    if not len(prices):
        return []
    ranked = np.sort(prices)
    outliers = int(len(prices) * OUTLIER_SHARE)
    for low, high in (ranked[outliers], ranked[-1 - outliers]), (ranked[0], ranked[-1]):
        if high - low >= MIN_PRICE_RANGE:
            return [round(float(low + (high - low) * share), 2) for share in (1 / 3, 2 / 3)]
    return []
