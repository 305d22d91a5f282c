"""CSV, with any usual separator."""

import contextlib
import csv
import re
from collections.abc import Iterator
from itertools import islice

from evplanner.model.errors import InputError
from evplanner.sources.tables.grid import HEAD_ROWS, HeadingScore, Line, grid_table, heading_score
from evplanner.sources.tables.table import (
    MAX_COLUMNS,
    MAX_ROWS,
    Table,
    too_many_columns,
    too_many_rows,
)

_SEPARATORS = ";\t|,"  # In a tie, commas are taken for decimal ones.
_LONG_LINE = 2**20
_LINE = re.compile(r"[^\r\n]+(?:\r\n?|\n)?|\r\n?|\n")


def delimited_table(text: str, name: str, notes: tuple[str, ...]) -> Table | None:
    """The table in a text, split by the separator that gives the best headings."""
    separator = max(_SEPARATORS, key=lambda each: _score(text[:500_000], each))
    line_ends = text.count("\n") or text.count("\r")
    # Blank lines and cells of several lines are no rows, so a count near the limit is checked.
    if line_ends > 4 * MAX_ROWS or (
        line_ends > MAX_ROWS
        and sum(any(line) for _, line in _lines(text, separator, name)) > MAX_ROWS + HEAD_ROWS
    ):
        raise too_many_rows(name)
    return grid_table(
        name,
        lambda: _lines(text, separator, name),
        line_ends,
        notes=notes,
        decimal_mark="." if separator == "," else "",
    )


def _score(text: str, separator: str) -> tuple[HeadingScore, int]:
    """The score and the width of the line that is most like headings, when split this way."""
    no_headings = HeadingScore(0, 0)
    scores = [(no_headings, 0)]
    with contextlib.suppress(InputError):
        for _, line in islice(_lines(text, separator, ""), HEAD_ROWS):
            scores.append((heading_score(line), len(line)))
    best, best_width = max(scores)
    if best.known:
        return best, best_width
    # Without known headings, the widest split is the best sign.
    return no_headings, max(width for _, width in scores)


def _lines(text: str, separator: str, name: str) -> Iterator[Line]:
    ended = False

    def pieces() -> Iterator[str]:
        nonlocal ended
        for match in _LINE.finditer(text):
            piece = match.group()
            if len(piece) > _LONG_LINE and piece.count(separator) > MAX_COLUMNS:
                raise too_many_columns(name)  # Split into cells, it could fill the memory.
            yield piece
        ended = True

    reader = csv.reader(pieces(), delimiter=separator, skipinitialspace=separator != "\t")
    start = 1
    with contextlib.suppress(csv.Error):  # A cell is longer than the csv module's limit.
        for line in reader:
            if ended:
                break
            yield start, line
            start = reader.line_num + 1
        else:
            return
    raise InputError(f'{name}: line {start}: a cell never ends; is a quotation mark (") unclosed?')
