"""Finds the roads of the corridor tables in the highway graph, which has no classes of road.

The columns of `tables/corridors-*.csv`:

    country     where its towns are looked for first
    road        its number or name, for the reader
    kind        empty for a motorway, `expressway` for a dual carriageway with junctions at grade,
                or `main` for a good single carriageway
    eur_per_km  a car's toll, if it has one
    places      towns along it, or latitudes and longitudes, separated by `;`

A corridor is the straightest route that passes near its places in order. Where the source lacks
that road, `missing_roads` lays it first.
"""

import heapq
import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Floats
from evplanner.geo.highways.water import flat_km
from map_build import data_tables
from map_build.gazetteer import Gazetteer
from map_build.road_map import EdgeFinder, EdgeKey, RoadMap, edge_key

TABLES = sorted(data_tables.FOLDER.glob("corridors-*.csv"))
KINDS = ("motorway", "expressway", "main")  # the fastest first

# Among towns of one name, those are meant that make the shortest chain.
FOREIGN_TOWN_KM = 40.0  # what a town in another country adds to that length
SMALL_TOWN_KM = 3.0  # and what a town adds for each power of ten that it is smaller
MAX_HOP_KM = 260.0  # a longer step between two places is taken for a mistake

# A route is weighed by its length, by its bends, and by how far it passes from each place.
NEAR_PLACE_KM = 14.0
BEND_WEIGHT = 3.0
PASSING_WEIGHT = 0.8  # under 2, so that no route turns off to visit a place and comes back
END_WEIGHT = 4.0  # well over 1, so that a route goes all the way to its first and last place
INTERCHANGE_KM = 15.0  # a corridor that ends this near to another, by road, goes on to meet it


class Corridor(NamedTuple):
    """A row of the tables."""

    name: str
    kind: str
    eur_per_km: float
    points: list[Floats]


class _Visit(NamedTuple):
    """A route's arrival at a junction."""

    weight: float
    junction: int
    before: "_Visit | None"


def read_corridors(towns: Gazetteer, tables: Iterable[Path] = TABLES) -> list[Corridor]:
    """The corridors, with their places looked up. Raises `ValueError` for unknown ones."""
    corridors = []
    mistakes = []
    for row in (row for table in tables for row in data_tables.rows_of(table)):
        name = f"{row['country']} {row['road']}"
        places = [place.strip() for place in row["places"].split(";")]
        candidates = [_candidates(towns, place, row["country"]) for place in places]
        unknown = [place for place, found in zip(places, candidates, strict=True) if not found]
        if unknown:
            mistakes.append(f"{name}: there is no town {', '.join(unknown)}")
            continue
        points = _shortest_chain(candidates)
        for (start, end), hop in zip(pairwise(places), pairwise(points), strict=True):
            if flat_km(*hop) > MAX_HOP_KM:
                mistakes.append(f"{name}: {start} lies {flat_km(*hop):.0f} km from {end}")
        corridors.append(
            Corridor(name, row["kind"] or KINDS[0], float(row["eur_per_km"] or 0), points)
        )
    if mistakes:
        raise ValueError("\n".join(mistakes))
    return corridors


def corridor_edges(roads: RoadMap, corridors: Sequence[Corridor]) -> dict[EdgeKey, Corridor]:
    """The corridor of each edge that has one: of several, the fastest and then the cheapest."""
    finder = EdgeFinder(roads)
    ranked = sorted(corridors, key=lambda each: (KINDS.index(each.kind), each.eur_per_km))
    routes = [_route(roads, finder, corridor) for corridor in ranked]
    routes_through = Counter(junction for route in routes for junction in set(route))
    found: dict[EdgeKey, Corridor] = {}
    for corridor, route in zip(ranked, routes, strict=True):
        for pair in pairwise(route):
            found.setdefault(edge_key(*pair), corridor)
    for corridor, route in zip(ranked, routes, strict=True):
        own = set(route)
        for end in route[:1] + route[-1:]:
            others = {
                junction: 0.0
                for junction in roads.within(end, INTERCHANGE_KM)
                if routes_through[junction] > (1 if junction in own else 0)
            }
            arrivals = _extend(roads, [_Visit(0.0, end, None)], others, 2 * INTERCHANGE_KM)
            for pair in pairwise(_best_route(arrivals)):
                found.setdefault(edge_key(*pair), corridor)
    return found


