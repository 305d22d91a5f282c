"""A task behind a progress dialog with Cancel."""

from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from evplanner.gui import text
from evplanner.gui.fields import ProgressBar
from evplanner.gui.tasks import Task
from evplanner.model.errors import PlannerError
from evplanner.sources.progress import Reporter

Result = TypeVar("Result")

# Work that ends sooner shows no dialog, which would only flash.
SHOW_AFTER_MS = 250


def run_with_progress(
    parent: QWidget,
    title: str,
    work: Callable[[Reporter], Result],
    on_done: Callable[[Result], object],
    on_failed: Callable[[PlannerError], object] | None = None,
) -> Task:
    """Start `work(reporter)` in the background, and return at once.

    `title` names the work, as in "Importing stations". `on_done` gets its result, and `on_failed`
    its error; without `on_failed`, a message box shows the error. After Cancel, neither is called.
    """

    def show_failure(error: PlannerError) -> None:
        text.warn(parent, f"{title} did not work", str(error))

    def run(task: Task) -> Result:
        return work(Reporter(lambda *update: task.report(update), task.is_cancelled))

    task = Task(run)
    ProgressDialog(parent, title, task, on_done, on_failed or show_failure)
    task.start()
    return task


def wait_for(work: Callable[[], object]) -> None:
    """Do short work that must not be cut off, such as a save, and raise its `PlannerError`.

    The window goes on painting meanwhile, and keys and clicks wait their turn.
    """
    loop = QEventLoop()
    task = Task(lambda _: work())
    errors: list[PlannerError] = []
    task.failed.connect(errors.append)
    for ended in task.succeeded, task.failed:
        ended.connect(loop.quit)
    task.start()
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        interrupted = loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    finally:
        QApplication.restoreOverrideCursor()
    if errors or interrupted:
        raise errors[0] if errors else PlannerError("The program is being stopped.")


class ProgressDialog(QDialog):
    """Lives as long as its task, which is abandoned when the dialog or its parent goes."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        task: Task,
        on_done: Callable[[Any], object],
        on_failed: Callable[[PlannerError], object],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setWindowModality(Qt.WindowModality.WindowModal)
        self.setMinimumWidth(400)
        self._task = task
        self._message = text.label(f"{title}…", wrap=True)
        self._bar = ProgressBar(title)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.setSpacing(12)
        for widget in self._message, self._bar, buttons:
            layout.addWidget(widget)

        self._delay = QTimer(self, singleShot=True)
        self._delay.timeout.connect(self.show)
        self._delay.start(SHOW_AFTER_MS)
        task.progressed.connect(self._show_update)
        task.succeeded.connect(lambda result: self._end(on_done, result))
        task.failed.connect(lambda error: self._end(on_failed, error))
        self.destroyed.connect(lambda: task.abandon())

    def reject(self) -> None:
        self._task.abandon()
        self._dismiss()

    def _show_update(self, update: tuple[str, float | None]) -> None:
        message, fraction = update
        self._message.setText(message)
        self._bar.show_fraction(fraction)

    def _end(self, handle: Callable[[Any], object], outcome: Any) -> None:
        self._dismiss()
        handle(outcome)

    def _dismiss(self) -> None:
        self._delay.stop()
        self.hide()
        self.deleteLater()
