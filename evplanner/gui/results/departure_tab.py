"""The tab "Best time to leave"."""

from datetime import datetime

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from evplanner.gui.document import Document
from evplanner.gui.fields import Note, ProgressBar
from evplanner.gui.planner import Planner
from evplanner.gui.results.departure_chart import DepartureChart
from evplanner.gui.results.departure_search import HOURS, DepartureSearch
from evplanner.gui.results.themed_plot import STALE_OPACITY
from evplanner.gui.theme import Theme
from evplanner.model import choosing, formatting
from evplanner.model.edits import change_journey

_NO_PLAN = "Once there is a plan, its cost at each hour of departure shows here."
_FIXED_PRICES = (
    "No station of this trip prices by the hour, so it costs the same whenever you leave."
)


class DepartureTab(QWidget):
    """The cheapest hour in a sentence, over the chart. The search runs while the tab is on show."""

    def __init__(self, document: Document, planner: Planner, theme: Theme) -> None:
        super().__init__()
        self._document = document
        self._planner = planner
        self.search = DepartureSearch(planner, self)
        self.chart = DepartureChart(theme)
        self.summary = Note(tone="plain")
        self.bar = ProgressBar("Hours solved")
        self.bar.setFixedWidth(90)
        self.button = QPushButton("Cancel")
        self._top_line = QWidget()
        self._top_line.setMinimumHeight(self.button.sizeHint().height() + 4)
        line = QHBoxLayout(self._top_line)
        line.setContentsMargins(8, 2, 8, 2)
        line.addWidget(self.summary, 1)
        line.addWidget(self.bar)
        line.addWidget(self.button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._top_line)
        layout.addWidget(self.chart, 1)
        self.search.changed.connect(self._refresh)
        self.chart.picked.connect(self._set_departure)
        self.button.clicked.connect(self._cancel_or_resume)

    def showEvent(self, event: QShowEvent) -> None:
        self.search.set_active(True)

    def hideEvent(self, event: QHideEvent) -> None:
        self.search.set_active(False)

    def _refresh(self) -> None:
        search = self.search
        front = self._planner.front
        self._top_line.setVisible(bool(search.options))
        if front is None or not search.options:
            self.chart.set_options((), "", None, "")
            self.chart.set_message(_FIXED_PRICES if self._planner.plan else _NO_PLAN)
            return
        self.chart.set_message("")
        self.chart.set_options(
            search.options, front.trip.currency, front.trip.journey.departure, self._pick_name()
        )
        self.chart.view_box.setOpacity(STALE_OPACITY if self._planner.faded else 1)
        unfinished = search.hours_solved < len(HOURS)
        self.bar.show_fraction(search.hours_solved / len(HOURS) or None)
        self.bar.setVisible(unfinished and not search.cancelled)
        self.button.setText("Continue" if search.cancelled else "Cancel")
        self.button.setVisible(unfinished)
        self.summary.say(
            str(search.error) if search.error else self._cheapest_hour(front.trip.currency)
        )

    def _cheapest_hour(self, currency: str) -> str:
        best = min(self.search.options, key=lambda option: round(option.plan.cost, 2))
        so_far = " so far" if self.search.hours_solved < len(HOURS) else ""
        cost = formatting.money(best.plan.cost, currency)
        outcome = f"{cost} and {formatting.duration(best.plan.time_h)}"
        when = formatting.clock(best.departure)
        return f"Least cost{so_far}: leave {when}, for {outcome}. Click an hour to leave then."

    def _pick_name(self) -> str:
        rule = self._planner.selection_rule
        return next((name for name, pick in choosing.PICKS.items() if pick is rule), "Your choice")

    def _cancel_or_resume(self) -> None:
        if self.search.cancelled:
            self.search.resume()
        else:
            self.search.cancel()

    def _set_departure(self, departure: datetime) -> None:
        trip = self._document.trip
        if departure != trip.journey.departure:
            self._document.edit(
                f"Leave at {departure:%H:%M}", change_journey(trip, departure=departure)
            )
