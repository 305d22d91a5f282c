"""The Solve and Cancel commands, and the line that says how the front stands."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QToolButton, QWidget

from evplanner.gui.fields import Note, ProgressBar
from evplanner.gui.main_window import MainWindow
from evplanner.model import wording
from evplanner.solvers.run import Progress

AUTO_SOLVE_KEY = "solve/automatically"


class SolveStatus(QWidget):
    """What the planner is doing, the button that fits, and the switch for auto-solve."""

    def __init__(self, main_window: MainWindow) -> None:
        super().__init__()
        self._main_window, planner = main_window, main_window.planner
        self._news = ""
        self._add_commands()
        self.label = Note()
        self.alert = Note(tone="warning")  # stands in for the label when the front is in doubt
        self.button = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.button.setAutoRaise(True)
        self.auto_box = QCheckBox("Auto-solve")
        self.auto_box.setAccessibleName("Solve after each edit")
        self.auto_box.setToolTip("Solve after each edit")
        self.auto_box.clicked.connect(self.auto_action.trigger)
        self.bar = ProgressBar("Progress of the solve")
        self.bar.setFixedHeight(4)
        policy = self.bar.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.bar.setSizePolicy(policy)

        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setVerticalSpacing(0)
        layout.addWidget(self.alert, 0, 0)
        for column, widget in enumerate((self.label, self.button, self.auto_box)):
            layout.addWidget(widget, 0, column)
        layout.addWidget(self.bar, 1, 0, 1, 3)
        layout.setColumnStretch(0, 1)
        layout.setRowMinimumHeight(0, 28)  # So that nothing moves when the button comes and goes.

        planner.auto_solve = bool(main_window.preferences.store.value(AUTO_SOLVE_KEY, True, bool))
        planner.state_changed.connect(self._refresh)
        planner.progressed.connect(self._progressed)
        self._refresh()

    def _add_commands(self) -> None:
        add, planner = self._main_window.add_command, self._main_window.planner
        self.solve_action = add(
            "solve", "&Solve", planner.solve, shortcut="F5", icon_name="play", toolbar="solve"
        )
        self.cancel_action = add(
            "solve",
            "&Cancel",
            planner.cancel,
            shortcut="Shift+F5",
            icon_name="stop",
            toolbar="solve",
        )
        self.auto_action = add("solve", "Solve After Each &Edit", self._switch_auto_solve)
        self.auto_action.setCheckable(True)

    def _switch_auto_solve(self) -> None:
        on = self.auto_action.isChecked()
        self._main_window.preferences.store.setValue(AUTO_SOLVE_KEY, on)
        self._main_window.planner.set_auto_solve(on)

    def _progressed(self, progress: Progress) -> None:
        self._news = progress.message
        self.bar.show_fraction(progress.fraction)
        self._refresh()

    def _refresh(self) -> None:
        planner = self._main_window.planner
        if not planner.busy:
            self._news = ""
            self.bar.show_fraction(None)
        self.bar.setVisible(planner.busy)
        self.cancel_action.setEnabled(planner.busy)
        action = self.cancel_action if planner.busy else self.solve_action
        if (former := self.button.defaultAction()) is not action:
            if former:
                self.button.removeAction(former)
            self.button.setDefaultAction(action)
        unsolved = not planner.due and (planner.stale or not planner.plan)
        self.button.setVisible((planner.busy or unsolved) and not planner.previewing)
        self.auto_action.setChecked(planner.auto_solve)
        self.auto_box.setChecked(planner.auto_solve)
        doubtful = planner.front is not None and planner.front.quality == "cut_short"
        warn = planner.faded or (doubtful and not planner.busy)
        self.label.say("" if warn else self._text())
        self.alert.say(self._text() if warn else "")

    def _text(self) -> str:
        planner = self._main_window.planner
        working = f"{self._news.rstrip('.…') or 'Solving'}…"
        if planner.previewing:
            return "Preview · let go to keep it"
        if planner.stale:
            coming = planner.busy or planner.due
            return f"Out of date · {working if coming else 'press Solve to update'}"
        if planner.busy:
            return working
        return wording.standing(planner.front) if planner.plan and planner.front else ""
