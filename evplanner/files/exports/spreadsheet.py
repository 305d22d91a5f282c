"""The schedule as CSV."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from evplanner.files.exports.itinerary import Itinerary
from evplanner.files.exports.stop_facts import backup_station, charger_used, rate_paid
from evplanner.model.plan import Stop
from evplanner.model.timeline import Drive, Visit

COLUMNS = (
    "kind", "stop", "name", "lat", "lon", "arrive_at", "leave_at", "arrive_h", "leave_h",
    "drive_km", "drive_km_estimated", "drive_h", "toll", "arrival_percent", "departure_percent",
    "energy_kwh", "wait_h", "allowance_h", "charge_h", "stay_h", "cost", "currency", "operator",
    "power_kw", "price_per_kwh", "price_per_minute", "session_fee", "price_assumed",
    "power_assumed", "illustrative", "backup", "backup_km", "backup_reachable",
    "cruise_kmh", "drive_kwh", "climb_m", "descent_m", "toll_estimated", "toll_free", "overlap_h",
    "tariff", "time_zone", "address", "stalls", "opening_hours",
)  # fmt: skip


def to_csv(itinerary: Itinerary) -> str:
    """A row for each place of the schedule, with the drive that leads to it."""
    steps = zip(itinerary.drives, itinerary.visits, strict=True)
    return csv_text(COLUMNS, (_visit_fields(itinerary, drive, visit) for drive, visit in steps))


def csv_text(columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> str:
    """A table that a spreadsheet opens safely. A missing value is an empty cell."""
    text = io.StringIO()
    text.write("\ufeff")  # Without this mark, Excel reads names in a local code page.
    writer = csv.DictWriter(text, columns)
    writer.writeheader()
    writer.writerows({column: _cell(value) for column, value in row.items()} for row in rows)
    return text.getvalue()


def _visit_fields(itinerary: Itinerary, drive: Drive, visit: Visit) -> dict[str, Any]:
    fields = {
        "kind": visit.kind,
        "stop": None if visit.stop_index is None else visit.stop_index + 1,
        "name": visit.node.label,
        "lat": visit.node.lat,
        "lon": visit.node.lon,
        "time_zone": visit.node.time_zone,
        "arrive_at": itinerary.arrive_at(visit),
        "leave_at": itinerary.leave_at(visit),
        "arrive_h": visit.arrive_h,
        "leave_h": visit.leave_h,
        "drive_km": drive.km,
        "drive_km_estimated": drive.estimated,
        "drive_h": drive.hours,
        "drive_kwh": drive.energy_kwh,
        "cruise_kmh": drive.cruise_kmh,
        "climb_m": drive.climb_m,
        "descent_m": drive.descent_m,
        "toll": drive.toll,
        "toll_estimated": drive.toll_estimated,
        "toll_free": drive.toll_free,
        "arrival_percent": visit.arrival_soc * 100,
        "departure_percent": visit.departure_soc * 100,
        "currency": itinerary.trip.currency,
    }
    if visit.kind == "via":
        # The overlap is in the stop's row already, and the columns of hours must add up.
        fields |= {"stay_h": visit.stay_h - visit.overlap_h, "overlap_h": visit.overlap_h}
    if visit.stop:
        fields |= _stop_fields(itinerary, visit.stop)
    return fields


def _stop_fields(itinerary: Itinerary, stop: Stop) -> dict[str, Any]:
    trip = itinerary.trip
    node = trip.network.node(stop.node)
    rate = rate_paid(trip, stop)
    fields = {column: value for column, value in stop._asdict().items() if column in COLUMNS}
    fields |= node.model_dump(include={"operator", "address", "stalls", "opening_hours"})
    fields |= {
        "allowance_h": stop.extra_h,
        "power_kw": charger_used(trip, stop).power_kw,
        "price_per_minute": rate.price_per_minute,
        "session_fee": rate.session_fee,
    }
    backup = backup_station(trip, itinerary.annotations, stop)
    if backup:
        fields |= {
            "backup": backup.node.label,
            "backup_km": backup.km,
            "backup_reachable": backup.reachable,
        }
    return fields


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:z.6f}".rstrip("0").rstrip(".")
    # A spreadsheet would run such a name as a formula; the apostrophe keeps it text.
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return value
