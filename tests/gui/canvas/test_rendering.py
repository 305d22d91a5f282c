from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF
from PySide6.QtGui import QColor, QHelpEvent, QImage, QPainter, QTextDocumentFragment
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication, QToolTip

from evplanner.geo.projection import project
from evplanner.gui.canvas import Layer, Viewport, marks, paint_trip, render_cache, scene_builder
from evplanner.gui.canvas.editor import only_node
from evplanner.gui.canvas.station_styles import CLASS_NAMES, PLACE
from evplanner.gui.theme import DARK, LIGHT
from evplanner.model import edits
from evplanner.model.infeasibility import Infeasibility, InfeasibleError
from evplanner.model.network import Link
from evplanner.model.tariffs import Card
from tests.gui.canvas.trips import crowded_trip, front_by, map_trip, register_trip, unplaced_trip
from tests.support import link, make_trip, segment_trip, station


def colours_near(driver, pixel, reach_px=4):
    driver.settle()
    image = driver.canvas.grab().toImage()
    steps = range(-reach_px, reach_px + 1)
    return {image.pixelColor(pixel.toPoint() + QPoint(x, y)).name() for x in steps for y in steps}


def on_road(driver, start, end):
    """A pixel of a link, away from its label."""
    return driver.pixel(start) + (driver.pixel(end) - driver.pixel(start)) * 0.3


def svg_of(paint, tmp_path):
    generator = QSvgGenerator()
    generator.setFileName(str(tmp_path / "picture.svg"))
    with QPainter(generator) as painter:
        paint(painter)
    return (tmp_path / "picture.svg").read_text(encoding="utf-8")


def texts_shown(driver, tmp_path):
    svg = svg_of(driver.canvas.paint_view, tmp_path)
    return {piece.rpartition(">")[2] for piece in svg.split("</text>")[:-1]}


@pytest.mark.parametrize("trip", [segment_trip, map_trip, unplaced_trip])
def test_the_chosen_route_is_drawn_with_numbered_stops(open_canvas, trip, tmp_path):
    driver = open_canvas(trip())
    assert all(driver.canvas.view.rect.contains(driver.pixel(each)) for each in "SABD")
    assert LIGHT.accent not in colours_near(driver, on_road(driver, "S", "A"))
    driver.window.planner.show(front_by(driver.trip))
    assert LIGHT.accent in colours_near(driver, on_road(driver, "S", "A"))
    assert {"Start", "1", "2", "End"} <= texts_shown(driver, tmp_path)


def test_a_stale_route_fades_and_survives_the_loss_of_its_nodes(driver, tmp_path):
    without_route = colours_near(driver, on_road(driver, "S", "A"))
    driver.window.planner.show(front_by(driver.trip))
    driver.document.edit("Delete", edits.remove(driver.trip, ["B"]))
    faded = colours_near(driver, on_road(driver, "S", "A"))
    assert LIGHT.accent not in faded
    assert faded != without_route
    assert "Out of date" in texts_shown(driver, tmp_path)


def test_the_pinned_route_shows_beside_the_chosen_one(open_canvas):
    trip = edits.add(segment_trip(), links=[Link(start="A", end="D", km=240)])
    driver = open_canvas(edits.change_nodes(trip, ["B"], y=-90))
    planner = driver.window.planner
    planner.show(front_by(driver.trip, "SAD"))
    planner.pin(True)
    planner.show(front_by(driver.trip))
    assert LIGHT.pinned in colours_near(driver, on_road(driver, "D", "A"), 8)
    assert LIGHT.pinned not in colours_near(driver, on_road(driver, "D", "B"), 8)
    assert {LIGHT.pinned, LIGHT.accent} <= colours_near(driver, on_road(driver, "S", "A"), 8)


def test_the_numbers_of_crowded_stops_do_not_cover_each_other(open_canvas, monkeypatch):
    stops = [station(name, 150, 0.5, x=150 + step, y=0) for step, name in enumerate("ABCEFGHI")]
    nodes = [{"id": "S", "x": 0, "y": -80}, *stops, {"id": "D", "x": 300, "y": 80}]
    driver = open_canvas(make_trip(nodes, roads="straight"))
    driver.window.planner.show(front_by(driver.trip, "SABCEFGHID"))
    boxes = {}
    monkeypatch.setattr(
        marks, "paint_tag", lambda _, box, text, *__, **___: boxes.update({text: box})
    )
    driver.settle()
    assert set(boxes) == {"Start", "End", *"12345678"}
    assert not any(one.intersects(other) for one, other in combinations(boxes.values(), 2))


