"""Finds the headings in a grid of cells, below whatever title it has."""

import dataclasses
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from evplanner.sources.ratings import read_rating
from evplanner.sources.tables import cells
from evplanner.sources.tables.nesting import is_literal
from evplanner.sources.tables.roles import PLUG_COUNT, role_of
from evplanner.sources.tables.table import (
    MAX_COLUMNS,
    OVERFULL,
    Row,
    Table,
    headings_of,
    too_many_columns,
)

HEAD_ROWS = 60

Line = tuple[int, Sequence[Any]]  # as `GridLine`


class GridLine(NamedTuple):
    """A line of a text file, or a row of a sheet."""

    number: int
    cells: Sequence[Any]


class HeadingScore(NamedTuple):
    """How much a line looks like headings. The higher wins."""

    known: int  # different meanings among its cells, less its numbers; 0 unless at least two
    words: int  # different cells that are no numbers


def heading_score(line: Sequence[Any]) -> HeadingScore:
    """How much a line looks like headings."""
    texts = {cells.text(cell)[:100] for cell in line[:200] if isinstance(cell, str)} - {""}
    words = [each for each in texts if cells.degrees(each) is None]
    # "CCS" and "50 kW" are more often values than headings.
    roles = {role_of(word) for word in words if not read_rating(word).stated_kw}
    known = len(roles - {None, PLUG_COUNT}) - _numbers_in(line[:200])
    return HeadingScore(known if known > 1 else 0, len(words))


def grid_table(
    name: str, lines: Callable[[], Iterator[Line]], about_rows: int, **facts: Any
) -> Table | None:
    """The table in a grid; None if that is empty. `facts` are further fields of `Table`."""
    head = list(islice(_filled(lines()), HEAD_ROWS))
    if not head:
        return None
    width = max(len(line.cells) for line in head)
    if width > MAX_COLUMNS:
        raise too_many_columns(name)
    heading_line = max(head, key=lambda line: heading_score(line.cells))
    if not heading_score(heading_line.cells).known and _numbers_in(heading_line.cells) >= 2:
        # It has no headings.
        first = next(line for line in head if _numbers_in(line.cells) >= 2)
        heading_line = GridLine(first.number - 1, [""] * width)
    headings = _distinct(heading_line.cells)

    def rows() -> Iterator[Row]:
        for number, line in _filled(lines()):
            # Files joined end to end repeat the headings.
            if number > heading_line.number and line != heading_line.cells:
                overfull = not all(map(cells.is_blank, line[len(headings) :]))
                by_key = dict(zip(headings, line, strict=False))
                yield Row(by_key, number, OVERFULL if overfull else "")

    return _with_nested_cells(Table(name, headings, rows, about_rows, **facts))


def _with_nested_cells(table: Table) -> Table:
    """The table, with the lists and objects that its cells hold taken apart as in JSON."""
    first_cells = (cell for row in table.sample for cell in row.cells.values())
    if not any(is_literal(cell) or isinstance(cell, dict | list) for cell in first_cells):
        return table

    def record(row: Row) -> dict[str, Any]:
        return {table.headings[key]: cell for key, cell in row.cells.items()}

    def rows() -> Iterator[Row]:
        for row in table.rows():
            yield Row(Row.of_record(record(row)).cells, row.number, row.fault)

    headings = headings_of(map(record, table.sample), table.name)
    return dataclasses.replace(table, headings=headings, rows=rows)


def _filled(lines: Iterator[Line]) -> Iterator[GridLine]:
    return (GridLine(n, line) for n, line in lines if not all(map(cells.is_blank, line)))


def _numbers_in(line: Sequence[Any]) -> int:
    return sum(cells.degrees(cell) is not None for cell in line)


def _distinct(titles: Sequence[Any]) -> dict[str, str]:
    headings: dict[str, str] = {}
    for index, title in enumerate(titles, start=1):
        heading = cells.text(title)
        while not cells.fold(heading) or cells.fold(heading) in headings:
            heading = f"{heading} (column {index})" if heading else f"Column {index}"
        headings[cells.fold(heading)] = heading
    return headings
