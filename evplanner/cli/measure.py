"""`evplanner measure`: replace the estimated roads of a trip's plan by a router's."""

import argparse
import sys
from pathlib import Path

from evplanner.files.trip_file import load_trip, save_trip
from evplanner.model import choosing
from evplanner.model.errors import InputError, NoPlanError, PlannerError
from evplanner.model.trip import Trip
from evplanner.solvers import solve
from evplanner.sources.progress import Reporter
from evplanner.sources.real_roads.checking import (
    MAX_REQUESTS,
    check_on_real_roads,
    unmeasured_legs,
    why_nothing_to_measure,
)
from evplanner.sources.real_roads.report import report_of
from evplanner.sources.real_roads.valhalla import PUBLIC_URL

PICKS = "fastest", "cheapest", "balanced"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Describe the command's arguments."""
    add = parser.add_argument
    add("trip", type=Path, metavar="TRIP", help="a trip file")
    add("--router", default=PUBLIC_URL, metavar="URL", help=f"a Valhalla server ({PUBLIC_URL})")
    add("--pick", choices=PICKS, default="balanced", help="the plan to measure (default: balanced)")
    add(
        "--max-requests", type=_count, default=MAX_REQUESTS, metavar="N",
        help=f"at one a second (default: {MAX_REQUESTS})",
    )  # fmt: skip
    add("-o", dest="output", type=Path, metavar="TRIP", required=True, help="the file to write")


def run(arguments: argparse.Namespace) -> int:
    """Solve, measure the picked plan, say what changed, and save the trip."""
    if not arguments.output.parent.is_dir():  # Before the requests, which may take minutes.
        raise InputError(f"{arguments.output}: cannot be written: its folder does not exist")
    trip = load_trip(arguments.trip)
    try:
        trip, has_plan = _measure(trip, arguments)
    except PlannerError as error:
        error.args = (f"{arguments.trip}: {error}",)
        raise
    save_trip(trip, arguments.output)
    print(f"Wrote {arguments.output}.", file=sys.stderr)
    if not has_plan:
        raise NoPlanError(f"{arguments.output}: no plan exists on the measured roads")
    return 0


def _measure(trip: Trip, arguments: argparse.Namespace) -> tuple[Trip, bool]:
    """The measured trip, and whether it still has a plan."""
    choose = choosing.PICKS[arguments.pick.capitalize()]
    front = solve(trip)
    plan = front.at(choose(front))
    if not unmeasured_legs(trip, plan):
        if not trip.network.geographic:
            raise InputError(why_nothing_to_measure(trip, plan))
        print(why_nothing_to_measure(trip, plan))
        return trip, True
    reporter = Reporter(progress=lambda message, _: print(message, file=sys.stderr))
    check = check_on_real_roads(
        trip, plan, choose, solve, arguments.router, arguments.max_requests, reporter
    )
    report = report_of(check)
    print(f"{report.headline}.", *report.paragraphs, sep="\n")
    return check.trip, check.plan is not None


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number of 1 or more, not {text!r}")
    return int(text)
