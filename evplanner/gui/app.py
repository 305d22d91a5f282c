"""Puts the window together and runs it."""

import importlib
import os
import signal
import sys
from pathlib import Path
from typing import cast

from PySide6.QtCore import QTimer
from PySide6.QtGui import QPixmapCache
from PySide6.QtWidgets import QApplication

from evplanner.gui import (
    canvas,
    file_actions,
    frame,
    maps,
    online,
    panels,
    research,
    results,
    stations,
    vehicles,
)
from evplanner.gui.excepthook import ExceptHook
from evplanner.gui.file_actions.reading import FileContent, read_document
from evplanner.gui.frame.pane_layout import show_on_screen
from evplanner.gui.gc_guard import collect_on_this_thread
from evplanner.gui.main_window import MainWindow
from evplanner.gui.tasks import Task
from evplanner.gui.text import APP_NAME
from evplanner.gui.theme import application_icon
from evplanner.locations import FIRST_EXAMPLE
from evplanner.model.trip import Trip
from evplanner.sources.currency import currencies

# Work that takes longer to answer Cancel, as while kernels compile, is cut off at the end.
EXIT_TIMEOUT_S = 3.0
# The window gives up the interpreter at every call into Qt, and waits this long to get it back
# from a busy worker. Python's usual 5 ms make painting crawl.
SWITCH_INTERVAL_S = 0.0005
# What the dialogs need is slow to import, so that is done in the background soon after the start.
DIALOG_MODULES = ("library_trip", "vehicles", "stations", "adding", "services")
PRELOAD_AFTER_MS = 1000
# Qt's style caches pixmaps of the controls that every solve redraws, by default up to 10 MB.
PIXMAP_CACHE_KB = 512


def build_window(trip: Trip, path: Path | None = None) -> MainWindow:
    """The whole window, with a trip open and its solve under way."""
    return _assemble(FileContent(trip, path))


def run(path: Path | None) -> int:
    """Show a trip or route, or else the first example, and return the exit status.

    A bad file raises `InputError` before any window appears.
    """
    content = read_document(path or FIRST_EXAMPLE)
    sys.setswitchinterval(SWITCH_INTERVAL_S)
    application = QApplication(["evplanner"])
    application.setApplicationName(APP_NAME)
    application.setDesktopFileName("evplanner")
    application.setWindowIcon(application_icon())
    window = _assemble(content)
    ExceptHook(window)
    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, lambda received, _: application.exit(128 + received))
    show_on_screen(window)
    QTimer.singleShot(PRELOAD_AFTER_MS, window, Task(lambda _: preload()).start)
    status = application.exec()
    window.ending.emit()
    # After a signal, a menu may still be open. Qt would crash on destroying it at the exit.
    while (popup := application.activePopupWidget()) and popup.close():
        pass
    window.hide()
    window.preferences.store.sync()
    if not Task.stop_all(EXIT_TIMEOUT_S):
        os._exit(status)
    return status


def preload() -> None:
    """Load what the dialogs need, but for their widgets."""
    for name in DIALOG_MODULES:
        importlib.import_module(f"evplanner.sources.{name}")
    currencies()


def _assemble(content: FileContent) -> MainWindow:
    collect_on_this_thread(cast(QApplication, QApplication.instance()))
    QPixmapCache.setCacheLimit(PIXMAP_CACHE_KB)
    main_window = MainWindow(content.trip)
    opener = file_actions.install(main_window)
    network_view = canvas.install(main_window)
    panels.install(main_window)
    results.install(main_window, network_view)
    research.install(main_window)
    maps.install(main_window, network_view)
    stations.install(main_window)
    online.install(main_window)
    vehicles.install(main_window)
    frame.install(main_window)
    opener.show(content)
    return main_window
