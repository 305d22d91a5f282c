"""A plan's schedule in a driver's words, for the window and for every export."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from evplanner.files.exports.stop_facts import backup_station, charger_used, rate_paid
from evplanner.geo.route_annotations import RouteAnnotations
from evplanner.model import caveats, clock, formatting, wording
from evplanner.model.network import Node
from evplanner.model.plan import Plan, Stop
from evplanner.model.replay import SOC_SLACK
from evplanner.model.timeline import Drive, Visit, drive_between
from evplanner.model.trip import Trip

# A drive whose mean speed is below this share of its cruising speed is held back by limits or
# slow roads, and must not read as advice to go faster than they allow.
_SLOW_ROADS_SHARE = 0.9


class ScheduleRow(NamedTuple):
    """One visit in words. A text that does not apply is empty."""

    visit: Visit
    drive: str  # the way here from the row before
    day: str  # given in the first row, where the date changes, and on a later day of arrival
    arrive: str
    leave: str
    action: str  # what happens here
    cost: str = ""
    charger: str = ""  # its operator, power and prices
    site: str = ""  # the address, stalls and opening hours
    guesses: str = ""
    backup: str = ""
    stranded: bool = False  # a dead charger here would leave the car with nowhere to go
    brief: str = ""  # the gist of `action` and `charger` for one line, the weightiest part first
    guess_mark: str = ""  # `guesses` in a word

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
        lines = (self.action, self.charger, self.site, self.guesses, self.backup)
        return [line for line in lines if line]


@dataclass(frozen=True)
class ScheduleWriter:
    """Words the visits of one plan. Without `annotations`, backups and ferries are left out."""

    trip: Trip
    plan: Plan
    annotations: RouteAnnotations | None
    miles: bool

    def rows(self, visits: Sequence[Visit]) -> tuple[ScheduleRow, ...]:
        """A row for each visit of the plan's timeline."""
        rows = []
        for index, visit in enumerate(visits):
            before = visits[index - 1] if index else None
            # The destination's date is given if it is not that of the departure.
            dated = visits[0] if visit.kind == "destination" else before
            row = ScheduleRow(
                visit=visit,
                drive=self._drive(before, visit) if before else "",
                day=self._new_day(dated, visit),
                arrive=self._time(visit.node, visit.arrive_h),
                leave=self._time(visit.node, visit.leave_h)
                if visit.leave_h > visit.arrive_h
                else "",
                action=_joined(_action(visit), self._until(visit)),
            )
            rows.append(self._with_stop(row, visit.stop) if visit.stop else row)
        return tuple(rows)

    def _with_stop(self, row: ScheduleRow, stop: Stop) -> ScheduleRow:
        backup = backup_station(self.trip, self.annotations, stop)
        annotated = self.annotations is not None
        return row._replace(
            cost=formatting.money(stop.cost, self.trip.currency),
            charger=self._charger(row.visit.node, stop),
            site=_site(row.visit.node),
            guesses=_guesses(stop),
            backup=self._backup(stop) if annotated else "",
            stranded=annotated and not (backup and backup.reachable),
            brief=self._brief(stop),
            guess_mark=_guess_mark(stop),
        )

    def _local_time(self, node: Node, elapsed_h: float) -> datetime | None:
        return clock.local_time(self.trip, node, elapsed_h)

    def _time(self, node: Node, elapsed_h: float) -> str:
        when = self._local_time(node, elapsed_h)
        return f"{when:%H:%M}" if when else formatting.duration(elapsed_h)

    def _new_day(self, earlier: Visit | None, visit: Visit) -> str:
        when = self._local_time(visit.node, visit.arrive_h)
        then = self._local_time(earlier.node, earlier.arrive_h) if earlier else None
        if when is None or (then and then.date() == when.date()):
            return ""
        return formatting.day(when)

    def _until(self, visit: Visit) -> str:
        """When a visit ends, if that is on another day or on a changed clock."""
        arrive = self._local_time(visit.node, visit.arrive_h)
        leave = self._local_time(visit.node, visit.leave_h)
        overnight = arrive and leave and arrive.date() != leave.date()
        return _joined(
            f"until {formatting.clock(leave)}" if leave and overnight else "",
            self._clock_change(visit.node, visit.arrive_h, visit.node, visit.leave_h),
        )

    def _clock_change(self, start: Node, start_h: float, end: Node, end_h: float) -> str:
        shift_before_h = clock.clock_shift_h(self.trip, start, start_h)
        change_h = clock.clock_shift_h(self.trip, end, end_h) - shift_before_h
        if not change_h:
            return ""
        return f"clocks go {'forward' if change_h > 0 else 'back'} {abs(change_h):g} h"

    def _drive(self, before: Visit, visit: Visit) -> str:
        drive = drive_between(self.trip, self.plan, before, visit)
        if not drive.leg_indices and not drive.km:
            return ""
        about = "about " if drive.estimated else ""
        return _joined(
            about + formatting.distance(drive.km, self.miles),
            formatting.duration(drive.hours),
            self._speed(drive),
            formatting.brief_energy(drive.energy_kwh) if drive.km else "",
            *self._tolls(drive),
            self._clock_change(before.node, before.leave_h, visit.node, visit.arrive_h),
        )

    def _speed(self, drive: Drive) -> str:
        if drive.cruise_kmh is None:
            return ""
        speed = formatting.speed(drive.cruise_kmh, self.miles).removesuffix(" km/h")
        on_slow_roads = drive.km < _SLOW_ROADS_SHARE * drive.cruise_kmh * drive.hours
        return f"drive at up to {speed}" if on_slow_roads else f"drive at {speed}"

    def _tolls(self, drive: Drive) -> list[str]:
        """The drive's ferries, tunnels and toll bridges, and what it pays or avoids."""
        crossings = self.annotations.crossings if self.annotations else {}
        parts = [name for index in drive.leg_indices for name in crossings.get(index, ())]
        kind = "toll or fare" if parts else "toll"
        if drive.toll_free:
            parts.append("avoid toll roads" if drive.toll else "toll-free way")
        if drive.toll_estimated:
            parts.append(f"{kind} {formatting.estimated_money(drive.toll, self.trip.currency)}")
        elif drive.toll:
            parts.append(f"toll or fare {formatting.money(drive.toll, self.trip.currency)}")
        return parts

    def _brief(self, stop: Stop) -> str:
        rate = rate_paid(self.trip, stop)
        price = ""
        if stop.price_per_kwh:
            price = formatting.unit_price(stop.price_per_kwh, self.trip.currency, "kWh")
        elif rate.price_per_minute:
            price = formatting.unit_price(rate.price_per_minute, self.trip.currency, "min")
        card = wording.inline(stop.tariff) if self._paid_by_card(stop) else ""
        return _joined(
            f"{formatting.charge_range(stop)} in {_charging_time(stop)}",
            f"{price} {card}".strip(),
            formatting.power(charger_used(self.trip, stop).power_kw),
        )

    def _paid_by_card(self, stop: Stop) -> bool:
        own_names = ["", *(tariff.name for tariff in charger_used(self.trip, stop).tariffs)]
        return stop.tariff not in own_names

    def _charger(self, node: Node, stop: Stop) -> str:
        return _joined(
            wording.inline(node.operator),
            formatting.power(charger_used(self.trip, stop).power_kw),
            self._prices(stop),
            f"{formatting.distance(stop.detour_km, self.miles)} detour" if stop.detour_km else "",
        )

    def _prices(self, stop: Stop) -> str:
        """`€0.39/kWh + €1.00 fee with Ionity Passport`."""
        rate = rate_paid(self.trip, stop)
        currency = self.trip.currency
        metered = ((stop.price_per_kwh, "kWh"), (rate.price_per_minute, "min"))
        prices = [formatting.unit_price(price, currency, unit) for price, unit in metered if price]
        if rate.session_fee:
            prices.append(f"{formatting.money(rate.session_fee, currency)} fee")
        text = " + ".join(prices) or "free"
        if stop.tariff:
            lead = " with" if self._paid_by_card(stop) else ", tariff:"
            text += f"{lead} {wording.inline(stop.tariff)}"
        if caveats.lacks_price_by_hour(self.trip, stop):
            text += " (varies by the hour)"
        return text

    def _backup(self, stop: Stop) -> str:
        backup = backup_station(self.trip, self.annotations, stop)
        if backup is None:
            return "No backup: no road leads to another usable station"
        if not backup.reachable:
            reach = "out of reach"
        elif backup.arrival_soc < self.trip.journey.reserve_soc - SOC_SLACK:
            reach = "in reach on the reserve"
        else:
            reach = "in reach"
        name = wording.inline(backup.node.label)
        return _joined(f"Backup: {name}", formatting.distance(backup.km, self.miles), reach)


