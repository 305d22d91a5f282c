"""Choosing a plan by name, by what an hour is worth, by budget or by deadline."""

from datetime import datetime, timedelta

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from evplanner.gui.fields import MINUTES, Note, NumberField, Unit
from evplanner.gui.fields.clock import ClockEdit
from evplanner.gui.fields.numbers import money_unit
from evplanner.gui.planner import Planner
from evplanner.model import choosing, clock, formatting, wording
from evplanner.model.choosing import SelectionRule
from evplanner.model.front import Front
from evplanner.model.network import Node

WORTH = "My hour is worth"
BUDGET = "Spend at most"
TIME = "Take at most"
DEADLINE = "Arrive by"
RULES = (WORTH, BUDGET, TIME, DEADLINE)
_TIPS = {
    "Fastest": "The least time",
    "Balanced": "Slower where that saves much, and with no stop that gains little",
    "Cheapest": "The least money",
    "Fewest stops": "Of the plans on the plot, the fastest with the fewest stops",
}


class DurationUnit(Unit):
    """Reads `16 h 30`, `16:30`, `16.5` or `90 min`."""

    def show(self, value: float) -> str:
        return formatting.duration(value)

    def read(self, text: str, decimal_marks: str = ".") -> float:
        bare = text.strip().replace(",", "").replace(".", "").isdigit()
        return MINUTES.read(f"{text.strip()} h" if bare else text, decimal_marks)


class PlanChooser(QWidget):
    """A button for each pick, and a row for a rule of the driver's own."""

    def __init__(self, planner: Planner) -> None:
        super().__init__()
        self._planner = planner
        self._own_rule: SelectionRule | None = None
        self._value: float | datetime = 0.0  # that the selection rule was made with
        self._currency = ""
        self.buttons = {name: self._pick_button(name) for name in choosing.PICKS}
        self.rule = QComboBox()
        self.rule.setAccessibleName("Choose by")
        self.rule.addItems(RULES)
        self.fields = {
            WORTH: NumberField(WORTH, optional=True, step=5, placeholder="for example 20"),
            BUDGET: NumberField(BUDGET, optional=True, step=1),
            TIME: NumberField(TIME, DurationUnit(), optional=True, step=5 / 60),
        }
        self.deadline = ClockEdit(DEADLINE, "ddd d MMM yyyy  HH:mm")
        self.deadline.setSpecialValueText("no departure yet")
        self.note = Note(tone="warning")

        picks = QHBoxLayout()
        rule = QHBoxLayout()
        for button in self.buttons.values():
            picks.addWidget(button)
        rule.addWidget(self.rule, 0, Qt.AlignmentFlag.AlignTop)
        for field in (*self.fields.values(), self.deadline):
            rule.addWidget(field, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(picks)
        layout.addLayout(rule)
        layout.addWidget(self.note)

        for field in self.fields.values():
            field.edited.connect(self._apply_rule)
        self.deadline.dateTimeChanged.connect(self._apply_rule)
        self.deadline.lineEdit().returnPressed.connect(self._apply_rule)
        self.rule.currentIndexChanged.connect(self._rule_changed)
        self._planner.plan_changed.connect(self._refresh)
        self._refresh()

    def _pick_button(self, name: str) -> QPushButton:
        button = QPushButton(name)
        button.setCheckable(True)
        button.setToolTip(_TIPS[name])
        button.setMinimumWidth(button.fontMetrics().horizontalAdvance(name) + 12)
        button.clicked.connect(lambda: self._planner.choose_by(choosing.PICKS[name]))
        return button

    def _rule_changed(self) -> None:
        if self._planner.selection_rule is self._own_rule and self._planner.position is not None:
            self._planner.choose(self._planner.position)
        self._refresh()

    def _apply_rule(self) -> None:
        rule = self.rule.currentText()
        value = self.deadline.moment if rule == DEADLINE else self.fields[rule].value
        if value is None:
            self._rule_changed()
            return

        def selection_rule(front: Front) -> float:
            # A limit that no plan meets gives the plan that comes closest.
            closest = choosing.cheapest if rule == BUDGET else choosing.fastest
            found = _find(front, rule, value)
            return closest(front) if found is None else found

        self._own_rule = selection_rule
        self._value = value
        self._planner.choose_by(selection_rule)

    def _refresh(self) -> None:
        planner = self._planner
        rule = self.rule.currentText()
        for name, button in self.buttons.items():
            button.setChecked(planner.selection_rule is choosing.PICKS[name])
        for name, field in self.fields.items():
            field.setVisible(name == rule)
            if planner.selection_rule is not self._own_rule and field.value is not None:
                field.set_value(None)  # A value on show is always the one in force.
        self.deadline.setVisible(rule == DEADLINE)
        if planner.front and planner.plan:
            self._suggest(planner.front, planner.plan.time_h, planner.plan.cost)
            self.note.say(self._warning(planner.front, rule))

    def _suggest(self, front: Front, time_h: float, cost: float) -> None:
        if front.trip.currency != self._currency:
            self._currency = front.trip.currency
            self.fields[WORTH].set_unit(money_unit(self._currency))
            self.fields[BUDGET].set_unit(money_unit(self._currency))
        self.fields[BUDGET].editor.setPlaceholderText(f"now {cost:.2f}")
        self.fields[TIME].editor.setPlaceholderText(f"now {formatting.duration(time_h)}")
        arrival = clock.local_time(front.trip, _destination(front), time_h)
        self.deadline.setEnabled(arrival is not None)
        if arrival is None or self._planner.selection_rule is not self._own_rule:
            self.deadline.show_moment(arrival)
        elif isinstance(self._value, datetime):
            self.deadline.show_moment(self._value)

    def _warning(self, front: Front, rule: str) -> str:
        if rule == DEADLINE and front.trip.journey.departure is None:
            return "Set a departure in the Journey panel first."
        if (
            self._planner.selection_rule is not self._own_rule
            or _find(front, rule, self._value) is not None
        ):
            return ""
        return wording.over_budget(front) if rule == BUDGET else wording.over_time(front)


def _destination(front: Front) -> Node:
    return front.trip.network.node(front.plans[0].path[-1])


def _find(front: Front, rule: str, value: float | datetime) -> float | None:
    if isinstance(value, datetime):
        departure = front.trip.journey.departure
        if departure is None:
            return None
        on_the_clock_h = (value - departure) / timedelta(hours=1)
        # The deadline is on the destination's clock, whose shift may itself depend on the time.
        limit_h = on_the_clock_h
        for _ in range(2):
            limit_h = on_the_clock_h - clock.clock_shift_h(front.trip, _destination(front), limit_h)
        return choosing.within_time(front, limit_h)
    finders = {
        WORTH: choosing.for_hour_worth,
        BUDGET: choosing.within_budget,
        TIME: choosing.within_time,
    }
    return finders[rule](front, value)
