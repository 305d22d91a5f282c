"""Says what to do next: a welcome on an empty canvas, then one hint at a time."""

from PySide6.QtCore import QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QLabel

from evplanner.gui.canvas import marks
from evplanner.gui.canvas.canvas import Canvas
from evplanner.gui.canvas.descriptions import describe_link, describe_node
from evplanner.gui.canvas.lettering import font
from evplanner.gui.canvas.pointer import Pointer
from evplanner.gui.main_window import MainWindow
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
WELCOME_FOOT = (
    "The plans then appear by themselves.\nFor real towns and roads, choose File > Plan a Trip."
)


def next_step(trip: Trip) -> str:
    """What an unfinished trip needs next, or nothing."""
    network, journey = trip.network, trip.journey
    linked_by_hand = network.roads == "links"
    if not network.nodes:
        return "" if linked_by_hand else "Right-click where the trip starts and choose Start Here."
    if linked_by_hand and len(network.nodes) == 1:
        return "Double-click to add more stations, or drag out from this one's ring."
    if linked_by_hand and not network.links:
        return "Drag one node onto another to link them with a road."
    if journey.origin is None:
        return "Right-click where the trip starts and choose Start Here."
    if journey.destination is None:
        return "Right-click where the trip ends and choose End Here."
    return ""


class Guide(QLabel):
    """The line at the foot of the canvas. It also words the selection for screen readers."""

    def __init__(self, main_window: MainWindow, canvas: Canvas, pointer: Pointer) -> None:
        super().__init__(canvas, textFormat=Qt.TextFormat.PlainText, margin=5)
        self._main_window, self._canvas, self._pointer = main_window, canvas, pointer
        self._message = ""
        self._expiry = QTimer(self, singleShot=True, interval=MESSAGE_MS)
        self._soon = QTimer(self, singleShot=True, interval=0)
        self.setAccessibleName("Hint")
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._expiry.timeout.connect(self._say)
        self._soon.timeout.connect(self._show)
        canvas.said.connect(self._say)
        main_window.document.changed.connect(self._say)
        pointer.tool_changed.connect(self._say)
        main_window.document.selection_changed.connect(self._soon.start)
        canvas.placing.placed.connect(self._soon.start)
        canvas.view_changed.connect(self._place)
        main_window.theme.changed.connect(self._colour)
        canvas.overlays.append(self._paint_welcome)
        self._colour()
        self.hide()

    def _say(self, message: str = "") -> None:
        self._message = message
        self._soon.start()
        if message:
            self._expiry.start()

    def _show(self) -> None:
        look, selection = self._canvas.look, self._main_window.document.selection
        busy = "Laying out the network…" if self._canvas.placing.busy else ""
        tool_hint = TOOL_HINTS.get(self._pointer.tool)
        self.setText(self._message or busy or tool_hint or next_step(look.scene.trip))
        self.setVisible(bool(self.text()))
        self._place()
        lines = [f"{len(selection.nodes)} nodes and {len(selection.links)} links selected"]
        if len(selection.nodes) + len(selection.links) == 1:
            lines = [line for node in selection.nodes for line in describe_node(look, node)]
            lines += [line for link in selection.links for line in describe_link(look, link)]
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
        colours = self._main_window.theme.colours
        self.setStyleSheet(f"background: {colours.text}; color: {colours.base}; border-radius: 5px")

    def _paint_welcome(self, painter: QPainter) -> None:
        look, middle = self._canvas.look, self._canvas.view.rect.center()
        if look.scene.network.nodes or look.scene.geographic:
            return
        colours, left, top = look.colours, middle.x() - 170, middle.y() - 85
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
        painter.drawText(QRectF(left, top + 130, 400, 40), WELCOME_FOOT)
