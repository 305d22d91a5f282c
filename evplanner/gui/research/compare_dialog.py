"""The dialog that runs several methods on the open trip."""

import functools
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QHBoxLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from evplanner.files.disk import write_atomically
from evplanner.gui import text
from evplanner.gui.choosers import file_to_save
from evplanner.gui.document import Document
from evplanner.gui.fields import Form, ProgressBar
from evplanner.gui.progress import run_with_progress
from evplanner.gui.research.choice import CAPTIONS, MethodChoice
from evplanner.gui.research.compare_results import CompareResults
from evplanner.gui.research.solver_panel import time_limit_field
from evplanner.gui.tasks import Task
from evplanner.gui.theme import Theme
from evplanner.model import formatting, wording
from evplanner.model.errors import PlannerError
from evplanner.model.front import Front
from evplanner.model.trip import Trip
from evplanner.solvers.comparison import table
from evplanner.solvers.comparison.runner import MethodResult, MethodSetup, compare
from evplanner.solvers.run import Progress

DEFAULT_TIME_LIMIT_S = 60
_READY = "Each method runs with its settings from the Solver tab."
_DONE = "Click a point to see its plan in the main window. Select rows to single out fronts."
_STALE = "The trip has changed since these results. Press Compare to bring them up to date."


class CompareDialog(QDialog):
    """It leaves the main window usable, and shows a clicked plan there."""

    def __init__(
        self, parent: QWidget, document: Document, choice: MethodChoice, theme: Theme
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Compare Methods")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.resize(980, 660)
        self._document = document
        self._choice = choice
        self._trip = document.trip
        self._task: Task | None = None
        self.results_view = CompareResults(theme)
        self.results_view.plot.picked.connect(self._show_plan)
        self.check_boxes = {key: QCheckBox(each.name) for key, each in CAPTIONS.items()}
        for check_box in self.check_boxes.values():
            check_box.setChecked(True)
        self.check_boxes["exact"].setEnabled(False)
        self.check_boxes["exact"].setToolTip("The others are measured against it")
        self.time_limit = time_limit_field()
        self.time_limit.set_value(DEFAULT_TIME_LIMIT_S)
        self.time_limit.setFixedWidth(130)
        self.start = QPushButton("Compare", default=True)
        self.start.setMinimumWidth(96)
        self.start.clicked.connect(self._start_or_cancel)
        self.status = text.label(wrap=True)
        self._bar = ProgressBar("Progress")
        self._bar.setMaximumWidth(160)
        self.export = QPushButton("Export…", autoDefault=False)
        self.export.setToolTip("Write the table as CSV, and the figures beside it as PNG")
        self.export.clicked.connect(self._export)
        self._lay_out()
        self._show_status(_READY)
        document.changed.connect(self._trip_changed)
        document.was_reset.connect(self._clear)

    @property
    def busy(self) -> bool:
        """Whether methods are running."""
        return self._task is not None

    def present(self) -> None:
        """Bring the window to the front."""
        self.show()
        self.raise_()
        self.activateWindow()

    def reject(self) -> None:
        if self._task:
            self._task.cancel()
        super().reject()

    def _lay_out(self) -> None:
        limit = Form()
        limit.add(self.time_limit, "For each method")
        top = QHBoxLayout()
        for check_box in self.check_boxes.values():
            top.addWidget(check_box)
        top.addStretch(1)
        top.addLayout(limit)
        top.addWidget(self.start)
        close = QPushButton("Close", autoDefault=False)
        close.clicked.connect(self.reject)
        bottom = QHBoxLayout()
        bottom.addWidget(self.status, 1)
        for widget in (self._bar, self.export, close):
            bottom.addWidget(widget)
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addWidget(self.results_view, 1)
        layout.addLayout(bottom)

    def _start_or_cancel(self) -> None:
        if self._task:
            self._task.cancel()
        elif self.time_limit.commit():
            self._trip = self._document.trip
            methods = [
                method for method, check_box in self.check_boxes.items() if check_box.isChecked()
            ]
            setups = [MethodSetup(method, self._choice.settings_of(method)) for method in methods]
            seed = self._choice.planner.request.seed
            time_limit_s = self.time_limit.value
            self._task = Task(functools.partial(_compare, self._trip, setups, seed, time_limit_s))
            self._task.progressed.connect(self._show_progress)
            self._task.succeeded.connect(self._ended)
            self._task.failed.connect(self._ended)
            self._task.start()
            self.results_view.clear()
            self._show_status("Starting")

    def _show_progress(self, update: MethodResult | Progress) -> None:
        if isinstance(update, MethodResult):
            self.results_view.add(update)
            return
        if update.front:
            self.results_view.show_running(update.front)
        self._bar.show_fraction(update.fraction)
        self._show_status(update.message)

    def _ended(self, error: PlannerError | None) -> None:
        self._task = None
        self._show_status(str(error) if error else _DONE)
        self._trip_changed()

    def _show_plan(self, front: Front, position: float) -> None:
        self._choice.planner.show(front, position)
        if not self.busy and front.trip is self._document.trip:
            headline = formatting.headline(front.at(position), front.trip.currency)
            self._show_status(
                f"{CAPTIONS[front.method].name}: {headline}. The main window shows the route."
            )

    def _trip_changed(self) -> None:
        if self.results_view.results and not self.busy:
            self._show_status(_DONE if self._trip is self._document.trip else _STALE)

    def _clear(self) -> None:
        if self._task:
            self._task.abandon()
        self._task = None
        self.results_view.clear()
        self._show_status(_READY)

    def _show_status(self, message: str) -> None:
        self.status.setText(message)
        self._bar.setVisible(self.busy)
        self.start.setText("Cancel" if self.busy else "Compare")
        current = self._trip is self._document.trip
        self.export.setEnabled(bool(self.results_view.results) and current and not self.busy)

    def _export(self) -> None:
        name = wording.title(self._trip)
        results = list(self.results_view.results)
        kinds = {"CSV table": (".csv",)}
        if path := file_to_save(self, "Export the comparison", kinds, name, purpose="study"):
            run_with_progress(
                self,
                "Exporting the comparison",
                lambda _: _write(name, results, path),
                lambda count: self._show_status(f"Wrote {path.name}, and {count} beside it."),
            )


def _compare(
    trip: Trip, setups: list[MethodSetup], seed: int | None, time_limit_s: float | None, task: Task
) -> None:
    def report(setup: MethodSetup, update: Progress) -> None:
        message = f"{CAPTIONS[setup.method].name}: {update.message}"
        task.report(Progress(message, update.fraction, update.front))

    for result in compare(
        trip, setups, seed=seed, time_limit=time_limit_s, progress=report, cancel=task.is_cancelled
    ):
        task.report(result)


def _write(name: str, results: list[MethodResult], path: Path) -> str:
    from evplanner.solvers.comparison.figures import write_figures  # slow to load

    write_atomically(path, table.to_csv((name, result) for result in results))
    return formatting.count(len(write_figures(results, path.parent, path.stem)), "figure")
