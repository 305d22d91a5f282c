"""The `minlp` method: the nonlinear model of Rajesh, Jain and Kotecha."""

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any

from evplanner.model.charging import bands, usable_chargers
from evplanner.model.errors import InputError
from evplanner.model.front import Front
from evplanner.model.network import Network
from evplanner.model.trip import Trip
from evplanner.solvers.child_process import solve_in_child
from evplanner.solvers.limits import refuse_large
from evplanner.solvers.run import Run
from evplanner.solvers.settings import MinlpSettings


def solve(trip: Trip, run: Run, settings: Mapping[str, Any]) -> Front:
    """Optimal plans spread along the front of a trip that fits the published model."""
    checked = MinlpSettings.read(settings)
    refuse_unfit(trip)
    return solve_in_child("evplanner.solvers.milp.sweep", "minlp", trip, run, checked)


def refuse_unfit(trip: Trip) -> None:
    """Raise an `InputError` that names each feature that the published model lacks."""
    refuse_large(trip, "minlp")  # First, or the advice below would lead to another refusal.
    journey, network, links = trip.journey, trip.network, trip.network.links
    usable = {
        node.id: [node.chargers[index] for index in usable_chargers(trip, node)]
        for node in network.nodes
    }
    chargers = [charger for each in usable.values() for charger in each]
    features = {
        "charging curves": any(len(bands(trip.vehicle, c)) > 1 for c in chargers),
        "several chargers at a station": any(len(each) > 1 for each in usable.values()),
        "prices per minute": any(charger.price_per_minute for charger in chargers),
        "session fees": any(charger.session_fee for charger in chargers),
        "tolls": any(link.toll for link in links),
        "link speeds": any(link.speed_kmh not in (None, trip.vehicle.speed_kmh) for link in links),
        "extra time on links": any(link.extra_h for link in links),
        f'"{network.roads}" roads': network.roads != "links",
        "cycles or two-way links": _has_cycle(network),
        "via points": journey.via,
        "a round trip": journey.origin == journey.destination,
        "charging at the origin": journey.start_soc < 1 and usable.get(journey.origin or ""),
        "a reserve": journey.reserve_soc,
        "a least charge on arrival": journey.arrival_soc,
        "a maximum charge": journey.max_soc < 1,
    }
    if found := [name for name, present in features.items() if present]:
        raise InputError(
            f"The minlp method solves the published model, and this trip goes beyond it: "
            f"{', '.join(found)}. Use the epsilon or the exact method."
        )


def _has_cycle(network: Network) -> bool:
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for start, end in network.link_between:
        sorter.add(end, start)
    try:
        sorter.prepare()
    except CycleError:
        return True
    return False
