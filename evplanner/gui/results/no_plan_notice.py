"""What the results pane shows while it has no plan: why, and what to do next."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from evplanner.gui import text
from evplanner.gui.document import Document
from evplanner.gui.fields import Note
from evplanner.gui.fields.field import sentence
from evplanner.gui.planner import Planner
from evplanner.gui.preferences import Preferences
from evplanner.gui.theme import Theme, icon
from evplanner.model import formatting, wording
from evplanner.model.errors import NoPlanError
from evplanner.model.infeasibility import Fix, InfeasibleError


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
        theme.changed.connect(self._refresh)

    def _refresh(self) -> None:
        planner = self._planner
        for button in self.buttons:
            button.hide()
            button.deleteLater()
        self.buttons = []
        if planner.plan:
            return
        picture, heading, body = self._words()
        self._picture.setPixmap(icon(picture).pixmap(44))
        self.heading.setText(heading)
        self.body.say(body)
        if isinstance(planner.error, InfeasibleError):
            self.buttons = [self._add_button(fix) for fix in planner.error.infeasibility.fixes]

    def _words(self) -> tuple[str, str, str]:
        planner = self._planner
        journey = self._document.trip.journey
        ends = {"a start": journey.origin, "a destination": journey.destination}
        if missing := [name for name, node in ends.items() if node is None]:
            how = "Use the Journey panel, or right-click a place in the network."
            return "map-marker-path", f"Choose {' and '.join(missing)}", how
        if isinstance(error := planner.error, InfeasibleError):
            reason = error.infeasibility.reason  # in kilometres
            if self._preferences.miles and error.infeasibility.gap_km:
                reason += (
                    f" The gap is {formatting.distance(error.infeasibility.gap_km, miles=True)}."
                )
            advice = "Add a station or a road, or change the car."
            if error.infeasibility.fixes:
                advice = error.infeasibility.fixes_heading
            return (
                "battery-alert-variant-outline",
                "No plan exists",
                f"{reason}\n\n{advice}",
            )
        if error:
            heading = (
                "No plan exists" if isinstance(error, NoPlanError) else "This cannot be solved"
            )
            return "alert-circle-outline", heading, sentence(str(error))
        if planner.busy or planner.due:
            return "timer-sand", "Looking for the best plans", "They appear here as they are found."
        if planner.front and not planner.stale:
            reasons = [wording.nothing_found(planner.front), *planner.front.notes]
            return "help-circle-outline", "No plan found", "\n\n".join(reasons)
        return "play-circle-outline", "Ready to solve", "Press Solve, or F5, to see the best plans."

    def _add_button(self, fix: Fix) -> QPushButton:
        button = QPushButton(text.menu_text(fix.text))
        button.setMinimumHeight(32)
        button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        button.clicked.connect(lambda: self._apply(fix))
        self._layout.insertWidget(self._layout.count() - 1, button)
        return button

    def _apply(self, fix: Fix) -> None:
        self._document.edit(fix.text, fix.trip)
        self._planner.solve()
