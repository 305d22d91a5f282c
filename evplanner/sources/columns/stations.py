"""Stations from a table that is no known source's."""

import re

from evplanner.model.base import LARGEST
from evplanner.sources import plugs, site
from evplanner.sources.columns.fields import Columns
from evplanner.sources.formats.format import is_tesla
from evplanner.sources.layout import Layout
from evplanner.sources.prices import is_currency, named_currency, read_prices
from evplanner.sources.site import Outlet, Price, Site, Skip
from evplanner.sources.tables import cells
from evplanner.sources.tables.roles import PLUG_COLUMN
from evplanner.sources.tables.table import Row, Several, Table

_PLANNED = re.compile(r"plan|construct|permit|propos|soon|voting|future|imbau|projet|^p$")
_CLOSED = re.compile(
    r"clos|inactiv|inopera|remov|decommis|disus|outof|unavail|offline|broken|maintenance|^not|"
    r"^nonop|^nicht|geschlossen|ausser|wartung|defekt|ferme|hors|gesloten|cerrad|^t$"
)
_PRIVATE = re.compile(
    r"^(?!.*semi).*priv|(?<!un)(?<!no)restrict|staff|employee|resident|fleet|^n(ot|on|icht)"
)
_ELECTRIC = re.compile(r"ele[ck]|strom|^b?ev$|^$")


class StationColumns(Columns):
    """A row is a station, or one charger of one."""

    def __init__(self, table: Table, layout: Layout) -> None:
        super().__init__(table, layout)
        self._geographic = layout.geographic
        # In a drawn network, a row that says nothing of charging is a town or a junction.
        self._has_places = table.of_graph or not self._geographic
        self._plug_columns = {
            key: plugs.plug_names(table.headings[key])
            for key, role in layout.columns.items()
            if role == PLUG_COLUMN
        }

    def key(self, row: Row) -> str:
        """Ids such as "1" recur from file to file, so the name and the region go with them."""
        node_id, name = self.text(row, "id"), self.text(row, "name")
        if not (position := self._position(row)):
            return node_id or f"{name} {self.text(row, 'x')} {self.text(row, 'y')}"
        if not node_id:
            return f"{position[0]} {position[1]} {self.text(row, 'operator')}"
        return f"{node_id} {name} {position[0]:.0f} {position[1]:.0f}"

    def site(self, row: Row) -> Site:
        """Raises `Skip` for a row that is left out."""
        self._check_open(row)
        name, operator = self.text(row, "name"), self.text(row, "operator")
        node_id, position = self.text(row, "id") or name, self._position(row)
        if not self._geographic and cells.fold(node_id) in ("total", "sum", "summe"):
            raise Skip("with totals")
        x, y = (None if self._geographic else self.amount(row, f, -LARGEST) for f in "xy")
        if (x is None) != (y is None) or (
            not position and x is None and not (node_id and self._has_places)
        ):
            raise Skip(site.NO_POSITION)
        outlets = [o for part in _parts(row) for o in self._outlets(part, position, operator)]
        lat, lon = position or (None, None)
        return Site(
            "", "", name, operator, lat, lon, tuple(dict.fromkeys(outlets)),
            node_id=node_id, x=x, y=y, wait_h=self.amount(row, "wait_h"),
            detour_km=self.amount(row, "detour_km") or 0.0,
        )  # fmt: skip

    def _check_open(self, row: Row) -> None:
        status, access, fuel = (cells.fold(self.text(row, f)) for f in ("status", "access", "fuel"))
        if not _ELECTRIC.search(fuel):
            raise Skip(site.OTHER_FUEL)
        if _PLANNED.search(status):
            raise Skip(site.PLANNED)
        if _CLOSED.search(status) or cells.flag(status) is False:
            raise Skip(site.CLOSED)
        marked = cells.flag(self.cell(row, "private"))
        if marked or _PRIVATE.search(access) or cells.flag(access) is False:
            raise Skip(site.PRIVATE)

    def _position(self, row: Row) -> tuple[float, float] | None:
        if self.has("lat"):
            return cells.position(self.cell(row, "lat"), self.cell(row, "lon"))
        if self.has("lat_lon"):
            return cells.position(*cells.pair(self.cell(row, "lat_lon")))
        return cells.position(*cells.pair(self.cell(row, "lon_lat"))[::-1])

    def _outlets(
        self, row: Row, position: tuple[float, float] | None, operator: str
    ) -> list[Outlet]:
        names = plugs.plug_names(self.text(row, "plugs"))
        for key, plug in self._plug_columns.items():
            names += plug if cells.flag(row.get(key)) or cells.number(row.get(key)) else ()
        power = self.cell(row, "power")
        said = (self.cell(row, field) for field in ("price", "per_minute", "per_session"))
        if self._has_places and not (names or cells.number(power) or any(map(cells.text, said))):
            return []
        power_kw = cells.power_kw(power, self._marks)
        current = cells.fold(self.text(row, "current"))
        ac = False if "dc" in current else True if "ac" in current else cells.flag(current)
        if is_tesla(operator) and (power_kw or 0) > plugs.MOST_AC_KW:
            ac = False
        other_cars = cells.flag(self.cell(row, "other_cars"))
        return [
            outlet._replace(
                prices=self._prices(row, outlet.ac),
                tesla_only=outlet.tesla_only or (None if other_cars is None else not other_cars),
            )
            for outlet in plugs.outlets(names, power_kw, position, ac)
        ]

    def _prices(self, row: Row, ac: bool) -> tuple[Price, ...]:
        stated = self.text(row, "currency").upper()
        code = stated if len(stated) == 3 else named_currency(stated, self.layout.currency)
        fields = ("price", "per_minute", "per_session")
        texts = [self.text(row, field) for field in fields]
        in_words = bool(texts[0]) and not _is_bare_amount(texts[0])
        try:
            per_kwh = None if in_words else self.amount(row, "price")
            per_minute, per_session = (self.amount(row, field) for field in fields[1:])
        except Skip:
            return ()
        if in_words:
            # The column says "per kWh", so "39 ct" need not.
            said = read_prices(texts[0], code, ac) or read_prices(f"{texts[0]}/kWh", code, ac)
            return tuple(
                each._replace(
                    per_minute=per_minute or each.per_minute,
                    per_session=per_session or each.per_session,
                )
                for each in said
            )
        if per_kwh is None and not per_minute and not per_session:
            return ()
        code = named_currency(" ".join(texts), code)
        # A blank beside a fee may mean no price a kWh, or none known.
        partial = per_kwh is None and not per_minute
        return (
            Price(code, per_kwh or 0.0, per_minute or 0.0, per_session or 0.0, partial=partial),
        )


def _is_bare_amount(text: str) -> bool:
    """Whether it is a number, with a currency at most."""
    found = cells.measure(text)
    return found is not None and (not found[1] or is_currency(found[1]))


def _parts(row: Row) -> list[Row]:
    """A row for each of the objects nested in it, such as its chargers."""
    nested = {key: cell for key, cell in row.cells.items() if isinstance(cell, Several)}
    return [
        Row(row.cells | {key: cell[index % len(cell)] for key, cell in nested.items()})
        for index in range(min(max(map(len, nested.values()), default=0), 100))
    ] or [row]
