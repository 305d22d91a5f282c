"""The lower part of the results pane: the chosen plan."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QMenu, QTabWidget, QToolButton, QVBoxLayout, QWidget

from evplanner.gui import text
from evplanner.gui.document import Document
from evplanner.gui.fields import Note
from evplanner.gui.planner import Planner
from evplanner.gui.preferences import Preferences
from evplanner.gui.results.chosen_itinerary import ChosenItinerary
from evplanner.gui.results.comparison import PinnedComparison
from evplanner.gui.results.schedule import Schedule
from evplanner.gui.results.time_bar import TimeBar
from evplanner.gui.theme import Theme
from evplanner.model import formatting, wording


class PlanView(QWidget):
    """The plan's headline with its buttons, then its totals and schedule.

    While a plan is pinned, the comparison with it has a second tab.
    """

    def __init__(
        self,
        document: Document,
        planner: Planner,
        theme: Theme,
        preferences: Preferences,
        chosen: ChosenItinerary,
        *,
        pin: QAction,
        full_height: QAction,
        exports: QMenu,
    ) -> None:
        super().__init__()
        self._planner = planner
        self._chosen = chosen
        self.headline = Note(tone="plain")
        text.embolden(self.headline, 1.2)
        self.against = Note(tone="plain")
        self.totals = Note()
        self.time_bar = TimeBar(theme)
        self.schedule = Schedule(document, planner, theme, chosen)
        self.comparison = PinnedComparison(planner, theme, preferences)
        self.comparison.setParent(self)
        self.comparison.hide()

        beside = Qt.ToolButtonStyle.ToolButtonTextBesideIcon
        self.pin_button = QToolButton(toolButtonStyle=beside)
        self.pin_button.setDefaultAction(pin)
        self.export_button = QToolButton(toolButtonStyle=beside)
        self.export_button.setText("Export")
        self.export_button.setIcon(exports.icon())
        self.export_button.setMenu(exports)
        self.export_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.full_height_button = QToolButton()
        self.full_height_button.setDefaultAction(full_height)

        self.tabs = QTabWidget(documentMode=True, tabBarAutoHide=True)
        self.tabs.tabBar().setAccessibleName("Views of the plan")
        self._arrange()
        planner.state_changed.connect(self._dim)
        chosen.changed.connect(self._refresh)

    def _arrange(self) -> None:
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(3)
        for widget in (self.against, self.totals, self.time_bar):
            column.addWidget(widget)
        column.addWidget(self.schedule, 1)
        self.tabs.addTab(page, "Schedule")

        top_line = QHBoxLayout()
        top_line.setSpacing(0)
        top_line.addWidget(self.headline, 1)
        for button in (self.pin_button, self.export_button, self.full_height_button):
            top_line.addWidget(button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 2, 0, 4)
        layout.setSpacing(0)
        layout.addLayout(top_line)
        layout.addWidget(self.tabs, 1)

    def _refresh(self) -> None:
        itinerary = self._chosen.itinerary
        if itinerary is None:
            return
        headline = formatting.headline(itinerary.plan, itinerary.trip.currency)
        self.headline.say(headline.replace(" stop", f"{text.NO_BREAK_SPACE}stop"))
        self.against.say(wording.against_fastest(itinerary.front, itinerary.plan))
        self.totals.say(itinerary.totals[0].upper() + itinerary.totals[1:])
        self.time_bar.set_plan(itinerary.plan)
        if self._planner.pinned is None:
            self.tabs.removeTab(1)
        elif self.tabs.count() == 1:
            self.tabs.setCurrentIndex(self.tabs.addTab(self.comparison, "Beside the pinned plan"))

    def _dim(self) -> None:
        for label in (self.headline, self.against):
            label.setEnabled(not self._planner.faded)
