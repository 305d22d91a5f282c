"""OpenStreetMap's charging stations, as Overpass JSON, GeoJSON or a table of tags."""

import re
from collections.abc import Iterator
from statistics import fmean

from evplanner.sources import access, details, plugs, ratings
from evplanner.sources.formats.format import Format, site_at, with_prices
from evplanner.sources.site import (
    CLOSED,
    NOT_FOR_CARS,
    OTHER_FUEL,
    PLANNED,
    PRIVATE,
    Outlet,
    Site,
    Skip,
)  # fmt: skip
from evplanner.sources.tables import cells
from evplanner.sources.tables.table import Row, Table

_STATION = "chargingstation"
_STAGES = {
    "disused": CLOSED, "abandoned": CLOSED, "removed": CLOSED, "was": CLOSED,
    "construction": PLANNED, "proposed": PLANNED, "planned": PLANNED,
}  # fmt: skip
_NOT_PUBLIC = ("private", "no", "employees", "staff", "residents", "permit", "delivery")
_AC_BY_WORD = {"supercharger": False, "destination": True}
_CARS = ("motorcar", "car", "motor_vehicle")
_OTHER_VEHICLES = ("bicycle", "scooter", "hgv", "boat")
_SOCKET = re.compile(r"(?:socket|plug)(.+?)(?:output|power|voltage|current|amperage|mode\d)?")

Position = tuple[float, float] | None


def _detects(table: Table) -> bool:
    if "osm3s" in "".join(table.outer.cells) or "overpass" in table.outer.word("generator"):
        return True
    return any(row.word("amenity") == _STATION for row in table.sample)


def _rows(table: Table) -> Iterator[Row]:
    """The elements with tags. A way that only lists its nodes gets their middle."""
    node_positions: dict[str, Position] = {}
    ways = []
    for row in table.rows():
        if row.cells.keys() <= {"type", "id", "lat", "lon"}:
            node_positions[row.text("id")] = _position(row)
        elif isinstance(row.get("nodes"), list) and not _position(row):
            ways.append(row)
        else:
            yield row
    for way in ways:
        positions = (node_positions.get(cells.text(node)) for node in way.get("nodes"))
        if points := list(filter(None, positions)):
            lats, lons = zip(*points, strict=True)
            way.cells |= {"lat": fmean(lats), "lon": fmean(lons)}
        yield way


def _site(row: Row) -> Site:
    _check_open(row)
    position = _position(row)
    operator = row.text("operator", "brand", "network")
    sockets = {found[1] for key in row.cells if (found := _SOCKET.fullmatch(key))}
    offered = [socket for socket in sorted(sockets) if _is_offered(row, socket)]
    outlets = [each for socket in offered for each in _outlets(row, socket, position)]
    for_others = any(row.word(each) in ("yes", "designated") for each in _OTHER_VEHICLES)
    only_for_others = for_others and not row.get(*_CARS) and not any(o.plug for o in outlets)
    if only_for_others or cells.flag(row.get(*_CARS)) is False:
        raise Skip(NOT_FOR_CARS)
    if not offered:
        outlets = list(plugs.outlets((), _site_power_kw(row), position))
    if row.word("access") == "customers" or row.word(*_CARS) == "customers":
        outlets = [_for_customers(outlet, operator) for outlet in outlets]
    price = row.text("charge") or ("free" if row.word("fee") == "no" else row.text("fee"))
    name = row.text("name") or ", ".join(filter(None, (operator, row.text("addr:city"))))
    address = (row.text(f"addr:{part}") for part in ("street", "housenumber", "postcode", "city"))
    return site_at(
        position,
        name,
        operator,
        with_prices(outlets, price),
        address=details.address(*address),
        stalls=details.stalls(row.get("capacity:car", "capacity")),
        opening_hours=row.text("opening_hours"),
        country=details.country_code(row.text("addr:country")),
        prices_dated=details.iso_day(row.get("check_date", "timestamp")),
    )


def _for_customers(outlet: Outlet, operator: str) -> Outlet:
    """A Supercharger's customers are the drivers of Teslas."""
    if access.is_tesla(operator) and outlet.ac is False:
        return outlet._replace(tesla_only=True)
    return outlet._replace(customers_only=True)


def _check_open(row: Row) -> None:
    for stage, reason in _STAGES.items():
        former = row.word(f"{stage}:amenity") == _STATION and row.word("amenity") != _STATION
        if former or row.word(stage) in ("yes", _STATION):
            raise Skip(reason)
    if row.word("amenity") != _STATION and row.word("fuel:electricity") != "yes":
        raise Skip(OTHER_FUEL if row.word("amenity") == "fuel" else "not a charging station")
    if row.word("operational_status") in ("closed", "broken", "outoforder"):
        raise Skip(CLOSED)
    if row.word("access") in _NOT_PUBLIC or row.word(*_CARS) == "private":
        raise Skip(PRIVATE)


def _is_offered(row: Row, socket: str) -> bool:
    count = row.get(f"socket:{socket}", f"plug:{socket}")
    return bool(plugs.plug_names(socket)) and cells.flag(count) is not False


def _outlets(row: Row, socket: str, position: Position) -> tuple[Outlet, ...]:
    name, *_ = plugs.plug_names(socket)
    ac = next((ac for word, ac in _AC_BY_WORD.items() if word in socket), None)
    power_kw = cells.power_kw(row.get(f"socket:{socket}:output", f"socket:{socket}:power"))
    if not power_kw and name in plugs.AC_PLUGS:
        volts = row.get(f"socket:{socket}:voltage", "voltage")
        amperes = row.get(f"socket:{socket}:current", f"socket:{socket}:amperage", "amperage")
        power_kw = ratings.ac_power_kw(cells.number(volts), cells.number(amperes))
    power_kw = power_kw or _site_power_kw(row)
    if socket == "teslasupercharger":
        return (_teslas_own_outlet(power_kw, position),)
    return plugs.outlets([name], power_kw, position, ac)


def _teslas_own_outlet(power_kw: float | None, position: Position) -> Outlet:
    """Unlike `tesla_supercharger_ccs`, this is no CCS plug: it is NACS, or Type 2 carrying DC."""
    if not plugs.uses_american_plugs(position):
        return Outlet("type2", power_kw, False, tesla_only=True)
    is_newer = (power_kw or 0) > plugs.MOST_OLD_SUPERCHARGER_KW
    return Outlet("nacs", power_kw, False, tesla_only=None if is_newer else True)


def _site_power_kw(row: Row) -> float | None:
    return cells.power_kw(row.get("charging_station:output", "output", "maxpower"))


def _position(row: Row) -> Position:
    for lat, lon in ("latitude", "longitude"), ("lat", "lon"), ("center.lat", "center.lon"):
        if found := cells.position(row.get(lat), row.get(lon)):
            return found
    # A way's bounds are a few metres apart, so one corner will do.
    return cells.position(row.get("bounds.minlat"), row.get("bounds.minlon"))


def _key(row: Row) -> str:
    """Such as "node-123", whichever way the file spells it."""
    number = row.text("id", "osm_id")
    kind = row.word("type", "osm_type")
    return f"{kind}-{number}" if kind and number.isdecimal() else number.replace("/", "-")


FORMAT = Format(
    "osm", "OpenStreetMap", "© OpenStreetMap contributors (ODbL)", _detects, _site, _key, _rows
)
