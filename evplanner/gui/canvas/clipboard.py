"""Cut, copy, paste and duplicate. The clipboard holds a small trip file, as text."""

import json
import re
from itertools import count

from PySide6.QtCore import QPointF
from PySide6.QtGui import QCursor, QGuiApplication

from evplanner.files.json_file import parse_json
from evplanner.files.trip_file import trip_from_dict, trip_to_dict
from evplanner.gui.canvas.editor import CanvasEditor, EditStep, run_bulk_work, step_name
from evplanner.gui.canvas.scene import Scene
from evplanner.gui.canvas.scene_builder import laid_out
from evplanner.gui.canvas.viewport import Viewport
from evplanner.gui.document import Selection
from evplanner.model import edits
from evplanner.model.errors import InputError
from evplanner.model.network import Network, Node
from evplanner.model.trip import Trip

COPY_OFFSET_PX = QPointF(28, 28)  # pixels from the original to its copy
MAX_SHIFTS = 50
CHARS_PER_NODE = 300  # roughly, with its links
SOURCE = "the clipboard"
_NO_PLACE = dict.fromkeys(("x", "y", "lat", "lon"))


class Clipboard:
    """Copies nodes with the links between them."""

    def __init__(self, editor: CanvasEditor) -> None:
        self._editor = editor
        self._canvas = editor.canvas
        self._document = editor.document

    def copy(self) -> None:
        """Put the selected nodes on the clipboard."""
        trip = self._editor.fixed_trip()
        ids = self._document.selection.nodes
        text = run_bulk_work(len(ids), lambda: json.dumps(trip_to_dict(_part_of(trip, ids))))
        QGuiApplication.clipboard().setText(text)

    def cut(self) -> None:
        """Copy the selected nodes, and remove the selection."""
        self.copy()
        self._editor.delete("Cut")

    def duplicate(self) -> None:
        """Copy the selected nodes beside themselves, leaving the clipboard alone."""
        part = _part_of(self._editor.fixed_trip(), self._document.selection.nodes)
        self._insert("Duplicate", part, None)

    def paste(self, at: QPointF | None = None) -> None:
        """Add the clipboard's nodes round a pixel, or else round the cursor if it is here."""
        text = QGuiApplication.clipboard().text()
        try:
            part = run_bulk_work(
                len(text) // CHARS_PER_NODE,
                lambda: trip_from_dict(parse_json(text, SOURCE), SOURCE),
            )
        except InputError:
            self._canvas.message.emit(
                "Nothing to paste here. Copy some nodes first, or paste rows into the tables."
            )
            return
        if at is None and self._canvas.underMouse():
            at = QPointF(self._canvas.mapFromGlobal(QCursor.pos()))
        self._insert("Paste", part, at)

    def _insert(self, verb: str, part: Trip, at: QPointF | None) -> None:
        if not part.network.nodes:
            return
        trip = self._editor.fixed_trip()
        scene = self._canvas.scene
        view = self._canvas.view

        def inserted() -> EditStep:
            after, added = _merged(trip, part, _places(part, scene, view, at))
            return EditStep(step_name(verb, after, added), after, added)

        self._editor.apply_step(len(part.network.nodes), inserted)
        if part.currency != trip.currency:
            self._canvas.message.emit(
                f"These prices and tolls were in {part.currency}: check them."
            )


def _part_of(trip: Trip, ids: frozenset[str]) -> Trip:
    network = Network.build(
        nodes=[node for node in trip.network.nodes if node.id in ids],
        links=[link for link in trip.network.links if link.start in ids and link.end in ids],
    )
    return Trip(currency=trip.currency, vehicle=trip.vehicle, network=network)


def _places(
    part: Trip, scene: Scene, view: Viewport, at: QPointF | None
) -> list[dict[str, float | None]]:
    """The coordinates of the copies: in view, and not right on top of other nodes."""
    if part.network.geographic and not len(scene.xy):
        return [{} for _ in part.network.nodes]  # They turn an empty trip into a map.
    xy = Scene(part, laid_out(part, {})).xy
    middle = (xy.min(axis=0) + xy.max(axis=0)) / 2
    if at is None:
        beside = view.pixel(*middle) + COPY_OFFSET_PX
        at = beside if view.rect.contains(beside) else view.rect.center()
    for shift in range(MAX_SHIFTS):
        points = xy - middle + view.world(at + COPY_OFFSET_PX * shift)
        if scene.node_at(view, tuple(points[0]), scene.radius_px(view)) is None:
            break
    return [_NO_PLACE | scene.coordinates(*point) for point in points]


def _merged(
    trip: Trip, part: Trip, places: list[dict[str, float | None]]
) -> tuple[Trip, Selection]:
    """The trip with the part in it, and what is new."""
    nodes = _renamed(part.network, trip.network)
    if part.currency != trip.currency:
        nodes = [_with_prices_assumed(node) for node in nodes]
    new_id = {old.id: new.id for old, new in zip(part.network.nodes, nodes, strict=True)}
    links = [
        link.replace(start=new_id[link.start], end=new_id[link.end]) for link in part.network.links
    ]
    moves = dict(zip(new_id.values(), places, strict=True))
    added = Selection(frozenset(new_id.values()), frozenset(link.key for link in links))
    return edits.change_each_node(edits.add(trip, nodes, links), moves), added


def _renamed(part: Network, whole: Network) -> list[Node]:
    """The part's nodes, with ids and names that are new to the whole."""
    ids = set(whole.index_of)
    names = {node.name for node in whole.nodes}
    counters: dict[str, count[int]] = {}

    def unused(text: str, taken: set[str], gap: str) -> str:
        stem = re.sub(r" ?\d{1,9}$", "", text) + gap
        while text in taken:
            text = f"{stem}{next(counters.setdefault(stem, count(2)))}".strip()
        taken.add(text)
        return text

    return [
        node.replace(id=unused(node.id, ids, ""), name=node.name and unused(node.name, names, " "))
        for node in part.nodes
    ]


def _with_prices_assumed(node: Node) -> Node:
    return node.replace(chargers=[each.replace(price_assumed=True) for each in node.chargers])
