"""The chosen plan beside the pinned one."""

from collections.abc import Callable
from itertools import zip_longest

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from evplanner.gui.planner import Planner
from evplanner.gui.preferences import Preferences
from evplanner.gui.theme import Theme
from evplanner.model import formatting
from evplanner.model.plan import Plan
from evplanner.model.timeline import energy_kwh, time_split
from evplanner.model.trip import Trip


class PinnedComparison(QTableWidget):
    """Totals with their differences, then the two lists of stops."""

    def __init__(self, planner: Planner, theme: Theme, preferences: Preferences) -> None:
        super().__init__(0, 3)
        self.setAccessibleName("The chosen plan beside the pinned one")
        self._planner = planner
        self._theme = theme
        self._preferences = preferences
        self.setHorizontalHeaderLabels(["", "○ Chosen", "□ Pinned"])
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.verticalHeader().hide()
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionMode(self.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        planner.plan_changed.connect(self._fill)
        preferences.units_changed.connect(self._fill)
        theme.changed.connect(self._fill)

    def _fill(self) -> None:
        planner = self._planner
        colours = self._theme.colours
        self.setRowCount(0)
        if not (planner.front and planner.plan and planner.pinned):
            return
        rows = _rows((planner.front.trip, planner.plan), planner.pinned, self._preferences.miles)
        self.setRowCount(len(rows))
        for index, row in enumerate(rows):
            for column, colour in enumerate((colours.muted, colours.text, colours.pinned)):
                item = QTableWidgetItem(row[column])
                item.setForeground(QColor(colour))
                self.setItem(index, column, item)


def _rows(chosen: tuple[Trip, Plan], pinned: tuple[Trip, Plan], miles: bool) -> list[list[str]]:
    (trip, plan) = chosen
    (other_trip, other) = pinned

    def row(name: str, figure: Callable[[Plan], float], words: Callable[[float], str]) -> list[str]:
        more = figure(plan) - figure(other)
        same = words(figure(plan)) == words(figure(other))
        difference = "" if same else f"  ({'+' if more > 0 else '−'}{words(abs(more))})"
        return [name, words(figure(plan)) + difference, words(figure(other))]

    cost = row(
        "Cost", lambda each: each.cost, lambda amount: formatting.money(amount, trip.currency)
    )
    if other_trip.currency != trip.currency:
        cost[1:] = (formatting.money(each.cost, of.currency) for of, each in (chosen, pinned))
    stops = zip_longest(_stops(*chosen), _stops(*pinned), fillvalue="")
    return [
        row("Time", lambda each: each.time_h, formatting.duration),
        cost,
        row("Stops", lambda each: len(each.stops), str),
        row("Charging", lambda each: time_split(each)["charging"], formatting.duration),
        row("Distance", lambda each: each.distance_km, lambda km: formatting.distance(km, miles)),
        row("Energy", energy_kwh, formatting.energy),
        row("Arrive with", lambda each: each.arrival_soc, formatting.percent),
        *([f"Stop {number}", *pair] for number, pair in enumerate(stops, start=1)),
    ]


def _stops(trip: Trip, plan: Plan) -> list[str]:
    return [
        f"{trip.network.node(stop.node).label}\n{formatting.charge_range(stop)} · "
        f"{formatting.money(stop.cost, trip.currency)}{' (assumed)' if stop.price_assumed else ''}"
        for stop in plan.stops
    ]
