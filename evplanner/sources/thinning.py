"""Chooses a spread of good stations where there are more than a trip can use."""

import math
from collections import defaultdict
from itertools import chain, zip_longest

from evplanner.model.base import Plug
from evplanner.model.network import Charger
from evplanner.sources.progress import Reporter
from evplanner.sources.site import Site

FINEST_CELL_DEGREES = 0.2
_TYPICAL_KWH = 40.0
_WORTH_A_STOP_KW = 50.0

Station = tuple[Site, tuple[Charger, ...]]


def thinned(
    stations: list[Station], most: int, plugs: tuple[Plug, ...], reporter: Reporter
) -> list[Station]:
    """Each neighbourhood's fastest station, then each one's cheapest, and so on by turns."""
    size = FINEST_CELL_DEGREES
    while len(cells := _cells(stations, size, reporter)) > most and size < 360:
        size *= 1.5
    queues = [_best_first(cell, plugs) for cell in reporter.each(cells, "Choosing stations")]
    chosen: list[Station] = []
    for turn in zip_longest(*queues):
        # The last turn is cut short, so its strongest go first.
        chosen += sorted(filter(None, turn), key=lambda station: -station[1][0].power_kw)
        if len(chosen) >= most:
            break
    return chosen[:most]


def _cells(stations: list[Station], size: float, reporter: Reporter) -> list[list[Station]]:
    cells: defaultdict[tuple[float, float], list[Station]] = defaultdict(list)
    for station in reporter.each(stations, "Choosing stations"):
        site = station[0]
        cells[(site.lat or 0) // size, (site.lon or 0) // size].append(station)
    return list(cells.values())


def _best_first(cell: list[Station], plugs: tuple[Plug, ...]) -> list[Station]:
    def fitting(index: int) -> list[Charger]:
        return [c for c in cell[index][1] if not plugs or not c.plugs or set(c.plugs) & set(plugs)]

    def speed(index: int) -> float:
        return -max((charger.power_kw for charger in fitting(index)), default=0)

    def thrift(index: int) -> tuple[float, float]:
        costs = (_typical_cost(c) for c in fitting(index) if c.power_kw >= _WORTH_A_STOP_KW)
        return min(costs, default=math.inf), speed(index)

    indices = range(len(cell))
    by_turns = zip(sorted(indices, key=speed), sorted(indices, key=thrift), strict=True)
    return [cell[index] for index in dict.fromkeys(chain.from_iterable(by_turns))]


def _typical_cost(charger: Charger) -> float:
    per_kwh = charger.price_per_kwh + charger.price_per_minute * 60 / charger.power_kw
    return _TYPICAL_KWH * per_kwh + charger.session_fee
