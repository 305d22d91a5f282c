"""The canvas's edits. Each is one named undo step; an invalid one shows a message."""

import functools
from collections.abc import Callable, Collection
from itertools import pairwise
from typing import Any, Concatenate, Literal, NamedTuple, ParamSpec, TypeVar

import numpy as np

from evplanner.geo.arcs import Floats
from evplanner.gui.canvas.alignment import Alignment
from evplanner.gui.canvas.canvas import Canvas
from evplanner.gui.canvas.scene import Mask, WorldPoint, share_along
from evplanner.gui.document import Document, Selection
from evplanner.gui.fields.field import sentence
from evplanner.gui.progress import wait_for
from evplanner.model import edits, formatting, link_edits
from evplanner.model.default_chargers import typical_charger
from evplanner.model.edits import LinkKey
from evplanner.model.errors import InputError
from evplanner.model.network import Node
from evplanner.model.trip import Trip

Kind = Literal["station", "place"]
Role = Literal["origin", "destination", "via"]
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

BULK_NODES = 300

_ROLE_STEPS = {"origin": "Set origin", "destination": "Set destination", "via": "Add via point"}


class EditStep(NamedTuple):
    """The arguments of `Document.edit`."""

    name: str
    trip: Trip
    select: Selection | None = None


def run_bulk_work(nodes: int, work: Callable[[], Result]) -> Result:
    """Return the result of work on `nodes` nodes. With many, it runs on another thread."""
    if nodes < BULK_NODES:
        return work()
    results: list[Result] = []
    wait_for(lambda: results.append(work()))
    return results[0]


