"""The rows of a table, filtered and sorted as plain lists. A Qt proxy model is far slower."""

from collections.abc import Callable
from typing import Any, NamedTuple

from evplanner.gui.panels.attributes import Units
from evplanner.gui.panels.notation import Attribute
from evplanner.gui.panels.tables.adapter import RowKey, TableAdapter, TableRow
from evplanner.gui.panels.tables.node_names import search_key
from evplanner.model.network import Network


class RowOrder(NamedTuple):
    """Which rows to show, and how to sort them."""

    words: tuple[str, ...] = ()  # of a `search_key`; a row must contain them all
    sort_field: str = ""
    descending: bool = False


class TableContents(NamedTuple):
    """All that a table shows. It is never changed, so the next can be made in the background."""

    network: Network
    columns: list[Attribute]
    rows: dict[RowKey, TableRow]
    readers: dict[str, Callable[[TableRow], Any]]  # by field
    keys: list[RowKey]  # of the rows on show


def next_contents(
    adapter: TableAdapter,
    previous: TableContents,
    network: Network,
    units: Units,
    order: RowOrder,
    keep_order: bool,
) -> TableContents:
    """The contents for a network.

    With `keep_order`, the rows stay where `previous` has them, unless some have come or gone.
    Lists that equal those of `previous` are the same objects.
    """
    columns = adapter.columns(network, units)
    rows = previous.rows if network is previous.network else adapter.rows(network)
    readers = {column.field: adapter.reader(network, column.field) for column in columns}
    if keep_order and rows.keys() == previous.rows.keys():
        keys = previous.keys
    else:
        keys = list(rows)
        for word in order.words:
            found = adapter.containing(network, rows, word)
            keys = [key for key in keys if key in found]
        for column in columns:
            if column.field == order.sort_field:
                values = [readers[column.field](rows[key]) for key in keys]
                keys = _sorted(keys, values, column, order.descending)
    return TableContents(
        network, columns, rows, readers, previous.keys if keys == previous.keys else keys
    )


def _sorted(
    keys: list[RowKey], values: list[Any], column: Attribute, descending: bool
) -> list[RowKey]:
    """The keys in the order of their values. Blank cells come last either way."""
    if values and isinstance(values[0], str):
        values = [search_key(text) or None for text in values]
    sort_values = {
        key: column.notation.sort_value(value)
        for key, value in zip(keys, values, strict=True)
        if value is not None
    }
    filled = sorted(sort_values, key=sort_values.__getitem__, reverse=descending)
    return filled + [key for key in keys if key not in sort_values]
