"""The least cost for each time, over all the plans found so far.

An envelope is an array of pieces by rising time. Each holds from its `hours` until the next one's,
and is flat after a single plan or falls along a segment. The first piece has an infinite cost, and
holds until the fastest plan.
"""

from typing import NamedTuple

import numpy as np

from evplanner.jit import inlined, kernel
from evplanner.solvers.exact.records import EPS, NONE, Record, Records, Weight, record

# `solution` says which plan or segment the piece is part of.
PIECE = record("solution", "hours cost slope")
# A segment from its faster end to its cheaper one. A single plan has both ends alike.
SPAN = record("", "fast_hours fast_cost slow_hours slow_cost")


class OpenRange(NamedTuple):
    """Times at which better plans may still exist, and the envelope's highest value there."""

    from_h: float
    until_h: float
    top_value: float


def range_above(
    envelope: Records, times: OpenRange, weight: Weight, value_bound: float
) -> OpenRange | None:
    """What stays open of a range once all plans up to a value are known, if anything."""
    left = OpenRange(
        *_times_above(envelope, times.from_h, times.until_h, weight, value_bound + EPS)
    )
    return left if left.from_h < left.until_h else None


def empty_envelope() -> Records:
    """The envelope of no plans."""
    return np.array([(NONE, -1.0, np.inf, 0.0)], PIECE)


@inlined
def piece_cost(piece: Record, hours: float) -> float:
    """The cost on a piece's line at some time."""
    return piece.cost + piece.slope * (hours - piece.hours) if piece.slope else piece.cost


@inlined
def improves(envelope: Records, span: Record) -> bool:
    """Whether any part of a span lies below the envelope."""
    width_h = span.slow_hours - span.fast_hours
    slope = (span.slow_cost - span.fast_cost) / width_h if width_h else 0.0
    for index in range(_piece_at(envelope, span.fast_hours + EPS), len(envelope)):
        piece = envelope[index]
        until_h = _until_h(envelope, index)
        for hours in max(piece.hours, span.fast_hours), min(until_h, span.slow_hours):
            if span.fast_cost + slope * (hours - span.fast_hours) < piece_cost(piece, hours) - EPS:
                return True
        if until_h >= span.slow_hours - EPS:
            break
    return False


@kernel
def lowered(envelope: Records, spans: Records, first_solution: int) -> Records:
    """The envelope with some spans added, whose solutions are numbered from `first_solution`."""
    # The spans are first merged among themselves, since their own envelope is much shorter.
    own = envelope[:1].copy()
    single = np.empty(3, PIECE)
    single[0] = envelope[0]
    for index, span in enumerate(spans):
        if improves(own, span) and improves(envelope, span):
            solution = first_solution + index
            count = 1
            width_h = span.slow_hours - span.fast_hours
            if width_h:
                slope = (span.slow_cost - span.fast_cost) / width_h
                count = _append(single, count, solution, span.fast_hours, span.fast_cost, slope)
            count = _append(single, count, solution, span.slow_hours, span.slow_cost, 0.0)
            own = _lower_of(own, single[:count])
    return _lower_of(envelope, own)


@kernel
def _times_above(
    envelope: Records, from_h: float, until_h: float, weight: Weight, value_bound: float
) -> tuple[float, float, float]:
    """The first and last time of the pieces that reach above a value, and their highest value."""
    first_h = np.inf
    last_h = -np.inf
    top_value = value_bound
    for index in range(max(_piece_at(envelope, from_h), 1), len(envelope)):
        piece = envelope[index]
        start_h = max(piece.hours, from_h)
        end_h = min(_until_h(envelope, index), until_h)
        if start_h >= end_h:
            break
        for hours in start_h, end_h:
            value = hours * weight.time + piece_cost(piece, hours) * weight.money
            if value > value_bound:
                first_h = min(first_h, start_h)
                last_h = end_h
                top_value = max(top_value, value)
    return first_h, last_h, top_value


@inlined
def _until_h(envelope: Records, index: int) -> float:
    return envelope[index + 1].hours if index + 1 < len(envelope) else np.inf


@inlined
def _piece_at(envelope: Records, hours: float) -> int:
    low = 0
    high = len(envelope)
    while high - low > 1:
        middle = (low + high) // 2
        if envelope[middle].hours <= hours:
            low = middle
        else:
            high = middle
    return low


@kernel
def _lower_of(old: Records, new: Records) -> Records:
    """Sweep two envelopes together. The old one wins ties."""
    merged = np.empty(2 * (len(old) + len(new)), PIECE)
    count = 0
    old_index = 0
    new_index = 0
    from_h = old[0].hours
    while from_h < np.inf:
        old_piece = old[old_index]
        new_piece = new[new_index]
        old_until_h = _until_h(old, old_index)
        new_until_h = _until_h(new, new_index)
        until_h = min(old_until_h, new_until_h)
        gain_from = piece_cost(old_piece, from_h) - piece_cost(new_piece, from_h)
        gain_until = piece_cost(old_piece, until_h) - piece_cost(new_piece, until_h)
        if max(gain_from, gain_until) > EPS and min(gain_from, gain_until) < -EPS:
            crossing_h = from_h + (until_h - from_h) * gain_from / (gain_from - gain_until)
            count = _continue(merged, count, new_piece if gain_from > 0 else old_piece, from_h)
            count = _continue(merged, count, old_piece if gain_from > 0 else new_piece, crossing_h)
        else:
            new_wins = gain_from > EPS or gain_until > EPS
            count = _continue(merged, count, new_piece if new_wins else old_piece, from_h)
        if old_until_h == until_h:
            old_index += 1
        if new_until_h == until_h:
            new_index += 1
        from_h = until_h
    return merged[:count]


@inlined
def _continue(merged: Records, count: int, piece: Record, from_h: float) -> int:
    """Go on along a piece's line. A last piece that would be left with no width gives way."""
    if count and from_h - merged[count - 1].hours < EPS / 2:
        count -= 1
    if (
        count
        and merged[count - 1].solution == piece.solution
        and merged[count - 1].slope == piece.slope
    ):
        return count
    return _append(merged, count, piece.solution, from_h, piece_cost(piece, from_h), piece.slope)


@inlined
def _append(
    pieces: Records, count: int, solution: int, hours: float, cost: float, slope: float
) -> int:
    piece = pieces[count]
    piece.solution = solution
    piece.hours = hours
    piece.cost = cost
    piece.slope = slope
    return count + 1
