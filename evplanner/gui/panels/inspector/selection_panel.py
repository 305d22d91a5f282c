"""The base of the forms for what is selected."""

from evplanner.gui.document import Selection
from evplanner.gui.panels.attributes import AttributesIn
from evplanner.gui.panels.inspector.selection_summary import SelectionSummary
from evplanner.gui.panels.panel import Panel
from evplanner.gui.panels.trip_editor import TripEditor


class SelectionPanel(Panel):
    """Shows `summary`, which the Details tab sets. Edits go to the document's selection."""

    def __init__(self, editor: TripEditor, attributes: AttributesIn) -> None:
        super().__init__(editor, attributes)
        self.summary = SelectionSummary(editor.document.trip.network, Selection())

    def size_of_change(self, name: str) -> int:
        return len(self.document.selection.nodes)
