"""Single questions about points on the built-in map. The first one loads the map."""

from collections.abc import Sequence

from evplanner.geo.countries import countries
from evplanner.geo.highways.access import NO_EDGE
from evplanner.geo.highways.figures import LIMITS, TOLL_CENTS
from evplanner.geo.highways.hierarchy import Metric
from evplanner.geo.highways.pairs import NO_ROAD
from evplanner.geo.highways.router import OFF_THE_MAP, shared_router


def road_km(start: tuple[float, float], end: tuple[float, float]) -> float | None:
    """The length of the fastest road between two points, each a latitude and a longitude.

    The distance on ferries is not counted. None if no road or ferry joins the two.
    """
    router = shared_router()
    places = router.join([(*start, None), (*end, None)])
    road = router.best_roads(places[:1], places[1:], Metric())
    if road.kind[0] == NO_ROAD:
        return None
    return int(road.figures[0, :LIMITS].sum()) / 1000


def map_parts(points: Sequence[tuple[float, float]]) -> list[int | None]:
    """Each point's connected part of the map, or None if no highway comes near it."""
    router = shared_router()
    parts = router.parts(router.join([(*point, None) for point in points]))
    return [None if part == OFF_THE_MAP else part for part in parts.tolist()]


def toll_eur_per_km(lat: float, lon: float) -> float:
    """The rate of a toll road at a point: that of the corridor nearby, or else the country's.

    It is 0 where a vignette pays for the motorways, and where the map knows no rate.
    """
    router = shared_router()
    [place] = router.join([(lat, lon, None)])
    graph = router.graph
    edges = [edge for edge in router.places.ramps.edge[place].tolist() if edge != NO_EDGE]
    for edge in edges:
        if cents := int(graph.figures[edge, TOLL_CENTS]):
            return 10 * cents / int(graph.figures[edge, :LIMITS].sum())
    return countries()[graph.country[edges[0]]].toll_eur_per_km if edges else 0.0
