"""The two-phase method: a dichotomic search over weights, with an enumeration in each interval.

The archive's envelope lies on or above the front. An enumeration under some weight finds every
undominated plan up to a value. Wherever the envelope lies at or below that value, nothing better
is left to find. What stays open is split at the weight's best plan, and each half is searched
under the weight that suits it.
"""

import math
from typing import NamedTuple

import numpy as np

from evplanner.solvers.exact import weighted_search
from evplanner.solvers.exact.archive import Archive
from evplanner.solvers.exact.effort import Effort
from evplanner.solvers.exact.envelope import OpenRange, range_above
from evplanner.solvers.exact.graph import ChargerGraph, mirrored
from evplanner.solvers.exact.label_search import LabelLimits
from evplanner.solvers.exact.records import COST, DESTINATION, EPS, NONE, TIE_SLACK_H, TIME, Weight
from evplanner.solvers.exact.scalarization import Scalarization
from evplanner.solvers.exact.weighted_search import ValueFunctions, best_label

# The size of a first enumeration. Past it, splitting the interval is cheaper than going deeper.
FIRST_MOVES = 2500
FIRST_CHARGERS = 60


class TimeRange(NamedTuple):
    """The times to search: up to `extra_h` after the fastest plan, or up to `until_h` if later."""

    extra_h: float
    from_h: float = 0.0
    until_h: float = 0.0


class SupportedPoint(NamedTuple):
    """The time and cost, as the graph counts them, of the best plan under some weight."""

    hours: float
    cost: float

    def value(self, weight: Weight) -> float:
        """The value under a weight."""
        return self.hours * weight.time + self.cost * weight.money

    def trades_with(self, cheaper: "SupportedPoint") -> bool:
        """Whether this plan is the faster of two, and the other the cheaper."""
        return self.hours < cheaper.hours - EPS and self.cost > cheaper.cost + EPS


class Interval(NamedTuple):
    """The part of the front between two supported points that is not yet proven."""

    fast: SupportedPoint
    cheap: SupportedPoint
    times: OpenRange
    scalarization: Scalarization  # the last that it was searched under
    value_bound: float  # up to which that search is complete
    # Once no other weight suits it better, the size of its next enumeration; until then 0.
    size: int = 0

    @property
    def gap_h(self) -> float:
        """How far the envelope lies above the bound, in hours."""
        return (self.times.top_value - self.value_bound) / self.scalarization.weight.time

    @property
    def weight(self) -> Weight:
        """The weight under which its two ends are equally good."""
        saving = self.fast.cost - self.cheap.cost
        return Weight.for_hour_worth(saving / (self.cheap.hours - self.fast.hours))


def keep_best(values: ValueFunctions, archive: Archive) -> SupportedPoint | None:
    """Offer the archive the best plan of a weighted search, if there is one, and return it."""
    label = best_label(values, DESTINATION)
    if label == NONE:
        return None
    archive.add_plans(values.labels, np.array([label]))
    best = values.labels[label]
    return SupportedPoint(float(best["hours"]), float(best["cost"]))


