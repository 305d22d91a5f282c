"""Which method solves, and with which settings."""

from dataclasses import replace
from typing import Any, NamedTuple

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QComboBox

from evplanner.gui.planner import Planner
from evplanner.solvers.settings import SETTINGS


class MethodCaption(NamedTuple):
    """What a method is called, and what to expect of it."""

    name: str
    summary: str


CAPTIONS = {
    "exact": MethodCaption(
        "Exact", "Every best plan, and by far the quickest. Use this to plan a trip."
    ),
    "epsilon": MethodCaption(
        "ε-constraint",
        "Proves a sample of the best plans with a linear model, as a second opinion. "
        "For small networks; takes seconds to minutes.",
    ),
    "minlp": MethodCaption(
        "MINLP",
        "The published nonlinear model: small one-way networks with no curves, fees or reserve. "
        "Takes seconds to minutes.",
    ),
    "ga": MethodCaption(
        "Genetic", "A genetic algorithm finds good plans, but cannot prove them best."
    ),
    "pso": MethodCaption("Swarm", "A particle swarm finds good plans, but cannot prove them best."),
}


class MethodChoice(QObject):
    """Changes the planner's request. Each method keeps its settings while another is chosen."""

    def __init__(self, planner: Planner) -> None:
        super().__init__(planner)
        self.planner = planner
        self._settings: dict[str, dict[str, Any]] = {}
        planner.request_changed.connect(self._remember_settings)

    @property
    def method(self) -> str:
        """The chosen method."""
        return self.planner.request.method

    def settings_of(self, method: str) -> dict[str, Any]:
        """Those of a method's settings that differ from its defaults."""
        return self._settings.get(method, {})

    def choose(self, method: str) -> None:
        """Solve with another method from now on."""
        self.change_request(method=method, settings=self.settings_of(method))

    def set_settings(self, settings: dict[str, Any]) -> None:
        """Replace the chosen method's settings, or raise `InputError`."""
        self.change_request(settings=SETTINGS[self.method].read(settings).changes())

    def change_request(self, **changes: Any) -> None:
        """Change fields of the request, and solve again if the planner follows edits."""
        planner = self.planner
        request = replace(planner.request, **changes)
        if request != planner.request:
            planner.set_request(request)
            if planner.auto_solve:
                planner.solve()

    def _remember_settings(self) -> None:
        self._settings[self.method] = self.planner.request.settings


def method_box(choice: MethodChoice) -> QComboBox:
    """A box for the toolbar that shows and sets the method."""
    box = QComboBox()
    box.setAccessibleName("Method")
    box.setToolTip("The method that finds the plans")
    for method, caption in CAPTIONS.items():
        box.addItem(caption.name, method)
    box.activated.connect(lambda: choice.choose(box.currentData()))
    choice.planner.request_changed.connect(lambda: box.setCurrentIndex(box.findData(choice.method)))
    return box
