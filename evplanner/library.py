"""The library's calls that join several packages. Each loads what it needs on first use."""

import math
import numbers
import os
from collections.abc import Sequence
from pathlib import Path

from evplanner.model import choosing
from evplanner.model.errors import InputError, NoPlanError, PlannerError
from evplanner.model.front import Front
from evplanner.model.plan import Plan
from evplanner.model.replay import BrokenPlanError, replay
from evplanner.model.trip import Trip
from evplanner.model.validation import quoted


def generate_trip(
    *,
    levels: int = 4,
    max_nodes: int = 5,
    edge_probability: float = 0.5,
    seed: int = 0,
    powers_kw: Sequence[float] = (7.4, 22, 50),
) -> Trip:
    """Make a random layered network like those of Rajesh, Jain and Kotecha.

    Args:
        levels: Layers of stations between the origin and the destination, up to 50.
        max_nodes: The most stations on one level, up to 30.
        edge_probability: The chance of each link between neighbouring levels.
        seed: The same seed and values always give the same trip.
        powers_kw: The power of the three charger levels.

    Raises:
        InputError: A value is out of its range.
    """
    from evplanner.solvers.generator import GeneratorSettings, generate

    values = {
        "levels": levels,
        "max_nodes": max_nodes,
        "edge_probability": edge_probability,
        "seed": seed,
        "powers_kw": powers_kw,
    }
    return generate(GeneratorSettings.read(values))


def pick_plan(
    front: Front,
    pick: str | None = None,
    *,
    max_cost: float | None = None,
    max_time_h: float | None = None,
) -> Plan:
    """Choose one plan of a front, by one rule. With none given, the balanced plan.

    Args:
        front: What `solve` returned.
        pick: "fastest", "balanced", "cheapest" or "fewest stops".
        max_cost: Picks the fastest plan within this budget, in the trip's currency.
        max_time_h: Picks the cheapest plan within this many hours.

    Raises:
        InputError: There are several rules, or a bad one.
        NoPlanError: No plan keeps the limit. The message names one that can be kept.
        PlannerError: The front is empty.
    """
    from evplanner.model import wording

    if [pick, max_cost, max_time_h].count(None) < 2:
        raise InputError("give only one of pick, max_cost and max_time_h")
    if not front.plans:
        raise PlannerError(" ".join([wording.nothing_found(front), *front.notes]))
    if max_cost is not None:
        position = choosing.within_budget(front, _checked_limit("max_cost", max_cost))
        if position is None:
            raise NoPlanError(wording.over_budget(front))
    elif max_time_h is not None:
        position = choosing.within_time(front, _checked_limit("max_time_h", max_time_h))
        if position is None:
            raise NoPlanError(wording.over_time(front))
    else:
        position = _selection_rule("balanced" if pick is None else pick)(front)
    return front.at(position)


def export_plan(
    front: Front, plan: Plan, path: str | os.PathLike[str], *, miles: bool = False
) -> None:
    """Write a plan of a front, atomically, in the format that the file's extension names.

    Args:
        front: What `solve` returned.
        plan: One of its plans, or one on a segment.
        path: Ends in .json, .pdf, .gpx, .geojson, .csv, .txt, .png or .svg.
        miles: Words distances and speeds in miles, in the formats that are for reading.

    Raises:
        InputError: The plan is not one of the front's trip, or the file cannot be written.
    """
    from evplanner.files import exports
    from evplanner.files.exports.itinerary import Itinerary

    exports.format_of(Path(path))
    if not _is_plan_of(front.trip, plan):
        raise InputError(f"{path}: the plan does not belong to the front's trip")
    exports.export_route(Itinerary(front, plan, miles=miles).annotated(), Path(path))


def _selection_rule(pick: str) -> choosing.SelectionRule:
    rules = {name.lower(): rule for name, rule in choosing.PICKS.items()}
    if str(pick).lower() not in rules:
        raise InputError(f"pick must be one of {', '.join(map(quoted, rules))}, not {quoted(pick)}")
    return rules[pick.lower()]


def _checked_limit(name: str, value: object) -> float:
    if not isinstance(value, numbers.Real) or not float(value) >= 0:
        raise InputError(f"{name} must be a number of 0 or more, not {quoted(value)}")
    return float(value)


def _is_plan_of(trip: Trip, plan: Plan) -> bool:
    if not all(node_id in trip.network.index_of for node_id in plan.path):
        return False
    try:
        again = replay(trip, plan.legs, plan.charges)
    except BrokenPlanError:
        return False
    return math.isclose(again.time_h, plan.time_h) and math.isclose(again.cost, plan.cost)
