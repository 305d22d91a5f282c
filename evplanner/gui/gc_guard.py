"""Keeps Python's cyclic garbage collector on the window's thread.

Left alone, it runs on whichever thread happens to allocate. A widget or timer that it then
destroys on a worker thread crashes Qt.
"""

import gc
import time

from PySide6.QtCore import QCoreApplication, QTimer

_NAME = "garbage collector"
_INTERVAL_MS = 200
# Python's usual thresholds: new objects, then collections of the generation before.
_THRESHOLDS = (700, 10, 10)
_LONGEST_PAUSE_S = 0.04


def collect_on_this_thread(application: QCoreApplication) -> None:
    """From now on, collect only from the event loop. Further calls change nothing."""
    # Unlike `gc.disable`, this outlasts a library's `gc.enable`.
    gc.set_threshold(0)
    if application.findChild(QTimer, _NAME) is None:
        gc.freeze()  # What exists by now is modules, which would only slow every collection.
        timer = QTimer(application)
        timer.setObjectName(_NAME)
        timer.timeout.connect(_collect_if_due)
        timer.start(_INTERVAL_MS)


def _collect_if_due() -> None:
    due = [age for age, count in enumerate(gc.get_count()) if count > _THRESHOLDS[age]]
    if not due:
        return
    started_s = time.thread_time()
    gc.collect(max(due))
    if max(due) == len(_THRESHOLDS) - 1 and time.thread_time() - started_s > _LONGEST_PAUSE_S:
        # So many survivors are a library or a large trip. Reference counts still free the trip.
        gc.freeze()
