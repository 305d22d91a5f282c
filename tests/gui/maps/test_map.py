import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QImage, QPainter

from evplanner import load_trip
from evplanner.geo.projection import project
from evplanner.gui.canvas import Canvas
from evplanner.gui.maps.basemap_renderer import map_colours_for
from evplanner.locations import FIRST_EXAMPLE

WAIT_MS = 120_000
NORTH_SEA = (52.6, 3.9)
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
            assert background_at(image, canvas.view, *NORTH_SEA) == map_colours.water
            assert background_at(image, canvas.view, *CHAMPAGNE) == map_colours.land
    labels = [label.text for label in canvas.cache.labels]
    assert {"Berlin", "Prague"} <= set(labels)  # far from the stations' labels, in any font
    assert sum(label.startswith("Amsterdam") for label in labels) == 1

    plan = window.planner.plan
    trip = window.document.trip
    shape = canvas.layers[0].leg_shape(trip, *plan.path[:2])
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
