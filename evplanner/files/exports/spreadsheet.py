"""The schedule as CSV."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

from evplanner.files.exports.itinerary import Itinerary
from evplanner.model.plan import Stop
from evplanner.model.timeline import Visit

COLUMNS = (
    "kind", "stop", "name", "lat", "lon", "arrive_at", "leave_at", "arrive_h", "leave_h",
    "drive_km", "drive_km_estimated", "drive_h", "toll", "arrival_percent", "departure_percent",
    "energy_kwh", "wait_h", "allowance_h", "charge_h", "stay_h", "cost", "currency", "operator",
    "power_kw", "price_per_kwh", "price_per_minute", "session_fee", "price_assumed",
    "power_assumed", "illustrative", "backup", "backup_km", "backup_reachable",
)  # fmt: skip


def to_csv(itinerary: Itinerary) -> str:
    """A row for each place of the schedule, with the drive that leads to it."""
    steps = pairwise((itinerary.visits[0], *itinerary.visits))
    return csv_text(COLUMNS, (_visit_fields(itinerary, before, visit) for before, visit in steps))


def csv_text(columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> str:
    """A table that a spreadsheet opens safely. A missing value is an empty cell."""
    text = io.StringIO()
    text.write("\ufeff")  # Without this mark, Excel reads names in a local code page.
    writer = csv.DictWriter(text, columns)
    writer.writeheader()
    writer.writerows({column: _cell(value) for column, value in row.items()} for row in rows)
    return text.getvalue()


def _visit_fields(itinerary: Itinerary, before: Visit, visit: Visit) -> dict[str, Any]:
    legs = itinerary.plan.legs[before.path_index : visit.path_index]
    return {
        "kind": visit.kind,
        "stop": None if visit.stop_index is None else visit.stop_index + 1,
        "name": visit.node.label,
        "lat": visit.node.lat,
        "lon": visit.node.lon,
        "arrive_at": itinerary.clock(visit.arrive_h),
        "leave_at": itinerary.clock(visit.leave_h),
        "arrive_h": visit.arrive_h,
        "leave_h": visit.leave_h,
        "drive_km": visit.km - before.km,
        "drive_km_estimated": any(leg.estimated for leg in legs),
        "drive_h": visit.arrive_h - before.leave_h,
        "toll": sum(leg.toll for leg in legs),
        "arrival_percent": visit.arrival_soc * 100,
        "departure_percent": visit.departure_soc * 100,
        "stay_h": visit.leave_h - visit.arrive_h if visit.kind == "via" else None,
        "currency": itinerary.trip.currency,
        **(_stop_fields(itinerary, visit.stop) if visit.stop else {}),
    }


def _stop_fields(itinerary: Itinerary, stop: Stop) -> dict[str, Any]:
    facts = itinerary.charger(stop).model_dump() | stop._asdict()
    fields = {column: facts[column] for column in COLUMNS if column in facts}
    fields |= {"allowance_h": stop.extra_h}
    fields |= {"operator": itinerary.trip.network.node(stop.node).operator}
    if backup_station := itinerary.backup_station(stop):
        fields |= {"backup": backup_station.node.label, "backup_km": backup_station.km}
        fields |= {"backup_reachable": backup_station.reachable}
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
