"""Keeps a trip's stations in step with its journey, from the user's station library."""

import dataclasses
from typing import NamedTuple

from evplanner.model import edits
from evplanner.model.charging import usable_chargers
from evplanner.model.driving import range_km
from evplanner.model.network import Node
from evplanner.model.trip import Trip
from evplanner.sources.area import Area, waypoint_ids
from evplanner.sources.new_trip import add_reachable
from evplanner.sources.options import Options
from evplanner.sources.progress import NO_REPORTER, Reporter
from evplanner.sources.stations import library_stations

# A station this far from the way still serves it, since a parallel road may lead past it.
BESIDE_THE_WAY_KM = 80.0


class FollowedTrip(NamedTuple):
    """A trip with the stations for its new journey."""

    trip: Trip
    added: int
    lacks_stations: bool


def follow_journey(
    before: Trip, after: Trip, options: Options, reporter: Reporter = NO_REPORTER
) -> FollowedTrip:
    """Bring in the library's stations for a changed journey.

    The user's edits are kept: no station of the trip is changed, and none that the user deleted
    comes back. A station that the new journey does not need goes only if the library has it
    exactly as the trip does, and nothing refers to it.

    Args:
        before: The trip before its origin, destination or via points changed.
        after: The trip since then.
        options: Filters, and stand-ins for unknown values.
        reporter: Gets progress, and may cancel.
    """
    area = Area.along_road(after)
    if area is None:
        return FollowedTrip(after, 0, False)
    trip = after
    stations = library_stations(options, area, reporter)
    if unneeded := _unneeded_stations(after, {node.id for node in stations.nodes}):
        old_area = Area.along_road(before)
        originals = library_stations(options, old_area, reporter).nodes if old_area else ()
        if unedited := [node.id for node in originals if unneeded.get(node.id) == node]:
            trip = edits.without(trip, unedited)

    deleted = edits.removed_stations(trip)
    wanted = tuple(node for node in stations.nodes if node.chargers and node.id not in deleted)
    added = 0
    if wanted:
        extended, _ = add_reachable(trip, dataclasses.replace(stations, nodes=wanted), reporter)
        added = len(extended.network.nodes) - len(trip.network.nodes)
        if added:
            trip = extended
    return FollowedTrip(trip, added, lacks_stations(trip, area))


def lacks_stations(trip: Trip, area: Area) -> bool:
    """Whether a part of the way that is longer than the car's range has no station for it."""
    positions = [
        (node.lat, node.lon)
        for node in trip.network.nodes
        if node.lat is not None and node.lon is not None and usable_chargers(trip, node)
    ]
    gap_km = area.longest_gap_km(positions, BESIDE_THE_WAY_KM)
    journey = trip.journey
    full_soc = journey.max_soc if positions else journey.start_soc
    return gap_km > range_km(trip, full_soc - journey.reserve_soc)


def _unneeded_stations(trip: Trip, needed: set[str]) -> dict[str, Node]:
    """By id, the trip's other stations, but for those that the journey or a link names."""
    linked = (end for link in trip.network.links for end in link.key)
    kept = {*needed, *waypoint_ids(trip), *trip.journey.avoid, *linked}
    return {node.id: node for node in trip.network.nodes if node.chargers and node.id not in kept}
