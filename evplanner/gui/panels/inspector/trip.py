"""The form for the trip as a whole."""

import functools
from collections.abc import Mapping
from typing import Any

from evplanner.gui.fields import ChoiceField, Note
from evplanner.gui.panels.attributes import trip_attributes
from evplanner.gui.panels.panel import Panel
from evplanner.gui.panels.trip_editor import Change, TripEditor
from evplanner.model import edits
from evplanner.model.errors import InputError
from evplanner.model.trip import Trip

_ROADS = {
    "links": ("Links only", "The car drives only along the links."),
    "straight": ("Straight lines", "The car may also drive straight between any two places."),
    "highways": ("Highway map", "The car may also take the highways between any two places."),
}


class TripPanel(Panel):
    """Its name, currency and roads. On show while nothing is selected."""

    def __init__(self, editor: TripEditor) -> None:
        super().__init__(editor, trip_attributes)
        self.add_heading().setText("Trip")
        form = self.add_form()
        self.add_fields(form, "name", "currency")
        labels = {kind: label for kind, (label, _) in _ROADS.items()}
        self.roads = self.fields["roads"] = ChoiceField("Roads", labels)
        self.roads.apply = functools.partial(self.set_field, "roads", "Change roads")
        self._roads_note = Note()
        form.add(self.roads)
        form.addRow(self._roads_note)
        self.add_fields(form, "road_factor")
        self.column.addSpacing(12)
        self.column.addWidget(Note("Select stations or links to edit them here."))

    def values(self) -> Mapping[str, Any]:
        trip = self.document.trip
        return {
            "name": trip.name,
            "currency": trip.currency,
            "road_factor": trip.network.road_factor,
        }

    def change(self, **fields: Any) -> Change:
        return functools.partial(_changed, **fields)

    def size_of_change(self, name: str) -> int:
        return len(self.document.trip.network.links) if name == "road_factor" else 1

    def refresh(self) -> None:
        super().refresh()
        self.roads.set_value(roads := self.document.trip.network.roads)
        self._roads_note.say(_ROADS[roads][1])


def _changed(trip: Trip, **fields: Any) -> Trip:
    if "currency" in fields:
        code = fields["currency"].upper()
        if not (len(code) == 3 and code.isascii() and code.isalpha()):
            raise InputError("write a code of three letters, such as EUR or USD")
        return trip.replace(currency=code)
    if "name" in fields:
        return trip.replace(**fields)
    if fields.get("roads") == "highways" and trip.network.nodes and not trip.network.geographic:
        raise InputError("the map needs places with a latitude and longitude")
    return edits.change_network(trip, **fields)
