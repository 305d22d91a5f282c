"""The graph that is searched: chargers, joined by drives that need no stop between."""

from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Flags, Indices
from evplanner.jit import inlined, kernel
from evplanner.solvers.exact.records import DRIVE, SOC_EPS, Record, Records, Weight, record

# A drive's term when it departs with `soc`.
TERM = record("", "soc hours cost")
# Below this many drives, starting threads takes longer than it saves.
PARALLEL_DRIVES = 6000


class ChargerGraph(NamedTuple):
    """Charger `c` has the drives `drives[first[c]:first[c + 1]]`, and the profile `profiles[c]`.

    A profile is a row of breakpoints. It spans the charges allowed at the charger, and is padded
    with at least one breakpoint of infinite `soc`.
    """

    source: int
    target: int
    profiles: Records
    first: Indices
    drives: Records

    @property
    def is_worth_two_cores(self) -> bool:
        """Whether searches of it should run in parallel."""
        return len(self.drives) >= PARALLEL_DRIVES


def mirrored(graph: ChargerGraph) -> ChargerGraph:
    """The graph driven backwards, so that one set of kernels serves both directions.

    Every charge is negated. Arrivals become departures, and each drive keeps its term.
    """
    first, drives = _reversed_drives(graph.first, graph.drives)
    return ChargerGraph(
        graph.target, graph.source, _mirrored_profiles(graph.profiles), first, drives
    )


def with_chargers(graph: ChargerGraph, kept: Flags) -> ChargerGraph:
    """The graph with only the drives between kept chargers. Chargers keep their numbers."""
    first, drives = _drives_between(graph.first, graph.drives, kept)
    return ChargerGraph(graph.source, graph.target, graph.profiles, first, drives)


def with_drives(graph: ChargerGraph, kept: Flags) -> ChargerGraph:
    """The graph with only the kept drives."""
    indices = np.flatnonzero(kept)
    first = np.searchsorted(indices, graph.first).astype(np.int32)
    return ChargerGraph(
        graph.source, graph.target, graph.profiles, first, graph.drives.take(indices)
    )


@inlined
def drive_terms(profiles: Records, tail: int, drive: Record, terms: Records) -> int:
    """Write a drive's term at each of its breakpoints, by rising charge, and return how many.

    A drive is at a breakpoint when it departs at one of its tail's profile, or arrives at one of
    its head's. Between two, its term is linear. A drive that is out of range has none.
    """
    head = drive.head
    soc = max(profiles[tail, 0].soc, profiles[head, 0].soc + drive.used_soc)
    at_tail = 0
    at_head = 0
    count = 0
    while True:
        arrival_soc = soc - drive.used_soc
        while profiles[tail, at_tail + 1].soc <= soc + SOC_EPS:
            at_tail += 1
        while profiles[head, at_head + 1].soc <= arrival_soc + SOC_EPS:
            at_head += 1
        leaving = profiles[tail, at_tail]
        arriving = profiles[head, at_head]
        next_tail_soc = profiles[tail, at_tail + 1].soc
        next_head_soc = profiles[head, at_head + 1].soc
        if next_tail_soc == np.inf and soc - leaving.soc > SOC_EPS:
            return count
        if next_head_soc == np.inf and arrival_soc - arriving.soc > SOC_EPS:
            return count
        term = terms[count]
        term.soc = soc
        term.hours = drive.hours + hours_at(leaving, soc) - hours_at(arriving, arrival_soc)
        term.cost = drive.cost + cost_at(leaving, soc) - cost_at(arriving, arrival_soc)
        count += 1
        if next_tail_soc == np.inf or next_head_soc == np.inf:
            return count
        soc = min(next_tail_soc, next_head_soc + drive.used_soc)


@inlined
def hours_at(below: Record, soc: float) -> float:
    """A profile's hours at some charge, given the breakpoint at or below it."""
    return below.hours + (soc - below.soc) * below.hours_per_soc


@inlined
def cost_at(below: Record, soc: float) -> float:
    """A profile's cost at some charge, given the breakpoint at or below it."""
    return below.cost + (soc - below.soc) * below.cost_per_soc


@inlined
def breakpoint_below(profiles: Records, charger: int, soc: float) -> Record:
    """A charger's breakpoint at or below some charge."""
    index = 0
    while profiles[charger, index + 1].soc <= soc + SOC_EPS:
        index += 1
    return profiles[charger, index]


@inlined
def top_soc(profiles: Records, charger: int) -> float:
    """The most charge that a charger's profile allows."""
    return breakpoint_below(profiles, charger, 1.0).soc


@inlined
def profile_value(profiles: Records, charger: int, soc: float, weight: Weight) -> float:
    """The weighted value of a charger's profile at some charge."""
    below = breakpoint_below(profiles, charger, soc)
    return hours_at(below, soc) * weight.time + cost_at(below, soc) * weight.money


@kernel
def term_buffer(profiles: Records) -> Records:
    """Room for the terms of any one drive."""
    return np.empty(2 * profiles.shape[1], TERM)


@kernel
def _mirrored_profiles(profiles: Records) -> Records:
    mirror = profiles.copy()
    for charger in range(len(profiles)):
        top = 0
        while profiles[charger, top + 1].soc < np.inf:
            top += 1
        for index in range(top + 1):
            old = profiles[charger, top - index]
            below = profiles[charger, max(top - index - 1, 0)]
            new = mirror[charger, index]
            new.soc = -old.soc
            new.hours = -old.hours
            new.cost = -old.cost
            new.hours_per_soc = below.hours_per_soc
            new.cost_per_soc = below.cost_per_soc
    return mirror


@kernel
def _reversed_drives(first: Indices, drives: Records) -> tuple[Indices, Records]:
    """A counting sort of the drives by their heads."""
    new_first = np.zeros(len(first), np.int32)
    for drive in drives:
        new_first[drive.head + 1] += 1
    for charger in range(1, len(first)):
        new_first[charger] += new_first[charger - 1]
    next_slot = new_first.copy()
    new_drives = np.empty(len(drives), DRIVE)
    for tail in range(len(first) - 1):
        for index in range(first[tail], first[tail + 1]):
            slot = next_slot[drives[index].head]
            next_slot[drives[index].head] += 1
            new_drives[slot] = drives[index]
            new_drives[slot].head = tail
    return new_first, new_drives


@kernel
def _drives_between(first: Indices, drives: Records, kept: Flags) -> tuple[Indices, Records]:
    new_first = np.zeros(len(first), np.int32)
    new_drives = np.empty(len(drives), DRIVE)
    filled = 0
    for tail in range(len(first) - 1):
        if kept[tail]:
            for index in range(first[tail], first[tail + 1]):
                if kept[drives[index].head]:
                    new_drives[filled] = drives[index]
                    filled += 1
        new_first[tail + 1] = filled
    return new_first, new_drives[:filled]
