"""The journey's lists of operators to use and of stations to avoid."""

from collections import Counter

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidgetItem, QPushButton, QVBoxLayout, QWidget

from evplanner.gui.document import Selection
from evplanner.gui.fields import Note
from evplanner.gui.panels.item_list import ItemList, row_of
from evplanner.gui.panels.trip_editor import TripEditor
from evplanner.model import edits
from evplanner.model.memo import memoised_by_identity
from evplanner.model.network import Network


@memoised_by_identity
def stations_by_operator(network: Network) -> Counter[str]:
    """How many stations each operator has. Callers must not change the result."""
    return Counter(node.operator for node in network.nodes if node.chargers)


@memoised_by_identity
def customer_charger_count(network: Network) -> int:
    """How many chargers are meant for customers only."""
    return len([each for node in network.nodes for each in node.chargers if each.customers_only])


class _ListWithButtons(QWidget):
    """A note, a list and buttons. An empty list shows just the note."""

    def __init__(self, editor: TripEditor, name: str, *buttons: QPushButton) -> None:
        super().__init__()
        self.document = editor.document
        self.note = Note()
        self.list = ItemList(name, max_rows=6)
        self._hidden_when_empty = self.list, *buttons
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(self.note)
        layout.addWidget(self.list)
        layout.addLayout(row_of(*buttons))

    def fill(self, texts: list[str]) -> None:
        self.list.set_texts(texts)
        for widget in self._hidden_when_empty:
            widget.setVisible(bool(texts))


class OperatorList(_ListWithButtons):
    """The operators of the trip's stations, the largest first, to be ticked."""

    def __init__(self, editor: TripEditor) -> None:
        self.clear_button = QPushButton("Use all operators")
        super().__init__(editor, "Operators", self.clear_button)
        self._names: list[str] = []
        self._shown: tuple[Counter[str], tuple[str, ...]] | None = None
        self.list.itemChanged.connect(self._ticked)
        self.clear_button.clicked.connect(lambda: self._use([]))

    def refresh(self) -> None:
        """Show the trip's operators."""
        trip = self.document.trip
        chosen = trip.journey.operators
        stations = stations_by_operator(trip.network)
        if (stations, chosen) == self._shown:
            return
        self._shown = stations, chosen
        names = sorted(
            {*stations, *chosen}, key=lambda name: (-stations[name], name.casefold(), name)
        )
        self._names = names if chosen or any(names) else []
        self.fill([f"{name or 'Not stated'} ({stations[name]:,})" for name in self._names])
        self.list.blockSignals(True)
        for row, name in enumerate(self._names):
            state = Qt.CheckState.Checked if name in chosen else Qt.CheckState.Unchecked
            self.list.item(row).setCheckState(state)
        self.list.blockSignals(False)
        self.clear_button.setVisible(bool(chosen))
        if not self._names:
            self.note.say("No station names its operator.")
        else:
            self.note.say(
                "Only these operators:" if chosen else "Tick operators to use only those:"
            )

    def _ticked(self, item: QListWidgetItem) -> None:
        name = self._names[self.list.row(item)]
        others = [each for each in self.document.trip.journey.operators if each != name]
        self._use([*others, name] if item.checkState() == Qt.CheckState.Checked else others)

    def _use(self, operators: list[str]) -> None:
        trip = edits.change_journey(self.document.trip, operators=operators)
        self.document.edit("Change operators", trip)


class AvoidedList(_ListWithButtons):
    """The stations at which the car must not stop."""

    def __init__(self, editor: TripEditor) -> None:
        self.allow_button = QPushButton("Allow again")
        self.allow_all_button = QPushButton("Allow all")
        super().__init__(editor, "Avoided stations", self.allow_button, self.allow_all_button)
        self.list.keys = {"Del": self._allow}
        self.list.setToolTip("Double-click a station to see it")
        self.list.itemActivated.connect(self._reveal)
        self.allow_button.clicked.connect(self._allow)
        self.allow_all_button.clicked.connect(self._allow_all)

    def refresh(self) -> None:
        """Show the trip's avoided stations."""
        trip = self.document.trip
        self.fill([trip.network.node(node_id).label for node_id in trip.journey.avoid])
        self.note.say(
            "Never stop at:" if trip.journey.avoid else "Right-click a station to avoid it."
        )

    @property
    def _current(self) -> str:
        return self.document.trip.journey.avoid[self.list.currentRow()]

    def _reveal(self) -> None:
        self.document.select(Selection(nodes=frozenset([self._current])), reveal=True)

    def _allow(self) -> None:
        trip = edits.set_avoided(self.document.trip, [self._current], False)
        self.document.edit("Allow station", trip)

    def _allow_all(self) -> None:
        self.document.edit("Allow all stations", edits.change_journey(self.document.trip, avoid=()))