def test_hovering_marks_a_stop_both_ways(driver):
    planner = driver.window.planner
    ring = driver.pixel("A") + QPointF(-6, -13)
    planner.show(front_by(driver.trip))
    driver.move("B")
    assert planner.hovered_stop == 1
    driver.move(driver.at(0.5, 0.9))
    assert planner.hovered_stop is None
    assert LIGHT.accent not in colours_near(driver, ring, 1)
    planner.hover(0)
    assert LIGHT.accent in colours_near(driver, ring, 1)


def test_an_infeasible_trip_shows_how_far_the_car_gets_and_the_gap(driver, tmp_path):
    infeasibility = Infeasibility("Too far.", frozenset("SAB"), ("S", "A", "B"), ("B", "D"), 200)
    driver.window.planner.error = InfeasibleError(infeasibility)
    driver.window.planner.state_changed.emit()
    assert LIGHT.warning in colours_near(driver, on_road(driver, "S", "A"))
    assert LIGHT.danger in colours_near(driver, on_road(driver, "B", "D"), 6)
    assert {"Gets this far", "Gap: 200 km"} <= texts_shown(driver, tmp_path)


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
    driver = open_canvas(make_trip(nodes, vehicle={"plugs": ["ccs2"]}, **options))
    assert driver.labels() == [
        "by time\n50 kW · €0.30/min",
        "two\n300 kW · €0.70 + fees · +1",
        "weak\nfiltered out",
        "plug\nno plug fits",
    ]
    legend = {"50+ kW", "250+ kW", "Under €0.48", "Not used", "Illustrative, not a real station"}
    assert legend <= texts_shown(driver, tmp_path)


def test_stations_show_the_price_that_this_driver_pays(open_canvas):
    night = [{"from_h": 20, "to_h": 6, "price_per_kwh": 0.26}]
    chargers = {
        "hours": {"price_periods": night},
        "owners": {"tariffs": [{"name": "Tesla", "price_per_kwh": 0.4, "tesla_only": True}]},
        "closed": {"tesla_only": True},
        "hotel": {"customers_only": True},
        "card": {"price_assumed": True},
    }
    nodes = [
        {
            "id": name,
            "operator": name,
            "x": 100 * index,
            "y": 0,
            "chargers": [{"power_kw": 50, "price_per_kwh": 0.6, **fields}],
        }
        for index, (name, fields) in enumerate(chargers.items())
    ]
    driver = open_canvas(make_trip(nodes, origin=None, destination=None))

    def prices():
        lines = (label.split("\n") for label in driver.labels())
        return {name: caption.removeprefix("50 kW · ") for name, caption in lines}

    assert prices() == {
        "hours": "€0.60",
        "owners": "€0.60",
        "closed": "Teslas only",
        "hotel": "customers only",
        "card": "≈€0.60",
    }
    trip = edits.change_journey(driver.trip, departure="2027-07-01T08:00", customer_chargers=True)
    trip = edits.change_vehicle(trip, make="Tesla")
    driver.document.edit(
        "Change", trip.replace(cards=[Card(operator="card", dc_price_per_kwh=0.7)])
    )
    assert prices() == {
        "hours": "€0.26–€0.60",
        "owners": "€0.40",
        "closed": "€0.60",
        "hotel": "€0.60",
        "card": "€0.70",
    }


def test_a_stop_shows_the_price_paid_at_its_hour(open_canvas):
    night = [{"from_h": 20, "to_h": 6, "price_per_kwh": 0.1}]
    trip = segment_trip(departure="2027-07-01T22:00")
    driver = open_canvas(edits.change_chargers(trip, ["A"], 0, price_periods=night))
    assert "A\n20 kW · €0.10–€0.20" in driver.labels()
    driver.window.planner.show(front_by(driver.trip))
    assert "A\n20 kW · €0.10" in driver.labels()


