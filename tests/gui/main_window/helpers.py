"""What the tests of the window's frame do again and again."""

from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMenu


def press(window, keys):
    QTest.keySequence(window, QKeySequence(keys))


def rename(window, name="Changed", step="Rename trip", **options):
    window.document.edit(step, window.document.trip.replace(name=name), **options)


def entries(window, title):
    """The actions of a submenu, as they are when it opens."""
    [menu] = (menu for menu in window.findChildren(QMenu) if menu.title().replace("&", "") == title)
    menu.aboutToShow.emit()
    return {action.iconText(): action for action in menu.actions() if not action.isSeparator()}
