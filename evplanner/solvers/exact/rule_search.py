"""A best-first label search under the stop rules, for good plans under one weight.

Labels carry the true time, cost and charge, so each stop is priced by its own clock. The grid's
estimates order the search. It is a heuristic: a charger extends only so many labels, and a drive
departs only with a few likely charges. `local_search` then settles the charges.
"""

import heapq
from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Floats, Indices
from evplanner.jit import inlined, kernel
from evplanner.solvers.exact.effort import Meter, must_stop
from evplanner.solvers.exact.graph import ChargerGraph, top_soc
from evplanner.solvers.exact.grid_search import GridValues, value_onward
from evplanner.solvers.exact.records import (
    DESTINATION,
    EPS,
    NONE,
    ORIGIN,
    Record,
    Records,
    record,
    value_of,
)
from evplanner.solvers.exact.stop_rules import (
    StopRules,
    least_charge_soc,
    least_departure_soc,
    profile_at,
    surcharge_at,
)

# Unlike a `LABEL`'s, its hours and cost are all that is spent up to plugging in. The net figures
# are those less the profile's at the arrival charge. `older` links a charger's extended labels.
RULE_LABEL = record(
    "charger parent subpath older", "departure_soc soc hours cost surcharge net_hours net_cost"
)
# One drive of a plan. A plan is a row of them, padded with drives that leave the destination.
DEPARTURE = record("charger subpath", "soc")
# Lets a plan use the very last of the charge, whatever the rounding.
FIT_SOC = 1e-10
# Where the estimate sees no way on, a label is still tried, but last.
HOPELESS_VALUE = 1e9


class SearchSize(NamedTuple):
    """How much one search may do."""

    drives: int  # the best, to which the graph is cut
    labels_per_charger: int  # that are extended
    extensions: int  # in all, once a plan is known
    plans: int


def good_plans(graph: ChargerGraph, values: GridValues, size: SearchSize, meter: Meter) -> Records:
    """Plans that keep the rules, about in order of their value, as rows of `DEPARTURE`."""
    most_per_drive = 2 * graph.profiles.shape[1] + 4
    room = min(len(graph.drives) * size.labels_per_charger * most_per_drive + 1, 4_000_000)
    pool = np.empty(room, RULE_LABEL)
    return _trace(pool, _search(graph, values, size, pool, meter))


@kernel
def _search(
    graph: ChargerGraph, values: GridValues, size: SearchSize, pool: Records, meter: Meter
) -> Indices:
    """Fill the pool, and return the labels that reach the destination."""
    rules = values.terms.rules
    newest = np.full(len(graph.profiles), NONE, np.int32)
    extended = np.zeros(len(graph.profiles), np.int32)
    arrived = np.empty(size.plans, np.int32)
    socs = np.empty(2 * graph.profiles.shape[1] + 4)
    _start(pool[0], rules.start_soc)
    heap = [(0.0, 0)]
    count = 1
    plan_count = 0
    extensions = 0
    while heap and plan_count < size.plans and not must_stop(meter):
        _value, parent = heapq.heappop(heap)
        label = pool[parent]
        tail = label.charger
        is_full = tail != DESTINATION and extended[tail] == size.labels_per_charger
        if is_full or _is_dominated(pool, parent, newest[tail], rules):
            continue
        label.older = newest[tail]
        newest[tail] = parent
        extended[tail] += 1
        if tail == DESTINATION:
            arrived[plan_count] = parent
            plan_count += 1
        extensions += 1
        if plan_count and extensions > size.extensions:
            break
        for index in range(graph.first[tail], graph.first[tail + 1]):
            drive = graph.drives[index]
            if drive.head != DESTINATION and extended[drive.head] == size.labels_per_charger:
                continue
            for choice in range(_departure_socs(rules, label, drive, socs)):
                if count < len(pool):
                    new = pool[count]
                    _extend(rules, label, drive, socs[choice], new)
                    new.parent = parent
                    onward = min(value_onward(values, drive.head, new.soc), HOPELESS_VALUE)
                    heapq.heappush(heap, (value_of(new, values.terms.weight) + onward, count))
                    count += 1
    meter.work_left[0] -= 5 * count
    return arrived[:plan_count]


@inlined
def _start(label: Record, soc: float) -> None:
    label.charger = ORIGIN
    label.parent = NONE
    label.soc = soc
    label.hours = 0.0
    label.cost = 0.0
    label.surcharge = 0.0
    label.net_hours = 0.0
    label.net_cost = 0.0


