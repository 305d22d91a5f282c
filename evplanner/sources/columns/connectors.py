"""A row's connectors, from numbered columns, nested lists, or lists inside a cell.

A row is read in three steps. Its nested lists are unrolled into one row for each innermost item,
which inherits the cells around it. Each of those is read group by group (see `groups`), a group
falling back on the shared columns. Within a group, a cell may list several plugs and powers.
"""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from evplanner.sources import access, plugs, site
from evplanner.sources.columns.fields import ColumnReader
from evplanner.sources.columns.groups import SHARED, ColumnGroup, column_groups
from evplanner.sources.layout import Layout
from evplanner.sources.ratings import Connector, Rating, read_connectors, read_rating
from evplanner.sources.tables import cells
from evplanner.sources.tables.roles import CONNECTOR_FIELDS
from evplanner.sources.tables.table import Row, Table

_MOST_ITEMS = 1000
# A nested list is unrolled for these fields, the first of them first.
_UNROLLED_FOR = ("power", "amperes", "plugs", "current", "status", "price")
_OF_A_CONNECTOR = ("plugs", "power", "amperes")
_CHARGE_POINTS = re.compile(r"(?:evses?|refillpoint|attrconn|chargers|points|stalls|stations)$")
_LIST_SEPARATOR = re.compile(r"[;|/]|, ")
_LEAST_WATTS = 500  # Registers hold kilowatts in their columns of watts too.
# What a cell of plugs may say without naming a plug. Any other word is a plug that is not known.
_NO_PLUG_NAMED = re.compile(
    r"\d|unknown|unbekannt|inconnu|desconocido|onbekend|unspecified|not|available|various|tbc|"
    r"[ad]c|fast|rapid|slow|ultra|hpc|normal|schnell|level|mode|socket|cable|tethered|outlet|"
    r"plug|connector|charg(?:er|ing)|ladepunkte?|steckdose|phase|single|three|kw|[xva]"
)


class Item(NamedTuple):
    """One innermost item of a row."""

    row: Row
    charge_point: Row | None  # the one that it belongs to, where the row lists charge points


class GroupedConnector(NamedTuple):
    """A connector, with the group of columns that it was read from."""

    connector: Connector
    group: ColumnGroup


