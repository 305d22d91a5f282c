"""Frames a second of the canvas on a large network: `python -m tests.benchmarks.canvas`.

Each frame is one real mouse event and the repaint that follows, in the whole window. While the
view moves, the last picture is shifted or scaled until a new one is finished, so the table also
says how often a new one comes. Without a display, frames are painted off screen.
"""

import argparse
import math
import os
import tempfile
import time

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtWidgets import QApplication
from scipy.spatial import KDTree

from evplanner.gui.app import build_window
from evplanner.gui.canvas import Canvas
from evplanner.gui.document import Selection
from evplanner.gui.tasks import Task
from tests.gui.canvas.driver import CanvasDriver, send_mouse
from tests.support import link, make_trip, station

TARGET_FPS = 30
FRAMES = 120
NETWORKS = {
    "between neighbours": {},
    "between any two": {"tangled": True},
    "between neighbours on the map": {"on_map": True},
}
LEFT = Qt.MouseButton.LeftButton
MIDDLE = Qt.MouseButton.MiddleButton


def large_trip(nodes, links, *, tangled=False, on_map=False):
    """Stations at random, linked to their nearest neighbours or, if tangled, to any others."""
    random = np.random.default_rng(1)
    xy = random.uniform((0, 0), (3000, 2000), (nodes, 2))
    reach = 2 * links // nodes + 4
    others = (
        random.integers(0, nodes, (nodes, reach)) if tangled else KDTree(xy).query(xy, reach)[1]
    )
    pairs = dict.fromkeys(
        (min(a, b), max(a, b))
        for column in others.T.tolist()
        for a, b in enumerate(column)
        if a != b
    )

    def place(x, y):
        return {"lat": 40 + y / 111, "lon": x / 75 - 5} if on_map else {"x": x, "y": y}

    return make_trip(
        [
            station(f"n{row}", (22, 50, 150, 300)[row % 4], 0.3 + row % 41 / 100, **place(x, y))
            for row, (x, y) in enumerate(xy.tolist())
        ],
        [
            link(f"n{a}", f"n{b}", math.dist(xy[a], xy[b]), two_way=a % 3 > 0, km_estimated=True)
            for a, b in list(pairs)[:links]
        ],
        origin=None,
        destination=None,
    )


class FrameTimer:
    def __init__(self, trip, size, clock):
        self.window = build_window(trip)
        self.clock = clock
        self.window.planner.auto_solve = False
        self.window.may_discard = lambda: True
        self.window.resize(*size)
        self.window.show()
        self.canvas = self.window.findChild(Canvas)
        self.settle()

    def settle(self):
        """Lets the picture catch up, and returns the longest turn of the event loop."""
        turns = [self.timed(lambda: None) for _ in range(3)]
        while not self.canvas.settled:
            turns.append(self.timed(lambda: None))
        return max(turns)

    def timed(self, act):
        began = self.clock()
        act()
        QApplication.processEvents()
        return self.clock() - began

    def measure(self, name, frame, finish=lambda: None):
        times = []
        pictures = 0
        for index in range(FRAMES):
            before = self.canvas.cache.rendered
            times.append(self.timed(lambda index=index: frame(index)))
            pictures += self.canvas.cache.rendered is not before
        after_s = max(self.timed(finish), self.settle())
        fps = FRAMES / sum(times)
        slow_s = np.quantile(times, 0.95)
        verdict = "holds" if slow_s <= 1 / TARGET_FPS else "MISSES"
        print(
            f"{name:26}{fps:6.0f}{slow_s * 1e3:8.1f}{max(times) * 1e3:8.1f}"
            f"{pictures / sum(times):12.1f}{after_s * 1e3:10.0f}  {verdict}"
        )

    def drag(self, name, start, button):
        def at(index):
            return start + QPointF(90 * math.sin(index / 9) + 12, 60 * math.sin(index / 13) + 12)

        keys = Qt.KeyboardModifier.AltModifier  # so that the drop moves, and does not link
        send_mouse(self.canvas, QEvent.Type.MouseButtonPress, start, button)
        self.measure(
            name,
            lambda index: send_mouse(self.canvas, QEvent.Type.MouseMove, at(index), button, keys),
            lambda: send_mouse(self.canvas, QEvent.Type.MouseButtonRelease, at(FRAMES), button),
        )

    def drag_nodes(self, name, count):
        scene = self.canvas.scene
        view = self.canvas.view
        rows = np.argsort(np.hypot(*(scene.xy - (view.x, view.y)).T))[:count]
        ids = [scene.network.nodes[row].id for row in rows]
        self.window.document.select(Selection(frozenset(ids)))
        self.settle()
        self.drag(name, self.canvas.pixel_of(ids[0]), LEFT)
        assert self.window.document.undo_stack.undoText().startswith("Move")
        self.window.document.undo_stack.undo()
        self.window.document.select(Selection())
        self.settle()

    def run(self):
        canvas = self.canvas
        driver = CanvasDriver(self.window)
        middle = canvas.view.rect.center()
        print(f"{'':26}{'fps':>6}{'95 % ms':>8}{'max ms':>8}{'pictures/s':>12}{'after ms':>10}")
        self.measure("zoom in and out", lambda index: driver.wheel(middle, 1 - index // 15 % 2 * 2))
        for zoom, notches in ("all in view", 0), ("close up", 11):
            driver.wheel(middle, notches)
            self.settle()
            self.drag(f"pan, {zoom}", middle, MIDDLE)
            self.drag_nodes(f"drag 1, {zoom}", 1)
            self.drag_nodes(f"drag 20, {zoom}", 20)
            self.drag_nodes(f"drag all, {zoom}", len(canvas.scene.xy))
        self.window.close()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, default=5000)
    parser.add_argument("--links", type=int, default=20_000)
    parser.add_argument("--size", type=int, nargs=2, default=(1920, 1080), help="of the window")
    parser.add_argument("--cpu", action="store_true", help="count CPU time, on a busy machine")
    options = parser.parse_args()
    if not os.environ.get("DISPLAY") and os.name == "posix":
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["EVPLANNER_HOME"] = folder
        application = QApplication([])
        for name, kind in NETWORKS.items():
            trip = large_trip(options.nodes, options.links, **kind)
            print(
                f"\n{len(trip.network.nodes):,} nodes, {len(trip.network.links):,} links "
                f"{name}, on {application.platformName()}"
            )
            FrameTimer(
                trip, options.size, time.thread_time if options.cpu else time.perf_counter
            ).run()
        print("\nafter ms: the longest the window was busy between the release and the new picture")
        Task.stop_all()


if __name__ == "__main__":
    main()