@inlined
def _departure_socs(rules: StopRules, label: Record, drive: Record, socs: Floats) -> int:
    """Write the charges worth leaving with along a drive, and return how many.

    They are the least and the most that the rules allow, the breakpoints of both profiles
    between those, and the charge at which a stay ends.
    """
    profiles = rules.profiles
    tail_kind = rules.kind[label.charger]
    head_kind = rules.kind[drive.head]
    least = label.soc + least_charge_soc(rules, label.charger)
    least = max(least, profiles[head_kind, 0].soc + drive.used_soc)
    least = max(least, least_departure_soc(rules, drive.subpath))
    most_arrival_soc = top_soc(profiles, head_kind) - least_charge_soc(rules, drive.head)
    most = min(top_soc(profiles, tail_kind), most_arrival_soc + drive.used_soc)
    if least > most + FIT_SOC:
        return 0
    socs[0] = min(least, most) if label.charger != ORIGIN else label.soc
    if label.charger == ORIGIN or drive.head == DESTINATION or most - least < FIT_SOC:
        return 1
    socs[1] = most
    count = 2
    stay_end_h = label.hours - label.net_hours + rules.free_h[label.charger]
    for index in range(profiles.shape[1] - 1):
        band = profiles[tail_kind, index]
        count = _append_between(socs, count, band.soc, least, most)
        count = _append_between(
            socs, count, profiles[head_kind, index].soc + drive.used_soc, least, most
        )
        if (
            rules.free_h[label.charger]
            and band.hours < stay_end_h < profiles[tail_kind, index + 1].hours
        ):
            soc = band.soc + (stay_end_h - band.hours) / band.hours_per_soc
            count = _append_between(socs, count, soc, least, most)
    return count


@inlined
def _append_between(socs: Floats, count: int, soc: float, least: float, most: float) -> int:
    if least + FIT_SOC < soc < most - FIT_SOC:
        socs[count] = soc
        return count + 1
    return count


@inlined
def _extend(rules: StopRules, label: Record, drive: Record, soc: float, new: Record) -> None:
    """Write the label that charges up to `soc` and then makes a drive."""
    profile_h, profile_cost = profile_at(rules, label.charger, soc)
    left_h = max(label.net_hours + profile_h - rules.free_h[label.charger], label.hours)
    new.charger = drive.head
    new.subpath = drive.subpath
    new.departure_soc = soc
    new.soc = soc - drive.used_soc
    new.hours = left_h + drive.hours
    new.cost = label.net_cost + profile_cost + label.surcharge * soc + drive.cost
    new.surcharge = surcharge_at(rules, drive.head, new.hours)
    profile_h, profile_cost = profile_at(rules, drive.head, new.soc)
    new.net_hours = new.hours - profile_h
    new.net_cost = new.cost - profile_cost - new.surcharge * new.soc


@inlined
def _is_dominated(pool: Records, index: int, other: int, rules: StopRules) -> bool:
    """Whether a label in the list from `other` can leave with any charge that this one can, as
    early and as cheaply. That ignores the price of the hour at later stops."""
    label = pool[index]
    while other != NONE:
        rival = pool[other]
        other = rival.older
        if rival.surcharge > label.surcharge:
            continue
        if label.charger == DESTINATION or rules.free_h[label.charger]:
            has_enough = label.charger == DESTINATION or rival.soc >= label.soc - FIT_SOC
            if has_enough and rival.hours <= label.hours + EPS and rival.cost <= label.cost + EPS:
                return True
        if rival.soc <= label.soc + FIT_SOC and rival.net_hours <= label.net_hours + EPS:
            saving = (label.surcharge - rival.surcharge) * label.soc
            if rival.net_cost <= label.net_cost + saving + EPS:
                return True
    return False


@kernel
def _trace(pool: Records, arrived: Indices) -> Records:
    """The plans that end in some labels."""
    lengths = np.zeros(len(arrived), np.int64)
    for row, last in enumerate(arrived):
        label = last
        while pool[label].parent != NONE:
            lengths[row] += 1
            label = pool[label].parent
    plans = np.zeros((len(arrived), lengths.max() + 1 if len(arrived) else 1), DEPARTURE)
    for row, last in enumerate(arrived):
        for column in range(plans.shape[1]):
            plans[row, column].charger = DESTINATION
        label = last
        for column in range(lengths[row] - 1, -1, -1):
            departure = plans[row, column]
            departure.charger = pool[pool[label].parent].charger
            departure.subpath = pool[label].subpath
            departure.soc = pool[label].departure_soc
            label = pool[label].parent
    return plans
