"""Where the car can get, whatever the time and cost."""

import heapq
from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Floats
from evplanner.jit import kernel
from evplanner.solvers.exact.archive import Departures, departures_to
from evplanner.solvers.exact.graph import ChargerGraph
from evplanner.solvers.exact.records import DESTINATION, LABEL, NONE, ORIGIN, SOC_EPS, Records
from evplanner.solvers.exact.stop_rules import StopRules

# A charger is searched again only for an arrival with this much less charge.
WORTHWHILE_SOC = 0.01


class ChargeLimits(NamedTuple):
    """The limits on the charge. The arrays are by charger, except the last."""

    floor_soc: Floats  # on arrival
    top_soc: Floats  # on leaving; the origin's is what the car starts with
    min_charge_soc: float
    least_soc: Floats  # as in `StopRules`


def any_plan(graph: ChargerGraph, rules: StopRules) -> Departures | None:
    """Some plan that keeps the rules, if there is one."""
    socs = graph.profiles["soc"]
    tops = np.where(socs < np.inf, socs, 0.0).max(axis=1)
    labels = reach(
        graph, ChargeLimits(socs[:, 0].copy(), tops, rules.min_charge_soc, rules.least_soc)
    )
    return departures_to(labels, len(labels) - 1) if arrives(labels) else None


def arrives(labels: Records) -> bool:
    """Whether the labels from `reach` get to the destination."""
    return bool(labels[-1]["charger"] == DESTINATION)


@kernel
def reach(graph: ChargerGraph, limits: ChargeLimits) -> Records:
    """Labels for the chargers where the car can stop. If it can arrive, the last one does.

    A stop can always fill the battery, but must have room for the least charge. So only the
    lowest arrival at each charger matters.
    """
    labels = np.empty(len(graph.profiles) * (int(1 / WORTHWHILE_SOC) + 2), LABEL)
    lowest_soc = np.full(len(graph.profiles), np.inf)
    labels[0].charger = ORIGIN
    labels[0].parent = NONE
    labels[0].soc = lowest_soc[ORIGIN] = limits.top_soc[ORIGIN]
    count = 1
    heap = [(0.0, 0)]
    while heap:
        _soc, parent = heapq.heappop(heap)
        tail = labels[parent].charger
        if labels[parent].soc > lowest_soc[tail]:
            continue
        least_soc = labels[parent].soc + (0.0 if tail == ORIGIN else limits.min_charge_soc)
        for index in range(graph.first[tail], graph.first[tail + 1]):
            drive = graph.drives[index]
            head = drive.head
            departure_soc = max(least_soc, limits.floor_soc[head] + drive.used_soc)
            if len(limits.least_soc):
                departure_soc = max(departure_soc, limits.least_soc[drive.subpath])
            soc = departure_soc - drive.used_soc
            has_room = soc + limits.min_charge_soc <= limits.top_soc[head] or head == DESTINATION
            if departure_soc > limits.top_soc[tail] + SOC_EPS or not has_room:
                continue
            if soc < lowest_soc[head] - WORTHWHILE_SOC:
                label = labels[count]
                label.charger = head
                label.parent = parent
                label.subpath = drive.subpath
                label.departure_soc = departure_soc
                label.soc = lowest_soc[head] = soc
                heapq.heappush(heap, (soc, count))
                count += 1
                if head == DESTINATION:
                    return labels[:count]
    return labels[:count]
