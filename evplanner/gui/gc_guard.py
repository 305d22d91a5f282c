"""Keeps Python's cyclic garbage collector on the window's thread, and its pauses short.

Left alone, it runs on whichever thread happens to allocate. A widget or timer that it then
destroys on a worker thread crashes Qt. So never call `gc.collect` in a task.

A pause grows with the objects that are examined. Once many have survived, as those of a library or
a large trip do, they are frozen: no later collection examines them. Reference counts still free
them, unless they are part of a cycle. Such cycles are collected while the user is in another
program, since that pause is long. So avoid cycles that refer to a trip.
"""

import gc
import operator

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QGuiApplication

_INTERVAL_MS = 100
AWAY_MS = 60_000  # how long after the user has switched away
# Python's usual thresholds: new objects, then collections of the generation before.
_THRESHOLDS = (700, 10, 10)
_OLDEST_GENERATION = 2
MAX_UNFROZEN_OBJECTS = 50_000


def collect_on_this_thread(application: QGuiApplication) -> None:
    """From now on, collect only from the event loop. Further calls change nothing."""
    # Unlike `gc.disable`, this outlasts a library's `gc.enable`.
    gc.set_threshold(0)
    if application.findChild(_CollectionTimer) is None:
        gc.freeze()  # What exists by now is modules.
        _CollectionTimer(application)


def unfrozen_count() -> int:
    """How many objects a full collection would examine."""
    # No bytecode may run while the list of all objects exists. Another thread would get a turn,
    # and fail to finish a tuple that the list also refers to.
    return next(map(len, map(operator.call, [gc.get_objects])))


class _CollectionTimer(QTimer):
    def __init__(self, application: QGuiApplication) -> None:
        super().__init__(application)
        self._unfrozen = 0  # an upper bound on the objects that a full collection would examine
        self._has_frozen = False  # since everything was last examined
        application.applicationStateChanged.connect(self._state_changed)
        self.timeout.connect(self._collect_if_due)
        self.start(_INTERVAL_MS)

    def _collect_if_due(self) -> None:
        counts = gc.get_count()
        due = [age for age, count in enumerate(counts) if count > _THRESHOLDS[age]]
        if not due:
            return
        new_objects = counts[0]
        if new_objects > MAX_UNFROZEN_OBJECTS:
            self._freeze()  # So many at once are data being loaded, and too many to examine.
            return
        self._unfrozen += new_objects
        generation = _OLDEST_GENERATION if self._unfrozen > MAX_UNFROZEN_OBJECTS else max(due)
        gc.collect(generation)
        if generation == _OLDEST_GENERATION:
            self._unfrozen = unfrozen_count()
            if self._unfrozen > MAX_UNFROZEN_OBJECTS / 2:
                self._freeze()

    def _state_changed(self, state: Qt.ApplicationState) -> None:
        if self._has_frozen and state != Qt.ApplicationState.ApplicationActive:
            QTimer.singleShot(AWAY_MS, self, self._collect_everything)

    def _collect_everything(self) -> None:
        is_active = QGuiApplication.applicationState() == Qt.ApplicationState.ApplicationActive
        if self._has_frozen and not is_active:
            gc.unfreeze()
            gc.collect()
            self._freeze()
            self._has_frozen = False

    def _freeze(self) -> None:
        gc.freeze()
        self._has_frozen = True
        self._unfrozen = 0
