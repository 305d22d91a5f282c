"""The results pane: the front above, and the chosen plan below."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QHBoxLayout,
    QMenu,
    QSplitter,
    QStackedWidget,
    QTabWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from evplanner.gui import text
from evplanner.gui.document import Document
from evplanner.gui.fields import Note
from evplanner.gui.planner import Planner
from evplanner.gui.preferences import Preferences
from evplanner.gui.results.choice_plot import ChoicePlot
from evplanner.gui.results.chooser import PlanChooser
from evplanner.gui.results.chosen_itinerary import ChosenItinerary
from evplanner.gui.results.commands import SolveCommands
from evplanner.gui.results.comparison import PinnedComparison
from evplanner.gui.results.no_plan_notice import NoPlanNotice
from evplanner.gui.results.schedule import Schedule
from evplanner.gui.results.status import SolveStatus
from evplanner.gui.results.time_bar import TimeBar
from evplanner.gui.theme import Theme
from evplanner.model import formatting, wording


class ResultsPane(QWidget):
    """Lays the parts out, and fills in the sentences between them."""

    def __init__(
        self,
        document: Document,
        planner: Planner,
        theme: Theme,
        preferences: Preferences,
        chosen: ChosenItinerary,
        *,
        solve_commands: SolveCommands,
        pin: QAction,
        exports: QMenu,
    ) -> None:
        super().__init__(accessibleName="Results")
        self._planner = planner
        self._chosen = chosen
        self.status = SolveStatus(planner, solve_commands)
        self.notice = NoPlanNotice(document, planner, theme, preferences)
        self.plot = ChoicePlot(planner, theme)
        self.chooser = PlanChooser(planner)
        self.time_bar = TimeBar(theme)
        self.schedule = Schedule(document, planner, theme, chosen)
        self.comparison = PinnedComparison(planner, theme, preferences)
        self.trade_off = Note(tone="plain")
        self.notes = Note()
        self.headline = Note(tone="plain")
        self.against = Note(tone="plain")
        self.totals = Note()
        text.embolden(self.headline, 1.3)
        beside = Qt.ToolButtonStyle.ToolButtonTextBesideIcon
        self.pin_button = QToolButton(toolButtonStyle=beside)
        self.pin_button.setDefaultAction(pin)
        self.export_button = QToolButton(toolButtonStyle=beside)
        self.export_button.setText("Export")
        self.export_button.setIcon(exports.icon())
        self.export_button.setMenu(exports)
        self.export_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.tabs = QTabWidget(documentMode=True, tabBarAutoHide=True)
        self.tabs.addTab(self.schedule, "Schedule")
        self.comparison.setParent(self)
        self.comparison.hide()
        self._arrange()
        planner.front_changed.connect(self._front_changed)
        planner.state_changed.connect(self._state_changed)
        chosen.changed.connect(self._plan_changed)

    def _arrange(self) -> None:
        top_line = QWidget()
        line = QHBoxLayout(top_line)
        line.setContentsMargins(0, 0, 0, 0)
        line.setSpacing(2)
        line.addWidget(self.headline, 1)
        line.addWidget(self.pin_button)
        line.addWidget(self.export_button)
        self._split = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._split.addWidget(
            _column(self.plot, self.trade_off, self.notes, self.plot, self.chooser)
        )
        self._split.addWidget(
            _column(self.tabs, top_line, self.against, self.time_bar, self.tabs, self.totals)
        )
        self._split.setSizes([4600, 5400])
        self._pages = QStackedWidget()
        self._pages.addWidget(self.notice)
        self._pages.addWidget(self._split)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 2, 8, 0)
        layout.setSpacing(2)
        layout.addWidget(self.status)
        layout.addWidget(self._pages, 1)

    def _front_changed(self) -> None:
        front = self._planner.front
        if front and front.plans:
            self.trade_off.say(wording.trade_off(front))
            self.notes.say(" ".join(front.notes))
        self._pages.setCurrentWidget(self._split if self._planner.plan else self.notice)

    def _plan_changed(self) -> None:
        if not (itinerary := self._chosen.itinerary):
            return
        trip = itinerary.trip
        plan = itinerary.plan
        self.headline.say(formatting.headline(plan, trip.currency))
        self.against.say(wording.against_fastest(itinerary.front, plan))
        self.time_bar.set_plan(plan)
        self.totals.say(f"In all: {wording.totals(trip, plan, itinerary.miles)}")
        if self._planner.pinned is None:
            self.tabs.removeTab(1)
        elif self.tabs.count() == 1:
            self.tabs.setCurrentIndex(self.tabs.addTab(self.comparison, "Beside the pinned plan"))

    def _state_changed(self) -> None:
        for label in (self.trade_off, self.headline, self.against):
            label.setEnabled(not self._planner.faded)


def _column(growing: QWidget, *widgets: QWidget) -> QWidget:
    column = QWidget()
    layout = QVBoxLayout(column)
    layout.setContentsMargins(0, 3, 0, 5)
    layout.setSpacing(4)
    for widget in widgets:
        layout.addWidget(widget, int(widget is growing))
    return column
