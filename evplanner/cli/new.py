"""`evplanner new`: make a trip between two towns, with the stations near it."""

import argparse
import sys
from pathlib import Path
from typing import Any, get_args

from evplanner.files.trip_file import save_trip
from evplanner.model.base import FrozenModel
from evplanner.model.errors import InputError
from evplanner.model.formatting import count
from evplanner.model.journey import Journey
from evplanner.sources.new_trip import new_trip
from evplanner.sources.options import FixedTariff, Options

# For each flag with a value to check: the model that checks it, and its field there.
_CHECKED_FLAGS: dict[str, tuple[type[FrozenModel], str]] = {
    "depart": (Journey, "departure"),
    "temperature": (Journey, "temperature_c"),
    "price": (Options, "price_per_kwh"),
    "min_power": (Options, "min_power_kw"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Describe the command's arguments."""
    add = parser.add_argument
    add("origin", metavar="FROM", help='a town, as in "Portland, Maine", or "52.37N 4.90E"')
    add("destination", metavar="TO", help="likewise")
    add(
        "--stations", type=Path, nargs="+", action="extend", default=[], metavar="FILE",
        help="station files (default: your station library)",
    )  # fmt: skip
    add("--vehicle", metavar="NAME", help="a preset or one of your cars (default: a typical car)")
    add("--currency", default="", metavar="CODE", help="of all prices (default: that of FROM)")
    add("--depart", metavar="TIME", help="local date and time at FROM, as in 2027-07-01T08:00")
    add("--temperature", type=float, metavar="CELSIUS", help="outside (default: mild)")
    add("--tariff", choices=get_args(FixedTariff), help="whose prices count (default: the car's)")
    add("--price", type=float, metavar="PER_KWH", help="stands in for unknown prices")
    add("--min-power", type=float, metavar="KW", help="leaves out weaker chargers")
    add("-o", dest="output", type=Path, metavar="TRIP", required=True, help="the file to write")


def run(arguments: argparse.Namespace) -> int:
    """Make the trip and save it."""
    if arguments.output.resolve() in (path.resolve() for path in arguments.stations):
        raise InputError(f"{arguments.output}: is one of the station files; choose another name")
    trip = new_trip(
        arguments.origin,
        arguments.destination,
        stations=arguments.stations,
        vehicle=arguments.vehicle,
        currency=arguments.currency,
        tariff=arguments.tariff,
        report=lambda paragraph: print(paragraph, file=sys.stderr),
        **_checked_values(arguments),
    )
    save_trip(trip, arguments.output)
    stations = sum(bool(node.chargers) for node in trip.network.nodes)
    print(f"Wrote {arguments.output}, with {count(stations, 'station')}.", file=sys.stderr)
    if not stations:
        print("Name station files of the region with --stations.", file=sys.stderr)
    return 0


def _checked_values(arguments: argparse.Namespace) -> dict[str, Any]:
    """The given values by the names that `new_trip` has for them. A refusal names the flag."""
    values = {}
    for flag, (model, field) in _CHECKED_FLAGS.items():
        value = getattr(arguments, flag)
        if value is None:
            continue
        try:
            model.build(**{field: value})
        except InputError as error:
            raise InputError(f"--{flag.replace('_', '-')}: {error}") from None
        values[field] = value
    return values
