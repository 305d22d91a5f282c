"""The results pane: the front above, and the chosen plan below."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QPushButton,
    QSplitter,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from evplanner.gui.document import Document
from evplanner.gui.fields import Note
from evplanner.gui.planner import Planner
from evplanner.gui.preferences import Preferences
from evplanner.gui.results.choice_plot import ChoicePlot
from evplanner.gui.results.chooser import PlanChooser
from evplanner.gui.results.commands import SolveCommands
from evplanner.gui.results.no_plan_notice import NoPlanNotice
from evplanner.gui.results.plan_view import PlanView
from evplanner.gui.results.status import SolveStatus
from evplanner.gui.theme import Theme
from evplanner.model import caveats, wording

_FRONT_AND_PLAN_SHARES = [3800, 6200]  # of the pane's height


class ResultsPane(QWidget):
    """The status line, then either the front and its chosen plan, or why there is no plan."""

    cards_wanted = Signal()  # The driver wants to enter charging cards.

    def __init__(
        self,
        document: Document,
        planner: Planner,
        theme: Theme,
        preferences: Preferences,
        *,
        commands: SolveCommands,
        plan_view: PlanView,
    ) -> None:
        super().__init__(accessibleName="Results")
        self._planner = planner
        self._trade_off = ""  # the sentence for the front on show
        self.status = SolveStatus(planner, commands)
        self.notice = NoPlanNotice(document, planner, theme, preferences)
        self.trade_off = Note(tone="plain")
        self.assumed_prices = Note(tone="warning")  # stands in for the trade-off
        self.cards_button = QPushButton("My Cards…")
        self.cards_button.setToolTip("Enter the prices of your own charging cards")
        self.cards_button.clicked.connect(self.cards_wanted)
        self.notes = Note()
        self.plot = ChoicePlot(planner, theme, preferences)
        self.chooser = PlanChooser(planner)
        self.plan_view = plan_view
        self._front_view = QWidget()
        self._column = QVBoxLayout(self._front_view)
        self._layout = QVBoxLayout(self)
        self._split = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._pages = QStackedWidget()
        self._arrange()
        planner.front_changed.connect(self._front_changed)
        planner.plan_changed.connect(self._plan_changed)
        self.plot.drag_ended.connect(self._plan_changed)
        planner.state_changed.connect(lambda: self.trade_off.setEnabled(not planner.faded))

    def set_full_height(self, full_height: bool) -> None:
        """Give the chosen plan the whole pane, or share the pane with the front again."""
        self._front_view.setVisible(not full_height)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_front_view()

    def _fit_front_view(self) -> None:
        """Make room for sentences that wrap, which a splitter takes to be one line high."""
        margins = self._layout.contentsMargins()
        width = self.width() - margins.left() - margins.right()
        self._front_view.setMinimumHeight(max(self._column.minimumHeightForWidth(width), 0))

    def _arrange(self) -> None:
        sentence = QHBoxLayout()
        sentence.addWidget(self.trade_off, 1)
        sentence.addWidget(self.assumed_prices, 1)
        sentence.addWidget(self.cards_button)
        column = self._column
        column.setContentsMargins(0, 0, 0, 5)
        column.setSpacing(4)
        column.addLayout(sentence)
        column.addWidget(self.notes)
        column.addWidget(self.plot, 1)
        column.addWidget(self.chooser)
        self._split.addWidget(self._front_view)
        self._split.addWidget(self.plan_view)
        self._split.setSizes(_FRONT_AND_PLAN_SHARES)
        self._pages.addWidget(self.notice)
        self._pages.addWidget(self._split)
        layout = self._layout
        layout.setContentsMargins(8, 0, 8, 0)
        layout.setSpacing(0)
        layout.addWidget(self.status)
        layout.addWidget(self._pages, 1)

    def _front_changed(self) -> None:
        front = self._planner.front
        self._trade_off = wording.trade_off(front) if front and front.plans else ""
        self.notes.say(" ".join(front.notes) if front else "")
        self._pages.setCurrentWidget(self._split if self._planner.plan else self.notice)

    def _plan_changed(self) -> None:
        # Changing the sentence resizes the plot, which must not move under a drag.
        if self._planner.plan is None or self.plot.dragging:
            return
        warning = caveats.mostly_assumed_prices(self._planner.plan)
        self.trade_off.say("" if warning else self._trade_off)
        self.assumed_prices.say(warning)
        self.cards_button.setVisible(bool(warning))
        self._fit_front_view()
