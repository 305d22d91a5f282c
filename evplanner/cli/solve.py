"""`evplanner solve`: print a trip's front, or export one of its plans."""

import argparse
import contextlib
import dataclasses
import math
import sys
from collections.abc import Iterator
from pathlib import Path

from evplanner.cli.front_table import PICKS, front_table, output_width
from evplanner.files import exports
from evplanner.files.exports.itinerary import Itinerary
from evplanner.files.exports.route_file import is_route, route_from_dict
from evplanner.files.exports.text import to_text
from evplanner.files.json_file import read_json
from evplanner.files.trip_file import trip_from_dict
from evplanner.library import pick_plan
from evplanner.model import driving, formatting
from evplanner.model.errors import PlannerError
from evplanner.model.front import Front
from evplanner.model.infeasibility import InfeasibleError
from evplanner.model.trip import Trip
from evplanner.solvers import METHODS, solve
from evplanner.solvers.settings import parse_settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Describe the command's arguments."""
    add = parser.add_argument
    add("trip", type=Path, metavar="TRIP", help="a trip file, or an exported route")
    add("--method", choices=list(METHODS), default="exact", help="default: exact")
    add("--json", action="store_true", help="print the front alone, as JSON")
    add("--all", action="store_true", help="list every plan of a crowded front")
    add(
        "--miles",
        action=argparse.BooleanOptionalAction,
        help="print miles and mph (default: if the trip's speeds are round in mph)",
    )
    add("--seed", type=int, metavar="N", help="for the methods that use chance")
    add("--time-limit", type=_amount, metavar="SECONDS", help="then keep what is found")
    add(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="a setting, such as prove=true",
    )
    add("--write-model", type=Path, metavar="FILE", help="write the method's model; do not solve")
    pick = parser.add_mutually_exclusive_group().add_argument
    pick("--pick", choices=PICKS, help="default: balanced")
    pick("--max-cost", type=_amount, metavar="X", help="pick the fastest plan within a budget")
    pick("--max-time", type=_amount, metavar="HOURS", help="pick the cheapest plan within a time")
    formats = " ".join(exports.FORMATS)
    add("-o", dest="output", type=Path, metavar="ROUTE", help=f"export the pick as {formats}")


def run(arguments: argparse.Namespace) -> int:
    """Solve, print, and export if asked."""
    if arguments.output:  # Before the solve, which may be long.
        exports.format_of(arguments.output)
        exports.refuse_to_overwrite(arguments.trip, arguments.output)
    trip, route = _read(arguments.trip)
    miles = driving.has_speeds_in_mph(trip) if arguments.miles is None else arguments.miles
    settings = parse_settings(arguments.set)
    if arguments.write_model:
        from evplanner.solvers.milp.writing import write_model  # Pyomo is slow to load.

        with _errors_naming(arguments.trip):
            write_model(trip, arguments.method, settings, arguments.write_model)
        return 0
    with _errors_naming(arguments.trip):
        terms = {"seed": arguments.seed, "time_limit": arguments.time_limit, "settings": settings}
        try:
            front = solve(trip, arguments.method, **terms)
        except InfeasibleError as error:
            raise InfeasibleError(error.infeasibility.in_units(miles)) from None
        if route:
            front = dataclasses.replace(front, notes=(*front.notes, _route_note(route)))
        limits = {"max_cost": arguments.max_cost, "max_time_h": arguments.max_time}
        plan = pick_plan(front, arguments.pick, **limits)
    picked = any(
        each is not None for each in (arguments.pick, arguments.max_cost, arguments.max_time)
    )
    itinerary = None
    if route and arguments.output and not picked:  # Whoever converts a route wants that very plan.
        plan = route.at(0)
        itinerary = Itinerary(route, plan, miles=miles).annotated()
    elif picked or arguments.output:
        itinerary = Itinerary(front, plan, miles=miles).annotated()
    if itinerary and arguments.output:
        exports.export_route(itinerary, arguments.output)
    if arguments.json:
        print(exports.front_json(front), end="")
    else:
        print(front_table(front, output_width(), every_plan=arguments.all, miles=miles))
        if itinerary:
            print(f"\n{to_text(itinerary)}", end="")
    if arguments.output:
        headline = formatting.headline(plan, front.trip.currency)
        print(f"Wrote {arguments.output}: {headline}", file=sys.stderr)
    return 0


def _read(path: Path) -> tuple[Trip, Front | None]:
    """The trip of a trip file or of a route file, and for a route the front of its one plan."""
    data = read_json(path)
    if not is_route(data):
        return trip_from_dict(data, path), None
    route = route_from_dict(data, path)
    return route.trip, route


def _route_note(route: Front) -> str:
    saved = formatting.headline(route.at(0), route.trip.currency)
    return f"This file is a route ({saved}), and holds only its own stations and their backups."


@contextlib.contextmanager
def _errors_naming(path: Path) -> Iterator[None]:
    try:
        yield
    except PlannerError as error:
        error.args = (f"{path}: {error}",)
        raise


def _amount(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise argparse.ArgumentTypeError(
            f"must be a number of 0 or more, such as 12.5, not {text!r}"
        )
    return value
