"""Drives the canvas with mouse and key events, as a user would."""

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QKeySequence, QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from evplanner.gui.canvas import Canvas

Button = Qt.MouseButton
Keys = Qt.KeyboardModifier
NO_KEYS = Keys.NoModifier


def send_mouse(widget, kind, pixel, button=Button.NoButton, keys=NO_KEYS):
    changed = Button.NoButton if kind == QEvent.Type.MouseMove else button
    held = Button.NoButton if kind == QEvent.Type.MouseButtonRelease else button
    event = QMouseEvent(kind, pixel, widget.mapToGlobal(pixel), changed, held, keys)
    QApplication.sendEvent(widget, event)


class CanvasDriver:
    """A target is a node's id, the key of a link, or a pixel."""

    def __init__(self, window):
        self.window = window
        self.document = window.document
        self.canvas = window.findChild(Canvas)

    @property
    def trip(self):
        return self.document.trip

    @property
    def network(self):
        return self.document.trip.network

    @property
    def steps(self):
        stack = self.document.undo_stack
        return [stack.text(index) for index in range(stack.index())]

    def pixel(self, target):
        if isinstance(target, tuple):
            return (self.pixel(target[0]) + self.pixel(target[1])) / 2
        return self.canvas.pixel_of(target) if isinstance(target, str) else target

    def at(self, across, down):
        """A pixel, by shares of the canvas's size."""
        return QPointF(round(across * self.canvas.width()), round(down * self.canvas.height()))

    def move(self, target, button=Button.NoButton, keys=NO_KEYS):
        send_mouse(self.canvas, QEvent.Type.MouseMove, self.pixel(target), button, keys)

    def press(self, target, button=Button.LeftButton, keys=NO_KEYS):
        self.settle()  # Labels can be clicked too, so they have to be in place.
        send_mouse(self.canvas, QEvent.Type.MouseButtonPress, self.pixel(target), button, keys)

    def release(self, target, button=Button.LeftButton, keys=NO_KEYS):
        send_mouse(self.canvas, QEvent.Type.MouseButtonRelease, self.pixel(target), button, keys)

    def click(self, target, button=Button.LeftButton, keys=NO_KEYS):
        pixel = self.pixel(target)
        self.press(pixel, button, keys)
        self.release(pixel, button, keys)

    def double_click(self, target, keys=NO_KEYS):
        pixel = self.pixel(target)
        self.click(pixel, keys=keys)
        send_mouse(self.canvas, QEvent.Type.MouseButtonDblClick, pixel, Button.LeftButton, keys)
        self.release(pixel, keys=keys)

    def drag(self, start, end, button=Button.LeftButton, keys=NO_KEYS, *, release=True):
        a, b = self.pixel(start), self.pixel(end)
        self.press(a, button, keys)
        for share in 0.25, 0.5, 1:
            self.move(a + (b - a) * share, button, keys)
        if release:
            self.release(b, button, keys)

    def wheel(self, target, notches):
        pixel = self.pixel(target)
        turn = QPoint(0, 120 * notches)
        phase = Qt.ScrollPhase.NoScrollPhase
        event = QWheelEvent(pixel, pixel, QPoint(), turn, Button.NoButton, NO_KEYS, phase, False)
        QApplication.sendEvent(self.canvas, event)

    def keys(self, *chords):
        for chord in chords:
            both = QKeySequence(chord)[0]
            widget = QApplication.activePopupWidget() or QApplication.focusWidget()
            QTest.keyClick(widget, both.key(), both.keyboardModifiers())

    def type(self, text):
        QTest.keyClicks(QApplication.focusWidget(), text)

    def menu(self, target=None):
        """Opens the context menu by a right click, or without a target by the menu key."""
        if target is None:
            event = QContextMenuEvent(QContextMenuEvent.Reason.Keyboard, QPoint(), QPoint())
            QApplication.sendEvent(self.canvas, event)
        else:
            self.click(target, Button.RightButton)
        return QApplication.activePopupWidget()

    def choose(self, target, *texts):
        """Clicks the entry of the context menu that starts with a text, through any submenu."""
        menu = self.menu(target)
        for text in texts:
            (action,) = (a for a in menu.actions() if a.text().replace("&", "").startswith(text))
            if action.menu():
                menu.setActiveAction(action)
                self.keys("Right")
                menu = QApplication.activePopupWidget()
            else:
                QTest.mouseClick(menu, Button.LeftButton, pos=menu.actionGeometry(action).center())
        self.refocus()

    def refocus(self):
        # With no window manager, nothing hands the focus back once a menu has closed.
        self.window.activateWindow()
        assert QTest.qWaitForWindowActive(self.window)

    def settle(self):
        """Waits for the cached image to catch up."""
        QApplication.processEvents()
        while not self.canvas.settled:
            QTest.qWait(1)

    def labels(self):
        self.settle()
        return [label.text for label in self.canvas.cache.labels]
