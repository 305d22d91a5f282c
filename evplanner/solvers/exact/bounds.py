"""Lower bounds on the value of any plan that uses a charger, a drive or a move.

The value functions know only breakpoint plans, yet they bound all plans. Shift the charge of a
plan's free drive towards a lower value. That ends at a breakpoint, or where a stop adds nothing,
and such an idle stop can be dropped at no loss. So from a given arrival, the best way on is a
breakpoint plan, or else an idle stop here and then a breakpoint plan.
"""

from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Flags, Floats, Indices
from evplanner.jit import inlined, kernel
from evplanner.solvers.exact.effort import Meter, must_stop
from evplanner.solvers.exact.graph import (
    ChargerGraph,
    breakpoint_below,
    drive_terms,
    profile_value,
    term_buffer,
)
from evplanner.solvers.exact.records import SOC_EPS, TERM_EPS, Record, Records, record, value_of
from evplanner.solvers.exact.weighted_search import ValueFunctions, best_value

# A drive that departs at one of its breakpoints, `soc`, with its term there. The last two fields
# bound that term plus all that follow it.
MOVE = record("head subpath", "used_soc soc hours cost value_to_go hours_to_go")


class Direction(NamedTuple):
    """A graph, with one weight's value functions from its source and, mirrored, to its target."""

    graph: ChargerGraph
    before: ValueFunctions
    after: ValueFunctions


class Moves(NamedTuple):
    """Charger `c` has the moves `moves[first[c]:first[c + 1]]`, by rising `value_to_go`."""

    first: Indices
    moves: Records


@kernel
def charger_values(before: ValueFunctions, after: ValueFunctions) -> Floats:
    """For each charger, the value of the best breakpoint plan that stops there."""
    values = np.full(len(before.ranges), np.inf)
    for charger, own in enumerate(before.ranges):
        for index in range(own.start, own.end):
            step = before.steps[index]
            value = step.value + best_value(after, charger, -step.soc)
            values[charger] = min(values[charger], value)
    return values


@kernel
def mark_needed_chargers(
    direction: Direction, value_bound: float, needed: Flags, meter: Meter
) -> None:
    """Mark each charger where a plan within the bound might stop before its free drive."""
    graph, before, after = direction
    for charger, own in enumerate(before.ranges):
        for index in range(own.start, own.end):
            if needed[charger] or must_stop(meter):
                break
            step = before.steps[index]
            spare = value_bound - step.value
            if _value_onward(graph, after, charger, step.soc, spare, meter) <= spare:
                needed[charger] = True


@kernel
def needed_drives(direction: Direction, value_bound: float) -> Flags:
    """For each drive, whether a plan within the bound might use it, with any charge."""
    graph, before, after = direction
    profiles = graph.profiles
    # A plan can do no better on either side than one with more freedom: one that departs at the
    # next breakpoint up, and arrives at the next one down.
    value_before = np.empty(profiles.shape)
    value_after = np.empty(profiles.shape)
    for charger in range(len(profiles)):
        for index in range(profiles.shape[1]):
            soc = profiles[charger, index].soc
            value_before[charger, index] = best_value(before, charger, soc)
            value_after[charger, index] = best_value(after, charger, -soc)
    terms = term_buffer(profiles)
    needed = np.zeros(len(graph.drives), np.bool_)
    for tail in range(len(profiles)):
        for index in range(graph.first[tail], graph.first[tail + 1]):
            drive = graph.drives[index]
            term_count = drive_terms(profiles, tail, drive, terms)
            above = 0
            below = 0
            for term_index in range(term_count):
                low = terms[term_index]
                high = terms[min(term_index + 1, term_count - 1)]
                while profiles[tail, above].soc < high.soc - SOC_EPS:
                    above += 1
                while profiles[drive.head, below + 1].soc <= low.soc - drive.used_soc + SOC_EPS:
                    below += 1
                term = min(value_of(low, before.weight), value_of(high, before.weight))
                if value_before[tail, above] + term + value_after[drive.head, below] <= value_bound:
                    needed[index] = True
                    break
    return needed


