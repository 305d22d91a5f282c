"""How soon the window is up, and its longest wait between two turns of the event loop."""

import os
import statistics
import subprocess
import sys
import time
from functools import partial

import numpy as np

from evplanner import load_trip
from evplanner.locations import FIRST_EXAMPLE, user_folder
from evplanner.model.edits import change_network
from tests import registers
from tests.benchmarks.solver import CASES, LARGE, seconds
from tests.support import SHARED, link, make_trip, station

ROUNDS = 5
CHARGE_STEPS = 3
MADE_UP_REGISTERS = {
    1200: registers.SEATTLE_SPOKANE,
    8000: registers.HAMBURG_MUNICH,
    30_000: registers.AMSTERDAM_BARCELONA,
}
# The real command, ended as soon as the window's first frame has been painted.
FIRST_FRAME = """
import os
from evplanner.cli import main
from evplanner.gui.main_window import QTimer, MainWindow
MainWindow.paintEvent = lambda *_: QTimer.singleShot(0, lambda: os._exit(0))
main([])
"""


def start():
    # A warm start has its bytecode, as any installed copy does.
    settings = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(user_folder() / "code")}
    command = [sys.executable, "-c", FIRST_FRAME]
    run = partial(subprocess.run, command, env=os.environ | settings, check=True)
    run()
    return f"first frame after {seconds(run, ROUNDS):.2f} s"


class Session:
    """The real window, with a timer whose ticks show how long it is held up."""

    def __init__(self, trip, path=None):
        from PySide6.QtCore import QTimer
        from PySide6.QtWidgets import QApplication

        from evplanner.gui import app

        sys.setswitchinterval(app.SWITCH_INTERVAL_S)
        self._application = QApplication([])
        self.window = app.build_window(trip, path)
        self.window.resize(1366, 740)
        self.window.show()
        self._ticker = QTimer(interval=5)
        self._ticker.start()
        self.block_ms(app.preload)

    def block_ms(self, action, quiet_s=1.0):
        """The longest block from an action until no background work has run for a while."""
        from PySide6.QtCore import QEventLoop, QTimer

        from evplanner.gui.tasks import Task

        ticks, busy_at, loop = [time.perf_counter()], [time.perf_counter()], QEventLoop()

        def tick():
            ticks.append(time.perf_counter())
            if Task.any_running() or self.window.planner.due:
                busy_at.append(ticks[-1])
            elif ticks[-1] > busy_at[-1] + quiet_s:
                loop.quit()

        connection = self._ticker.timeout.connect(tick)
        QTimer.singleShot(0, action)
        loop.exec()
        self._ticker.timeout.disconnect(connection)
        return 1000 * np.diff(ticks).max()

    def lower_charge(self):
        """Presses Page Down on the starting charge's slider.

        Returns the seconds until a whole new front has been painted, and the longest block.
        """
        from PySide6.QtCore import Qt, QTimer
        from PySide6.QtTest import QTest

        from evplanner.gui.panels.charge_slider import ChargeSlider

        planner = self.window.planner
        whole_fronts = []
        painted_s = []

        def progressed(progress):
            if progress.whole:
                whole_fronts.append(progress.front)

        def shown():
            if not planner.stale and (whole_fronts or not planner.busy):
                # The repaint has been asked for, and comes before this timer.
                QTimer.singleShot(1, lambda: painted_s.append(time.perf_counter()))

        planner.progressed.connect(progressed)
        planner.front_changed.connect(shown)
        press = partial(QTest.keyClick, self.window.findChild(ChargeSlider), Qt.Key.Key_PageDown)
        started_s = time.perf_counter()
        block_ms = self.block_ms(press)
        planner.progressed.disconnect(progressed)
        planner.front_changed.disconnect(shown)
        assert planner.plan and not planner.stale
        return painted_s[0] - started_s, block_ms


def solving():
    """From opening each large trip until its front and route are drawn."""
    trips = {name: load_trip(CASES / f"large/{name}.json") for name in LARGE}
    trips["highways"] = change_network(trips["amsterdam-barcelona"], roads="highways")
    session, blocks_ms = Session(load_trip(FIRST_EXAMPLE)), {name: [] for name in trips}
    for name, trip in [*trips.items()] * ROUNDS:
        blocks_ms[name].append(session.block_ms(partial(session.window.document.reset, trip)))
        assert session.window.planner.front.trip is trip
    return "; ".join(
        f"{name} {statistics.median(each):.0f} ms, at worst {max(each):.0f}"
        for name, each in blocks_ms.items()
    )


def on_registers(roads):
    """A line for each register: opening it, and then changing its starting charge.

    The real registers come first, where the reference cases are present.
    """
    files = sorted(SHARED.glob("realistic/registers/*.json"))
    makers = {path.stem: partial(load_trip, path) for path in files}
    for count, ends in MADE_UP_REGISTERS.items():
        makers[f"{count:,} made up"] = partial(registers.register_trip, count, ends)
    session = Session(load_trip(FIRST_EXAMPLE))
    lines = [""]
    for name, make_trip_on_register in makers.items():
        trip = change_network(make_trip_on_register(), roads=roads)
        opening_ms = session.block_ms(partial(session.window.document.reset, trip))
        delays_s, blocks_ms = zip(
            *(session.lower_charge() for _ in range(CHARGE_STEPS)), strict=True
        )
        lines.append(
            f"  {name:20}opening blocks {opening_ms:.0f} ms; a change of charge is on screen "
            f"after {statistics.median(delays_s):.2f} s, and blocks {max(blocks_ms):.0f} ms"
        )
    return "\n".join(lines)


def importing():
    """A register of 150,000 rows goes through the dialog into a trip across Germany."""
    from evplanner.gui.stations import import_stations
    from tests.benchmarks.station_import import write_register

    write_register(path := user_folder() / "register.csv", 150_000)
    session = Session(registers.register_trip(100, registers.HAMBURG_MUNICH, roads="highways"))

    def go_on():
        from evplanner.gui.stations.import_dialog import ImportDialog

        session.window.findChild(ImportDialog).go.click()

    steps = {"open": partial(import_stations, session.window, paths=[path])}
    figures = _blocks(session, steps | {"read": go_on, "add and solve": go_on})
    assert len(session.window.planner.front.trip.network.nodes) > 4000
    return figures


def saving():
    """A network of 5,000 stations and 20,000 links."""
    from evplanner.gui.file_actions.opening import Opener
    from tests.gui.user import command

    nodes = [station(str(i), 150, 0.5, x=i % 70 * 20, y=i // 70 * 20) for i in range(5000)]
    links = [link(str(i), str((i + on) % 5000), 25) for i in range(5000) for on in (1, 69, 70, 71)]
    path = user_folder() / "large.json"
    session = Session(make_trip(nodes, links, origin=None, destination=None), path)
    steps = {
        "autosave": session.window.document.undo_stack.resetClean,
        "save": command(session.window, "Save").trigger,
        "open": partial(session.window.findChild(Opener).open, path),
    }
    return _blocks(session, steps)


def _blocks(session, steps):
    return "; ".join(f"{name} {session.block_ms(step, 4):.0f} ms" for name, step in steps.items())
