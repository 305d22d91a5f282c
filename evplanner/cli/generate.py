"""`evplanner generate`: make one of the published study's random layered networks."""

import argparse
import sys
from pathlib import Path

from evplanner.files.trip_file import save_trip
from evplanner.library import generate_trip
from evplanner.model.formatting import count
from evplanner.solvers.generator import GeneratorSettings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Describe the command's arguments."""
    for name, kind, placeholder in (
        ("levels", int, "N"),
        ("max_nodes", int, "N"),
        ("edge_probability", float, "P"),
        ("seed", int, "N"),
    ):
        field = GeneratorSettings.model_fields[name]
        parser.add_argument(
            f"--{name.replace('_', '-')}", type=kind, metavar=placeholder, default=field.default,
            help=f"{(field.description or '').lower()} (default: %(default)s)",
        )  # fmt: skip
    parser.add_argument(
        "--powers-kw", type=float, nargs=3, metavar=("L1", "L2", "L3"),
        default=GeneratorSettings().powers_kw,
        help="the power of the three charger levels (default: %(default)s)",
    )  # fmt: skip
    parser.add_argument(
        "-o", dest="output", type=Path, metavar="TRIP", required=True, help="the file to write"
    )


def run(arguments: argparse.Namespace) -> int:
    """Generate and save."""
    values = {name: getattr(arguments, name) for name in GeneratorSettings.model_fields}
    trip = generate_trip(**values)
    save_trip(trip, arguments.output)
    links = count(len(trip.network.links), "link")
    print(f"Wrote {arguments.output}: {trip.name}, with {links}", file=sys.stderr)
    return 0
