"""The Problems tab."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from evplanner.gui.document import Document, Selection
from evplanner.gui.fields import Note
from evplanner.gui.preferences import Preferences
from evplanner.gui.tasks import Task
from evplanner.gui.theme import icon
from evplanner.model.errors import PlannerError
from evplanner.solvers.trip_checks import TripProblem, find_problems

_PAUSE_MS = 150


class ProblemList(QWidget):
    """Follows the trip from the background. Choosing a problem selects what it is about."""

    updated = Signal()
    field_wanted = Signal(str)  # the name of a field of the journey

    def __init__(self, document: Document, preferences: Preferences) -> None:
        super().__init__()
        self.problems: list[TripProblem] = []
        self._document = document
        self._preferences = preferences
        self._task: Task | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._check)
        self.list = QListWidget()
        self.list.setAccessibleName("Problems")
        self.list.setWordWrap(True)
        self.list.setSpacing(2)
        self.list.itemClicked.connect(self._go_to)
        self.list.itemActivated.connect(self._go_to)
        self._none = Note("No problems found. This list follows your edits.")
        self._none.setMargin(12)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._none)
        layout.addWidget(self.list, 1)
        layout.addStretch()
        document.changed.connect(self._trip_changed)
        preferences.units_changed.connect(self._trip_changed)
        self._fill()

    @property
    def up_to_date(self) -> bool:
        """Whether the list is that of the trip as it is now."""
        return self._task is None and not self._pause.isActive()

    def _trip_changed(self) -> None:
        self._pause.start()

    def _check(self) -> None:
        if self._task:  # One at a time, or quick edits of a large network would pile them up.
            self._pause.start()
            return
        trip = self._document.trip
        miles = self._preferences.miles
        self._task = Task(lambda _: find_problems(trip, miles))
        self._task.succeeded.connect(self._found)
        self._task.failed.connect(self._failed)
        self._task.start()

    def _failed(self, error: PlannerError) -> None:
        self._found([TripProblem(str(error), fatal=True)])

    def _found(self, problems: list[TripProblem]) -> None:
        self._task = None
        if self.up_to_date and problems != self.problems:
            self.problems = problems
            self._fill()

    def _fill(self) -> None:
        icons = {True: icon("close-octagon", "danger"), False: icon("alert", "warning")}
        self.list.clear()
        for problem in self.problems:
            self.list.addItem(QListWidgetItem(icons[problem.fatal], problem.text))
        self.list.setVisible(bool(self.problems))
        self._none.setVisible(not self.problems)
        self.updated.emit()

    def _go_to(self, item: QListWidgetItem) -> None:
        problem = self.problems[self.list.row(item)]
        if problem.journey_field:
            self.field_wanted.emit(problem.journey_field)
        else:
            self._document.select(Selection(problem.nodes, problem.links), reveal=True)
