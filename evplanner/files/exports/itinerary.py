"""A chosen plan with all that is known about it, and its schedule in a driver's words."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from evplanner.geo.basemap import CREDIT
from evplanner.geo.route_annotations import RouteAnnotations, RouteAnnotator
from evplanner.model import formatting, wording
from evplanner.model.front import Front
from evplanner.model.network import Charger, Node
from evplanner.model.plan import Plan, Stop
from evplanner.model.replay import SOC_SLACK
from evplanner.model.timeline import Visit, clock_time, timeline
from evplanner.model.trip import Trip


class BackupStation(NamedTuple):
    """A stop's backup station, and what getting there on the arrival charge would leave."""

    node: Node
    km: float
    arrival_soc: float  # below 0 if it is out of reach

    @property
    def reachable(self) -> bool:
        """Whether the car gets there, if need be on its reserve."""
        return self.arrival_soc >= -SOC_SLACK


class ScheduleRow(NamedTuple):
    """One visit in words. A text that does not apply is empty."""

    visit: Visit
    drive: str  # the way here from the row before
    day: str  # given in the first row, where the date changes, and on a later day of arrival
    arrive: str
    leave: str
    cost: str
    action: str  # what happens here
    charger: str
    guesses: str
    backup: str
    stranded: bool  # a dead charger here would leave the car with nowhere to go

    @property
    def name(self) -> str:
        """The place's name, on one line."""
        return wording.inline(self.visit.node.label)

    @property
    def heading(self) -> str:
        """The place's name, after its number if it is a stop."""
        index = self.visit.stop_index
        return self.name if index is None else f"{index + 1}. {self.name}"

    @property
    def details(self) -> list[str]:
        """The lines that stand under the heading."""
        return [line for line in (self.action, self.charger, self.guesses, self.backup) if line]


