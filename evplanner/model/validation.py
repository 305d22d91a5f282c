"""Turns pydantic's findings into one sentence and the place that it is about."""

import difflib
import json
from types import UnionType
from typing import Annotated, Any, NamedTuple, Union, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

Location = tuple[int | str, ...]

# Comparing spellings is slow, so past these a suggestion only mends case and spaces.
_MOST_COMPARED = 10_000
_LONGEST_COMPARED = 100
_MOST_LISTED = 10

_EXPECTED = {
    "float_type": "a number",
    "finite_number": "a finite number",
    "string_type": "text in double quotes",
    "string_unicode": "valid Unicode text",
    "bool_type": "true or false",
    "tuple_type": "a list in [ ]",
    "dict_type": "an object in { }",
    "model_type": "an object in { }",
}


class FieldError(ValueError):
    """Raised by a validator to blame something inside the part that it checks."""

    def __init__(self, location: Location, cause: str) -> None:
        super().__init__(cause)
        self.location = location


class Fault(NamedTuple):
    """What is wrong, and where: `network.nodes[3] ("Lyon").wait_h`."""

    place: str
    cause: str


def describe(error: ValidationError, model: type[BaseModel], data: Any) -> Fault:
    """The most telling of the faults that validating `data` as `model` found."""
    # A misspelt key also leaves a key missing, and the spelling is the real cause.
    found = min(
        error.errors(include_url=False), key=lambda details: details["type"] != "extra_forbidden"
    )
    location = found["loc"]
    if isinstance(raised := found.get("ctx", {}).get("error"), FieldError):
        location += raised.location
    return Fault(_place(location, data), _cause(found, model))


def suggestion(word: str, known: list[str]) -> str:
    """`; did you mean "x"?` when one of the known words is close, else nothing."""
    by_folded = {name.casefold(): name for name in known}
    folded = word.strip().casefold()
    if len(known) > _MOST_COMPARED or len(folded) > _LONGEST_COMPARED:
        close = [folded] if folded in by_folded else []
    else:
        close = difflib.get_close_matches(folded, by_folded, n=1, cutoff=0.5)
    return f"; did you mean {quoted(by_folded[close[0]])}?" if close else ""


def quoted(value: Any) -> str:
    """A value as it stands in a JSON file, shortened to fit a message."""
    text = json.dumps(value, ensure_ascii=False, default=str, skipkeys=True)
    return text if len(text) <= 60 else text[:57] + "..."


def _place(location: Location, data: Any) -> str:
    place = ""
    for step in location:
        try:
            data = data[step]
        except (LookupError, TypeError):
            data = None
        place += f"[{step}]{_identity(data)}" if isinstance(step, int) else f".{step[:60]}"
    return place.removeprefix(".")


def _identity(item: Any) -> str:
    if isinstance(item, dict) and "id" in item:
        return f" ({quoted(item['id'])})"
    if isinstance(item, dict) and "from" in item and "to" in item:
        return f" ({quoted(item['from'])} to {quoted(item['to'])})"
    return ""


def _cause(found: ErrorDetails, model: type[BaseModel]) -> str:
    value = found["input"]
    context = found.get("ctx", {})
    match found["type"]:
        case "extra_forbidden":
            key = str(found["loc"][-1])
            known = _keys_at(model, found["loc"][:-1])
            hint = suggestion(key, known) or _listed(known)
            return f"unknown key {quoted(key)}{hint}"
        case "missing":
            return "is missing"
        case "value_error":
            return str(context["error"])
        case "less_than_equal" if context["le"] == 1 and value <= 100:
            return f"must be a share from 0 to 1; for {value:g} % write {value / 100:g}"
        case "less_than_equal":
            return f"must be at most {context['le']:,.10g}, not {quoted(value)}"
        case "greater_than_equal" if context["ge"] == 0:
            return f"must not be negative, but is {quoted(value)}"
        case "greater_than_equal":
            return f"must be at least {context['ge']:,.10g}, not {quoted(value)}"
        case "too_long":
            return f"has too many entries; the limit is {context['max_length']:,}"
        case "string_too_short":
            return "must not be empty"
        case "literal_error":
            return f"must be {context['expected']}, not {quoted(value)}"
        case kind:
            if kind in _EXPECTED:
                return f"must be {_EXPECTED[kind]}, not {quoted(value)}"
            return f"{found['msg'].replace('Input should', 'must')}, not {quoted(value)}"


def _listed(keys: list[str]) -> str:
    more = ", …" if len(keys) > _MOST_LISTED else ""
    return f"; the known keys are {', '.join(keys[:_MOST_LISTED])}{more}"


def _keys_at(model: type[BaseModel], location: Location) -> list[str]:
    """The keys that the object at a location may have."""
    kind: Any = model
    for step in location:
        if get_origin(kind) is dict:
            kind = get_args(kind)[1]
        elif isinstance(step, int):
            kind = get_args(kind)[0]
        else:
            kind = _fields_by_key(kind)[step].annotation
        while get_origin(kind) in (Annotated, Union, UnionType):
            kind = get_args(kind)[0]
    return list(_fields_by_key(kind))


def _fields_by_key(model: type[BaseModel]) -> dict[str, FieldInfo]:
    fields = model.model_fields
    return {str(field.validation_alias or name): field for name, field in fields.items()}
