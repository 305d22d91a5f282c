"""Positions for nodes, from the links alone. Positions are rows of x and y, in km."""

import math

import networkx as nx
import numpy as np
from scipy.sparse.csgraph import dijkstra

from evplanner.geo.arcs import Floats
from evplanner.model.network import Network

# Kamada and Kawai's method is the tidiest, but its work grows with the square of the nodes.
MAX_SPRING_NODES = 150
PIVOTS = 30
ORDERING_SWEEPS = 4
USUAL_STEP_KM = 100.0
GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def lay_out(network: Network, origin: str | None = None) -> Floats:
    """A position for each node, the same on every run, with links about as long as they are.

    A part of the network with one-way links and no cycle is drawn in layers. Parts run from left
    to right, starting at the origin, and stand in rows.
    """
    graph = _graph(network)
    step_km = _step_km(network)
    start = network.index_of.get(origin or "")
    positions = np.zeros((len(network.nodes), 2))
    parts = sorted(map(sorted, nx.weakly_connected_components(graph)), key=len, reverse=True)
    for nodes in parts:
        part = graph if len(parts) == 1 else graph.subgraph(nodes).copy()
        if nx.is_directed_acyclic_graph(part):
            positions[nodes] = _layered(part, nodes) * step_km
        else:
            first = nodes.index(start) if start is not None and start in part else 0
            positions[nodes] = _levelled(_by_distance(part, nodes, step_km), first)
    _pack(positions, parts, step_km)
    return positions


def fill_in(network: Network, known: Floats, origin: str | None = None) -> Floats:
    """The positions with each row of NaN filled in: near a linked node, or else beneath all."""
    missing = np.isnan(known[:, 0])
    if missing.all():
        return lay_out(network, origin)
    graph = _graph(network).to_undirected(as_view=True)
    step_km = _step_km(network)
    positions = known.copy()
    for layer in list(nx.bfs_layers(graph, np.flatnonzero(~missing).tolist()))[1:]:
        for node in layer:
            turn = node * GOLDEN_ANGLE
            aside = np.array([math.cos(turn), math.sin(turn)]) * step_km / 3
            positions[node] = np.nanmean(positions[list(graph[node])], axis=0) + aside
    if len(loose := np.flatnonzero(np.isnan(positions[:, 0]))):
        row, column = np.divmod(np.arange(len(loose)), math.ceil(2 * math.sqrt(len(loose))))
        corner = np.nanmin(positions, axis=0)
        positions[loose] = corner + np.column_stack([column, -1 - row]) * step_km / 2
    return positions


def _step_km(network: Network) -> float:
    lengths = [link.km for link in network.links if link.km > 0]
    return float(np.median(lengths)) if lengths else USUAL_STEP_KM


def _graph(network: Network) -> nx.DiGraph:
    graph = nx.DiGraph()
    index_of = network.index_of
    least_km = _step_km(network) / 3  # Keeps the ends of a ferry, or of a short link, apart.
    graph.add_nodes_from(range(len(network.nodes)))
    for (start, end), link in network.link_between.items():
        graph.add_edge(index_of[start], index_of[end], weight=max(link.km, least_km))
    return graph


def _layered(part: nx.DiGraph, nodes: list[int]) -> Floats:
    layers = [sorted(layer) for layer in nx.topological_generations(part)]
    height: dict[int, float] = {}

    def stack(layer: list[int]) -> None:
        height.update({node: (len(layer) - 1) / 2 - rank for rank, node in enumerate(layer)})

    for layer in layers:
        stack(layer)
    # Each node moves towards the mean height of its neighbours, which undoes most crossings.
    for sweep in range(ORDERING_SWEEPS):
        neighbours, order = (part.succ, layers[::-1]) if sweep % 2 else (part.pred, layers)
        for layer in order:
            pull = {
                node: sum(height[other] for other in others) / len(others)
                for node in layer
                for others in [list(neighbours[node]) or [node]]
            }
            layer.sort(key=pull.__getitem__, reverse=True)
            stack(layer)
    depth = {node: index for index, layer in enumerate(layers) for node in layer}
    positions = np.array([(depth[node], 0.8 * height[node]) for node in nodes], dtype=float)
    if any(depth[end] - depth[start] > 1 for start, end in part.edges):
        # Bent into a bow, so that a link that skips a layer does not run through its nodes.
        positions[:, 1] += np.sin(positions[:, 0] / (len(layers) - 1) * math.pi) * len(layers) / 5
    return positions


def _by_distance(part: nx.DiGraph, nodes: list[int], step_km: float) -> Floats:
    matrix = nx.to_scipy_sparse_array(part, nodes)
    positions = _scaled_from_pivots(
        dijkstra(matrix, directed=False, indices=np.arange(0, len(nodes), 1 + len(nodes) // PIVOTS))
    )
    # Nodes with the same neighbours get the same position, unless something tells them apart.
    turns = np.arange(len(nodes)) * GOLDEN_ANGLE
    aside = np.column_stack([np.cos(turns), np.sin(turns)])
    tail, head = matrix.nonzero()

    def to_scale(points: Floats) -> Floats:
        drawn = np.hypot(*(points[tail] - points[head]).T).sum()
        return points * (matrix.sum() / drawn) if drawn else points

    positions = to_scale(positions) + aside * step_km / 5
    if len(nodes) <= MAX_SPRING_NODES:
        start = dict(zip(nodes, positions, strict=True))
        sprung = nx.kamada_kawai_layout(part.to_undirected(), pos=start)
        positions = to_scale(np.array([sprung[node] for node in nodes]))
    return positions


def _scaled_from_pivots(pivot_km: Floats) -> Floats:
    """Multidimensional scaling on the distances from a few nodes (rows) to all (columns)."""
    squares = pivot_km**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    _, weights, axes = np.linalg.svd(centred, full_matrices=False)
    return axes[:2].T * np.sqrt(weights[:2])


def _levelled(positions: Floats, first: int) -> Floats:
    """Turned so that the longest extent lies level, with one node on the left."""
    centred = positions - positions.mean(axis=0)
    turned = centred @ np.linalg.svd(centred, full_matrices=False)[2].T
    return -turned if turned[first, 0] > 0 else turned


def _pack(positions: Floats, parts: list[list[int]], step_km: float) -> None:
    sizes = [np.ptp(positions[nodes], axis=0) + step_km for nodes in parts]
    row_km = 1.3 * math.sqrt(sum(width * height for width, height in sizes))
    left = top = bottom = 0.0
    for nodes, (width, height) in zip(parts, sizes, strict=True):
        if left > row_km:
            left = 0.0
            top = bottom
        positions[nodes] += (left - positions[nodes, 0].min(), top - positions[nodes, 1].max())
        left = left + width
        bottom = min(bottom, top - height)
