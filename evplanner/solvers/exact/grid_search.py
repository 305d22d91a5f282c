"""Dynamic programming on a grid of charge levels: the least value of plans through each charger.

A drive shifts a whole vector of levels at once, which makes this some twenty times faster than
the weighted search, and blind to ties. It runs in one of two modes.

An *estimate* interpolates between levels, and knows the stop rules. It says which chargers are
worth searching, and guides the search under those rules.

A *bound* rounds each drive's energy down, and gives each step of the grid the best pace and price
within it. That relaxed problem has an optimum on the grid, so no real plan has a lower value.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evplanner.geo.arcs import Floats, Indices
from evplanner.jit import as_int, inlined, kernel
from evplanner.solvers.exact.effort import Effort, Meter, must_stop
from evplanner.solvers.exact.graph import ChargerGraph, breakpoint_below, mirrored, top_soc
from evplanner.solvers.exact.records import DESTINATION, Record, Records, Weight, value_of
from evplanner.solvers.exact.stop_rules import (
    StopRules,
    arrival_hours,
    expected_surcharges,
    least_hours,
)

LEVELS = 128
TOP = LEVELS - 1
Levels = NDArray[np.float32]  # values, with a column for each level
UNREACHED = np.float32(1e30)  # finite, so that it can be interpolated
# Single precision may lose this share of a value over a whole plan.
PRECISION = 2e-4
LEAST_GAIN = np.float32(1 - 1e-6)
LEVEL_EPS = 1e-7
ESTIMATE_SWEEPS = 3
CLOCK_DOUBT_H = 0.25


class _Side(NamedTuple):
    """A graph or its mirror image, with each kind of charger tabulated by level."""

    graph: ChargerGraph
    order: Indices  # in which the chargers are swept
    hours: Floats  # of each kind's profile
    cost: Floats
    lowest: Indices  # level that each kind allows
    highest: Indices
    is_mirror: bool


class _Terms(NamedTuple):
    """What one pass needs beside its side."""

    weight: Weight
    rules: StopRules
    surcharges: Floats  # by charger
    low_soc: float  # of level 0
    step_soc: float
    is_bound: bool


class GridValues(NamedTuple):
    """The least values under one weight. Rows are chargers."""

    terms: _Terms
    leaving: Levels  # from the origin until the car leaves with at least each level
    onward: Levels  # from an arrival with each level, the stop included, to the destination
    through: NDArray[np.float32]  # of the whole plan, for each charger

    @property
    def weight(self) -> Weight:
        """The weight of the values."""
        return self.terms.weight

    def through_drives(self, graph: ChargerGraph) -> NDArray[np.float32]:
        """The least value of a whole plan with each drive of the graph, or of a part of it."""
        return _through_drives(graph, self.terms, self.leaving, self.onward)


class ChargeGrid:
    """A graph made ready for passes under any weight."""

    def __init__(
        self, graph: ChargerGraph, rules: StopRules, is_bound: bool, effort: Effort
    ) -> None:
        self.graph = graph
        # Not the very longest, which may be on a ferry.
        sample_h = np.sort(graph.drives["hours"][:: 1 + len(graph.drives) // 1000])
        self.long_drive_h = float(sample_h[len(sample_h) * 9 // 10]) if len(sample_h) else 0.0
        self._rules = rules
        self._is_bound = is_bound
        socs = rules.profiles["soc"]
        self._low_soc = float(socs[:, 0].min())
        # The destination takes any charge, but no car has more than the origin or a stop gives.
        others = np.delete(socs, DESTINATION, axis=0)
        self._step_soc = max(float(others[others < np.inf].max()) - self._low_soc, 1e-6) / TOP
        hours, cost, lowest, highest = _tabulate(
            rules.profiles, self._low_soc, self._step_soc, is_bound
        )

        def side(is_mirror: bool, _: Meter) -> tuple[_Side, Floats]:
            own = mirrored(graph) if is_mirror else graph
            driving_h = least_hours(own)
            order = np.argsort(driving_h)[: np.isfinite(driving_h).sum()].astype(np.int32)
            if not is_mirror:
                return _Side(own, order, hours, cost, lowest, highest, False), driving_h
            tables = -hours[:, ::-1], -cost[:, ::-1], TOP - highest, TOP - lowest
            return _Side(own, order, *tables, True), driving_h

        forward, backward = effort.map(side, (False, True), graph.is_worth_two_cores)
        self._forward, self.driving_h = forward
        self._backward, _ = backward

    def values(self, weight: Weight, meter: Meter, trip_h: float | None = None) -> GridValues:
        """Sweep from both ends. `trip_h` is about how long the best plan takes, for the clock."""
        surcharges = np.zeros(len(self.driving_h))
        if not self._is_bound:
            arrival_h = arrival_hours(self.driving_h, trip_h)
            surcharges = expected_surcharges(self._rules, arrival_h, CLOCK_DOUBT_H)
        terms = _Terms(
            weight, self._rules, surcharges, self._low_soc, self._step_soc, self._is_bound
        )
        arriving, leaving = _sweep(self._forward, terms, meter)
        _, mirror_leaving = _sweep(self._backward, terms, meter)
        onward = np.ascontiguousarray(mirror_leaving[:, ::-1])
        arriving += onward
        return GridValues(terms, leaving, onward, arriving.min(axis=1))


@inlined
def value_onward(values: GridValues, charger: int, soc: float) -> float:
    """The value from an arrival with some charge to the destination, between two levels."""
    level = min(max((soc - values.terms.low_soc) / values.terms.step_soc, 0.0), TOP)
    below = min(int(level), TOP - 1)
    upper = values.onward[charger, below + 1]
    lower = values.onward[charger, below]
    return upper + (below + 1 - level) * (lower - upper) if lower < UNREACHED else upper


@kernel
def _tabulate(
    profiles: Records, low_soc: float, step_soc: float, is_bound: bool
) -> tuple[Floats, Floats, Indices, Indices]:
    """Each profile's hours and cost by level, and its range of levels, rounded outwards."""
    hours = np.zeros((len(profiles), LEVELS))
    cost = np.zeros((len(profiles), LEVELS))
    lowest = np.empty(len(profiles), np.int32)
    highest = np.empty(len(profiles), np.int32)
    for kind in range(len(profiles)):
        floor = profiles[kind, 0].soc
        top = top_soc(profiles, kind)
        lowest[kind] = min(int((floor - low_soc) / step_soc + LEVEL_EPS), TOP)
        highest[kind] = min(int(np.ceil((top - low_soc) / step_soc - LEVEL_EPS)), TOP)
        for level in range(TOP):
            start_soc = low_soc + level * step_soc
            middle_soc = max(min(start_soc + step_soc / 2, top - 1e-9), floor)
            hours_per_soc = breakpoint_below(profiles, kind, middle_soc).hours_per_soc
            cost_per_soc = breakpoint_below(profiles, kind, middle_soc).cost_per_soc
            for index in range(profiles.shape[1] - 1 if is_bound else 0):
                band = profiles[kind, index]
                end_soc = profiles[kind, index + 1].soc
                if band.soc < start_soc + step_soc and start_soc < end_soc < np.inf:
                    hours_per_soc = min(hours_per_soc, band.hours_per_soc)
                    cost_per_soc = min(cost_per_soc, band.cost_per_soc)
            hours[kind, level + 1] = hours[kind, level] + hours_per_soc * step_soc
            cost[kind, level + 1] = cost[kind, level] + cost_per_soc * step_soc
    return hours, cost, lowest, highest


