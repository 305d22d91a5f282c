"""Germany's Ladesäulenregister, in its layouts from 2019 to today. It has no prices."""

import functools

from evplanner.sources import access, details, plugs, ratings
from evplanner.sources.formats.format import Format, site_at
from evplanner.sources.site import CLOSED, NO_POSITION, NOT_FOR_CARS, Outlet, Site, Skip
from evplanner.sources.tables import cells
from evplanner.sources.tables.table import Row

_POINTS = [
    (f"Steckertypen{n}", (f"Nennleistung Stecker{n}", f"P{n} [kW]", f"P{n}")) for n in range(1, 7)
]
_TOTAL = ("Nennleistung Ladeeinrichtung [kW]", "Anschlussleistung [kW]", "Anschlussleistung")
_GERMANY = (51.0, 10.0)


def _site(row: Row) -> Site:
    if row.word("Status") not in ("inbetrieb", ""):
        raise Skip(CLOSED)
    position = cells.position(
        row.get("Breitengrad", "Breitengrad [DG]", "Latitude"),
        row.get("Längengrad", "Längengrad [DG]", "Laengengrad", "Longitude"),
    )
    if position and not _is_near_germany(*position):
        raise Skip(NO_POSITION)
    total_kw = cells.power_kw(row.get(*_TOTAL))
    points = [(kinds, row.text(*power)) for kind, power in _POINTS if (kinds := row.text(kind))]
    outlets = [each for kinds, powers in points for each in _point(kinds, powers, total_kw)]
    if points and not outlets:
        raise Skip(NOT_FOR_CARS)
    street = row.text("Adresse") or f"{row.text('Straße')} {row.text('Hausnummer')}".strip()
    town = row.text("Ort", "Postleitzahl Ort")
    postcode = row.text("Postleitzahl")
    fast = row.word("Art der Ladeeinrichtung", "Art der Ladeeinrichung").startswith("schnell")
    outlets = outlets or [Outlet(ac=not fast)]
    if access.is_for_customers(row.text("Informationen zum Parkraum")):
        outlets = [outlet._replace(customers_only=True) for outlet in outlets]
    hours = row.text("Öffnungszeiten")
    return site_at(
        position,
        ", ".join(filter(None, (town.lstrip("0123456789 "), street))),
        row.text("Betreiber"),
        outlets,
        address=details.address(street, "", postcode and postcode.zfill(5), town),
        stalls=details.stalls(row.get("Anzahl Ladepunkte")) or len(points) or None,
        opening_hours=details.ALWAYS_OPEN if cells.fold(hours) == "247" else _listed_hours(row),
        country="DE",
    )


def _is_near_germany(lat: float, lon: float) -> bool:
    return 47 < lat < 56 and 5 < lon < 16


def _listed_hours(row: Row) -> str:
    days = row.text("Öffnungszeiten: Wochentage").split("; ")
    hours = row.text("Öffnungszeiten: Tageszeiten").split("; ")
    pairs = [(day, span) for day, span in zip(days, hours, strict=False) if day and span]
    return "; ".join(f"{day[:2]} {span}" for day, span in pairs)


@functools.lru_cache(maxsize=4096)
def _point(kinds: str, powers: str, total_kw: float | None) -> list[Outlet]:
    """A charge point's plugs share one power, or each has its own: "150; 50"."""
    pairs = [(kinds, powers)]
    if kinds.count(";") == powers.count(";"):
        pairs = list(zip(kinds.split(";"), powers.split(";"), strict=True))
    outlets: list[Outlet] = []
    for kind, power in pairs:
        power_kw = cells.power_kw(power)
        if power_kw and total_kw:
            power_kw = min(power_kw, total_kw)
        ac = ratings.read_rating(kind).ac
        outlets += plugs.outlets(plugs.plug_names(kind), power_kw, _GERMANY, ac)
    return outlets


FORMAT = Format(
    "bnetza",
    "Bundesnetzagentur",
    "Ladesäulenregister, Bundesnetzagentur.de (CC BY 4.0)",
    detects=lambda table: table.has("Betreiber", "Steckertypen1"),
    site=_site,
    key=lambda row: row.text("Ladeeinrichtungs-ID"),
    stalls_add_up=True,
)
