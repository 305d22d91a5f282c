"""Times the solver's questions to the highway router, and the map's painting, in CPU seconds."""

import os
import resource
import time

import numpy as np

from evplanner.geo.highways import router
from evplanner.geo.highways.graph import world
from evplanner.geo.highways.hierarchy import Metric, world_hierarchy
from evplanner.geo.highways.roads import HighwayRoads
from evplanner.geo.projection import project
from evplanner.geo.roads import Roads
from evplanner.geo.towns import towns
from tests.support import make_trip

RANGE_KM = 350
NO_NODES = np.empty(0, np.int32)


def timed(name, work):
    start = time.process_time()
    result = work()
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{name:58}{time.process_time() - start:8.3f} s{peak_mb:8.0f} MB peak", flush=True)
    return result


def in_european_towns(count):
    """The largest towns between the Netherlands and Spain."""
    points = towns().points
    points = points[((points > (40, -2)) & (points < (54, 12))).all(axis=1)][:count]
    nodes = [{"id": str(i), "lat": lat, "lon": lon} for i, (lat, lon) in enumerate(points.tolist())]
    return make_trip(nodes, roads="highways", origin=None, destination=None)


def roads_between(name, trip, tails, heads, max_km):
    """Times the roads from the first nodes to the first nodes, on a new router and again."""
    router._shared.clear()
    query = np.arange(tails, dtype=np.int32), np.arange(heads, dtype=np.int32), max_km, router.never
    table = timed(name, lambda: HighwayRoads(trip).between(*query))
    timed(f"  again ({len(table.tail):,} roads)", lambda: HighwayRoads(trip).between(*query))


def solver_queries():
    trip = in_european_towns(30_000)
    roads_between("3 nodes to 5,000", trip, 3, 5000, np.inf)
    roads_between(f"150 nodes to 4,000 within {RANGE_KM} km", trip, 150, 4000, RANGE_KM)
    for count in 650, 1344, 3000:
        roads_between(f"all pairs of {count:,} within {RANGE_KM} km", trip, count, count, RANGE_KM)
    roads = Roads(trip)
    pairs = np.random.default_rng(0).integers(3000, size=(1000, 2)).astype(str).tolist()
    timed("1,000 single legs", lambda: [roads.leg(a, b) for a, b in pairs])
    timed(
        f"joining {len(trip.network.nodes):,} nodes", lambda: roads.implied_arcs(0, heads=NO_NODES)
    )


def painting():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtGui import QGuiApplication, QImage, QPainter

    from evplanner.gui.canvas import Viewport
    from evplanner.gui.maps.basemap_renderer import map_colours_for, paint_basemap
    from evplanner.gui.theme import LIGHT

    application = QGuiApplication([])
    image = QImage(1500, 1100, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        for scale in 0.5, 0.03, 0.15, 0.5, 1.6, 8, 100:
            view = Viewport(1500, 1100, *map(float, project(51, 6)), scale, geographic=True)
            name = f"painting 1500 × 1100 pixels at {view.km_per_pixel:.2f} km each"
            timed(name, lambda view=view: paint_basemap(painter, view, map_colours_for(LIGHT)))
    application.shutdown()


def main():
    timed("loading the map", world)
    timed("loading the fastest roads' hierarchy", lambda: world_hierarchy(Metric()))
    timed("loading the toll-free one", lambda: world_hierarchy(Metric(avoid_tolls=True)))
    timed("loading the kernels", lambda: Roads(in_european_towns(40)).implied_arcs(RANGE_KM))
    solver_queries()
    painting()


if __name__ == "__main__":
    main()
