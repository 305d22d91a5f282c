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

OVERFULL = "with more cells than headings, perhaps from a comma in a number"


def too_many_rows(name: str) -> InputError:
    """The refusal of a table that is too long."""
    return InputError(f"{name}: has more than the limit of {MAX_ROWS:,} rows; split it up")


def too_many_columns(name: str) -> InputError:
    """The refusal of a table that is too wide."""
    return InputError(f"{name}: has more than the limit of {MAX_COLUMNS:,} columns")


class Row:
    """One record. Headings match whatever their case, accents and punctuation."""

    __slots__ = ("cells", "fault", "number")

    def __init__(self, by_key: dict[str, Any], number: int = 0, fault: str = "") -> None:
        self.cells = by_key  # by folded heading
        self.number = number  # as the user's editor counts
        self.fault = fault  # why it cannot be read, as the reason of a `Skip`

    @classmethod
    def of_record(cls, record: Any, number: int = 0) -> "Row":
        """A JSON object, whose nested fields get headings such as "gps.lat"."""
        return cls({fold(heading): cell for heading, cell in flatten(record)}, number)

    @classmethod
    def of_nested(cls, nested: Nested) -> Iterator["Row"]:
        """The objects in a nested list, under headings such as "connectors.power"."""
        for item in nested:
            yield cls({fold(key): cell for key, cell in flatten(item, f"{nested.heading}.")})

    def get(self, *headings: str) -> Any:
        """The first of these cells that is not blank, or None."""
        for heading in headings:
            cell = self.cells.get(fold(heading))
            if cell is not None and cell != "" and not cells.is_blank(cell):
                return cell
        return None

    def values(self, key: str) -> Iterator[Any]:
        """The cells under a folded heading that are not blank, in nested lists too."""
        cell = self.cells.get(key)
        if not cells.is_blank(cell) and not isinstance(cell, Nested):
            yield cell
        elif key not in self.cells or isinstance(cell, Nested):
            for outer, nested in self.cells.items():
                if isinstance(nested, Nested) and key.startswith(outer):
                    for row in Row.of_nested(nested):
                        yield from row.values(key)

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

    def has(self, *starts: str) -> bool:
        """Whether each of these begins some heading."""
        return all(any(key.startswith(fold(start)) for key in self.headings) for start in starts)


def headings_of(records: Iterable[Any], name: str) -> dict[str, str]:
    """The headings of these objects' fields as written, by their folded form."""
    written = dict.fromkeys(heading for each in records for heading, _ in all_fields(each))
    if len(written) > MAX_COLUMNS:
        raise too_many_columns(name)
    return {fold(heading): cells.text(heading) for heading in written}
