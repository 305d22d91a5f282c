"""Says why a trip is impossible, and finds the smallest changes that make it possible."""

import bisect
import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from evplanner.model.formatting import count, distance, percent
from evplanner.model.infeasibility import Fix, Infeasibility, InfeasibleError
from evplanner.model.journey import Journey
from evplanner.model.trip import Trip
from evplanner.solvers.exact.reach import Reach, Stage
from evplanner.solvers.exact.records import Halt
from evplanner.solvers.exact.ways import TooDenseError

# Gaps are looked for up to these multiples of the car's range, while the network is small enough.
GAP_SEARCHES = ((1.0, math.inf), (2.0, 5000), (math.inf, 1500))


class _Knob(NamedTuple):
    """A field of the journey, with its other values from the nearest to the most generous."""

    field: str
    values: list[Any]
    wording: Callable[[Any], str]


def require_plan(trip: Trip) -> None:
    """Raise `InfeasibleError` unless the car can make the trip."""
    halt = np.zeros(1, np.bool_)
    if not Reach(trip, _full_range_km(trip), halt).possible(trip.journey):
        raise InfeasibleError(explain(trip, halt))


def explain(trip: Trip, halt: Halt) -> Infeasibility:
    """The infeasibility of a trip that has no plan."""
    reach = Reach(trip, _full_range_km(trip), halt)
    fixes, journey = tuple(_fixes(trip, reach)), trip.journey
    if journey.start_soc < journey.reserve_soc:
        start, reserve = percent(journey.start_soc), percent(journey.reserve_soc)
        return Infeasibility(
            f"The car starts with {start}, below its reserve of {reserve}.", fixes=fixes
        )
    stages, searched_all = _nearest_miss(trip, reach, halt)
    if gaps := [stage for stage in stages if stage.too_long]:
        driven = (node for stage in stages[: stages.index(gaps[0])] for node in stage.path[1:])
        reason = _gap_reason(trip, gaps[0])
        if len(gaps) > 1:
            longest = distance(max(gap.km for gap in gaps[1:]))
            reason += f" The route has {count(len(gaps) - 1, 'more gap')}, of up to {longest}."
        path = (journey.origin or "", *driven)
        return Infeasibility(reason, reach.reached(), path, gaps[0].path, gaps[0].km, fixes)
    ends = [trip.network.node(end or "").label for end in (journey.origin, journey.destination)]
    route = f"from {ends[0]} to {ends[1]}{' through the via points' if journey.via else ''}"
    if searched_all and not halt[0]:
        return Infeasibility(f"No road leads {route}.", reach.reached(), fixes=fixes)
    return Infeasibility(
        f"No chain of stations within the car's range leads {route}.", reach.reached(), fixes=fixes
    )


def _full_range_km(trip: Trip) -> float:
    return (1 + 1e-9) / trip.vehicle.soc_per_km


def _nearest_miss(trip: Trip, reach: Reach, halt: Halt) -> tuple[list[Stage], bool]:
    """The route that comes closest, and whether routes of any length were searched."""
    for ranges, max_nodes in GAP_SEARCHES:
        if len(trip.network.nodes) > max_nodes:
            return [], False
        try:
            wider = reach if ranges == 1 else Reach(trip, ranges * _full_range_km(trip), halt)
        except TooDenseError:
            return [], False
        if stages := wider.nearest_miss():
            return stages, True
    return [], True


def _gap_reason(trip: Trip, stage: Stage) -> str:
    journey = trip.journey
    start, end = (trip.network.node(node).label for node in (stage.path[0], stage.path[-1]))
    leaving = percent(journey.start_soc if stage.is_first else journey.max_soc)
    arriving = percent(journey.final_soc if stage.is_last else journey.reserve_soc)
    if stage.range_km < 0:
        return f"The car leaves {start} with {leaving} at most, but needs {arriving} at {end}."
    needed, offered = distance(stage.km), distance(stage.range_km)
    if needed == offered:
        offered = "a little less"
    lead = "The car cannot get started" if stage.is_first else f"The car gets as far as {start}"
    return (
        f"{lead}: it is {needed} from {start} to {end} with no usable charger between, "
        f"and from {leaving} down to {arriving} it covers {offered}."
    )


def _fixes(trip: Trip, reach: Reach) -> Iterator[Fix]:
    """Each change that works alone; if none does, the least that work together."""
    journey, knobs = trip.journey, [knob for knob in _knobs(trip.journey) if knob.values]
    alone = [(knob, _least_turn(reach, journey, knob)) for knob in knobs]
    if any(value is not None for _, value in alone):
        for knob, value in alone:
            if value is not None:
                yield _fix(trip, [(knob, value)])
        return
    generous = journey.replace(**{knob.field: knob.values[-1] for knob in knobs})
    if not reach.possible(generous):
        return
    turns = []
    for knob in knobs:
        own = getattr(journey, knob.field)
        value = _least_turn(reach, generous, knob._replace(values=[own, *knob.values]))
        generous = generous.replace(**{knob.field: value})
        if value != own:
            turns.append((knob, value))
    yield _fix(trip, turns)


def _least_turn(reach: Reach, journey: Journey, knob: _Knob) -> Any:
    """The knob's first value with which a plan exists, or None."""

    def works(value: Any) -> bool:
        return reach.possible(journey.replace(**{knob.field: value}))

    if not works(knob.values[-1]):
        return None
    return knob.values[bisect.bisect_left(knob.values, True, key=works)]


def _fix(trip: Trip, turns: list[tuple[_Knob, Any]]) -> Fix:
    text = " and ".join(knob.wording(value) for knob, value in turns)
    journey = trip.journey.replace(**{knob.field: value for knob, value in turns})
    return Fix(text[0].upper() + text[1:], trip.replace(journey=journey))


def _knobs(journey: Journey) -> list[_Knob]:
    """In the order in which a driver would rather leave them alone."""
    shares = [whole / 100 for whole in range(101)]

    def lower(field: str, wording: str) -> _Knob:
        values = [share for share in reversed(shares) if share < getattr(journey, field)]
        return _Knob(field, values, lambda share: wording.format(percent(share)))

    def higher(field: str, wording: str) -> _Knob:
        values = [share for share in shares if share > getattr(journey, field)]
        return _Knob(field, values, lambda share: wording.format(percent(share)))

    def off(field: str, value: Any, wording: str) -> _Knob:
        return _Knob(field, [value] if getattr(journey, field) else [], lambda _: wording)

    return [
        lower("reserve_soc", "lower the reserve to {}"),
        off("avoid", (), "allow the avoided stations"),
        lower("arrival_soc", "arrive with {}"),
        off("min_power_kw", 0.0, "allow chargers of any power"),
        off("operators", (), "allow all operators"),
        higher("start_soc", "start with {}"),
        higher("max_soc", "charge up to {}"),
    ]