def test_excluded_stations_are_hidden_among_dots_and_faded_close_up(open_canvas):
    driver = open_canvas(register_trip())
    empty = colours_near(driver, driver.at(0.1, 0.5), 1)
    assert colours_near(driver, driver.pixel("n12-10"), 2) != empty
    driver.document.edit("Filter", edits.change_journey(driver.trip, min_power_kw=50))
    assert colours_near(driver, driver.pixel("n12-10"), 2) == empty
    driver.click("n12-10")
    assert not driver.document.selection

    driver.wheel("n12-10", 14)
    darkest = min(
        QColor(each).lightness() for each in colours_near(driver, driver.pixel("n12-10"), 8)
    )
    assert QColor(LIGHT.muted).lightness() + 50 < darkest < 235
    assert not any("filtered out" in label for label in driver.labels())
    driver.click("n12-10")
    assert "n12-10\nfiltered out" in driver.labels()


def test_dots_that_cover_each_other_are_painted_once_and_the_strongest_wins(
    open_canvas, monkeypatch
):
    driver = open_canvas(register_trip())
    painted = Counter()
    monkeypatch.setattr(
        marks, "paint_markers", lambda _, pixels, kind, *__: painted.update({kind[0]: len(pixels)})
    )
    driver.wheel("n10-10", -12)
    driver.settle()
    stations = {CLASS_NAMES[each]: count for each, count in painted.items() if each != PLACE}
    assert 0 < stations.pop("150+ kW") < 100
    assert sum(stations.values()) < 15


def test_an_edit_of_the_journey_reuses_the_scenes_arrays(driver):
    before = driver.canvas.scene
    driver.document.edit("Charge", edits.change_journey(driver.trip, start_soc=0.5))
    assert driver.canvas.scene.trip is driver.trip
    assert driver.canvas.scene.xy is before.xy


def test_many_station_styles_are_worked_out_in_the_background(open_canvas, monkeypatch):
    monkeypatch.setattr(scene_builder, "MAX_STYLES_AT_ONCE", 1)
    nodes = [station(name, kw, 0.5, x=kw, y=0) for name, kw in (("slow", 50), ("fast", 300))]
    driver = open_canvas(make_trip(nodes, origin=None, destination=None))
    assert driver.labels() == ["slow\n50 kW · €0.50", "fast\n300 kW · €0.50"]
    classes = driver.canvas.scene.styles.classes.tolist()

    journey = driver.trip.journey.replace(min_power_kw=100)
    driver.document.edit("Filter", driver.trip.replace(journey=journey))
    assert driver.canvas.scene.styles.classes.tolist() == classes  # Nothing flickers meanwhile.
    assert driver.canvas.scene_builder.busy
    driver.document.edit("Rename", driver.trip.replace(name="Before the first is done"))
    assert driver.labels() == ["fast\n300 kW · €0.50", "slow\nfiltered out"]

    driver.document.edit("Delete", edits.remove(driver.trip, ["slow"]))
    assert not driver.canvas.scene.styles.draft


def test_lengths_follow_the_users_unit(driver):
    assert "100 km" in driver.labels()
    driver.window.preferences.set_miles(True)
    assert "62 mi" in driver.labels()


def test_the_canvas_follows_the_theme(driver):
    driver.window.theme.force(True)
    assert DARK.base in colours_near(driver, driver.at(0.5, 0.9))
    driver.window.theme.force(None)


def test_labels_thin_out_and_never_overlap(open_canvas):
    driver = open_canvas(crowded_trip())
    counts = []
    for _ in range(4):
        counts.append(len(driver.labels()))
        boxes = [label.box for label in driver.canvas.cache.labels]
        assert not any(a.intersects(b) for a, b in combinations(boxes, 2))
        driver.wheel(driver.at(0.5, 0.5), 4)
    assert counts[0] == 1
    assert max(counts) > 40


def test_a_crowded_node_of_the_journey_is_named_but_covers_no_more_than_it_must(open_canvas):
    driver = open_canvas(edits.set_via(crowded_trip(20), "n9-9"))
    assert "n9-9" in driver.labels()


def test_a_picture_painted_in_slices_equals_one_painted_at_once(open_canvas, monkeypatch):
    driver = open_canvas(crowded_trip(12))
    images = []
    for budget_s in 0, 100:
        monkeypatch.setattr(render_cache, "FRAME_BUDGET_S", budget_s)
        driver.canvas.refresh()
        driver.canvas.repaint()
        assert driver.canvas.settled == bool(budget_s)
        driver.settle()
        images.append(driver.canvas.grab().toImage())
    assert images[0] == images[1]


