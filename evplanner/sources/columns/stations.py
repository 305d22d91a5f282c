"""Stations from a table that is read by the meanings of its columns."""

import hashlib
import re
from typing import NamedTuple

from evplanner.model.base import LARGEST
from evplanner.sources import access, details, plugs, site
from evplanner.sources.columns.connectors import ConnectorColumns, GroupedConnector, Item
from evplanner.sources.columns.fields import ColumnReader
from evplanner.sources.columns.groups import ColumnGroup
from evplanner.sources.columns.prices import PriceColumns
from evplanner.sources.columns.tariffs import TariffsById
from evplanner.sources.layout import STATIONS, Layout
from evplanner.sources.ratings import Connector, Rating, read_connectors, read_rating
from evplanner.sources.site import Outlet, Site, Skip
from evplanner.sources.tables import cells, geometry
from evplanner.sources.tables.geometry import LatLon
from evplanner.sources.tables.table import Row, Table

# Besides a connector's own fields, its outlets depend on these.
_CONTEXT_FIELDS = ("currency", "other_cars", "tesla_only", "facility", "fuel", "vehicles")
_MOST_REMEMBERED = 20_000


class _Reading(NamedTuple):
    """What one item of a row comes to."""

    outlets: tuple[Outlet, ...]
    reason: str = ""  # why it has no outlets
    prices_dated: str = ""


class _Surroundings(NamedTuple):
    """What a site as a whole tells of its connectors."""

    american: bool  # whether its plugs are
    of_tesla: bool
    named_power_kw: float | None  # as in "Harbour 150 kW"
    customers_only: bool
    tesla_only: bool


