"""How a table is to be read: as a known source, or column by column."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from evplanner.sources.columns.guessing import guess_columns
from evplanner.sources.columns.tariffs import is_tariff_list
from evplanner.sources.formats import FORMATS
from evplanner.sources.prices import named_currency
from evplanner.sources.tables import roles
from evplanner.sources.tables.roles import Role
from evplanner.sources.tables.table import Table

STATIONS = "table"
LINKS = "links"
TARIFFS = "tariffs"
IGNORED = ""

# The kinds of table that are read column by column, with the meanings that a column can have.
ROLES = {STATIONS: roles.STATION_ROLES, LINKS: roles.LINK_ROLES} | {
    source: roles.STATION_ROLES for source, known in FORMATS.items() if known.site is None
}

_PRICES = ("price", "per_minute", "per_session", "toll")
_CLEAR_DECIMALS = re.compile(r"-?(?:\d+([.,])(?:\d{1,2}|\d{4,})|0([.,])\d+)")


@dataclass(frozen=True)
class Layout:
    """A guess at first, which the user may correct."""

    kind: str  # a source in `FORMATS`, or one of the four above
    columns: Mapping[str, Role] = field(default_factory=dict)  # by folded heading
    currency: str = ""  # of the prices that name none; empty for each site's own
    two_way: bool = True  # for the links that do not say

    @property
    def fields(self) -> set[str]:
        """The fields that its columns fill."""
        return {role.field for role in self.columns.values()}

    @property
    def geographic(self) -> bool:
        """Whether its stations lie on the globe."""
        is_known = self.kind in FORMATS or self.kind == TARIFFS
        return is_known or not self.fields.isdisjoint(roles.POSITION_FIELDS)

    def column(self, name: str) -> str:
        """The folded heading of the first column that fills a field; empty if there is none."""
        return next((key for key, role in self.columns.items() if role.field == name), "")

    def missing(self) -> str:
        """What must be chosen before the table can be read, if anything."""
        fields = self.fields
        if self.kind not in ROLES:
            return ""
        if self.kind == LINKS:
            return "" if fields >= {"start", "end"} else "the columns From and To"
        for one, other, words in ("lat", "lon", "Latitude and Longitude"), ("x", "y", "x and y"):
            if (one in fields) != (other in fields):
                return f"both of the columns {words}"
        may_be_drawn = self.kind == STATIONS and fields & {"x", "id", "name"}
        if not may_be_drawn and fields.isdisjoint(roles.POSITION_FIELDS):
            return "the columns Latitude and Longitude"
        return ""


def guess_layout(table: Table, currency: str, kind: str | None = None) -> Layout:
    """The likeliest layout, or the likeliest of one kind. Bare prices are taken as `currency`."""
    if kind is None:
        kind = next((source for source, each in FORMATS.items() if each.detects(table)), None)
    if kind is None and is_tariff_list(table):
        kind = TARIFFS
    if kind is None:
        return _stations_or_links(table, currency)
    if kind not in ROLES:
        return Layout(kind, currency=currency)
    columns = guess_columns(table, ROLES[kind])
    for key, role in columns.items():
        if role.field in _PRICES:
            currency = named_currency(table.headings[key], currency)
    layout = Layout(kind, columns, currency)
    ends = {
        (row.text(layout.column("start")), row.text(layout.column("end"))) for row in table.sample
    }
    lists_ways_back = any(start != end and (end, start) in ends for start, end in ends)
    return Layout(kind, columns, currency, two_way=not lists_ways_back)


def _stations_or_links(table: Table, currency: str) -> Layout:
    stations = guess_layout(table, currency, STATIONS)
    if stations.geographic:
        return stations
    links = guess_layout(table, currency, LINKS)
    # Half a table of links is better refused as that than as a table of stations.
    is_half_links = stations.missing() and len(links.columns) > len(stations.columns)
    return links if is_half_links or not links.missing() else stations


def decimal_marks(table: Table) -> str:
    """The mark that the table's other numbers show, to settle "1,234"; empty if none does."""
    texts = (cell for row in table.sample for cell in row.cells.values() if isinstance(cell, str))
    numbers = filter(None, (_CLEAR_DECIMALS.fullmatch(text.strip()) for text in texts))
    marks = {mark for number in numbers for mark in number.groups() if mark}
    return marks.pop() if len(marks) == 1 else table.decimal_mark
