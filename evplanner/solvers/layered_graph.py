"""A trip's roads as the published methods see them: one copy for each stage between via points."""

from typing import NamedTuple

import networkx as nx

from evplanner.geo.roads import Roads
from evplanner.model.plan import Leg
from evplanner.model.trip import Trip
from evplanner.solvers.limits import MAX_ROADS, refuse_above

# Lets a leg use the very last of the charge, whatever the rounding.
ROUNDING_SOC = 1e-9


class Vertex(NamedTuple):
    """A node, and how many via points lie behind the car once it is there."""

    stage: int
    node: str


class LayeredGraph:
    """The roads that the car can drive on some way from `start` to `goal`.

    Each edge of `graph` carries its `leg`. If no way leads there, the graph has no edges.
    """

    def __init__(self, trip: Trip, method: str) -> None:
        journey = trip.journey
        self.trip, self.roads = trip, Roads(trip)
        self.start = self._arrive(0, journey.origin or "")
        self.goal = Vertex(len(journey.via), journey.destination or "")
        self.graph = nx.DiGraph()
        self.graph.add_nodes_from((self.start, self.goal))
        legs = self._drivable_legs()
        stages = range(len(journey.via) + 1)
        counted = "roads, counted once in each direction and for each stage between via points"
        refuse_above(MAX_ROADS, len(legs) * len(stages), counted, method)
        self.graph.add_edges_from(
            (Vertex(stage, leg.start), self._arrive(stage, leg.end), {"leg": leg})
            for stage in stages
            for leg in legs
        )
        useful = nx.descendants(self.graph, self.start) & nx.ancestors(self.graph, self.goal)
        self.graph.remove_nodes_from(set(self.graph) - useful - {self.start, self.goal})

    def _arrive(self, stage: int, node: str) -> Vertex:
        via = self.trip.journey.via
        return Vertex(stage + (stage < len(via) and via[stage].node == node), node)

    def _drivable_legs(self) -> list[Leg]:
        trip, journey = self.trip, self.trip.journey
        usable_soc = max(journey.start_soc, journey.max_soc) - journey.reserve_soc + ROUNDING_SOC
        implied = self.roads.implied_arcs(self.roads.reach_km(usable_soc))
        legs = (
            arcs.leg(trip, arc)
            for arcs in (self.roads.listed_arcs(), implied)
            for arc in range(len(arcs.tail))
        )
        return [leg for leg in legs if leg.energy_kwh <= usable_soc * trip.vehicle.capacity_kwh]
