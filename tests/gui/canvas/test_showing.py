from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF
from PySide6.QtGui import QColor, QHelpEvent, QImage, QPainter, QTextDocumentFragment
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication, QToolTip

from evplanner.geo.projection import project
from evplanner.gui.canvas import Layer, Viewport, marks, paint_trip, picture, placing
from evplanner.gui.canvas.editor import only_node
from evplanner.gui.theme import DARK, LIGHT
from evplanner.model import edits
from evplanner.model.infeasibility import Infeasibility, InfeasibleError
from evplanner.model.network import Link
from tests.gui.canvas.trips import crowded_trip, front_by, map_trip, unplaced_trip
from tests.support import link, make_trip, slide_trip, station


def colours_near(hands, pixel, reach_px=4):
    hands.settle()
    image, steps = hands.canvas.grab().toImage(), range(-reach_px, reach_px + 1)
    return {image.pixelColor(pixel.toPoint() + QPoint(x, y)).name() for x in steps for y in steps}


def on_road(hands, start, end):
    """A pixel of a link, away from its label."""
    return hands.pixel(start) + (hands.pixel(end) - hands.pixel(start)) * 0.3


def svg_of(paint, tmp_path):
    generator = QSvgGenerator()
    generator.setFileName(str(tmp_path / "picture.svg"))
    with QPainter(generator) as painter:
        paint(painter)
    return (tmp_path / "picture.svg").read_text(encoding="utf-8")


def texts_shown(hands, tmp_path):
    svg = svg_of(hands.canvas.paint_view, tmp_path)
    return {piece.rpartition(">")[2] for piece in svg.split("</text>")[:-1]}


@pytest.mark.parametrize("trip", [slide_trip, map_trip, unplaced_trip])
def test_the_chosen_route_lights_up_with_numbered_stops(open_canvas, trip, tmp_path):
    hands = open_canvas(trip())
    assert all(hands.canvas.view.rect.contains(hands.pixel(each)) for each in "SABD")
    assert LIGHT.accent not in colours_near(hands, on_road(hands, "S", "A"))
    hands.window.planner.show(front_by(hands.trip))
    assert LIGHT.accent in colours_near(hands, on_road(hands, "S", "A"))
    assert {"Start", "1", "2", "End"} <= texts_shown(hands, tmp_path)


def test_a_stale_route_fades_and_survives_the_loss_of_its_nodes(hands, tmp_path):
    unlit = colours_near(hands, on_road(hands, "S", "A"))
    hands.window.planner.show(front_by(hands.trip))
    hands.document.edit("Delete", edits.remove(hands.trip, ["B"]))
    faded = colours_near(hands, on_road(hands, "S", "A"))
    assert LIGHT.accent not in faded
    assert faded != unlit
    assert "Out of date" in texts_shown(hands, tmp_path)


def test_the_pinned_route_shows_beside_the_chosen_one(open_canvas):
    trip = edits.add(slide_trip(), links=[Link(start="A", end="D", km=240)])
    hands = open_canvas(edits.change_nodes(trip, ["B"], y=-90))
    planner = hands.window.planner
    planner.show(front_by(hands.trip, "SAD"))
    planner.pin(True)
    planner.show(front_by(hands.trip))
    assert LIGHT.pinned in colours_near(hands, on_road(hands, "D", "A"), 8)
    assert LIGHT.pinned not in colours_near(hands, on_road(hands, "D", "B"), 8)
    assert {LIGHT.pinned, LIGHT.accent} <= colours_near(hands, on_road(hands, "S", "A"), 8)


def test_the_numbers_of_crowded_stops_do_not_cover_each_other(open_canvas, monkeypatch):
    stops = [station(name, 150, 0.5, x=150 + step, y=0) for step, name in enumerate("ABCEFGHI")]
    nodes = [{"id": "S", "x": 0, "y": -80}, *stops, {"id": "D", "x": 300, "y": 80}]
    hands = open_canvas(make_trip(nodes, roads="straight"))
    hands.window.planner.show(front_by(hands.trip, "SABCEFGHID"))
    boxes = {}
    monkeypatch.setattr(
        marks, "paint_tag", lambda _, box, text, *__, **___: boxes.update({text: box})
    )
    hands.settle()
    assert set(boxes) == {"Start", "End", *"12345678"}
    assert not any(one.intersects(other) for one, other in combinations(boxes.values(), 2))


