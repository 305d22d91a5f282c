"""The Details tab: what is selected, or else the trip as a whole."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QVBoxLayout, QWidget

from evplanner.gui.panels import tab_order
from evplanner.gui.panels.inspector.links import LinkPanel
from evplanner.gui.panels.inspector.nodes import NodePanel
from evplanner.gui.panels.inspector.trip import TripPanel
from evplanner.gui.panels.panel import Panel
from evplanner.gui.panels.trip_editor import MAX_FOREGROUND_ITEMS, TripEditor

_PAUSE_MS = 120  # long enough for the other views to have been painted


class Inspector(QWidget):
    """Shows a form for each kind of thing that is selected. Each is built when first needed."""

    def __init__(self, editor: TripEditor, tab_bar: QWidget) -> None:
        """The Tab key leads from `tab_bar` to the forms."""
        super().__init__()
        self._tab_bar = tab_bar
        self.panels: dict[type[Panel], Panel] = {}
        self._editor = editor
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._show_selection)
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(14)

    def refresh(self) -> None:
        """Show the selection. A large one waits a moment, as the other views are busy with it."""
        selection = self._editor.document.selection
        if len(selection.nodes) + len(selection.links) > MAX_FOREGROUND_ITEMS:
            self._pause.start()
        else:
            self._show_selection()

    def _show_selection(self) -> None:
        selection = self._editor.document.selection
        wanted = (
            (TripPanel, not selection),
            (NodePanel, selection.nodes),
            (LinkPanel, selection.links),
        )
        for kind, shown in wanted:
            if shown and kind not in self.panels:
                self.panels[kind] = kind(self._editor)
                self._layout.insertWidget(0 if kind is NodePanel else -1, self.panels[kind])
                tab_order.put_after(self._tab_bar, self.panels[kind])
            if panel := self.panels.get(kind):
                if shown:
                    panel.refresh()
                panel.setVisible(bool(shown))
