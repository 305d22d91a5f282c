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


class ColumnReader:
    """Reads a row's cells by field."""

    def __init__(self, table: Table, layout: Layout) -> None:
        self.layout = layout
        self._decimal_marks = decimal_marks(table)
        self._headings = table.headings
        self._key_of = {field: layout.column(field) for field in layout.fields}

    def has(self, field: str) -> bool:
        """Whether a column fills the field."""
        return field in self._key_of

    def cell(self, row: Row, field: str) -> Any:
        """The field's first cell that is not blank, or None."""
        values = row.values(self._key_of[field]) if field in self._key_of else []
        return values[0] if values else None

    def text(self, row: Row, field: str) -> str:
        """The field's cell as one line."""
        cell = self.cell(row, field)
        return "" if cell is None or isinstance(cell, bool) else cells.text(cell)

    def amount(self, row: Row, field: str, least: float = 0.0) -> float | None:
        """The field's number in its own unit, or None if blank. A bad one skips the row."""
        return self.amount_in(self._key_of.get(field, ""), self.cell(row, field), least)

    def amount_in(self, key: str, cell: Any, least: float = 0.0) -> float | None:
        """Like `amount`, for a cell of the column with this folded heading."""
        if cell is None:
            return None
        role = self.layout.columns[key]
        found = cells.measure(cell, self._decimal_marks)
        if found is None and cells.measure(cell):
            raise Skip(f'with a "{self._headings[key]}" such as 1,234, which has two readings')
        units = _HOURS if role.field.endswith("_h") else _KILOMETRES
        value = found.value * units.get(found.unit, role.factor) if found else None
        if value is None or not least <= value <= LARGEST:
            raise Skip(f'with an unusable "{self._headings[key]}"')
        return value
