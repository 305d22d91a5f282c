"""A trip on the highways between two places, with the stations that it may need."""

import dataclasses
import os
from collections.abc import Callable, Sequence
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from evplanner.geo.crossings import crossings
from evplanner.geo.namesakes import choose_places
from evplanner.geo.places import Place, with_place
from evplanner.geo.roads import Roads
from evplanner.model import edits
from evplanner.model.driving import speed_steps
from evplanner.model.errors import InputError
from evplanner.model.formatting import KM_PER_MILE, count
from evplanner.model.journey import Journey
from evplanner.model.trip import Trip
from evplanner.model.validation import quoted
from evplanner.model.vehicle import Vehicle
from evplanner.sources.adding import add_stations
from evplanner.sources.area import Area
from evplanner.sources.cards import saved_cards
from evplanner.sources.conversion import ImportedStations
from evplanner.sources.import_summary import why_unusable
from evplanner.sources.options import FixedTariff, Options
from evplanner.sources.progress import NO_REPORTER, Reporter
from evplanner.sources.stations import library_stations, read_stations
from evplanner.sources.vehicles import default_vehicle, find_vehicle, with_speed_and_hills
from evplanner.sources.vehicles.estimates import REFERENCE_SPEED_KMH

# Leave nearly full, keep a tenth in hand, and spare the driver very short stops and plans that
# take far longer.
USUAL_JOURNEY = Journey(
    start_soc=0.9, reserve_soc=0.1, arrival_soc=0.1, min_charge_soc=0.1, max_extra_h=3.0
)
TOP_SPEED_KMH = 120.0
TOP_SPEED_MPH = 70.0
MILE_COUNTRIES = ("GB", "US")

Report = Callable[[str], object]


class NewTrip(NamedTuple):
    """The trip, and what was read, left out and assumed."""

    trip: Trip
    summary: str
    why_no_station: str  # the cause and the remedy, if the car has nowhere to charge


def new_trip(
    origin: str,
    destination: str,
    *,
    stations: Sequence[str | os.PathLike[str]] = (),
    vehicle: Vehicle | str | None = None,
    currency: str = "",
    departure: datetime | str | None = None,
    temperature_c: float | None = None,
    price_per_kwh: float | None = None,
    min_power_kw: float | None = None,
    tariff: FixedTariff | None = None,
    report: Report | None = None,
) -> Trip:
    """Make a trip on the highways between two towns, with the stations near it.

    Args:
        origin: A town, as in "Portland, Maine", or coordinates, as in "52.37N 4.90E".
        destination: Likewise.
        stations: Station files. With none, the user's station library is used.
        vehicle: A car, or the name of a preset or of one of the user's cars.
        currency: The code of all prices. By default, that of the origin's country.
        departure: Local date and time at the origin, as in "2027-07-01T08:00".
        temperature_c: Outside. By default the weather is mild.
        price_per_kwh: Stands in for unknown prices, in `currency`.
        min_power_kw: Weaker chargers are left out.
        tariff: "tesla" or "other" fixes whose prices count. By default the car decides.
        report: Gets each paragraph of an account of what was chosen, left out and assumed.

    Raises:
        InputError: A town, the car, a value or a file cannot be used.
        NoPlanError: No road joins the two towns.
    """
    report = report or (lambda _: None)
    files = [stations] if isinstance(stations, str | os.PathLike) else stations
    if not isinstance(vehicle, Vehicle):
        vehicle = find_vehicle(vehicle) if vehicle else default_vehicle()
    first, last = find_ends(origin, destination, report)
    report(f"From: {first.label}\nTo:   {last.label}\nCar:  {vehicle.name}")
    bare = bare_trip(first, last, vehicle, currency)
    bare = edits.change_journey(bare, departure=departure, temperature_c=temperature_c)
    options = Options.build(
        currency=bare.currency,
        price_per_kwh=price_per_kwh,
        min_power_kw=min_power_kw or 0.0,
        tariff=tariff,
    )
    made = with_nearby_stations(bare, options, [Path(file) for file in files])
    report(made.summary)
    if made.why_no_station:
        report(made.why_no_station)
    return made.trip


