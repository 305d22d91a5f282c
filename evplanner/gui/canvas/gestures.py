"""Drags. The document changes only when one ends, so a drag is one undo step."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from evplanner.gui.canvas import marks
from evplanner.gui.canvas.camera import Camera
from evplanner.gui.canvas.editor import CanvasEditor
from evplanner.gui.canvas.scene import DETAILED_RADIUS_PX, WorldPoint
from evplanner.gui.canvas.snapping import X, Y, snap
from evplanner.gui.canvas.viewport import Bounds
from evplanner.gui.document import Selection
from evplanner.model import formatting

Keys = Qt.KeyboardModifier
SNAP_PX = 6
TARGET_SLACK_PX = 6
# A larger part of the network is dragged as an outline of dots.
MAX_FULLY_DRAWN_NODES = 25
MAX_FULLY_DRAWN_LINKS = 100


class Gesture:
    """A drag under way."""

    cursor = Qt.CursorShape.ArrowCursor
    scrolls = True  # whether the view follows it beyond the edge

    def move(self, pixel: QPointF, keys: Keys) -> None:
        """Follow the pointer."""

    def finish(self) -> None:
        """Do what the drag was for."""

    def cancel(self) -> None:
        """Leave things as they were."""

    def paint(self, painter: QPainter) -> None:
        """Show what finishing would do."""


class Pan(Gesture):
    """Drags the world."""

    cursor = Qt.CursorShape.ClosedHandCursor
    scrolls = False

    def __init__(self, camera: Camera, start: QPointF) -> None:
        self._camera = camera
        self._last = start

    def move(self, pixel: QPointF, keys: Keys) -> None:
        self._camera.pan(pixel - self._last)
        self._last = pixel


class RubberBand(Gesture):
    """Selects what lies within a rectangle, in addition to the selection `kept`."""

    def __init__(self, editor: CanvasEditor, start: QPointF, kept: Selection) -> None:
        self._canvas = editor.canvas
        self._document = editor.document
        self._kept = kept
        self._start = self._end = self._canvas.view.world(start)

    def move(self, pixel: QPointF, keys: Keys) -> None:
        self._end = self._canvas.view.world(pixel)

    def finish(self) -> None:
        scene = self._canvas.scene
        corners = np.array([self._start, self._end])
        inside = scene.inside(Bounds(*corners.min(0), *corners.max(0)))
        caught = scene.selection_of(inside & self._canvas.state.shown_nodes(self._canvas.view))
        kept = self._kept
        self._document.select(Selection(kept.nodes | caught.nodes, kept.links | caught.links))

    def paint(self, painter: QPainter) -> None:
        view = self._canvas.view
        accent = self._canvas.state.colours.accent
        painter.setPen(marks.pen(accent, 1))
        painter.setBrush(marks.tint(accent, 0.12))
        painter.drawRect(QRectF(view.pixel(*self._start), view.pixel(*self._end)).normalized())


class Connect(Gesture):
    """Draws a link from a node to another, or to a new station. With Shift it is one-way."""

    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, editor: CanvasEditor, row: int) -> None:
        self._editor = editor
        self._canvas = editor.canvas
        self._scene = editor.canvas.scene
        self._row = row
        self._end = tuple(self._scene.xy[row])
        self._two_way = True
        self._under: int | None = row

    @property
    def has_target(self) -> bool:
        """Whether the pointer is on another node."""
        return self._under not in (None, self._row)

    def move(self, pixel: QPointF, keys: Keys) -> None:
        view = self._canvas.view
        self._end = view.world(pixel)
        self._two_way = Keys.ShiftModifier not in keys
        self._under = self._canvas.node_row_at(pixel, TARGET_SLACK_PX)
        if self._under is not None:
            self._end = tuple(self._scene.xy[self._under])

    def finish(self) -> None:
        nodes = self._scene.network.nodes
        if self._under is None:
            self._editor.add("station", self._end, nodes[self._row].id, two_way=self._two_way)
        elif self.has_target:
            self._editor.connect(nodes[self._row].id, nodes[self._under].id, two_way=self._two_way)

    def paint(self, painter: QPainter) -> None:
        if self._under == self._row:
            return
        state = self._canvas.state
        view = self._canvas.view
        start = self._scene.xy[self._row]
        line = QLineF(view.pixel(*start), view.pixel(*self._end))
        colours = state.colours
        painter.setPen(marks.pen(colours.accent, 2, () if self.has_target else (3, 2)))
        painter.setBrush(marks.tint(colours.accent, 0.2))
        painter.drawLine(line)
        radius_px = self._scene.radius_px(view) + (7 if self.has_target else 0)
        painter.drawEllipse(line.p2(), radius_px, radius_px)
        text = "≈" + formatting.distance(
            self._scene.road_km(start, np.array(self._end)), state.miles
        )
        text += "" if self._two_way else " one-way"
        box = QRectF(0, 0, marks.tag_width_px(text), marks.TAG_HEIGHT_PX)
        box.moveCenter(line.center())
        marks.paint_tag(painter, box, text, colours.accent, colours.base)


class Move(Gesture):
    """Moves the selected nodes. A lone node dropped on another is linked to it instead."""

    cursor = Qt.CursorShape.SizeAllCursor

    def __init__(self, editor: CanvasEditor, grabbed: int, start: QPointF) -> None:
        self._editor = editor
        self._canvas = editor.canvas
        self._scene = editor.canvas.scene
        self._nodes = self._scene.node_mask(editor.document.selection.nodes)
        self._nodes &= ~np.isnan(self._scene.xy[:, 0])
        self._grabbed = grabbed
        self._start = np.array(self._canvas.view.world(start))
        self._by = np.zeros(2)
        self._guides: list[tuple[WorldPoint, WorldPoint]] = []
        self._link = Connect(editor, grabbed) if self._nodes.sum() == 1 else None
        self._linking = False
        self._drawn_in_full = (
            self._nodes.sum() <= MAX_FULLY_DRAWN_NODES
            and self._scene.links_at(self._nodes).sum() <= MAX_FULLY_DRAWN_LINKS
        )

    def move(self, pixel: QPointF, keys: Keys) -> None:
        view = self._canvas.view
        scene = self._scene
        assisted = Keys.AltModifier not in keys and scene.radius_px(view) >= DETAILED_RADIUS_PX
        if self._link:
            self._link.move(pixel, keys)
        self._linking = bool(assisted and self._link and self._link.has_target)
        by = view.world(pixel) - self._start
        self._guides = []
        free_axes: tuple[int, ...] = (X, Y)
        if Keys.ShiftModifier in keys:
            locked_axis = abs(by).argmin()
            by[locked_axis] = 0
            free_axes = (Y,) if locked_axis == X else (X,)
        if assisted and not self._linking and not scene.geographic:
            by = self._snapped(by, free_axes)
        self.shift_to(np.zeros(2) if self._linking else by)

    def shift_to(self, by: np.ndarray) -> None:
        """Show the nodes shifted from where they started."""
        self._by = by
        if self._drawn_in_full:
            self._canvas.drag(self._scene.moved(self._nodes, tuple(by)))

    def finish(self) -> None:
        self.cancel()
        if self._link and self._linking:
            self._link.finish()
        elif self._by.any():
            self._editor.move(self._nodes, self._by)

    def cancel(self) -> None:
        self._canvas.drag(None)

    def paint(self, painter: QPainter) -> None:
        view = self._canvas.view
        accent = self._canvas.state.colours.accent
        if self._link and self._linking:
            self._link.paint(painter)
        painter.setPen(marks.pen(accent, 1, (4, 4)))
        for a, b in self._guides:
            painter.drawLine(view.pixel(*a), view.pixel(*b))
        painter.setPen(marks.pen(accent, 1.5))
        painter.setBrush(marks.NO_BRUSH)
        ring_px = self._scene.radius_px(view) + 5
        for _, neighbour in self._guides:
            painter.drawEllipse(view.pixel(*neighbour), ring_px, ring_px)
        if not self._drawn_in_full:
            marks.paint_dots(painter, view.pixels(self._scene.xy[self._nodes] + self._by), accent)

    def _snapped(self, by: np.ndarray, free_axes: tuple[int, ...]) -> np.ndarray:
        """The shift, changed so that the grabbed node lines up with others in view."""
        view = self._canvas.view
        scene = self._scene
        others = scene.xy[scene.inside(view.bounds) & ~self._nodes]
        home = scene.xy[self._grabbed]
        point, neighbours = snap(home + by, others, SNAP_PX / view.scale, free_axes)
        self._guides = [(tuple(point), tuple(neighbour)) for neighbour in neighbours]
        return point - home
