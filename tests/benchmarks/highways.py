"""Times highway distances and the map's painting, in CPU seconds, with the kernels compiled."""

import os
import resource
import time

import numpy as np

from evplanner.geo.highways.graph import world
from evplanner.geo.projection import project
from evplanner.geo.roads import Roads
from evplanner.geo.towns import towns
from tests.support import make_trip

RANGE_KM = 350


def timed(name, work):
    start = time.process_time()
    result = work()
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{name:58}{time.process_time() - start:8.3f} s{peak_mb:8.0f} MB peak", flush=True)
    return result


def in_european_towns(count):
    points = towns().points
    points = points[((points > (36, -10)) & (points < (62, 28))).all(axis=1)][:count]
    nodes = [{"id": str(i), "lat": lat, "lon": lon} for i, (lat, lon) in enumerate(points.tolist())]
    return make_trip(nodes, roads="highways", origin=None, destination=None)


def distances(count):
    trip = in_european_towns(count)
    timed(f"{count:,} places: joining them to the map", lambda: Roads(trip).leg("0", "1"))
    roads, pairs = Roads(trip), np.random.default_rng(0).integers(count, size=(1000, 2)).astype(str)
    timed("  1,000 legs", lambda: [roads.leg(a, b) for a, b in pairs.tolist()])
    arcs = timed(f"  all pairs within {RANGE_KM} km", lambda: Roads(trip).implied_arcs(RANGE_KM))
    print(f"  ({len(arcs.km):,} pairs)")


def painting():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtGui import QGuiApplication, QImage, QPainter

    from evplanner.gui.canvas import Viewport
    from evplanner.gui.maps.basemap_renderer import map_colours_for, paint_basemap
    from evplanner.gui.theme import LIGHT

    application, image = QGuiApplication([]), QImage(1500, 1100, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        for scale in 0.5, 0.03, 0.15, 0.5, 1.6, 8, 100:
            view = Viewport(1500, 1100, *map(float, project(51, 6)), scale, geographic=True)
            name = f"painting 1500 × 1100 pixels at {view.km_per_pixel:.2f} km each"
            timed(name, lambda view=view: paint_basemap(painter, view, map_colours_for(LIGHT)))
    application.shutdown()


def main():
    timed("loading the map", world)
    timed("loading the kernels", lambda: Roads(in_european_towns(9)).implied_arcs(RANGE_KM))
    painting()
    for count in 1344, 3000, 30_000:
        distances(count)


if __name__ == "__main__":
    main()
