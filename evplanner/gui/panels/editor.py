"""Turns the panels' changes into undo steps, in the background where they are large."""

from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtCore import QObject

from evplanner.gui.document import Selection
from evplanner.gui.main_window import MainWindow
from evplanner.gui.panels.attributes import Units
from evplanner.gui.progress import run_with_progress
from evplanner.model.errors import InputError, PlannerError
from evplanner.model.network import Link, Network, Node
from evplanner.model.trip import Trip

# Work on more items than this would be felt as a freeze.
MOST_AT_ONCE = 500

Change = Callable[[Trip], Trip]
Refuse = Callable[[PlannerError], object]


class Selected(NamedTuple):
    """In no particular order."""

    nodes: list[Node]
    links: list[Link]


class Editor(QObject):
    """The panels' way to the document."""

    def __init__(self, main_window: MainWindow) -> None:
        super().__init__(main_window)
        self.main_window, self.document = main_window, main_window.document
        self._trips_opened = 0
        self._looked_up: tuple[Network, Selection, Selected] | None = None
        self.document.was_reset.connect(self._trip_opened)

    @property
    def units(self) -> Units:
        """Those in which values are shown now."""
        return Units(self.document.trip.currency, self.main_window.preferences.miles)

    @property
    def selected(self) -> Selected:
        """The selected parts, looked up once however many forms ask."""
        network, selection, last = (
            self.document.trip.network,
            self.document.selection,
            self._looked_up,
        )
        if last is None or last[0] is not network or last[1] is not selection:
            nodes = list(map(network.node, selection.nodes))
            links = selection.links_in(network)
            last = self._looked_up = network, selection, Selected(nodes, links)
        return last[2]

    def edit(
        self,
        name: str,
        change: Change,
        size: int,
        refuse: Refuse,
        done: Callable[[], object] = lambda: None,
        select: Selection | None = None,
    ) -> None:
        """Make one undo step of a change to `size` items, or hand its error to `refuse`."""
        before, opened = self.document.trip, self._trips_opened

        def finish(after: Trip) -> None:
            if self.document.trip is before:
                self.document.edit(name, after, select)
                done()
            elif opened == self._trips_opened:  # Another edit came first, and must not be lost.
                self.edit(name, change, size, refuse, done, select)

        self.run(name, lambda: change(before), size, finish, refuse)

    def run(
        self,
        name: str,
        work: Callable[[], Any],
        size: int,
        done: Callable[[Any], object],
        refuse: Refuse,
    ) -> None:
        """Do work on `size` items, now or with progress and Cancel."""
        if size > MOST_AT_ONCE:
            run_with_progress(self.main_window, name, lambda _: work(), done, refuse)
            return
        try:
            result = work()
        except InputError as error:
            refuse(error)
        else:
            done(result)

    def _trip_opened(self) -> None:
        self._trips_opened += 1
