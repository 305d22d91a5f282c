"""A tab that is built and refreshed only while it is visible."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QTabWidget, QVBoxLayout, QWidget

from evplanner.gui.document import Document
from evplanner.gui.panels import tab_order
from evplanner.gui.preferences import Preferences


class LazyTab(QWidget):
    """Builds its content when first shown, and calls the content's `refresh` while on show."""

    def __init__(
        self,
        document: Document,
        preferences: Preferences,
        tabs: QTabWidget,
        title: str,
        build: Callable[[], Any],
        *,
        scrolls: bool = False,
    ) -> None:
        """Add the tab to `tabs`. With `scrolls`, the content is put in a scroll area."""
        super().__init__()
        self._build = build
        self._tabs = tabs
        self._scrolls = scrolls
        self._content: Any = None
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        document.changed.connect(self.refresh)
        preferences.units_changed.connect(self.refresh)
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
