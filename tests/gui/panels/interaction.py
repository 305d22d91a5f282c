"""Using the panels as a person does."""

from PySide6.QtCore import Qt

from evplanner.gui.document import Selection
from evplanner.gui.panels import Panels

LEFT = Qt.MouseButton.LeftButton


def type_into(qtbot, field, text):
    field.editor.selectAll()
    qtbot.keyClick(field.editor, Qt.Key.Key_Delete)
    qtbot.keyClicks(field.editor, text)
    qtbot.keyClick(field.editor, Qt.Key.Key_Return)


def tick(qtbot, box):
    qtbot.keyClick(box, Qt.Key.Key_Space)


def open_tab(window, name):
    """The content of one of the panels' tabs, brought into view."""
    page = getattr(window.findChild(Panels), name)
    for tabs in window.side_tabs, window.bottom_tabs:
        if tabs.indexOf(page) >= 0:
            tabs.setCurrentWidget(page)
    return getattr(page, "content", page)


def form_of(window, kind):
    return open_tab(window, "details").panels[kind]


def select(window, *nodes, links=()):
    window.document.select(Selection(frozenset(nodes), frozenset(links)))


def steps(window):
    stack = window.document.undo_stack
    return [stack.text(index) for index in range(stack.index())]
