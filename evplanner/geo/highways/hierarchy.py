"""The metrics by which roads are chosen, and the map's contraction hierarchy for each.

A hierarchy gives each junction a level, and adds shortcuts so that a best route between any two
junctions first climbs the levels and then descends (Geisberger, Sanders, Schultes and Delling).
"""

from typing import NamedTuple

import numpy as np

from evplanner.geo import map_files
from evplanner.geo.arcs import Indices
from evplanner.geo.crossings import Crossings, crossings
from evplanner.geo.highways.figures import (
    COLUMNS,
    COST_PER_METRE,
    COST_PER_SECOND,
    LIMITS,
    SECONDS_ABOARD,
    TOLL_CENTS,
    Figures,
)
from evplanner.geo.highways.graph import Graph, grouped, world
from evplanner.jit import kernel

# How far the toll-free road goes out of its way. A dear crossing counts less for each further
# euro, or the road to an island would go round half a continent to the cheapest ferry.
DETOUR_S_PER_EURO = 1200
DEAR_CROSSING_EUR = 10
DETOUR_S_PER_FURTHER_EURO = 180
FERRY_DETOUR_S = 48 * 3600  # likewise, to avoid one ferry


class Metric(NamedTuple):
    """What a road is chosen for. Without either flag it is the fastest."""

    avoid_tolls: bool = False
    avoid_ferries: bool = False

    @property
    def file_name(self) -> str:
        """The name of the map's file with this metric's hierarchy."""
        tolls = "-no-tolls" if self.avoid_tolls else ""
        ferries = "-no-ferries" if self.avoid_ferries else ""
        return f"hierarchy{tolls}{ferries}"


METRICS = tuple(Metric(tolls, ferries) for ferries in (False, True) for tolls in (False, True))


class Hierarchy(NamedTuple):
    """The graph's edges keep their numbers. The shortcuts follow, each after its two halves."""

    # By edge or shortcut:
    ends: Indices
    cost: Indices
    figures: Figures
    halves: Indices  # by shortcut: the two edges or shortcuts for which it stands
    # The arcs that climb from junction j have the slots up_first[j]:up_first[j + 1].
    up_first: Indices
    up_head: Indices
    up_cost: Indices
    up_edge: Indices


@map_files.once
def world_hierarchy(metric: Metric) -> Hierarchy:
    """The built-in map's hierarchy for a metric."""
    graph = world()
    cost = edge_costs(graph, crossings(), metric)
    return hierarchy_of(graph, cost, map_files.read(metric.file_name))


def edge_costs(graph: Graph, listed: Crossings, metric: Metric) -> Indices:
    """Each edge's time and penalties, in hundredths of a second."""
    cost = _time_costs(graph.figures)
    if metric.avoid_tolls:
        euros = graph.figures[:, TOLL_CENTS] / 100
        detour_s = euros * DETOUR_S_PER_EURO
        further_euros = np.maximum(euros[listed.edges] - DEAR_CROSSING_EUR, 0)
        detour_s[listed.edges] -= further_euros * (DETOUR_S_PER_EURO - DETOUR_S_PER_FURTHER_EURO)
        cost += np.rint(detour_s * COST_PER_SECOND).astype(np.int32)
    if metric.avoid_ferries:
        cost[listed.edges[listed.is_ferry]] += FERRY_DETOUR_S * COST_PER_SECOND
    return cost


def hierarchy_of(graph: Graph, edge_cost: Indices, table: map_files.Table) -> Hierarchy:
    """The hierarchy in a file's arrays, which must have been made for these costs."""
    ends, cost, figures = _with_shortcuts(graph.ends, edge_cost, graph.figures, table["halves"])
    level = table["level"]
    first_is_lower = level[ends[:, 0]] < level[ends[:, 1]]
    lower = np.where(first_is_lower, ends[:, 0], ends[:, 1])
    upper = np.where(first_is_lower, ends[:, 1], ends[:, 0])
    up_first, up_edge = grouped(lower, np.arange(len(ends), dtype=np.int32), len(level))
    return Hierarchy(
        ends, cost, figures, table["halves"], up_first, upper[up_edge], cost[up_edge], up_edge
    )


@kernel
def _time_costs(figures: Figures) -> Indices:
    cost = np.empty(len(figures), np.int32)
    for edge in range(len(figures)):
        total = 1.0 + figures[edge, SECONDS_ABOARD] * COST_PER_SECOND  # No edge is free.
        for limit in range(LIMITS):
            total += figures[edge, limit] * COST_PER_METRE[limit]
        cost[edge] = int(total)
    return cost


@kernel
def _with_shortcuts(
    edge_ends: Indices, edge_cost: Indices, edge_figures: Figures, halves: Indices
) -> tuple[Indices, Indices, Figures]:
    """The ends, costs and figures of the edges, followed by those of the shortcuts."""
    edges = len(edge_ends)
    ends = np.empty((edges + len(halves), 2), np.int32)
    cost = np.empty(len(ends), np.int32)
    figures = np.empty((len(ends), COLUMNS), np.int32)
    for edge in range(edges):
        ends[edge, 0] = edge_ends[edge, 0]
        ends[edge, 1] = edge_ends[edge, 1]
        cost[edge] = edge_cost[edge]
        for column in range(COLUMNS):
            figures[edge, column] = edge_figures[edge, column]
    for shortcut in range(edges, len(ends)):
        a = halves[shortcut - edges, 0]
        b = halves[shortcut - edges, 1]
        middle = ends[a, 0] if ends[a, 0] == ends[b, 0] or ends[a, 0] == ends[b, 1] else ends[a, 1]
        ends[shortcut, 0] = ends[a, 1] if ends[a, 0] == middle else ends[a, 0]
        ends[shortcut, 1] = ends[b, 1] if ends[b, 0] == middle else ends[b, 0]
        cost[shortcut] = cost[a] + cost[b]
        for column in range(COLUMNS):
            figures[shortcut, column] = figures[a, column] + figures[b, column]
    return ends, cost, figures
