"""Links as a table."""

from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any

from evplanner.gui.document import Selection
from evplanner.gui.panels.attributes import Units, link_attributes
from evplanner.gui.panels.notation import Attributes
from evplanner.gui.panels.tables.adapter import InputRow, RowKey, TableAdapter
from evplanner.gui.panels.tables.node_names import NodeNames, search_key
from evplanner.model import edits, link_edits
from evplanner.model.distance import straight_km
from evplanner.model.errors import InputError
from evplanner.model.network import Link, Network
from evplanner.model.trip import Trip

_ENDS = ("start", "end")
_VALUE_FIELDS = [field for field in Link.model_fields if field not in _ENDS]


class LinkAdapter(TableAdapter):
    """The table of links. Their ends are shown by name."""

    noun = "link"
    naming_fields = (set(_ENDS),)
    naming_advice = "to add links, paste the columns From and To as well"
    filter_text = "Filter by the names of the ends"
    empty_text = (
        "No links. Drag from one place to another to add one, or paste rows from a spreadsheet "
        "with the headings From, To and Length. A trip on highways or straight roads needs none."
    )

    def attributes(self, units: Units) -> Attributes:
        return link_attributes(units)

    def rows(self, network: Network) -> dict[RowKey, Link]:
        return {(link.start, link.end): link for link in network.links}

    def row_count(self, network: Network) -> int:
        return len(network.links)

    def reader(self, network: Network, field: str) -> Callable[[Link], Any]:
        if field not in _ENDS:
            return attrgetter(field)
        labels = {node.id: node.label for node in network.nodes}
        end_of = attrgetter(field)
        return lambda link: labels[end_of(link)]

    def copy_reader(self, network: Network, field: str) -> Callable[[Link], Any]:
        if field not in _ENDS:
            return attrgetter(field)
        names = NodeNames(network)
        return lambda link: names.reference(getattr(link, field))

    def containing(self, network: Network, rows: dict[RowKey, Link], word: str) -> set[RowKey]:
        ids = {node.id for node in network.nodes if word in search_key(node.label)}
        return {key for key in rows if not ids.isdisjoint(key)}

    def selection(self, keys: Sequence[RowKey]) -> Selection:
        return Selection(links=frozenset(keys))

    def selected(self, keys: Sequence[RowKey], selection: Selection) -> list[int]:
        return [position for position, key in enumerate(keys) if key in selection.links]

    def enter(self, trip: Trip, input_rows: Sequence[InputRow]) -> Trip:
        changes = _LinkChanges(trip)
        for input_row in input_rows:
            changes.enter(input_row)
        return changes.finish()

    def without(self, trip: Trip, keys: Sequence[RowKey]) -> Trip:
        return edits.remove(trip, links=keys)


class _LinkChanges:
    """The changed and new links of the input rows so far."""

    def __init__(self, trip: Trip) -> None:
        self._trip = trip
        self._names = NodeNames(trip.network)
        self._changes: dict[RowKey, dict[str, Any]] = {}
        self._added: list[Link] = []
        self._row_of: dict[RowKey, int] = {}  # by direction

    def enter(self, input_row: InputRow) -> None:
        network = self._trip.network
        ends = self._ends(input_row)
        link = network.link_between.get(input_row.key or ends)
        if link is None:
            link = self._new_link(input_row, ends)
            self._register(input_row, link.directions)
            return
        fields = input_row.changes(lambda field: getattr(link, field), _VALUE_FIELDS)
        if input_row.key and ends != link.key:
            fields |= dict(zip(_ENDS, ends, strict=True))
            self._check_free(input_row, link, link.replace(**fields))
        if fields:
            self._changes[link.key] = fields
        # Filling "two-way" down over a pair of opposite links joins them, which is no clash.
        self._register(input_row, [ends if input_row.key else link.key])

    def finish(self) -> Trip:
        trip = edits.add(self._trip, links=self._added) if self._added else self._trip
        return link_edits.change_each_link(trip, self._changes) if self._changes else trip

    def _ends(self, input_row: InputRow) -> tuple[str, str]:
        given = input_row.given(*_ENDS)
        ends = []
        for field, now in zip(_ENDS, input_row.key or (None, None), strict=True):
            with input_row.locating_errors(field):
                if field not in given and now is None:
                    raise InputError("a link needs a place at each end")
                ends.append(self._names.resolve(given[field]) if field in given else now)
        if ends[0] == ends[1]:
            raise input_row.refusal("a link must join two different places", *_ENDS)
        return ends[0], ends[1]

    def _new_link(self, input_row: InputRow, ends: tuple[str, str]) -> Link:
        fields = input_row.given(*_VALUE_FIELDS)
        if "km" not in fields and not fields.get("extra_h"):  # With extra time, it is a ferry.
            if straight_km(*map(self._trip.network.node, ends)) is None:
                raise input_row.refusal("a length is needed, as the ends have no positions", "km")
            self._changes[ends] = {"km_estimated": True}
        link = Link.build(start=ends[0], end=ends[1], **({"km": 0.0} | fields))
        self._check_free(input_row, None, link)
        self._added.append(link)
        return link

    def _check_free(self, input_row: InputRow, before: Link | None, after: Link) -> None:
        between = self._trip.network.link_between
        if any(between.get(direction, before) is not before for direction in after.directions):
            raise input_row.refusal("another link already joins these two", *_ENDS)

    def _register(self, input_row: InputRow, directions: Sequence[RowKey]) -> None:
        for direction in directions:
            if direction in self._row_of:
                raise input_row.refusal(
                    f"row {self._row_of[direction]:,} already joins these two", *_ENDS
                )
            self._row_of[direction] = input_row.number
