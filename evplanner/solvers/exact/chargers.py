"""A trip's ways to charge as a table: one option for each usable charger and each of its rates."""

from collections.abc import Container, Iterator
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np

from evplanner.model import driving, pricing
from evplanner.model.charging import bands, usable_chargers
from evplanner.model.memo import memoised_by_identity
from evplanner.model.network import Charger, Network
from evplanner.model.pricing import Rate
from evplanner.model.trip import Trip
from evplanner.solvers.exact.records import TIE_BREAK_H, Records, record

# `number` is the charger's index at its node. The figures are what a stop takes before any
# charge flows: the detour, the wait, the journey's allowance and the session fee.
OPTION = record("node number kind", "used_soc hours cost")


class Option(NamedTuple):
    """A row of `OPTION`."""

    node: int
    number: int
    kind: int
    used_soc: float
    hours: float
    cost: float


class Slope(NamedTuple):
    """What a whole battery would take at the pace and price of one band of the charging curve."""

    high_soc: float
    hours_per_soc: float
    cost_per_soc: float


class ChargerKind(NamedTuple):
    """How fast and at what price an option charges. Thousands of real ones share a few kinds."""

    slopes: tuple[Slope, ...]  # from empty to full, at the lowest price of the day
    # From each hour of the day on, what a whole battery costs above that. Empty if never more.
    surcharges: tuple[tuple[float, float], ...]


class ChargerTable(NamedTuple):
    """The options, sorted by node, and their kinds."""

    options: Records
    kinds: list[ChargerKind]
    # What others have worked out from the same inputs, to be kept for as long as the table is.
    memo: dict[object, Any]


def tabulate(trip: Trip) -> ChargerTable:
    """The options that the car may use, less those that another at the same place dominates.

    The table is kept with the network, so that a change of starting charge need not wait for it.
    """
    journey = trip.journey
    ignored = {"start_soc": 1.0, "departure": journey.departure is not None}
    inputs = trip.vehicle, trip.cards, journey.model_copy(update=ignored)
    known = _known_tables(trip.network)
    for known_inputs, table in known[:]:
        if known_inputs == inputs:
            return table
    kinds: dict[ChargerKind, int] = {}
    options = list(_options(trip, kinds))
    table = ChargerTable(
        np.array(_undominated(trip, options, list(kinds)), OPTION), list(kinds), {}
    )
    known[:] = [(inputs, table)]
    return table


def tabulate_stations(trip: Trip) -> ChargerTable:
    """One option for each station, which is all that it takes to tell where the car can get."""
    kinds: dict[ChargerKind, int] = {}
    by_node = {option.node: option for option in _options(trip, kinds)}
    return ChargerTable(np.array(list(by_node.values()), OPTION), list(kinds), {})


@memoised_by_identity
def _known_tables(_: Network) -> list[tuple[object, ChargerTable]]:
    return []


def _options(trip: Trip, kinds: dict[ChargerKind, int]) -> Iterator[Option]:
    """Every usable charger at each of its rates. New kinds are numbered in `kinds`."""
    allowance_h = trip.journey.extra_stop_h + TIE_BREAK_H
    capacity_kwh = trip.vehicle.capacity_kwh
    kinds_and_fees: dict[object, list[tuple[int, float]]] = {}
    for index, node in enumerate(trip.network.nodes):
        detour = driving.detour(trip, node)
        hours = detour.hours + node.wait_h + allowance_h
        for number in usable_chargers(trip, node):
            charger = node.chargers[number]
            key = node.operator if trip.cards else "", *vars(charger).values()
            offered = kinds_and_fees.get(key)
            if offered is None:
                offered = kinds_and_fees[key] = [
                    (kinds.setdefault(_kind(trip, charger, rate), len(kinds)), rate.session_fee)
                    for rate in pricing.rates(trip, node, charger)
                ]
            for kind, fee in offered:
                yield Option(index, number, kind, detour.energy_kwh / capacity_kwh, hours, fee)


def _kind(trip: Trip, charger: Charger, rate: Rate) -> ChargerKind:
    capacity_kwh = trip.vehicle.capacity_kwh
    changes = sorted({0.0, *(h % 24 for p in rate.periods for h in (p.from_h, p.to_h))})
    cheapest_hour = min(changes, key=rate.price_at)
    slopes = []
    for band in bands(trip.vehicle, charger):
        hours = capacity_kwh / band.power_kw
        cost = rate.cost(capacity_kwh, hours, cheapest_hour) - rate.session_fee
        slopes.append(Slope(band.high_soc, hours, cost))
    lowest_price = rate.price_at(cheapest_hour)
    surcharges = [(hour, capacity_kwh * (rate.price_at(hour) - lowest_price)) for hour in changes]
    varies = any(surcharge for _, surcharge in surcharges)
    return ChargerKind(tuple(slopes), tuple(surcharges) if varies else ())


def _undominated(trip: Trip, options: list[Option], kinds: list[ChargerKind]) -> list[Option]:
    """Only a rival at the very same place is proof: a few metres more can break the reserve."""
    network = trip.network
    journey = trip.journey
    # Nodes at one position are one place if they have nothing but implied roads.
    apart: Container[str | None] = network.index_of
    if network.roads != "links":
        calls = journey.origin, journey.destination, *(via.node for via in journey.via)
        apart = {*calls, *chain(*network.link_between)}
    kept_at: dict[object, list[Option]] = {}
    for option in options:
        node = network.nodes[option.node]
        position = node.lat, node.lon, node.x, node.y, node.elevation_m
        kept = kept_at.setdefault(node.id if node.id in apart else position, [])
        if kept:
            if any(_is_as_good(rival, option, kinds) for rival in kept):
                continue
            kept[:] = [rival for rival in kept if not _is_as_good(option, rival, kinds)]
        kept.append(option)
    return sorted(chain.from_iterable(kept_at.values()))


def _is_as_good(one: Option, other: Option, kinds: list[ChargerKind]) -> bool:
    """Whether one takes no more charge, time or money to stop at, or to charge on at any level."""
    if one.used_soc > other.used_soc or one.hours > other.hours or one.cost > other.cost:
        return False
    if one.kind == other.kind:
        return True
    own_kind = kinds[one.kind]
    other_kind = kinds[other.kind]
    # Rates with different hours are compared at the dearest hour of one and the other's cheapest.
    surcharge = 0.0
    if own_kind.surcharges != other_kind.surcharges:
        surcharge = max((cost for _, cost in own_kind.surcharges), default=0.0)
    ends = sorted({0.0, *(slope.high_soc for slope in own_kind.slopes + other_kind.slopes)})
    for _, high_soc in pairwise(ends):
        own = next(slope for slope in own_kind.slopes if slope.high_soc >= high_soc)
        rival = next(slope for slope in other_kind.slopes if slope.high_soc >= high_soc)
        if own.hours_per_soc > rival.hours_per_soc:
            return False
        if own.cost_per_soc + surcharge > rival.cost_per_soc:
            return False
    return True
