"""The stations kept on this computer. SQLite makes each change atomic, also between instances."""

import contextlib
import functools
import json
import sqlite3
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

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
VERSION = 1
LONGEST_WAIT_S = 60.0

_SCHEMA = (
    """CREATE TABLE sites (source TEXT, key TEXT, name TEXT, operator TEXT, lat REAL, lon REAL,
       outlets TEXT, node_id TEXT, wait_h REAL, detour_km REAL, saved TEXT,
       PRIMARY KEY (source, key))""",
    "CREATE TABLE operators (number TEXT PRIMARY KEY, name TEXT)",
    f"PRAGMA application_id = {APPLICATION_ID}",
    f"PRAGMA user_version = {VERSION}",
)
_FIELDS = "source, key, name, operator, lat, lon, outlets, node_id, wait_h, detour_km"
_SAVE = f"REPLACE INTO sites ({_FIELDS}, saved) VALUES ({'?, ' * 10}date('now', 'localtime'))"
_IN_BOX = "lat BETWEEN ? AND ? AND lon BETWEEN ? AND ?"
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)
# SQLite notices damage to its own structure, but not to the values in it.
_ROW: TypeAdapter[tuple[Any, ...]] = TypeAdapter(
    tuple[str, str, str, str, float, float, str, str, Amount | None, Amount]
)
_OUTLETS = TypeAdapter(tuple[Outlet, ...])

Result = TypeVar("Result")


class _Damaged(Exception):
    """The file is no sound library."""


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
        sites = [] if batch.of_graph else [s for s in batch.sites.values() if s.lat is not None]
        if not (sites or batch.gone or batch.operators):
            return

        def write(store: sqlite3.Connection) -> None:
            for box in complete_in:
                store.execute(
                    f"DELETE FROM sites WHERE source = ? AND {_IN_BOX}",
                    (batch.source, *_limits(box)),
                )
            gone = ((batch.source, key) for key in batch.gone)
            store.executemany("DELETE FROM sites WHERE source = ? AND key = ?", gone)
            store.executemany("REPLACE INTO operators VALUES (?, ?)", batch.operators.items())
            store.executemany(
                _SAVE,
                (
                    (*s[:6], _outlets_text(s.outlets), s.node_id, s.wait_h, s.detour_km)
                    for s in self._reporter.each(sites, "Saving to your station library")
                ),
            )

        self._transact(write)

    def sites(self, area: Area | None = None) -> tuple[list[Site], dict[str, str]]:
        """The records in and around an area, and the names for operators' numbers."""
        box = area.box if area else GLOBE

        def read(store: sqlite3.Connection) -> tuple[list[Site], dict[str, str]]:
            rows = store.execute(f"SELECT {_FIELDS} FROM sites WHERE {_IN_BOX}", _limits(box))
            sites = [
                _site(row) for row in self._reporter.each(rows, "Reading your station library")
            ]
            return sites, dict(store.execute("SELECT number, name FROM operators"))

        return self._transact(read)

    def contents(self) -> list[tuple[str, int, str]]:
        """Each source, with its number of records and the last day on which any were saved."""
        query = "SELECT source, count(*), max(saved) FROM sites GROUP BY source"
        return self._transact(lambda store: store.execute(query).fetchall())

    def remove(self, source: str) -> None:
        """Forget all of one source's records."""
        self._transact(lambda store: store.execute("DELETE FROM sites WHERE source = ?", (source,)))

    def _transact(self, work: Callable[[sqlite3.Connection], Result]) -> Result:
        deadline = time.monotonic() + LONGEST_WAIT_S
        while True:
            try:
                with self._transaction() as store:
                    return work(store)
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
        with contextlib.closing(sqlite3.connect(self.path, 0.2, isolation_level=None)) as store:
            try:
                # Taking the whole lock now means that no work is ever done twice.
                store.execute("BEGIN EXCLUSIVE")
                self._check_format(store)
                yield store
                store.execute("COMMIT")
            except sqlite3.Error as error:
                if _code(error) in _DAMAGE:
                    raise _Damaged from None
                raise

    def _check_format(self, store: sqlite3.Connection) -> None:
        [[application, version, tables]] = store.execute(
            "SELECT *, (SELECT count(*) FROM sqlite_master) "
            "FROM pragma_application_id, pragma_user_version"
        )
        if not tables:
            for statement in _SCHEMA:
                store.execute(statement)
        elif application != APPLICATION_ID:
            raise _Damaged
        elif version > VERSION:
            raise InputError(f"{self.path}: was saved by a newer EV Planner; please update")

    def _set_aside(self) -> None:
        aside = set_aside(self.path)
        self.notes.append(
            f"Your station library was damaged. It has been set aside as {aside}, and a new one "
            "begun: import or download its stations again."
        )


def _site(row: tuple[Any, ...]) -> Site:
    source, key, name, operator, lat, lon, outlets, node_id, wait_h, detour_km = _checked(row)
    return Site(
        source, key, name, operator, lat, lon, _outlets_of(outlets),
        node_id=node_id, wait_h=wait_h, detour_km=detour_km,
    )  # fmt: skip


def _checked(row: tuple[Any, ...]) -> tuple[Any, ...]:
    try:
        return _ROW.validate_python(row)
    except ValueError:
        raise _Damaged from None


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
