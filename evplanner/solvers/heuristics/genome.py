"""What each number of an individual means, and the route that the numbers choose."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import networkx as nx

from evplanner.model.charging import usable_chargers
from evplanner.model.network import Node
from evplanner.model.plan import Leg
from evplanner.solvers.layered_graph import LayeredGraph, Vertex

# With the `links` encoding, a road that loses this share of the shortest drive loses a whole score.
_HOPELESS_DETOUR = 0.3


class Site(NamedTuple):
    """A place where the car can stop, with the positions of its genes."""

    node: Node
    chargers: tuple[int, ...]
    charge_gene: int
    charger_gene: int | None  # only where there is a choice


class Road(NamedTuple):
    """A leg of the stage graph, with the position of its score. `site` is the one at its start."""

    leg: Leg
    site: Site | None
    head: int
    gene: int
    handicap: float


class Genome:
    """Lays out the genes, and follows the highest scores from the origin to the destination.

    `links`: a score for each road, and a charge for each station. `matrix`, as in the paper: a
    score for each pair of places, and for each place a charge and its scores as the first station
    and as the last.
    """

    def __init__(self, stages: LayeredGraph, encoding: str) -> None:
        self._stages, self._matrix = stages, encoding == "matrix"
        self._number = {place: number for number, place in enumerate(stages.graph)}
        self._start, self._goal = self._number[stages.start], self._number[stages.goal]
        count = len(self._number)
        self.size = count * count + 3 * count if self._matrix else 0
        self._to_go_h = nx.single_source_dijkstra_path_length(
            stages.graph.reverse(copy=False), stages.goal, weight=lambda _, __, e: e["leg"].drive_h
        )
        self._roads_from = [self._lay_out(place) for place in self._number]
        self._last_places = [self._number[p] for p in stages.graph.predecessors(stages.goal)]
        self._leading_to = self._find_leading_to() if self._matrix else {}

    def route(self, genes: Sequence[float]) -> list[Road] | None:
        """The roads that the genes choose, none of them twice. None if that leads nowhere."""
        route: list[Road] = []
        here, last, taken = self._start, None, set()
        while not route or here != self._goal:
            roads = self._roads_from[here]
            if last is not None:
                heads = {self._goal} if here == last else self._leading_to[last]
                roads = [road for road in roads if road.head in heads]
            best, best_score = None, -math.inf
            for road in roads:
                score = genes[road.gene] - road.handicap
                if score > best_score and (here, road.head) not in taken:
                    best, best_score = road, score
            if best is None:
                return None
            route.append(best)
            taken.add((here, best.head))
            here = best.head
            if self._matrix and last is None and here != self._goal:
                last = self._last_place(genes, here)
        return route

    def _lay_out(self, place: Vertex) -> list[Road]:
        graph, tail, count = self._stages.graph, self._number[place], len(self._number)
        site, roads = self._site(place), []
        for _, next_place, leg in graph.out_edges(place, data="leg"):
            head = self._number[next_place]
            if not self._matrix:
                lost_h = leg.drive_h + self._to_go_h[next_place] - self._to_go_h[place]
                hopeless_h = _HOPELESS_DETOUR * self._to_go_h[self._stages.start] or 1.0
                roads.append(Road(leg, site, head, self._new_gene(), lost_h / hopeless_h))
            else:
                row = count + 1 if tail == self._start else tail
                roads.append(Road(leg, site, head, row * count + head, 0.0))
        return roads

    def _site(self, place: Vertex) -> Site | None:
        trip, count = self._stages.trip, len(self._number)
        node = trip.network.node(place.node)
        if not (chargers := tuple(usable_chargers(trip, node))):
            return None
        charge_gene = count * count + self._number[place] if self._matrix else self._new_gene()
        return Site(node, chargers, charge_gene, self._new_gene() if len(chargers) > 1 else None)

    def _new_gene(self) -> int:
        self.size += 1
        return self.size - 1

    def _find_leading_to(self) -> dict[int, set[int]]:
        """For each possible last station, the places that reach it without passing the goal."""
        graph, goal = self._stages.graph, self._stages.goal
        before_goal = nx.restricted_view(graph, [goal], [])
        return {
            self._number[last]: {self._number[p] for p in (last, *nx.ancestors(before_goal, last))}
            for last in graph.predecessors(goal)
        }

    def _last_place(self, genes: Sequence[float], first: int) -> int:
        offset = len(self._number) * (len(self._number) + 2)
        reachable = (last for last in self._last_places if first in self._leading_to[last])
        return max(reachable, key=lambda last: genes[offset + last])
