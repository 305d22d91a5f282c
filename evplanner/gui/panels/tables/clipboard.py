"""Cells as the tab-separated text that spreadsheets copy and paste."""

import csv
import dataclasses
import io
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from evplanner.gui.fields.numbers import Unit
from evplanner.gui.panels.attributes import Attribute, Units
from evplanner.gui.panels.notation import Number
from evplanner.gui.panels.tables.sheet import CellError, Entry, Key, Row, Sheet
from evplanner.model.errors import InputError
from evplanner.model.formatting import currency_symbol
from evplanner.model.network import Network
from evplanner.model.validation import quoted, suggestion

_TITLE_LINES = 5  # that may stand above the headings
_HEADING = re.compile(r"(.*?)\s*(?:[(\[](.*)[)\]])?", re.DOTALL)
# A mark that cannot stand for thousands, as in 0,395 or 12,5.
_SURE_MARK = re.compile(r"(?:^-?0|\d{4})([.,])\d+$|([.,])(?:\d{1,2}|\d{4,})$")

Line = tuple[int, list[str]]  # its number from 1, and its cells
Columns = Sequence[Attribute | None]  # None for one without a heading


class Target(NamedTuple):
    """Where cells without headings go."""

    keys: Sequence[Key]  # the rows from the first selected one down
    columns: Sequence[Attribute]  # the columns from the first selected one on
    cells: Sequence[tuple[Sequence[Key], Sequence[Attribute]]] = ()  # blocks that one value fills


def copy_text(
    sheet: Sheet,
    network: Network,
    rows: Iterable[Row],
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
    cells = [(sheet.copy_reader(network, each.field), each.notation.write) for each in columns]
    for row in rows:
        writer.writerow(
            "" if (value := read(row)) is None else write(value, point) for read, write in cells
        )
    return text.getvalue()


def read_entries(
    sheet: Sheet, text: str, units: Units, target: Target, local_marks: str = "."
) -> list[Entry]:
    """What pasted text asks for.

    Under headings, each row says itself which item it is. Without them, cells go to the target.
    """
    if not text:
        raise InputError("the clipboard holds no text; copy some cells first")
    text = text.removeprefix("\ufeff")
    columns: Columns
    if headed := _under_headings(sheet, text, units):
        columns, lines = headed
        if not lines:
            raise InputError("the clipboard holds headings, but no rows beneath them")
        fields = {column.field for column in columns if column}
        by_name = any(naming <= fields for naming in sheet.naming_fields)
    else:
        columns, lines = target.columns, _lines(text, "\t")
        by_name = not target.keys
        if target.cells and [len(cells) for _, cells in lines] == [1]:
            return _filled(target, lines[0][1][0], local_marks)
    marks = _decimal_marks(columns, lines) or local_marks
    entries = []
    for index, line in enumerate(lines):
        key = target.keys[index] if not by_name and index < len(target.keys) else None
        entry = Entry(line[0], _cells(line, columns), marks, key)
        if not any(map(str.strip, entry.cells.values())) and (headed or key is None):
            continue
        fields = {column.field for column in entry.cells}
        if key is None and not any(naming <= fields for naming in sheet.naming_fields):
            raise entry.refusal(
                f"there is no {sheet.noun} left to put it on; {sheet.naming_advice}"
            )
        entries.append(entry)
    return entries


def _lines(text: str, separator: str) -> list[Line]:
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
    return [(number, cells or [""]) for number, cells in enumerate(rows, start=1)]


def _under_headings(sheet: Sheet, text: str, units: Units) -> tuple[Columns, list[Line]] | None:
    attributes = sheet.attributes(units)
    labels = {column.label.casefold() for column in attributes.values()}
    for separator in "\t" if "\t" in text else ";,":
        lines = _lines(text, separator)
        for number, cells in lines[:_TITLE_LINES]:
            names = [_split_heading(cell)[0] for cell in cells if cell.strip()]
            hits = sum(name in labels or name in attributes for name in names)
            alone = number == len(cells) == 1 < len(lines) and not labels.isdisjoint(names)
            if alone or hits >= max(2, len(names) / 2):
                return _columns(sheet, (number, cells), units), lines[number:]
    return None


def _split_heading(cell: str) -> tuple[str, str]:
    match = _HEADING.fullmatch(cell.strip().casefold())
    assert match  # The pattern fits any text.
    return match[1], (match[2] or "").replace(" ", "")


def _columns(sheet: Sheet, headings: Line, units: Units) -> Columns:
    columns: list[Attribute | None] = []
    for position, cell in enumerate(headings[1], start=1):
        try:
            column = _column(sheet, cell, units) if cell.strip() else None
            if column and any(other and other.field == column.field for other in columns):
                raise InputError(f"there are two columns for “{column.label}”")
        except InputError as error:
            raise CellError(f"row {headings[0]}, column {position}", str(error)) from None
        columns.append(column)
    return columns


def _column(sheet: Sheet, heading: str, units: Units) -> Attribute:
    name, symbol = _split_heading(heading)
    attributes = sheet.attributes(units)
    column = next((each for each in attributes.values() if each.label.casefold() == name), None)
    if column is None and name in attributes:
        return _as_stored(attributes[name])
    if column is None:
        labels = [each.label for each in attributes.values()]
        hint = suggestion(name, labels)
        raise InputError(f"rename or leave out the unknown column {quoted(heading.strip())}{hint}")
    if not symbol:
        return column
    other = sheet.attributes(units._replace(miles=not units.miles))[column.field]
    symbol = symbol.replace(units.currency.casefold(), currency_symbol(units.currency).casefold())
    for candidate in column, other:
        if candidate.symbol.casefold() == symbol:
            return candidate
    raise InputError(f"{quoted(heading.strip())} has another unit than “{column.title}”")


def _as_stored(column: Attribute) -> Attribute:
    """For a column headed by a key of the trip file, such as `wait_h`, and so in its unit."""
    if not isinstance(number := column.notation, Number):
        return column
    quantity = dataclasses.replace(number.quantity, unit=Unit())
    return dataclasses.replace(column, notation=dataclasses.replace(number, quantity=quantity))


def _cells(line: Line, columns: Columns) -> dict[Attribute, str]:
    number, cells = line
    for index, cell in enumerate(cells):
        if cell.strip() and (index >= len(columns) or columns[index] is None):
            raise CellError(f"row {number:,}, column {index + 1}", "no column is there to take it")
    return {column: cell for column, cell in zip(columns, cells, strict=False) if column}


def _decimal_marks(columns: Columns, lines: list[Line]) -> str:
    """The marks that some number of the table shows to be decimal ones."""
    numeric = [i for i, each in enumerate(columns) if each and isinstance(each.notation, Number)]
    texts = {cells[i].strip() for _, cells in lines for i in numeric if i < len(cells)}
    found = (_SURE_MARK.search(text) for text in texts)
    return "".join({match[1] or match[2] for match in found if match})


def _filled(target: Target, text: str, marks: str) -> list[Entry]:
    cells: dict[Key, dict[Attribute, str]] = {}
    for keys, columns in target.cells:
        for key in keys:
            cells.setdefault(key, {}).update(dict.fromkeys(columns, text))
    return [Entry(1, row, marks, key) for key, row in cells.items()]
