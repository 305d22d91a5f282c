"""What the results pane shows while it has no plan: why, and what to do next."""

import functools
from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from evplanner.gui import text
from evplanner.gui.document import Document
from evplanner.gui.fields import Note
from evplanner.gui.fields.field import sentence
from evplanner.gui.planner import Planner
from evplanner.gui.preferences import Preferences
from evplanner.gui.theme import Theme, icon
from evplanner.model import wording
from evplanner.model.errors import NoPlanError
from evplanner.model.infeasibility import Fix, InfeasibleError
from evplanner.solvers.limits import MethodRefusedError


class _Notice(NamedTuple):
    icon_name: str
    heading: str
    body: str


class NoPlanNotice(QWidget):
    """A heading, an explanation, and a button for each change that makes the trip possible."""

    def __init__(
        self, document: Document, planner: Planner, theme: Theme, preferences: Preferences
    ) -> None:
        super().__init__()
        self._document = document
        self._planner = planner
        self._preferences = preferences
        self.buttons: list[QPushButton] = []
        self._picture = QLabel()
        self.heading = text.label(wrap=True)
        text.embolden(self.heading, 1.35)
        self.body = Note()
        self.body.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(20, 20, 20, 20)
        self._layout.setSpacing(10)
        self._layout.addStretch(1)
        for label in (self._picture, self.heading, self.body):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
            self._layout.addWidget(label)
        self._layout.addStretch(2)
        planner.state_changed.connect(self._refresh)
        preferences.units_changed.connect(self._refresh)
        theme.changed.connect(self._refresh)

    def _refresh(self) -> None:
        planner = self._planner
        for button in self.buttons:
            button.hide()
            button.deleteLater()
        self.buttons = []
        if planner.plan:
            return
        notice = self._notice()
        self._picture.setPixmap(icon(notice.icon_name).pixmap(44))
        self.heading.setText(notice.heading)
        self.body.say(notice.body)
        if isinstance(planner.error, InfeasibleError):
            for fix in planner.error.infeasibility.in_units(self._preferences.miles).fixes:
                self._add_button(fix.text, functools.partial(self._apply, fix))
        elif planner.request.method != "exact" and self._method_failed():
            self._add_button("Use the Exact Method", planner.use_exact_method)

    def _method_failed(self) -> bool:
        """Whether the method has refused the trip, or has ended without a plan."""
        planner = self._planner
        found_nothing = planner.front is not None and not (planner.busy or planner.stale)
        return found_nothing or isinstance(planner.error, MethodRefusedError)

    def _notice(self) -> _Notice:
        planner = self._planner
        error = planner.error
        journey = self._document.trip.journey
        ends = {"a start": journey.origin, "a destination": journey.destination}
        missing = [name for name, node in ends.items() if node is None]
        if missing:
            how = "Use the Journey panel, or right-click a place in the network."
            return _Notice("map-marker-path", f"Choose {' and '.join(missing)}", how)
        if isinstance(error, InfeasibleError):
            infeasibility = error.infeasibility.in_units(self._preferences.miles)
            advice = "Add a station or a road, or change the car."
            if infeasibility.fixes:
                advice = infeasibility.fixes_heading
            body = f"{infeasibility.reason}\n\n{advice}"
            return _Notice("battery-alert-variant-outline", "No plan exists", body)
        if error:
            heading = (
                "No plan exists" if isinstance(error, NoPlanError) else "This cannot be solved"
            )
            return _Notice("alert-circle-outline", heading, sentence(str(error)))
        if planner.busy or planner.due:
            body = "They appear here as they are found."
            return _Notice("timer-sand", "Looking for the best plans", body)
        if planner.front and not planner.stale:
            reasons = [wording.nothing_found(planner.front), *planner.front.notes]
            return _Notice("help-circle-outline", "No plan found", "\n\n".join(reasons))
        body = "Press Solve, or F5, to see the best plans."
        return _Notice("play-circle-outline", "Ready to solve", body)

    def _add_button(self, label: str, slot: Callable[[], None]) -> None:
        button = QPushButton(text.menu_text(label))
        button.setMinimumHeight(32)
        button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        button.clicked.connect(lambda: slot())
        self._layout.insertWidget(self._layout.count() - 1, button)
        self.buttons.append(button)

    def _apply(self, fix: Fix) -> None:
        self._document.edit(fix.text, fix.trip)
        self._planner.solve()
