"""The Solver tab."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from evplanner.gui.fields import ChoiceField, Form, Note, NumberField, Section, Unit
from evplanner.gui.preferences import Preferences
from evplanner.gui.research.choice import CAPTIONS, MethodChoice
from evplanner.gui.research.settings_form import LABEL_WIDTH, SettingsForm
from evplanner.solvers.settings import MAX_SEED, SETTINGS, SearchSettings


def time_limit_field() -> NumberField:
    """A field for a number of seconds, or none."""
    return NumberField("Time limit", Unit("s"), low=0.1, optional=True, placeholder="none")


class SolverPanel(QWidget):
    """The method and its time limit, with its own settings and the research tools folded away."""

    def __init__(
        self, choice: MethodChoice, preferences: Preferences, commands: Sequence[QAction]
    ) -> None:
        super().__init__()
        self._choice = choice
        self.method = ChoiceField("Method", {key: each.name for key, each in CAPTIONS.items()})
        self.method.apply = choice.choose
        self._summary = Note()
        self.time_limit = time_limit_field()
        self.time_limit.apply = lambda seconds: choice.change_request(time_limit_s=seconds)
        form = self._form = Form(label_width=LABEL_WIDTH)
        form.add(self.method)
        form.addRow(self._summary)
        form.add(self.time_limit, "When the time is up, the plans found so far are kept")

        self.research = Section("Research settings", label_width=LABEL_WIDTH)
        self.research.remember(preferences.store, "solver/research_unfolded")
        self.seed = NumberField("Seed", value=0, high=MAX_SEED, whole=True, step=1)
        self.seed.apply = lambda seed: choice.change_request(seed=seed)
        self.research.form.add(self.seed, "The same seed and settings give the same plans")
        self.forms = {method: SettingsForm(kind, self._set) for method, kind in SETTINGS.items()}
        # The exact method's setting is for drivers too, so it is not folded away.
        form.addRow(self.forms["exact"])
        for method, settings_form in self.forms.items():
            if method != "exact":
                self.research.form.addRow(settings_form)
        self.reset = QPushButton("Restore Defaults")
        self.reset.clicked.connect(lambda: choice.set_settings({}))
        self.research.form.addRow(self.reset)

        tools = Section("Research tools")
        tools.remember(preferences.store, "solver/tools_unfolded")
        for command in commands:
            button = QPushButton(command.icon(), command.text().replace("&", ""))
            button.clicked.connect(command.trigger)
            tools.form.addRow(button)

        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(form)
        layout.addWidget(self.research)
        layout.addWidget(tools)

    def refresh(self) -> None:
        """Show the planner's request."""
        request = self._choice.planner.request
        self.method.set_value(request.method)
        self.time_limit.set_value(request.time_limit_s)
        self.seed.set_value(request.seed or 0)
        self._summary.say(CAPTIONS[request.method].summary)
        self.research.setVisible(request.method != "exact")
        for method, settings_form in self.forms.items():
            holder = self._form if method == "exact" else self.research.form
            holder.setRowVisible(settings_form, method == request.method)
        kind = SETTINGS[request.method]
        self.forms[request.method].display(kind.read(request.settings))
        self.research.form.setRowVisible(self.seed, issubclass(kind, SearchSettings))
        self.research.set_summary("changed" if request.settings else "")
        self.reset.setEnabled(bool(request.settings))

    def _set(self, name: str, value: Any) -> None:
        # A preset starts afresh; any other setting adds to what is there.
        kept = {} if name == "preset" else self._choice.settings_of(self._choice.method)
        self._choice.set_settings(kept | {name: value})
