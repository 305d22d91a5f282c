"""Drives that change speed on the way, at a stop that adds next to nothing.

The exact search relies on dropping an idle stop at no loss. Between two speeds that is not so,
since the stop is what allows the change. It holds again once the graph has a *compound drive* for
each undominated chain of drives through such stops. Their number grows fast, so only small graphs
get them.
"""

from collections import deque
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from evplanner.solvers.exact.graph import ChargerGraph
from evplanner.solvers.exact.records import DESTINATION, DRIVE, EPS, Departure

MAX_DRIVES = 1500
# What such a stop adds, since one that adds nothing is no stop.
SPEED_CHANGE_SOC = 1e-6


class _Step(NamedTuple):
    """One drive of a chain."""

    tail: int
    subpath: int
    used_before_soc: float  # by the earlier drives of the chain


class _Chain(NamedTuple):
    head: int
    used_soc: float
    hours: float
    cost: float
    drives: tuple[_Step, ...]

    def dominates(self, other: "_Chain") -> bool:
        return (
            self.used_soc <= other.used_soc + 1e-12
            and self.hours <= other.hours + EPS
            and self.cost <= other.cost + EPS
        )


class CompoundDrives:
    """Adds compound drives to a graph. Their subpaths are numbered on from the real ones."""

    def __init__(self, subpath_count: int) -> None:
        self._subpath_count = subpath_count
        self._chains: list[tuple[_Step, ...]] = []

    def added_to(self, graph: ChargerGraph, most_used_soc: float) -> ChargerGraph:
        """The graph with its compound drives, or as it is if it is large."""
        if len(graph.drives) > MAX_DRIVES:
            return graph
        bounds = graph.first.tolist()
        rows = graph.drives.tolist()
        out = [rows[start:end] for start, end in pairwise(bounds)]
        drives = []
        first = [0]
        for tail, own in enumerate(out):
            drives += own
            for chain in self._compound_chains(tail, out, most_used_soc):
                number = self._subpath_count + len(self._chains)
                self._chains.append(chain.drives)
                drives.append((chain.head, number, chain.used_soc, chain.hours, chain.cost))
            first.append(len(drives))
        return graph._replace(first=np.array(first, np.int32), drives=np.array(drives, DRIVE))

    def expanded(self, departures: Sequence[Departure]) -> list[Departure]:
        """The departures, with an idle stop for each change of speed within a compound drive."""
        if not self._chains:
            return list(departures)
        result = []
        for departure in departures:
            if departure.subpath < self._subpath_count:
                result.append(departure)
                continue
            for drive in self._chains[departure.subpath - self._subpath_count]:
                result.append(
                    Departure(drive.tail, departure.soc - drive.used_before_soc, drive.subpath)
                )
        return result

    def _compound_chains(
        self, tail: int, out: list[list[tuple]], most_used_soc: float
    ) -> list[_Chain]:
        """A label-correcting search for the undominated chains of two or more drives."""
        best: dict[int, list[_Chain]] = {}
        waiting = deque([_Chain(tail, 0.0, 0.0, 0.0, ())])
        while waiting:
            chain = waiting.popleft()
            # A car that has used nothing may have no room for what the stop adds.
            if chain.drives and (
                chain.used_soc < SPEED_CHANGE_SOC or chain not in best[chain.head]
            ):
                continue
            for head, subpath, used_soc, hours, cost in out[chain.head]:
                if chain.used_soc + used_soc > most_used_soc or head == tail:
                    continue
                longer = _Chain(
                    head,
                    chain.used_soc + used_soc,
                    chain.hours + hours,
                    chain.cost + cost,
                    (*chain.drives, _Step(chain.head, subpath, chain.used_soc)),
                )
                rivals = best.setdefault(head, [])
                if not any(rival.dominates(longer) for rival in rivals):
                    rivals[:] = [rival for rival in rivals if not longer.dominates(rival)]
                    rivals.append(longer)
                    if head != DESTINATION:
                        waiting.append(longer)
        return [chain for chains in best.values() for chain in chains if len(chain.drives) > 1]
