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
from evplanner.solvers.comparison.runner import MethodResult, MethodSetup, compare
from evplanner.solvers.run import Progress
from evplanner.solvers.settings import parse_settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Describe the command's arguments."""
    add = parser.add_argument
    add("trips", type=Path, nargs="+", metavar="TRIP", help="trip files")
    # These two share a list, because their order says which method a setting belongs to.
    add("--method", dest="setups", action="append", choices=list(METHODS),
        help="run this beside the exact method; may be repeated (default: all)")  # fmt: skip
    add("--set", dest="setups", action="append", type=lambda text: [text], metavar="KEY=VALUE",
        help="a setting of the --method before it, such as preset=paper")  # fmt: skip
    add("--seed", type=int, metavar="N", help="for the methods that use chance")
    add("--time-limit", type=float, metavar="SECONDS", help="for each method on each trip")
    add("--csv", type=Path, metavar="FILE", help="write the table, unrounded")
    add("--figures", type=Path, metavar="FOLDER", help="write the figures as PNG")


def run(arguments: argparse.Namespace) -> int:
    """Compare on each trip in turn. The files are written after each, so none is lost."""
    setups = _setups(arguments.setups or list(METHODS))
    trips = {path: load_trip(path) for path in arguments.trips}
    rows: list[tuple[str, MethodResult]] = []
    if arguments.csv:
        for path in trips:
            refuse_to_overwrite(path, arguments.csv)
    for number, (path, trip) in enumerate(trips.items(), start=1):
        results = _compare(path, trip, setups, arguments)
        if number > 1:
            print()
        print(_text(path, results), flush=True)
        rows += [(str(path), result) for result in results]
        if arguments.csv:
            write_atomically(arguments.csv, table.to_csv(rows))
        if arguments.figures:
            from evplanner.solvers.comparison.figures import write_figures  # slow to load

            shared = [other.stem for other in trips].count(path.stem) > 1
            name = f"{path.stem}-{number}" if shared else path.stem
            write_figures(results, arguments.figures, name)
    return 0


def _setups(words: Sequence[str | list[str]]) -> list[MethodSetup]:
    setups: list[MethodSetup] = []
    for word in words:
        if isinstance(word, str):
            setups.append(MethodSetup(word))
        elif setups:
            setups[-1] = MethodSetup(
                setups[-1].method, {**setups[-1].settings, **parse_settings(word)}
            )
        else:
            raise InputError(f"--set {word[0]}: name its method first, with --method")
    return setups


def _compare(
    path: Path, trip: Trip, setups: list[MethodSetup], arguments: argparse.Namespace
) -> list[MethodResult]:
    try:
        return list(
            compare(
                trip,
                setups,
                seed=arguments.seed,
                time_limit=arguments.time_limit,
                progress=_show_progress,
            )
        )
    except (InputError, NoPlanError) as error:
        kind = InputError if isinstance(error, InputError) else NoPlanError
        raise kind(f"{path}: {error}") from None
    finally:
        _status_line("")


def _show_progress(setup: MethodSetup, update: Progress) -> None:
    _status_line(f"{setup.label}: {update.message}")


def _status_line(text: str) -> None:
    if sys.stderr and sys.stderr.isatty():
        print(f"{text:70.70}", end="\r", file=sys.stderr, flush=True)


def _text(path: Path, results: list[MethodResult]) -> str:
    rows = [table.HEADINGS, *map(table.cells, results)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    method_width, *figure_widths, _ = widths
    lines = [str(path)]
    for method, *figures, quality in rows:
        aligned = map(str.rjust, figures, figure_widths)
        lines.append("  ".join([method.ljust(method_width), *aligned, quality]))
    for result in results:
        if remarks := table.remarks(result):
            lines.append(f"{result.setup.label}: {remarks}")
    return "\n".join(lines)
