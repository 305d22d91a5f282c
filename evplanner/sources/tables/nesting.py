"""A nested record as cells under headings such as "gps.lat", whichever way its source nests it.

Sources wrap plain values in many ways: in a list of translations, in an object with a unit, in a
list of names and values, or as JSON inside a text. All of those are unwrapped here. What stays
nested is a list of objects, such as a site's connectors, which becomes one `Nested` cell.
"""

import ast
import contextlib
import json
import re
import warnings
from collections.abc import Iterator
from typing import Any

from evplanner.files.json_file import parse_json
from evplanner.model.errors import InputError
from evplanner.sources.plugs import plug_names
from evplanner.sources.tables import cells, geometry
from evplanner.sources.tables.cells import fold
from evplanner.sources.tables.opening_hours import weekly_hours

# Objects that only wrap a record's own fields: GeoJSON, Overpass, ArcGIS, Opendatasoft, NOBIL.
_WRAPPERS = ("properties", "tags", "attributes", "fields", "csmd")
_VALUE_KEYS = ("extendedvalueg", "value", "values", "text")
_BESIDE_A_VALUE = ("lang", "language", "languagecode", "unit", "units")
_NAMES_AND_VALUES = (("attrname", "trans"), ("name", "value"), ("key", "value"), ("k", "v"))
_CONNECTORS = re.compile(r"(?:conn(?:ect(?:or|ion))?|plug|socket|outlet|evse|charger|port)s?")
_LITERAL_STARTS = ("[{", '{"', "{'", "[ {", "[\n", "{\n", "['", '["')
_LONGEST_LITERAL = 100_000
_MOST_DEPTH = 24


class Nested(list[dict[str, Any]]):
    """A list of objects inside a record. Their fields' headings begin with `heading`."""

    heading = ""


class Tariffs(list[dict[str, Any]]):
    """Tariffs in the form of OCPI or DATEX II. Each is one value, and is not taken apart."""


def flatten(record: Any, prefix: str = "") -> list[tuple[str, Any]]:
    """An object's fields by heading. Of two with one heading, the later is meant."""
    if not isinstance(record, dict) or prefix.count(".") > _MOST_DEPTH:
        return []
    wrapped: list[tuple[str, Any]] = []
    own: list[tuple[str, Any]] = []
    for key, value in record.items():
        if isinstance(value, str) and value.startswith(_LITERAL_STARTS):
            value = parse_literal(value)
        if isinstance(value, dict | list):
            value = _unwrapped(key, value)
        if not isinstance(value, dict):
            if isinstance(value, Nested):
                value.heading = prefix + key
            own.append((prefix + key, value))
        elif not prefix and fold(key) in _WRAPPERS:
            wrapped += flatten(value)
        else:
            own += flatten(value, f"{prefix}{key}.")
    return wrapped + own


def all_fields(record: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Like `flatten`, with the fields of each object in a nested list in place of the list."""
    for heading, cell in flatten(record, prefix):
        if isinstance(cell, Nested):
            for item in cell:
                yield from all_fields(item, f"{heading}.")
        else:
            yield heading, cell


def is_literal(cell: Any) -> bool:
    """Whether the cell is a list or an object, written out as text."""
    return isinstance(cell, str) and cell.startswith(_LITERAL_STARTS)


def parse_literal(text: str) -> Any:
    """The data in a text of JSON, or of Python as pandas writes it; else the text."""
    if len(text) > _LONGEST_LITERAL:
        return text
    with contextlib.suppress(InputError):
        return parse_json(text, "")
    try:
        with warnings.catch_warnings(action="ignore"):
            return parse_json(json.dumps(ast.literal_eval(text)), "")
    except (InputError, ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return text


def _unwrapped(key: str, value: Any, depth: int = 0) -> Any:
    """A scalar, a list of scalars, a plain object, `Nested` or `Tariffs`."""
    if not value or depth > _MOST_DEPTH:
        return None if isinstance(value, dict | list) else value
    if isinstance(value, dict):
        return _unwrapped_object(key, value, depth)
    if not isinstance(value, list):
        return value
    items = [item for item in value if isinstance(item, dict)]
    if not items:
        return value
    if is_tariff(items[0]):
        return Tariffs(items)
    if _value_key(items[0]):
        values = [_unwrapped(key, item, depth + 1) for item in items]
        is_translated = any(_local_name(name).startswith("lang") for name in items[0])
        return next(filter(None, values), None) if is_translated or len(values) == 1 else values
    if _holds_numbered_objects(items[0]):  # as each of NOBIL's connectors holds its attributes
        items = [_by_name(list(i.values())) or i for i in items if _holds_numbered_objects(i)]
    return _by_name(items) or weekly_hours(items) or Nested(items)


def _unwrapped_object(key: str, value: dict[str, Any], depth: int) -> Any:
    if geometry.is_geojson(value):
        return geometry.position_fields(geometry.geojson_points(value))
    if (value_key := _value_key(value)) is not None:
        inner = _unwrapped(key, value[value_key], depth + 1)
        unit = value.get("unit") or value.get("units")
        return f"{cells.text(inner)} {cells.text(unit)}" if unit else inner
    if is_tariff(value) or _local_name(key) == "refillpoint":  # XML has no list of one.
        return _unwrapped(key, [value], depth + 1)
    if _holds_numbered_objects(value) or _holds_connectors(key, value):
        return _unwrapped(key, list(value.values()), depth + 1)
    return value


def _holds_numbered_objects(value: dict[str, Any]) -> bool:
    return bool(value) and all(k.isdecimal() and isinstance(v, dict) for k, v in value.items())


def _holds_connectors(key: str, value: dict[str, Any]) -> bool:
    """Whether it holds connectors under keys that only tell them apart, such as "A" and "B"."""
    if not _CONNECTORS.fullmatch(fold(key)):
        return False
    return all(isinstance(item, dict) and not plug_names(name) for name, item in value.items())


def is_tariff(value: dict[str, Any]) -> bool:
    """Whether the object is an OCPI tariff or a DATEX II energy rate."""
    keys = set(map(fold, value))
    return "energyprice" in keys or keys >= {"currency", "elements"}


def _value_key(value: dict[str, Any]) -> str | None:
    """The key of the one value that the object wraps, if that is all that it does."""
    if len(value) > 3:
        return None
    keys = {_local_name(key): key for key in value}
    if not all(name in _VALUE_KEYS or name in _BESIDE_A_VALUE for name in keys):
        return None
    return next((keys[name] for name in _VALUE_KEYS if name in keys), None)


def _by_name(items: list[dict[str, Any]]) -> dict[str, Any]:
    """A list of names and values as an object; empty if it is no such list."""
    keys = {fold(key): key for key in items[0]}
    for name, value in _NAMES_AND_VALUES:
        if name in keys and value in keys and (len(keys) == 2 or name == "attrname"):
            return {cells.text(item.get(keys[name])): item.get(keys[value]) for item in items}
    return {}


def _local_name(key: str) -> str:
    """The key folded, without the namespace that it has when converted from XML."""
    return fold(key.rpartition(":")[2])
