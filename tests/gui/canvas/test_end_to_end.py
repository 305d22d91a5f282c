"""From File > New to a reopened file, in the whole window, by mouse and keyboard alone."""

import json

import pytest
from PySide6.QtCore import Qt

from evplanner.gui.results.pane import ResultsPane
from tests.gui.canvas.driver import CanvasDriver
from tests.support import segment_trip

# Where the six stations go, by shares of the canvas: a fast road above and a cheap one below.
POSITIONS = [(0.08, 0.5), (0.36, 0.35), (0.64, 0.35), (0.36, 0.7), (0.64, 0.7), (0.92, 0.5)]
ROADS = [(1, 2), (2, 3), (3, 6), (1, 4), (4, 5), (5, 6)]


def test_a_network_is_drawn_solved_exported_saved_and_reopened(
    open_window, settle, user, qtbot, tmp_path
):
    window = open_window(segment_trip())
    driver = CanvasDriver(window)
    planner = window.planner
    driver.keys("Ctrl+N")
    assert driver.network.nodes == ()

    for spot in POSITIONS:
        driver.double_click(driver.at(*spot))
    for start, end in ROADS:
        driver.drag(f"station{start}", f"station{end}")
    for node_id, name in ("station4", "Farm shop"), ("station5", "Old mill"):
        driver.double_click(node_id)
        for text in name, "50", "0,25":
            driver.type(text)
            driver.keys("Return" if text == "0,25" else "Tab")
    driver.choose("station1", "Start Here")
    driver.choose("station6", "End Here")
    settle(window)
    assert planner.front, planner.error
    fastest = planner.front.plans[0]
    cheapest = planner.front.plans[-1]
    assert fastest.path == ("station1", "station2", "station3", "station6")
    assert cheapest.path == ("station1", "station4", "station5", "station6")
    assert all(stop.price_assumed for stop in fastest.stops)

    plot = window.findChild(ResultsPane).plot
    for plan in fastest, cheapest:
        pixel = plot.pixel_of(plan.time_h, plan.cost).toPoint()
        qtbot.mouseClick(plot.viewport(), Qt.MouseButton.LeftButton, pos=pixel)
        assert driver.canvas.state.chosen[1] == plan

    route_path = tmp_path / "route.json"
    trip_path = tmp_path / "trip.json"
    user.files += [route_path, trip_path, trip_path]
    driver.keys("Ctrl+E")
    qtbot.waitUntil(route_path.exists, timeout=30_000)
    exported = json.loads(route_path.read_text(encoding="utf-8"))["plan"]
    assert exported["path"] == list(cheapest.path)
    assert exported["cost"] == pytest.approx(0.25 * sum(s["energy_kwh"] for s in exported["stops"]))

    drawn = driver.trip
    driver.keys("Ctrl+S")
    qtbot.waitUntil(lambda: not window.document.modified, timeout=30_000)
    driver.keys("Ctrl+N")
    assert driver.network.nodes == ()
    driver.keys("Ctrl+O")
    qtbot.waitUntil(lambda: window.document.path == trip_path, timeout=30_000)
    settle(window)
    assert driver.trip == drawn
    assert planner.front.plans[-1] == cheapest
    assert "Farm shop\n50 kW · €0.25" in driver.labels()
