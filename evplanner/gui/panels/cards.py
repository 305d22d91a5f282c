"""The dialog for the driver's charging cards."""

from collections import Counter
from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QCompleter,
    QDialog,
    QDialogButtonBox,
    QLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from evplanner.gui import text
from evplanner.gui.fields import Note, TextField, commit_typing
from evplanner.gui.panels.attribute_fields import RecordsField
from evplanner.gui.panels.attributes import cards_notation
from evplanner.gui.panels.station_filters import stations_by_operator
from evplanner.gui.panels.trip_editor import TripEditor
from evplanner.model import formatting
from evplanner.model.errors import InputError
from evplanner.model.pricing import card_works_at
from evplanner.model.tariffs import Card
from evplanner.sources import cards as card_store

_WIDTH_PX = 440


class CardsDialog(QDialog):
    """Saving makes one undo step of all changes, and keeps them for later trips."""

    def __init__(self, editor: TripEditor, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("My Charging Cards")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document = editor.document
        trip = editor.document.trip
        self._currency = trip.currency
        self._stations = stations_by_operator(trip.network)
        self._operators = _operators_by_use(editor, self._stations)

        self.cards = RecordsField("Cards", cards_notation(editor.units), editor.theme, rows=6)
        self.cards.owner = lambda: self._operators
        self.cards.apply = lambda cards: trip.replace(cards=cards)  # only to check them
        self.coverage = Note()
        self.error_note = Note(tone="danger")
        self.offer_button = QPushButton(autoDefault=False)
        self.keep = QCheckBox(text.menu_text(f"Keep for later trips in {self._currency}"))
        self.keep.setChecked(True)
        self._lay_out()

        saved = self._read_saved()
        self._before = trip.cards or saved.get(self._currency, ())
        self._offered: tuple[Card, ...] = ()  # saved cards that the offer button would add
        self._make_offer(saved)
        self.cards.set_value(self._before)
        if not self._before and not self._offered:
            self.cards.add_button.click()
        self._show_current()
        self.cards.edited.connect(self._show_current)
        self.cards.edited.connect(lambda: self.error_note.say(""))
        self.cards.list.currentRowChanged.connect(self._show_current)
        self.offer_button.clicked.connect(self._take_offer)

    def accept(self) -> None:
        commit_typing()
        if any(field.refusal for field in self.cards.fields.values()):
            return
        cards = self.cards.records
        for row, card in enumerate(cards):
            if card.dc_price_per_kwh is None and card.ac_price_per_kwh is None:
                self.cards.list.setCurrentRow(row)
                self.cards.fields["dc_price_per_kwh"].setFocus()
                self.error_note.say("Give this card a DC or an AC price, or remove it.")
                return
        if self.keep.isChecked():
            try:
                card_store.save_changes(self._currency, self._before, cards)
            except InputError as error:
                self.error_note.say(f"The cards could not be kept for later trips. {error}")
                return
        self._document.edit("Change charging cards", self._document.trip.replace(cards=cards))
        super().accept()

    def _lay_out(self) -> None:
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Save | QDialogButtonBox.StandardButton.Cancel
        )
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        introduction = text.label(
            "Enter what you pay with each card or subscription. Each stop uses the cheapest price "
            "that applies. A card always replaces an assumed price.",
            wrap=True,
        )
        introduction.setFixedWidth(_WIDTH_PX)
        layout = QVBoxLayout(self)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        layout.setSpacing(8)
        layout.addWidget(introduction)
        layout.addWidget(self.cards)
        layout.addWidget(self.coverage)
        layout.addWidget(self.offer_button)
        layout.addWidget(self.keep)
        layout.addWidget(self.error_note)
        layout.addWidget(self.buttons)

    def _read_saved(self) -> dict[str, tuple[Card, ...]]:
        try:
            return card_store.cards_by_currency()
        except InputError as error:
            self.error_note.say(f"Your saved cards could not be read. {error}")
            return {}

    def _make_offer(self, saved: dict[str, tuple[Card, ...]]) -> None:
        """Offer the saved cards that differ from the trip's, or else those of another currency."""
        if self._currency in saved:
            self._offered = tuple(
                card for card in saved[self._currency] if card not in self._before
            )
            cards = formatting.count(len(self._offered), "saved card")
            self.offer_button.setText(f"Add or update {cards}")
        elif saved and not self._before:
            currency = max(saved, key=lambda code: len(saved[code]))
            self._offered = card_store.converted(saved[currency], currency, self._currency)
            self.offer_button.setText(
                text.menu_text(f"Copy my {currency} cards, converted to {self._currency}")
            )
            self.offer_button.setToolTip("Check the prices: a card's often differ by country")
        self.offer_button.setVisible(bool(self._offered))

    def _take_offer(self) -> None:
        self.cards.enter(card_store.merged(self.cards.records, self._offered))
        self.offer_button.hide()

    def _show_current(self) -> None:
        if not self.cards.records:
            self.coverage.say("")
            return
        card = self.cards.current
        stations = sum(count for name, count in self._stations.items() if card_works_at(card, name))
        total = formatting.count(self._stations.total(), "station")
        self.coverage.say(f"This card works at {stations:,} of the trip's {total}.")
        operator_edit = cast(TextField, self.cards.fields["operator"]).editor
        if operator_edit.completer() is None:
            completer = QCompleter(self._operators, operator_edit)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            operator_edit.setCompleter(completer)


def _operators_by_use(editor: TripEditor, stations: Counter[str]) -> list[str]:
    """The operators of the chosen plan's stops, and then the others, the largest first."""
    planner = editor.planner
    stops: Counter[str] = Counter()
    if planner.front and planner.plan:
        network = planner.front.trip.network
        stops.update(network.node(stop.node).operator for stop in planner.plan.stops)
    return sorted(filter(None, stations), key=lambda name: (-stops[name], -stations[name], name))
