"""Finds the smallest changes of a journey that make an impossible trip possible."""

import bisect
import functools
from collections.abc import Callable
from typing import Any, NamedTuple

from evplanner.geo.arcs import Indices
from evplanner.model import driving, formatting
from evplanner.model.infeasibility import Fix
from evplanner.model.journey import MAX_SPEEDS, Journey
from evplanner.model.trip import Trip
from evplanner.solvers.exact.effort import Effort
from evplanner.solvers.exact.trial_network import TrialNetwork

SLOWEST_KMH = 60.0
# A change of these fields changes the roads, and not only what is allowed on them.
ROAD_FIELDS = ("speeds_kmh", "avoid_tolls", "avoid_ferries")


class _Setting(NamedTuple):
    """A field of the journey, with its other values from the nearest to the most generous."""

    field: str
    values: list[Any]
    wording: Callable[[Any, bool], str]  # of a value, and whether in miles


class Changes(NamedTuple):
    """New values for some settings, which together make a trip possible."""

    trip: Trip
    values: list[tuple[_Setting, Any]]

    def worded(self, miles: bool) -> Fix:
        """As a fix to offer."""
        text = " and ".join(setting.wording(value, miles) for setting, value in self.values)
        journey = self.trip.journey.replace(**{each.field: value for each, value in self.values})
        return Fix(text[0].upper() + text[1:], self.trip.replace(journey=journey))


def smallest_fixes(
    trip: Trip, network: TrialNetwork, effort: Effort, stations: Indices | None
) -> list[Changes]:
    """Each change that works alone; if none does, the least that work together."""
    journey = trip.journey
    own_roads = tuple(getattr(journey, field) for field in ROAD_FIELDS)

    @functools.lru_cache(maxsize=2)
    def network_for(roads: tuple[Any, ...]) -> TrialNetwork:
        if roads == own_roads:
            return network
        changed = journey.replace(**dict(zip(ROAD_FIELDS, roads, strict=True)))
        return TrialNetwork(trip.replace(journey=changed), 1.0, effort, stations)

    def is_possible(trial: Journey) -> bool:
        return network_for(tuple(getattr(trial, field) for field in ROAD_FIELDS)).is_possible(trial)

    def first_value(start: Journey, field: str, values: list[Any]) -> int:
        """The index of the first value with which a plan exists, or their number if none."""

        def works(value: Any) -> bool:
            return is_possible(start.replace(**{field: value}))

        return bisect.bisect_left(values, True, key=works) if works(values[-1]) else len(values)

    settings = [setting for setting in _settings(trip) if setting.values]
    alone = []
    for setting in settings:
        index = first_value(journey, setting.field, setting.values)
        if index < len(setting.values):
            alone.append(Changes(trip, [(setting, setting.values[index])]))
    generous = journey.replace(**{setting.field: setting.values[-1] for setting in settings})
    if alone or not is_possible(generous):
        return alone
    together = []
    for setting in settings:
        values = [getattr(journey, setting.field), *setting.values]
        index = first_value(generous, setting.field, values)
        generous = generous.replace(**{setting.field: values[index]})
        if index:
            together.append((setting, values[index]))
    return [Changes(trip, together)] if together else []


def _settings(trip: Trip) -> list[_Setting]:
    """In the order in which a driver would rather leave them alone."""
    journey = trip.journey
    shares = [whole / 100 for whole in range(101)]

    def lower(field: str, wording: str) -> _Setting:
        values = [share for share in reversed(shares) if share < getattr(journey, field)]
        return _Setting(field, values, lambda share, _: wording.format(formatting.percent(share)))

    def higher(field: str, wording: str) -> _Setting:
        values = [share for share in shares if share > getattr(journey, field)]
        return _Setting(field, values, lambda share, _: wording.format(formatting.percent(share)))

    def switch(field: str, value: Any, wording: str) -> _Setting:
        return _Setting(
            field, [value] if getattr(journey, field) != value else [], lambda *_: wording
        )

    def slower(speeds_kmh: tuple[float, ...], miles: bool) -> str:
        return f"slow down to {formatting.speed(min(speeds_kmh), miles)} where needed"

    any_charge = tuple(via.replace(leave_soc=0.0) for via in journey.via)
    return [
        lower("reserve_soc", "lower the reserve to {}"),
        switch("avoid", (), "allow the avoided stations"),
        switch("customer_chargers", True, "allow chargers for customers and guests"),
        lower("arrival_soc", "arrive with {}"),
        switch("via", any_charge, "leave the via points with any charge"),
        switch("avoid_ferries", False, "allow ferries"),
        switch("avoid_tolls", False, "allow tolls"),
        switch("min_power_kw", 0.0, "allow chargers of any power"),
        switch("operators", (), "allow all operators"),
        _Setting("speeds_kmh", _slower_speeds(trip), slower),
        lower("min_charge_soc", "allow stops that add only {}"),
        higher("start_soc", "start with {}"),
        higher("max_soc", "charge up to {}"),
    ]


def _slower_speeds(trip: Trip) -> list[tuple[float, ...]]:
    """The trip's speeds with one more, each a step slower, for as long as that saves energy."""
    speeds_kmh = driving.cruising_speeds(trip)
    kmh = speeds_kmh[-1]
    steps_of_5_mph = kmh / driving.SPEED_STEP_MPH_IN_KMH
    is_in_miles = abs(steps_of_5_mph - round(steps_of_5_mph)) < 1e-3
    step_kmh = driving.SPEED_STEP_MPH_IN_KMH if is_in_miles else driving.SPEED_STEP_KMH
    choices: list[tuple[float, ...]] = []
    while kmh - step_kmh >= SLOWEST_KMH and len(choices) < MAX_SPEEDS:
        if driving.kwh_per_km(trip, kmh - step_kmh) >= driving.kwh_per_km(trip, kmh):
            break
        kmh = round(kmh - step_kmh, 6)
        choices.append((*speeds_kmh[: MAX_SPEEDS - 1], kmh))
    return choices