@kernel
def _sweep(side: _Side, terms: _Terms, meter: Meter) -> tuple[Levels, Levels]:
    """The least values of arriving at each charger and of leaving it, by level.

    Chargers are swept in order of their distance from the source. A drive back towards the source
    takes effect in the next sweep, and a bound sweeps until nothing changes.
    """
    graph = side.graph
    arriving = np.full((len(graph.profiles), LEVELS), UNREACHED, np.float32)
    leaving = np.full((len(graph.profiles), LEVELS), UNREACHED, np.float32)
    # The value of leaving full. A drive that is worth more on arrival can improve nothing.
    full_values = np.full(len(graph.profiles), UNREACHED, np.float32)
    # Twice as long as the grid, so that every shift reads a whole vector.
    row = np.full(2 * LEVELS + 1, UNREACHED, np.float32)
    pending = np.zeros(len(graph.profiles), np.bool_)
    arriving[graph.source] = 0.0
    pending[graph.source] = True
    sweeps = 0
    while pending.any() and (terms.is_bound or sweeps < ESTIMATE_SWEEPS):
        sweeps += 1
        for tail in side.order:
            if must_stop(meter):
                return arriving, leaving
            if not pending[tail]:
                continue
            pending[tail] = False
            _charge(side, terms, tail, arriving, row)
            if not _keep_gains(row, leaving, tail):
                continue
            full_values[tail] = row[side.highest[terms.rules.kind[tail]]]
            meter.work_left[0] -= graph.first[tail + 1] - graph.first[tail]
            for index in range(graph.first[tail], graph.first[tail + 1]):
                drive = graph.drives[index]
                value = np.float32(value_of(drive, terms.weight))
                shift, share = _shift(terms, drive)
                if row[shift] + value < full_values[drive.head]:
                    pending[drive.head] = True
                    _drive(side, terms, drive, row, shift, share, value, arriving)
    return arriving, leaving