class ConnectorColumns(ColumnReader):
    """Reads the columns that speak of a row's connectors."""

    def __init__(self, table: Table, layout: Layout) -> None:
        super().__init__(table, layout)
        groups = column_groups(table.headings, layout.columns)
        self._keys: dict[tuple[ColumnGroup, str], list[str]] = {}
        innermost_first = sorted(layout.columns, key=lambda key: -table.headings[key].count("."))
        for key in innermost_first:
            self._keys.setdefault((groups[key], layout.columns[key].field), []).append(key)
        described = (group for group, field in self._keys if field in _OF_A_CONNECTOR)
        counted = (group for group, field in self._keys if field == "plug_count")
        self._described = [group for group in dict.fromkeys(described) if group != SHARED]
        self._counted = [group for group in counted if group not in self._described]
        self._rank_of_list: dict[str, int | None] = {}
        self.keys = [key for key in groups if layout.columns[key].field in CONNECTOR_FIELDS]

    def items(self, row: Row) -> list[Item]:
        """The row's innermost items; the row itself if it nests none."""
        return list(islice(self._unrolled(Item(row, None)), _MOST_ITEMS))

    def connectors(self, row: Row) -> list[GroupedConnector]:
        """The connectors of one item, in service or not. There is at least one."""
        present = [group for group in self._counted if self._is_counted(row, group)]
        # Plugs that are only ticked share the row's power, as if one cell listed them.
        ticked = [group for group in present if group == ColumnGroup(group.plug_names)]
        ticked = [group for group in ticked if not self._stated_in_count(row, group)]
        own = [group for group in present if group not in ticked]
        own += [group for group in self._described if self._is_present(row, group)]
        found = [
            GroupedConnector(connector, group)
            for group in own
            for connector in self._read_group(row, group)
        ]
        ticked_names = tuple(name for group in ticked for name in group.plug_names)
        taken = {name for each in found for name in each.connector.plug_names}
        is_first_of_numbered = any(self._has_own(group, "power") and group.number for group in own)
        for connector in self._read_group(row, SHARED, ticked_names):
            is_new = not taken.issuperset(connector.plug_names)
            says_something = connector.plug_names or connector.rating.power_kw
            if not own or is_new or (is_first_of_numbered and says_something):
                found.append(GroupedConnector(connector, SHARED))
        return found

    def reason_to_skip(self, row: Row, group: ColumnGroup) -> str:
        """Why a group's connectors are left out; empty if they are not."""
        for status in self.texts(row, group, "status"):
            # A cell may list the status of each connector.
            statuses = _LIST_SEPARATOR.split(status)
            reason = max(map(access.status_reason, statuses))
            if reason and not any(map(access.is_working, statuses)):
                return reason
        flags = {"planned": site.PLANNED, "closed": site.CLOSED, "private": site.PRIVATE}
        for field, reason in flags.items():
            if any(map(cells.flag, self.texts(row, group, field))):
                return reason
        said_no = any(cells.flag(text) is False for text in self.texts(row, group, "access"))
        is_private = said_no or any(map(access.is_private, self.access_texts(row, group)))
        return site.PRIVATE if is_private else ""

    def access_texts(self, row: Row, group: ColumnGroup) -> list[str]:
        """All that is said of who may use a group's connectors."""
        return self.texts(row, group, "access") + self.texts(row, group, "restrictions")

    def texts(self, row: Row, group: ColumnGroup, field: str) -> list[str]:
        """What all the columns for a field say: the group's own, and the shared ones."""
        keys = [key for each in {group, SHARED} for key in self._keys.get((each, field), ())]
        return [cells.text(cell) for key in keys for cell in row.values(key)]

    def first(self, row: Row, groups: list[ColumnGroup], field: str) -> tuple[str, Any]:
        """The first of these groups' columns for a field that is not blank, with its cell."""
        for group in groups:
            for key in self._keys.get((group, field), ()):
                for cell in row.values(key):
                    return key, cell
        return "", None

    def _unrolled(self, item: Item) -> Iterator[Item]:
        lists = item.row.nested_rows
        ranks = {key: rank for key in lists if (rank := self._rank(key)) is not None}
        if not ranks:
            yield item
            return
        # Lists that say the same of their items are alternatives. The others multiply.
        chosen = [key for key, rank in ranks.items() if rank == min(ranks.values())]
        for key in chosen:
            for inner in lists[key]:
                point = inner if _CHARGE_POINTS.search(key) else item.charge_point
                yield from self._unrolled(Item(item.row.joined(chosen, inner), point))

    def _rank(self, list_key: str) -> int | None:
        """The index in `_UNROLLED_FOR` of the first field that a nested list holds."""
        if list_key not in self._rank_of_list:
            columns = self.layout.columns.items()
            inside = {role.field for key, role in columns if key.startswith(list_key)}
            ranks = (rank for rank, field in enumerate(_UNROLLED_FOR) if field in inside)
            self._rank_of_list[list_key] = next(ranks, None)
        return self._rank_of_list[list_key]

    def _has_own(self, group: ColumnGroup, field: str) -> bool:
        return (group, field) in self._keys

    def _counts(self, row: Row, group: ColumnGroup) -> list[Any]:
        keys = self._keys.get((group, "plug_count"), ())
        return [cell for key in keys for cell in row.values(key)]

    def _is_counted(self, row: Row, group: ColumnGroup) -> bool:
        ticked = any(cells.flag(cell) or cells.number(cell) for cell in self._counts(row, group))
        return ticked or bool(self._stated_in_count(row, group))

    def _stated_in_count(self, row: Row, group: ColumnGroup) -> float | None:
        """The power in a cell such as "2 x 50 kW" under "CCS"."""
        return read_rating(cells.text(self._counts(row, group))).stated_kw

    def _is_present(self, row: Row, group: ColumnGroup) -> bool:
        if self._counts(row, group):
            return self._is_counted(row, group)
        said = (self.first(row, [group], field) for field in _OF_A_CONNECTOR)
        return any(cell is not None and cells.flag(cell) is not False for _, cell in said)

    def _cell(self, row: Row, group: ColumnGroup, field: str) -> tuple[str, Any]:
        """The group's own cell, or the shared one if it has no column for the field."""
        return self.first(row, [group if self._has_own(group, field) else SHARED], field)

    def _read_group(
        self, row: Row, group: ColumnGroup, ticked: tuple[str, ...] = ()
    ) -> list[Connector]:
        listed = self._listed_plugs(row, group, ticked)
        power_key, power = self._cell(row, group, "power")
        _, current = self._cell(row, group, "current")
        from_heading = Rating(self._stated_in_count(row, group)).filled_from(group.rating)
        names_by_rating: dict[Rating, tuple[str, ...]] = {}
        for connector, own_power, own_current in zip(
            listed, _one_each(power, len(listed)), _one_each(current, len(listed)), strict=True
        ):
            rating = from_heading.filled_from(connector.rating)
            rating = rating.filled_from(self._power_rating(power_key, own_power))
            rating = rating.filled_from(read_rating(cells.text(own_current)))
            rating = rating.filled_from(self._electrical_rating(row, group))
            names_by_rating[rating] = names_by_rating.get(rating, ()) + connector.plug_names
        found = [Connector(names, rating) for rating, names in names_by_rating.items()]
        return _matched_to_current(found, keep_one=group.rating.ac is None)

    def _listed_plugs(
        self, row: Row, group: ColumnGroup, ticked: tuple[str, ...]
    ) -> list[Connector]:
        if group.plug_names:
            return [Connector(group.plug_names, Rating())]
        _, cell = self._cell(row, group, "plugs")
        text = _as_list_text(cell)
        listed = list(read_connectors(text))
        if not listed[0].plug_names and _names_an_unknown_plug(text):
            return [Connector((plugs.UNUSABLE,), Rating())]
        if not listed[0].plug_names:
            _, power = self._cell(row, group, "power")  # as in "CCS 150 kW; Type 2 22 kW"
            in_power = read_connectors(_as_list_text(power))
            listed = list(in_power) if in_power[0].plug_names else listed
        if ticked:
            return [*(each for each in listed if each.plug_names), Connector(ticked, Rating())]
        return listed

    def _power_rating(self, key: str, cell: Any) -> Rating:
        if cell is None:
            return Rating()
        rating = read_rating(cells.text(cell))
        bare = cells.measure(cell, "")
        factor = self.layout.columns[key].factor
        if factor != 1 and bare and not bare.unit and bare.value >= _LEAST_WATTS:
            cell = bare.value * factor
        marks = self.decimal_marks if factor == 1 else ""
        powers_kw = rating.stated_kw, cells.power_kw(cell, marks) or cells.power_kw(cell, "none")
        return rating._replace(stated_kw=max(filter(None, powers_kw), default=None))

    def _electrical_rating(self, row: Row, group: ColumnGroup) -> Rating:
        _, volts = self._cell(row, group, "volts")
        _, amperes = self._cell(row, group, "amperes")
        _, phases_cell = self._cell(row, group, "phases")
        number = cells.number(phases_cell)
        phases = int(number) if number in (1, 3) else read_rating(cells.text(phases_cell)).phases
        rating = Rating(None, None, cells.number(volts), cells.number(amperes), phases)
        # A further column may tell the current where the first does not.
        for text in self.texts(row, group, "current"):
            rating = rating.filled_from(read_rating(text))
        return rating