def test_hovering_marks_a_stop_both_ways(hands):
    planner, ring = hands.window.planner, hands.pixel("A") + QPointF(-6, -13)
    planner.show(front_by(hands.trip))
    hands.move("B")
    assert planner.hovered_stop == 1
    hands.move(hands.at(0.5, 0.9))
    assert planner.hovered_stop is None
    assert LIGHT.accent not in colours_near(hands, ring, 1)
    planner.hover(0)
    assert LIGHT.accent in colours_near(hands, ring, 1)


def test_an_impasse_shows_how_far_the_car_gets_and_the_gap(hands, tmp_path):
    infeasibility = Infeasibility("Too far.", frozenset("SAB"), ("S", "A", "B"), ("B", "D"), 200)
    hands.window.planner.error = InfeasibleError(infeasibility)
    hands.window.planner.state_changed.emit()
    assert LIGHT.warning in colours_near(hands, on_road(hands, "S", "A"))
    assert LIGHT.danger in colours_near(hands, on_road(hands, "B", "D"), 6)
    assert {"Gets this far", "Gap: 200 km"} <= texts_shown(hands, tmp_path)


def test_stations_say_what_they_offer_or_why_they_are_not_used(open_canvas, tmp_path):
    chargers = {
        "by time": [{"power_kw": 50, "price_per_minute": 0.3}],
        "two": [{"power_kw": 50}, {"power_kw": 300, "price_per_kwh": 0.7, "session_fee": 1}],
        "weak": [{"power_kw": 11}],
        "plug": [{"power_kw": 50, "plugs": ["chademo"]}],
    }
    nodes = [
        {"id": name, "x": 100 * index, "y": 0, "chargers": each, "illustrative": not index}
        for index, (name, each) in enumerate(chargers.items())
    ]
    options = {"origin": None, "destination": None, "min_power_kw": 20}
    hands = open_canvas(make_trip(nodes, vehicle={"plugs": ["ccs2"]}, **options))
    assert hands.labels() == [
        "by time\n50 kW · €0.30/min",
        "two\n300 kW · €0.70 + fees · +1",
        "weak\nfiltered out",
        "plug\nno plug fits",
    ]
    legend = {"50+ kW", "250+ kW", "Under €0.48", "Not used", "Illustrative, not a real station"}
    assert legend <= texts_shown(hands, tmp_path)


def test_many_offers_are_worked_out_in_the_background(open_canvas, monkeypatch):
    monkeypatch.setattr(placing, "MOST_OFFERS_AT_ONCE", 1)
    nodes = [station(name, kw, 0.5, x=kw, y=0) for name, kw in (("slow", 50), ("fast", 300))]
    hands = open_canvas(make_trip(nodes, origin=None, destination=None))
    assert hands.labels() == ["slow\n50 kW · €0.50", "fast\n300 kW · €0.50"]
    classes = hands.canvas.scene.offers.classes.tolist()

    journey = hands.trip.journey.replace(min_power_kw=100)
    hands.document.edit("Filter", hands.trip.replace(journey=journey))
    assert hands.canvas.scene.offers.classes.tolist() == classes  # Nothing flickers meanwhile.
    assert hands.canvas.placing.busy
    hands.document.edit("Rename", hands.trip.replace(name="Before the first is done"))
    assert hands.labels() == ["slow\nfiltered out", "fast\n300 kW · €0.50"]

    hands.document.edit("Delete", edits.remove(hands.trip, ["slow"]))
    assert not hands.canvas.scene.offers.draft


def test_lengths_follow_the_users_unit(hands):
    assert "100 km" in hands.labels()
    hands.window.preferences.set_miles(True)
    assert "62 mi" in hands.labels()


def test_the_canvas_follows_the_theme(hands):
    hands.window.theme.force(True)
    assert DARK.base in colours_near(hands, hands.at(0.5, 0.9))
    hands.window.theme.force(None)


def test_labels_thin_out_and_never_overlap(open_canvas):
    hands, counts = open_canvas(crowded_trip()), []
    for _ in range(4):
        counts.append(len(hands.labels()))
        boxes = [label.box for label in hands.canvas.picture.labels]
        assert not any(a.intersects(b) for a, b in combinations(boxes, 2))
        hands.wheel(hands.at(0.5, 0.5), 4)
    assert counts[0] == 1
    assert max(counts) > 40


def test_a_hemmed_in_node_of_the_journey_is_named_but_covers_no_more_than_it_must(open_canvas):
    hands = open_canvas(edits.set_via(crowded_trip(20), "n9-9"))
    assert "n9-9" in hands.labels()