@inlined
def _shift(terms: _Terms, drive: Record) -> tuple[np.uint32, np.float32]:
    """The whole levels that a drive uses, and the share of one more."""
    levels = min(drive.used_soc / terms.step_soc, LEVELS)
    whole = np.uint32(levels + LEVEL_EPS)
    share = 0.0 if terms.is_bound or levels - whole < LEVEL_EPS else levels - whole
    return whole, np.float32(share)


@inlined
def _least_level(terms: _Terms, drive: Record) -> int:
    """The least level on leaving that the via points on a drive demand."""
    if terms.is_bound or not len(terms.rules.least_soc):
        return 0
    return max(int((terms.rules.least_soc[drive.subpath] - terms.low_soc) / terms.step_soc), 0)


@inlined
def _drive(
    side: _Side,
    terms: _Terms,
    drive: Record,
    row: Levels,
    shift: np.uint32,
    share: np.float32,
    value: np.float32,
    arriving: Levels,
) -> None:
    """Lower the head's arrival values by those of leaving with `row` along a drive."""
    head = np.uint32(drive.head)
    rest = np.float32(1) - share
    least_level = _least_level(terms, drive)
    if least_level == 0:
        # A loop of fixed length with unsigned indices, which becomes a few vector instructions.
        for index in range(LEVELS):
            unsigned = np.uint64(index)
            left = unsigned + np.uint64(shift)
            new = rest * row[left] + share * row[left + np.uint64(1)] + value
            old = arriving[head, unsigned]
            arriving[head, unsigned] = new if new < old else old
        return
    # In the mirror image, the true departure is the arrival, and levels count down from the top.
    first = 0 if side.is_mirror else max(least_level - as_int(shift) - 1, 0)
    for level in range(first, LEVELS - least_level if side.is_mirror else LEVELS):
        new = rest * row[level + shift] + share * row[level + shift + 1] + value
        arriving[head, level] = min(arriving[head, level], new)


