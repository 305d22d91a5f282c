"""A label-correcting search for the least value, under one weight, of reaching each charger.

A label's value is net of its charger's profile, so arriving with less charge is never worse: it
leaves more departures open. Each charger thus keeps a step function of the arrival charge, whose
steps rise in charge and fall in value. The best plan under a weight is a breakpoint plan, so only
those are searched. The step functions are exact at breakpoints, and give every bound in `bounds`.
"""

import heapq
from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Floats
from evplanner.jit import as_int, inlined, kernel
from evplanner.solvers.exact.effort import Meter, must_stop
from evplanner.solvers.exact.graph import (
    ChargerGraph,
    drive_terms,
    profile_value,
    term_buffer,
    top_soc,
)
from evplanner.solvers.exact.records import (
    LABEL,
    NONE,
    SOC_EPS,
    TERM_EPS,
    Record,
    Records,
    Weight,
    record,
    value_of,
)

STEP = record("label", "soc value")
# A charger's steps are `steps[start:end]`, and may grow to `limit` before they have to move.
LABEL_RANGE = record("start end limit", "")


class ValueFunctions(NamedTuple):
    """A step function for each charger. Each step names the label that it stands for."""

    weight: Weight
    ranges: Records
    steps: Records
    labels: Records


def search(graph: ChargerGraph, weight: Weight, meter: Meter) -> ValueFunctions:
    """The value functions of the whole graph, from its source."""
    room = 2 * len(graph.drives) + 4096
    while True:
        ranges = np.zeros(len(graph.profiles), LABEL_RANGE)
        values = ValueFunctions(weight, ranges, np.empty(2 * room, STEP), label_pool(graph, room))
        values.steps[0] = (0, values.labels[0]["soc"], 0.0)
        ranges[graph.source] = (0, 1, 1)
        if _search(graph, values, meter):
            return values
        room *= 4


def label_pool(graph: ChargerGraph, room: int) -> Records:
    """Room for labels, the first being the plan that has not left the source."""
    pool = np.empty(room, LABEL)
    soc = graph.profiles[graph.source, 0]["soc"]
    pool[0] = (graph.source, NONE, NONE, soc, soc, 0.0, 0.0)
    return pool


def best_label(values: ValueFunctions, charger: int) -> int:
    """The label of least value at a charger, or NONE if none gets there."""
    start, end, _limit = values.ranges.item(charger)
    return int(values.steps[end - 1]["label"]) if start < end else NONE


@inlined
def best_value(values: ValueFunctions, charger: int, soc: float) -> float:
    """The least value of arriving at a charger with at most this charge."""
    own = values.ranges[charger]
    above = _first_above(values.steps, own, soc + SOC_EPS)
    return values.steps[above - 1].value if above > own.start else np.inf


@inlined
def extend_label(labels: Records, at: int, parent: int, drive: Record, term: Record) -> None:
    """Write, at an index, the label that follows `parent` along a drive with this term."""
    label = labels[at]
    label.charger = drive.head
    label.parent = parent
    label.subpath = drive.subpath
    label.departure_soc = term.soc
    label.soc = term.soc - drive.used_soc
    label.hours = labels[parent].hours + term.hours
    label.cost = labels[parent].cost + term.cost


@kernel
def _search(graph: ChargerGraph, values: ValueFunctions, meter: Meter) -> bool:
    """Scan the charger with the best unscanned step until none is left. False if out of room."""
    profiles = graph.profiles
    weight, ranges, steps, labels = values
    terms = term_buffer(profiles)
    # A charger's key is the least value, its profile included, of its unscanned steps.
    keys = np.full(len(profiles), np.inf)
    first_unscanned = np.zeros(len(profiles), np.int64)  # label, for each charger
    full_values = np.full(len(profiles), np.inf)
    keys[graph.source] = 0.0
    heap = [(0.0, graph.source)]
    label_count = 1
    step_count = 1
    while heap and not must_stop(meter):
        key, tail = heapq.heappop(heap)
        if key != keys[tail]:
            continue
        keys[tail] = np.inf
        first_new = first_unscanned[tail]
        first_unscanned[tail] = label_count
        work = 0
        for index in range(graph.first[tail], graph.first[tail + 1]):
            drive = graph.drives[index]
            head = drive.head
            if key + value_of(drive, weight) >= full_values[head]:
                continue
            term_count = drive_terms(profiles, tail, drive, terms)
            work += 1 + 2 * term_count
            for term_index in range(term_count):
                term = terms[term_index]
                below = _first_above(steps, ranges[tail], term.soc + SOC_EPS) - 1
                if below < ranges[tail].start or steps[below].label < first_new:
                    continue
                soc = term.soc - drive.used_soc
                value = steps[below].value + value_of(term, weight)
                if value >= best_value(values, head, soc) - TERM_EPS:
                    continue
                step_count = make_room(steps, ranges[head], step_count)
                if step_count == NONE or label_count == len(labels):
                    return False
                extend_label(labels, label_count, steps[below].label, drive, term)
                _insert(steps, ranges[head], soc, value, label_count)
                label_count += 1
                _note_full_value(profiles, head, soc, value, weight, full_values)
                head_key = value + profile_value(profiles, head, soc, weight)
                if head_key < keys[head]:
                    keys[head] = head_key
                    heapq.heappush(heap, (head_key, as_int(head)))
        meter.work_left[0] -= work
    return True


@inlined
def _note_full_value(
    profiles: Records, charger: int, soc: float, value: float, weight: Weight, full_values: Floats
) -> None:
    """Keep the value of arriving empty and charging to the top: no worse arrival adds a step."""
    if soc <= profiles[charger, 0].soc + SOC_EPS:
        full_soc = top_soc(profiles, charger)
        full_values[charger] = value + profile_value(profiles, charger, full_soc, weight)


@inlined
def _first_above(steps: Records, own: Record, soc: float) -> int:
    """The index of a charger's first step above some charge, by bisection."""
    low = own.start
    high = own.end
    while low < high:
        middle = (low + high) >> 1
        if steps[middle].soc <= soc:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def make_room(steps: Records, own: Record, used: int) -> int:
    """Move a full range to fresh space. Returns the rows now in use, or NONE if out of room."""
    if own.end < own.limit:
        return used
    count = own.end - own.start
    limit = used + 2 * count + 4
    if limit > len(steps):
        return NONE
    for index in range(count):
        steps[used + index] = steps[own.start + index]
    own.start = used
    own.end = used + count
    own.limit = limit
    return own.limit


@inlined
def _insert(steps: Records, own: Record, soc: float, value: float, label: int) -> None:
    """Add a step that none dominates, in place of those that it dominates."""
    at = _first_above(steps, own, soc - SOC_EPS)
    first_kept = at
    while first_kept < own.end and steps[first_kept].value >= value - TERM_EPS:
        first_kept += 1
    shift = at + 1 - first_kept
    if shift > 0:
        for index in range(own.end, at, -1):
            steps[index] = steps[index - 1]
    elif shift < 0:
        for index in range(first_kept, own.end):
            steps[index + shift] = steps[index]
    steps[at].soc = soc
    steps[at].value = value
    steps[at].label = label
    own.end += shift