def test_a_tooltip_shows_a_name_as_typed(open_canvas):
    driver = open_canvas(edits.change_nodes(segment_trip(), ["A"], name="<b>A&B</b>"))
    pixel = driver.pixel("A").toPoint()
    QApplication.sendEvent(driver.canvas, QHelpEvent(QEvent.Type.ToolTip, pixel, pixel))
    lines = QTextDocumentFragment.fromHtml(QToolTip.text()).toPlainText().splitlines()
    QToolTip.hideText()
    assert lines == ["<b>A&B</b>", "20 kW · €0.20/kWh", "Wait 21 min"]


def test_a_selection_made_elsewhere_is_brought_into_sight(driver):
    driver.wheel("S", 12)
    scale = driver.canvas.view.scale
    driver.document.select(only_node("D"), reveal=True)
    assert driver.canvas.view.rect.contains(driver.pixel("D"))
    assert driver.canvas.view.scale == scale


def test_opening_a_trip_makes_its_scene_once(driver):
    scenes = []
    driver.document.changed.connect(lambda: scenes.append(driver.canvas.scene))
    driver.document.reset(map_trip())
    assert scenes == [driver.canvas.scene]


def test_the_view_follows_an_edit_that_brings_a_map(driver):
    driver.wheel("S", 3)
    driver.document.edit("Import", map_trip())
    driver.settle()
    assert all(driver.canvas.view.rect.contains(driver.pixel(each)) for each in "SABD")


def test_nodes_at_one_point_or_very_far_apart_can_be_shown_at_any_zoom(open_canvas):
    nodes = [
        {"id": "S", "x": 0, "y": 0},
        station("A", 50, 0, x=0, y=0),
        {"id": "D", "x": 1e9, "y": 0},
    ]
    driver = open_canvas(
        make_trip(nodes, [link("S", "A", 9), link("A", "S", 9), link("A", "D", 9)])
    )
    driver.window.planner.show(front_by(driver.trip, "SAD"))
    for notches in -200, 200:
        driver.wheel("A", notches)
        assert "S" in driver.labels()


class Detour(Layer):
    """A green ground, and a road from S to A that bends through one point."""

    bend = np.column_stack(project([49.0], [7.0]))

    def paint_under(self, painter, view, colours):
        painter.fillRect(view.rect, QColor("#ccffcc"))

    def leg_shape(self, trip, road):
        a, b = (np.column_stack(project([n.lat], [n.lon])) for n in map(trip.network.node, "SA"))
        return np.vstack([a, self.bend, b]) if road.start == "S" else None


def test_a_layer_paints_the_background_and_shapes_the_route(open_canvas):
    driver = open_canvas(map_trip())
    driver.window.planner.show(front_by(driver.trip))
    driver.canvas.add_layer(Detour())
    assert colours_near(driver, driver.at(0.9, 0.2)) == {"#ccffcc"}
    assert LIGHT.accent in colours_near(driver, driver.canvas.view.pixel(*Detour.bend[0]))
    assert LIGHT.accent not in colours_near(driver, on_road(driver, "S", "A"))


@pytest.mark.parametrize("trip", [segment_trip, map_trip, unplaced_trip])
def test_a_trip_is_painted_within_its_rectangle_in_the_colours_given(trip, tmp_path):
    trip = trip()
    image = QImage(700, 500, QImage.Format.Format_RGB32)
    image.fill(QColor("#ff0000"))

    def paint(painter):
        paint_trip(painter, QRectF(50, 50, 600, 400), trip, front_by(trip).plans[0], DARK)

    with QPainter(image) as painter:
        paint(painter)
    pixels = np.frombuffer(image.constBits(), np.uint32).reshape(500, 700) & 0xFFFFFF
    assert (pixels == 0xFF0000).sum() == 700 * 500 - 600 * 400
    assert (pixels == int(DARK.accent[1:], 16)).sum() > 500
    assert "<image" not in svg_of(paint, tmp_path)


def test_the_scale_is_true_on_the_background():
    x, y = project(60, 10)
    view = Viewport(800, 600, float(x), float(y), scale=1, geographic=True)
    assert view.km_per_pixel == pytest.approx(0.5)
    assert view.pixel(x + 5, y + 5) == QPointF(405, 295)
