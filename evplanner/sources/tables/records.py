"""Finds the records in nested data: JSON, JSON Lines, GeoJSON, or XML that has been parsed."""

from collections.abc import Iterator
from typing import Any

from evplanner.files.json_file import parse_json, refuse_too_many_values
from evplanner.sources.tables import cells, geometry
from evplanner.sources.tables.grid import HEAD_ROWS, grid_table
from evplanner.sources.tables.nesting import flatten, is_tariff
from evplanner.sources.tables.roles import POSITION_FIELDS, STATION_ROLES, role_of, roles_of
from evplanner.sources.tables.table import MAX_ROWS, Row, Table, headings_of, too_many_rows

Record = dict[str, Any]

# Where known sources keep their records.
_KNOWN_LISTS = ("features", "elements", "fuelstations", "locations", "nodes")
_NAMES = ("name", "title")
_ITEMS_TRIED = 50
_SAMPLED_FOR_HEADINGS = 2000


def json_table(text: str, name: str, notes: tuple[str, ...] = ()) -> Table:
    """The table in a JSON text."""
    return data_table(_parse(text, name), name, notes)


def data_table(data: Any, name: str, notes: tuple[str, ...] = ()) -> Table:
    """The table in parsed data.

    Its rows are the outermost objects that have a position, wherever those lie. Failing that,
    they are the longest list.
    """
    lines = _grid_lines(data)
    if lines and len(lines) <= MAX_ROWS + HEAD_ROWS:
        numbered = list(enumerate(lines, start=1))
        if table := grid_table(name, lambda: iter(numbered), len(lines), notes=notes):
            return table
    records = _located_records(data) or _longest_list(data)
    fields = data.items() if isinstance(data, dict) else ()
    outer = {key: None if value is records else value for key, value in fields}
    return records_table(name, records, outer=Row.of_record(outer), notes=notes)


