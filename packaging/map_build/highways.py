"""Turns the finished highway graph into the map's arrays."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from evplanner.geo.arcs import Floats
from evplanner.geo.crossings import Crossings
from evplanner.geo.highways.access import NO_EDGE
from evplanner.geo.highways.graph import BEND_UNIT_M, TOLL_RATE_UNIT_EUR_PER_KM, graph_of
from evplanner.geo.highways.heights import town_heights_of
from evplanner.geo.highways.hierarchy import METRICS, Metric, edge_costs, hierarchy_of
from evplanner.geo.highways.router import Router
from evplanner.geo.highways.water import Shores
from evplanner.geo.map_files import UNITS_PER_DEGREE, Table
from map_build.contraction import contraction_table
from map_build.corridors import Corridor
from map_build.crossings import crossings_table
from map_build.gazetteer import Gazetteer
from map_build.heights import town_heights_table
from map_build.outlines import in_units
from map_build.road_map import EdgeKey, RoadMap, in_space, parts_of
from map_build.speeds import countries_table, edge_speeds
from map_build.terrain import Terrain


class Grade(NamedTuple):
    """An edge is drawn with a grade if it joins the largest towns of neighbouring cells."""

    number: int
    cell_degrees: float
    neighbours: int


GRADES = (Grade(1, 0.6, 5), Grade(0, 2.0, 6))
MOTORWAY_GRADE = 1  # at least
MINOR_GRADE = 2
NOT_DRAWN = 3
# A part of the map with less road than this is a scrap that would only cut places off.
SCRAP_KM = 12.0
# The source measured its roads after smoothing them, which took most off the winding ones.
BEND_FACTOR = 2.0
MOTORWAY_BEND_FACTOR = 1.5

_NO_CORRIDOR = Corridor("", "", 0.0, [])


def graph_files(
    roads: RoadMap,
    heights_m: Floats,
    corridor_of: dict[EdgeKey, Corridor],
    towns: Gazetteer,
    terrain: Terrain,
    country_names: dict[str, str],
) -> dict[str, Table]:
    """The arrays of the files that describe the roads, but for the grades and the hierarchies."""
    points = np.array(roads.points)
    keys, junctions, ends = _numbered(roads)
    corridors = [corridor_of.get(key, _NO_CORRIDOR) for key in keys]
    kind = np.array([corridor.kind for corridor in corridors])
    is_motorway = np.isin(kind, ["motorway", "expressway"])
    bends_km = np.array([max(roads.neighbours[a][b] - roads.chord_km(a, b), 0) for a, b in keys])
    speeds = edge_speeds(points[junctions], ends, bends_km, kind, towns, terrain)
    codes, country = np.unique(speeds.country, return_inverse=True)

    bends_m = 1000 * bends_km * np.where(is_motorway, MOTORWAY_BEND_FACTOR, BEND_FACTOR)
    eur_per_km = np.array([corridor.eur_per_km for corridor in corridors])
    crossing_edges = [edge for edge, key in enumerate(keys) if key in roads.crossings]
    crossing_rows = [roads.crossings[keys[edge]] for edge in crossing_edges]
    return {
        "highways": {"points": in_units(points[junctions]), "ends": ends},
        "highway-details": {
            "height": np.rint(heights_m[junctions]).astype(np.int32),
            "part": parts_of(ends, len(junctions)).astype(np.uint16),
            "bends": np.rint(bends_m / BEND_UNIT_M).astype(np.uint16),
            "speed": speeds.kmh,
            "toll rate": np.rint(eur_per_km / TOLL_RATE_UNIT_EUR_PER_KM).astype(np.uint8),
            "motorway": is_motorway,
            "country": country.astype(np.uint8),
        },
        "crossings": crossings_table(crossing_rows, crossing_edges),
        "countries": countries_table(codes.tolist(), country_names),
        "heights": town_heights_table(towns),
    }


def hierarchy_files(files: dict[str, Table], shores: Shores) -> dict[str, Table]:
    """The arrays of the hierarchy for each metric, from the `graph_files`."""
    listed = Crossings(files["crossings"])
    graph = graph_of(files["highways"] | files["highway-details"], listed, shores)
    return {
        metric.file_name: contraction_table(
            graph.ends, edge_costs(graph, listed, metric), len(graph.points)
        )
        for metric in METRICS
    }


def router_of(files: dict[str, Table], shores: Shores) -> Router:
    """A router on the arrays of the `graph_files` and `hierarchy_files`."""
    listed = Crossings(files["crossings"])
    graph = graph_of(files["highways"] | files["highway-details"], listed, shores)
    return Router(
        graph,
        lambda metric: hierarchy_of(
            graph, edge_costs(graph, listed, metric), files[metric.file_name]
        ),
        town_heights_of(files["heights"]),
        listed.carried_ends,
    )


def grades(router: Router, listed: Crossings, towns: Gazetteer) -> NDArray[np.uint8]:
    """How prominently each edge is drawn: the lower its grade, the further out it shows."""
    graph = router.graph
    found = np.where(graph.is_motorway, MOTORWAY_GRADE, MINOR_GRADE).astype(np.uint8)
    junctions = KDTree(in_space(graph.points))
    by_size = towns.points[np.argsort(-towns.population, kind="stable")]
    for grade in GRADES:
        _, largest = np.unique(np.floor(by_size / grade.cell_degrees), axis=0, return_index=True)
        # From junction to junction, so that the lines meet.
        _, nearest = junctions.query(in_space(by_size[largest]))
        centres = graph.points[np.unique(nearest)]
        places = router.join([(lat, lon, None) for lat, lon in centres.tolist()])
        space = in_space(centres)
        _, near = KDTree(space).query(space, k=range(1, min(grade.neighbours + 1, len(space)) + 1))
        pairs = {(min(a, b), max(a, b)) for a, *others in near.tolist() for b in others}
        tails, heads = places[np.array(sorted(pairs)).T]
        for path in router.paths(tails, heads, Metric()):
            found[path.edges[path.edges != NO_EDGE]] = grade.number
    found[listed.edges[listed.carries]] = NOT_DRAWN
    return found


def _numbered(roads: RoadMap) -> tuple[list[EdgeKey], NDArray[np.intp], NDArray[np.int32]]:
    """The edges and junctions that the files keep, in the files' order, and the edges' new ends.

    Neighbours get neighbouring numbers, so the files pack well and searches are quick.
    """
    ends = roads.ends()
    part = parts_of(ends, len(roads.points))[ends[:, 0]]
    part_km = np.bincount(part, [km for _, _, km in roads.edges()])
    ends = ends[part_km[part] >= SCRAP_KM]
    junctions = np.unique(ends)
    points = in_units(np.array(roads.points)[junctions])
    junctions = junctions[np.argsort(_z_order(points), kind="stable")]
    number = np.zeros(len(roads.points), np.int32)
    number[junctions] = np.arange(len(junctions))
    new_ends = np.sort(number[ends], axis=1)
    order = np.lexsort(new_ends.T[::-1])
    return [(a, b) for a, b in ends[order].tolist()], junctions, new_ends[order]


def _z_order(points: NDArray[np.int32]) -> NDArray[np.int64]:
    lat, lon = (points.astype(np.int64) + 180 * UNITS_PER_DEGREE).T
    bits = [(lat >> bit & 1) << 2 * bit | (lon >> bit & 1) << 2 * bit + 1 for bit in range(19)]
    return np.bitwise_or.reduce(bits)
