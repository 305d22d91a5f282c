"""Finds segments: a breakpoint plan from the origin, one free drive, and one to the destination.

A segment is found even where both its ends are dominated.
"""

from typing import NamedTuple

import numpy as np

from evplanner.jit import inlined, kernel
from evplanner.solvers.exact.effort import Meter, must_stop
from evplanner.solvers.exact.envelope import SPAN, improves
from evplanner.solvers.exact.graph import ChargerGraph, drive_terms, term_buffer
from evplanner.solvers.exact.label_search import LabelSets
from evplanner.solvers.exact.records import (
    SOC_EPS,
    TERM_EPS,
    Record,
    Records,
    Weight,
    record,
    value_of,
)

# The labels on either side of the free drive, and its departure charge at each end.
SEGMENT = record("before after subpath", "fast_soc slow_soc")


class _Join(NamedTuple):
    """What one search for segments reads, and the two arrays that it fills."""

    before: LabelSets
    after: LabelSets
    weight: Weight
    value_bound: float
    envelope: Records
    segments: Records
    spans: Records


def find_segments(
    graph: ChargerGraph,
    before: LabelSets,
    after: LabelSets,
    weight: Weight,
    envelope: Records,
    meter: Meter,
) -> tuple[Records, Records]:
    """The segments that reach below both the envelope and the labels' bound, and their spans.

    `before` has the labels from the origin, and `after` the mirrored ones from the destination.
    """
    value_bound = min(before.value_bound, after.value_bound)
    room = 1 << 16
    while True:
        segments = np.empty(room, SEGMENT)
        spans = np.empty(room, SPAN)
        join = _Join(before, after, weight, value_bound, envelope, segments, spans)
        count = _join_across_drives(graph, join, meter)
        if count < room or meter.work_left.item() < 0:
            return segments[:count], spans[:count]
        room *= 8


@kernel
def _join_across_drives(graph: ChargerGraph, join: _Join, meter: Meter) -> int:
    """Try each linear piece of each drive that trades time against cost. Returns the count."""
    terms = term_buffer(graph.profiles)
    count = 0
    for tail in range(len(graph.profiles)):
        if not _has_labels(join.before, tail):
            continue
        for index in range(graph.first[tail], graph.first[tail + 1]):
            drive = graph.drives[index]
            if not _has_labels(join.after, drive.head) or must_stop(meter):
                continue
            for term_index in range(1, drive_terms(graph.profiles, tail, drive, terms)):
                low = terms[term_index - 1]
                high = terms[term_index]
                more_h = high.hours - low.hours
                more_cost = high.cost - low.cost
                if more_h * more_cost < 0 and min(abs(more_h), abs(more_cost)) > TERM_EPS:
                    count = _join_labels(join, count, tail, drive, low, high, meter)
    return count


@inlined
def _has_labels(labels: LabelSets, charger: int) -> bool:
    return labels.first[charger] < labels.first[charger + 1]


@inlined
def _join_labels(
    join: _Join, count: int, tail: int, drive: Record, low: Record, high: Record, meter: Meter
) -> int:
    """Try each pair of labels around a drive that is free between the terms `low` and `high`."""
    before = join.before
    after = join.after
    weight = join.weight
    spare = join.value_bound - min(value_of(low, weight), value_of(high, weight))
    least_after = value_of(after.pool[after.order[after.first[drive.head]]], weight)
    for before_index in range(before.first[tail], before.first[tail + 1]):
        start = before.pool[before.order[before_index]]
        if value_of(start, weight) + least_after > spare:
            break
        # A segment ends early where either stop would add no charge.
        least_soc = max(low.soc, start.soc)
        if least_soc >= high.soc - SOC_EPS:
            continue
        for after_index in range(after.first[drive.head], after.first[drive.head + 1]):
            end = after.pool[after.order[after_index]]
            if value_of(start, weight) + value_of(end, weight) > spare or count == len(join.spans):
                break
            meter.work_left[0] -= 2
            most_soc = min(high.soc, drive.used_soc - end.soc)
            if most_soc <= least_soc + SOC_EPS:
                continue
            segment = join.segments[count]
            segment.before = before.order[before_index]
            segment.after = after.order[after_index]
            segment.subpath = drive.subpath
            more_is_slower = high.hours > low.hours
            segment.fast_soc = least_soc if more_is_slower else most_soc
            segment.slow_soc = most_soc if more_is_slower else least_soc
            span = join.spans[count]
            span.fast_hours, span.fast_cost = _totals(start, low, high, end, segment.fast_soc)
            span.slow_hours, span.slow_cost = _totals(start, low, high, end, segment.slow_soc)
            fast_value = span.fast_hours * weight.time + span.fast_cost * weight.money
            slow_value = span.slow_hours * weight.time + span.slow_cost * weight.money
            if min(fast_value, slow_value) <= join.value_bound and improves(join.envelope, span):
                count += 1
    return count


@inlined
def _totals(
    start: Record, low: Record, high: Record, end: Record, soc: float
) -> tuple[float, float]:
    """The hours and cost of two labels, and of the drive between them if it departs with `soc`."""
    share = (soc - low.soc) / (high.soc - low.soc)
    hours = start.hours + low.hours + share * (high.hours - low.hours) + end.hours
    cost = start.cost + low.cost + share * (high.cost - low.cost) + end.cost
    return hours, cost
