"""Open Charge Map's replies: full, compact or GeoJSON, and its reference tables."""

from collections.abc import Iterable

from evplanner.sources import access, details, plugs, ratings
from evplanner.sources.formats.format import Format, site_at, with_prices
from evplanner.sources.site import CLOSED, PLANNED, PRIVATE, Outlet, Site, Skip
from evplanner.sources.tables import cells
from evplanner.sources.tables.table import Row, Table

# A compact reply gives only an operator's number, which stands in until its name is known.
OPERATOR_NUMBER = "\x1focm "

# These are the ids of the service's reference tables.
_STATUSES = {"30": CLOSED, "100": CLOSED, "150": PLANNED, "200": CLOSED, "210": CLOSED}
_PRIVATE_USAGES = ("2", "3")
_FOR_CUSTOMERS = "6"
_TESLA_ONLY_OPERATOR = "23"
_FIRST_DELISTED = 250
_PLUGS = {
    "1": "type1", "2": "chademo", "25": "type2", "27": "tesla", "30": "tesla", "32": "ccs1",
    "33": "ccs2", "1036": "type2", "1038": "gbt", "1039": "gbt", "1040": "gbt",
}  # fmt: skip
_HOUSEHOLD_PLUGS = (
    3,
    4,
    9,
    10,
    11,
    13,
    14,
    15,
    16,
    17,
    18,
    22,
    23,
    28,
    29,
    34,
    35,
    1037,
    1041,
    1042,
)
_UNUSABLE_PLUGS = (5, 6, 7, 8, 21, 24, 26, 31, 36)
_PLUGS |= {str(number): plugs.HOUSEHOLD for number in _HOUSEHOLD_PLUGS}
_PLUGS |= {str(number): plugs.UNUSABLE for number in _UNUSABLE_PLUGS}
_SUPERCHARGER = "27"
_AC = {"10": True, "20": True, "30": False}
_THREE_PHASE = "20"
_AC_BY_LEVEL = {"1": True, "2": True, "3": False}


def operator_names(table: Table) -> dict[str, str]:
    """The names for operators' numbers, if the table is the service's reference data."""
    if not table.outer.cells.keys() >= {"connectiontypes", "operators"}:
        return {}
    # As a rule the operators are its longest list, and so its rows.
    return names_by_number(table.outer.rows("Operators") or table.rows())


def names_by_number(operators: Iterable[Row]) -> dict[str, str]:
    """Each operator's name, by what stands in for it."""
    return {OPERATOR_NUMBER + row.text("ID"): _real_name(row.text("Title")) for row in operators}


def _site(row: Row) -> Site:
    row = Row({key.removeprefix("poi"): cell for key, cell in row.cells.items()})  # in GeoJSON
    if reason := _STATUSES.get(_id(row, "StatusType")):
        raise Skip(reason)
    if (cells.number(row.get("SubmissionStatusTypeID")) or 0) >= _FIRST_DELISTED:
        raise Skip(CLOSED)
    if _id(row, "UsageType") in _PRIVATE_USAGES:
        raise Skip(PRIVATE)
    position = cells.position(row.get("AddressInfo.Latitude"), row.get("AddressInfo.Longitude"))
    connections = row.rows("Connections")
    working = [each for each in connections if _id(each, "StatusType") not in _STATUSES]
    if connections and not working:
        raise Skip(_STATUSES[_id(connections[0], "StatusType")])
    title = row.text("OperatorInfo.Title")
    number = row.text("OperatorID", "OperatorInfo.ID")
    outlets = [outlet for each in working for outlet in _outlets(each, position)]
    # A compact reply has no title to say so.
    tesla_only = number == _TESLA_ONLY_OPERATOR or access.is_for_teslas(title)
    outlets = [
        outlet._replace(
            tesla_only=True if tesla_only else outlet.tesla_only,
            customers_only=_id(row, "UsageType") == _FOR_CUSTOMERS,
        )
        for outlet in (outlets if working else [Outlet()])
    ]
    name = row.text("AddressInfo.Title")
    town = row.text("AddressInfo.Town")
    street = row.text("AddressInfo.AddressLine1")
    return site_at(
        position,
        name if town in name else ", ".join(filter(None, (name, town))),
        _real_name(title) if title or not number else OPERATOR_NUMBER + number,
        with_prices(outlets, row.text("UsageCost")),
        address=details.address(street, "", row.text("AddressInfo.Postcode"), town),
        stalls=details.stalls(row.get("NumberOfPoints")),
        country=details.country_code(row.text("AddressInfo.Country.ISOCode")),
        prices_dated=details.iso_day(row.get("DateLastVerified", "DateLastStatusUpdate")),
    )


def _outlets(connection: Row, position: tuple[float, float] | None) -> tuple[Outlet, ...]:
    current = _id(connection, "CurrentType")
    power_kw = cells.power_kw(connection.get("PowerKW"))
    ac = _AC.get(current, None if power_kw else _AC_BY_LEVEL.get(_id(connection, "Level")))
    if _id(connection, "ConnectionType") == _SUPERCHARGER:
        ac = False
    if not power_kw:
        volts, amperes = (cells.number(connection.get(each)) for each in ("Voltage", "Amps"))
        volts = 400 if current == _THREE_PHASE else volts
        power_kw = ratings.Rating(None, ac, volts, amperes).power_kw
    name = _PLUGS.get(_id(connection, "ConnectionType"))
    names = [name] if name else plugs.plug_names(connection.text("ConnectionType.Title"))
    return plugs.outlets(names, power_kw, position, ac)


def _id(row: Row, kind: str) -> str:
    return row.text(f"{kind}ID")  # Folded, this is "Kind.ID" as well.


def _real_name(title: str) -> str:
    return "" if title.startswith("(") else title  # such as "(Unknown Operator)"


FORMAT = Format(
    "ocm",
    "Open Charge Map",
    "Open Charge Map contributors and their data providers",
    detects=lambda table: (
        table.has("AddressInfo.Latitude") or table.has("poi.AddressInfo.Latitude")
    ),
    site=_site,
    key=lambda row: row.text("poi.ID", "ID"),
)