def find_ends(
    origin: Place | str, destination: Place | str, report: Report | None = None
) -> tuple[Place, Place]:
    """The places that two texts mean. `report` gets a sentence for each text with namesakes."""
    first, last = choose_places([origin, destination])
    if first.place.lat_lon == last.place.lat_lon:
        raise InputError(f"the trip starts and ends at the same place, {quoted(first.place.label)}")
    for choice in first, last:
        if report and choice.note:
            report(choice.note)
    return first.place, last.place


def usual_currency(origin: Place) -> str:
    """That of the place's country, if it has an exchange rate, and otherwise the euro."""
    return origin.currency if origin.currency in crossings().per_euro else "EUR"


def empty_trip(vehicle: Vehicle, currency: str, miles: bool) -> Trip:
    """A trip without nodes that has the usual settings of a real one, and the user's cards.

    Its consumption follows speed and hills, and the planner may drive below the top speed, in
    steps that are round in km/h or, with `miles`, in mph. A car's own top speed is kept.
    """
    top_kmh = vehicle.speed_kmh
    if vehicle.approximate and top_kmh == REFERENCE_SPEED_KMH:
        top_kmh = round(TOP_SPEED_MPH * KM_PER_MILE, 6) if miles else TOP_SPEED_KMH
    vehicle = with_speed_and_hills(vehicle).replace(speed_kmh=top_kmh)
    journey = USUAL_JOURNEY.replace(speeds_kmh=speed_steps(top_kmh, miles))
    return Trip(currency=currency, vehicle=vehicle, journey=journey, cards=saved_cards(currency))


def bare_trip(
    origin: Place,
    destination: Place,
    vehicle: Vehicle,
    currency: str = "",
    miles: bool | None = None,
) -> Trip:
    """The trip without stations. Raises `NoPlanError` if no road joins its ends.

    The currency, and whether speeds are round in mph, follow the origin's country by default.
    """
    code = currency.strip().upper() or usual_currency(origin)
    known = crossings().per_euro
    if code not in known:
        raise InputError(
            f"there is no exchange rate for {quoted(currency)}; use one of {', '.join(known)}"
        )
    if miles is None:
        miles = origin.country_code in MILE_COUNTRIES
    trip = empty_trip(vehicle, code, miles).replace(name=f"{origin.name} to {destination.name}")
    trip, start = with_place(trip, origin)
    trip, end = with_place(trip, destination)
    trip = edits.change_journey(trip, origin=start, destination=end)
    Roads(trip).implied_arcs(0.0)  # for its check that the roads reach both
    return trip


def with_nearby_stations(
    bare: Trip, options: Options, files: Sequence[Path] = (), reporter: Reporter = NO_REPORTER
) -> NewTrip:
    """A `bare_trip` with the stations near it, from files or else from the user's library."""
    area = Area.along_road(bare)
    if files:
        stations = read_stations(files, options, area, reporter)
    else:
        stations = library_stations(options, area, reporter)
    trip, unreached = add_reachable(bare, stations, reporter)
    lines = [stations.summary]
    if unreached:
        lines.append(f"Left out: {count(unreached, 'station')} that the map's roads do not reach.")
    if any(node.chargers for node in trip.network.nodes):
        why_no_station = why_unusable(trip)
    elif unreached:
        why_no_station = "The map's roads reach none of them. Check their latitude and longitude."
    else:
        why_no_station = stations.why_empty or "None has a charger. Check the column of power."
    return NewTrip(trip, "\n".join(lines), why_no_station)


def add_reachable(
    trip: Trip, stations: ImportedStations, reporter: Reporter = NO_REPORTER
) -> tuple[Trip, int]:
    """The trip with those stations that it lacks and its roads reach, and how many they do not."""
    placed = tuple(node for node in stations.nodes if node.lat is not None)
    ids = {node.id for node in placed}
    links = tuple(link for link in stations.links if ids.issuperset(link.key))
    on_globe = dataclasses.replace(stations, nodes=placed, links=links)
    after = add_stations(trip, on_globe, reporter, update=False).trip
    reporter.report("Finding the stations on the map")
    unreached = Roads(after).unreached().keys() - trip.network.index_of.keys()
    if unreached:
        after = edits.without(after, unreached)
    return after, len(unreached) + len(stations.nodes) - len(placed)
