"""Makes a large graph small: by proof, from the grid's bounds, or by choice, from its estimates."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from evplanner.geo.arcs import Flags, Floats
from evplanner.jit import kernel
from evplanner.solvers.exact.graph import ChargerGraph, with_chargers, with_drives
from evplanner.solvers.exact.grid_search import PRECISION, UNREACHED, ChargeGrid, GridValues
from evplanner.solvers.exact.records import DESTINATION, EPS, ORIGIN, Records, Weight

# The envelope is compared with the bounds in so many ranges of time. Each is a bit of a mask.
TIME_RANGES = 62
# The way is cut into bands of this share of a long drive.
BAND_SHARE = 1 / 6
MIN_BANDS = 12


def weights_for(full_battery_cost: float, count: int, is_limited: bool) -> list[Weight]:
    """Time alone, and then worths of an hour from many batteries down to a small share of one.

    Without a limit on the extra time, the front reaches much lower worths.
    """
    batteries = np.geomspace(8, 0.04 if is_limited else 0.004, count - 1)
    worths = (full_battery_cost * batteries).tolist()
    return [Weight(1.0, 0.0), *map(Weight.for_hour_worth, worths)]


def promising_chargers(grid: ChargeGrid, values: GridValues, per_band: int) -> Flags:
    """The chargers with the best plans: some in each band of the way, and as many again overall."""
    chosen = np.zeros(len(values.through), np.bool_)
    chosen[[ORIGIN, DESTINATION]] = True
    reached = np.flatnonzero(values.through < UNREACHED / 2)
    if not len(reached):
        return chosen
    whole_h = grid.driving_h[DESTINATION]
    band_h = max(min(grid.long_drive_h * BAND_SHARE, whole_h / MIN_BANDS), whole_h / 200, 1e-3)
    through = values.through[reached]
    band = np.minimum(grid.driving_h[reached], whole_h) // band_h
    chosen[reached[best_in_groups(through, band, per_band)]] = True
    chosen[reached[np.argsort(through, kind="stable")[: per_band * int(band.max() + 1)]]] = True
    return chosen


def best_in_groups(values: NDArray[np.floating], groups: NDArray, count: int) -> NDArray[np.intp]:
    """The indices of the lowest values in each group, up to a count for each."""
    order = np.lexsort((values, groups))
    ranks = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return order[ranks < count]


def best_drives(graph: ChargerGraph, values: GridValues, count: int) -> ChargerGraph:
    """The graph with only the drives that have the best plans."""
    if len(graph.drives) <= count:
        return graph
    through = values.through_drives(graph)
    return with_drives(graph, through <= np.partition(through, count)[count])


def undominated_part(
    graph: ChargerGraph, bounds: Sequence[GridValues], envelope: Records, limit_h: float
) -> ChargerGraph:
    """The graph without the chargers and drives that no plan below the envelope can use.

    Such a plan lies in some range of time, where under every weight its value is at most the
    envelope's highest. So it cannot use anything whose bound is higher under one of the weights.
    """
    tops = np.array([_top_values(envelope, each.weight, limit_h) for each in bounds])
    tops = tops * (1 + PRECISION) + EPS

    def may_improve(lower_bounds: list[NDArray[np.float32]]) -> Flags:
        ranges = np.full(len(lower_bounds[0]), -1, np.int64)
        for lower, top in zip(lower_bounds, tops, strict=True):
            _close_ranges(lower, top, ranges)
        return ranges != 0

    kept = may_improve([each.through for each in bounds])
    kept[[ORIGIN, DESTINATION]] = True
    graph = with_chargers(graph, kept)
    return with_drives(graph, may_improve([each.through_drives(graph) for each in bounds]))


def _top_values(envelope: Records, weight: Weight, limit_h: float) -> Floats:
    """The envelope's highest value in each range of time, the first being before any plan."""
    pieces = envelope[1:]
    pieces = pieces[pieces["hours"] <= limit_h]
    if not len(pieces):
        return np.array([math.inf])
    start_h = pieces["hours"]
    # Nothing is cheaper than free.
    last_h = start_h[-1] if pieces["cost"][-1] <= EPS else min(limit_h, 1e12)
    end_h = np.append(start_h[1:], last_h)
    end_cost = pieces["cost"] + pieces["slope"] * (end_h - start_h)
    tops = np.maximum(
        start_h * weight.time + pieces["cost"] * weight.money,
        end_h * weight.time + end_cost * weight.money,
    )
    firsts = np.unique(np.linspace(0, len(tops), TIME_RANGES - 1, endpoint=False).astype(int))
    before_any = math.inf if weight.money else start_h[0] * weight.time
    return np.append(before_any, np.maximum.reduceat(tops, firsts))


@kernel
def _close_ranges(lower: NDArray[np.float32], tops: Floats, ranges: NDArray[np.int64]) -> None:
    """Clear, in each item's mask, the bits of the ranges whose top lies below its bound."""
    order = np.argsort(tops)
    rising = tops[order]
    # The mask of the ranges from each place in that order on.
    masks = np.zeros(len(tops) + 1, np.int64)
    for place in range(len(tops) - 1, -1, -1):
        masks[place] = masks[place + 1] | (1 << order[place])
    for item in range(len(lower)):
        if lower[item] >= UNREACHED / 2:
            ranges[item] = 0
        elif ranges[item]:
            ranges[item] &= masks[np.searchsorted(rising, lower[item])]
