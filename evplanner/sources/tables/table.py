"""Rows under headings: what every kind of file is read into."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any

from evplanner.model.errors import InputError
from evplanner.sources.tables import cells
from evplanner.sources.tables.cells import fold
from evplanner.sources.tables.nesting import Nested, all_fields, flatten

MAX_ROWS = 500_000
MAX_COLUMNS = 5_000
SAMPLE_ROWS = 200

_ROWS_SEARCHED_FOR_VALUES = 1000
_ABSENT = object()

OVERFULL = "with more cells than headings, perhaps from a comma in a number"


def too_many_rows(name: str) -> InputError:
    """The refusal of a table that is too long."""
    return InputError(f"{name}: has more than the limit of {MAX_ROWS:,} rows; split it up")


def too_many_columns(name: str) -> InputError:
    """The refusal of a table that is too wide."""
    return InputError(f"{name}: has more than the limit of {MAX_COLUMNS:,} columns")


class Row:
    """One record. Headings match whatever their case, accents and punctuation."""

    __slots__ = ("_nested_rows", "cells", "fault", "number")

    def __init__(self, by_key: dict[str, Any], number: int = 0, fault: str = "") -> None:
        self.cells = by_key  # by folded heading
        self.number = number  # as the user's editor counts
        self.fault = fault  # why it cannot be read, as the reason of a `Skip`
        self._nested_rows: dict[str, list[Row]] | None = None

    @classmethod
    def of_record(cls, record: Any, number: int = 0, prefix: str = "") -> "Row":
        """A JSON object, whose nested fields get headings such as "gps.lat"."""
        return cls({fold(heading): cell for heading, cell in flatten(record, prefix)}, number)

    def get(self, *headings: str) -> Any:
        """The first of these cells that is not blank, or None."""
        for heading in headings:
            cell = self.cells.get(fold(heading))
            if cell is not None and cell != "" and not cells.is_blank(cell):
                return cell
        return None

    def values(self, key: str) -> list[Any]:
        """The cells under a folded heading that are not blank, in nested lists too."""
        cell = self.cells.get(key, _ABSENT)
        if cell is not _ABSENT and not isinstance(cell, Nested):
            return [] if cells.is_blank(cell) else [cell]
        inside = (rows for outer, rows in self.nested_rows.items() if key.startswith(outer))
        return [value for rows in inside for row in rows for value in row.values(key)]

    @property
    def nested_rows(self) -> dict[str, list["Row"]]:
        """The objects of each nested list, under headings such as "connectors.power"."""
        if self._nested_rows is None:
            self._nested_rows = {
                key: [Row.of_record(item, prefix=f"{cell.heading}.") for item in cell]
                for key, cell in self.cells.items()
                if isinstance(cell, Nested)
            }
        return self._nested_rows

    def all_cells(self) -> Iterator[tuple[str, Any]]:
        """Each cell that is not blank with its folded heading, in nested lists too."""
        for key, cell in self.cells.items():
            if not isinstance(cell, Nested) and not cells.is_blank(cell):
                yield key, cell
        for rows in self.nested_rows.values():
            for row in rows:
                yield from row.all_cells()

    def joined(self, list_keys: list[str], inner: "Row") -> "Row":
        """This row, with the cells of one nested object in place of some nested lists."""
        around = {key: cell for key, cell in self.cells.items() if key not in list_keys}
        row = Row(around | inner.cells)
        kept = {key: rows for key, rows in self.nested_rows.items() if key not in list_keys}
        row._nested_rows = kept | inner.nested_rows
        return row

    def text(self, *headings: str) -> str:
        """The first cell that is not blank, as one line."""
        cell = self.get(*headings)
        return "" if cell is None else cells.text(cell)

    def word(self, *headings: str) -> str:
        """The first cell that is not blank, folded, for comparing."""
        return fold(self.text(*headings))

    def rows(self, heading: str) -> list["Row"]:
        """The objects in a nested list, each under its own headings."""
        nested = self.get(heading)
        items = nested if isinstance(nested, list) else []
        return [Row.of_record(item) for item in items if isinstance(item, dict)]


@dataclass(frozen=True)
class Table:
    """Its rows are read afresh on each call, so that they need never all be in memory."""

    name: str
    headings: Mapping[str, str]  # as written, by their folded form
    rows: Callable[[], Iterator[Row]]
    about_rows: int  # for showing progress
    outer: Row = field(default_factory=lambda: Row({}))  # the JSON object around the rows
    notes: tuple[str, ...] = ()  # what was assumed in reading it
    decimal_mark: str = ""  # where the kind of file settles it
    of_graph: bool = False  # the nodes or edges of a drawn network

    @cached_property
    def sample(self) -> list[Row]:
        """The first rows."""
        return list(islice(self.rows(), SAMPLE_ROWS))

    def first_values(self, key: str) -> list[Any]:
        """A column's first cells that are not blank."""
        return self._first_values.get(key, [])

    @cached_property
    def _first_values(self) -> dict[str, list[Any]]:
        """Sources often list one kind of charger first, so a rare column is followed further."""
        found: dict[str, list[Any]] = {}
        for row in islice(self.rows(), _ROWS_SEARCHED_FOR_VALUES):
            for key, cell in row.all_cells():
                values = found.setdefault(key, [])
                if len(values) < SAMPLE_ROWS:
                    values.append(cell)
        return found

    def has(self, *starts: str) -> bool:
        """Whether each of these begins some heading."""
        return all(any(key.startswith(fold(start)) for key in self.headings) for start in starts)


def headings_of(records: Iterable[Any], name: str) -> dict[str, str]:
    """The headings of these objects' fields as written, by their folded form."""
    written = dict.fromkeys(heading for each in records for heading, _ in all_fields(each))
    if len(written) > MAX_COLUMNS:
        raise too_many_columns(name)
    return {fold(heading): cells.text(heading) for heading in written}
