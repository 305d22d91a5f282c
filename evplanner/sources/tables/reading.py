"""From a file of any supported kind to its tables. The content decides, not the extension."""

from pathlib import Path

from evplanner.files.disk import read_bytes
from evplanner.model.errors import InputError
from evplanner.sources.tables.decoding import decode
from evplanner.sources.tables.delimited import delimited_table
from evplanner.sources.tables.graphml import graphml_tables, is_graphml
from evplanner.sources.tables.markup import kml_in_archive, xml_table
from evplanner.sources.tables.records import json_table
from evplanner.sources.tables.table import Table
from evplanner.sources.tables.workbook import workbook_tables

_ZIP = b"PK\x03\x04"
_OTHER_KINDS = {
    b"\xd0\xcf\x11\xe0": "is an old or password-protected Excel file: save it as XLSX or CSV",
    b"\x1f\x8b": "is compressed: unpack it first",
    b"%PDF": "is a PDF, not a table",
}


def read_tables(path: Path, encoding: str = "") -> list[Table]:
    """The file's tables, at least one."""
    return tables_in(read_bytes(path), path.name, encoding)


def tables_in(data: bytes, name: str, encoding: str = "") -> list[Table]:
    """The tables in a file's content, at least one."""
    for start, cause in _OTHER_KINDS.items():
        if data.startswith(start):
            raise InputError(f"{name}: {cause}")
    if data.startswith(_ZIP):
        data = kml_in_archive(data, name) or data
    if data.startswith(_ZIP):
        tables = workbook_tables(data, name)
    else:
        tables = _text_tables(*decode(data, name, encoding), name)
    if not tables:
        raise InputError(f"{name}: the file is empty")
    return tables


def _text_tables(text: str, notes: tuple[str, ...], name: str) -> list[Table]:
    start = "".join(text[:1000].split())
    if start.startswith("<"):
        return graphml_tables(text, name) if is_graphml(text) else [xml_table(text, name, notes)]
    table: Table | None
    # A title or a heading may begin with a bracket too.
    if start.startswith(("{", "[{", "[[", "[]")) or name.lower().endswith("json"):
        table = json_table(text, name, notes)
    else:
        table = delimited_table(text, name, notes)
    return [table] if table else []
