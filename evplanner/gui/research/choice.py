"""Which method solves, and on what terms."""

from dataclasses import replace
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QComboBox

from evplanner.gui.main_window import MainWindow
from evplanner.solvers.settings import SETTINGS


class Caption(NamedTuple):
    """What a method is called, and what to expect of it."""

    name: str
    summary: str


CAPTIONS = {
    "exact": Caption("Exact", "Every best plan, and by far the quickest. Use this to plan a trip."),
    "epsilon": Caption(
        "ε-constraint",
        "Proves a sample of the best plans with a linear model, as a second opinion. "
        "For small networks; takes seconds to minutes.",
    ),
    "minlp": Caption(
        "MINLP",
        "The published nonlinear model: small one-way networks with no curves, fees or reserve. "
        "Takes seconds to minutes.",
    ),
    "ga": Caption("Genetic", "A genetic algorithm breeds good plans, but cannot prove them best."),
    "pso": Caption("Swarm", "A particle swarm finds good plans, but cannot prove them best."),
}


class MethodChoice(QObject):
    """Keeps the planner's request. Each method keeps its settings while another is chosen."""

    changed = Signal()

    def __init__(self, main_window: MainWindow) -> None:
        super().__init__(main_window)
        self.planner = main_window.planner
        self._settings: dict[str, dict[str, Any]] = {}

    @property
    def method(self) -> str:
        """The chosen method."""
        return self.planner.request.method

    def settings_of(self, method: str) -> dict[str, Any]:
        """Those of a method's settings that differ from its defaults."""
        return self._settings.get(method, {})

    def choose(self, method: str) -> None:
        """Solve with another method from now on."""
        self.ask(method=method, settings=self.settings_of(method))

    def set_settings(self, settings: dict[str, Any]) -> None:
        """Replace the chosen method's settings, or raise `InputError`."""
        self._settings[self.method] = SETTINGS[self.method].read(settings).changes()
        self.choose(self.method)

    def ask(self, **terms: Any) -> None:
        """Change fields of the request, and solve again if the planner follows edits."""
        planner = self.planner
        if (request := replace(planner.request, **terms)) != planner.request:
            planner.request = request
            self.changed.emit()
            if planner.auto_solve:
                planner.solve()


def method_box(choice: MethodChoice) -> QComboBox:
    """A box for the toolbar that shows and sets the method."""
    box = QComboBox()
    box.setAccessibleName("Method")
    box.setToolTip("The method that finds the plans")
    for method, caption in CAPTIONS.items():
        box.addItem(caption.name, method)
    box.activated.connect(lambda: choice.choose(box.currentData()))
    choice.changed.connect(lambda: box.setCurrentIndex(box.findData(choice.method)))
    return box
