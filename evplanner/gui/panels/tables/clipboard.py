"""Cells as the tab-separated text that spreadsheets copy and paste."""

import csv
import dataclasses
import io
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from evplanner.gui.fields.numbers import Unit
from evplanner.gui.panels.attributes import Units
from evplanner.gui.panels.notation import Attribute, NumberNotation
from evplanner.gui.panels.tables.adapter import CellError, InputRow, RowKey, TableAdapter, TableRow
from evplanner.model.errors import InputError
from evplanner.model.formatting import currency_symbol
from evplanner.model.network import Network
from evplanner.model.validation import quoted, suggestion

_TITLE_LINES = 5  # that may stand above the headings
_HEADING = re.compile(r"(.*?)\s*(?:[(\[](.*)[)\]])?", re.DOTALL)
# A mark that cannot stand for thousands, as in 0,395 or 12,5.
_DECIMAL_MARK = re.compile(r"(?:^-?0|\d{4})([.,])\d+$|([.,])(?:\d{1,2}|\d{4,})$")

Columns = Sequence[Attribute | None]  # None for one without a heading


class PastedLine(NamedTuple):
    """One line of the clipboard's text."""

    number: int  # from 1
    cells: list[str]


class PasteTarget(NamedTuple):
    """Where cells without headings go."""

    keys: Sequence[RowKey]  # the rows from the first selected one down
    columns: Sequence[Attribute]  # the columns from the first selected one on
    cells: Sequence[
        tuple[Sequence[RowKey], Sequence[Attribute]]
    ] = ()  # blocks that one value fills


def copy_text(
    adapter: TableAdapter,
    network: Network,
    rows: Iterable[TableRow],
    columns: Sequence[Attribute],
    *,
    headings: bool,
    point: str = ".",
) -> str:
    """The cells, unrounded, and such that a spreadsheet takes none for a formula."""
    text = io.StringIO()
    writer = csv.writer(text, dialect="excel-tab")
    if headings:
        writer.writerow(column.title for column in columns)
    cells = [(adapter.copy_reader(network, each.field), each.notation.write) for each in columns]
    for row in rows:
        writer.writerow(
            "" if (value := read(row)) is None else write(value, point) for read, write in cells
        )
    return text.getvalue()


def read_input_rows(
    adapter: TableAdapter, text: str, units: Units, target: PasteTarget, local_marks: str = "."
) -> list[InputRow]:
    """What pasted text asks for.

    Under headings, each row says itself which item it is. Without them, cells go to the target.
    """
    if not text:
        raise InputError("the clipboard holds no text; copy some cells first")
    text = text.removeprefix("\ufeff")
    columns: Columns
    if headed := _under_headings(adapter, text, units):
        columns, lines = headed
        if not lines:
            raise InputError("the clipboard holds headings, but no rows beneath them")
        fields = {column.field for column in columns if column}
        by_name = any(naming <= fields for naming in adapter.naming_fields)
    else:
        columns = target.columns
        lines = _lines(text, "\t")
        by_name = not target.keys
        if target.cells and [len(line.cells) for line in lines] == [1]:
            return _filled(target, lines[0].cells[0], local_marks)
    marks = _decimal_marks(columns, lines) or local_marks
    input_rows = []
    for index, line in enumerate(lines):
        key = target.keys[index] if not by_name and index < len(target.keys) else None
        input_row = InputRow(line.number, _cells(line, columns), marks, key)
        if not any(map(str.strip, input_row.cells.values())) and (headed or key is None):
            continue
        fields = {column.field for column in input_row.cells}
        if key is None and not any(naming <= fields for naming in adapter.naming_fields):
            raise input_row.refusal(
                f"there is no {adapter.noun} left to put it on; {adapter.naming_advice}"
            )
        input_rows.append(input_row)
    return input_rows


def _lines(text: str, separator: str) -> list[PastedLine]:
    def split(quoting: bool) -> list[list[str]]:
        source = io.StringIO(text, newline="")
        quote = '"' if quoting else None
        return list(csv.reader(source, delimiter=separator, quotechar=quote, strict=True))

    try:
        rows = split(quoting=True)
    except csv.Error:  # Some spreadsheets leave a cell's own quotation marks as they are.
        try:
            rows = split(quoting=False)
        except csv.Error:
            raise InputError("the clipboard does not hold a table") from None
    return [PastedLine(number, cells or [""]) for number, cells in enumerate(rows, start=1)]


