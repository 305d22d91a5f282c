"""The form for the selected links."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtWidgets import QPushButton

from evplanner.gui.document import Selection
from evplanner.gui.panels.attributes import link_attributes
from evplanner.gui.panels.inspector.selection_panel import SelectionPanel
from evplanner.gui.panels.trip_editor import Change, TripEditor
from evplanner.gui.theme import icon
from evplanner.model import formatting, link_edits


class LinkPanel(SelectionPanel):
    """Edits one link or many."""

    def __init__(self, editor: TripEditor) -> None:
        super().__init__(editor, link_attributes)
        self.heading = self.add_heading()
        form = self.add_form()
        self.add_fields(form, "km", "km_estimated", "speed_kmh", "limit_kmh")
        self.add_fields(form, "toll", "extra_h", "two_way")
        self.reverse_button = QPushButton(icon("swap-horizontal"), "Reverse")
        self.reverse_button.clicked.connect(self._reverse)
        form.addRow(self.reverse_button)

    def values(self) -> Mapping[str, Any]:
        return self.summary.links.values

    def change(self, **fields: Any) -> Change:
        keys = self._keys
        return lambda trip: link_edits.change_links(trip, keys, **fields)

    def size_of_change(self, name: str) -> int:
        # Any change has the network check all its links, at about a twentieth of the cost each.
        return len(self._keys) + len(self.document.trip.network.links) // 20

    def refresh(self) -> None:
        super().refresh()
        self.heading.setText(self._title())
        self.reverse_button.setEnabled(self.fields["two_way"].value is not True)

    @property
    def _keys(self) -> frozenset[tuple[str, str]]:
        return self.document.selection.links

    def _title(self) -> str:
        links = self.summary.links.parts
        if len(links) > 1:
            return formatting.count(len(links), "link")
        start, end = (self.document.trip.network.node(each).label for each in links[0].key)
        return f"{start} {'↔' if links[0].two_way else '→'} {end}"

    def _reverse(self) -> None:
        keys = self._keys
        turned = Selection(self.document.selection.nodes, frozenset(key[::-1] for key in keys))
        self.edit(
            "Reverse link", lambda trip: link_edits.reverse_links(trip, keys), "two_way", turned
        )
