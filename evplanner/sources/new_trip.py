"""A trip on the highways between two places, with the stations that it may need."""

import dataclasses
import os
from collections.abc import Callable, Sequence
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from evplanner.geo.crossings import crossings
from evplanner.geo.places import Place, find_place, with_place
from evplanner.geo.roads import Roads
from evplanner.model import edits
from evplanner.model.errors import InputError
from evplanner.model.formatting import count
from evplanner.model.journey import Journey
from evplanner.model.trip import Trip
from evplanner.model.validation import quoted
from evplanner.model.vehicle import Vehicle
from evplanner.sources.area import Area
from evplanner.sources.options import Options
from evplanner.sources.progress import NO_REPORTER, Reporter
from evplanner.sources.stations import library_stations, read_stations, with_stations
from evplanner.sources.vehicles import default_vehicle, find_vehicle

# Leave nearly full, keep a tenth in hand, and spare the driver plans that take far longer.
USUAL_JOURNEY = Journey(start_soc=0.9, reserve_soc=0.1, arrival_soc=0.1, max_extra_h=3.0)
_BENDS = 8  # points of the road that widen the area, where it strays far from the straight line
_ROAD_MARGIN_KM = 25.0


class NewTrip(NamedTuple):
    """The trip, and what was read, left out and assumed."""

    trip: Trip
    summary: str


def new_trip(
    origin: str,
    destination: str,
    *,
    stations: Sequence[str | os.PathLike[str]] = (),
    vehicle: Vehicle | str | None = None,
    currency: str = "",
    departure: datetime | str | None = None,
    price_per_kwh: float | None = None,
    min_power_kw: float = 0.0,
    report: Callable[[str], object] | None = None,
) -> Trip:
    """Make a trip on the highways between two towns, with the stations near it.

    Args:
        origin: A town, as in "Portland, Maine", or coordinates, as in "52.37N 4.90E".
        destination: Likewise.
        stations: Station files. With none, the user's station library is used.
        vehicle: A car, or the name of a preset or of one of the user's cars.
        currency: The code of all prices. By default, that of the origin's country.
        departure: Local date and time at the origin, as in "2027-07-01T08:00".
        price_per_kwh: Stands in for unknown prices, in `currency`.
        min_power_kw: Weaker chargers are left out.
        report: Is called with an account of what was read, left out and assumed.

    Raises:
        InputError: A town, the car, a value or a file cannot be used.
        NoPlanError: No road joins the two towns.
    """
    if isinstance(stations, str | os.PathLike):
        stations = [stations]
    if not isinstance(vehicle, Vehicle):
        vehicle = find_vehicle(vehicle) if vehicle else default_vehicle()
    bare = bare_trip(*find_ends(origin, destination), vehicle, currency)
    bare = edits.change_journey(bare, departure=departure)
    options = Options.for_trip(bare, price_per_kwh=price_per_kwh, min_power_kw=min_power_kw)
    trip, summary = with_nearby_stations(bare, options, [Path(path) for path in stations])
    if report:
        report(summary)
    return trip


def find_ends(origin: Place | str, destination: Place | str) -> tuple[Place, Place]:
    """The places that two texts mean. Of namesakes, one near the other end is likelier."""

    def found(end: Place | str, other: Place | None) -> Place:
        near = (other.lat, other.lon) if other else None
        return find_place(end, near) if isinstance(end, str) else end

    last = found(destination, found(origin, None))
    first = found(origin, last)
    last = found(destination, first)
    if (first.lat, first.lon) == (last.lat, last.lon):
        raise InputError(f"the trip starts and ends at the same place, {quoted(first.label)}")
    return first, last


def usual_currency(origin: Place) -> str:
    """That of the place's country, if it has an exchange rate, and otherwise the euro."""
    return origin.currency if origin.currency in crossings().per_euro else "EUR"


def bare_trip(origin: Place, destination: Place, vehicle: Vehicle, currency: str = "") -> Trip:
    """The trip without stations. Raises `NoPlanError` if no road joins its ends."""
    code, known = currency.strip().upper() or usual_currency(origin), crossings().per_euro
    if code not in known:
        raise InputError(
            f"there is no exchange rate for {quoted(currency)}; use one of {', '.join(known)}"
        )
    name = f"{origin.name} to {destination.name}"
    trip = Trip(name=name, currency=code, vehicle=vehicle, journey=USUAL_JOURNEY)
    trip, start = with_place(trip, origin)
    trip, end = with_place(trip, destination)
    trip = edits.change_journey(trip, origin=start, destination=end)
    Roads(trip).implied_arcs(0.0)  # for its check that the roads reach both
    return trip


def area_of(trip: Trip) -> Area:
    """Where a `bare_trip` may stop: near the straight line, and along the road."""
    origin, destination = trip.network.nodes
    points = [(lat, lon) for lat, lon in Roads(trip).shape(origin.id, destination.id).tolist()]
    straight = Area((points[0], points[-1]))
    if all(straight.contains(*point, -_ROAD_MARGIN_KM) for point in points):
        return straight
    return Area((*points[: -1 : len(points) // _BENDS + 1], points[-1], points[0]))


def with_nearby_stations(
    bare: Trip, options: Options, files: Sequence[Path] = (), reporter: Reporter = NO_REPORTER
) -> NewTrip:
    """A `bare_trip` with the stations near it, from files or else from the user's library."""
    area = area_of(bare)
    if files:
        stations = read_stations(files, options, area, reporter)
    else:
        stations = library_stations(options, area, reporter)
    reporter.report("Finding the stations on the map")
    placed = tuple(node for node in stations.nodes if node.lat is not None)
    ids = {node.id for node in placed}
    links = tuple(link for link in stations.links if ids.issuperset(link.key))
    trip = with_stations(bare, dataclasses.replace(stations, nodes=placed, links=links))
    lost = Roads(trip).unreached().keys()
    lines = [stations.summary]
    if left_out := len(lost) + len(stations.nodes) - len(placed):
        lines.append(f"Left out: {count(left_out, 'station')} that the map's roads do not reach.")
    return NewTrip(edits.remove(trip, lost), "\n".join(lines))
