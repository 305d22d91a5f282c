"""Says why a trip is impossible."""

import dataclasses
import math

from evplanner.geo.arcs import Indices
from evplanner.model.charging import usable_chargers
from evplanner.model.formatting import count, distance, percent
from evplanner.model.infeasibility import Infeasibility, InfeasibleError
from evplanner.model.trip import Trip
from evplanner.solvers.exact.effort import Effort
from evplanner.solvers.exact.fixes import smallest_fixes
from evplanner.solvers.exact.subpaths import TooDenseError
from evplanner.solvers.exact.trial_network import TrialDrive, TrialNetwork

# Gaps are looked for up to these multiples of the car's range.
GAP_RANGES = (2.0, math.inf)
# Links can join many more nodes than it is worth searching beyond the range.
MAX_LINKED_NODES = {2.0: 5000, math.inf: 1500}


def require_plan(trip: Trip) -> None:
    """Raise `InfeasibleError` unless the car can make the trip."""
    effort = Effort()
    if not TrialNetwork(trip, 1.0, effort).is_possible(trip.journey):
        raise InfeasibleError(explain(trip, effort))


def explain(trip: Trip, effort: Effort, stations: Indices | None = None) -> Infeasibility:
    """Why a trip has no plan. In a dense network, `stations` are some that must be looked at."""
    network = TrialNetwork(trip, 1.0, effort, stations)
    journey = trip.journey
    drives, searched_all = _nearest_miss(trip, network, effort, stations)
    fixes = smallest_fixes(trip, network, effort, stations)
    found = Infeasibility("", network.reached_nodes())
    gaps = [drive for drive in drives if drive.is_too_long]
    if gaps:
        driven = [node for drive in drives[: drives.index(gaps[0])] for node in drive.path[1:]]
        path = (journey.origin or "", *driven)
        found = Infeasibility("", found.reached, path, gaps[0].path, gaps[0].km)

    def worded(miles: bool) -> Infeasibility:
        if journey.start_soc < journey.reserve_soc and not _has_charger(trip, journey.origin):
            start = percent(journey.start_soc)
            reason = (
                f"The car starts with {start}, below its reserve of {percent(journey.reserve_soc)}."
            )
        elif gaps:
            reason = _gap_reason(trip, gaps, miles)
            if network.is_possible(journey.replace(arrival_soc=0.0)):
                reason += _arrival_remark(trip)
        elif drives:
            reason = _rules_reason(trip)
        else:
            reason = _no_route_reason(trip, searched_all)
        return dataclasses.replace(
            found, reason=reason, fixes=tuple(f.worded(miles) for f in fixes)
        )

    return dataclasses.replace(worded(miles=False), in_miles=worded(miles=True))


def gap_ends(trip: Trip, effort: Effort, stations: Indices) -> list[int]:
    """The indices of the nodes at either end of each gap in the route that comes closest."""
    drives, _ = _nearest_miss(trip, TrialNetwork(trip, 1.0, effort, stations), effort, stations)
    ends = {end for gap in drives if gap.is_too_long for end in (gap.path[0], gap.path[-1])}
    return sorted(trip.network.index_of[end] for end in ends)


def _nearest_miss(
    trip: Trip, network: TrialNetwork, effort: Effort, stations: Indices | None
) -> tuple[list[TrialDrive], bool]:
    """The route that comes closest, and whether routes of any length were searched."""
    drives = network.nearest_miss()
    for ranges in GAP_RANGES:
        if drives:
            break
        if trip.network.links and len(trip.network.nodes) > MAX_LINKED_NODES[ranges]:
            return [], False
        try:
            drives = TrialNetwork(trip, ranges, effort, stations).nearest_miss()
        except TooDenseError:
            return [], False
    return drives, True


def _gap_reason(trip: Trip, gaps: list[TrialDrive], miles: bool) -> str:
    journey = trip.journey
    gap, *later = gaps
    start = trip.network.node(gap.path[0]).label
    end = trip.network.node(gap.path[-1]).label
    leaving = percent(journey.start_soc if gap.is_first else journey.max_soc)
    arriving = percent(journey.final_soc if gap.is_last else journey.reserve_soc)
    if gap.range_km < 0:
        reason = f"The car leaves {start} with {leaving} at most, but needs {arriving} at {end}."
    else:
        needed = distance(gap.km, miles)
        offered = distance(gap.range_km, miles)
        lead = "The car cannot get started" if gap.is_first else f"The car gets as far as {start}"
        reason = (
            f"{lead}: it is {needed} from {start} to {end} with no usable charger between, "
            f"and from {leaving} down to {arriving} it covers "
            f"{'a little less' if needed == offered else offered}."
        )
    if later:
        longest = distance(max(each.km for each in later), miles)
        reason += f" The route has {count(len(later), 'more gap')}, of up to {longest}."
    return reason


def _arrival_remark(trip: Trip) -> str:
    journey = trip.journey
    end = trip.network.node(journey.destination or "").label
    charger = "the charger" if _has_charger(trip, journey.destination) else "a charger"
    return (
        f" Only {charger} at {end} itself could give {percent(journey.arrival_soc)}, and a plan "
        "ends on arrival: arrive with less, and charge there."
    )


def _rules_reason(trip: Trip) -> str:
    journey = trip.journey
    rules = [
        f"leave {trip.network.node(via.node).label} with {percent(via.leave_soc)}"
        for via in journey.via
        if via.leave_soc
    ]
    if journey.min_charge_soc:
        rules.append(f"add at least {percent(journey.min_charge_soc)} at every stop")
    if not rules:
        return f"The car cannot stop to charge while it has more than {percent(journey.max_soc)}."
    return f"The stations are within range, but the car cannot also {' and '.join(rules)}."


def _no_route_reason(trip: Trip, searched_all: bool) -> str:
    journey = trip.journey
    start, end = (trip.network.node(n or "").label for n in (journey.origin, journey.destination))
    route = f"from {start} to {end}{' through the via points' if journey.via else ''}"
    if searched_all:
        return f"No road leads {route}."
    return f"No chain of stations within the car's range leads {route}."


def _has_charger(trip: Trip, node_id: str | None) -> bool:
    return bool(usable_chargers(trip, trip.network.node(node_id or "")))
