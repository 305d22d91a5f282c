"""Edit, solve and cancel, again and again, with every method.

The slow test plays 200 rounds, and prints the window's threads, processes, open files and memory.
"""

import ctypes
import gc
import os
import sys
import threading
import weakref
from itertools import cycle, islice, product
from typing import NamedTuple

import pytest
from pyqtgraph import PlotWidget, ScatterPlotItem
from PySide6.QtCore import QCoreApplication, QEvent, QObject

from evplanner.gui.planner import SolveRequest
from evplanner.model.edits import change_journey
from evplanner.solvers import METHODS
from evplanner.solvers.generator import GeneratorSettings, generate
from tests.gui.conftest import SOLVE_TIMEOUT_MS
from tests.gui.main_window.helpers import press
from tests.processes import descendants, linux_only, open_files, resident_mb
from tests.registers import SEATTLE_SPOKANE, register_trip
from tests.support import segment_trip

pytestmark = linux_only

SEARCH = {"epochs": 40, "weights": 2}
SETTINGS = {"epsilon": {"points": 3}, "minlp": {"points": 3}, "ga": SEARCH, "pso": SEARCH}
ENDINGS = ("cancel at once", "cancel at the first plan", "edit as it starts", "cancel as it starts")


class Resources(NamedTuple):
    threads: int
    processes: list
    files: int
    qt_objects: int


@pytest.fixture
def window(open_window):
    window = open_window(generate(GeneratorSettings(levels=3)))
    window.planner.set_auto_solve(False)
    return window


def edit(window):
    trip = window.document.trip
    allowance_h = (trip.journey.extra_stop_h + 0.013) % 0.2
    window.document.edit("Set allowance", change_journey(trip, extra_stop_h=allowance_h))


def run_round(qtbot, window, method, ending):
    planner = window.planner

    def wait(until):
        qtbot.waitUntil(lambda: bool(until()) or not planner.busy, timeout=SOLVE_TIMEOUT_MS)

    edit(window)
    planner.request = SolveRequest(method, settings=SETTINGS.get(method, {}))
    press(window, "F5")
    assert planner.busy
    if ending.endswith("as it starts"):
        wait(lambda: descendants(os.getpid()))
    elif ending.endswith("first plan"):
        wait(lambda: planner.plan and not planner.stale)
    if ending.startswith("edit"):
        edit(window)
    else:
        press(window, "Shift+F5")
    wait(lambda: False)
    assert planner.error is None
    if ending.endswith("first plan"):
        assert planner.plan and not planner.stale


def resources_when_idle(qtbot, window, settle):
    """What the process holds once the exact front is on show, and all other work has ended."""
    window.document.undo_stack.clear()  # It grows by design, up to its limit.
    window.planner.request = SolveRequest()
    press(window, "F5")
    settle(window)
    assert window.planner.front.quality == "exact"
    qtbot.waitUntil(
        lambda: all(thread.name != "evplanner task" for thread in threading.enumerate()),
        timeout=SOLVE_TIMEOUT_MS,
    )
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    objects = len(window.findChildren(QObject))
    return Resources(threading.active_count(), descendants(os.getpid()), open_files(), objects)


def memory_in_use_mb():
    """The resident memory, less what glibc keeps of freed blocks."""
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)
    return resident_mb()


def test_the_plots_keep_no_bitmaps_of_earlier_fronts(qtbot, window, settle):
    cached = []
    for _ in range(3):
        edit(window)
        resources_when_idle(qtbot, window, settle)
        items = [item for plot in window.findChildren(PlotWidget) for item in plot.scene().items()]
        cached.append(sum(len(it.fragmentAtlas) for it in items if isinstance(it, ScatterPlotItem)))
    assert cached[-1] == cached[0]


def test_a_closed_trip_is_freed_without_the_garbage_collector(qtbot, open_window, settle):
    window = open_window(register_trip(300, SEATTLE_SPOKANE))
    network = weakref.ref(window.document.trip.network)
    gc.freeze()  # as happens to a large trip, after which only reference counts can free it
    window.document.reset(segment_trip())
    settle(window)
    qtbot.waitUntil(lambda: network() is None, timeout=30_000)


def test_a_round_with_each_method_leaves_nothing_running(qtbot, window, settle):
    before = resources_when_idle(qtbot, window, settle)
    for method, ending in zip(METHODS, cycle(reversed(ENDINGS))):
        run_round(qtbot, window, method, ending)
    after = resources_when_idle(qtbot, window, settle)
    assert (after.threads, after.processes) == (before.threads, before.processes)


@pytest.mark.slow
@pytest.mark.timeout(3600)
def test_200_rounds_leave_nothing_running_and_memory_level(qtbot, window, settle):
    rounds = cycle(product(ENDINGS, METHODS))
    resources = []
    memory_mb = []
    python_blocks = []
    for _ in range(5):
        for ending, method in islice(rounds, 40):
            run_round(qtbot, window, method, ending)
        resources.append(resources_when_idle(qtbot, window, settle))
        python_blocks.append(sys.getallocatedblocks())
        memory_mb.append(memory_in_use_mb())
        print(resources[-1], f"{memory_mb[-1]:.1f} MB, {python_blocks[-1]} blocks", flush=True)
    # The first forty rounds load whatever is loaded on first use.
    first = resources[0]
    last = resources[-1]
    assert (last.threads, last.processes) == (first.threads, [])
    # Qt's pooled threads hold a file each until they expire, some time after the start.
    assert last.files == min(each.files for each in resources)
    assert last.qt_objects < first.qt_objects + 20
    # Allocators and font caches take eighty rounds to settle.
    assert memory_mb[-1] < memory_mb[1] + 1.5
    assert python_blocks[-1] < python_blocks[1] + 1000
