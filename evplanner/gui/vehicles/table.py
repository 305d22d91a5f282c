"""The list of cars, as rows."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QTableView

from evplanner.gui import text
from evplanner.gui.theme import icon
from evplanner.model import formatting
from evplanner.sources.vehicles.car import Car

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

TITLES = ("Car", "Battery", "Range", "10–80 %", "Figures")
_SOURCES = {"own": "My car", "preset": "Preset", "catalogue": "Catalogue"}
_ROOT = QModelIndex()


class CarTableModel(QAbstractTableModel):
    """One car a row. It shows no more than its cars: searching happens outside."""

    def __init__(self, miles: bool, parent: QObject) -> None:
        super().__init__(parent)
        self.cars: Sequence[Car] = ()
        self._miles = miles
        self._warning = icon("alert", "warning")

    def set_cars(self, cars: Sequence[Car]) -> None:
        """Show these in place of the others."""
        self.beginResetModel()
        self.cars = cars
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.cars)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(TITLES)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        if role == Role.TextAlignmentRole:
            return _alignment(section)
        return TITLES[section] if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = 0) -> Any:
        car = self.cars[index.row()]
        column = index.column()
        if role == Role.DisplayRole:
            return self._cells(car)[column]
        if role == Role.ToolTipRole:
            return text.tooltip("\n".join((car.name, *car.doubts)))
        if role == Role.DecorationRole and car.doubts and column == 0:
            return self._warning
        return _alignment(column) if role == Role.TextAlignmentRole else None

    def _cells(self, car: Car) -> tuple[str, ...]:
        return (
            car.name,
            formatting.energy(car.vehicle.battery_kwh),
            formatting.distance(car.range_km, self._miles),
            formatting.duration(car.quoted_h) if car.quoted_h else "–",
            "Doubtful" if car.doubts else _SOURCES[car.source],
        )


class CarTableView(QTableView):
    """Shows a `CarTableModel`, with one row highlighted."""

    def __init__(self, table: CarTableModel) -> None:
        super().__init__()
        self.setAccessibleName("Cars")
        self.setModel(table)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        header = self.horizontalHeader()
        header.setSectionsClickable(False)
        header.setDefaultSectionSize(self.fontMetrics().horizontalAdvance("100.0 kWh") + 22)
        header.setSectionResizeMode(0, header.ResizeMode.Stretch)


def _alignment(column: int) -> Qt.AlignmentFlag:
    flag = Qt.AlignmentFlag
    return flag.AlignVCenter | (flag.AlignRight if column else flag.AlignLeft)
