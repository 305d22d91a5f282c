"""Nodes as a table: a row for each charger, and one for each plain place."""

from collections import Counter
from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from evplanner.gui.document import Selection
from evplanner.gui.fields.numbers import Quantity
from evplanner.gui.panels.attributes import (
    Units,
    charger_attributes,
    node_attributes,
)
from evplanner.gui.panels.notation import Attribute, Attributes, NumberNotation
from evplanner.gui.panels.tables.adapter import InputRow, RowKey, TableAdapter
from evplanner.gui.panels.tables.node_names import NodeNames, search_key
from evplanner.model import edits
from evplanner.model.default_chargers import typical_charger
from evplanner.model.network import MAX_CHARGERS, Charger, Network, Node
from evplanner.model.trip import Trip

_NUMBER = Attribute(
    "charger",
    "Charger",
    NumberNotation(Quantity(low=1, high=MAX_CHARGERS, optional=True, whole=True)),
    "Which of the station's chargers this row is",
)
_ORDER = (
    "name", "power_kw", "price_per_kwh", "wait_h", "detour_km", "operator", "price_per_minute",
    "session_fee", "plugs", "ac", "price_periods", "tariffs", "tesla_only", "customers_only",
    "address", "stalls", "opening_hours", "power_assumed", "price_assumed", "illustrative",
    "charging_curve", "lat", "lon", "x", "y", "elevation_m", "time_zone", "id", "charger",
)  # fmt: skip
_NODE_FIELDS = [field for field in Node.model_fields if field != "id"]
_CHARGER_FIELDS = list(Charger.model_fields)


class StationRow(NamedTuple):
    """Its key is the node's id and the charger's index."""

    node: Node
    charger: Charger | None
    number: int | None  # of the charger, from 1


class StationAdapter(TableAdapter):
    """The table of stations and places."""

    noun = "station"
    naming_fields = ({"id"}, {"name"})
    naming_advice = "to add stations, paste a column Name or Id as well"
    fixed_fields = ("charger", "tariffs")
    filter_text = "Filter by name, operator, address or plug"
    empty_text = (
        "No stations yet. Double-click the canvas to add one, or paste rows from a spreadsheet "
        "with headings such as Name, Power and Price."
    )

    def attributes(self, units: Units) -> Attributes:
        every = node_attributes(units) | charger_attributes(units) | {"charger": _NUMBER}
        return {field: every[field] for field in _ORDER}

    def columns(self, network: Network, units: Units) -> list[Attribute]:
        unused: tuple[str, ...] = ()
        if not network.geographic:
            unused = ("lat", "lon")
        elif all(node.x is None for node in network.nodes):
            unused = ("x", "y")
        return [column for column in super().columns(network, units) if column.field not in unused]

    def rows(self, network: Network) -> dict[RowKey, StationRow]:
        rows = {}
        for node in network.nodes:
            if not node.chargers:
                rows[node.id, 0] = StationRow(node, None, None)
            for index, charger in enumerate(node.chargers):
                rows[node.id, index] = StationRow(node, charger, index + 1)
        return rows

    def row_count(self, network: Network) -> int:
        return sum(len(node.chargers) or 1 for node in network.nodes)

    def reader(self, network: Network, field: str) -> Callable[[StationRow], Any]:
        if field in _CHARGER_FIELDS:
            return lambda row: row.charger and getattr(row.charger, field)
        return attrgetter("number" if field == "charger" else f"node.{field}")

    def containing(
        self, network: Network, rows: dict[RowKey, StationRow], word: str
    ) -> set[RowKey]:
        return {
            key
            for key, (node, charger, _) in rows.items()
            if word in search_key(node.label)
            or word in search_key(node.operator)
            or word in search_key(node.address)
            or word == node.id.casefold()
            or (charger and word in " ".join(charger.plugs))
        }

    def selection(self, keys: Sequence[RowKey]) -> Selection:
        return Selection(nodes=frozenset(node_id for node_id, _ in keys))

    def selected(self, keys: Sequence[RowKey], selection: Selection) -> list[int]:
        return [
            position for position, (node_id, _) in enumerate(keys) if node_id in selection.nodes
        ]

    def enter(self, trip: Trip, input_rows: Sequence[InputRow]) -> Trip:
        changes = _StationChanges(trip)
        for input_row in input_rows:
            changes.enter(input_row)
        return changes.finish()

    def without(self, trip: Trip, keys: Sequence[RowKey]) -> Trip:
        """A row takes its charger with it, and a node's last row takes the node."""
        gone = set(keys)
        ids = {node_id for node_id, _ in keys}
        left = {
            node.id: [each for i, each in enumerate(node.chargers) if (node.id, i) not in gone]
            for node in trip.network.nodes
            if node.id in ids
        }
        if remaining := {
            each: {"chargers": chargers} for each, chargers in left.items() if chargers
        }:
            trip = edits.change_each_node(trip, remaining)
        return edits.remove(trip, nodes=left.keys() - remaining.keys())