@inlined
def _charge(side: _Side, terms: _Terms, charger: int, arriving: Levels, row: Levels) -> None:
    """Write into `row` the least value of leaving a charger with at least each level."""
    rules = terms.rules
    kind = rules.kind[charger]
    lowest = side.lowest[kind]
    highest = side.highest[kind]
    is_stop = charger > DESTINATION
    least = int(rules.min_charge_soc / terms.step_soc) if is_stop and not terms.is_bound else 0
    free_h = rules.free_h[charger]
    # A bound, like the graph, counts no time for charging during a stay.
    time_weight = 0.0 if free_h and terms.is_bound else terms.weight.time
    surcharge = terms.surcharges[charger] * terms.step_soc
    if len(rules.least_soc):
        _spread_down(arriving[charger], TOP)
    for level in range(LEVELS):
        row[level] = UNREACHED
    if free_h and not terms.is_bound:
        for level in range(lowest + least, highest + 1):
            row[level] = _charge_during_stay(side, terms, charger, arriving, level - least, level)
    else:
        hours = side.hours[kind]
        cost = side.cost[kind]
        money_weight = terms.weight.money
        best_net = np.float64(UNREACHED)  # value of an arrival, less the profile's there
        for index in range(lowest, highest + 1 - least):
            start = np.uint64(index)
            end = np.uint64(index + least)
            start_value = (
                hours[start] * time_weight + (cost[start] + surcharge * start) * money_weight
            )
            end_value = hours[end] * time_weight + (cost[end] + surcharge * end) * money_weight
            net = arriving[charger, start] - start_value
            best_net = net if net < best_net else best_net
            row[end] = best_net + end_value
    _spread_down(row, highest)


@inlined
def _spread_down(values: Levels, highest: int) -> None:
    """Give each level the best value of any above it, since more charge never hurts."""
    best = UNREACHED
    for index in range(highest, -1, -1):
        level = np.uint64(index)
        best = values[level] if values[level] < best else best
        values[level] = best


@inlined
def _charge_during_stay(
    side: _Side, terms: _Terms, charger: int, arriving: Levels, last_start: int, level: int
) -> float:
    """The least value of leaving with a level, where only time beyond the stay counts."""
    kind = terms.rules.kind[charger]
    best = np.float64(UNREACHED)
    for start in range(side.lowest[kind], last_start + 1):
        hours = side.hours[kind, level] - side.hours[kind, start] - terms.rules.free_h[charger]
        cost = side.cost[kind, level] - side.cost[kind, start]
        cost += terms.surcharges[charger] * terms.step_soc * (level - start)
        value = max(hours, 0.0) * terms.weight.time + cost * terms.weight.money
        best = min(best, arriving[charger, start] + value)
    return best


@inlined
def _keep_gains(row: Levels, leaving: Levels, charger: int) -> bool:
    """Store a charger's new values if any is clearly lower, and say whether one is."""
    gains = False
    for level in range(LEVELS):
        gains |= row[level] < leaving[charger, level] * LEAST_GAIN
    if gains:
        for level in range(LEVELS):
            leaving[charger, level] = row[level]
    return gains


@kernel
def _through_drives(
    graph: ChargerGraph, terms: _Terms, leaving: Levels, onward: Levels
) -> NDArray[np.float32]:
    values = np.empty(len(graph.drives), np.float32)
    row = np.full(2 * LEVELS + 1, UNREACHED, np.float32)
    totals = np.empty(LEVELS, np.float32)
    # Values are not negative, so they sort as their bits do, and integers reduce in vectors.
    total_bits = totals.view(np.int32)
    for tail in range(len(graph.profiles)):
        if graph.first[tail] < graph.first[tail + 1]:
            for level in range(LEVELS):
                row[level] = leaving[tail, level]
        for index in range(graph.first[tail], graph.first[tail + 1]):
            drive = graph.drives[index]
            head = np.uint32(drive.head)
            shift, share = _shift(terms, drive)
            rest = np.float32(1) - share
            for level in range(LEVELS):
                left = np.uint64(level) + np.uint64(shift)
                arrival = rest * row[left] + share * row[left + np.uint64(1)]
                totals[level] = arrival + onward[head, level]
            least_bits = total_bits[0]
            for level in range(LEVELS):
                least_bits = min(least_bits, total_bits[level])
            total_bits[0] = least_bits
            values[index] = totals[0] + value_of(drive, terms.weight)
    return values