def _under_headings(
    adapter: TableAdapter, text: str, units: Units
) -> tuple[Columns, list[PastedLine]] | None:
    attributes = adapter.attributes(units)
    labels = {column.label.casefold() for column in attributes.values()}
    for separator in "\t" if "\t" in text else ";,":
        lines = _lines(text, separator)
        for number, cells in lines[:_TITLE_LINES]:
            names = [_split_heading(cell)[0] for cell in cells if cell.strip()]
            hits = sum(name in labels or name in attributes for name in names)
            alone = number == len(cells) == 1 < len(lines) and not labels.isdisjoint(names)
            if alone or hits >= max(2, len(names) / 2):
                return _columns(adapter, PastedLine(number, cells), units), lines[number:]
    return None


def _split_heading(cell: str) -> tuple[str, str]:
    match = _HEADING.fullmatch(cell.strip().casefold())
    assert match  # The pattern fits any text.
    return match[1], (match[2] or "").replace(" ", "")


def _columns(adapter: TableAdapter, headings: PastedLine, units: Units) -> Columns:
    columns: list[Attribute | None] = []
    for position, cell in enumerate(headings.cells, start=1):
        try:
            column = _column(adapter, cell, units) if cell.strip() else None
            if column and any(other and other.field == column.field for other in columns):
                raise InputError(f"there are two columns for “{column.label}”")
        except InputError as error:
            raise CellError(f"row {headings.number}, column {position}", str(error)) from None
        columns.append(column)
    return columns


def _column(adapter: TableAdapter, heading: str, units: Units) -> Attribute:
    name, symbol = _split_heading(heading)
    attributes = adapter.attributes(units)
    column = next((each for each in attributes.values() if each.label.casefold() == name), None)
    if column is None and name in attributes:
        return _as_stored(attributes[name])
    if column is None:
        labels = [each.label for each in attributes.values()]
        hint = suggestion(name, labels)
        raise InputError(f"rename or leave out the unknown column {quoted(heading.strip())}{hint}")
    if not symbol:
        return column
    other = adapter.attributes(units._replace(miles=not units.miles))[column.field]
    symbol = symbol.replace(units.currency.casefold(), currency_symbol(units.currency).casefold())
    for candidate in column, other:
        if candidate.symbol.casefold() == symbol:
            return candidate
    raise InputError(f"{quoted(heading.strip())} has another unit than “{column.title}”")


def _as_stored(column: Attribute) -> Attribute:
    """For a column headed by a key of the trip file, such as `wait_h`, and so in its unit."""
    if not isinstance(number := column.notation, NumberNotation):
        return column
    quantity = dataclasses.replace(number.quantity, unit=Unit())
    return dataclasses.replace(column, notation=dataclasses.replace(number, quantity=quantity))


def _cells(line: PastedLine, columns: Columns) -> dict[Attribute, str]:
    number, cells = line
    for index, cell in enumerate(cells):
        if cell.strip() and (index >= len(columns) or columns[index] is None):
            raise CellError(f"row {number:,}, column {index + 1}", "no column is there to take it")
    return {column: cell for column, cell in zip(columns, cells, strict=False) if column}


def _decimal_marks(columns: Columns, lines: list[PastedLine]) -> str:
    """The marks that some number of the table shows to be decimal ones."""
    numeric = [
        i for i, each in enumerate(columns) if each and isinstance(each.notation, NumberNotation)
    ]
    texts = {cells[i].strip() for _, cells in lines for i in numeric if i < len(cells)}
    found = (_DECIMAL_MARK.search(text) for text in texts)
    return "".join({match[1] or match[2] for match in found if match})


def _filled(target: PasteTarget, text: str, marks: str) -> list[InputRow]:
    cells: dict[RowKey, dict[Attribute, str]] = {}
    for keys, columns in target.cells:
        for key in keys:
            cells.setdefault(key, {}).update(dict.fromkeys(columns, text))
    return [InputRow(1, row, marks, key) for key, row in cells.items()]
