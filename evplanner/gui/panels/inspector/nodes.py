"""The form for the selected stations and places."""

from collections.abc import Mapping
from typing import Any

from evplanner.gui.document import Selection
from evplanner.gui.fields import MIXED, FlagField
from evplanner.gui.panels.attributes import node_attributes
from evplanner.gui.panels.inspector.chargers import ChargerPanel
from evplanner.gui.panels.inspector.selection_panel import SelectionPanel
from evplanner.gui.panels.trip_editor import Change, TripEditor
from evplanner.model import edits, formatting
from evplanner.model.network import Node

_PARTNER = {"x": "y", "y": "x", "lat": "lon", "lon": "lat"}


class NodePanel(SelectionPanel):
    """Edits one node or many."""

    def __init__(self, editor: TripEditor) -> None:
        super().__init__(editor, node_attributes)
        self.heading = self.add_heading()
        self.add_fields(self.add_form(narrow=True), "name")
        self.chargers = ChargerPanel(editor)
        self.column.addWidget(self.chargers)

        self._stop = self.add_section("Stopping here", expanded=True)
        self.add_fields(self._stop.form, "wait_h", "detour_km", "operator")
        self.fields["avoid"] = FlagField("Avoid: never stop here")
        self.fields["avoid"].apply = self._avoid
        self._stop.form.add(self.fields["avoid"])
        self.add_fields(self._stop.form, "illustrative")

        self.site = self.add_section("Address and hours")
        self.add_fields(self.site.form, "address", "stalls", "opening_hours")

        self._position = self.add_section("Position and id")
        self.add_fields(
            self._position.form, "lat", "lon", "x", "y", "elevation_m", "time_zone", "id"
        )
        self.fields["id"].apply = self._change_id

    def values(self) -> Mapping[str, Any]:
        return self.summary.nodes.values

    def change(self, **fields: Any) -> Change:
        selection = self.document.selection
        return lambda trip: edits.change_each_node(
            trip,
            {
                node_id: _paired(trip.network.node(node_id), fields)
                for node_id in selection.within(trip).nodes
            },
        )

    def refresh(self) -> None:
        super().refresh()
        self.heading.setText(self._title())
        trip = self.document.trip
        nodes = self.summary.nodes.parts
        avoided = len(self.document.selection.nodes.intersection(trip.journey.avoid))
        self.fields["avoid"].set_value(MIXED if 0 < avoided < len(nodes) else bool(avoided))
        self._stop.setVisible(bool(avoided or self.summary.station_count))
        on_map = trip.network.geographic or trip.network.roads == "highways"
        any_on_plane = self.values()["x"] is not None
        on_plane = not on_map or any_on_plane
        # With no position at all, a node may be put on either.
        on_map = on_map or not any_on_plane
        shown = {"lat": on_map, "lon": on_map, "x": on_plane, "y": on_plane, "id": len(nodes) == 1}
        for name, visible in shown.items():
            self._position.form.setRowVisible(self.fields[name], visible)
        stalls = nodes[0].stalls if len(nodes) == 1 else None
        self.site.set_summary(formatting.count(stalls, "stall") if stalls else "")
        self.chargers.summary = self.summary
        self.chargers.refresh()

    def _title(self) -> str:
        nodes = self.summary.nodes.parts
        stations = self.summary.station_count
        if len(nodes) == 1:
            kind = "Station" if stations else "Place"
            return f"{kind} (illustrative)" if nodes[0].illustrative else kind
        counts = (stations, "station"), (len(nodes) - stations, "place")
        return " and ".join(formatting.count(number, noun) for number, noun in counts if number)

    def _avoid(self, avoided: bool) -> None:
        trip = edits.set_avoided(self.document.trip, self.document.selection.nodes, avoided)
        self.document.edit("Avoid station" if avoided else "Allow station", trip)

    def _change_id(self, new_id: str) -> None:
        if len(self.document.selection.nodes) == 1:
            [old_id] = self.document.selection.nodes
            trip = edits.change_id(self.document.trip, old_id, new_id)
            self.document.edit("Change id", trip, Selection(nodes=frozenset([new_id])))


def _paired(node: Node, fields: dict[str, Any]) -> dict[str, Any]:
    """Coordinates are typed one at a time, yet a node has both or neither."""
    partners = {
        _PARTNER[name]: None if value is None else getattr(node, _PARTNER[name]) or 0.0
        for name, value in fields.items()
        if name in _PARTNER
    }
    return partners | fields
