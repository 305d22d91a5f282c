"""`evplanner new`: make a trip between two towns, with the stations near it."""

import argparse
import sys
from pathlib import Path
from typing import get_args

from evplanner.files.trip_file import save_trip
from evplanner.model.errors import InputError
from evplanner.model.formatting import count
from evplanner.sources.new_trip import bare_trip, find_ends, with_nearby_stations
from evplanner.sources.options import Options, Tariff
from evplanner.sources.vehicles import default_vehicle, find_vehicle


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
    add("--tariff", choices=get_args(Tariff), help="whose prices count (default: the car's)")
    add("--price", type=float, metavar="PER_KWH", help="stands in for unknown prices")
    add("--min-power", type=float, metavar="KW", help="leaves out weaker chargers")
    add("-o", dest="output", type=Path, metavar="TRIP", required=True, help="the file to write")


def run(arguments: argparse.Namespace) -> int:
    """Make the trip and save it."""
    if arguments.output.resolve() in (path.resolve() for path in arguments.stations):
        raise InputError(f"{arguments.output}: is one of the station files; choose another name")
    origin, destination = find_ends(arguments.origin, arguments.destination)
    vehicle = find_vehicle(arguments.vehicle) if arguments.vehicle else default_vehicle()
    print(f"From: {origin.label}\nTo:   {destination.label}\nCar:  {vehicle.name}", file=sys.stderr)
    bare = bare_trip(origin, destination, vehicle, arguments.currency)
    trip, summary = with_nearby_stations(
        bare, _options(arguments, Options.for_trip(bare)), arguments.stations
    )
    save_trip(trip, arguments.output)
    stations = sum(bool(node.chargers) for node in trip.network.nodes)
    print(
        f"{summary}\nWrote {arguments.output}, with {count(stations, 'station')}.", file=sys.stderr
    )
    if not stations:
        print(
            "None is near this trip: give a file of that region with --stations.", file=sys.stderr
        )
    return 0


def _options(arguments: argparse.Namespace, options: Options) -> Options:
    fields = {"tariff": "tariff", "price": "price_per_kwh", "min_power": "min_power_kw"}
    for flag, field in fields.items():
        if (value := getattr(arguments, flag)) is not None:
            try:
                options = options.replace(**{field: value})
            except InputError as error:
                raise InputError(f"--{flag.replace('_', '-')}: {error}") from None
    return options
