"""The line that says what the solver is doing, or how good its front is."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCheckBox, QGridLayout, QToolButton, QWidget

from evplanner.gui.fields import Note, ProgressBar
from evplanner.gui.planner import Planner
from evplanner.gui.results.commands import SolveCommands
from evplanner.model import wording
from evplanner.solvers.run import Progress

_SHOW_SECONDS_FROM = 3
_STALLED_AFTER_S = 2


class SolveStatus(QWidget):
    """What the planner is doing, the button that fits, and the switch for auto-solve."""

    def __init__(self, planner: Planner, commands: SolveCommands) -> None:
        super().__init__()
        self._planner = planner
        self._commands = commands
        self._progress_message = ""
        self._busy_s = 0
        self._fraction: float | None = None
        self._moved_at_s = 0  # when the fraction last changed
        self._second = QTimer(self, interval=1000)
        self._second.timeout.connect(self._count_second)
        self.label = Note()
        self.alert = Note(tone="warning")  # stands in for the label when the front is in doubt
        self.button = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.button.setAutoRaise(True)
        self.auto_box = QCheckBox("Auto-solve")
        self.auto_box.setAccessibleName("Solve after each edit")
        self.auto_box.setToolTip("Solve after each edit")
        self.auto_box.clicked.connect(commands.auto_solve.trigger)
        self.bar = ProgressBar("Progress of the solve")
        self.bar.setFixedHeight(4)
        policy = self.bar.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.bar.setSizePolicy(policy)

        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 2)
        layout.setVerticalSpacing(0)
        layout.addWidget(self.alert, 0, 0)
        for column, widget in enumerate((self.label, self.button, self.auto_box)):
            layout.addWidget(widget, 0, column)
        layout.addWidget(self.bar, 1, 0, 1, 3)
        layout.setColumnStretch(0, 1)
        layout.setRowMinimumHeight(0, 28)  # So that nothing moves when the button comes and goes.

        planner.state_changed.connect(self._refresh)
        planner.progressed.connect(self._progressed)
        self._refresh()

    def _progressed(self, progress: Progress) -> None:
        self._progress_message = progress.message
        if progress.fraction != self._fraction:
            self._fraction = progress.fraction
            self._moved_at_s = self._busy_s
        self._refresh()

    def _count_second(self) -> None:
        self._busy_s += 1
        self._refresh()

    def _shown_fraction(self) -> float | None:
        """The solver's fraction, or None for a moving bar where that would stand still."""
        stalled = self._busy_s - self._moved_at_s >= _STALLED_AFTER_S
        return None if stalled or not self._fraction else self._fraction

    def _fitting_action(self) -> QAction | None:
        planner = self._planner
        if planner.previewing or planner.due:
            return None
        if planner.busy:
            return self._commands.cancel
        if planner.stale or not planner.plan:
            return self._commands.solve
        return self._commands.prove if self._commands.prove.isEnabled() else None

    def _refresh(self) -> None:
        planner = self._planner
        if not planner.busy:
            self._progress_message = ""
            self._busy_s = 0
            self._fraction = None
            self._moved_at_s = 0
            self._second.stop()
        elif not self._second.isActive():
            self._second.start()
        self.bar.show_fraction(self._shown_fraction())
        self.bar.setVisible(planner.busy)
        action = self._fitting_action()
        former = self.button.defaultAction()
        if action and action is not former:
            if former:
                self.button.removeAction(former)
            self.button.setDefaultAction(action)
        self.button.setVisible(action is not None)
        self.auto_box.setChecked(planner.auto_solve)
        doubtful = planner.front is not None and planner.front.quality == "cut_short"
        warn = planner.faded or (doubtful and not planner.busy)
        self.label.say("" if warn else self._text())
        self.alert.say(self._text() if warn else "")

    def _text(self) -> str:
        planner = self._planner
        activity = "Proving" if planner.proving else "Solving"
        working = f"{self._progress_message.rstrip('.…') or activity}…"
        if self._busy_s >= _SHOW_SECONDS_FROM:
            working += f" {self._busy_s} s"
        if planner.previewing:
            return "Preview · let go to keep it"
        if planner.stale:
            coming = planner.busy or planner.due
            return f"Out of date · {working if coming else 'press Solve to update'}"
        if planner.busy:
            return working
        return wording.front_status(planner.front) if planner.plan and planner.front else ""
