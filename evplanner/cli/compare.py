"""`evplanner compare`: run several methods on each trip, and set them side by side."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from evplanner.files.disk import write_atomically
from evplanner.files.exports import refuse_to_overwrite
from evplanner.files.trip_file import load_trip
from evplanner.model.errors import InputError, NoPlanError
from evplanner.model.trip import Trip
from evplanner.solvers import METHODS
from evplanner.solvers.comparison import table
from evplanner.solvers.comparison.runner import Entry, Result, compare
from evplanner.solvers.run import Progress
from evplanner.solvers.settings import parse_settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Describe the command's arguments."""
    add = parser.add_argument
    add("trips", type=Path, nargs="+", metavar="TRIP", help="trip files")
    # These two share a list, because their order says which method a setting belongs to.
    add("--method", dest="entries", action="append", choices=list(METHODS),
        help="run this beside the exact method; may be repeated (default: all)")  # fmt: skip
    add("--set", dest="entries", action="append", type=lambda text: [text], metavar="KEY=VALUE",
        help="a setting of the --method before it, such as preset=paper")  # fmt: skip
    add("--seed", type=int, metavar="N", help="for the methods that use chance")
    add("--time-limit", type=float, metavar="SECONDS", help="for each method on each trip")
    add("--csv", type=Path, metavar="FILE", help="write the table, unrounded")
    add("--figures", type=Path, metavar="FOLDER", help="write the figures as PNG")


def run(arguments: argparse.Namespace) -> int:
    """Compare on each trip in turn. The files are written after each, so none is lost."""
    entries = _entries(arguments.entries or list(METHODS))
    trips = {path: load_trip(path) for path in arguments.trips}
    rows: list[tuple[str, Result]] = []
    for path in trips if arguments.csv else ():
        refuse_to_overwrite(path, arguments.csv)
    for number, (path, trip) in enumerate(trips.items(), start=1):
        results = _compare(path, trip, entries, arguments)
        print("\n" * (number > 1) + _text(path, results), flush=True)
        rows += [(str(path), result) for result in results]
        if arguments.csv:
            write_atomically(arguments.csv, table.to_csv(rows))
        if arguments.figures:
            from evplanner.solvers.comparison.figures import write_figures  # slow to load

            shared = [other.stem for other in trips].count(path.stem) > 1
            name = f"{path.stem}-{number}" if shared else path.stem
            write_figures(results, arguments.figures, name)
    return 0


def _entries(words: Sequence[str | list[str]]) -> list[Entry]:
    entries: list[Entry] = []
    for word in words:
        if isinstance(word, str):
            entries.append(Entry(word))
        elif entries:
            entries[-1] = Entry(
                entries[-1].method, {**entries[-1].settings, **parse_settings(word)}
            )
        else:
            raise InputError(f"--set {word[0]}: name its method first, with --method")
    return entries


def _compare(
    path: Path, trip: Trip, entries: list[Entry], arguments: argparse.Namespace
) -> list[Result]:
    terms = {"seed": arguments.seed, "time_limit": arguments.time_limit}
    try:
        return list(compare(trip, entries, progress=_show_progress, **terms))
    except (InputError, NoPlanError) as error:
        kind = InputError if isinstance(error, InputError) else NoPlanError
        raise kind(f"{path}: {error}") from None
    finally:
        _status_line("")


def _show_progress(entry: Entry, news: Progress) -> None:
    _status_line(f"{entry.label}: {news.message}")


def _status_line(text: str) -> None:
    if sys.stderr and sys.stderr.isatty():
        print(f"{text:70.70}", end="\r", file=sys.stderr, flush=True)


def _text(path: Path, results: list[Result]) -> str:
    rows = [table.HEADINGS, *map(table.cells, results)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:-1], widths[1:]), row[-1]])
        for row in rows
    ]
    notes = [f"{r.entry.label}: {text}" for r in results if (text := table.remarks(r))]
    return "\n".join([str(path), *lines, *notes])