class DichotomicSearch:
    """Call `start`, and then `refine` while any interval is left.

    Either may raise `Interrupted` or `WorkSpent`. The archive's plans are real all the same, and
    once `start` has returned, `intervals` cover all that is not proven.
    """

    def __init__(
        self, graph: ChargerGraph, archive: Archive, times: TimeRange, effort: Effort
    ) -> None:
        self.intervals: list[Interval] = []
        self._graph = graph
        self._archive = archive
        self._times = times
        self._effort = effort

    @property
    def open_hours(self) -> float:
        """The total width of the intervals."""
        return sum(each.times.until_h - each.times.from_h for each in self.intervals)

    def start(self) -> None:
        """Find the fastest and the cheapest plan, and open the interval between them."""
        graph = self._graph
        effort = self._effort
        if graph.is_worth_two_cores:
            by_time = Scalarization.of(graph, mirrored(graph), TIME, effort)
            fastest = keep_best(by_time.forward.before, self._archive)
        else:
            # Where charging is free, this one search is all that it takes.
            by_time = None
            fastest = self._best_under(graph, TIME)
        if fastest is None or fastest.cost <= EPS:
            return
        self._by_time = by_time or Scalarization.of(graph, mirrored(graph), TIME, effort)
        limit_h = max(fastest.hours + self._times.extra_h + TIE_SLACK_H, self._times.until_h)
        # No plan that is slower than a free one is on the front.
        if self._archive.envelope["cost"][-1] <= EPS:
            limit_h = min(limit_h, self._archive.envelope["hours"][-1] + TIE_SLACK_H)
        in_time = self._by_time.within(limit_h, effort) if limit_h < math.inf else self._by_time
        cheapest = self._best_under(in_time.forward.graph, COST)
        if cheapest and fastest.trades_with(cheapest):
            until_h = min(cheapest.hours, limit_h)
            times = OpenRange(max(fastest.hours, self._times.from_h), until_h, top_value=until_h)
            if times.from_h < times.until_h:
                self.intervals = [Interval(fastest, cheapest, times, in_time, fastest.hours)]

    def refine(self) -> None:
        """Work on the interval with the widest gap for its effort: close, narrow or split it."""
        self.intervals.sort(key=lambda interval: interval.gap_h / max(interval.size, 1) ** 2)
        self.intervals[-1:] = self._remainder(self.intervals[-1])

    def _remainder(self, interval: Interval) -> list[Interval]:
        fast, cheap, times, previous, value_bound, size = interval
        # Other enumerations may have lowered the envelope here since.
        narrowed = self._still_open(times, previous, value_bound)
        if narrowed is None:
            return []
        if size:
            return self._deepened(interval)
        smaller = previous.within(narrowed.top_value, self._effort)
        current = smaller.reweighted(interval.weight, self._effort)
        best = keep_best(current.forward.before, self._archive)
        if best is None:
            return []
        value_bound = best.value(current.weight)
        lies_between = fast.trades_with(best) and best.trades_with(cheap)
        if not (lies_between and value_bound < fast.value(current.weight) - 10 * EPS):
            return self._deepened(Interval(fast, cheap, narrowed, current, value_bound, size=1))
        value_bound = self._enumerate(current, narrowed, value_bound, size=1)
        remainder = []
        for faster, cheaper in (fast, best), (best, cheap):
            half = narrowed._replace(
                from_h=max(narrowed.from_h, faster.hours),
                until_h=min(narrowed.until_h, cheaper.hours),
            )
            if left := self._still_open(half, current, value_bound):
                remainder.append(Interval(faster, cheaper, left, current, value_bound))
        return remainder

    def _deepened(self, interval: Interval) -> list[Interval]:
        """Enumerate further under the interval's own weight."""
        _fast, _cheap, times, current, value_bound, size = interval
        value_bound = self._enumerate(current, times, value_bound, size)
        left = self._still_open(times, current, value_bound)
        if left is None:
            return []
        return [interval._replace(times=left, value_bound=value_bound, size=2 * size)]

    def _enumerate(
        self, current: Scalarization, times: OpenRange, value_bound: float, size: int
    ) -> float:
        """Enumerate what is open above a value, and return the value reached."""
        left = self._still_open(times, current, value_bound)
        if left is None:
            return value_bound
        aim = min(left.top_value, current.value_for(FIRST_CHARGERS * size)) + EPS
        limits = LabelLimits(aim, left.until_h + EPS, FIRST_MOVES * size**2)
        smaller = current.within(aim, self._effort)
        reached = smaller.enumerate(limits, self._by_time, self._archive, self._effort)
        return max(value_bound, reached)

    def _still_open(
        self, times: OpenRange, searched: Scalarization, value_bound: float
    ) -> OpenRange | None:
        return range_above(self._archive.envelope, times, searched.weight, value_bound)

    def _best_under(self, graph: ChargerGraph, weight: Weight) -> SupportedPoint | None:
        values = self._effort.run(lambda meter: weighted_search.search(graph, weight, meter))
        return keep_best(values, self._archive)
