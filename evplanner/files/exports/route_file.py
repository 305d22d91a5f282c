"""The route file: one plan that can be read without its trip, and opened again."""

from itertools import pairwise
from pathlib import Path
from typing import Any

from evplanner.files.exports.itinerary import Itinerary
from evplanner.files.exports.stop_facts import backup_station, charger_used
from evplanner.files.json_file import validate
from evplanner.files.trip_file import trip_to_dict
from evplanner.model import driving, wording
from evplanner.model.errors import InputError
from evplanner.model.formatting import SAVED_ROUTE
from evplanner.model.front import Front
from evplanner.model.plan import Charge, Leg, Stop
from evplanner.model.replay import BrokenPlanError, replay
from evplanner.model.timeline import Drive, Visit
from evplanner.model.trip import Trip

FORMAT = "evplanner-route"
VERSION = 1
_NOTE = "Only this route's stations and their backups are here. Solve finds the best plans on them."
_NODE_KEYS = {"lat", "lon", "x", "y", "operator", "address", "stalls", "opening_hours", "time_zone"}


def route_to_dict(itinerary: Itinerary) -> dict[str, Any]:
    """The route as JSON data."""
    trip = itinerary.trip
    plan = itinerary.plan
    parts = trip_to_dict(_cut_down(itinerary))
    stops = [stop_to_dict(itinerary, each, each.stop) for each in itinerary.visits if each.stop]
    return {
        "format": FORMAT,
        "version": VERSION,
        "name": trip.name or wording.title(trip),
        "currency": trip.currency,
        "units": {
            "time": "h",
            "distance": "km",
            "energy": "kWh",
            "power": "kW",
            "speed": "km/h",
            "height": "m",
            "cost": trip.currency,
            "soc": "share of the battery, 0 to 1",
        },
        "caveats": itinerary.caveats,
        "vignettes": list(itinerary.vignettes),
        "credits": itinerary.credits,
        "plan": plan.to_dict() | {"stops": stops},
        **{key: parts[key] for key in ("vehicle", "cards", "journey", "network") if key in parts},
    }


def stop_to_dict(itinerary: Itinerary, visit: Visit, stop: Stop) -> dict[str, Any]:
    """A stop with its name, place, times and backup."""
    fields = {"name": visit.node.label, **stop._asdict()}
    fields |= visit.node.model_dump(include=_NODE_KEYS, exclude_defaults=True)
    fields["power_kw"] = charger_used(itinerary.trip, stop).power_kw
    fields["arrive_h"] = visit.arrive_h
    fields["leave_h"] = visit.leave_h
    local_times = {"arrive_at": itinerary.arrive_at(visit), "leave_at": itinerary.leave_at(visit)}
    fields |= {key: when.isoformat() for key, when in local_times.items() if when}
    backup = backup_station(itinerary.trip, itinerary.annotations, stop)
    fields["backup"] = backup and {
        "node": backup.node.id,
        "name": backup.node.label,
        "km": backup.km,
        "reachable": backup.reachable,
    }
    return fields


def drive_to_dict(drive: Drive) -> dict[str, Any]:
    """The totals of a drive."""
    fields = drive._asdict()
    del fields["leg_indices"]
    return {"drive_h": fields.pop("hours"), **fields}


def is_route(data: Any) -> bool:
    """Whether JSON data calls itself a route."""
    return isinstance(data, dict) and data.get("format") == FORMAT


def route_from_dict(data: Any, source: Path | str) -> Front:
    """A front that holds just the route's plan, driven again. `source` names it in errors."""
    # Building these models takes a while, and most runs open no route.
    from evplanner.files.exports.records import RouteFile

    version = data.get("version") if is_route(data) else None
    if isinstance(version, int | float) and version > VERSION:
        raise InputError(
            f"{source}: version: the route has the newer format version {version}; "
            "please update EV Planner"
        )
    route = validate(RouteFile, data, source)
    keys = ("name", "currency", "vehicle", "cards", "journey", "network")
    meta = {"stations": {"credits": route.credits}} if route.credits else {}
    trip = validate(Trip, {key: data[key] for key in keys if key in data} | {"meta": meta}, source)
    legs = [_leg(trip, leg.model_dump(exclude_none=True)) for leg in route.plan.legs]
    for index, leg in enumerate(legs):
        if leg.end not in trip.network.index_of:
            cause = trip.network.unknown_node(leg.end)
            raise InputError(f"{source}: plan.legs[{index}].to: {cause}")
    charges = [Charge(s.path_index, s.charger, s.departure_soc) for s in route.plan.stops]
    try:
        plan = replay(trip, legs, charges)
    except BrokenPlanError as error:
        raise InputError(f"{source}: plan: cannot be driven: {error}") from None
    return Front(trip, SAVED_ROUTE, "heuristic", (plan,), notes=(_NOTE,))


def _leg(trip: Trip, fields: dict[str, Any]) -> Leg:
    """The first routes state no energy or speed, as every road then took the car's own."""
    speed_kmh = trip.vehicle.speed_kmh
    energy_kwh = fields["km"] * driving.kwh_per_km(trip, speed_kmh)
    return Leg(**({"energy_kwh": energy_kwh, "cruise_kmh": speed_kmh} | fields))


def _cut_down(itinerary: Itinerary) -> Trip:
    trip = itinerary.trip
    network = itinerary.trip.network
    backups = itinerary.annotations.backups.values() if itinerary.annotations else ()
    paths = [itinerary.plan.path, *(backup.path for backup in backups if backup)]
    nodes = {node_id: network.node(node_id) for path in paths for node_id in path}
    used = (network.link_between.get(step) for path in paths for step in pairwise(path))
    links = {link.key: link for link in used if link}
    return trip.replace(
        network=network.replace(nodes=tuple(nodes.values()), links=tuple(links.values())),
        journey=trip.journey.replace(avoid=tuple(n for n in trip.journey.avoid if n in nodes)),
    )