def _reports_input_errors(
    edit: Callable[Concatenate["CanvasEditor", Arguments], None],
) -> Callable[Concatenate["CanvasEditor", Arguments], None]:
    @functools.wraps(edit)
    def attempt(
        editor: "CanvasEditor", /, *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> None:
        try:
            edit(editor, *args, **kwargs)
        except InputError as error:
            editor.canvas.message.emit(sentence(str(error)))

    return attempt


def only_node(node_id: str) -> Selection:
    """A selection of one node."""
    return Selection(nodes=frozenset([node_id]))


def only_link(key: LinkKey) -> Selection:
    """A selection of one link."""
    return Selection(links=frozenset([key]))


def step_name(verb: str, trip: Trip, selection: Selection) -> str:
    """`Delete station`, `Delete 3 links` or `Delete 4 nodes`."""
    nodes = selection.nodes
    links = selection.links
    if len(nodes) == 1:
        return f"{verb} {'station' if trip.network.node(min(nodes)).chargers else 'place'}"
    if nodes:
        return f"{verb} {formatting.count(len(nodes), 'node')}"
    return f"{verb} {'link' if len(links) == 1 else formatting.count(len(links), 'link')}"


class CanvasEditor:
    """Turns what the user did on the canvas into edits of the document."""

    def __init__(self, document: Document, canvas: Canvas) -> None:
        self.document = document
        self.canvas = canvas

    def fixed_trip(self) -> Trip:
        """The trip, with the computed positions of unplaced nodes stored as their coordinates.

        Where positions decide distances, the trip is returned unchanged: a layout is no
        measurement.
        """
        scene = self.canvas.scene
        rows = np.flatnonzero(scene.unplaced & ~np.isnan(scene.xy[:, 0]))
        if not len(rows) or scene.geographic or scene.network.roads != "links":
            return scene.trip
        places = {scene.network.nodes[row].id: scene.coordinates(*scene.xy[row]) for row in rows}
        return edits.change_each_node(scene.trip, places)

    @_reports_input_errors
    def apply_step(self, nodes: int, work: Callable[[], EditStep]) -> None:
        """Compute and apply an edit of `nodes` nodes. `work` may run on another thread."""
        before = self.document.trip
        step = run_bulk_work(nodes, work)
        if self.document.trip is not before:
            raise InputError("the trip has changed meanwhile: please do that again")
        self.document.edit(*step)

    def apply(self, name: str, edit: Callable[[Trip], Trip]) -> None:
        """Make any edit of the selection."""
        trip = self.document.trip
        selection = self.document.selection
        self.apply_step(len(selection.nodes), lambda: EditStep(name, edit(trip)))

    @_reports_input_errors
    def add(
        self, kind: Kind, point: WorldPoint, linked_from: str | None = None, *, two_way: bool = True
    ) -> None:
        """Add a node, with a link to it from another if one is named."""
        node = self._new_node(kind, point)
        trip = edits.add(self.fixed_trip(), [node])
        if linked_from is not None:
            trip = link_edits.connect(trip, linked_from, node.id, two_way=two_way)
        self.document.edit(f"Add {kind}", trip, only_node(node.id))

    @_reports_input_errors
    def connect(self, *ids: str, two_way: bool = True) -> None:
        """Link each node to the next. In a chain of more than two, existing links are kept."""
        trip = self.fixed_trip()
        pairs = [pair for pair in pairwise(ids) if pair not in trip.network.link_between]
        pairs = pairs or list(pairwise(ids))[:1]
        for start, end in pairs:
            trip = link_edits.connect(trip, start, end, two_way=two_way)
        made = Selection(links=frozenset(trip.network.link_between[pair].key for pair in pairs))
        self.document.edit(step_name("Add", trip, made), trip, made)

    def move(self, nodes: Mask, by: Floats) -> None:
        """Shift the selected nodes, given as a mask, in the world."""
        rows = np.flatnonzero(nodes).tolist()
        name = step_name("Move", self.document.trip, self.document.selection)
        self._place(name, rows, self.canvas.scene.xy[rows] + by)

    def align(self, alignment: Alignment) -> None:
        """Align or distribute the selected nodes."""
        scene = self.canvas.scene
        nodes = scene.node_mask(self.document.selection.nodes) & ~np.isnan(scene.xy[:, 0])
        if rows := np.flatnonzero(nodes).tolist():
            self._place(alignment.step_name, rows, alignment.apply(scene.xy[rows]))

    @_reports_input_errors
    def delete(self, verb: str = "Delete") -> None:
        """Remove the selection."""
        trip = self.document.trip
        selection = self.document.selection
        rest = edits.remove(trip, selection.nodes, selection.links)
        self.document.edit(step_name(verb, trip, selection), rest)

    @_reports_input_errors
    def split(self, key: LinkKey, near: WorldPoint) -> None:
        """Put a new station on a link, where it passes nearest to a world point."""
        scene = self.canvas.scene
        a, b = scene.xy[scene.rows(key)]
        share = round(float(np.clip(share_along(a, b, np.array(near)), 0.05, 0.95)), 3)
        node = self._new_node("station", tuple(a + (b - a) * share))
        trip = link_edits.split_link(self.fixed_trip(), key, node, share)
        self.document.edit("Split link", trip, only_node(node.id))

    @_reports_input_errors
    def reverse(self, keys: Collection[LinkKey]) -> None:
        """Turn links round, and keep them selected."""
        turned = Selection(links=frozenset((end, start) for start, end in keys))
        trip = link_edits.reverse_links(self.document.trip, keys)
        self.document.edit(step_name("Reverse", trip, turned), trip, turned)

    @_reports_input_errors
    def set_role(self, role: Role, target: str | WorldPoint) -> None:
        """Make a node, or a new place at a world point, part of the journey."""
        trip = self.document.trip
        if not isinstance(target, str):
            node = self._new_node("place", target)
            trip = edits.add(self.fixed_trip(), [node])
            target = node.id
        if role == "via":
            trip = edits.set_via(trip, target)
        else:
            trip = edits.change_journey(trip, **{role: target})
        self.document.edit(_ROLE_STEPS[role], trip, only_node(target))

    def _place(self, name: str, rows: list[int], points: Floats) -> None:
        trip = self.fixed_trip()
        scene = self.canvas.scene

        def placed() -> EditStep:
            places = {
                trip.network.nodes[row].id: scene.coordinates(*point)
                for row, point in zip(rows, points, strict=True)
            }
            return EditStep(name, edits.change_each_node(trip, places))

        self.apply_step(len(rows), placed)

    def _new_node(self, kind: Kind, point: WorldPoint) -> Node:
        scene = self.canvas.scene
        node_id = next(edits.free_ids(scene.network, kind))
        fields: dict[str, Any] = scene.coordinates(*point)
        name = f"{kind.title()} {node_id.removeprefix(kind)}"
        if kind == "station":
            fields["chargers"] = [typical_charger(scene.trip.currency)]
        elif scene.geographic:
            name = self.canvas.name_place(fields["lat"], fields["lon"]) or name
        return Node.build(id=node_id, name=name, **fields)
