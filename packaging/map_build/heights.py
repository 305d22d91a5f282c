"""Gives each junction a height. A road is taken to rise or fall evenly between two."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, diags_array
from scipy.sparse.csgraph import laplacian
from scipy.sparse.linalg import cg

from evplanner.geo.arcs import Floats
from evplanner.geo.highways.heights import cells_of
from evplanner.geo.map_files import UNITS_PER_DEGREE, Table
from map_build import data_tables
from map_build.gazetteer import Gazetteer
from map_build.outlines import in_units
from map_build.road_map import EdgeFinder, EdgeKey, RoadMap, in_space, samples_along
from map_build.terrain import Terrain

PASSES = data_tables.FOLDER / "passes.csv"
PASS_TO_ROAD_KM = 12.0  # a winding road's straight line may miss its pass by this much

# A long edge gets a junction where the terrain departs from its even slope by this much. The
# margin grows with the relief, since the straight line may cut through a hill that the road skirts.
SAMPLE_KM = 6.0
DEPARTURE_M = 70.0
DEPARTURE_PER_RELIEF = 0.35

SMOOTHING_KM = 2.0  # heights are evened out over about this length of road
PASS_AS_KM = 1000.0  # a pass's height counts like the estimates for so much road
SPIKE_M_PER_KM = 8.0  # a corridor that rises faster than this to a junction from all sides


def add_passes(roads: RoadMap, table: Path = PASSES) -> dict[int, float]:
    """Lead the nearest road over each pass. Returns the heights of those junctions."""
    finder = EdgeFinder(roads)
    heights_m: dict[int, float] = {}
    for row in data_tables.rows_of(table):
        point = data_tables.point_of(row["point"])
        edges = finder.near(point, PASS_TO_ROAD_KM)
        if not edges:
            print(f"no road leads over {row['name']}")
            continue
        _, a, b = edges[0]
        junctions = [a, b] if (a, b) in roads.crossings else roads.split_edge(a, [point], b)
        heights_m |= dict.fromkeys(junctions, float(row["height_m"]))
    return heights_m


def split_at_hills(roads: RoadMap, terrain: Terrain) -> int:
    """Add junctions at the tops and bottoms along long edges. Returns how many."""
    ends = roads.ends()
    points = np.array(roads.points)
    edge, samples = samples_along(points[ends], SAMPLE_KM)
    first = np.searchsorted(edge, np.arange(len(ends) + 1))
    sample_m = terrain.road_height_m(samples)
    margin_m = DEPARTURE_M + DEPARTURE_PER_RELIEF * terrain.relief_m(samples)
    junction_m = terrain.road_height_m(points)
    added = 0
    for long_edge in np.flatnonzero(np.diff(first) > 2):
        a, b = ends[long_edge].tolist()
        if (a, b) in roads.crossings:
            continue
        rows = slice(first[long_edge], first[long_edge + 1])
        heights_m = np.r_[junction_m[a], sample_m[rows], junction_m[b]]
        kept = [index - 1 for index in _turning_points(heights_m, np.pad(margin_m[rows], 1))]
        if kept:
            added += len(roads.split_edge(a, list(samples[rows][kept]), b))
    return added


def junction_heights_m(roads: RoadMap, terrain: Terrain, passes_m: dict[int, float]) -> Floats:
    """Heights that stay close to the terrain's estimates, without their noise.

    They minimise the squared departures from the estimates plus the squared slopes, each summed
    along the roads.
    """
    points = np.array(roads.points)
    ends = roads.ends()
    space = in_space(points)
    km = np.maximum(np.linalg.norm(space[ends[:, 0]] - space[ends[:, 1]], axis=1), 0.2)
    estimate_m = terrain.road_height_m(points)
    road_km = np.bincount(ends.ravel(), np.repeat(km / 2, 2), len(points)) + 0.01
    estimate_m[list(passes_m)] = list(passes_m.values())
    road_km[list(passes_m)] = PASS_AS_KM

    coupling = coo_array((SMOOTHING_KM**2 / km, ends.T), shape=(len(points), len(points)))
    system = (laplacian(coupling + coupling.T) + diags_array(road_km)).tocsr()
    scaling = diags_array(1 / system.diagonal())
    heights_m, _ = cg(system, road_km * estimate_m, estimate_m, rtol=1e-8, M=scaling)
    return heights_m


def without_spikes(
    roads: RoadMap, heights_m: Floats, edges: Iterable[EdgeKey], passes_m: dict[int, float]
) -> Floats:
    """The heights, with each junction lowered that stands out alone on some well-graded edges.

    Such a junction lies in a gorge, and has taken the height of the towns above it.
    """
    highest_m: dict[int, float] = {}
    degree: Counter[int] = Counter()
    for edge in edges:
        for junction, other in edge, edge[::-1]:
            rise_m = SPIKE_M_PER_KM * roads.neighbours[junction][other]
            highest_m[junction] = max(highest_m.get(junction, -np.inf), heights_m[other] + rise_m)
            degree[junction] += 1
    lowered_m = heights_m.copy()
    for junction, limit_m in highest_m.items():
        if degree[junction] > 1 and junction not in passes_m:
            lowered_m[junction] = min(heights_m[junction], limit_m)
    return lowered_m


def town_heights_table(towns: Gazetteer) -> Table:
    """The arrays that `evplanner.geo.highways.heights` reads."""
    points = in_units(towns.points)
    order = np.lexsort((points[:, 1], cells_of(points / UNITS_PER_DEGREE)))
    return {"points": points[order], "height": towns.height_m[order].astype(np.int32)}


def _turning_points(heights_m: Floats, margin_m: NDArray[np.floating]) -> Iterator[int]:
    """The inner points, in order, that Douglas and Peucker's method keeps of a profile."""
    even_m = np.linspace(heights_m[0], heights_m[-1], len(heights_m))
    excess_m = np.abs(heights_m - even_m) - margin_m
    worst = int(excess_m.argmax())
    if excess_m[worst] > 0 and 0 < worst < len(heights_m) - 1:
        yield from _turning_points(heights_m[: worst + 1], margin_m[: worst + 1])
        yield worst
        yield from (worst + each for each in _turning_points(heights_m[worst:], margin_m[worst:]))
