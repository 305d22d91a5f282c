"""Renews the manual's screenshots: `python -m tests.gui.screenshots [FOLDER]`."""

import argparse
import os
import tempfile
import time
from pathlib import Path

from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog

from evplanner import load_trip
from evplanner.gui.app import build_window
from evplanner.gui.canvas import Canvas
from evplanner.gui.maps.place_field import PlaceField
from evplanner.gui.tasks import Task
from evplanner.locations import FIRST_EXAMPLE
from tests.gui.canvas.driver import CanvasDriver
from tests.gui.user import command
from tests.support import ROOT, link, make_trip, station

WINDOW_SIZE = (1366, 768)
TIMEOUT_S = 300
QUIET_S = 0.6


def drawn_trip():
    """A fast, dear road above and a slow, cheap one below."""
    nodes = [
        {"id": "S", "name": "Home", "x": 0, "y": 0},
        station("Ridge", 300, 0.79, x=130, y=85),
        station("Summit", 250, 0.72, x=270, y=85),
        station("Pass", 150, 0.65, x=410, y=85),
        station("Mill", 100, 0.55, x=130, y=-85),
        station("Market", 50, 0.29, x=270, y=-85),
        station("Ford", 75, 0.42, x=410, y=-85),
        {"id": "D", "name": "Coast", "x": 540, "y": 0},
    ]
    links = [link("Ridge", "Market", 220, two_way=True)]
    for first, middle, last in ("Ridge", "Summit", "Pass"), ("Mill", "Market", "Ford"):
        roads = ("S", first, 155), (first, middle, 140), (middle, last, 140), (last, "D", 155)
        links += [link(*road, two_way=True) for road in roads]
    return make_trip(nodes, links, reserve_soc=0.1)


def wait_until_idle(window):
    """Runs the event loop until nothing has been solved, loaded or rendered for a moment."""
    canvas = window.findChild(Canvas)
    started_s = time.monotonic()
    busy_s = started_s
    while time.monotonic() < busy_s + QUIET_S:
        assert time.monotonic() < started_s + TIMEOUT_S
        QApplication.processEvents()
        time.sleep(0.01)
        if Task.any_running() or window.planner.due or not canvas.settled:
            busy_s = time.monotonic()


def views(window):
    """Yields each picture's name and widget, once the window shows it."""
    yield "window", window

    command(window, "Pin This Plan").trigger()
    command(window, "Cheapest").trigger()
    yield "pinned", window

    window.document.reset(drawn_trip())
    wait_until_idle(window)
    CanvasDriver(window).double_click("Market")
    yield "drawing", window

    command(window, "Plan a Trip").trigger()
    wait_until_idle(window)
    [dialog] = (each for each in window.findChildren(QDialog) if each.isVisible())
    fields = [field for field in dialog.findChildren(PlaceField) if field.isVisible()]
    for field, town in (fields[0], "Hamburg"), (fields[-1], "Munich"):
        field.setFocus()
        QTest.keyClicks(field, town)
        wait_until_idle(window)
        QTest.keyClick(field, Qt.Key.Key_Return)
        wait_until_idle(window)
    yield "plan-a-trip", dialog


def save(widget, path):
    assert widget.grab().save(str(path))
    with Image.open(path) as image:
        # A palette makes the file a third of the size.
        small = image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1)
    small.save(path, optimize=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "docs/images")
    folder = parser.parse_args().folder
    if not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as os.environ["EVPLANNER_HOME"]:
        application = QApplication([])
        window = build_window(load_trip(FIRST_EXAMPLE))
        window.theme.force(False)
        window.resize(*WINDOW_SIZE)
        window.show()
        window.activateWindow()
        wait_until_idle(window)
        for name, widget in views(window):
            wait_until_idle(window)
            save(widget, folder / f"{name}.png")
            print(folder / f"{name}.png")
        Task.stop_all()
        application.quit()


if __name__ == "__main__":
    main()
