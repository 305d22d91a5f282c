"""A bi-objective label-setting search for the undominated breakpoint plans to each charger.

It is A*: labels are made in order of a lower bound on the weighted value of their best plan. So
wherever it stops, it has all the labels of all plans up to some value.
"""

import heapq
from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Indices
from evplanner.jit import as_int, inlined, kernel
from evplanner.solvers.exact.bounds import Direction, Moves, promising_moves
from evplanner.solvers.exact.effort import Meter, must_stop
from evplanner.solvers.exact.records import (
    EPS,
    NONE,
    SOC_EPS,
    TERM_EPS,
    Record,
    Records,
    Weight,
    record,
    value_of,
)
from evplanner.solvers.exact.weighted_search import (
    LABEL_RANGE,
    ValueFunctions,
    extend_label,
    label_pool,
    make_room,
)

TOTALS = record("", "soc hours cost")


class LabelLimits(NamedTuple):
    """Plans above this value or time are not looked for, and no more moves are made than these."""

    value: float
    hours: float
    moves: int


class LabelSets(NamedTuple):
    """Charger `c` has the labels `pool[order[first[c]:first[c + 1]]]`, by rising value."""

    pool: Records
    first: Indices
    order: Indices
    value_bound: float  # up to which every plan has its labels here, or better ones


def search(
    direction: Direction, times_after: ValueFunctions, limits: LabelLimits, meter: Meter
) -> LabelSets:
    """Search from the source of one direction."""
    weight = direction.after.weight
    moves = promising_moves(direction, limits.value, times_after, meter)
    pool = label_pool(direction.graph, limits.moves + 1)
    count, value_bound = _search(moves, weight, limits, pool, meter)
    pool = pool[:count]
    values = pool["hours"] * weight.time + pool["cost"] * weight.money
    order = np.lexsort((values, pool["charger"]))
    first = np.searchsorted(pool["charger"][order], np.arange(len(moves.first)))
    return LabelSets(pool, first.astype(np.int32), order.astype(np.int32), value_bound)


@kernel
def _search(
    moves: Moves, weight: Weight, limits: LabelLimits, pool: Records, meter: Meter
) -> tuple[int, float]:
    """Fill the pool. Returns the number of labels, and the value up to which they are complete."""
    # Each charger's totals lie side by side, since comparing them is most of the work.
    ranges = np.zeros(len(moves.first), LABEL_RANGE)
    totals = np.empty(4 * (len(pool) + len(ranges)), TOTALS)
    used = 0
    # Entries are a bound, a label and its next move, or NONE for a label that has made no move.
    # With only one move of each label in the heap, nothing is made above the value reached.
    heap = [(-np.inf, 0, NONE)]
    count = 1
    for _ in range(limits.moves):
        if not heap or must_stop(meter):
            break
        bound, parent, index = heapq.heappop(heap)
        meter.work_left[0] -= 15
        if index == NONE:
            next_index = as_int(moves.first[pool[parent].charger])
        else:
            next_index = index + 1
            move = moves.moves[index]
            extend_label(pool, count, parent, move, move)  # A move is a drive and its term.
            own = ranges[move.head]
            if not _is_dominated(pool[count], totals, own, meter):
                used = make_room(totals, own, used)
                totals[own.end].soc = pool[count].soc
                totals[own.end].hours = pool[count].hours
                totals[own.end].cost = pool[count].cost
                own.end += 1
                heapq.heappush(heap, (bound, count, NONE))
                count += 1
        bound, index = _next_move(moves, pool[parent], next_index, weight, limits)
        end = moves.first[pool[parent].charger + 1] if index == NONE else index
        meter.work_left[0] -= (end - next_index) // 4
        if bound <= limits.value:
            heapq.heappush(heap, (bound, parent, index))
    if not heap:
        return count, limits.value
    next_bound, _label, _move = heap[0]
    return count, next_bound - 2 * EPS


@inlined
def _next_move(
    moves: Moves, label: Record, start: int, weight: Weight, limits: LabelLimits
) -> tuple[float, int]:
    """The bound and index of the first move from `start` on that is open to a label."""
    for index in range(start, moves.first[label.charger + 1]):
        move = moves.moves[index]
        if move.soc >= label.soc - SOC_EPS and label.hours + move.hours_to_go <= limits.hours:
            return value_of(label, weight) + move.value_to_go, as_int(index)
    return np.inf, NONE


@inlined
def _is_dominated(label: Record, totals: Records, own: Record, meter: Meter) -> bool:
    """Whether one of a charger's labels has no more charge, hours or cost."""
    soc = label.soc + SOC_EPS
    hours = label.hours + TERM_EPS
    cost = label.cost + TERM_EPS
    index = own.end - 1
    while index >= own.start:
        rival = totals[np.uint64(index)]
        # `&` spares the processor two branches that it cannot predict.
        if (rival.soc <= soc) & (rival.hours <= hours) & (rival.cost <= cost):
            break
        index -= 1
    meter.work_left[0] -= (own.end - index) // 6
    return index >= own.start
