"""A Pareto local search, which settles the charges of proposed plans under the stop rules.

A plan's neighbours are the far ends of its `edges`, and the plans with one drive at another speed,
on another road or past the next stop. An edge that trades time against cost is a segment. Every
neighbour that reaches the envelope is searched in turn.
"""

import functools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Flags, Indices
from evplanner.jit import called, inlined, kernel
from evplanner.solvers.exact.archive import Archive, Departures, Ends
from evplanner.solvers.exact.edges import (
    VISIT,
    copy_visits,
    evaluate,
    follow_edge,
    keep_least_charges,
    load_visits,
    set_drive,
    store_visits,
)
from evplanner.solvers.exact.effort import Effort
from evplanner.solvers.exact.envelope import SPAN, improves
from evplanner.solvers.exact.graph import ChargerGraph, top_soc
from evplanner.solvers.exact.records import (
    DESTINATION,
    EPS,
    NONE,
    Departure,
    Records,
    Weight,
)
from evplanner.solvers.exact.rule_search import DEPARTURE
from evplanner.solvers.exact.stop_rules import (
    StopRules,
)

MAX_ROUNDS = 20
SWAPS_PER_DRIVE = 16  # the most that are tried
MAX_DESCENT_STEPS = 100


class _Edges(NamedTuple):
    """What a round finds: each span, the plan that it starts from, and the one at its far end."""

    spans: Records
    starts: Indices  # NONE where only the far end counts
    start_is_slower: Flags
    ends: Records


def as_rows(plans: Iterable[Sequence[Departure]]) -> Records:
    """Plans as rows of `DEPARTURE`."""
    lists = [[(each.charger, each.subpath, each.soc) for each in plan] for plan in plans]
    width = max(map(len, lists), default=0) + 1
    padded = [plan + [(DESTINATION, 0, 0.0)] * (width - len(plan)) for plan in lists]
    return np.array(padded, DEPARTURE).reshape(len(lists), width)


def stacked(batches: Sequence[Records]) -> Records:
    """Several arrays of plans as one, as wide as the widest."""
    plans = np.zeros((sum(map(len, batches)), max(batch.shape[1] for batch in batches)), DEPARTURE)
    plans["charger"] = DESTINATION
    row = 0
    for batch in batches:
        plans[row : row + len(batch), : batch.shape[1]] = batch
        row += len(batch)
    return plans


def settle(
    graph: ChargerGraph,
    rules: StopRules,
    plans: Records,
    archive: Archive,
    extra_h: float,
    effort: Effort,
    rounds: int = MAX_ROUNDS,
) -> None:
    """Offer the archive some plans, and all that their edges lead to along the envelope.

    The search goes on for so many rounds, from the plans up to `extra_h` after the fastest.
    """
    seen: set[bytes] = set()
    for _ in range(rounds):
        effort.check()
        plans = _unseen(plans, seen)
        if not len(plans):
            return
        room = len(plans) * (4 + 2 * SWAPS_PER_DRIVE) * plans.shape[1]
        ends = np.empty((room, plans.shape[1]), DEPARTURE)
        edges = _Edges(
            np.empty(room, SPAN), np.empty(room, np.int32), np.empty(room, np.bool_), ends
        )
        count = _find_edges(graph, rules, plans, archive.envelope, edges)
        edges = _Edges(
            edges.spans[:count].copy(), edges.starts, edges.start_is_slower, ends[:count].copy()
        )
        kept = archive.add(edges.spans, functools.partial(_ends, plans, edges))
        in_time = edges.spans["fast_hours"][kept] <= archive.fastest_hours + extra_h
        plans = edges.ends[kept][in_time]


def _ends(plans: Records, edges: _Edges, index: int) -> Ends:
    end = _departures(edges.ends[index])
    if edges.starts[index] == NONE:
        return end, end
    start = _departures(plans[edges.starts[index]])
    return (end, start) if edges.start_is_slower[index] else (start, end)


def _unseen(plans: Records, seen: set[bytes]) -> Records:
    rounded = plans.copy()
    rounded["soc"] = rounded["soc"].round(8)
    rows = []
    for row, plan in enumerate(rounded):
        if plan.tobytes() not in seen:
            seen.add(plan.tobytes())
            rows.append(row)
    return plans[rows]


def _departures(row: Records) -> Departures:
    return tuple(
        Departure(charger, soc, subpath)
        for charger, subpath, soc in row.tolist()
        if charger != DESTINATION
    )


