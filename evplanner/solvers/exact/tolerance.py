"""How far an envelope of known plans can be from the true front, given a bound from below."""

import math
from collections.abc import Sequence

import numpy as np

from evplanner.geo.arcs import Floats
from evplanner.solvers.exact.dichotomic import Interval
from evplanner.solvers.exact.envelope import PIECE
from evplanner.solvers.exact.records import NONE, Records

# Gaps up to this are rounding, and those above that are not worth stating.
NO_GAP_H = 1e-5
WIDEST_GAP_H = 0.5
_JUST_H = 1e-9


def lower_envelope(proven: Records, intervals: Sequence[Interval]) -> Records:
    """The least cost that any plan could have at each time.

    It is a search's own envelope, except in its open intervals, where only the bound is known.
    """
    pieces = proven
    for interval in intervals:
        from_h, until_h, _top_value = interval.times
        weight = interval.scalarization.weight
        if weight.money:
            cost = (interval.value_bound - weight.time * from_h) / weight.money
            line = (NONE, from_h, cost, -weight.time / weight.money)
        else:
            line = (NONE, from_h, interval.cheap.cost, 0.0)
        resumed = pieces[np.searchsorted(pieces["hours"], until_h, "right") - 1]
        resumed = (NONE, until_h, _costs(pieces, np.array([until_h])).item(), resumed["slope"])
        inserted = np.array([line, resumed], PIECE)
        pieces = np.concatenate(
            (pieces[pieces["hours"] < from_h], inserted, pieces[pieces["hours"] > until_h])
        )
    return pieces


def gap_h(known: Records, lower: Records, limit_h: float, hour_worth: float) -> float:
    """The additive ε-indicator of the known plans up to a time limit against a lower envelope.

    For any plan up to the limit, a known one is at most so many hours slower, and at most
    `hour_worth` times that dearer. The result is 0 if they are the same, and infinite if wide.
    """

    def covers(slack_h: float) -> bool:
        # Both envelopes are linear between these times.
        bends_h = np.concatenate((lower["hours"][1:], known["hours"][1:] - slack_h, [limit_h]))
        bends_h = bends_h[np.isfinite(bends_h)]
        times_h = np.concatenate((bends_h - _JUST_H, bends_h + _JUST_H))
        times_h = times_h[times_h <= limit_h]
        offered = _costs(known, np.minimum(times_h + slack_h, limit_h))
        possible = np.maximum(_costs(lower, times_h), 0.0)
        return bool((offered <= possible + slack_h * hour_worth).all())

    if covers(NO_GAP_H):
        return 0.0
    if not covers(WIDEST_GAP_H):
        return math.inf
    low_h = NO_GAP_H
    high_h = WIDEST_GAP_H
    while high_h > 1.02 * low_h:
        middle_h = math.sqrt(low_h * high_h)
        if covers(middle_h):
            high_h = middle_h
        else:
            low_h = middle_h
    return high_h


def _costs(envelope: Records, times_h: Floats) -> Floats:
    pieces = envelope[np.maximum(np.searchsorted(envelope["hours"], times_h, "right") - 1, 0)]
    return pieces["cost"] + pieces["slope"] * (times_h - pieces["hours"])
