"""Taking a plan along: every format, chosen by the file's extension."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from evplanner.files.disk import write_atomically
from evplanner.files.exports.itinerary import Itinerary
from evplanner.files.exports.navigation import to_geojson, to_gpx
from evplanner.files.exports.route_file import route_to_dict
from evplanner.files.exports.spreadsheet import to_csv
from evplanner.files.exports.text import to_text
from evplanner.model.errors import InputError
from evplanner.model.front import Front


class ExportFormat(NamedTuple):
    """A kind of file, and what makes its content."""

    name: str
    render: Callable[[Itinerary], str | bytes]
    needs_coordinates: bool = False


def _json(data: Any) -> str:
    return json.dumps(data, indent=2, ensure_ascii=False) + "\n"


def _printed(kind: str) -> Callable[[Itinerary], bytes]:
    def render(itinerary: Itinerary) -> bytes:
        from evplanner.files.exports import printing  # Matplotlib is slow to load.

        return printing.render(itinerary, kind)

    return render


FORMATS = {
    ".json": ExportFormat("JSON", lambda itinerary: _json(route_to_dict(itinerary))),
    ".pdf": ExportFormat("PDF", _printed("pdf")),
    ".gpx": ExportFormat("GPX", to_gpx, needs_coordinates=True),
    ".geojson": ExportFormat(
        "GeoJSON", lambda each: _json(to_geojson(each)), needs_coordinates=True
    ),
    ".csv": ExportFormat("CSV", to_csv),
    ".txt": ExportFormat("Text", to_text),
    ".png": ExportFormat("PNG", _printed("png")),
    ".svg": ExportFormat("SVG", _printed("svg")),
}


def format_of(path: Path) -> ExportFormat:
    """The format that a file's extension names."""
    found = FORMATS.get(path.suffix.lower())
    if found is None:
        raise InputError(f"{path}: the extension must name a format: {', '.join(FORMATS)}")
    return found


def render(itinerary: Itinerary, path: Path) -> str | bytes:
    """The content of the file that a plan would be exported to."""
    chosen = format_of(path)
    try:
        return chosen.render(itinerary)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def export_route(itinerary: Itinerary, path: Path) -> None:
    """Write a plan, atomically, in the format that the extension names."""
    write_atomically(path, render(itinerary, path))


def front_json(front: Front) -> str:
    """The whole front as JSON in plain ASCII, which no console's encoding can damage."""
    data = front.to_dict()
    # A line for each plan: readable, and no single call holds up other threads for long.
    plans = ",\n".join(json.dumps(plan) for plan in data.pop("plans"))
    return f'{json.dumps(data)[:-1]}, "plans": [\n{plans}\n]}}\n'


def refuse_to_overwrite(trip_path: Path | None, path: Path) -> None:
    """Raise `InputError` if an export would replace the trip's own file."""
    if trip_path and trip_path.exists() and path.exists() and path.samefile(trip_path):
        raise InputError(f"{path}: is the trip itself; choose another name for the export")
