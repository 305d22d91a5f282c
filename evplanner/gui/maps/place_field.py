"""A field that finds a town, a node or coordinates as you type, and an address on request."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QModelIndex, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from evplanner.geo.places import LatLon, Place
from evplanner.gui.fields.field import sentence
from evplanner.gui.maps.suggestion_completer import SuggestionCompleter
from evplanner.gui.maps.suggestions import AddressQuery, Suggestion, suggest, suggest_addresses
from evplanner.gui.online.servers import ADDRESS_SEARCH
from evplanner.gui.tasks import Task
from evplanner.model.network import Network
from evplanner.sources.progress import Reporter

_Key = Qt.Key


class PlaceField(QLineEdit):
    """Enter or Tab takes the marked suggestion. Esc, or leaving the field, drops what was typed."""

    chosen = Signal(object)  # a Place, or the id of a node
    cleared = Signal()

    def __init__(self, accessible_name: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.near: LatLon | None = None  # towns around here rank higher
        self.keeps_typing = False  # leaving the field keeps an unfinished text
        self.suggestions: list[Suggestion] = []
        self._completer = SuggestionCompleter(self)
        self.popup = self._completer.view
        self._network = Network()
        self._choice_text = ""
        self._search: Task | None = None
        self._choose_when_found = False
        self._is_looking_up = False  # the search is an online one
        self.setAccessibleName(accessible_name)
        self.set_network(self._network)
        self.textEdited.connect(self._start_search)
        self._completer.activated[QModelIndex].connect(self._clicked)  # type: ignore[index]

    def set_network(self, network: Network) -> None:
        """Offer this network's nodes, and towns too unless it lies on a plane."""
        self._network = network
        planar = network.nodes and not network.geographic
        self.setPlaceholderText(
            "A place or station" if planar else "A town, address or coordinates"
        )

    def show_choice(self, text: str) -> None:
        """Set what the field shows when nobody types. Typing that is under way is left alone."""
        self._choice_text = text
        if not self.isModified():
            self._revert()

    def event(self, event: QEvent) -> bool:
        # These two keys never reach `keyPressEvent`.
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            focused = self.window().focusWidget()
            if event.key() == _Key.Key_Tab:
                self._commit()
            if event.key() in (_Key.Key_Tab, _Key.Key_Backtab):
                self.popup.hide()
            if self.window().focusWidget() is not focused:
                return True  # The choice has moved the focus on, and Tab would skip a field.
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        is_editing = self.popup.isVisible() or self.isModified()
        event.accept()  # or else the completer acts on the key too
        if key == _Key.Key_Down:
            self._start_search()
        elif key in (_Key.Key_Return, _Key.Key_Enter) and is_editing:
            self._commit()
        elif key == _Key.Key_Escape and is_editing:
            self._revert()
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        temporary = Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason
        if event.reason() not in temporary and not (self.keeps_typing or self._choose_when_found):
            if self._was_emptied():
                self._commit()
            self._revert()
        super().focusOutEvent(event)

    def _was_emptied(self) -> bool:
        return self.isModified() and not self.text().strip()

    def _start_search(self) -> None:
        text = self.text() if self.isModified() else ""
        network = self._network
        near = self.near
        self._run_search(lambda _: suggest(text, network, near))

    def _look_up_address(self, text: str) -> None:
        url = ADDRESS_SEARCH.url
        self._run_search(
            lambda task: suggest_addresses(text, url, Reporter(cancel=task.is_cancelled))
        )
        self._is_looking_up = True
        self.suggestions = [Suggestion("Looking up…", ADDRESS_SEARCH.host, "web", None)]
        self._completer.show_suggestions(self.suggestions)

    def _run_search(self, work: Callable[[Task], list[Suggestion]]) -> None:
        self._stop_search()
        self._search = Task(work)
        self._search.succeeded.connect(self._search_succeeded)
        self._search.failed.connect(self._search_failed)
        self._search.start()

    def _stop_search(self) -> None:
        if self._search:
            self._search.abandon()
        self._search = None
        self._choose_when_found = False
        self._is_looking_up = False

    def _search_succeeded(self, suggestions: list[Suggestion]) -> None:
        choose_first = self._choose_when_found
        self._stop_search()
        self.suggestions = suggestions
        if choose_first and suggestions and suggestions[0].choice is not None:
            self._choose(suggestions[0])
        elif self.hasFocus() or self.popup.isVisible():
            self._completer.show_suggestions(suggestions)
        elif not self.keeps_typing:
            self._revert()

    def _search_failed(self, error: Exception) -> None:
        self._search_succeeded(
            [Suggestion("The search failed", sentence(str(error)), "alert-outline", None)]
        )

    def _commit(self) -> None:
        """Act on Enter or Tab."""
        if self._was_emptied():
            self._revert()
            self.cleared.emit()
        elif self._search:
            self._choose_when_found = self.isModified() and not self._is_looking_up
        elif self.suggestions and (self.isModified() or self.popup.isVisible()):
            self._choose(self.suggestions[max(self.popup.currentIndex().row(), 0)])

    def _clicked(self, index: QModelIndex) -> None:
        if index.isValid():
            self._choose(self.suggestions[index.row()])

    def _choose(self, suggestion: Suggestion) -> None:
        choice = suggestion.choice
        if choice is None:
            return
        if isinstance(choice, AddressQuery):
            self._look_up_address(choice.text)
            return
        self._revert()
        if self.keeps_typing:
            self.show_choice(choice.label if isinstance(choice, Place) else suggestion.title)
        self.chosen.emit(choice)

    def _revert(self) -> None:
        """Drop what was typed, and show the last choice."""
        self._stop_search()
        self.popup.hide()
        if self.isModified() or self.text() != self._choice_text:
            self.setText(self._choice_text)
            self.setCursorPosition(0)
