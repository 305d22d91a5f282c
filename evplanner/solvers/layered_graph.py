"""A trip's roads as the published methods see them: a copy for each number of via points passed."""

from collections.abc import Iterator
from typing import NamedTuple

import networkx as nx
import numpy as np

from evplanner.geo.arcs import Arcs
from evplanner.geo.roads import Roads
from evplanner.model.journey import Via
from evplanner.model.plan import Leg
from evplanner.model.trip import Trip
from evplanner.solvers.limits import MAX_ROADS, refuse_above

# Lets a leg use the very last of the charge, whatever the rounding.
ROUNDING_SOC = 1e-9


class Vertex(NamedTuple):
    """A node in one layer. The layer is the number of via points reached, this node included."""

    layer: int
    node: str


class Edge(NamedTuple):
    """A road in one layer. Two vertices may be joined by a fast one and a toll-free one."""

    tail: Vertex
    head: Vertex
    legs: tuple[Leg, ...]  # one for each of the trip's cruising speeds, fastest first
    implied: bool  # no link of the trip
    via: Via | None  # the via point that it reaches, if it leads into the next layer


class LayeredGraph:
    """The roads that lie on some route from `start` to `goal`, and are within the car's range.

    If there is no such route, there are no edges. `start_via` is a via point at the origin.
    """

    def __init__(self, trip: Trip, method: str) -> None:
        journey = trip.journey
        self.trip = trip
        self.start, self.start_via = self._arrive(0, journey.origin or "")
        self.goal = Vertex(len(journey.via), journey.destination or "")
        self.graph = nx.MultiDiGraph()
        self.graph.add_nodes_from((self.start, self.goal))
        for edge in self._edges(method):
            self.graph.add_edge(edge.tail, edge.head, edge=edge, drive_h=edge.legs[0].drive_h)
        useful = nx.descendants(self.graph, self.start) & nx.ancestors(self.graph, self.goal)
        self.graph.remove_nodes_from(set(self.graph) - useful - {self.start, self.goal})
        self.edges_from: dict[Vertex, list[Edge]] = {
            vertex: [edge for _, _, edge in self.graph.out_edges(vertex, data="edge")]
            for vertex in self.graph
        }

    def _arrive(self, layer: int, node: str) -> tuple[Vertex, Via | None]:
        via_points = self.trip.journey.via
        if layer < len(via_points) and via_points[layer].node == node:
            return Vertex(layer + 1, node), via_points[layer]
        return Vertex(layer, node), None

    def _edges(self, method: str) -> Iterator[Edge]:
        trip = self.trip
        journey = trip.journey
        roads = Roads(trip)
        usable_soc = max(journey.start_soc, journey.max_soc) - journey.reserve_soc + ROUNDING_SOC
        usable_kwh = usable_soc * trip.vehicle.capacity_kwh
        listed = _within(roads.listed_arcs(), usable_kwh)
        implied = _within(roads.implied_arcs(roads.reach_km(usable_soc)), usable_kwh)
        layers = range(len(journey.via) + 1)
        counted = "roads, counted in each direction, and once more for each via point"
        road_count = len(listed.tail) + len(implied.tail)
        refuse_above(MAX_ROADS, road_count * len(layers), counted, method)
        for arcs in (listed, implied):
            for arc in range(len(arcs.tail)):
                legs = tuple(arcs.leg(trip, arc, speed) for speed in range(len(arcs.drive_h)))
                for layer in layers:
                    head, via = self._arrive(layer, legs[0].end)
                    yield Edge(Vertex(layer, legs[0].start), head, legs, arcs is implied, via)


def _within(arcs: Arcs, usable_kwh: float) -> Arcs:
    """The arcs that the car can cover at one speed at least."""
    return arcs.select(np.any(arcs.energy_kwh <= usable_kwh, axis=0))
