"""What is still being typed counts when a command is given."""

from datetime import datetime

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from evplanner import load_trip
from evplanner.gui.fields import Section
from evplanner.gui.panels.departure import DepartureField
from tests.gui.panels.interaction import open_tab
from tests.gui.user import command
from tests.support import segment_trip


@pytest.fixture
def path(tmp_path):
    return tmp_path / "trip.json"


@pytest.fixture
def typing_a_cell(qtbot, open_window, path):
    window = open_window(segment_trip(), path, solved=False)
    table = open_tab(window, "stations")
    table.view.setFocus()
    table.view.setCurrentIndex(table.model.index(0, 0))
    qtbot.keyClick(table.view, Qt.Key.Key_F2)
    qtbot.keyClicks(QApplication.focusWidget(), "Home")
    return window


def test_save_takes_the_cell_being_typed(typing_a_cell, path):
    command(typing_a_cell, "Save").trigger()
    assert load_trip(path).network.nodes[0].name == "Home"
    assert not typing_a_cell.document.modified


def test_close_asks_about_the_cell_being_typed(typing_a_cell, path, user):
    user.answers.append("Save")
    assert typing_a_cell.close()
    assert load_trip(path).network.nodes[0].name == "Home"


def test_save_takes_the_departure_being_typed(qtbot, open_window, path):
    window = open_window(segment_trip(departure=datetime(2030, 5, 6, 8)), path, solved=False)
    for section in open_tab(window, "journey").findChildren(Section):
        section.set_expanded(True)
    when = window.findChild(DepartureField).when
    when.setFocus()
    when.setSelectedSection(when.Section.HourSection)
    qtbot.keyClicks(when, "17")
    command(window, "Save").trigger()
    assert load_trip(path).journey.departure == datetime(2030, 5, 6, 17)
