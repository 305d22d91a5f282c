"""Stations for a trip, from files or from the library."""

import dataclasses
import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from evplanner.model.errors import InputError
from evplanner.model.trip import Trip
from evplanner.sources.adding import add_stations
from evplanner.sources.area import Area
from evplanner.sources.batch import Batch, read_batch
from evplanner.sources.columns.tariffs import tariffs_in
from evplanner.sources.conversion import ImportedStations, from_batches, from_sites
from evplanner.sources.import_summary import NO_RECORDS
from evplanner.sources.layout import IGNORED, Layout, guess_layout
from evplanner.sources.library import Library
from evplanner.sources.options import Options
from evplanner.sources.progress import NO_REPORTER, Reporter
from evplanner.sources.tables.reading import read_tables
from evplanner.sources.tables.table import Table

Opened = list[tuple[Path, Table, Layout]]


def read_stations(
    paths: Iterable[str | os.PathLike[str]],
    options: Options,
    area: Area | None = None,
    reporter: Reporter = NO_REPORTER,
) -> ImportedStations:
    """The stations and links in files, each read as it is guessed. The library is left alone."""
    opened = open_files([Path(path) for path in paths], options.currency, "", reporter)
    tables = [(table, layout) for _, table, layout in opened]
    return from_batches(read_batches(tables, options.currency, reporter), options, area, reporter)


def library_stations(
    options: Options, area: Area | None, reporter: Reporter = NO_REPORTER
) -> ImportedStations:
    """The library's stations in an area, or all of them."""
    library = Library(reporter=reporter)
    found = from_sites(*library.sites(area), options, area, reporter)
    where = " in this region" if area else ""
    summary = "\n".join([*library.notes, f"Your station library{where}: {found.summary}"])
    why_empty = found.why_empty
    if why_empty == NO_RECORDS:
        why_empty = f"Your station library has none{where}. Import or download some."
    return dataclasses.replace(found, summary=summary, why_empty=why_empty)


def with_stations(trip: Trip, stations: ImportedStations) -> Trip:
    """The trip with these stations and links. Those that it has already are updated."""
    return add_stations(trip, stations).trip


def open_file(path: Path, currency: str, encoding: str = "") -> list[tuple[Table, Layout]]:
    """A file's tables, with a guess at each. Beside usable sheets, the others are left out."""
    guessed = [(table, guess_layout(table, currency)) for table in read_tables(path, encoding)]
    if all(layout.missing() for _, layout in guessed):
        return guessed
    ignored = Layout(IGNORED, currency=currency)
    return [(table, ignored if layout.missing() else layout) for table, layout in guessed]


def open_files(paths: Sequence[Path], currency: str, encoding: str, reporter: Reporter) -> Opened:
    """Each file's tables, with a guess at how to read them."""
    opened = []
    for path in paths:
        reporter.report(f"Opening {path.name}")
        opened += [(path, *each) for each in open_file(path, currency, encoding)]
    return opened


def read_batches(
    tables: list[tuple[Table, Layout]], currency: str, reporter: Reporter
) -> list[Batch]:
    """Read the tables that are not left out. One without a single row is refused."""
    tariffs = tariffs_in(table for table, layout in tables if layout.kind != IGNORED)
    batches = []
    for table, layout in tables:
        if layout.kind != IGNORED:
            batch = read_batch(table, layout, currency, reporter, tariffs)
            batches.append(batch)
            if not batch.rows and not batch.operators:
                raise InputError(f"{table.name}: holds no rows")
    return batches
