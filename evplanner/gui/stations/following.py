"""Makes the open trip follow its journey: its title, and its stations from the library."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QPushButton, QSizePolicy, QToolBar, QWidget

from evplanner.gui import text
from evplanner.gui.planner import Planner
from evplanner.gui.stations.context import DialogContext
from evplanner.gui.stations.settings import saved_options
from evplanner.gui.tasks import Task
from evplanner.gui.theme import icon
from evplanner.model import edits, formatting
from evplanner.model.errors import PlannerError
from evplanner.model.trip import Trip
from evplanner.sources.progress import Reporter

if TYPE_CHECKING:
    from evplanner.sources.following import FollowedTrip

LACKS_STATIONS = "Your library has no station for this car along a long part of the way"


class DownloadOffer(QToolBar):
    """A line under the toolbar that says that stations are missing, and offers to get some."""

    def __init__(self, get_stations: Callable[[], object], parent: QWidget) -> None:
        super().__init__("Missing stations", parent, movable=False)
        self.setObjectName("download_offer")
        self.toggleViewAction().setVisible(False)
        self.message = text.label(f"{LACKS_STATIONS}.")
        self.message.setProperty("tone", "warning")
        self.message.setContentsMargins(6, 0, 10, 0)
        self.download_button = QPushButton(icon("cloud-download-outline"), "Download…")
        self.download_button.clicked.connect(lambda: get_stations())
        spacer = QWidget()
        spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        for widget in self.message, self.download_button, spacer:
            self.addWidget(widget)
        self.addAction(icon("close"), "Dismiss").triggered.connect(self.hide)
        self.hide()


class _JourneyChange(NamedTuple):
    before: Trip
    after: Trip


class JourneyFollower(QObject):
    """After an edit of From, To or Via, completes that undo step in the background.

    Solving waits until the stations are in. Undo cancels the work, and Redo takes it up again.
    """

    def __init__(
        self, context: DialogContext, planner: Planner, offer: DownloadOffer, parent: QObject
    ) -> None:
        super().__init__(parent)
        self._context = context
        self._document = context.document
        self._planner = planner
        self._offer = offer
        self._task: Task | None = None
        self._unfinished: _JourneyChange | None = None
        self._offered_for: Trip | None = None
        # The latest state with both ends: the user may clear an end before typing another.
        self._last_whole = self._document.trip
        self._document.changed.connect(self._trip_changed)
        self._document.edited.connect(self._trip_edited)
        self._document.was_reset.connect(self._trip_opened)

    @property
    def busy(self) -> bool:
        """Whether stations are being looked up."""
        return self._task is not None

    def _trip_opened(self) -> None:
        self._unfinished = None
        self._last_whole = self._document.trip

    def _trip_changed(self) -> None:
        trip = self._document.trip
        if self._task:
            self._task.abandon()
            self._task = None
        offered = self._offered_for
        if offered and (offered.network is not trip.network or _way(offered) != _way(trip)):
            self._offered_for = None
            self._offer.hide()
        if self._unfinished and self._unfinished.after is trip:
            self._start(self._unfinished)

    def _trip_edited(self, before: Trip) -> None:
        unfinished = self._unfinished
        self._unfinished = None
        if _way(before):
            self._last_whole = before
        after = edits.renew_title(self._last_whole, self._document.trip)
        self._document.amend("Rename trip", after)
        if after.network.roads != "highways" or not _way(after):
            return
        if unfinished and unfinished.after is before:
            self._start(_JourneyChange(unfinished.before, after))
        elif _way(after) != _way(before):
            self._start(_JourneyChange(self._last_whole, after))

    def _start(self, change: _JourneyChange) -> None:
        options = saved_options(self._context.preferences.store, change.after.currency)

        def work(task: Task) -> "FollowedTrip":
            from evplanner.sources.following import follow_journey  # It is slow to load.

            return follow_journey(*change, options, Reporter(cancel=task.is_cancelled))

        self._unfinished = change
        self._planner.stop()
        self._context.show_status("Looking up stations for the new way… Undo cancels this.")
        self._task = Task(work)
        self._task.succeeded.connect(self._finish)
        self._task.failed.connect(self._fail)
        self._task.start()

    def _finish(self, followed: "FollowedTrip") -> None:
        self._task = None
        self._unfinished = None
        # A change would cost the user the steps that can still be redone.
        if followed.trip is self._document.trip or self._document.undo_stack.canRedo():
            self._resume_solving("")
        else:
            self._document.amend("Add stations", followed.trip)
            added = formatting.count(followed.added, "station")
            self._context.show_status(f"Added {added} from your library" if followed.added else "")
        if followed.lacks_stations:
            self._offered_for = self._document.trip
            self._offer.show()

    def _fail(self, error: PlannerError) -> None:
        self._task = None
        self._unfinished = None
        self._resume_solving(f"No stations were added: {error}")

    def _resume_solving(self, status: str) -> None:
        self._context.show_status(status)
        if self._planner.auto_solve:
            self._planner.solve()


def _way(trip: Trip) -> list[tuple[float | None, float | None]]:
    """The positions of the origin, the via points and the destination. Empty if an end is unset."""
    journey = trip.journey
    if journey.origin is None or journey.destination is None:
        return []
    ids = journey.origin, *(via.node for via in journey.via), journey.destination
    return [(node.lat, node.lon) for node in map(trip.network.node, ids)]
