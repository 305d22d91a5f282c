"""A tab that costs nothing while it is out of sight."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QTabWidget, QVBoxLayout, QWidget

from evplanner.gui.main_window import MainWindow
from evplanner.gui.panels import tab_order


class Page(QWidget):
    """Builds its content when first shown, and calls the content's `refresh` while on show."""

    def __init__(
        self, main_window: MainWindow, tabs: QTabWidget, title: str, build: Callable[[], Any]
    ) -> None:
        super().__init__()
        self._build, self._tabs = build, tabs
        self._scrolls = tabs is main_window.side_tabs  # Tables scroll by themselves.
        self._content: Any = None
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        main_window.document.changed.connect(self.refresh)
        main_window.preferences.units_changed.connect(self.refresh)
        tabs.addTab(self, title)

    @property
    def content(self) -> Any:
        """The widget within."""
        if self._content is None:
            self._content = self._build()
            widget = _scrolling(self._content) if self._scrolls else self._content
            self._layout.addWidget(widget)
            widget.show()  # The layout would do so only after an empty first frame.
            tab_order.put_after(self._tabs.tabBar(), widget)
        return self._content

    def refresh(self) -> None:
        """Bring the content up to date, if anyone can see it."""
        if self.isVisible():
            self.content.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.content.refresh()


def _scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    holder = QWidget()
    layout = QVBoxLayout(holder)
    layout.setContentsMargins(10, 10, 10, 10)
    layout.addWidget(content)
    layout.addStretch()
    area.setWidget(holder)
    return area
