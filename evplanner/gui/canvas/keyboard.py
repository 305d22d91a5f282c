"""The keys that move things on the canvas. Keys for commands are shortcuts of their actions."""

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent

from evplanner.gui.canvas.camera import Camera
from evplanner.gui.canvas.editor import CanvasEditor, only_link, only_node
from evplanner.gui.canvas.gestures import Keys, Move
from evplanner.gui.canvas.mouse import MouseHandler
from evplanner.gui.document import Selection

Key = Qt.Key
ARROWS: dict[int, tuple[int, int]] = {
    Key.Key_Left: (-1, 0),
    Key.Key_Right: (1, 0),
    Key.Key_Up: (0, 1),
    Key.Key_Down: (0, -1),
}
COMMAND_KEYS = Keys.ControlModifier | Keys.AltModifier | Keys.MetaModifier
NUDGE_PX = 2
LONG_NUDGE_PX = 20
PAN_PX = 60


class KeyHandler(QObject):
    """Arrows nudge the selection, or pan without one; with Ctrl they go from node to node."""

    typed = Signal(str)  # the first character of the selected node's name or link's length

    def __init__(self, editor: CanvasEditor, camera: Camera, mouse: MouseHandler) -> None:
        super().__init__(editor.canvas)
        self._editor = editor
        self._camera = camera
        self._mouse = mouse
        self._canvas = editor.canvas
        self._document = editor.document
        self._nudge: Move | None = None
        self._nudged = np.zeros(2)
        self._current: str | None = None  # the node that the keys last went to
        self._canvas.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusOut:
            self._end_nudge()
            self._hold_space(False)
        elif isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            return self._pressed(event.key(), event.modifiers()) or self._start_typing(event)
        elif isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyRelease:
            # A key that is held down makes one move, and one step of undo.
            if event.key() in ARROWS and not event.isAutoRepeat():
                self._end_nudge()
            if event.key() == Key.Key_Space and not event.isAutoRepeat():
                self._hold_space(False)
        return False

    def _pressed(self, key: int, keys: Keys) -> bool:
        if key in ARROWS:
            self._camera.stop_fitting()
            self._arrow(np.array(ARROWS[key]), keys)
        elif key == Key.Key_Space:
            self._hold_space(True)
        elif key == Key.Key_Escape:
            self._escape()
        elif key in (Key.Key_PageDown, Key.Key_PageUp):
            self._next_link(1 if key == Key.Key_PageDown else -1)
        else:
            return False
        return True

    def _start_typing(self, event: QKeyEvent) -> bool:
        text = event.text()
        selection = self._document.selection
        # AltGr and a Mac's Option key type letters, but arrive with modifiers.
        is_command = bool(event.modifiers() & COMMAND_KEYS) and text.isascii()
        if not text.strip() or not text.isprintable() or is_command or self._mouse.gesture:
            return False
        one_link = not selection.nodes and len(selection.links) == 1
        if len(selection.nodes) == 1 or (one_link and text.isdigit()):
            self.typed.emit(text)
            return True
        return False

    def _arrow(self, direction: np.ndarray, keys: Keys) -> None:
        shift = Keys.ShiftModifier in keys
        selected = self._document.selection.nodes
        if self._mouse.gesture not in (None, self._nudge):
            return
        if Keys.ControlModifier in keys:
            self._next_node(direction, extend=shift)
        elif not selected:
            self._camera.pan(QPointF(-direction[0], direction[1]) * PAN_PX)
        else:
            if self._nudge is None or self._mouse.gesture is None:
                row = self._canvas.scene.network.index_of[min(selected)]
                self._mouse.gesture = self._nudge = Move(self._editor, row, QPointF())
                self._nudged = np.zeros(2)
            step_km = (LONG_NUDGE_PX if shift else NUDGE_PX) / self._canvas.view.scale
            self._nudged = self._nudged + direction * step_km
            self._nudge.shift_to(self._nudged)
            self._canvas.update()

    def _end_nudge(self) -> None:
        nudge = self._nudge
        self._nudge = None
        if nudge and self._mouse.gesture is nudge:
            self._mouse.gesture = None
            nudge.finish()
            if len(self._document.selection.nodes) == 1:
                self._camera.reveal()

    def _hold_space(self, held: bool) -> None:
        self._mouse.panning = held
        self._mouse.show_cursor()

    def _escape(self) -> None:
        if self._mouse.gesture:
            self._mouse.cancel()
        elif self._mouse.tool != "select":
            self._mouse.use("select")
        else:
            self._document.select(Selection())

    def _anchor(self) -> str | None:
        """The selected node, or end of a selected link, from which the keys go on."""
        selection = self._document.selection
        ids = selection.nodes or {node_id for key in selection.links for node_id in key}
        return self._current if self._current in ids else min(ids, default=None)

    def _next_node(self, direction: np.ndarray, *, extend: bool) -> None:
        scene = self._canvas.scene
        view = self._canvas.view
        anchor = self._anchor()
        if anchor is None:
            distance = np.hypot(*(scene.xy - (view.x, view.y)).T)
        else:
            offsets = scene.xy - scene.xy[scene.network.index_of[anchor]]
            ahead = offsets @ direction
            aside = abs(offsets @ direction[::-1])
            distance = np.where(ahead > 0, ahead + 2 * aside, np.nan)
        if not np.isnan(distance).all():
            self._current = scene.network.nodes[int(np.nanargmin(distance))].id
            kept = self._document.selection.nodes if extend else frozenset()
            self._document.select(Selection(kept | {self._current}), reveal=True)

    def _next_link(self, step: int) -> None:
        """Go through the links of the current node, and back to the node."""
        self._current = anchor = self._anchor()
        if anchor is not None:
            links = self._document.trip.network.links
            cycle = [only_node(anchor), *(only_link(it.key) for it in links if anchor in it.key)]
            at = cycle.index(self._document.selection) if self._document.selection in cycle else 0
            self._document.select(cycle[(at + step) % len(cycle)], reveal=True)
