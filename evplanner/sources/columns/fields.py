"""A row's cells by what they mean."""

from typing import Any

from evplanner.model.base import LARGEST
from evplanner.model.formatting import KM_PER_MILE
from evplanner.sources.layout import Layout, decimal_marks
from evplanner.sources.site import Skip
from evplanner.sources.tables import cells
from evplanner.sources.tables.table import Row, Table

# A unit in the cell itself overrules that of the column.
_HOURS = {
    "h": 1.0, "hr": 1.0, "hour": 1.0, "hours": 1.0, "m": 1 / 60, "min": 1 / 60, "mins": 1 / 60,
    "minutes": 1 / 60, "s": 1 / 3600, "sec": 1 / 3600,
}  # fmt: skip
_KILOMETRES = {
    "km": 1.0, "km/h": 1.0, "m": 0.001, "mi": KM_PER_MILE, "miles": KM_PER_MILE, "mph": KM_PER_MILE,
}  # fmt: skip


class Columns:
    """Reads a row's cells by field."""

    def __init__(self, table: Table, layout: Layout) -> None:
        self.layout = layout
        self._headings = table.headings
        self._marks = decimal_marks(table)
        self._by_field = {role.field: layout.column(role.field) for role in layout.columns.values()}

    def has(self, field: str) -> bool:
        """Whether a column fills the field."""
        return field in self._by_field

    def cell(self, row: Row, field: str) -> Any:
        """The field's cell, or None if it is blank or has no column."""
        return row.get(self._by_field[field][0]) if field in self._by_field else None

    def text(self, row: Row, field: str) -> str:
        """The field's cell as one line."""
        return cells.text(self.cell(row, field))

    def amount(self, row: Row, field: str, least: float = 0.0) -> float | None:
        """The field's number in its own unit, or None if blank. A bad one skips the row."""
        if (cell := self.cell(row, field)) is None:
            return None
        key, factor = self._by_field[field]
        found = cells.measure(cell, self._marks)
        if found is None and cells.measure(cell):
            raise Skip(f'with a "{self._headings[key]}" such as 1,234, which has two readings')
        units = _HOURS if field.endswith("_h") else _KILOMETRES
        value = found[0] * units.get(found[1], factor) if found else None
        if value is None or not least <= value <= LARGEST:
            raise Skip(f'with an unusable "{self._headings[key]}"')
        return value