def test_a_picture_painted_in_slices_equals_one_painted_at_once(open_canvas, monkeypatch):
    hands, images = open_canvas(crowded_trip(12)), []
    for budget_s in 0, 100:
        monkeypatch.setattr(picture, "FRAME_BUDGET_S", budget_s)
        hands.canvas.refresh()
        hands.canvas.repaint()
        assert hands.canvas.settled == bool(budget_s)
        hands.settle()
        images.append(hands.canvas.grab().toImage())
    assert images[0] == images[1]


def test_a_tooltip_shows_a_name_as_typed(open_canvas):
    hands = open_canvas(edits.change_nodes(slide_trip(), ["A"], name="<b>A&B</b>"))
    pixel = hands.pixel("A").toPoint()
    QApplication.sendEvent(hands.canvas, QHelpEvent(QEvent.Type.ToolTip, pixel, pixel))
    lines = QTextDocumentFragment.fromHtml(QToolTip.text()).toPlainText().splitlines()
    QToolTip.hideText()
    assert lines == ["<b>A&B</b>", "20 kW · €0.20/kWh", "Wait 21 min"]


def test_a_selection_made_elsewhere_is_brought_into_sight(hands):
    hands.wheel("S", 12)
    scale = hands.canvas.view.scale
    hands.document.select(only_node("D"), reveal=True)
    assert hands.canvas.view.rect.contains(hands.pixel("D"))
    assert hands.canvas.view.scale == scale


def test_opening_a_trip_makes_its_scene_once(hands):
    scenes = []
    hands.document.changed.connect(lambda: scenes.append(hands.canvas.scene))
    hands.document.reset(map_trip())
    assert scenes == [hands.canvas.scene]


def test_the_view_follows_an_edit_that_brings_a_map(hands):
    hands.wheel("S", 3)
    hands.document.edit("Import", map_trip())
    hands.settle()
    assert all(hands.canvas.view.rect.contains(hands.pixel(each)) for each in "SABD")


def test_nodes_at_one_point_or_very_far_apart_can_be_shown_at_any_zoom(open_canvas):
    nodes = [
        {"id": "S", "x": 0, "y": 0},
        station("A", 50, 0, x=0, y=0),
        {"id": "D", "x": 1e9, "y": 0},
    ]
    hands = open_canvas(make_trip(nodes, [link("S", "A", 9), link("A", "S", 9), link("A", "D", 9)]))
    hands.window.planner.show(front_by(hands.trip, "SAD"))
    for notches in -200, 200:
        hands.wheel("A", notches)
        assert "S" in hands.labels()


class Detour(Layer):
    """A green ground, and a road from S to A that bends through one point."""

    bend = np.column_stack(project([49.0], [7.0]))

    def paint_under(self, painter, view, colours):
        painter.fillRect(view.rect, QColor("#ccffcc"))

    def leg_shape(self, trip, start, end):
        a, b = (np.column_stack(project([n.lat], [n.lon])) for n in map(trip.network.node, "SA"))
        return np.vstack([a, self.bend, b]) if start == "S" else None


def test_a_layer_paints_the_ground_and_shapes_the_route(open_canvas):
    hands = open_canvas(map_trip())
    hands.window.planner.show(front_by(hands.trip))
    hands.canvas.add_layer(Detour())
    assert colours_near(hands, hands.at(0.9, 0.2)) == {"#ccffcc"}
    assert LIGHT.accent in colours_near(hands, hands.canvas.view.pixel(*Detour.bend[0]))
    assert LIGHT.accent not in colours_near(hands, on_road(hands, "S", "A"))


@pytest.mark.parametrize("trip", [slide_trip, map_trip, unplaced_trip])
def test_a_trip_is_painted_within_its_rectangle_in_the_colours_given(trip, tmp_path):
    trip, image = trip(), QImage(700, 500, QImage.Format.Format_RGB32)
    image.fill(QColor("#ff0000"))

    def paint(painter):
        paint_trip(painter, QRectF(50, 50, 600, 400), trip, front_by(trip).plans[0], DARK)

    with QPainter(image) as painter:
        paint(painter)
    pixels = np.frombuffer(image.constBits(), np.uint32).reshape(500, 700) & 0xFFFFFF
    assert (pixels == 0xFF0000).sum() == 700 * 500 - 600 * 400
    assert (pixels == int(DARK.accent[1:], 16)).sum() > 500
    assert "<image" not in svg_of(paint, tmp_path)


def test_the_scale_is_true_on_the_ground():
    x, y = project(60, 10)
    view = Viewport(800, 600, float(x), float(y), scale=1, geographic=True)
    assert view.km_per_pixel == pytest.approx(0.5)
    assert view.pixel(x + 5, y + 5) == QPointF(405, 295)
