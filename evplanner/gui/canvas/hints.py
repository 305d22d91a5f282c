"""Hints on the canvas: instructions while it is empty, and then the next step."""

from PySide6.QtCore import QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QLabel

from evplanner.gui.canvas import marks
from evplanner.gui.canvas.canvas import Canvas
from evplanner.gui.canvas.descriptions import describe_link, describe_node
from evplanner.gui.canvas.label_placement import font
from evplanner.gui.canvas.mouse import MouseHandler
from evplanner.gui.document import Document
from evplanner.gui.theme import Theme
from evplanner.model.trip import Trip

MESSAGE_MS = 6000
TOOL_HINTS = {
    "station": "Click to add a station, or click a link to split it. Esc when done.",
    "place": "Click to add a place with no charger. Esc when done.",
    "link": "Drag from one node to another. Hold Shift for one-way. Esc when done.",
}
WELCOME_STEPS = (
    "Double-click to add a station",
    "Drag one station onto another to link them",
    "Right-click to say where the trip starts and ends",
)
WELCOME_FOOTER = (
    "The plans then appear by themselves.\nFor real towns and roads, choose File > Plan a Trip."
)


def next_step(trip: Trip) -> str:
    """What an unfinished trip needs next, or nothing."""
    network = trip.network
    journey = trip.journey
    linked_by_hand = network.roads == "links"
    if not network.nodes:
        return "" if linked_by_hand else "Right-click where the trip starts and choose Start Here."
    if linked_by_hand and len(network.nodes) == 1:
        click = "Right-click" if network.geographic else "Double-click"
        return f"{click} to add more stations, or drag out from this one's ring."
    if linked_by_hand and not network.links:
        return "Drag one node onto another to link them with a road."
    if journey.origin is None:
        return "Right-click where the trip starts and choose Start Here."
    if journey.destination is None:
        return "Right-click where the trip ends and choose End Here."
    return ""


class HintLabel(QLabel):
    """The line at the bottom of the canvas. It also describes the selection to screen readers."""

    def __init__(
        self, document: Document, theme: Theme, canvas: Canvas, mouse: MouseHandler
    ) -> None:
        super().__init__(canvas, textFormat=Qt.TextFormat.PlainText, margin=5)
        self._document = document
        self._theme = theme
        self._canvas = canvas
        self._mouse = mouse
        self._message = ""
        self._expiry = QTimer(self, singleShot=True, interval=MESSAGE_MS)
        self._update_timer = QTimer(self, singleShot=True, interval=0)
        self.setAccessibleName("Hint")
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._expiry.timeout.connect(self._set_message)
        self._update_timer.timeout.connect(self._show)
        canvas.message.connect(self._set_message)
        document.changed.connect(self._set_message)
        mouse.tool_changed.connect(self._set_message)
        document.selection_changed.connect(self._update_timer.start)
        canvas.scene_builder.placed.connect(self._update_timer.start)
        canvas.view_changed.connect(self._place)
        theme.changed.connect(self._colour)
        canvas.overlays.append(self._paint_welcome)
        self._colour()
        self.hide()

    def _set_message(self, message: str = "") -> None:
        self._message = message
        self._update_timer.start()
        if message:
            self._expiry.start()

    def _show(self) -> None:
        state = self._canvas.state
        selection = self._document.selection
        busy = "Laying out the network…" if self._canvas.scene_builder.busy else ""
        tool_hint = TOOL_HINTS.get(self._mouse.tool)
        self.setText(self._message or busy or tool_hint or next_step(state.scene.trip))
        self.setVisible(bool(self.text()))
        self._place()
        lines = [f"{len(selection.nodes)} nodes and {len(selection.links)} links selected"]
        if len(selection.nodes) + len(selection.links) == 1:
            lines = [line for node in selection.nodes for line in describe_node(state, node)]
            lines += [line for link in selection.links for line in describe_link(state, link)]
        self._canvas.setAccessibleDescription(". ".join(lines))

    def _place(self) -> None:
        if not self.text():
            return
        canvas = self._canvas
        line_px = self.fontMetrics().horizontalAdvance(self.text()) + 30
        width = min(line_px, canvas.width() - 24)
        self.setWordWrap(True)
        height = self.heightForWidth(width)
        self.setGeometry(
            (canvas.width() - width) // 2, canvas.height() - height - 30, width, height
        )

    def _colour(self) -> None:
        colours = self._theme.colours
        self.setStyleSheet(f"background: {colours.text}; color: {colours.base}; border-radius: 5px")

    def _paint_welcome(self, painter: QPainter) -> None:
        state = self._canvas.state
        middle = self._canvas.view.rect.center()
        if state.scene.network.nodes or state.scene.geographic:
            return
        colours = state.colours
        left = middle.x() - 170
        top = middle.y() - 85
        left = max(left, 8)
        painter.setFont(font(18, bold=True))
        painter.setPen(QColor(colours.text))
        painter.drawText(QRectF(left, top, 400, 26), "Draw your own network")
        for number, step in enumerate(WELCOME_STEPS, start=1):
            row = QRectF(left, top + 12 + 28 * number, 20, 20)
            marks.paint_tag(painter, row, str(number), colours.accent, colours.base)
            painter.setFont(font(13))
            painter.setPen(QColor(colours.text))
            painter.drawText(row.adjusted(28, 0, 400, 0), Qt.AlignmentFlag.AlignVCenter, step)
        painter.setFont(font(12))
        painter.setPen(QColor(colours.muted))
        painter.drawText(QRectF(left, top + 130, 400, 40), WELCOME_FOOTER)
