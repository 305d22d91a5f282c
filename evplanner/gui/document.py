"""The open trip, its undo history and what is selected in it."""

from dataclasses import dataclass
from itertools import compress
from operator import attrgetter
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from evplanner.model.network import Link, Network
from evplanner.model.trip import Trip

UNDO_STEPS = 1000
_link_key = attrgetter("start", "end")  # `Link.key`, at a fraction of its cost


@dataclass(frozen=True)
class Selection:
    """Nodes by id, and links by `Link.key`."""

    nodes: frozenset[str] = frozenset()
    links: frozenset[tuple[str, str]] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.nodes or self.links)

    def within(self, trip: Trip) -> "Selection":
        """The part of the selection that exists in a trip."""
        known = trip.network.index_of
        links = self.links and self.links.intersection(map(_link_key, trip.network.links))
        if len(links) == len(self.links) and self.nodes <= known.keys():
            return self
        return Selection(self.nodes.intersection(known), links)

    def links_in(self, network: Network) -> list[Link]:
        """The selected links, in the network's order."""
        links = network.links if self.links else ()
        return list(compress(links, map(self.links.__contains__, map(_link_key, links))))


def title_of(trip: Trip, path: Path | None) -> str:
    """The name of a trip's file, or else its own."""
    return path.stem if path else trip.name or "Untitled"


class Document(QObject):
    """Holds an immutable trip, which every edit replaces.

    Successive trips share their unchanged parts. So an undo step is just two trips, a solver
    needs no copy, and a view finds what changed by comparing with `is`.
    """

    changed = Signal()  # after every edit, undo, redo and reset
    edited = Signal(object)  # the trip before; after `changed`, and only for `edit`
    was_reset = Signal()  # another trip was opened; comes after `changed`
    history_changed = Signal()  # the steps to undo or redo, or `modified`
    selection_changed = Signal()
    reveal_requested = Signal()  # views should bring the selection into view

    def __init__(self, trip: Trip, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.trip = trip
        self.path: Path | None = None
        self.selection = Selection()
        self.undo_stack = QUndoStack(self, undoLimit=UNDO_STEPS)
        self._run: tuple[str, object] | None = None  # what the next edit needs in order to merge
        self.undo_stack.indexChanged.connect(self.history_changed)
        self.undo_stack.cleanChanged.connect(self.history_changed)

    @property
    def title(self) -> str:
        """What to call the trip."""
        return title_of(self.trip, self.path)

    @property
    def modified(self) -> bool:
        """Whether there is unsaved work."""
        return not self.undo_stack.isClean()

    def edit(
        self, name: str, trip: Trip, select: Selection | None = None, *, merge: object = None
    ) -> None:
        """Make one named, undoable step, such as "Add station".

        Edits in a row with the same name and an equal `merge` token become one step. An undo,
        a redo, a save or another selection ends the run.
        """
        before = self.trip
        if trip != before:
            after = self.selection if select is None else select
            run = None if merge is None else (name, merge)
            self.undo_stack.push(_Edit(self, name, trip, after, bool(run) and run == self._run))
            self._run = run
            self.edited.emit(before)

    def amend(self, name: str, trip: Trip) -> None:
        """Make a change part of the latest step. Just after a save, it is a step of this name."""
        if trip is not self.trip:
            self.undo_stack.push(_Edit(self, name, trip, self.selection, continues=True))

    def reset(self, trip: Trip, path: Path | None = None, *, modified: bool = False) -> None:
        """Start on another trip, with no history."""
        self.path = path
        self.undo_stack.clear()
        if modified:
            self.undo_stack.resetClean()
        self._show(trip, Selection())
        self.was_reset.emit()

    def select(self, selection: Selection, *, reveal: bool = False) -> None:
        """Change the selection, which is no undo step."""
        if (selection := selection.within(self.trip)) != self.selection:
            self.selection = selection
            self._run = None
            self.selection_changed.emit()
        if reveal:
            self.reveal_requested.emit()

    def _show(self, trip: Trip, selection: Selection) -> None:
        # Both change before either signal, so that no view sees a selected node that is gone.
        selected_before = self.selection
        if selection is not selected_before or trip.network is not self.trip.network:
            selection = selection.within(trip)
        self.trip = trip
        self.selection = selection
        self._run = None
        self.changed.emit()
        if selection is not selected_before and selection != selected_before:
            self.selection_changed.emit()


class _Edit(QUndoCommand):
    def __init__(
        self, document: Document, name: str, trip: Trip, selection: Selection, continues: bool
    ) -> None:
        # Qt takes what follows a line break for the menu's text.
        super().__init__(" ".join(name.split()))
        self._document = document
        self._continues = continues
        self._before = (document.trip, document.selection)
        self._after = (trip, selection)

    def id(self) -> int:
        return 0  # Any but -1 makes Qt try `mergeWith`.

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not (isinstance(other, _Edit) and other._continues):
            return False
        self._after = other._after
        return True

    def redo(self) -> None:
        self._document._show(*self._after)

    def undo(self) -> None:
        self._document._show(*self._before)
