"""The record types and tolerances that the kernels share.

A stop from charge `a` to charge `d` takes `hours(d) - hours(a)`, where `hours` is the charger's
cumulative *profile*, and likewise for cost. Each half is booked to the drive on its side. So a
plan's totals are a sum with one *term* for each drive, and a term depends only on the charge with
which its drive departs. The hours and cost of a label are such a sum, up to its last arrival:
they are the time and money spent so far, less the profile's values at the arrival charge.

Charges are shares of the battery. Costs are in units of `ChargingProblem.cost_unit`.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evplanner.jit import inlined

Records = NDArray[Any]
Record = Any  # one row of such an array: in a kernel, its fields are attributes

NONE = -1  # in place of an index
# The ends of the trip count as chargers that are free and instant, within the journey's limits.
ORIGIN = 0
DESTINATION = 1

SOC_EPS = 1e-12
EPS = 1e-9  # hours, or units of cost, on a whole plan
TERM_EPS = 1e-11  # the same on one drive, since a plan may lose it at each
TIE_BREAK_H = 1e-8  # added to each stop, to settle ties in favour of fewer
TIE_SLACK_H = 50 * TIE_BREAK_H


def record(indices: str, numbers: str) -> np.dtype[Any]:
    """A record type with the named integer and floating-point fields."""
    fields = [(name, "i4") for name in indices.split()] + [(name, "f8") for name in numbers.split()]
    return np.dtype(fields, align=True)


# A bend in a charger's profile, with the slopes above it.
BREAKPOINT = record("", "soc hours cost hours_per_soc cost_per_soc")
# From one stop to the next along a subpath, with the detour, wait and fee of the second.
DRIVE = record("head subpath", "used_soc hours cost")
# A partial plan. It left its parent's charger with `departure_soc`, and arrived here with `soc`.
LABEL = record("charger parent subpath", "departure_soc soc hours cost")


class Departure(NamedTuple):
    """One drive of a plan: the charger that it leaves, with what charge, and along what subpath."""

    charger: int
    soc: float
    subpath: int


class Weight(NamedTuple):
    """Turns time and cost into one value: `hours * time + cost * money`."""

    time: float
    money: float

    @classmethod
    def for_hour_worth(cls, cost: float) -> "Weight":
        """The weight under which an hour is worth this cost."""
        return cls(cost / (cost + 1), 1 / (cost + 1))


TIME = Weight(1.0, 0.0)
COST = Weight(0.0, 1.0)


@inlined
def value_of(item: Record, weight: Weight) -> float:
    """The weighted value of any record with hours and a cost."""
    return item.hours * weight.time + item.cost * weight.money