def _joined(*parts: str) -> str:
    return " · ".join(part for part in parts if part)


def _action(visit: Visit) -> str:
    charge = formatting.percent(visit.arrival_soc)
    stop = visit.stop
    if stop:
        return _joined(
            formatting.charge_range(stop),
            f"{formatting.energy(stop.energy_kwh)} in {_charging_time(stop)}",
            f"{formatting.duration(stop.wait_h)} wait" if stop.wait_h else "",
            f"{formatting.duration(stop.extra_h)} allowance" if stop.extra_h else "",
        )
    if visit.kind != "via":
        return f"{'Leave' if visit.kind == 'origin' else 'Arrive'} with {charge}"
    if visit.overlap_h:
        return f"Stay {formatting.duration(visit.stay_h)}, charging meanwhile to {charge}"
    if visit.stay_h:
        return f"Stay {formatting.duration(visit.stay_h)}, with {charge}"
    return f"Pass with {charge}"


def _charging_time(stop: Stop) -> str:
    return formatting.duration(stop.charge_h) if stop.charge_h >= 0.5 / 60 else "under 1 min"


def _site(node: Node) -> str:
    return _joined(
        wording.inline(node.address),
        formatting.count(node.stalls, "stall") if node.stalls else "",
        f"Open: {wording.inline(node.opening_hours)}" if node.opening_hours.strip() else "",
    )


def _guesses(stop: Stop) -> str:
    return _joined(
        "price assumed" if stop.price_assumed else "",
        "power assumed" if stop.power_assumed else "",
        "illustrative station" if stop.illustrative else "",
    ).capitalize()


def _guess_mark(stop: Stop) -> str:
    if stop.illustrative:
        return "illustrative"
    return "assumed" if stop.price_assumed or stop.power_assumed else ""
