"""France's IRVE schema: a row for each charge point."""

from evplanner.sources import details, plugs
from evplanner.sources.formats.format import Format, site_at, with_prices
from evplanner.sources.site import NOT_FOR_CARS, PRIVATE, Site, Skip
from evplanner.sources.tables import cells, geometry
from evplanner.sources.tables.table import Row

_PLUGS = {
    "prise_type_2": "type2",
    "prise_type_combo_ccs": "ccs2",
    "prise_type_chademo": "chademo",
    "prise_type_ef": "household",
}


def _site(row: Row) -> Site:
    if cells.flag(row.get("station_deux_roues")):
        raise Skip(NOT_FOR_CARS)
    power_kw = cells.power_kw(row.get("puissance_nominale"))
    # The schema files toll motorways under "reserved" too, and those are the fast chargers.
    if "reserve" in row.word("condition_acces") and (power_kw or 0) <= plugs.MOST_AC_KW:
        raise Skip(PRIVATE)
    position = _position(row)
    names = [name for heading, name in _PLUGS.items() if cells.flag(row.get(heading))]
    outlets = plugs.outlets(names, power_kw, position)
    if "clientele" in row.word("implantation_station") and (power_kw or 0) <= plugs.MOST_AC_KW:
        outlets = tuple(outlet._replace(customers_only=True) for outlet in outlets)
    price = "gratuit" if cells.flag(row.get("gratuit")) else row.text("tarification")
    return site_at(
        position,
        row.text("nom_station", "adresse_station"),
        row.text("nom_operateur", "nom_enseigne", "nom_amenageur"),
        with_prices(outlets, price, "EUR"),
        address=row.text("adresse_station"),
        stalls=details.stalls(row.get("nbre_pdc")),
        opening_hours=row.text("horaires"),
        country="FR",
        prices_dated=details.iso_day(row.get("date_maj")),
    )


def _position(row: Row) -> tuple[float, float] | None:
    lon, lat = geometry.pair(row.get("coordonneesXY"))
    position = (
        cells.position(row.get("consolidated_latitude"), row.get("consolidated_longitude"))
        or cells.position(lat, lon)
        or cells.position(row.get("latitude"), row.get("longitude"))
    )
    if position is None:
        return None
    lat, lon = position
    is_mainland_swapped = -5.5 < lat < 10 and 41 < lon < 51.5
    return (lon, lat) if is_mainland_swapped else position


def _key(row: Row) -> str:
    key = row.text("id_station_itinerance")
    return "" if cells.fold(key) == "nonconcerne" else key


FORMAT = Format(
    "irve",
    "France's IRVE register",
    "IRVE data, France",
    detects=lambda table: table.has("puissance_nominale", "prise_type"),
    site=_site,
    key=_key,
)
