"""A new trip with the station library's stations, after a download if one is wanted."""

from collections.abc import Mapping
from typing import NamedTuple

from evplanner.model.trip import Trip
from evplanner.sources.area import Area
from evplanner.sources.following import lacks_stations
from evplanner.sources.new_trip import with_nearby_stations
from evplanner.sources.options import Options
from evplanner.sources.progress import Reporter
from evplanner.sources.services import SERVICES, download_stations
from evplanner.sources.services.service import Account

KEYLESS_SERVICES = {source: each for source, each in SERVICES.items() if not each.key_from}


class LibraryTrip(NamedTuple):
    """The trip, and what its driver should know before it opens."""

    trip: Trip
    why_no_station: str  # the cause and the remedy, if the car has nowhere to charge
    lacks_stations: bool  # along more of the way than the car's range
    download_failures: list[str]


def library_trip(
    bare: Trip, options: Options, accounts: Mapping[str, Account], reporter: Reporter
) -> LibraryTrip:
    """Download from each service in `accounts`, then give a `bare_trip` the library's stations.

    A service that fails does not stop the others.
    """
    area = Area.along_road(bare)
    assert area, "a bare trip has both ends on the map"
    failures = []
    for source, account in accounts.items():
        _, troubles = download_stations(source, account, area, reporter)
        failures += troubles
    made = with_nearby_stations(bare, options.in_currency(bare.currency), (), reporter)
    return LibraryTrip(made.trip, made.why_no_station, lacks_stations(made.trip, area), failures)