def records_table(name: str, records: list[Any], **facts: Any) -> Table:
    """A row for each object. `facts` are further fields of `Table`."""
    if len(records) > MAX_ROWS:
        raise too_many_rows(name)
    sample = records[:: len(records) // _SAMPLED_FOR_HEADINGS + 1]

    def rows() -> Iterator[Row]:
        for number, record in enumerate(records, start=1):
            yield Row.of_record(_feature_fields(record), number)

    return Table(name, headings_of(map(_feature_fields, sample), name), rows, len(records), **facts)


def _parse(text: str, name: str) -> Any:
    first, _, rest = text.strip().partition("\n")
    if first.startswith("{") and first.rstrip().endswith("}") and rest.lstrip().startswith("{"):
        refuse_too_many_values(text, name)
        if text.count("\n{") > MAX_ROWS:
            raise too_many_rows(name)
        lines = enumerate(text.split("\n"), start=1)
        return [parse_json(line, f"{name}: record {n}") for n, line in lines if line.strip()]
    return parse_json(text, name)


def _grid_lines(data: Any) -> list[list[Any]]:
    """Rows that are lists, under the headings that are listed apart from them, as Socrata's are."""
    if isinstance(data, list):
        is_grid = data and isinstance(data[0], list) and not _any_is_located(data[0])
        return [line for line in data if isinstance(line, list)] if is_grid else []
    if not isinstance(data, dict):
        return []
    if lines := _transposed(data):
        return lines
    for key in ("data", "rows", "records", "values"):
        if isinstance(data.get(key), list) and (lines := _grid_lines(data[key])):
            headings = _column_names(data)
            return [headings, *lines] if headings else lines
    return _grid_lines(data.get("result"))


def _column_names(data: Record) -> list[Any]:
    for key, value in data.items():
        if key in ("columns", "fields") and isinstance(value, list):
            return [c.get("name", c.get("id")) if isinstance(c, dict) else c for c in value]
        if isinstance(value, dict) and (names := _column_names(value)):
            return names
    return []


def _transposed(data: Record) -> list[list[Any]]:
    """The lines of an object that holds a table column by column, as pandas saves one."""
    if not all(isinstance(column, list | dict) for column in data.values()):
        return []
    if not any(_field_of(key) == "lat" for key in data):
        return []
    columns = [list(c.values()) if isinstance(c, dict) else c for c in data.values()]
    return [list(data), *map(list, zip(*columns, strict=False))]


def _located_records(data: Any) -> list[Any]:
    if isinstance(data, list):
        return data if _any_is_located(data) else _records_in_each(data)
    if not isinstance(data, dict):
        return []
    for key, value in data.items():
        if cells.fold(key) in _KNOWN_LISTS and isinstance(value, list):
            # A way among Overpass's elements may list its corners, which are no records.
            records = _located_records(value)
            if records:
                return value if key == "elements" else records
    if data.get("type") == "Feature":
        return [data]
    if _is_keyed_by_id(data):
        return [{"id": key} | value for key, value in data.items() if isinstance(value, dict)]
    inner = _alike_together([_located_records(value) for value in data.values()])
    # One site may hold further positions: of its chargers, say, which have no names.
    is_one_site = _is_located(data) and (not inner or (_is_named(data) and not _is_named(inner[0])))
    is_bare_position = all(_field_of(key) in ("lat", "lon", "x", "y") for key in data)
    return [data] if is_one_site and not is_bare_position else inner


def _records_in_each(groups: list[Any]) -> list[Any]:
    """The records of a list of groups, such as OICP's operators. Each gets its group's operator."""
    records: list[Any] = []
    for index, group in enumerate(groups):
        if index == _ITEMS_TRIED and not records:
            break
        fields = group.items() if isinstance(group, dict) else ()
        operator = {key: value for key, value in fields if _field_of(key) == "operator"}
        for record in _located_records(group):
            records.append(operator | record if operator and isinstance(record, dict) else record)
    return records


def _alike_together(lists: list[list[Any]]) -> list[Any]:
    """The longest list of records, joined by the others whose records have like keys."""
    longest = max(lists, key=lambda each: (len(each), len(_keys(each))), default=[])
    keys = _keys(longest)
    alike = [each for each in lists if each and 3 * len(_keys(each) & keys) >= 2 * len(keys)]
    return [record for each in alike for record in each] if len(alike) > 1 else longest


def _keys(records: list[Any]) -> set[str]:
    return {key for each in records[:_ITEMS_TRIED] if isinstance(each, dict) for key in each}


def _is_keyed_by_id(data: Record) -> bool:
    objects = [value for value in data.values() if isinstance(value, dict)]
    located = [each for each in objects[:_ITEMS_TRIED] if _is_located(each)]
    return len(located) > 1 and 2 * len(objects) > len(data) and not _is_keyed_by_id(located[0])


def _any_is_located(items: list[Any]) -> bool:
    return any(map(_is_located, items[:: len(items) // _ITEMS_TRIED + 1]))


def _is_located(record: Any) -> bool:
    """Whether the object has a position of its own, outside any list that it holds."""
    if not isinstance(record, dict):
        return False
    return record.get("type") == "Feature" or any(
        geometry.is_wkt(cell) or _is_position(heading, cell) for heading, cell in flatten(record)
    )


def _is_position(heading: str, cell: Any) -> bool:
    fields = {role.field for role in roles_of(heading, STATION_ROLES)}
    if "lat" in fields:
        return cells.degrees(cell) is not None
    if fields.isdisjoint(POSITION_FIELDS):
        return "y" in fields and cells.degrees(cell) is not None
    return all(cells.degrees(part) is not None for part in geometry.pair(cell))


def _is_named(record: Any) -> bool:
    return isinstance(record, dict) and any(cells.fold(key) in _NAMES for key in record)


def _field_of(heading: str) -> str:
    role = role_of(heading)
    return role.field if role else ""


def _longest_list(data: Any) -> list[Any]:
    if not isinstance(data, dict):
        return data if isinstance(data, list) else []
    if is_tariff(data):
        return [data]
    for key, value in data.items():
        if cells.fold(key) in _KNOWN_LISTS and isinstance(value, list):
            return value
    lists = [each for each in map(_longest_list, data.values()) if each]
    return max((each for each in lists if isinstance(each[0], dict)), key=len, default=[])


def _feature_fields(record: Any) -> Any:
    """A GeoJSON feature as its properties, with the middle of its geometry."""
    if not isinstance(record, dict) or record.get("type") != "Feature":
        return record
    properties = record.get("properties")
    fields = {"id": record["id"]} if "id" in record else {}
    fields |= properties if isinstance(properties, dict) else {}
    return fields | geometry.position_fields(geometry.geojson_points(record.get("geometry")))
