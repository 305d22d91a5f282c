"""A row's cells by connector: its nested lists unrolled, and its columns in groups."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from evplanner.sources import access, site
from evplanner.sources.columns.fields import ColumnReader
from evplanner.sources.columns.groups import SHARED, ColumnGroup, column_groups
from evplanner.sources.layout import Layout
from evplanner.sources.tables import cells
from evplanner.sources.tables.table import Row, Table

_MOST_ITEMS = 1000
# A nested list is unrolled for these fields, the first of them first.
_UNROLLED_FOR = ("power", "amperes", "plugs", "current", "status", "price")
_CHARGE_POINTS = re.compile(r"(?:evses?|refillpoint|attrconn|chargers|points|stalls|stations)$")
LIST_SEPARATOR = re.compile(r"[;|/]|, ")


class Item(NamedTuple):
    """One innermost item of a row."""

    row: Row
    charge_point: Row | None  # the one that it belongs to, where the row lists charge points


class GroupedColumns(ColumnReader):
    """Looks up the cells of a group of columns (see `groups`)."""

    def __init__(self, table: Table, layout: Layout) -> None:
        super().__init__(table, layout)
        groups = column_groups(table.headings, layout.columns)
        # The folded headings of each group's columns for each field, the innermost first.
        self.keys: dict[tuple[ColumnGroup, str], list[str]] = {}
        for key in sorted(layout.columns, key=lambda key: -table.headings[key].count(".")):
            self.keys.setdefault((groups[key], layout.columns[key].field), []).append(key)
        self._rank_of_list: dict[str, int | None] = {}

    def items(self, row: Row) -> list[Item]:
        """The row's innermost items, each with the cells around it; the row if it nests none."""
        return list(islice(self._unrolled(Item(row, None)), _MOST_ITEMS))

    def reason_to_skip(self, row: Row, group: ColumnGroup) -> str:
        """Why a group's connectors are left out; empty if they are not."""
        for status in self.texts(row, group, "status"):
            # A cell may list the status of each connector.
            statuses = LIST_SEPARATOR.split(status)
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
        keys = [
            key
            for each in dict.fromkeys((group, SHARED))
            for key in self.keys.get((each, field), ())
        ]
        return [cells.text(cell) for key in keys for cell in row.values(key)]

    def first(self, row: Row, groups: list[ColumnGroup], field: str) -> tuple[str, Any]:
        """The first of these groups' columns for a field that is not blank, with its cell."""
        for group in groups:
            for key in self.keys.get((group, field), ()):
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
