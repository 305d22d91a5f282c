"""The Details tab: what is selected, or else the trip as a whole."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from evplanner.gui.panels import tab_order
from evplanner.gui.panels.inspector.links import LinkPanel
from evplanner.gui.panels.inspector.nodes import NodePanel
from evplanner.gui.panels.inspector.selection_panel import SelectionPanel
from evplanner.gui.panels.inspector.selection_summary import SelectionSummary
from evplanner.gui.panels.inspector.trip import TripPanel
from evplanner.gui.panels.panel import Panel
from evplanner.gui.panels.trip_editor import MAX_FOREGROUND_ITEMS, TripEditor
from evplanner.gui.tasks import Task


class Inspector(QWidget):
    """Shows a form for each kind of thing that is selected. Each is built when first needed."""

    def __init__(self, editor: TripEditor, tab_bar: QWidget) -> None:
        """The Tab key leads from `tab_bar` to the forms."""
        super().__init__()
        self._tab_bar = tab_bar
        self.panels: dict[type[Panel], Panel] = {}
        self._editor = editor
        self._task: Task | None = None
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(14)

    @property
    def busy(self) -> bool:
        """Whether a large selection is being summarised in the background."""
        return self._task is not None

    def refresh(self) -> None:
        """Show the selection: at once, unless it is large."""
        network = self._editor.document.trip.network
        selection = self._editor.document.selection
        if len(selection.nodes) + len(selection.links) <= MAX_FOREGROUND_ITEMS:
            self._show(SelectionSummary(network, selection))
        elif self._task is None:  # One at a time: `_summarised` starts the next.
            self._task = Task(lambda _: SelectionSummary(network, selection))
            self._task.succeeded.connect(self._summarised)
            self._task.start()

    def _summarised(self, summary: SelectionSummary) -> None:
        self._task = None
        if summary.describes(self._editor.document.trip.network, self._editor.document.selection):
            self._show(summary)
        else:
            self.refresh()

    def _show(self, summary: SelectionSummary) -> None:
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
                if isinstance(panel, SelectionPanel):
                    panel.summary = summary
                if shown:
                    panel.refresh()
                panel.setVisible(bool(shown))
