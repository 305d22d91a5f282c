"""What each online service's module provides, and what it works with."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from evplanner.files.json_file import parse_json
from evplanner.geo.basemap import Box
from evplanner.model.errors import InputError
from evplanner.sources.area import Area
from evplanner.sources.download import DownloadError, Request, download
from evplanner.sources.formats.format import Format
from evplanner.sources.progress import Reporter

Tile = TypeVar("Tile")


@dataclass(frozen=True)
class Account:
    """How the user reaches a service."""

    url: str
    key: str = field(default="", repr=False)


class Page(NamedTuple):
    """Everything that a service has within some boxes."""

    boxes: list[Box]
    records: list[Any]
    operators: Mapping[str, str] = {}


@dataclass
class Client:
    """Asks one service for JSON."""

    title: str
    account: Account
    reporter: Reporter
    _share_done: float | None = None

    def ask(self, path: str = "", **request: Any) -> Any:
        """The reply's data. `request` holds further fields of `Request`."""
        url = self.account.url.strip().rstrip("/") + path if path else self.account.url
        reporter = Reporter(self._report, self.reporter.cancel)
        reply = download(Request(self.title, url, key=self.account.key, **request), reporter)
        try:
            return parse_json(reply.decode("utf-8-sig", "replace"), self.title)
        except InputError:
            raise self.unusable() from None

    def records(self, data: Any, under: str = "") -> list[Any]:
        """The list that the data is, or that it holds under a key."""
        found = data.get(under) if under and isinstance(data, dict) else data
        if not isinstance(found, list):
            raise self.unusable()
        return found

    def unusable(self) -> DownloadError:
        """The error for a reply that is not what was asked for. It might echo the key."""
        cause = "the reply is cut off, or is not its list of stations; check the address"
        return DownloadError(f"{self.title}: {cause}")

    def each(self, tiles: list[Tile]) -> Iterator[Tile]:
        """The tiles, with progress counted over all of them."""
        for index, tile in enumerate(tiles):
            self._share_done = index / len(tiles)
            yield tile

    def _report(self, message: str, fraction: float | None) -> None:
        self.reporter.report(message, fraction if self._share_done is None else self._share_done)


@dataclass(frozen=True)
class Service:
    """One place to download stations from."""

    format: Format
    about: str  # what it offers, for the user
    url: str  # the usual one; the user may set another
    pages: Callable[[Client, Area], Iterator[Page]]
    key_from: str = ""  # where to get a key, if it needs one
