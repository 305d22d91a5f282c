"""The best plans and segments found so far, and how to drive each."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from evplanner.solvers.exact.envelope import SPAN, empty_envelope, lowered
from evplanner.solvers.exact.records import EPS, NONE, Departure, Records

Departures = tuple[Departure, ...]
# The departures at the faster end of a segment and at the slower. A single plan has both alike.
Ends = tuple[Departures, Departures]


@dataclass(frozen=True, eq=False)
class Solution:
    """A plan or a segment. Most are soon dominated, so their departures are traced on demand."""

    fast_hours: float
    slow_hours: float
    trace: Callable[[], Ends]

    @functools.cached_property
    def ends(self) -> Ends:
        """The departures of its fastest plan, and those of its slowest."""
        return self.trace()

    def share_at(self, hours: float) -> float:
        """How far along the segment a time lies, from 0 to 1."""
        if hours <= self.fast_hours + EPS:
            return 0.0
        if hours >= self.slow_hours - EPS:
            return 1.0
        return (hours - self.fast_hours) / (self.slow_hours - self.fast_hours)

    def departures_at(self, share: float) -> Departures:
        """The departures part of the way from the faster end to the slower."""
        fast_end, slow_end = self.ends
        if not share:
            return fast_end
        return tuple(
            fast if fast == slow else fast._replace(soc=fast.soc + share * (slow.soc - fast.soc))
            for fast, slow in zip(fast_end, slow_end, strict=True)
        )


class Archive:
    """An envelope, with the solution behind each of its pieces."""

    def __init__(self) -> None:
        self.envelope = empty_envelope()
        self.solutions: dict[int, Solution] = {}
        self._next_number = 0

    @property
    def fastest_hours(self) -> float:
        """The time of the fastest plan, which is infinite while there is none."""
        return self.envelope["hours"].item(1) if len(self.envelope) > 1 else np.inf

    def add(self, spans: Records, trace: Callable[[int], Ends]) -> list[int]:
        """Offer plans and segments, and return the indices of those that are now on the envelope.

        `trace` gives the ends of the span with some index.
        """
        first_number = self._next_number
        self._next_number += len(spans)
        self.envelope = lowered(self.envelope, spans, first_number)
        kept = {}
        for number in set(self.envelope["solution"][1:].tolist()):
            if number < first_number:
                kept[number] = self.solutions[number]
            else:
                index = number - first_number
                fast_hours, _fast_cost, slow_hours, _slow_cost = spans.item(index)
                kept[number] = Solution(fast_hours, slow_hours, functools.partial(trace, index))
        self.solutions = kept
        return sorted(number - first_number for number in kept if number >= first_number)

    def add_plans(self, pool: Records, labels: Records) -> None:
        """Offer the plans that end in these labels of a pool."""
        spans = np.empty(len(labels), SPAN)
        spans["fast_hours"] = spans["slow_hours"] = pool["hours"][labels]
        spans["fast_cost"] = spans["slow_cost"] = pool["cost"][labels]

        def trace(index: int) -> Ends:
            departures = departures_to(pool, labels[index])
            return departures, departures

        self.add(spans, trace)

    def add_segments(
        self, before: Records, after: Records, segments: Records, spans: Records
    ) -> None:
        """Offer segments between the labels of a forward pool and those of a mirrored one."""

        def trace(index: int) -> Ends:
            start, end, subpath, fast_soc, slow_soc = segments.item(index)
            charger = int(before["charger"][start])
            earlier = departures_to(before, start)
            later = _departures_from(after, end)
            return (
                (*earlier, Departure(charger, fast_soc, subpath), *later),
                (*earlier, Departure(charger, slow_soc, subpath), *later),
            )

        self.add(spans, trace)


def departures_to(pool: Records, label: int) -> Departures:
    """The departures from the origin to a label."""
    departures = []
    _charger, parent, subpath, departure_soc, *_totals = pool.item(label)
    while parent != NONE:
        charger, grandparent, earlier_subpath, earlier_soc, *_totals = pool.item(parent)
        departures.append(Departure(charger, departure_soc, subpath))
        parent = grandparent
        subpath = earlier_subpath
        departure_soc = earlier_soc
    return tuple(reversed(departures))


def _departures_from(mirrored_pool: Records, label: int) -> Departures:
    """The departures from a mirrored label to the destination."""
    departures: list[Departure] = []
    while True:
        charger, label, subpath, _mirrored_departure, soc, *_totals = mirrored_pool.item(label)
        if label == NONE:
            return tuple(departures)
        departures.append(Departure(charger, -soc, subpath))