def _as_list_text(cell: Any) -> str:
    return cells.text(cell.strip().replace("\n", "; ") if isinstance(cell, str) else cell)


def _one_each(cell: Any, count: int) -> list[Any]:
    """The items of a cell that lists as many as there are plugs; else the whole cell for each."""
    if count > 1:
        text = _as_list_text(cell)
        items = _LIST_SEPARATOR.split(text)
        if len(items) == 1 and re.fullmatch(r"(?:[\d.]+|[AD]C)(?:,(?:[1-9][\d.]+|[AD]C))+", text):
            items = text.split(",") if cells.degrees(text.partition(",")[0]) != 3 else items
        if len(items) == count:
            return items
    return [cell] * count


def _names_an_unknown_plug(text: str) -> bool:
    words = re.findall(r"[^\W\d_]+", text)
    return any(not _NO_PLUG_NAMED.fullmatch(cells.fold(word)) for word in words)


def _matched_to_current(connectors: list[Connector], keep_one: bool) -> list[Connector]:
    """Without the plugs that cannot carry the stated current.

    If that leaves none, the plugs are believed with `keep_one`, and the current without it.
    """
    matched = []
    for names, rating in connectors:
        unfit = () if rating.ac is None else plugs.DC_PLUGS if rating.ac else plugs.AC_PLUGS
        fitting = tuple(name for name in names if name not in unfit)
        if fitting or not names:
            matched.append(Connector(fitting, rating))
    if matched:
        return matched
    return connectors if keep_one else [Connector((), connectors[0].rating)]
