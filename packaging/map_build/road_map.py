"""The highway graph while it is being built, from scgraph-data's OpenStreetMap extract."""

import heapq
import json
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from evplanner.geo.arcs import Floats
from evplanner.geo.highways.water import flat_km
from evplanner.geo.map_files import UNITS_PER_DEGREE
from evplanner.geo.points import points_on_globe
from map_build.packages import Packages

# The junctions of an interchange become one, if they lie this near to its first.
INTERCHANGE_KM = 0.45
SAMPLE_KM = 2.0  # between the points by which an edge is found

EdgeKey = tuple[int, int]  # an edge's junctions, the lower first


class CrossingRow(NamedTuple):
    """A crossing that takes time or costs money."""

    name: str
    minutes: int
    euros: float
    ends: Floats  # its two ends, as the table gives them


class RoadMap:
    """Junctions, and for each the length in km of the edge to each neighbour."""

    def __init__(self) -> None:
        self.points: list[Floats] = []
        self.neighbours: list[dict[int, float]] = []
        self.crossings: dict[EdgeKey, CrossingRow] = {}  # These edges must stay whole.

    def add_junction(self, point: Floats) -> int:
        """Add a junction where the map's files can hold it, and return its number."""
        self.points.append(np.rint(point * UNITS_PER_DEGREE) / UNITS_PER_DEGREE)
        self.neighbours.append({})
        return len(self.points) - 1

    def add_edge(self, a: int, b: int, km: float) -> None:
        """Join two junctions, unless a shorter edge does."""
        if a != b and km < self.neighbours[a].get(b, np.inf):
            self.neighbours[a][b] = km
            self.neighbours[b][a] = km

    def remove_edge(self, a: int, b: int) -> float:
        """Part two junctions, and return the length of the edge between them."""
        del self.neighbours[b][a]
        return self.neighbours[a].pop(b)

    def add_bent_road(self, a: int, bends: Sequence[Floats], b: int, least_km: float) -> list[int]:
        """Join two junctions by way of some points, and return the new junctions at those."""
        path = [a, *map(self.add_junction, bends), b]
        line_km = sum(self.chord_km(*pair) for pair in pairwise(path))
        stretch = max(least_km / max(line_km, 1e-9), 1)
        for pair in pairwise(path):
            self.add_edge(*pair, self.chord_km(*pair) * stretch)
        return path[1:-1]

    def split_edge(self, a: int, points: Sequence[Floats], b: int) -> list[int]:
        """Lead an edge through some points, at its old length if it can. Returns them."""
        return self.add_bent_road(a, points, b, self.remove_edge(a, b))

    def chord_km(self, a: int, b: int) -> float:
        """The length of the straight line between two junctions."""
        return flat_km(self.points[a], self.points[b])

    def is_carried(self, a: int, b: int) -> bool:
        """Whether an edge is a ferry or a shuttle."""
        crossing = self.crossings.get(edge_key(a, b))
        return crossing is not None and crossing.minutes > 0

    def edges(self) -> Iterator[tuple[int, int, float]]:
        """Each edge once, with its length."""
        for a, lengths in enumerate(self.neighbours):
            yield from ((a, b, km) for b, km in lengths.items() if a < b)

    def ends(self) -> NDArray[np.int64]:
        """The junctions of each edge, in the order of `edges`."""
        return np.array([(a, b) for a, b, _ in self.edges()])

    def within(self, start: int, limit_km: float, goal: int = -1) -> dict[int, float]:
        """The junctions up to a distance by road, or those up to a goal if that is nearer."""
        settled: dict[int, float] = {}
        queue = [(0.0, start)]
        while queue and goal not in settled:
            km, junction = heapq.heappop(queue)
            if junction in settled:
                continue
            settled[junction] = km
            for other, more_km in self.neighbours[junction].items():
                if km + more_km <= limit_km and other not in settled:
                    heapq.heappush(queue, (km + more_km, other))
        return settled


