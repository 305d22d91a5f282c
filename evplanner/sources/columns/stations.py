"""Stations from a table that is read by the meanings of its columns."""

import hashlib
import re

from evplanner.model.base import LARGEST
from evplanner.sources import details, site
from evplanner.sources.columns.fields import ColumnReader
from evplanner.sources.columns.outlets import OutletReader
from evplanner.sources.columns.tariffs import TariffsById
from evplanner.sources.layout import STATIONS, Layout
from evplanner.sources.site import Site, Skip
from evplanner.sources.tables import cells, geometry
from evplanner.sources.tables.geometry import LatLon
from evplanner.sources.tables.table import Row, Table


class StationColumns(ColumnReader):
    """A row is a station, or one charger of one."""

    def __init__(self, table: Table, layout: Layout, tariffs: TariffsById) -> None:
        super().__init__(table, layout)
        self._geographic = layout.geographic
        # In a drawn network, a row that says nothing of charging is a town or a junction.
        self._has_places = table.of_graph or not self._geographic
        self.outlets = OutletReader(table, layout, tariffs, self._has_places)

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
        charging = self.outlets.read(row, position)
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
