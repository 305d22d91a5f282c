"""A walk through every tab, form and dialog of the window."""

from PySide6.QtWidgets import QDialog

from evplanner.gui.document import Selection
from evplanner.gui.fields import Section
from evplanner.gui.progress import ProgressDialog
from tests.gui.user import command

WAIT_MS = 60_000
DIALOGS = (
    "Plan a Trip",
    "Choose a Car",
    "Save This Car",
    "My Charging Cards",
    "Get Stations",
    "Import Stations or Links",
    "Station Library",
    "Compare Methods",
    "Generate Network",
    "Google Maps Link",
    "Keyboard Shortcuts",
    "About EV Planner",
)


def tour(qtbot, window, user, stations_file):
    """Yields the window each time that it shows something else, and then each dialog.

    The trip must be solved, and have coordinates and links.
    """
    for view in _views(window):
        yield _unfolded(qtbot, view)
    user.files.append(stations_file)
    for name in DIALOGS:
        command(window, name).trigger()
        qtbot.waitUntil(lambda: bool(_dialogs(window)), timeout=WAIT_MS)
        qtbot.waitUntil(lambda: not window.findChild(ProgressDialog), timeout=WAIT_MS)
        [dialog] = _dialogs(window)
        yield _unfolded(qtbot, dialog)
        dialog.reject()


def _views(window):
    network = window.document.trip.network
    command(window, "Pin This Plan").trigger()
    for tabs in window.side_tabs, window.bottom_tabs:
        for index in range(tabs.count()):
            tabs.setCurrentIndex(index)
            yield window
    station = next(node.id for node in network.nodes if node.chargers)
    link = next(link.key for link in network.links if station in link.key)
    for selection in Selection(nodes=frozenset([station])), Selection(links=frozenset([link])):
        window.document.select(selection)
        yield window
        command(window, "Rename or Edit").trigger()
        yield window
    command(window, "Find").trigger()
    yield window


def _dialogs(window):
    shown = [each for each in window.findChildren(QDialog) if each.isVisible()]
    return [each for each in shown if not isinstance(each, ProgressDialog)]


def _unfolded(qtbot, view):
    for section in view.findChildren(Section):
        section.set_expanded(True)
    qtbot.wait(1)
    return view
