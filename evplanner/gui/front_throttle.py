"""Paces the fronts that a running solve reports, so that they neither flicker nor lag."""

import time

from PySide6.QtCore import QObject, QTimer, Signal

from evplanner.model.front import Front

# For this long, the previous front stays on show in place of the first few plans of the next.
HOLD_MS = 700
MIN_GAP_S = 0.1
# The pause after showing a front is at least this many times what showing it took.
GAP_FACTOR = 4


class FrontThrottle(QObject):
    """Passes on the newest front, as often as the window can draw one."""

    ready = Signal(object)  # a Front

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._waiting: Front | None = None
        self._holding = False
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.flush)

    def hold(self) -> None:
        """Delay the next fronts by up to `HOLD_MS`, unless one is whole."""
        self._holding = True
        self._timer.start(HOLD_MS)

    def add(self, front: Front, *, whole: bool) -> None:
        """Queue a front in place of any that waits. A `whole` one spans fastest to cheapest."""
        self._waiting = front
        if not self._timer.isActive() or (whole and self._holding):
            self._timer.start(0)  # Not at once: a newer front may be next in the event queue.

    def flush(self) -> None:
        """Pass on the waiting front now."""
        front = self._waiting
        self.clear()
        if front is not None:
            started_s = time.monotonic()
            self.ready.emit(front)
            gap_s = max(MIN_GAP_S, GAP_FACTOR * (time.monotonic() - started_s))
            self._timer.start(round(1000 * gap_s))

    def clear(self) -> None:
        """Drop the waiting front."""
        self._waiting = None
        self._holding = False
        self._timer.stop()
