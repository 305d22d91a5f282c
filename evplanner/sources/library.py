"""The stations kept on this computer. SQLite makes each change atomic, also between instances."""

import contextlib
import functools
import json
import operator
import sqlite3
import time
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from types import GenericAlias
from typing import Any, NamedTuple, TypeVar

from pydantic import TypeAdapter

from evplanner.files.user_data import make_folder, set_aside
from evplanner.geo.basemap import Box
from evplanner.locations import user_folder
from evplanner.model.base import Amount
from evplanner.model.errors import InputError
from evplanner.sources.area import GLOBE, Area
from evplanner.sources.batch import Batch
from evplanner.sources.progress import NO_REPORTER, Reporter
from evplanner.sources.site import Outlet, Site

APPLICATION_ID = int.from_bytes(b"EVst")  # the format's name, in SQLite's header
VERSION = 2
LONGEST_WAIT_S = 60.0

# The statements that make each version out of the one before it. A new file runs them all.
_MIGRATIONS = (
    (
        """CREATE TABLE sites (source TEXT, key TEXT, name TEXT, operator TEXT, lat REAL, lon REAL,
           outlets TEXT, node_id TEXT, wait_h REAL, detour_km REAL, saved TEXT,
           PRIMARY KEY (source, key))""",
        "CREATE TABLE operators (number TEXT PRIMARY KEY, name TEXT)",
        f"PRAGMA application_id = {APPLICATION_ID}",
    ),
    (
        "ALTER TABLE sites ADD COLUMN address TEXT DEFAULT ''",
        "ALTER TABLE sites ADD COLUMN stalls INTEGER",
        "ALTER TABLE sites ADD COLUMN opening_hours TEXT DEFAULT ''",
        "ALTER TABLE sites ADD COLUMN country TEXT DEFAULT ''",
        "ALTER TABLE sites ADD COLUMN prices_dated TEXT DEFAULT ''",
    ),
)
# The fields of `Site` that are stored as they are. SQLite notices damage to its own structure but
# not to the values in it, so each is checked against its type on reading.
_FIELD_TYPES: dict[str, Any] = {
    "source": str,
    "key": str,
    "name": str,
    "operator": str,
    "lat": float,
    "lon": float,
    "node_id": str,
    "wait_h": Amount | None,
    "detour_km": Amount,
    "address": str,
    "stalls": int | None,
    "opening_hours": str,
    "country": str,
    "prices_dated": str,
}
_COLUMNS = f"{', '.join(_FIELD_TYPES)}, outlets"
_SAVE = (
    f"REPLACE INTO sites ({_COLUMNS}, saved) "
    f"VALUES ({'?, ' * len(_FIELD_TYPES)}?, date('now', 'localtime'))"
)
_IN_BOX = "lat BETWEEN ? AND ? AND lon BETWEEN ? AND ?"
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)
_ROW_TYPE: Any = GenericAlias(tuple, (*_FIELD_TYPES.values(), str))
_ROW: TypeAdapter[tuple[Any, ...]] = TypeAdapter(_ROW_TYPE)
_stored_fields = operator.attrgetter(*_FIELD_TYPES)
_OUTLETS = TypeAdapter(tuple[Outlet, ...])

Result = TypeVar("Result")


class SourceContents(NamedTuple):
    """What the library holds of one source. Days are in ISO form."""

    source: str
    records: int
    saved: str  # the last day on which any were saved
    oldest_prices: str  # empty if the source dates no price
    newest_prices: str


class _Damaged(Exception):
    """The file is not a readable library."""