def _candidates(towns: Gazetteer, place: str, country: str) -> list[tuple[float, Floats]]:
    """The points that a place may stand for, each with what it adds to a chain's length."""
    if place[0].isdigit():
        return [(0.0, data_tables.point_of(place))]
    found = []
    for town in towns.named(place):
        km = -SMALL_TOWN_KM * math.log10(towns.population[town] + 100)
        if towns.country[town] != country:
            km += FOREIGN_TOWN_KM
        found.append((km, towns.points[town]))
    return found


def _shortest_chain(candidates: list[list[tuple[float, Floats]]]) -> list[Floats]:
    chains = [(km, [point]) for km, point in candidates[0]]
    for options in candidates[1:]:
        longer = []
        for km, point in options:
            lengths = [length + flat_km(chain[-1], point) for length, chain in chains]
            best = int(np.argmin(lengths))
            longer.append((lengths[best] + km, [*chains[best][1], point]))
        chains = longer
    return min(chains, key=lambda chain: chain[0])[1]


def _route(roads: RoadMap, finder: EdgeFinder, corridor: Corridor) -> list[int]:
    """The junctions of the best route past a corridor's places (Viterbi's algorithm)."""
    visits: list[_Visit] = []
    last_point = corridor.points[0]
    for index, point in enumerate(corridor.points):
        is_end = index in (0, len(corridor.points) - 1)
        penalties: dict[int, float] = {}
        for km, *ends in finder.near(point, NEAR_PLACE_KM):
            for end in ends:
                end_km = flat_km(point, roads.points[end])
                penalties.setdefault(end, END_WEIGHT * end_km if is_end else PASSING_WEIGHT * km)
        if visits:
            weights = [visit.weight for visit in visits]
            limit = max(weights) + 2 * flat_km(last_point, point) + 200
            arrivals = _extend(roads, visits, penalties, limit)
        else:
            arrivals = [_Visit(weight, junction, None) for junction, weight in penalties.items()]
        if arrivals:
            visits = arrivals
            last_point = point
        else:
            print(f"{corridor.name}: no road passes {point}")
    return _best_route(visits)


def _best_route(visits: list[_Visit]) -> list[int]:
    """The junctions of the best of some routes, from its end back to its start."""
    junctions = []
    visit = min(visits, key=lambda each: each.weight, default=None)
    while visit:
        junctions.append(visit.junction)
        visit = visit.before
    return junctions


def _extend(
    roads: RoadMap, visits: list[_Visit], goals: dict[int, float], limit: float
) -> list[_Visit]:
    """The best extensions of some routes to each goal, with the goal's penalty added.

    It is Dijkstra's algorithm. It ends at a weight of `limit`, and takes no ferry.
    """
    queue = [(visit.weight, order, visit) for order, visit in enumerate(visits)]
    heapq.heapify(queue)
    order = len(queue)
    settled: set[int] = set()
    arrivals: list[_Visit] = []
    while queue and len(arrivals) < len(goals):
        weight, _, visit = heapq.heappop(queue)
        if visit.junction in settled:
            continue
        settled.add(visit.junction)
        if visit.junction in goals:
            arrivals.append(visit._replace(weight=weight + goals[visit.junction]))
        for other, km in roads.neighbours[visit.junction].items():
            if other in settled or roads.is_carried(visit.junction, other):
                continue
            chord_km = roads.chord_km(visit.junction, other)
            further = weight + chord_km + BEND_WEIGHT * max(km - chord_km, 0)
            if further <= limit:
                order += 1
                heapq.heappush(queue, (further, order, _Visit(further, other, visit)))
    return arrivals
