"""The `minlp` method: the nonlinear model of Rajesh, Jain and Kotecha."""

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any

from evplanner.model import driving, pricing
from evplanner.model.charging import bands, usable_chargers
from evplanner.model.front import Front
from evplanner.model.network import Network
from evplanner.model.trip import Trip
from evplanner.solvers.child_process import solve_in_child
from evplanner.solvers.limits import MethodRefusedError, refuse_large
from evplanner.solvers.milp.epsilon import has_prices_by_the_clock
from evplanner.solvers.run import Run
from evplanner.solvers.settings import MinlpSettings


def solve(trip: Trip, run: Run, settings: Mapping[str, Any]) -> Front:
    """Optimal plans spread along the front of a trip that fits the published model."""
    checked = MinlpSettings.read(settings)
    refuse_unfit(trip)
    return solve_in_child("evplanner.solvers.milp.sweep", "minlp", trip, run, checked)


def refuse_unfit(trip: Trip) -> None:
    """Raise `MethodRefusedError`, naming each feature that the published model lacks."""
    refuse_large(trip, "minlp")  # First, or the advice below would lead to another refusal.
    features = _charger_features(trip) | _road_features(trip) | _journey_features(trip)
    found = [name for name, present in features.items() if present]
    if found:
        able = "the exact" if has_prices_by_the_clock(trip) else "the epsilon or the exact"
        raise MethodRefusedError(
            f"The minlp method solves the published model, and this trip goes beyond it: "
            f"{', '.join(found)}. Use {able} method."
        )


def _charger_features(trip: Trip) -> dict[str, object]:
    nodes = trip.network.nodes
    usable = [
        (node, node.chargers[index]) for node in nodes for index in usable_chargers(trip, node)
    ]
    rates = [rate for node, charger in usable for rate in pricing.rates(trip, node, charger)]
    return {
        "charging curves": any(len(bands(trip.vehicle, charger)) > 1 for _, charger in usable),
        "several chargers at a station": any(len(usable_chargers(trip, n)) > 1 for n in nodes),
        "prices per minute": any(rate.price_per_minute for rate in rates),
        "session fees": any(rate.session_fee for rate in rates),
        "a choice of tariffs or cards": len(rates) > len(usable),
        "prices by the clock": has_prices_by_the_clock(trip),
    }


def _road_features(trip: Trip) -> dict[str, object]:
    network = trip.network
    links = network.links
    speeds_kmh = driving.cruising_speeds(trip)
    top_kmh = speeds_kmh[0]
    heights_m = {node.elevation_m for node in network.nodes} - {None}
    return {
        "a choice of speeds": len(speeds_kmh) > 1,
        "speed limits": any(link.limit_kmh and link.limit_kmh < top_kmh for link in links),
        "hills": trip.vehicle.mass_kg and len(heights_m) > 1,
        "tolls": any(link.toll for link in links),
        "link speeds": any(link.speed_kmh not in (None, top_kmh) for link in links),
        "extra time on links": any(link.extra_h for link in links),
        f'"{network.roads}" roads': network.roads != "links",
        "cycles or two-way links": _has_cycle(network),
    }


def _journey_features(trip: Trip) -> dict[str, object]:
    journey = trip.journey
    origin = trip.network.node(journey.origin or "")
    return {
        "via points": journey.via,
        "charging during a stay": any(via.charge_during_stay for via in journey.via),
        "a charge to leave a via point with": any(via.leave_soc for via in journey.via),
        "a round trip": journey.origin == journey.destination,
        "charging at the origin": journey.start_soc < 1 and usable_chargers(trip, origin),
        "a reserve": journey.reserve_soc,
        "a start below the reserve": journey.start_soc < journey.reserve_soc,
        "a least charge on arrival": journey.arrival_soc,
        "a least charge at each stop": journey.min_charge_soc,
        "a maximum charge": journey.max_soc < 1,
    }


def _has_cycle(network: Network) -> bool:
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for start, end in network.link_between:
        sorter.add(end, start)
    try:
        sorter.prepare()
    except CycleError:
        return True
    return False