class Library:
    """Every source's records, unmerged and unpriced, so that each trip can make its own of them."""

    def __init__(self, path: Path | None = None, reporter: Reporter = NO_REPORTER) -> None:
        self.path = path or user_folder() / "stations.sqlite"
        self.notes: list[str] = []  # for the user: a damaged file has been set aside
        self._reporter = reporter

    def add(self, batch: Batch, complete_in: Sequence[Box] = ()) -> None:
        """Replace older records of the same sites, and drop those that have closed.

        Within `complete_in`, the batch is all that its source has: other records there go too.
        """
        placed = [site for site in batch.sites.values() if site.lat is not None]
        sites = [] if batch.of_graph else placed
        if not (sites or batch.gone or batch.operators):
            return

        def write(database: sqlite3.Connection) -> None:
            for box in complete_in:
                database.execute(
                    f"DELETE FROM sites WHERE source = ? AND {_IN_BOX}",
                    (batch.source, *_limits(box)),
                )
            gone = ((batch.source, key) for key in batch.gone)
            database.executemany("DELETE FROM sites WHERE source = ? AND key = ?", gone)
            database.executemany("REPLACE INTO operators VALUES (?, ?)", batch.operators.items())
            database.executemany(
                _SAVE,
                (
                    (*_stored_fields(site), _outlets_text(site.outlets))
                    for site in self._reporter.each(sites, "Saving to your station library")
                ),
            )

        self._transact(write)

    def sites(self, area: Area | None = None) -> tuple[list[Site], dict[str, str]]:
        """The records in and around an area, and the names for operators' numbers."""
        box = area.box if area else GLOBE

        def read(database: sqlite3.Connection) -> tuple[list[Site], dict[str, str]]:
            query = f"SELECT {_COLUMNS} FROM sites WHERE {_IN_BOX}"
            # A cursor left open by Cancel would keep the file locked, even after `close`.
            with contextlib.closing(database.execute(query, _limits(box))) as cursor:
                rows = self._reporter.each(cursor, "Reading your station library")
                sites = [_site(row) for row in rows]
            return sites, dict(database.execute("SELECT number, name FROM operators"))

        return self._transact(read)

    def contents(self) -> list[SourceContents]:
        """An entry for each source that has records."""
        query = """SELECT source, count(*), max(saved),
                   ifnull(min(nullif(prices_dated, '')), ''), max(prices_dated)
                   FROM sites GROUP BY source"""
        return self._transact(
            lambda database: list(map(SourceContents._make, database.execute(query)))
        )

    def remove(self, source: str) -> None:
        """Forget all of one source's records."""
        self._transact(
            lambda database: database.execute("DELETE FROM sites WHERE source = ?", (source,))
        )

    def _transact(self, work: Callable[[sqlite3.Connection], Result]) -> Result:
        deadline = time.monotonic() + LONGEST_WAIT_S
        while True:
            try:
                with self._transaction() as database:
                    return work(database)
            except _Damaged:
                if self.notes:
                    raise InputError(f"{self.path}: the station library is damaged") from None
                self._set_aside()
            except sqlite3.Error as error:
                if _code(error) != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise InputError(f"{self.path}: the station library: {error}") from None
                self._reporter.report("Waiting for another EV Planner to finish with the library")

    @contextlib.contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        make_folder(self.path.parent)
        with contextlib.closing(sqlite3.connect(self.path, 0.2, isolation_level=None)) as database:
            try:
                # Taking the whole lock now means that no work is ever done twice.
                database.execute("BEGIN EXCLUSIVE")
                self._check_and_migrate(database)
                yield database
                database.execute("COMMIT")
            except sqlite3.Error as error:
                if _code(error) in _DAMAGE:
                    raise _Damaged from None
                raise

    def _check_and_migrate(self, database: sqlite3.Connection) -> None:
        [[application, version, tables]] = database.execute(
            "SELECT *, (SELECT count(*) FROM sqlite_master) "
            "FROM pragma_application_id, pragma_user_version"
        )
        if not tables:
            version = 0
        elif application != APPLICATION_ID or version < 1:
            raise _Damaged
        elif version > VERSION:
            raise InputError(f"{self.path}: was saved by a newer EV Planner; please update")
        if version < VERSION:
            for statement in chain.from_iterable(_MIGRATIONS[version:]):
                database.execute(statement)
            database.execute(f"PRAGMA user_version = {VERSION}")

    def _set_aside(self) -> None:
        aside = set_aside(self.path)
        self.notes.append(
            f"Your station library was damaged. It has been set aside as {aside}, and a new one "
            "begun: import or download its stations again."
        )


def _site(row: tuple[Any, ...]) -> Site:
    try:
        *values, outlets = _ROW.validate_python(row)
    except ValueError:
        raise _Damaged from None
    return Site(outlets=_outlets_of(outlets), **dict(zip(_FIELD_TYPES, values, strict=True)))


def _code(error: sqlite3.Error) -> int:
    # An error without a code comes from text in the file that cannot be decoded.
    return getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF


def _limits(box: Box) -> tuple[float, float, float, float]:
    return box.south, box.north, box.west, box.east


_outlets_text = functools.lru_cache(maxsize=4096)(json.dumps)


@functools.lru_cache(maxsize=4096)
def _outlets_of(text: str) -> tuple[Outlet, ...]:
    try:
        return _OUTLETS.validate_json(text)
    except ValueError:
        raise _Damaged from None
