"""The trip file."""

import os
from pathlib import Path
from typing import Any

from evplanner.files.json_file import read_json, validate, write_json
from evplanner.model.base import FrozenModel
from evplanner.model.errors import InputError
from evplanner.model.trip import Trip
from evplanner.model.validation import quoted

FORMAT = "evplanner-trip"
VERSION = 1


def load_trip(path: str | os.PathLike[str]) -> Trip:
    """Read a trip file. Raises `InputError`, naming the file, the place and the cause."""
    return trip_from_dict(read_json(Path(path)), Path(path))


def save_trip(trip: Trip, path: str | os.PathLike[str]) -> None:
    """Write a trip file. If that fails, with `InputError`, any older file is left whole."""
    write_json(Path(path), trip_to_dict(trip))


def trip_from_dict(data: Any, source: Path | str) -> Trip:
    """The trip in JSON data. `source` names it in errors."""
    if not isinstance(data, dict):
        raise InputError(f"{source}: is not a trip file: it must hold one object in {{ }}")
    # These two come first: another format's keys would all look like misspellings.
    if (found := data.get("format", FORMAT)) != FORMAT:
        raise InputError(f"{source}: format: is {quoted(found)}, but a trip has {quoted(FORMAT)}")
    if isinstance(version := data.get("version"), int | float) and version > VERSION:
        raise InputError(
            f"{source}: version: the file has the newer format version {version}, and this "
            f"EV Planner reads up to version {VERSION}; please update EV Planner"
        )
    return validate(Trip, data, source)


def trip_to_dict(trip: Trip) -> dict[str, Any]:
    """The trip as JSON data, without the values that are defaults."""
    fields = _dump(trip, exclude={"meta": True, "network": {"nodes", "links"}})
    # One by one, since a single call for a whole register would hold the GIL for long.
    for key, entries in ("nodes", trip.network.nodes), ("links", trip.network.links):
        if entries:
            fields["network"][key] = [_dump(entry) for entry in entries]
    header = {"format": FORMAT, "version": VERSION, "currency": trip.currency}
    return header | fields | ({"meta": trip.meta} if trip.meta else {})


def trip_schema() -> dict[str, Any]:
    """The JSON Schema of the trip file."""
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **Trip.model_json_schema()}


def _dump(model: FrozenModel, exclude: Any = None) -> dict[str, Any]:
    return model.model_dump(mode="json", by_alias=True, exclude_defaults=True, exclude=exclude)