class _StationChanges:
    """The nodes as the input rows so far have left them."""

    def __init__(self, trip: Trip) -> None:
        self._trip = trip
        self._names = NodeNames(trip.network)
        self._nodes: dict[str, Node] = {}
        self._assigned: dict[tuple[str, str], tuple[Any, int]] = {}  # to what, and by which row
        self._new_ids: dict[str, InputRow] = {}
        self._rows_of: Counter[str] = Counter()
        self._new_chargers: dict[str, list[tuple[int, Charger]]] = {}
        self._free_ids = edits.free_ids(trip.network, "row")

    def enter(self, input_row: InputRow) -> None:
        node_id, index = input_row.key or self._locate(input_row)
        network = self._trip.network
        before = network.node(node_id) if node_id in network.index_of else None
        if before:
            fields = input_row.changes(lambda field: getattr(before, field), _NODE_FIELDS)
        else:
            fields = input_row.given(*_NODE_FIELDS)
        self._check_agreement(input_row, node_id, fields)
        with input_row.locating_errors(*(fields.keys() & {"x", "y", "lat", "lon", "time_zone"})):
            node = self._nodes.get(node_id) or before or Node.build(id=node_id)
            self._nodes[node_id] = node.replace(**fields) if fields else node
        if before and index < len(before.chargers):
            self._change_charger(input_row, before, index)
        else:
            self._add_charger(input_row, node_id, index, is_new=before is None)
        if input_row.key and input_row.changes(lambda _: node_id, ["id"]):
            self._new_ids[node_id] = input_row

    def finish(self) -> Trip:
        for node_id, numbered in self._new_chargers.items():
            added = [charger for _, charger in sorted(numbered, key=lambda pair: pair[0])]
            node = self._nodes[node_id]
            self._nodes[node_id] = node.replace(chargers=(*node.chargers, *added))
        network = self._trip.network
        changes = {
            node.id: {field: value for field, value in node if value != getattr(before, field)}
            for before in network.nodes
            if (node := self._nodes.get(before.id, before)) is not before
        }
        trip = edits.change_each_node(self._trip, changes) if changes else self._trip
        if new := [node for node in self._nodes.values() if node.id not in network.index_of]:
            trip = edits.add(trip, new)
        for node_id, input_row in self._new_ids.items():
            new_id = input_row.given("id").get("id", "")
            with input_row.locating_errors("id"):
                trip = edits.change_id(trip, node_id, new_id)
        return trip

    def _locate(self, input_row: InputRow) -> tuple[str, int]:
        given = input_row.given("id", "name", "charger")
        with input_row.locating_errors("name"):
            node_id = given.get("id") or self._names.find(given.get("name", ""))
        if node_id is None:
            node_id = next(each for each in self._free_ids if each not in self._nodes)
        self._rows_of[node_id] += 1
        return node_id, given.get("charger", self._rows_of[node_id]) - 1

    def _check_agreement(self, input_row: InputRow, node_id: str, fields: dict[str, Any]) -> None:
        for field, value in fields.items():
            first, number = self._assigned.setdefault((node_id, field), (value, input_row.number))
            if first != value:
                raise input_row.refusal(
                    f"differs from row {number:,}, which is the same station", field
                )

    def _change_charger(self, input_row: InputRow, before: Node, index: int) -> None:
        charger = before.chargers[index]
        node = self._nodes[before.id]
        if fields := input_row.changes(lambda field: getattr(charger, field), _CHARGER_FIELDS):
            chargers = list(node.chargers)
            chargers[index] = edits.typed_charger(charger, **fields)
            self._nodes[node.id] = node.replace(chargers=chargers)

    def _add_charger(self, input_row: InputRow, node_id: str, index: int, is_new: bool) -> None:
        fields = input_row.given(*_CHARGER_FIELDS)
        if "power_kw" not in fields and not (is_new and "price_per_kwh" in fields):
            if any(fields.values()):
                raise input_row.refusal("this place has no charger; give it a power first", *fields)
            return
        # What is left blank is a guess, and marked as one.
        guess = typical_charger(self._trip.currency)
        marks = {"price_assumed": "price_per_kwh", "power_assumed": "power_kw"}
        fields |= {mark: True for mark, field in marks.items() if field not in fields}
        added = self._new_chargers.setdefault(node_id, [])
        added.append((index, edits.typed_charger(guess, **fields)))
        if len(added) + len(self._nodes[node_id].chargers) > MAX_CHARGERS:
            raise input_row.refusal(
                f"a station can have at most {MAX_CHARGERS} chargers", "power_kw"
            )
