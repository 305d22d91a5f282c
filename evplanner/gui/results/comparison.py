"""The chosen plan beside the pinned one."""

from collections.abc import Callable
from itertools import zip_longest
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from evplanner.gui import text
from evplanner.gui.planner import Planner
from evplanner.gui.preferences import Preferences
from evplanner.gui.theme import Theme
from evplanner.model import formatting, timeline, wording
from evplanner.model.plan import Plan
from evplanner.model.trip import Trip

_HEADINGS = ("", "○ Chosen", "□ Pinned", "Difference")
_ROW_PADDING_PX = 5


class _Figure(NamedTuple):
    """A line of the comparison: how to measure a plan of a trip, and how to word the result."""

    name: str
    measure: Callable[[Trip, Plan], float]
    word: Callable[[Trip, float], str]
    is_money: bool = False


class PinnedComparison(QTableWidget):
    """The totals with their differences, then the two lists of stops, each on half the width."""

    def __init__(self, planner: Planner, theme: Theme, preferences: Preferences) -> None:
        super().__init__(0, len(_HEADINGS))
        self.setAccessibleName("The chosen plan beside the pinned one")
        self._planner = planner
        self._theme = theme
        self._preferences = preferences
        self.setHorizontalHeaderLabels(_HEADINGS)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.verticalHeader().setMinimumSectionSize(0)
        self.verticalHeader().hide()
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionMode(self.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        planner.plan_changed.connect(self._fill)
        preferences.units_changed.connect(self._fill)
        theme.changed.connect(self._fill)

    def _fill(self) -> None:
        planner = self._planner
        colours = self._theme.colours
        self.clearSpans()
        self.setRowCount(0)
        if not (planner.front and planner.plan and planner.pinned):
            return
        chosen = (planner.front.trip, planner.plan)
        for cells in _totals(chosen, planner.pinned, self._preferences.miles):
            self._add_row(cells, (colours.muted, colours.text, colours.pinned, colours.text))
        stops = list(zip_longest(_stops(*chosen), _stops(*planner.pinned), fillvalue=""))
        if stops:
            self._add_row(("○ Chosen stops", "□ Pinned stops"), (colours.muted, colours.muted))
        for pair in stops:
            self._add_row(pair, (colours.text, colours.pinned))

    def _add_row(self, cells: tuple[str, ...], colours: tuple[str, ...]) -> None:
        """Add a row whose cells share the table's width equally."""
        row = self.rowCount()
        self.insertRow(row)
        span = self.columnCount() // len(cells)
        for index, (cell, colour) in enumerate(zip(cells, colours, strict=True)):
            item = QTableWidgetItem(cell)
            item.setForeground(QColor(colour))
            self.setItem(row, index * span, item)
            if span > 1:
                self.setSpan(row, index * span, 1, span)
                item.setToolTip(text.tooltip(cell))  # A long name is cut off.
        lines = max(len(cell.splitlines()) for cell in cells)
        self.setRowHeight(row, lines * self.fontMetrics().height() + _ROW_PADDING_PX)


def _figures(miles: bool) -> list[_Figure]:
    def duration(_: Trip, hours: float) -> str:
        return formatting.duration(hours)

    def money(trip: Trip, amount: float) -> str:
        return formatting.money(amount, trip.currency)

    return [
        _Figure("Time", lambda _, plan: plan.time_h, duration),
        _Figure("Cost", lambda _, plan: plan.cost, money, is_money=True),
        _Figure("Of that, tolls", lambda _, plan: timeline.tolls(plan), money, is_money=True),
        _Figure("Stops", lambda _, plan: len(plan.stops), lambda _, count: f"{count:.0f}"),
        _Figure("Charging", lambda _, plan: timeline.time_split(plan)["charging"], duration),
        _Figure("Speed", timeline.usual_cruise_kmh, lambda _, kmh: formatting.speed(kmh, miles)),
        _Figure(
            "Distance",
            lambda _, plan: plan.distance_km,
            lambda _, km: formatting.distance(km, miles),
        ),
        _Figure(
            "Energy",
            lambda _, plan: timeline.energy_kwh(plan),
            lambda _, kwh: formatting.energy(kwh),
        ),
        _Figure(
            "Arrive with", lambda _, plan: plan.arrival_soc, lambda _, soc: formatting.percent(soc)
        ),
    ]


def _totals(
    chosen: tuple[Trip, Plan], pinned: tuple[Trip, Plan], miles: bool
) -> list[tuple[str, ...]]:
    """A row for each figure that either plan has: its name, both values, and the difference."""
    chosen_trip, _ = chosen
    pinned_trip, _ = pinned
    rows: list[tuple[str, ...]] = []
    for figure in _figures(miles):
        chosen_value = figure.measure(*chosen)
        pinned_value = figure.measure(*pinned)
        chosen_text = figure.word(chosen_trip, chosen_value)
        pinned_text = figure.word(pinned_trip, pinned_value)
        comparable = not figure.is_money or chosen_trip.currency == pinned_trip.currency
        difference = ""
        if comparable and chosen_text != pinned_text:
            sign = "+" if chosen_value > pinned_value else "−"
            difference = sign + figure.word(chosen_trip, abs(chosen_value - pinned_value))
        if chosen_value or pinned_value:
            rows.append((figure.name, chosen_text, pinned_text, difference))
    return rows


def _stops(trip: Trip, plan: Plan) -> list[str]:
    lines = []
    for number, stop in enumerate(plan.stops, start=1):
        name = wording.inline(trip.network.node(stop.node).label)
        cost = formatting.money(stop.cost, trip.currency)
        assumed = " (assumed)" if stop.price_assumed else ""
        lines.append(f"{number}. {name}\n{formatting.charge_range(stop)} · {cost}{assumed}")
    return lines