@dataclass(frozen=True)
class Itinerary:
    """One plan of a front. Without `annotations`, backups and ferries are left out."""

    front: Front
    plan: Plan
    annotations: RouteAnnotations | None = None
    miles: bool = False

    def annotated(self) -> "Itinerary":
        """The same with its annotations. Finding them may load the highway map."""
        return replace(
            self, annotations=self.annotations or RouteAnnotator(self.trip).annotate(self.plan)
        )

    @property
    def trip(self) -> Trip:
        """The trip that the plan is for."""
        return self.front.trip

    @cached_property
    def visits(self) -> tuple[Visit, ...]:
        """The plan in the order that it is driven."""
        return timeline(self.trip, self.plan)

    @cached_property
    def rows(self) -> tuple[ScheduleRow, ...]:
        """The schedule."""
        return tuple(map(self._row, (None, *self.visits), self.visits))

    @property
    def credits(self) -> list[str]:
        """Whose data the stations and roads are, as their licences ask."""
        stations = self.trip.meta.get("stations")
        listed = stations.get("credits") if isinstance(stations, dict) else None
        credits = [str(each) for each in listed] if isinstance(listed, list) else []
        roads = [CREDIT] if self.trip.network.roads == "highways" else []
        return list(dict.fromkeys(credits + roads))

    def charger(self, stop: Stop) -> Charger:
        """The charger that a stop uses."""
        return self.trip.network.node(stop.node).chargers[stop.charger]

    def backup_station(self, stop: Stop) -> BackupStation | None:
        """Where else to charge, if the annotations name a station."""
        if not self.annotations or not (backup := self.annotations.backups[stop.node]):
            return None
        left_soc = stop.arrival_soc - backup.km * self.trip.vehicle.soc_per_km
        return BackupStation(self.trip.network.node(backup.node), backup.km, left_soc)

    def clock(self, hours: float) -> datetime | None:
        """The time on the clock so long after the departure, if there is one."""
        return clock_time(self.trip, hours)

    def _row(self, before: Visit | None, visit: Visit) -> ScheduleRow:
        arrive = self.clock(visit.arrive_h)
        stop = visit.stop
        since = self.visits[0] if visit.kind == "destination" else before
        earlier = self.clock(since.arrive_h) if since else None
        new_day = arrive and not (earlier and earlier.date() == arrive.date())
        backup_station = self.backup_station(stop) if stop else None
        return ScheduleRow(
            visit=visit,
            drive=self._drive(before, visit) if before else "",
            day=formatting.day(arrive) if arrive and new_day else "",
            arrive=self._time(visit.arrive_h),
            leave=self._time(visit.leave_h) if visit.leave_h > visit.arrive_h else "",
            cost=formatting.money(stop.cost, self.trip.currency) if stop else "",
            action=_action(visit) + self._until(visit),
            charger=self._tariff(visit.node, stop) if stop else "",
            guesses=_guesses(stop) if stop else "",
            backup=self._backup(backup_station) if stop and self.annotations else "",
            stranded=bool(
                stop and self.annotations and not (backup_station and backup_station.reachable)
            ),
        )

    def _time(self, hours: float) -> str:
        when = self.clock(hours)
        return f"{when:%H:%M}" if when else formatting.duration(hours)

    def _until(self, visit: Visit) -> str:
        arrive = self.clock(visit.arrive_h)
        leave = self.clock(visit.leave_h)
        overnight = arrive and leave and arrive.date() != leave.date()
        return f" · until {formatting.clock(leave)}" if leave and overnight else ""

    def _drive(self, before: Visit, visit: Visit) -> str:
        indices = range(before.path_index, visit.path_index)
        legs = [self.plan.legs[index] for index in indices]
        km = visit.km - before.km
        if not legs and not km:
            return ""
        about = "about " if any(leg.estimated for leg in legs) else ""
        parts = [about + formatting.distance(km, self.miles)]
        parts.append(formatting.duration(visit.arrive_h - before.leave_h))
        crossings = self.annotations.crossings if self.annotations else {}
        parts += (names := [name for index in indices for name in crossings.get(index, ())])
        if toll := sum(leg.toll for leg in legs):
            kind = "typical fare" if names else "toll or fare"
            parts.append(f"{kind} {formatting.money(toll, self.trip.currency)}")
        return "↓ " + " · ".join(parts)

    def _tariff(self, node: Node, stop: Stop) -> str:
        charger = self.charger(stop)
        currency = self.trip.currency
        rates = ((charger.price_per_kwh, "kWh"), (charger.price_per_minute, "min"))
        prices = [formatting.unit_price(price, currency, unit) for price, unit in rates if price]
        if charger.session_fee:
            prices.append(f"{formatting.money(charger.session_fee, currency)} fee")
        parts = [
            wording.inline(node.operator),
            formatting.power(charger.power_kw),
            " + ".join(prices) or "free",
        ]
        if stop.detour_km:
            parts.append(f"{formatting.distance(stop.detour_km, self.miles)} detour")
        return " · ".join(filter(None, parts))

    def _backup(self, backup_station: BackupStation | None) -> str:
        if backup_station is None:
            return "No backup: no road leads to another usable station"
        if not backup_station.reachable:
            reach = "out of reach"
        elif backup_station.arrival_soc < self.trip.journey.reserve_soc - SOC_SLACK:
            reach = "in reach on the reserve"
        else:
            reach = "in reach"
        name = wording.inline(backup_station.node.label)
        return f"Backup: {name} · {formatting.distance(backup_station.km, self.miles)} · {reach}"


def _action(visit: Visit) -> str:
    charge = formatting.percent(visit.arrival_soc)
    if stop := visit.stop:
        spans = ((stop.wait_h, "wait"), (stop.extra_h, "allowance"))
        charging = (
            formatting.duration(stop.charge_h) if stop.charge_h >= 0.5 / 60 else "under 1 min"
        )
        parts = [
            formatting.charge_range(stop),
            f"{formatting.energy(stop.energy_kwh)} in {charging}",
            *(f"{formatting.duration(hours)} {name}" for hours, name in spans if hours),
        ]
        return " · ".join(parts)
    if visit.kind == "via":
        stay_h = visit.leave_h - visit.arrive_h
        return (
            f"Stay {formatting.duration(stay_h)}, with {charge}"
            if stay_h
            else f"Pass with {charge}"
        )
    return f"{'Leave' if visit.kind == 'origin' else 'Arrive'} with {charge}"


def _guesses(stop: Stop) -> str:
    flags = {
        "price assumed": stop.price_assumed,
        "power assumed": stop.power_assumed,
        "illustrative station": stop.illustrative,
    }
    return " · ".join(text for text, applies in flags.items() if applies).capitalize()
