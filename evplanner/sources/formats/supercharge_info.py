"""supercharge.info's list of all Tesla Superchargers. It has no prices."""

from evplanner.sources import details, plugs
from evplanner.sources.formats.format import Format, site_at
from evplanner.sources.site import CLOSED, PLANNED, Site, Skip
from evplanner.sources.tables import cells
from evplanner.sources.tables.table import Row

_PLUGS = ("nacs", "tpc", "ccs1", "ccs2", "type2", "gbt")


def _site(row: Row) -> Site:
    status = row.word("status")
    if status not in ("open", "expanding"):
        raise Skip(CLOSED if status.startswith("closed") else PLANNED)
    position = cells.position(row.get("gps.latitude"), row.get("gps.longitude"))
    listed = ",".join(plug for plug in _PLUGS if cells.number(row.get(f"plugs.{plug}")))
    power_kw = cells.power_kw(row.get("powerKilowatt"))
    outlets = plugs.outlets(plugs.plug_names(listed or "Tesla"), power_kw, position, ac=False)
    if (other_cars := cells.flag(row.get("otherEVs"))) is not None:
        outlets = tuple(o._replace(tesla_only=o.tesla_only or not other_cars) for o in outlets)
    address = (row.text(f"address.{part}") for part in ("street", "number", "zip", "city"))
    return site_at(
        position,
        row.text("name"),
        "Tesla",
        outlets,
        address=details.address(*address),
        stalls=details.stalls(row.get("stallCount")),
        opening_hours=row.text("hours"),
    )


FORMAT = Format(
    "sc",
    "supercharge.info",
    "supercharge.info",
    detects=lambda table: table.has("gps.latitude", "stallCount", "status"),
    site=_site,
    key=lambda row: row.text("id"),
)