@kernel
def descend(graph: ChargerGraph, rules: StopRules, plans: Records, weight: Weight) -> None:
    """Move each plan, in place, along edges that lower its value, until none does."""
    room = np.empty((2, plans.shape[1]), VISIT)
    for row in range(len(plans)):
        length = load_visits(graph, rules, plans[row], room[0])
        plan = room[0, :length]
        trial = room[1, :length]
        hours, cost = evaluate(rules, plan)
        value = hours * weight.time + cost * weight.money if hours < np.inf else -np.inf
        for _ in range(MAX_DESCENT_STEPS):
            start_value = value
            for edge in range(4 * (length - 2) if value > -np.inf else 0):
                hours, cost, _is_linear = follow_edge(rules, plan, edge, trial)
                if hours < np.inf and hours * weight.time + cost * weight.money < value - EPS:
                    value = hours * weight.time + cost * weight.money
                    copy_visits(trial, plan)
            if value == start_value:
                break
        store_visits(plan, plans[row])


@kernel
def _find_edges(
    graph: ChargerGraph, rules: StopRules, plans: Records, envelope: Records, edges: _Edges
) -> int:
    """Write the plans and their edges that reach below the envelope, and return how many.

    The plans themselves are mended, in place, where a stop adds too little.
    """
    room = np.empty((2, plans.shape[1]), VISIT)
    count = 0
    for row in range(len(plans)):
        length = load_visits(graph, rules, plans[row], room[0])
        plan = room[0, :length]
        trial = room[1, :length]
        hours, cost = evaluate(rules, plan)
        if hours == np.inf:
            continue
        store_visits(plan, plans[row])
        old = (hours, cost)
        count = _offer(edges, count, envelope, NONE, old, old, plan)
        for edge in range(4 * (length - 2)):
            new_hours, new_cost, is_linear = follow_edge(rules, plan, edge, trial)
            if new_hours == np.inf:
                continue
            new = (new_hours, new_cost)
            more_h = new_hours - hours
            more_cost = new_cost - cost
            if is_linear and more_h * more_cost < 0 and min(abs(more_h), abs(more_cost)) > EPS:
                count = _offer(edges, count, envelope, row, old, new, trial)
            else:
                count = _offer(edges, count, envelope, NONE, new, new, trial)
        for index in range(length - 1):
            for skipped in range(2 if index < length - 2 else 1):
                shorter = room[1, : length - skipped]
                count = _offer_swaps(graph, rules, plan, index, shorter, envelope, edges, count)
    return count


@called
def _offer_swaps(
    graph: ChargerGraph,
    rules: StopRules,
    plan: Records,
    index: int,
    trial: Records,
    envelope: Records,
    edges: _Edges,
    count: int,
) -> int:
    """Try each other drive from a stop, with the same departure and with the same arrival.

    It leads to the next stop or, if `trial` is one shorter than the plan, to the one after that.
    """
    own = plan[index]
    skipped = len(plan) - len(trial)
    following = plan[index + 1 + skipped]
    tried = 0
    for slot in range(graph.first[own.charger], graph.first[own.charger + 1]):
        drive = graph.drives[slot]
        if drive.head != following.charger or drive.subpath == own.subpath:
            continue
        for soc in own.soc, following.arrival_soc + drive.used_soc:
            tried += 1
            if tried > SWAPS_PER_DRIVE:
                return count
            copy_visits(plan[: index + 1], trial)
            copy_visits(plan[index + 1 + skipped :], trial[index + 1 :])
            set_drive(trial[index], drive)
            top = top_soc(rules.profiles, rules.kind[own.charger])
            trial[index].soc = min(soc, top)
            keep_least_charges(rules, trial)
            totals = evaluate(rules, trial)
            if totals < (np.inf, np.inf):
                count = _offer(edges, count, envelope, NONE, totals, totals, trial)
    return count


@inlined
def _offer(
    edges: _Edges,
    count: int,
    envelope: Records,
    start: int,
    start_totals: tuple[float, float],
    end_totals: tuple[float, float],
    end: Records,
) -> int:
    """Write an edge if it reaches below the envelope. Totals are hours and cost."""
    start_is_slower = start_totals > end_totals
    span = edges.spans[count]
    span.fast_hours, span.fast_cost = end_totals if start_is_slower else start_totals
    span.slow_hours, span.slow_cost = start_totals if start_is_slower else end_totals
    if not improves(envelope, span):
        return count
    edges.starts[count] = start
    edges.start_is_slower[count] = start_is_slower
    store_visits(end, edges.ends[count])
    return count + 1
