"""Find a node by name."""

import heapq
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QFrame, QLineEdit, QListWidget, QVBoxLayout

from evplanner.gui.canvas.camera import Camera
from evplanner.gui.canvas.editor import CanvasEditor, only_node, run_bulk_work
from evplanner.gui.fields import Note
from evplanner.model.network import Node
from evplanner.model.words import plain_words

MAX_MATCHES = 8
WIDTH_PX = 260
EDGE_PX = 6


def _fold(text: str) -> str:
    return " ".join(plain_words(text))


class _SearchEntry(NamedTuple):
    name: str  # without accents, in lower case
    words: str  # the name, id and operator, likewise
    node: Node


def _entry(node: Node) -> _SearchEntry:
    name = _fold(node.label)
    return _SearchEntry(name, f"{name} {_fold(f'{node.id} {node.operator}')}", node)


class Finder(QFrame):
    """Lists matches as the user types, ignoring accents and case. Enter goes to one."""

    def __init__(self, editor: CanvasEditor, camera: Camera) -> None:
        super().__init__(editor.canvas)
        self.setAutoFillBackground(True)
        self._canvas = editor.canvas
        self._document = editor.document
        self._camera = camera
        self._entries: list[_SearchEntry] = []
        self._matches: list[Node] = []
        self.field = QLineEdit(placeholderText="Find a station or place", clearButtonEnabled=True)
        self.field.setAccessibleName("Find a station or place")
        self.list = QListWidget()
        self.list.setAccessibleName("Matches")
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._note = Note()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        layout.setSpacing(3)
        for widget in self.field, self.list, self._note:
            layout.addWidget(widget)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.setFixedWidth(WIDTH_PX)
        self.hide()
        self.field.textChanged.connect(self._search)
        self.field.returnPressed.connect(self._go)
        self.list.itemClicked.connect(self._go)
        self.field.installEventFilter(self)
        self._document.changed.connect(self._close)

    def open(self) -> None:
        """Start a search."""
        nodes = self._document.trip.network.nodes
        self._entries = run_bulk_work(len(nodes), lambda: [_entry(node) for node in nodes])
        if self._document.trip.network.nodes is not nodes:
            return
        self.field.clear()
        self._search("")
        self.move(self._canvas.width() - WIDTH_PX - EDGE_PX, EDGE_PX)
        self.show()
        self.field.setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusOut and not QApplication.activePopupWidget():
            self.hide()
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        if event.key() == Qt.Key.Key_Escape:
            self._close()
        elif event.key() not in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            return False
        elif self._matches:
            step = 1 if event.key() == Qt.Key.Key_Down else -1
            self.list.setCurrentRow((self.list.currentRow() + step) % len(self._matches))
        return True

    def _search(self, text: str) -> None:
        wanted = _fold(text)
        found = self._entries if wanted else []
        for word in wanted.split():
            found = [entry for entry in found if word in entry.words]
        best = heapq.nsmallest(
            MAX_MATCHES,
            found,
            key=lambda entry: (not entry.name.startswith(wanted), len(entry.name), entry.name),
        )
        self._matches = [entry.node for entry in best]
        self.list.clear()
        self.list.addItems([" ".join(node.label.split()) for node in self._matches])
        self.list.setCurrentRow(0)
        self.list.setFixedHeight(max(self.list.sizeHintForRow(0), 0) * len(self._matches) + 4)
        self.list.setVisible(bool(found))
        if len(found) > MAX_MATCHES:
            self._note.say(f"{len(found) - MAX_MATCHES:,} more: type on to narrow them down.")
        else:
            self._note.say("No name like that. Try fewer letters." if text and not found else "")
        self.adjustSize()

    def _go(self) -> None:
        if self._matches:
            node_id = self._matches[self.list.currentRow()].id
            self._document.select(only_node(node_id))
            self._camera.zoom_to_node(node_id)
            self._close()

    def _close(self) -> None:
        if self.field.hasFocus():
            self._canvas.setFocus()
        self.hide()
        self._entries = []
