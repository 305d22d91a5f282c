"""The outlets of a row: its working connectors, with their prices and restrictions."""

from typing import NamedTuple

from evplanner.sources import access, details, plugs, site
from evplanner.sources.columns.connectors import ConnectorReader, GroupedConnector
from evplanner.sources.columns.grouped import GroupedColumns, Item
from evplanner.sources.columns.groups import ColumnGroup
from evplanner.sources.columns.prices import PriceColumns
from evplanner.sources.columns.tariffs import TariffsById
from evplanner.sources.layout import Layout
from evplanner.sources.ratings import Connector, Rating, read_connectors, read_rating
from evplanner.sources.site import Outlet, Site, Skip
from evplanner.sources.tables import cells
from evplanner.sources.tables.geometry import LatLon
from evplanner.sources.tables.roles import CONNECTOR_FIELDS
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

    american_plugs: bool
    of_tesla: bool
    named_power_kw: float | None  # as in "Harbour 150 kW"
    customers_only: bool
    tesla_only: bool


class OutletReader(GroupedColumns):
    """With `has_places`, a row that says nothing of charging has no outlets."""

    def __init__(
        self, table: Table, layout: Layout, tariffs: TariffsById, has_places: bool
    ) -> None:
        super().__init__(table, layout)
        self.prices = PriceColumns(self, tariffs)
        self._has_places = has_places
        self._connectors = ConnectorReader(self)
        fields = CONNECTOR_FIELDS + _CONTEXT_FIELDS
        self._item_keys = [key for key, role in layout.columns.items() if role.field in fields]
        self._item_keys.append("partyid")  # Its tariffs are looked up by that.
        self._readings: dict[tuple[str, _Surroundings], _Reading] = {}

    def read(self, row: Row, position: LatLon | None) -> Site:
        """A site with only its outlets, stalls and the date of its prices.

        Raises `Skip` if none of its connectors is of use.
        """
        surroundings = _Surroundings(
            plugs.uses_american_plugs(position),
            access.is_tesla(self.text(row, "operator")),
            read_rating(self.text(row, "name")).stated_kw,
            access.is_for_customers(self.text(row, "opening_hours")),
            access.is_for_teslas(self.text(row, "opening_hours")),
        )
        items = self.items(row)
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
            self._readings[key] = self._read_item(row, position, around)
        return self._readings[key]

    def _read_item(self, row: Row, position: LatLon | None, around: _Surroundings) -> _Reading:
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
            if reason := self.reason_to_skip(row, group):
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
        restrictions = self.access_texts(row, group)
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
