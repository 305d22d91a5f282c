"""Joins the chargers at the two ends of each subpath by a drive."""

from typing import NamedTuple

from evplanner.geo.arcs import Floats, Indices
from evplanner.jit import inlined, kernel
from evplanner.solvers.exact.records import (
    DESTINATION,
    NONE,
    ORIGIN,
    Records,
)
from evplanner.solvers.exact.subpaths import Subpaths


class Placement(NamedTuple):
    """Ties the graph's chargers to the states of the subpaths.

    State `s` has the chargers from `first[s]` up to `first[s + 1]`. A subpath that calls at the
    origin or a via point leads to those from `first_at_call[s]` on in their place, if there are
    any: a stop at that moment has rules of its own.
    """

    state: Indices  # of each charger
    first: Indices
    first_at_call: Indices


class DriveLimits(NamedTuple):
    """How much of the battery a drive may use."""

    most_used_soc: Floats  # by head
    least_first_soc: float  # before the first stop, for the car to have room for a charge


@inlined
def _chargers_reached(paths: Subpaths, placement: Placement, index: int) -> tuple[int, int]:
    """The range of chargers at the end of a subpath."""
    subpath = paths.pool[index]
    state = subpath.state
    if placement.first_at_call[state] < placement.first_at_call[state + 1]:
        layer_start = state - state % paths.node_count
        if subpath.parent == NONE or paths.pool[subpath.parent].state < layer_start:
            return placement.first_at_call[state], placement.first_at_call[state + 1]
    return placement.first[state], placement.first[state + 1]


@kernel
def count_drives(paths: Subpaths, placement: Placement) -> int:
    """At least the number of drives."""
    count = 0
    for source in placement.state:
        for index in range(paths.first[source], paths.last[source]):
            state = paths.pool[index].state
            count += placement.first[state + 1] - placement.first[state]
            if state == paths.destination:
                count += 1
    return count


@kernel
def join_chargers(
    paths: Subpaths,
    placement: Placement,
    options: Records,
    limits: DriveLimits,
    first: Indices,
    drives: Records,
) -> float:
    """Write a drive for each subpath and each pair of chargers at its ends.

    A drive outside the limits is left out. Returns the highest cost.
    """
    count = 0
    most_cost = 0.0
    for tail, source in enumerate(placement.state):
        # The empty subpath is the origin's alone: a car stops once at each place on its path.
        start = paths.first[source] if tail == ORIGIN else paths.first[source] + 1
        for index in range(start, paths.last[source]):
            subpath = paths.pool[index]
            if subpath.dominated or tail == DESTINATION:
                continue
            first_head, end = _chargers_reached(paths, placement, index)
            # Where the trip may end, the destination counts as one more charger.
            for charger in range(
                first_head, end + 1 if subpath.state == paths.destination else end
            ):
                head = charger if charger < end else DESTINATION
                used_soc = subpath.used_soc + options[head].used_soc
                is_too_full = (
                    tail == ORIGIN and head != DESTINATION and used_soc < limits.least_first_soc
                )
                if head == tail or is_too_full or used_soc > limits.most_used_soc[head]:
                    continue
                drive = drives[count]
                drive.head = head
                drive.subpath = index
                drive.used_soc = used_soc
                drive.hours = subpath.hours + options[head].hours
                drive.cost = subpath.toll + options[head].cost
                most_cost = max(most_cost, drive.cost)
                count += 1
        first[tail + 1] = count
    return most_cost
