"""Hover feedback: the link handle, the tooltip, and the stop that is marked in every view."""

from PySide6.QtCore import QEvent, QLineF, QObject, QPointF
from PySide6.QtGui import QColor, QHelpEvent, QPainter
from PySide6.QtWidgets import QToolTip

from evplanner.gui import text
from evplanner.gui.canvas import marks
from evplanner.gui.canvas.canvas import Canvas
from evplanner.gui.canvas.descriptions import describe_link, describe_node
from evplanner.gui.canvas.scene import DETAILED_RADIUS_PX, FULL_RADIUS_PX
from evplanner.gui.document import Document
from evplanner.gui.planner import Planner

RING_PX = 14  # how far the ring, from which a link is drawn, reaches beyond a marker
KNOB_RADIUS_PX = 6


class HoverHandler(QObject):
    """Follows the pointer while no button is down."""

    def __init__(self, document: Document, planner: Planner, canvas: Canvas) -> None:
        super().__init__(canvas)
        self.handle: int | None = None  # the row of the node whose ring the pointer is on
        self._canvas = canvas
        self._planner = planner
        self._ringed: int | None = None
        self._node: str | None = None
        self._pixel = QPointF()
        planner.hover_changed.connect(canvas.update)
        document.changed.connect(self.clear)
        canvas.view_changed.connect(self.clear)
        canvas.overlays.append(self._paint)
        canvas.installEventFilter(self)

    def move(self, pixel: QPointF, *, handles: bool) -> None:
        """Note where the pointer is."""
        scene = self._canvas.scene
        view = self._canvas.view
        before = self._ringed
        row = self._canvas.node_row_at(pixel)
        self._pixel = pixel
        self._ringed = self.handle = None
        if handles and scene.radius_px(view) >= DETAILED_RADIUS_PX:
            near = self._canvas.node_row_at(pixel, RING_PX)
            # Where roads are implied, a drag from beside a node is seldom meant to draw one.
            by_hand = scene.network.roads == "links"
            if near is not None and (by_hand or self._canvas.state.selected_nodes[near]):
                self._ringed = near
                self.handle = near if row is None else None
        self._mark(None if row is None else scene.network.nodes[row].id)
        if (before, self._ringed) != (None, None):
            self._canvas.update()

    def clear(self) -> None:
        """Forget the pointer."""
        self._ringed = self.handle = None
        self._mark(None)
        self._canvas.update()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self.clear()
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), self._tip(QPointF(event.pos())), self._canvas)
            return True
        return False

    def _mark(self, node_id: str | None) -> None:
        if node_id != self._node:
            self._node = node_id
            plan = self._planner.plan
            stops = enumerate(plan.stops if plan else ())
            self._planner.hover(next((at for at, stop in stops if stop.node == node_id), None))

    def _tip(self, pixel: QPointF) -> str:
        state = self._canvas.state
        hit = self._canvas.hit_at(pixel)
        if self.handle is not None:
            return "Drag to another node to link them"
        if hit.node is not None:
            return text.tooltip("\n".join(describe_node(state, hit.node)))
        return text.tooltip("\n".join(describe_link(state, hit.link))) if hit.link else ""

    def _paint(self, painter: QPainter) -> None:
        canvas = self._canvas
        plan = self._planner.plan
        stop = self._planner.hovered_stop
        scene = canvas.scene
        colours = canvas.state.colours
        if plan and stop is not None and stop < len(plan.stops):
            marked = canvas.view.pixels(scene.xy[scene.rows([plan.stops[stop].node])])
            painter.setPen(marks.NO_PEN)
            painter.setBrush(marks.tint(colours.accent, 0.2))
            marks.paint_at_points(painter, marked, marks.circle(3 * FULL_RADIUS_PX))
            painter.setPen(marks.pen(colours.accent, 3))
            painter.setBrush(marks.NO_BRUSH)
            marks.paint_at_points(painter, marked, marks.circle(FULL_RADIUS_PX + 4))
        if self._ringed is None:
            return
        middle = canvas.view.pixel(*scene.xy[self._ringed])
        spoke = QLineF(middle, middle + QPointF(1, 0) if self.handle is None else self._pixel)
        spoke.setLength(scene.radius_px(canvas.view) + RING_PX - KNOB_RADIUS_PX + 1)
        painter.setPen(marks.pen(marks.tint(colours.accent, 0.22), 8))
        painter.setBrush(marks.NO_BRUSH)
        painter.drawEllipse(middle, spoke.length(), spoke.length())
        painter.setPen(marks.pen(colours.base, 1.4))
        painter.setBrush(QColor(colours.accent))
        painter.drawEllipse(spoke.p2(), KNOB_RADIUS_PX, KNOB_RADIUS_PX)
        for arm in QPointF(3, 0), QPointF(0, 3):
            painter.drawLine(spoke.p2() - arm, spoke.p2() + arm)
