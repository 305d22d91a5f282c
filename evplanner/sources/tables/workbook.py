"""The sheets of an Excel workbook."""

import contextlib
import functools
import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from evplanner.model.errors import InputError
from evplanner.sources.tables.grid import Line, grid_table
from evplanner.sources.tables.table import Table

MAX_UNPACKED_MB = 1024
MAX_SHEETS = 50
# A real workbook unpacks to some ten times its size. Small ones are exempt.
MAX_GROWTH = 100
_SMALL_MB = 16
_EXCEL_ROWS = 2**20


def workbook_tables(data: bytes, name: str) -> list[Table]:
    """A table for each visible sheet that holds anything."""
    import openpyxl

    with _damage_as_input_error(name), warnings.catch_warnings(action="ignore"):
        _check_archive(data, name)
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    if len(sheets) > MAX_SHEETS:
        raise InputError(f"{name}: has more than the limit of {MAX_SHEETS} sheets")
    tables = []
    for sheet in sheets:
        title = name if len(sheets) == 1 else f"{name}, sheet {sheet.title}"
        about_rows = sheet.max_row or 0
        sheet.reset_dimensions()  # Some programs state a wrong size, which would hide cells.
        tables.append(grid_table(title, functools.partial(_lines, sheet, title), about_rows))
    return [table for table in tables if table]


def _check_archive(data: bytes, name: str) -> None:
    parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
    if not any(part.filename.startswith("xl/") for part in parts):
        raise InputError(f"{name}: is no Excel workbook: unpack it, or save it as XLSX or CSV")
    unpacked = sum(part.file_size for part in parts)
    if unpacked > MAX_UNPACKED_MB * 2**20:
        raise InputError(f"{name}: unpacks to more than the limit of {MAX_UNPACKED_MB} MB")
    if unpacked > max(MAX_GROWTH * len(data), _SMALL_MB * 2**20):
        raise InputError(
            f"{name}: unpacks to more than {MAX_GROWTH} times its size: save it as CSV"
        )


def _lines(sheet: Any, name: str) -> Iterator[Line]:
    with _damage_as_input_error(name):
        yield from zip(range(1, _EXCEL_ROWS + 1), sheet.iter_rows(values_only=True), strict=False)


@contextlib.contextmanager
def _damage_as_input_error(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl lets out whatever its zip and XML readers raise.
        raise InputError(f"{name}: the workbook or archive is damaged or cut off") from None