class StationColumns(ColumnReader):
    """A row is a station, or one charger of one."""

    def __init__(self, table: Table, layout: Layout, tariffs: TariffsById) -> None:
        super().__init__(table, layout)
        self._geographic = layout.geographic
        # In a drawn network, a row that says nothing of charging is a town or a junction.
        self._has_places = table.of_graph or not self._geographic
        self._connectors = ConnectorColumns(table, layout)
        self.prices = PriceColumns(self._connectors, tariffs)
        context = filter(None, map(layout.column, _CONTEXT_FIELDS))
        self._item_keys = [*self._connectors.keys, *context, "partyid"]
        self._readings: dict[tuple[str, _Surroundings], _Reading] = {}

    def key(self, row: Row) -> str:
        """Ids such as "1" recur from file to file, so the name and the region go with them."""
        node_id = self.text(row, "id")
        name = self.text(row, "name")
        position = self._position(row)
        if not position:
            return node_id or f"{name} {self.text(row, 'x')} {self.text(row, 'y')}"
        lat, lon = position
        if not node_id:
            key = f"{lat} {lon} {self.text(row, 'operator')}"
        else:
            key = f"{node_id} {name} {lat:.0f} {lon:.0f}"
        if self.layout.kind == STATIONS:
            return key
        # A known source's keys are part of its stations' ids.
        return hashlib.blake2s(key.encode(), digest_size=6).hexdigest()

    def site(self, row: Row) -> Site:
        """Raises `Skip` for a row that is left out."""
        name = self.text(row, "name")
        node_id = self.text(row, "id") or name
        position = self._position(row)
        if not self._geographic and cells.fold(node_id) in ("total", "sum", "summe"):
            raise Skip("with totals")
        charging = self._charging(row, position)
        x, y = (None if self._geographic else self.amount(row, axis, -LARGEST) for axis in "xy")
        is_placed = position or (x is not None and y is not None)
        is_only_named = self._has_places and node_id and x is None and y is None
        if not is_placed and not is_only_named:
            raise Skip(site.TOO_LARGE if self._is_too_large(row) else site.NO_POSITION)
        lat, lon = position or (None, None)
        always_open = cells.flag(self.cell(row, "always_open"))
        street = re.sub(r"^\w+: ", "", self.text(row, "street"))  # Spain's register labels it.
        parts = (self.text(row, field) for field in ("house_number", "postcode", "town"))
        return charging._replace(
            name=name,
            operator=self.text(row, "operator"),
            lat=lat,
            lon=lon,
            node_id=node_id if self.layout.kind == STATIONS else "",
            x=x,
            y=y,
            wait_h=self.amount(row, "wait_h"),
            detour_km=self.amount(row, "detour_km") or 0.0,
            address=details.address(street, *parts),
            opening_hours=details.ALWAYS_OPEN if always_open else self.text(row, "opening_hours"),
            country=details.country_code(self.text(row, "country")),
        )

    def _position(self, row: Row) -> LatLon | None:
        if self.has("lat"):
            return cells.position(self.cell(row, "lat"), self.cell(row, "lon"))
        cell = self.cell(row, "lat_lon") or self.cell(row, "lon_lat")
        if geometry.is_wkt(cell) and (points := geometry.wkt_points(cell)):
            middle = geometry.position_fields(points)
            return cells.position(middle.get("latitude"), middle.get("longitude"))
        first, second = geometry.pair(cell)
        return (
            cells.position(first, second) if self.has("lat_lon") else cells.position(second, first)
        )

    def _is_too_large(self, row: Row) -> bool:
        cell = self.cell(row, "lon_lat")
        return geometry.is_wkt(cell) and len(geometry.wkt_points(cell)) > 1

    def _charging(self, row: Row, position: LatLon | None) -> Site:
        """A site with only its outlets, stalls and the date of its prices."""
        surroundings = _Surroundings(
            plugs.uses_american_plugs(position),
            access.is_tesla(self.text(row, "operator")),
            read_rating(self.text(row, "name")).stated_kw,
            access.is_for_customers(self.text(row, "opening_hours")),
            access.is_for_teslas(self.text(row, "opening_hours")),
        )
        items = self._connectors.items(row)
        readings = [self._remembered(item.row, position, surroundings) for item in items]
        if all(reading.reason for reading in readings):
            raise Skip(readings[0].reason)
        outlets = _without_vague([outlet for reading in readings for outlet in reading.outlets])
        dated = max(reading.prices_dated for reading in readings)
        if not dated and any(outlet.prices for outlet in outlets):
            dated = details.iso_day(self.cell(row, "dated"))
        working = [item for item, reading in zip(items, readings, strict=True) if reading.outlets]
        return Site("", "", outlets=outlets, stalls=self._stalls(row, working), prices_dated=dated)

    def _stalls(self, row: Row, working: list[Item]) -> int | None:
        stated = (
            details.stalls(*row.values(self.layout.column("stalls")))
            if self.has("stalls")
            else None
        )
        listed = len({item.charge_point for item in working} - {None})
        is_one_point = self.layout.column("id").endswith("evseid")
        return stated or listed or (1 if is_one_point else None)

    def _remembered(self, row: Row, position: LatLon | None, around: _Surroundings) -> _Reading:
        """A register repeats a few kinds of charger many thousand times."""
        key = repr([row.values(key) for key in self._item_keys]), around
        if key not in self._readings:
            if len(self._readings) > _MOST_REMEMBERED:
                self._readings.clear()
            self._readings[key] = self._read(row, position, around)
        return self._readings[key]

    def _read(self, row: Row, position: LatLon | None, around: _Surroundings) -> _Reading:
        if not access.is_electric(self.text(row, "fuel")):
            return _Reading((), site.OTHER_FUEL)
        if access.is_for_other_vehicles(self.text(row, "vehicles")):
            return _Reading((), site.NOT_FOR_CARS)
        if access.is_home(self.text(row, "facility")):
            return _Reading((), site.PRIVATE)
        outlets = []
        reasons = []
        dates = [""]
        for connector, group in self._with_description(row, self._connectors.connectors(row)):
            if reason := self._connectors.reason_to_skip(row, group):
                reasons.append(reason)
                continue
            for outlet in _outlets_of(connector, position, around):
                prices, dated = self.prices.read(row, group, outlet)
                outlets.append(self._restricted(row, group, outlet._replace(prices=prices), around))
                dates.append(dated)
        if not outlets:
            return _Reading((), reasons[0] if reasons else site.NO_USABLE_PLUG)
        if self._has_places and outlets == [Outlet()] and not self._mentions_charging(row):
            return _Reading(())
        return _Reading(tuple(outlets), "", max(dates))

    def _mentions_charging(self, row: Row) -> bool:
        said = (self.text(row, field) for field in ("price", "per_minute", "per_session"))
        return bool(cells.number(self.cell(row, "power"))) or any(said)

    def _with_description(self, row: Row, found: list[GroupedConnector]) -> list[GroupedConnector]:
        """The connectors that a description names, if the other columns name no plug or power."""
        (connector, group), *others = found
        if others or connector.plug_names or self._has_places:
            return found
        described = read_connectors(self.text(row, "description"))
        if len(described) > 1 and connector.rating.stated_kw:
            names = tuple(name for each in described for name in each.plug_names)
            described = (Connector(names, Rating()),)
        usable = [
            GroupedConnector(Connector(names, connector.rating.filled_from(rating)), group)
            for names, rating in described
            # A word such as "bike" or "DC" may mean anything in a description.
            if (names or rating.stated_kw) and (names != (plugs.UNUSABLE,) or rating.stated_kw)
        ]
        return usable or found

    def _restricted(
        self, row: Row, group: ColumnGroup, outlet: Outlet, around: _Surroundings
    ) -> Outlet:
        place = self.text(row, "facility")
        restrictions = self._connectors.access_texts(row, group)
        is_for_guests = access.is_lodging(place) and outlet.ac is not False
        other_cars = cells.flag(self.cell(row, "other_cars"))
        tesla_only = (
            cells.flag(self.cell(row, "tesla_only")) if other_cars is None else not other_cars
        )
        said = [*restrictions, self.text(row, "description")]
        if around.tesla_only or any(map(access.is_for_teslas, said)):
            tesla_only = True
        customers_only = around.customers_only or any(map(access.is_for_customers, restrictions))
        return outlet._replace(
            tesla_only=outlet.tesla_only or tesla_only,
            customers_only=customers_only or is_for_guests or access.is_dealer(place),
        )


def _without_vague(outlets: list[Outlet]) -> tuple[Outlet, ...]:
    """Each outlet once, except those of unknown power that only repeat one of known power."""
    distinct = dict.fromkeys(outlets)
    rated = {outlet._replace(power_kw=None) for outlet in distinct if outlet.power_kw}
    if len(distinct) > 1:
        rated.add(Outlet())
    return tuple(outlet for outlet in distinct if outlet not in rated)


def _outlets_of(
    connector: Connector, position: LatLon | None, around: _Surroundings
) -> tuple[Outlet, ...]:
    names, rating = connector
    if rating.ac is None and names and set(names) <= set(plugs.DC_PLUGS):
        rating = rating._replace(ac=False)
    power_kw = rating.power_kw or around.named_power_kw
    is_supercharger = around.of_tesla and (power_kw or 0) > plugs.MOST_AC_KW
    return plugs.outlets(names, power_kw, position, False if is_supercharger else rating.ac)
