"""What each station offers this car, boiled down to a charger class and a price level."""

import math
from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from evplanner.model import formatting
from evplanner.model.charging import charger_filters, fits, usable_chargers
from evplanner.model.network import Charger, Node
from evplanner.model.trip import Trip

CLASS_NAMES = ("Under 50 kW", "50+ kW", "150+ kW", "250+ kW")
CLASS_FROM_KW = (50, 150, 250)
PLACE = -1  # the class of a node without chargers
UNUSED = -1  # the price level of a station at which the car may not stop
USUAL_STOP_KWH = 40  # spreads a session fee over the energy


class StationStyle(NamedTuple):
    """A node, shown by the strongest charger that the car may use."""

    node: Node
    charger: Charger | None = None
    charger_class: int = PLACE
    all_in_price: float = math.nan  # none unless the car may stop here
    assumed: bool = False


class StationStyles:
    """A row for each node."""

    def __init__(
        self, trip: Trip, earlier: "StationStyles | None" = None, max_new: float = math.inf
    ) -> None:
        """The offers of an earlier state of the trip save working out unchanged nodes again.

        Past `max_new` nodes to work out, this is a draft: they stay as before, or plain places.
        """
        self._trip: Trip = trip
        nodes = trip.network.nodes
        before = {id(style.node): style for style in earlier._rows} if earlier else {}
        known = before if earlier and earlier._valid_for(trip) else {}
        self.draft: bool = sum(id(node) not in known for node in nodes) > max_new
        self._rows: list[StationStyle]
        if self.draft:
            self._rows = [before.get(id(node)) or StationStyle(node) for node in nodes]
        else:
            self._rows = [known.get(id(node)) or _style_of(trip, node) for node in nodes]
        self.classes = np.array([style.charger_class for style in self._rows], dtype=int)
        prices = np.array([style.all_in_price for style in self._rows]).round(6)
        in_use = ~np.isnan(prices)
        self._steps = _price_steps(prices[in_use])
        # 0 is cheap, 1 middling and 2 dear.
        levels = np.searchsorted(self._steps, prices, side="right") if self._steps else 0
        self.levels = np.where(in_use, levels, UNUSED)
        self.illustrative = np.array([style.node.illustrative for style in self._rows], dtype=bool)
        self.any_assumed = any(style.assumed for style in self._rows)

    def level_names(self) -> list[str]:
        """What the price levels stand for; nothing when all prices are alike."""
        if not self._steps:
            return []
        low, high = (formatting.money(step, self._trip.currency) for step in self._steps)
        return [f"Under {low}", f"{low} to {high}", f"From {high} a kWh"]

    def caption(self, row: int) -> tuple[str, bool]:
        """The line beneath a node's name, and whether it holds a guess."""
        node, charger, _, _, assumed = self._rows[row]
        if charger is None:
            return "", False
        if self.levels[row] == UNUSED:
            return why_unused(self._trip, node), False
        more = f" · +{len(node.chargers) - 1}" if len(node.chargers) > 1 else ""
        power = f"{'≈' if charger.power_assumed else ''}{charger.power_kw:.4g} kW"
        price = f"{'≈' if charger.price_assumed else ''}{_price(charger, self._trip.currency)}"
        return f"{power} · {price}{more}", assumed

    def _valid_for(self, trip: Trip) -> bool:
        return not self.draft and charger_filters(self._trip) == charger_filters(trip)


def why_unused(trip: Trip, node: Node) -> str:
    """Why the car may not stop at a station that has no usable charger."""
    if node.id in trip.journey.avoid:
        return "avoided"
    if any(fits(trip.vehicle, charger) for charger in node.chargers):
        return "filtered out"
    return "no plug fits"


def _style_of(trip: Trip, node: Node) -> StationStyle:
    if not node.chargers:
        return StationStyle(node)
    usable = usable_chargers(trip, node)
    charger = node.chargers[0]
    if len(node.chargers) > 1:
        candidates = [node.chargers[index] for index in usable] or node.chargers
        charger = max(candidates, key=lambda each: each.power_kw)
    usual_cost = charger.cost(USUAL_STOP_KWH, USUAL_STOP_KWH / charger.power_kw)
    return StationStyle(
        node,
        charger,
        bisect_right(CLASS_FROM_KW, charger.power_kw),
        usual_cost / USUAL_STOP_KWH if usable else math.nan,
        charger.power_assumed or charger.price_assumed,
    )


def _price(charger: Charger, currency: str) -> str:
    if charger.price_per_kwh:
        fees = " + fees" if charger.price_per_minute or charger.session_fee else ""
        return formatting.money(charger.price_per_kwh, currency) + fees
    if charger.price_per_minute:
        fee = " + fee" if charger.session_fee else ""
        return f"{formatting.money(charger.price_per_minute, currency)}/min{fee}"
    return (
        f"{formatting.money(charger.session_fee, currency)} a stop"
        if charger.session_fee
        else "free"
    )


def _price_steps(prices: np.ndarray) -> list[float]:
    """Two prices that cut the range into thirds, leaving the odd outlier aside."""
    if not len(prices):
        return []
    ranked = np.sort(prices)
    outliers = len(prices) // 20
    for low, high in (ranked[outliers], ranked[-1 - outliers]), (ranked[0], ranked[-1]):
        if high - low >= 0.03:
            return [round(float(low + (high - low) * share), 2) for share in (1 / 3, 2 / 3)]
    return []
