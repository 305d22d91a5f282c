"""Spreads the repainting after a new front over several turns of the event loop."""

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QWidget

_GAP_MS = 8


class StaggeredRepaint(QObject):
    """Qt paints all that is due in one go, and answers no click meanwhile."""

    def __init__(self, parent: QObject, *views: QWidget) -> None:
        super().__init__(parent)
        self._views = views
        self._held = list[QWidget]()
        self._timer = QTimer(self, singleShot=True, interval=_GAP_MS)
        self._timer.timeout.connect(self._release_next)

    def hold(self) -> None:
        """Keep the views as they look now, then let them be painted one after the other."""
        # Those still waiting keep their places, so that a run of fronts starves none.
        for view in self._views:
            if view not in self._held:
                view.setUpdatesEnabled(False)
                self._held.append(view)
        if not self._timer.isActive():
            self._timer.start()

    def _release_next(self) -> None:
        self._held.pop(0).setUpdatesEnabled(True)
        if self._held:
            self._timer.start()
