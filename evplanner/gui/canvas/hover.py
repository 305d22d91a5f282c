"""What the resting pointer shows: a link handle, a tooltip, and the stop marked in every view."""

from PySide6.QtCore import QEvent, QLineF, QObject, QPointF
from PySide6.QtGui import QColor, QHelpEvent, QPainter
from PySide6.QtWidgets import QToolTip

from evplanner.gui import text
from evplanner.gui.canvas import marks
from evplanner.gui.canvas.canvas import Canvas
from evplanner.gui.canvas.descriptions import describe_link, describe_node
from evplanner.gui.canvas.scene import FULL_RADIUS_PX, ROOMY_RADIUS_PX
from evplanner.gui.main_window import MainWindow

RING_PX = 14  # how far the ring, from which a link is drawn, reaches beyond a marker
KNOB_RADIUS_PX = 6


class Hover(QObject):
    """Follows the pointer while no button is down."""

    def __init__(self, main_window: MainWindow, canvas: Canvas) -> None:
        super().__init__(canvas)
        self.handle: int | None = None  # the row of the node whose ring the pointer is on
        self._canvas, self._planner = canvas, main_window.planner
        self._ringed: int | None = None
        self._node: str | None = None
        self._pixel = QPointF()
        main_window.planner.hover_changed.connect(canvas.update)
        main_window.document.changed.connect(self.clear)
        canvas.view_changed.connect(self.clear)
        canvas.overlays.append(self._paint)
        canvas.installEventFilter(self)

    def move(self, pixel: QPointF, *, handles: bool) -> None:
        """Note where the pointer is."""
        scene, view, before = self._canvas.scene, self._canvas.view, self._ringed
        row, self._pixel = self._canvas.node_row_at(pixel), pixel
        self._ringed = self.handle = None
        if handles and scene.radius_px(view) >= ROOMY_RADIUS_PX:
            near = self._canvas.node_row_at(pixel, RING_PX)
            # Where roads are implied, a drag from beside a node is seldom meant to draw one.
            by_hand = scene.network.roads == "links"
            if near is not None and (by_hand or self._canvas.look.selected_nodes[near]):
                self._ringed, self.handle = near, near if row is None else None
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
            self._node, plan = node_id, self._planner.plan
            stops = enumerate(plan.stops if plan else ())
            self._planner.hover(next((at for at, stop in stops if stop.node == node_id), None))

    def _tip(self, pixel: QPointF) -> str:
        look, spot = self._canvas.look, self._canvas.spot_at(pixel)
        if self.handle is not None:
            return "Drag to another node to link them"
        if spot.node is not None:
            return text.tooltip("\n".join(describe_node(look, spot.node)))
        return text.tooltip("\n".join(describe_link(look, spot.link))) if spot.link else ""

    def _paint(self, painter: QPainter) -> None:
        canvas, plan, stop = self._canvas, self._planner.plan, self._planner.hovered_stop
        scene, colours = canvas.scene, canvas.look.colours
        if plan and stop is not None and stop < len(plan.stops):
            marked = canvas.view.pixels(scene.xy[scene.rows([plan.stops[stop].node])])
            painter.setPen(marks.NO_PEN)
            painter.setBrush(marks.tint(colours.accent, 0.2))
            marks.stamp(painter, marked, marks.circle(3 * FULL_RADIUS_PX))
            painter.setPen(marks.pen(colours.accent, 3))
            painter.setBrush(marks.NO_BRUSH)
            marks.stamp(painter, marked, marks.circle(FULL_RADIUS_PX + 4))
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
