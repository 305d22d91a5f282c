"""What a file holds for the window: a trip, or an exported route."""

from pathlib import Path
from typing import NamedTuple

from evplanner.files.exports.route_file import is_route, route_from_dict
from evplanner.files.json_file import read_json
from evplanner.files.trip_file import trip_from_dict
from evplanner.locations import EXAMPLES
from evplanner.model.errors import InputError
from evplanner.model.front import Front
from evplanner.model.trip import Trip

_OWN_KEYS = {"vehicle", "journey", "network"}


class ForeignFileError(InputError):
    """Valid JSON from another program, which may list stations."""


class FileContent(NamedTuple):
    """A file's content, ready to be shown."""

    trip: Trip
    source: Path | None = None
    route: Front | None = None

    @property
    def save_path(self) -> Path | None:
        """Where Save may write: never over an example, and never a trip over a route."""
        return None if self.route or not self.source or is_example(self.source) else self.source


def read_document(path: Path) -> FileContent:
    """Read a trip or a route, or raise `InputError`."""
    data = read_json(path)
    source = path.absolute()
    fields = data if isinstance(data, dict) else {}
    kind = str(fields.get("format"))
    if not kind.startswith("evplanner") and not _OWN_KEYS & fields.keys():
        raise ForeignFileError(f"{path}: is not a trip file: it has no vehicle, journey or network")
    if is_route(data):
        route = route_from_dict(data, path)
        return FileContent(route.trip, source, route)
    return FileContent(trip_from_dict(data, path), source)


def is_example(path: Path) -> bool:
    """Whether a file is one of those that come with the program."""
    return path.resolve().is_relative_to(EXAMPLES.resolve())