def promising_moves(
    direction: Direction, value_bound: float, times_after: ValueFunctions, meter: Meter
) -> Moves:
    """The moves that a plan within the bound might make before its free drive.

    `times_after` are the value functions to the target under time alone.
    """
    graph = direction.graph
    room = len(graph.drives) * 2 * graph.profiles.shape[1]
    unsorted = Moves(np.zeros_like(graph.first), np.empty(room, MOVE))
    count = _find_moves(direction, value_bound, times_after, unsorted, meter)
    moves = unsorted.moves[:count]
    tails = np.arange(len(graph.profiles)).repeat(np.diff(unsorted.first))
    return Moves(unsorted.first, moves.take(np.lexsort((moves["value_to_go"], tails))))


@kernel
def _find_moves(
    direction: Direction,
    value_bound: float,
    times_after: ValueFunctions,
    found: Moves,
    meter: Meter,
) -> int:
    """Fill `found`, and return the number of moves."""
    graph, before, after = direction
    terms = term_buffer(graph.profiles)
    count = 0
    for tail in range(len(graph.profiles)):
        for index in range(graph.first[tail], graph.first[tail + 1]):
            drive = graph.drives[index]
            term_count = 0 if must_stop(meter) else drive_terms(graph.profiles, tail, drive, terms)
            meter.work_left[0] -= 3 * term_count
            for term_index in range(term_count):
                if _is_dominated_by_neighbour(terms, term_index, term_count):
                    continue
                term = terms[term_index]
                value = value_of(term, after.weight)
                arrival_soc = term.soc - drive.used_soc
                spare = value_bound - best_value(before, tail, term.soc) - value
                onward = _value_onward(graph, after, drive.head, arrival_soc, spare, meter)
                if onward > spare:
                    continue
                move = found.moves[count]
                move.head = drive.head
                move.subpath = drive.subpath
                move.used_soc = drive.used_soc
                move.soc = term.soc
                move.hours = term.hours
                move.cost = term.cost
                move.value_to_go = value + onward
                onward_h = _quick_bound_onward(graph, times_after, drive.head, arrival_soc)
                move.hours_to_go = term.hours + onward_h
                count += 1
        found.first[tail + 1] = count
    return count


@inlined
def _is_dominated_by_neighbour(terms: Records, index: int, count: int) -> bool:
    """Whether the next term up or down is as good on both counts. Ties go to more charge."""
    term = terms[index]
    if index + 1 < count and _is_as_good(terms[index + 1], term):
        return True
    if index == 0:
        return False
    below = terms[index - 1]
    return _is_as_good(below, term) and not _is_as_good(term, below)


@inlined
def _is_as_good(one: Record, other: Record) -> bool:
    return one.hours <= other.hours + TERM_EPS and one.cost <= other.cost + TERM_EPS


@inlined
def _quick_bound_onward(
    graph: ChargerGraph, after: ValueFunctions, charger: int, soc: float
) -> float:
    """A bound on the way on from an arrival: one at the breakpoint below can do the same."""
    return best_value(after, charger, -breakpoint_below(graph.profiles, charger, soc).soc)


@inlined
def _value_onward(
    graph: ChargerGraph, after: ValueFunctions, charger: int, soc: float, spare: float, meter: Meter
) -> float:
    """The least value of the way on from an arrival. Above `spare`, it is only a lower bound."""
    quick = _quick_bound_onward(graph, after, charger, soc)
    if quick > spare:
        return quick
    best = best_value(after, charger, -soc)
    if best == quick:
        return best
    # Try an idle stop here.
    meter.work_left[0] -= graph.first[charger + 1] - graph.first[charger]
    profiles = graph.profiles
    leaving = profile_value(profiles, charger, soc, after.weight)
    for index in range(graph.first[charger], graph.first[charger + 1]):
        drive = graph.drives[index]
        arrival_soc = soc - drive.used_soc
        if arrival_soc >= profiles[drive.head, 0].soc - SOC_EPS:
            term = leaving + value_of(drive, after.weight)
            term -= profile_value(profiles, drive.head, arrival_soc, after.weight)
            best = min(best, term + best_value(after, drive.head, -arrival_soc))
    return best