class EdgeFinder:
    """Finds the edges near a point, among those that a map had when the finder was made."""

    def __init__(self, roads: RoadMap) -> None:
        self._roads = roads
        self._ends = roads.ends()
        self._edge, points = samples_along(np.array(roads.points)[self._ends], SAMPLE_KM)
        self._tree = KDTree(in_space(points), balanced_tree=False)

    def nearest(self, points: Floats) -> NDArray[np.int64]:
        """The junctions of the edge nearest to each point."""
        _, samples = self._tree.query(in_space(points))
        return self._ends[self._edge[samples]]

    def near(self, point: Floats, reach_km: float) -> list[tuple[float, int, int]]:
        """The distance and the junctions of each edge that is still there, the nearest first."""
        centre = in_space([point])[0]
        samples = self._tree.query_ball_point(centre, reach_km)
        distances_km = np.linalg.norm(self._tree.data[samples] - centre, axis=1)
        found: dict[int, float] = {}
        for km, edge in sorted(
            zip(distances_km.tolist(), self._edge[samples].tolist(), strict=True)
        ):
            found.setdefault(edge, km)
        edges = zip(found.values(), self._ends[list(found)].tolist(), strict=True)
        return [(km, a, b) for km, (a, b) in edges if b in self._roads.neighbours[a]]


def edge_key(a: int, b: int) -> EdgeKey:
    """The key of the edge between two junctions."""
    return min(a, b), max(a, b)


def in_space(points: Sequence[Floats] | Floats) -> Floats:
    """Rows of latitude and longitude as points for a tree of nearest neighbours, in km."""
    return points_on_globe(*np.asarray(points, float).T)


def samples_along(lines: Floats, step_km: float) -> tuple[NDArray[np.intp], Floats]:
    """The middles of equal pieces of straight lines, each of two points, and the line of each."""
    km = np.linalg.norm(in_space(lines[:, 0]) - in_space(lines[:, 1]), axis=1)
    pieces = (km // step_km).astype(int) + 1
    line = np.repeat(np.arange(len(lines)), pieces)
    piece = np.arange(len(line)) - (np.cumsum(pieces) - pieces)[line]
    share = ((piece + 0.5) / pieces[line])[:, None]
    return line, (1 - share) * lines[line, 0] + share * lines[line, 1]


def parts_of(ends: NDArray[np.integer], junctions: int) -> NDArray[np.intp]:
    """Each junction's connected part, numbered from the largest."""
    matrix = coo_array((np.ones(len(ends)), ends.T), shape=(junctions, junctions))
    _, part = connected_components(matrix, directed=False)
    return np.argsort(np.argsort(-np.bincount(part), kind="stable"))[part]


def read_road_map(packages: Packages) -> RoadMap:
    """The world's highways, with each interchange as one junction."""
    source = packages.read("scgraph-data", "scgraph_data/world_highways.py").decode()
    literals = dict(re.findall(r"^(graph|nodes)=(.*)$", source, re.MULTILINE))
    neighbours = json.loads(re.sub(r"(\d+):", r'"\1":', literals["graph"]))
    raw = RoadMap()
    raw.points = list(np.array(json.loads(literals["nodes"])))
    raw.neighbours = [{int(other): km for other, km in each.items()} for each in neighbours]
    return _with_merged_interchanges(raw)


def _with_merged_interchanges(raw: RoadMap) -> RoadMap:
    roads = RoadMap()
    merged = [-1] * len(raw.points)
    for first in sorted(range(len(merged)), key=lambda node: -len(raw.neighbours[node])):
        if merged[first] < 0:
            members = [node for node in raw.within(first, 2 * INTERCHANGE_KM) if merged[node] < 0]
            members = [node for node in members if raw.chord_km(first, node) <= INTERCHANGE_KM]
            junction = roads.add_junction(np.mean([raw.points[node] for node in members], axis=0))
            for node in members:
                merged[node] = junction
    for a, b, km in raw.edges():
        bends_km = max(km - raw.chord_km(a, b), 0)
        roads.add_edge(merged[a], merged[b], roads.chord_km(merged[a], merged[b]) + bends_km)
    return roads
