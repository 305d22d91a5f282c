"""Each place's hub label: its best routes to the junctions above it in a hierarchy."""

import heapq
from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Flags, Floats, Indices
from evplanner.geo.highways.access import (
    NO_EDGE,
    RAMPS,
    Ramps,
    add_local_road,
    local_cost,
    portion,
)
from evplanner.geo.highways.figures import COLUMNS, NO_ROUTE, TOLL_CENTS, VERTICAL_M, Figures
from evplanner.geo.highways.hierarchy import Hierarchy
from evplanner.jit import inlined, kernel

_NO_LABEL = -1


class JoinedPlaces(NamedTuple):
    """Places that have been joined to the map, one a row."""

    points: Floats  # latitude and longitude
    in_space: Floats  # x, y and z in km
    height_m: Indices
    ramps: Ramps


class HubLabels(NamedTuple):
    """The label of place p has the entries first[p]:end[p], by rising cost."""

    first: Indices
    end: Indices
    # By entry, for the route from the place to a hub:
    hub: Indices
    cost: Indices
    step: Indices  # its last edge or shortcut, or ~r if it comes straight from ramp r
    figures: Figures


class LabelStore:
    """The labels made so far in one hierarchy.

    Entries are only ever added, so a thread may go on reading `labels` as it found them.
    """

    def __init__(self, hierarchy: Hierarchy, junction_height_m: Indices) -> None:
        self.hierarchy = hierarchy
        self.entries = 0
        self._junction_height_m = junction_height_m
        empty = np.empty(0, np.int32)
        self.labels = HubLabels(empty, empty, empty, empty, empty, np.empty((0, COLUMNS), np.int32))

    def missing(self, wanted: Indices) -> Indices:
        """Those of some places that have no label yet, each once."""
        first = self.labels.first
        is_missing: Flags = wanted >= len(first)
        is_missing[~is_missing] = first[wanted[~is_missing]] == _NO_LABEL
        return np.unique(wanted[is_missing])

    def add(self, places: JoinedPlaces, wanted: Indices) -> None:
        """Make the labels of some places."""
        bounds, hub, cost, step = _search_upwards(self.hierarchy, places.ramps, wanted)
        start = self.entries
        self.entries += len(hub)
        labels = self._with_room(len(places.points), start)
        labels.hub[start : self.entries] = hub
        labels.cost[start : self.entries] = cost
        labels.step[start : self.entries] = step
        labels.end[wanted] = start + bounds[1:]
        labels.first[wanted] = start + bounds[:-1]
        _sum_figures(self.hierarchy, self._junction_height_m, places, labels, wanted)
        self.labels = labels

    def _with_room(self, places: int, filled: int) -> HubLabels:
        """The labels with new `first` and `end` for so many places, and room for all entries."""
        first, end, *by_entry = self.labels
        unlabelled = np.full(places - len(first), _NO_LABEL, np.int32)
        if self.entries > len(self.labels.hub):
            for index, old in enumerate(by_entry):
                by_entry[index] = np.empty((3 * self.entries, *old.shape[1:]), np.int32)
                by_entry[index][:filled] = old[:filled]
        return HubLabels(np.append(first, unlabelled), np.append(end, unlabelled), *by_entry)


@kernel
def _search_upwards(
    hierarchy: Hierarchy, ramps: Ramps, wanted: Indices
) -> tuple[Indices, Indices, Indices, Indices]:
    """Dijkstra's algorithm from each place, on the arcs that climb, with stall-on-demand.

    Returns `bounds`, and each entry's hub, cost and step. The entries of wanted[i] are
    bounds[i]:bounds[i + 1].
    """
    up_first, up_head, up_cost = hierarchy.up_first, hierarchy.up_head, hierarchy.up_cost
    best = np.full(len(up_first), NO_ROUTE, np.int32)
    last_step = np.empty(len(up_first), np.int32)
    bounds = np.zeros(len(wanted) + 1, np.int32)
    hubs = []
    costs = []
    steps = []
    # A heap of single numbers is the quickest: the cost is in the upper half, the junction below.
    queue = [np.int64(0) for _ in range(0)]
    reached = [np.int64(0) for _ in range(0)]

    def relax(junction: int, cost: int, step: int) -> None:
        if cost < best[junction]:
            best[junction] = cost
            last_step[junction] = step
            reached.append(np.int64(junction))
            heapq.heappush(queue, np.int64(cost) << 32 | np.int64(junction))

    for index, place in enumerate(wanted):
        for ramp in range(RAMPS):
            edge = ramps.edge[place, ramp]
            if edge != NO_EDGE:
                to_edge = local_cost(ramps.local_m[place, ramp])
                for end in range(2):
                    along = portion(hierarchy.cost[edge], ramps.share[place, ramp], float(end))
                    relax(hierarchy.ends[edge, end], to_edge + along, ~ramp)
        while queue:
            key = heapq.heappop(queue)
            cost = key >> 32
            junction = int(key & 0xFFFFFFFF)
            if cost > best[junction] or _is_stalled(up_first, up_head, up_cost, best, junction):
                continue
            hubs.append(np.int32(junction))
            costs.append(np.int32(cost))
            steps.append(last_step[junction])
            for slot in range(up_first[junction], up_first[junction + 1]):
                relax(up_head[slot], cost + up_cost[slot], hierarchy.up_edge[slot])
        bounds[index + 1] = len(hubs)
        for touched in reached:
            best[touched] = NO_ROUTE
        reached.clear()
    return bounds, np.array(hubs), np.array(costs), np.array(steps)


@inlined
def _is_stalled(
    up_first: Indices, up_head: Indices, up_cost: Indices, best: Indices, junction: int
) -> bool:
    """Whether coming down from above is better, so that no best route climbs through a junction."""
    slot = up_first[junction]
    while slot < up_first[junction + 1] and best[up_head[slot]] + up_cost[slot] >= best[junction]:
        slot += 1
    return slot < up_first[junction + 1]


@kernel
def _sum_figures(
    hierarchy: Hierarchy,
    junction_height_m: Indices,
    places: JoinedPlaces,
    labels: HubLabels,
    wanted: Indices,
) -> None:
    """Fill in the figures of some labels. An entry's route extends that of an earlier entry."""
    ends, edge_figures = hierarchy.ends, hierarchy.figures
    figures = labels.figures
    ramps = places.ramps
    entry_of_hub = np.empty(len(junction_height_m), np.int32)
    for place in wanted:
        for entry in range(labels.first[place], labels.end[place]):
            hub = labels.hub[entry]
            step = labels.step[entry]
            entry_of_hub[hub] = entry
            if step >= 0:
                before = entry_of_hub[ends[step, 1] if ends[step, 0] == hub else ends[step, 0]]
                for column in range(COLUMNS):
                    figures[entry, column] = figures[before, column] + edge_figures[step, column]
                continue
            ramp = ~step
            edge = ramps.edge[place, ramp]
            hub_share = 0.0 if ends[edge, 0] == hub else 1.0
            for column in range(TOLL_CENTS + 1):
                whole = edge_figures[edge, column]
                figures[entry, column] = portion(whole, ramps.share[place, ramp], hub_share)
            figures[entry, VERTICAL_M] = abs(junction_height_m[hub] - places.height_m[place])
            add_local_road(figures, entry, ramps.local_m[place, ramp])
