"""What each number of an individual means, and the route that the numbers choose."""

import math
from collections.abc import Container, Sequence
from typing import NamedTuple

import networkx as nx

from evplanner.model import driving
from evplanner.model.charging import usable_chargers
from evplanner.solvers.layered_graph import Edge, LayeredGraph, Vertex

# With the `links` encoding, a road that loses this share of the shortest drive loses a whole score.
_DETOUR_SHARE_PER_SCORE = 0.3


class StationGenes(NamedTuple):
    """A vertex where the car can stop, with the indices of its genes. None: there is no choice."""

    chargers: tuple[int, ...]
    detour_soc: float
    charge_gene: int
    charger_gene: int | None
    speed_gene: int | None  # for the drive that begins there

    def charger(self, genes: Sequence[float]) -> int:
        """The index of the charger that the genes choose."""
        if self.charger_gene is None:
            return self.chargers[0]
        return self.chargers[_choice(genes[self.charger_gene], len(self.chargers))]


class ScoredEdge(NamedTuple):
    """An edge, whose score is its gene less its handicap. `station` is the one at its tail."""

    edge: Edge
    station: StationGenes | None
    gene: int
    handicap: float


class Genome:
    """Lays out the genes, and follows the highest scores from the origin to the destination.

    `links`: a score for each edge, and a charge for each station. `matrix`, as in the paper: a
    score for each pair of vertices, and for each vertex a charge and its scores as the first
    station and as the last. Further genes choose among chargers, speeds and parallel roads.
    """

    def __init__(self, graph: LayeredGraph, encoding: str) -> None:
        self._graph = graph
        self._matrix = encoding == "matrix"
        self._index_of = {vertex: index for index, vertex in enumerate(graph.graph)}
        count = len(self._index_of)
        self.size = count * count + 3 * count if self._matrix else 0
        self._speed_count = len(driving.cruising_speeds(graph.trip))
        self._trip_speed_gene = self._gene_to_choose_among(self._speed_count)
        self._first_speed_gene = self._gene_to_choose_among(self._speed_count)
        self._to_goal_h = nx.single_source_dijkstra_path_length(
            graph.graph.reverse(copy=False), graph.goal, weight="drive_h"
        )
        self._edges_from = {vertex: self._scored_edges(vertex) for vertex in self._index_of}
        self._leading_to = self._find_leading_to() if self._matrix else {}

    def route(self, genes: Sequence[float]) -> list[ScoredEdge] | None:
        """The edges that the genes choose, no two with the same ends. None if they get stuck."""
        goal = self._graph.goal
        route: list[ScoredEdge] = []
        taken = set()
        here = self._graph.start
        last_station = None
        while not route or here != goal:
            choices = self._edges_from[here]
            if last_station is not None:
                heads = {goal} if here == last_station else self._leading_to[last_station]
                choices = [each for each in choices if each.edge.head in heads]
            best = None
            best_score = -math.inf
            for each in choices:
                score = genes[each.gene] - each.handicap
                if score > best_score and (here, each.edge.head) not in taken:
                    best = each
                    best_score = score
            if best is None:
                return None
            route.append(best)
            taken.add((here, best.edge.head))
            here = best.edge.head
            if self._matrix and last_station is None and here != goal:
                last_station = self._last_station(genes, here)
        return route

    def speed(self, genes: Sequence[float], station: StationGenes | None) -> int:
        """The index of the cruising speed from a station, or with None from the origin.

        One gene sets the speed of the whole trip, and the drive's own gene shifts it.
        """
        own_gene = station.speed_gene if station else self._first_speed_gene
        if own_gene is None or self._trip_speed_gene is None:
            return 0
        return _choice(genes[self._trip_speed_gene] + genes[own_gene] - 0.5, self._speed_count)

    def shortcut(self, route: list[ScoredEdge], stops: Container[int]) -> list[ScoredEdge]:
        """The route with one implied road for several that no stop or via point divides.

        `stops` holds path indices. The exact method does not chain implied roads either.
        """
        shorter = route[:1]
        for index, step in enumerate(route[1:], start=1):
            previous = shorter[-1].edge
            direct = []
            if previous.implied and step.edge.implied and not previous.via and index not in stops:
                edges = self._edges_from[previous.tail]
                direct = [each for each in edges if each.edge.head == step.edge.head]
            if direct:
                toll_free = previous.legs[0].toll_free or step.edge.legs[0].toll_free
                alike = (each for each in direct if each.edge.legs[0].toll_free == toll_free)
                shorter[-1] = next(alike, direct[0])
            else:
                shorter.append(step)
        return shorter

    def _scored_edges(self, tail: Vertex) -> list[ScoredEdge]:
        station = self._station_genes(tail)
        count = len(self._index_of)
        hours_per_score = _DETOUR_SHARE_PER_SCORE * self._to_goal_h.get(self._graph.start, 0) or 1.0
        scored = []
        for edge in self._graph.edges_from[tail]:
            leg = edge.legs[0]
            handicap = 0.0
            if not self._matrix:
                gene = self._new_gene()
                lost_h = leg.drive_h + self._to_goal_h[edge.head] - self._to_goal_h[tail]
                handicap = lost_h / hours_per_score
            elif leg.toll_free:
                gene = self._new_gene()
            else:
                row = count + 1 if tail == self._graph.start else self._index_of[tail]
                gene = row * count + self._index_of[edge.head]
            scored.append(ScoredEdge(edge, station, gene, handicap))
        return scored

    def _station_genes(self, vertex: Vertex) -> StationGenes | None:
        trip = self._graph.trip
        node = trip.network.node(vertex.node)
        chargers = tuple(usable_chargers(trip, node))
        if not chargers:
            return None
        if self._matrix:
            charge_gene = len(self._index_of) ** 2 + self._index_of[vertex]
        else:
            charge_gene = self._new_gene()
        return StationGenes(
            chargers=chargers,
            detour_soc=driving.detour(trip, node).energy_kwh / trip.vehicle.capacity_kwh,
            charge_gene=charge_gene,
            charger_gene=self._gene_to_choose_among(len(chargers)),
            speed_gene=self._gene_to_choose_among(self._speed_count),
        )

    def _gene_to_choose_among(self, count: int) -> int | None:
        return self._new_gene() if count > 1 else None

    def _new_gene(self) -> int:
        self.size += 1
        return self.size - 1

    def _find_leading_to(self) -> dict[Vertex, set[Vertex]]:
        """For each possible last station, the vertices that reach it without passing the goal."""
        goal = self._graph.goal
        before_goal = nx.restricted_view(self._graph.graph, [goal], [])
        return {
            last: {last, *nx.ancestors(before_goal, last)}
            for last in self._graph.graph.predecessors(goal)
        }

    def _last_station(self, genes: Sequence[float], first: Vertex) -> Vertex:
        count = len(self._index_of)
        offset = count * (count + 2)
        reachable = (last for last, leading in self._leading_to.items() if first in leading)
        return max(reachable, key=lambda last: genes[offset + self._index_of[last]])


def _choice(value: float, count: int) -> int:
    """The index of the one among `count` equal parts of [0, 1] that is nearest to a value."""
    return min(max(int(value * count), 0), count - 1)
