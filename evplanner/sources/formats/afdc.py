"""The US Alternative Fuels Data Center, as CSV, JSON or GeoJSON. It covers Canada too."""

import re
from collections.abc import Iterator

from evplanner.sources import access, details, plugs
from evplanner.sources.formats.format import Format, site_at, with_prices
from evplanner.sources.site import CLOSED, OTHER_FUEL, PLANNED, PRIVATE, Outlet, Site, Skip
from evplanner.sources.tables import cells
from evplanner.sources.tables.table import Row

_STATUSES = {"p": PLANNED, "t": CLOSED}
_CONNECTORS = ("J1772", "J1772COMBO", "CHADEMO", "TESLA", "J3400")
# The download of single charging units has a column of power for each of these.
_POWER_COLUMNS = {each: f"EV {each} Power Output (kW)" for each in ("CCS", *_CONNECTORS)}
_FAST_COUNT = ("EV DC Fast Count", "ev_dc_fast_num")
_AC_COUNTS = ("EV Level1 EVSE Num", "EV Level2 EVSE Num")
_NEWER_SUPERCHARGERS_SINCE = "2020-01-01"
_ONE_MAKE_ONLY = re.compile(r"(?i)\bfor (?!tesla|public|ev)\w+ (?:use|vehicles|owners) only")
# Makes that are not also the names of streets and towns, as Ford and Lincoln are.
_DEALERS_NAME = re.compile(
    r"(?i)\b(?:audi|bmw|buick|chevrolet|hyundai|jaguar|kia|lexus|mazda|mitsubishi|nissan|porsche|"
    r"subaru|toyota|volkswagen|volvo)\b(?! (?:center|park|stadium|arena|field|forum))"
)


def _site(row: Row) -> Site:
    if row.word("Fuel Type Code") not in ("elec", ""):
        raise Skip(OTHER_FUEL)
    if reason := _STATUSES.get(row.word("Status Code")):
        raise Skip(reason)
    if row.word("Access Code", "Groups With Access Code").startswith("private"):
        raise Skip(PRIVATE)
    position = cells.position(row.get("Latitude"), row.get("Longitude"))
    network = row.text("EV Network").replace("_", " ")
    if cells.fold(network) == "nonnetworked":
        network = ""
    outlets = list(_rated_outlets(row, position)) or _listed_outlets(row, position)
    currency = "CAD" if row.word("Country") == "ca" else "USD"
    outlets = list(with_prices(outlets, row.text("EV Pricing"), currency))
    has_ccs = any(outlet.plug == "ccs1" for outlet in outlets)
    region = f"{row.text('State')} {row.text('ZIP')}".strip()
    return site_at(
        position,
        row.text("Station Name"),
        network,
        (
            outlet._replace(
                tesla_only=_is_tesla_only(row, network, outlet, has_ccs),
                customers_only=_is_for_customers(row, network, outlet),
            )
            for outlet in outlets
        ),
        address=", ".join(filter(None, (row.text("Street Address"), row.text("City"), region))),
        stalls=details.stalls(row.get(*_FAST_COUNT)) or details.stalls(*map(row.get, _AC_COUNTS)),
        opening_hours=row.text("Access Days Time"),
        country=details.country_code(row.text("Country")),
        prices_dated=details.iso_day(row.get("Date Last Confirmed", "Updated At")),
    )


def _is_tesla_only(row: Row, network: str, outlet: Outlet, has_ccs: bool) -> bool | None:
    """The register has no mark for it, but the older Superchargers cannot serve other makes."""
    if outlet.ac is not False or not access.is_tesla(network):
        return None
    if has_ccs:
        return False
    if access.is_for_teslas(row.text("Access Days Time")):
        return True
    if outlet.power_kw:
        return outlet.power_kw <= plugs.MOST_OLD_SUPERCHARGER_KW
    return details.iso_day(row.get("Open Date")) < _NEWER_SUPERCHARGERS_SINCE


def _is_for_customers(row: Row, network: str, outlet: Outlet) -> bool:
    hours = row.text("Access Days Time")
    place = row.text("Facility Type")
    if access.is_tesla(network):
        return outlet.ac is not False  # Destination chargers are for their hosts' patrons.
    if access.is_for_customers(hours) or _ONE_MAKE_ONLY.search(hours):
        return True
    if access.is_dealer(place) or cells.flag(row.get("Restricted Access")):
        return True
    if not place and _DEALERS_NAME.search(row.text("Station Name")):
        return True
    # A network that takes payment takes it from anybody.
    is_free = any(not any(price.amounts) for price in outlet.prices)
    return access.is_lodging(place) and outlet.ac is not False and (is_free or not network)


def _rated_outlets(row: Row, position: tuple[float, float] | None) -> Iterator[Outlet]:
    for unit in row.rows("ev_charging_units"):
        level = unit.word("charging_level")
        for name in _CONNECTORS:
            power_kw = cells.power_kw(unit.get(f"connectors.{name}.power_kw"))
            if power_kw or cells.number(unit.get(f"connectors.{name}.port_count")):
                ac = (level != "dcfast") if level else None
                yield from plugs.outlets(_plug_names(name), power_kw, position, ac)
    for name, heading in _POWER_COLUMNS.items():
        if power_kw := cells.power_kw(row.get(heading)):
            yield from plugs.outlets(_plug_names(name), power_kw, position)


def _listed_outlets(row: Row, position: tuple[float, float] | None) -> list[Outlet]:
    fast = bool(cells.number(row.get(*_FAST_COUNT)))
    level_2 = bool(cells.number(row.get("EV Level2 EVSE Num")))
    only_level_1 = not fast and not level_2 and cells.number(row.get("EV Level1 EVSE Num"))
    outlets = plugs.outlets(_plug_names(row.text("EV Connector Types")), None, position, not fast)
    return [each._replace(household=True) if only_level_1 else each for each in outlets]


def _plug_names(text: str) -> tuple[str, ...]:
    american = {"tesla": "nacs", "ccs": "ccs1"}
    return tuple(american.get(name, name) for name in plugs.plug_names(text.replace(" ", ",")))


FORMAT = Format(
    "afdc",
    "US Alternative Fuels Data Center",
    "Alternative Fuels Data Center, US Department of Energy",
    detects=lambda table: table.has("Fuel Type Code", "Status Code"),
    site=_site,
    key=lambda row: row.text("ID"),
)
