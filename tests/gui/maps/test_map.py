import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QImage, QPainter

from evplanner import load_trip
from evplanner.geo import polylines
from evplanner.geo.projection import project
from evplanner.geo.roads import Roads
from evplanner.gui.canvas import Canvas
from evplanner.gui.canvas.layer import roads_of
from evplanner.gui.maps.basemap_renderer import map_colours_for
from evplanner.locations import FIRST_EXAMPLE
from evplanner.model import edits
from evplanner.model.front import Front
from evplanner.model.measured_road import MeasuredRoad
from evplanner.model.replay import replay
from tests.support import make_trip

WAIT_MS = 120_000
MEDITERRANEAN = (42.75, 5.3)
CHAMPAGNE = (48.8, 4.5)


def finished(qtbot, window):
    canvas = window.findChild(Canvas)
    qtbot.waitUntil(lambda: canvas.layers[0].settled, timeout=WAIT_MS)
    return canvas


def background_at(image, view, lat, lon):
    """The commonest colour around a point, since a road or a name may lie on it."""
    at = view.pixel(*project(lat, lon)).toPoint()
    around = range(-6, 7)
    names = [image.pixelColor(at.x() + x, at.y() + y).name() for x in around for y in around]
    return max(set(names), key=names.count)


def test_the_map_lies_under_a_trip_in_both_themes_and_in_exports(qtbot, open_window):
    window = open_window(load_trip(FIRST_EXAMPLE))
    for dark in False, True:
        window.theme.force(dark)
        canvas = finished(qtbot, window)
        map_colours = map_colours_for(window.theme.colours)
        exported = QImage(canvas.size(), QImage.Format.Format_RGB32)
        with QPainter(exported) as painter:
            canvas.paint_view(painter)
        assert (QColor(map_colours.land).lightness() < 128) == dark
        for image in canvas.grab().toImage(), exported:
            assert background_at(image, canvas.view, *MEDITERRANEAN) == map_colours.water
            assert background_at(image, canvas.view, *CHAMPAGNE) == map_colours.land
    labels = [label.text for label in canvas.cache.labels]
    assert {"Bordeaux", "Munich"} <= set(labels)  # far from the stations' labels, in any font
    assert sum(label.startswith("Paris") for label in labels) == 1

    plan = window.planner.plan
    trip = window.document.trip
    shape = canvas.layers[0].leg_shape(trip, roads_of(plan)[0])
    assert len(shape) > 10
    np.testing.assert_allclose(
        canvas.view.pixels(shape[0]), canvas.pixel_of(plan.path[0]).toTuple()
    )


@pytest.mark.parametrize("factor", [1e-9, 1e9])
def test_the_map_is_right_at_both_ends_of_the_zoom(qtbot, open_window, factor):
    window = open_window(load_trip(FIRST_EXAMPLE))
    canvas = window.findChild(Canvas)
    siberia = (64.0, 105.0)
    middle = QPointF(canvas.rect().center())
    canvas.set_view(canvas.view.zoomed(factor, middle).centred(*project(*siberia)))
    image = finished(qtbot, window).grab().toImage()
    assert background_at(image, canvas.view, *siberia) == map_colours_for(window.theme.colours).land


def test_a_leg_is_drawn_along_the_measured_road_that_it_takes(qtbot, open_window):
    start, end = (50.0, 8.0), (50.0, 9.0)
    bends = {False: (50.15, 8.5), True: (49.85, 8.5)}  # of the toll road and the toll-free one
    roads = [
        MeasuredRoad(
            start=start,
            end=end,
            toll_free=toll_free,
            km_by_speed=[(60 if toll_free else 100, 80)],
            toll_eur=0 if toll_free else 5,
            shape=polylines.encoded(np.array([start, bend, end])),
            date="2026-01-01",
        )
        for toll_free, bend in bends.items()
    ]
    nodes = [
        {"id": name, "lat": lat, "lon": lon} for name, (lat, lon) in (("S", start), ("D", end))
    ]
    trip = edits.change_network(make_trip(nodes, roads="straight"), measured_roads=roads)
    window = open_window(trip, solved=False)
    for taken in bends:
        plan = replay(trip, (Roads(trip).leg("S", "D", toll_free=taken),), [])
        window.planner.show(Front(trip, "exact", "exact", (plan,)))
        canvas = finished(qtbot, window)
        image = canvas.grab().toImage()
        for toll_free, bend in bends.items():
            colour = image.pixelColor(canvas.view.pixel(*project(*bend)).toPoint()).name()
            assert (colour == window.theme.colours.accent) == (toll_free == taken)
