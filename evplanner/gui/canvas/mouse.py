"""Turns mouse events on the canvas into selections, gestures and edits."""

from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QContextMenuEvent, QMouseEvent, QNativeGestureEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QApplication

from evplanner.gui.canvas.camera import ZOOM_STEP, Camera
from evplanner.gui.canvas.editor import CanvasEditor, only_link, only_node
from evplanner.gui.canvas.gestures import Connect, Gesture, Keys, Move, Pan, RubberBand
from evplanner.gui.canvas.hover import HoverHandler
from evplanner.gui.canvas.layer import Hit
from evplanner.gui.canvas.scene import DETAILED_RADIUS_PX
from evplanner.gui.document import Selection

Tool = Literal["select", "station", "place", "link"]
Button = Qt.MouseButton
ADDING_KEYS = Keys.ShiftModifier | Keys.ControlModifier
SCROLL_MS = 20
MAX_SCROLL_PX = 12
WHEEL_NOTCH = 120
CLICK_ZOOM = 2.0


class Press(NamedTuple):
    """A button that is down, and where it went down."""

    pixel: QPointF
    button: Button
    keys: Keys
    hit: Hit
    handle: int | None  # the row of the node whose link handle was grabbed


class MouseHandler(QObject):
    """A press becomes a gesture once it has moved, and a click if it has not."""

    tool_changed = Signal()
    menu_requested = Signal(QPointF, object)  # a pixel, and the Hit there
    edit_requested = Signal()  # for the selected node's name or link's length

    def __init__(self, editor: CanvasEditor, camera: Camera, hover: HoverHandler) -> None:
        super().__init__(editor.canvas)
        self.tool: Tool = "select"
        self.gesture: Gesture | None = None
        self.panning = False  # while the space bar is down
        self._editor = editor
        self._camera = camera
        self._hover = hover
        self._canvas = editor.canvas
        self._document = editor.document
        self._press: Press | None = None
        self._last = QPointF(), Keys.NoModifier
        self._scroller = QTimer(self, interval=SCROLL_MS)
        self._scroller.timeout.connect(self._scroll)
        self._document.changed.connect(self.cancel)
        self._document.was_reset.connect(lambda: self.use("select"))
        self._canvas.overlays.append(self._paint)
        self._canvas.setMouseTracking(True)
        self._canvas.installEventFilter(self)

    def use(self, tool: Tool) -> None:
        """Switch to a tool."""
        self.cancel()
        self.tool = tool
        self.show_cursor()
        self.tool_changed.emit()

    def cancel(self) -> None:
        """Cancel the current drag."""
        if gesture := self._end():
            gesture.cancel()

    def show_cursor(self) -> None:
        """Show what a press would do."""
        shape = Qt.CursorShape
        if self.gesture:
            self._canvas.setCursor(self.gesture.cursor)
        elif self.panning:
            self._canvas.setCursor(shape.OpenHandCursor)
        elif self.tool != "select" or self._hover.handle is not None:
            self._canvas.setCursor(shape.CrossCursor)
        else:
            self._canvas.unsetCursor()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = QEvent.Type
        match event:
            case QMouseEvent() if event.type() == kind.MouseButtonPress:
                self._pressed(event)
            case QMouseEvent() if event.type() == kind.MouseMove:
                self._moved(event)
            case QMouseEvent() if event.type() == kind.MouseButtonRelease:
                self._released(event)
            case QMouseEvent() if event.type() == kind.MouseButtonDblClick:
                self._double_clicked(event)
            case QWheelEvent():
                self._wheeled(event)
            case QNativeGestureEvent() if (
                event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture
            ):
                self._camera.zoom(1 + event.value(), event.position())
            case QContextMenuEvent() if event.reason() == QContextMenuEvent.Reason.Mouse:
                pass  # The menu opens on release, so that the right button can pan too.
            case _:
                return False
        return True

    def _pressed(self, event: QMouseEvent) -> None:
        if self._press:
            self.cancel()  # A second button cancels the drag.
            return
        self._canvas.setFocus()
        self._camera.stop_fitting()
        pixel = event.position()
        keys = event.modifiers()
        self._hover.move(pixel, handles=self.tool == "select")
        self._press = Press(pixel, event.button(), keys, self._hit_at(pixel), self._hover.handle)

    def _hit_at(self, pixel: QPointF) -> Hit:
        """A click on a node's ring, where nothing else is, means the node."""
        hit = self._canvas.hit_at(pixel)
        row = self._hover.handle
        if row is None or selection_at(hit):
            return hit
        return replace(hit, node=self._canvas.scene.network.nodes[row].id)

    def _moved(self, event: QMouseEvent) -> None:
        if self._press and self._press.button not in event.buttons():
            self.cancel()  # The release went elsewhere, as to a dialog that came up.
        pixel = event.position()
        press = self._press
        self._last = pixel, event.modifiers()
        if press is None:
            self._hover.move(pixel, handles=self.tool == "select")
        elif self.gesture is None:
            if (pixel - press.pixel).manhattanLength() < QApplication.startDragDistance() / 2:
                return
            self._hover.clear()
            self.gesture = self._gesture_for(press)
            self._scroller.start()
        if press and self.gesture:
            self.gesture.move(*self._last)
            self._canvas.update()
        self.show_cursor()

    def _released(self, event: QMouseEvent) -> None:
        press = self._press
        if press is None or event.button() != press.button:
            return
        if gesture := self._end():
            gesture.finish()
        elif press.button == Button.RightButton:
            self.menu_requested.emit(press.pixel, press.hit)
        elif press.button == Button.LeftButton and not self.panning:
            self._clicked(press)

    def _clicked(self, press: Press) -> None:
        hit = press.hit
        before = self._document.selection
        if self.tool in ("station", "place") and hit.node is None:
            if hit.link and self.tool == "station":
                self._editor.split(hit.link, (hit.x, hit.y))
            else:
                self._editor.add(self.tool, (hit.x, hit.y))
        elif press.keys & ADDING_KEYS:
            clicked = selection_at(hit)
            self._document.select(
                Selection(before.nodes ^ clicked.nodes, before.links ^ clicked.links)
            )
        else:
            self._document.select(selection_at(hit))

    def _double_clicked(self, event: QMouseEvent) -> None:
        if event.button() != Button.LeftButton or self.tool != "select":
            self._pressed(event)
            return
        self.cancel()
        hit = self._hit_at(event.position())
        shift = Keys.ShiftModifier in event.modifiers()
        if self._canvas.scene.geographic and not self._is_editable_on_map(hit):
            self._camera.zoom(1 / CLICK_ZOOM if shift else CLICK_ZOOM, event.position())
        elif clicked := selection_at(hit):
            self._document.select(clicked)
            self.edit_requested.emit()
        else:
            self._editor.add("place" if shift else "station", (hit.x, hit.y))

    def _is_editable_on_map(self, hit: Hit) -> bool:
        """Whether a double-click edits what it hit. Among dots, nearly every click hits one."""
        scene = self._canvas.scene
        if scene.radius_px(self._canvas.view) >= DETAILED_RADIUS_PX:
            return bool(selection_at(hit))
        return any(row in self._canvas.state.key_rows for row in scene.rows([hit.node]))

    def _wheeled(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        keys = event.modifiers()
        touchpad = event.phase() != Qt.ScrollPhase.NoScrollPhase
        if touchpad and Keys.ControlModifier not in keys:
            self._camera.pan(QPointF(event.pixelDelta()))
        elif Keys.ShiftModifier in keys or not turn.y():
            self._camera.pan(QPointF((turn.x() or turn.y()) / 2, 0))
        else:
            self._camera.zoom(ZOOM_STEP ** (0.6 * turn.y() / WHEEL_NOTCH), event.position())

    def _gesture_for(self, press: Press) -> Gesture:
        scene = self._canvas.scene
        selection = self._document.selection
        adding = bool(press.keys & ADDING_KEYS)
        node = press.hit.node
        if press.button != Button.LeftButton or self.panning:
            return Pan(self._camera, press.pixel)
        if press.handle is not None:
            return Connect(self._editor, press.handle)
        if node is not None and self.tool == "link":
            return Connect(self._editor, scene.network.index_of[node])
        if node is not None and (node in selection.nodes or self._grabs_unselected(press.pixel)):
            if node not in selection.nodes:
                self._document.select(only_node(node))
            return Move(self._editor, scene.network.index_of[node], press.pixel)
        if scene.geographic and not adding:
            return Pan(self._camera, press.pixel)
        return RubberBand(self._editor, press.pixel, selection if adding else Selection())

    def _grabs_unselected(self, pixel: QPointF) -> bool:
        """Whether a drag from a pixel moves an unselected node there.

        It does not among dots, nor by a label on the map, where most drags are meant to pan.
        """
        scene = self._canvas.scene
        by_label = self._canvas.node_row_at(pixel) is None
        detailed = scene.radius_px(self._canvas.view) >= DETAILED_RADIUS_PX
        return detailed and not (by_label and scene.geographic)

    def _end(self) -> Gesture | None:
        gesture = self.gesture
        self.gesture = None
        self._press = None
        self._scroller.stop()
        self.show_cursor()
        self._canvas.update()
        return gesture

    def _scroll(self) -> None:
        pixel = self._last[0]
        rect = self._canvas.view.rect
        if self.gesture and self.gesture.scrolls and not rect.contains(pixel):
            at = np.array(pixel.toTuple())
            beyond = at - at.clip(0, (rect.width(), rect.height()))
            self._camera.pan(-QPointF(*(beyond / 2).clip(-MAX_SCROLL_PX, MAX_SCROLL_PX)))
            self.gesture.move(*self._last)

    def _paint(self, painter: QPainter) -> None:
        if self.gesture:
            self.gesture.paint(painter)


def selection_at(hit: Hit) -> Selection:
    """The node or link of a hit, as a selection."""
    if hit.node is not None:
        return only_node(hit.node)
    return only_link(hit.link) if hit.link else Selection()
