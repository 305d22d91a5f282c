"""JSON files, with errors that name the file, the place and the cause."""

import functools
import io
import json
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from evplanner.files.disk import read_bytes, unicode_encoding, write_atomically
from evplanner.model.errors import InputError
from evplanner.model.validation import describe, quoted

MAX_NESTING = 64
MAX_KEYS = 10_000  # Validation describes every unknown key, at a kilobyte each.
MAX_VALUES = 20_000_000  # Parsed, a value takes up to 30 times the room of its text.

# The entries of a list that are converted in one call. Such a call holds the GIL.
ENTRIES_AT_ONCE = 500

_CONTAINERS = (dict, list)

Model = TypeVar("Model", bound=BaseModel)


def read_json(path: Path) -> Any:
    """The data in a JSON file in any Unicode encoding."""
    return parse_json(_decode(read_bytes(path), path), path, MAX_KEYS)


def parse_json(text: str, source: Path | str, most_keys: int = MAX_VALUES) -> Any:
    """The data in JSON text. `source` names it in errors; `most_keys` holds for each object."""
    if not text.strip():
        raise InputError(f"{source}: the file is empty")
    refuse_too_many_values(text, source)
    too_deep = InputError(f"{source}: is nested more than {MAX_NESTING} levels deep")
    try:
        data = json.loads(text, object_pairs_hook=functools.partial(_object, most_keys))
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{source}: {place}: not valid JSON: {_syntax_cause(error)}") from None
    except RecursionError:
        raise too_deep from None
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    except ValueError:
        raise InputError(f"{source}: holds a number with too many digits") from None
    if _deeper_than(data, MAX_NESTING):
        raise too_deep
    return data


def refuse_too_many_values(text: str, source: Path | str) -> None:
    """Refuse JSON text that would fill the memory, without parsing it."""
    if len(text) > MAX_VALUES and sum(map(text.count, ",[{")) > MAX_VALUES:
        raise InputError(f"{source}: holds more than the limit of {MAX_VALUES:,} values")


def write_json(path: Path, data: Any, *, compact: bool = False) -> None:
    """Write UTF-8 JSON atomically: indented, or `compact`, which is several times quicker.

    The text is made in small pieces, so that other threads can run between them.
    """
    text = io.StringIO()
    if compact:
        text.writelines(_compact_pieces(data))
    else:
        json.dump(data, text, indent=2, ensure_ascii=False)
    text.write("\n")
    write_atomically(path, text.getvalue())


def validate(model: type[Model], data: Any, source: Path | str) -> Model:
    """The model that a file's data describes."""
    try:
        return model.model_validate(data, by_name=False)
    except ValidationError as error:
        place, cause = describe(error, model, data)
        raise InputError(": ".join(filter(None, (str(source), place, cause)))) from None


def _compact_pieces(data: Any) -> Iterator[str]:
    encode = json.JSONEncoder(ensure_ascii=False).encode
    if isinstance(data, dict) and data and all(isinstance(key, str) for key in data):
        for index, (key, value) in enumerate(data.items()):
            yield f"{', ' if index else '{'}{encode(key)}: "
            yield from _compact_pieces(value)
        yield "}"
    elif isinstance(data, list) and data:
        for first in range(0, len(data), ENTRIES_AT_ONCE):
            yield ", " if first else "["
            yield encode(data[first : first + ENTRIES_AT_ONCE]).removeprefix("[").removesuffix("]")
        yield "]"
    else:
        yield encode(data)


def _decode(data: bytes, path: Path) -> str:
    encoding = unicode_encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            f"{path}: line {line}: the text is in an unknown encoding; save the file as UTF-8"
        ) from None


def _object(most_keys: int, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(pairs) > most_keys:
        raise InputError(f"one object has more than the limit of {most_keys:,} keys")
    fields = dict(pairs)
    if len(fields) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        first, second, *_ = (quoted(value) for name, value in pairs if name == key)
        raise InputError(f"the key {quoted(key)} stands twice in one object: {first} and {second}")
    return fields


def _syntax_cause(error: json.JSONDecodeError) -> str:
    before = error.doc[: error.pos].rstrip()
    rest = error.doc[error.pos :].lstrip()
    if not rest:
        return "the file ends too early"
    if before.endswith(",") and rest[0] in "]}":
        return f"a comma must not stand before {rest[0]}"
    if rest.startswith(("//", "/*", "#")):
        return "comments are not allowed"
    if rest[0] in "'‘’“”„":
        return 'text needs plain double quotes (")'
    if before[-1:] == "," and before[-2:-1].isdigit() and rest[0].isdigit():
        return "a number needs a decimal point, not a comma"
    return error.msg[0].lower() + error.msg[1:].removesuffix(" at").removesuffix(" starting")


def _deeper_than(data: Any, limit: int) -> bool:
    level: list[Any] = [[data]]
    for _ in range(limit + 1):
        level = [
            inner
            for outer in level
            for inner in (outer.values() if isinstance(outer, dict) else outer)
            if isinstance(inner, _CONTAINERS)
        ]
    return bool(level)
