"""The plugs and ratings of a row's connectors, from numbered columns and from lists in a cell.

Each group of columns (see `groups`) is read by itself, and falls back on the shared columns for
what it has no column for. Within a group, a cell may list several plugs, powers and currents.
"""

import re
from itertools import compress
from typing import Any, NamedTuple

from evplanner.sources import access, plugs
from evplanner.sources.columns.grouped import LIST_SEPARATOR, GroupedColumns
from evplanner.sources.columns.groups import SHARED, ColumnGroup
from evplanner.sources.ratings import USUAL_KW, Connector, Rating, read_connectors, read_rating
from evplanner.sources.tables import cells
from evplanner.sources.tables.table import Row

_OF_A_CONNECTOR = ("plugs", "power", "amperes")
_LEAST_WATTS = 500  # Registers hold kilowatts in their columns of watts too.
# What a cell of plugs may say without naming a plug. Any other word is a plug that is not known.
_NO_PLUG_NAMED = re.compile(
    r"\d|unknown|unbekannt|inconnu|desconocido|onbekend|unspecified|not|available|various|tbc|"
    r"[ad]c|fast|rapid|slow|ultra|hpc|normal|schnell|level|mode|socket|cable|tethered|outlet|"
    r"plug|connector|charg(?:er|ing)|ladepunkte?|steckdose|phase|single|three|kw|[xva]"
)


class GroupedConnector(NamedTuple):
    """A connector, with the group of columns that it was read from."""

    connector: Connector
    group: ColumnGroup


class ConnectorReader:
    """Reads the plugs and ratings of a row's connectors."""

    def __init__(self, columns: GroupedColumns) -> None:
        self._columns = columns
        described = (group for group, field in columns.keys if field in _OF_A_CONNECTOR)
        counted = (group for group, field in columns.keys if field == "plug_count")
        self._described = [group for group in dict.fromkeys(described) if group != SHARED]
        self._counted = [group for group in counted if group not in self._described]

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
        # Beside "Plug 2" and "Power 2", the columns "Plug" and "Power" are the first connector.
        is_first_of_numbered = any(self._has_own(group, "power") and group.number for group in own)
        for connector in self._read_group(row, SHARED, ticked_names):
            is_new = not taken.issuperset(connector.plug_names)
            says_something = connector.plug_names or connector.rating.power_kw
            if not own or is_new or (is_first_of_numbered and says_something):
                found.append(GroupedConnector(connector, SHARED))
        return found

    def _has_own(self, group: ColumnGroup, field: str) -> bool:
        return (group, field) in self._columns.keys

    def _counts(self, row: Row, group: ColumnGroup) -> list[Any]:
        keys = self._columns.keys.get((group, "plug_count"), ())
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
        said = (self._columns.first(row, [group], field) for field in _OF_A_CONNECTOR)
        return any(cell is not None and cells.flag(cell) is not False for _, cell in said)

    def _cell(self, row: Row, group: ColumnGroup, field: str) -> tuple[str, Any]:
        """The group's own cell, or the shared one if it has no column for the field."""
        return self._columns.first(row, [group if self._has_own(group, field) else SHARED], field)

    def _read_group(
        self, row: Row, group: ColumnGroup, ticked: tuple[str, ...] = ()
    ) -> list[Connector]:
        listed = self._listed_plugs(row, group, ticked)
        power_key, power = self._cell(row, group, "power")
        _, current = self._cell(row, group, "current")
        from_heading = Rating(self._stated_in_count(row, group)).filled_from(group.rating)
        names_by_rating: dict[Rating, tuple[str, ...]] = {}
        _, status = self._cell(row, group, "status")
        powers, currents, statuses = (_one_each(c, len(listed)) for c in (power, current, status))
        lines = list(zip(listed, powers, currents, strict=True))
        working = list(compress(lines, (not access.status_reason(cells.text(s)) for s in statuses)))
        # If none works, the whole group is left out later, with its reason.
        for connector, own_power, own_current in working or lines:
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
        bare = cells.measure(cell)
        if bare and not bare.unit and bare.value >= _LEAST_WATTS:
            cell = bare.value * self._columns.layout.columns[key].factor
        powers_kw = rating.stated_kw, cells.power_kw(cell)
        return rating._replace(stated_kw=max(filter(None, powers_kw), default=None))

    def _electrical_rating(self, row: Row, group: ColumnGroup) -> Rating:
        _, volts = self._cell(row, group, "volts")
        _, amperes = self._cell(row, group, "amperes")
        _, phases_cell = self._cell(row, group, "phases")
        number = cells.number(phases_cell)
        phases = int(number) if number in (1, 3) else read_rating(cells.text(phases_cell)).phases
        rating = Rating(None, None, cells.number(volts), cells.number(amperes), phases)
        # A further column may tell the current where the first does not.
        for text in self._columns.texts(row, group, "current"):
            rating = rating.filled_from(read_rating(text))
        return rating


def _as_list_text(cell: Any) -> str:
    return cells.text(cell.strip().replace("\n", "; ") if isinstance(cell, str) else cell)


def _one_each(cell: Any, count: int) -> list[Any]:
    """The items of a cell that lists as many as there are plugs; else the whole cell for each."""
    if count > 1:
        text = _as_list_text(cell)
        items = LIST_SEPARATOR.split(text)
        if len(items) == 1 and _is_list_without_spaces(text):
            items = text.split(",")
        if len(items) == count:
            return items
    return [cell] * count


def _is_list_without_spaces(text: str) -> bool:
    """Whether its commas part items, as in "50,22", and are no decimal mark, as in "3,68"."""
    items = text.split(",")
    return len(items) > 2 or all(cells.number(item) in (None, *USUAL_KW) for item in items)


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
