"""The field for the departure's date and time."""

from datetime import datetime, timedelta

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QWidget

from evplanner.gui.fields import Field
from evplanner.gui.fields.clock import ClockEdit


class DepartureField(Field):
    """A local date and time, or None."""

    def __init__(self) -> None:
        body = QWidget()
        super().__init__("Departure", body)
        self.box = QCheckBox("Leave at")
        self.box.setToolTip("Gives clock times in the schedule")
        self.when = ClockEdit("Date and time of departure", "yyyy-MM-dd HH:mm")
        row = QHBoxLayout(body)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.box)
        row.addWidget(self.when, 1)
        self.box.clicked.connect(lambda: self._entered(None))
        self.when.dateTimeChanged.connect(lambda: self._entered(self))
        self.set_value(None)
        self.suggest_tomorrow()

    def suggest_tomorrow(self) -> None:
        """With no departure set, offer tomorrow morning in place of the last one on show."""
        if self.value is None:
            self.when.show_moment(datetime.now().replace(hour=8, minute=0) + timedelta(days=1))

    def _entered(self, merge_token: object) -> None:
        when = self.when.moment.replace(second=0, microsecond=0)
        self.enter(when if self.box.isChecked() else None, merge_token)

    def _display(self) -> None:
        self.box.setChecked(self.value is not None)
        self.when.setEnabled(self.value is not None)
        if self.value is not None:
            self.when.show_moment(self.value)
