import contextlib
import json
import sqlite3

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox

from evplanner.files.trip_file import save_trip
from evplanner.gui import stations
from evplanner.gui.progress import ProgressDialog
from evplanner.gui.stations.context import LibraryRequest
from evplanner.gui.stations.dialog import LIBRARY, StationsDialog
from evplanner.gui.stations.settings import save_options, saved_options
from evplanner.gui.tasks import Task
from evplanner.sources.library import Library
from evplanner.sources.options import Options
from evplanner.sources.services import SERVICES
from tests.gui.user import command
from tests.sources.importing import FILES, offers, records, written
from tests.sources.loopback import Reply
from tests.support import make_trip

WAIT_MS = 60_000
KEY = "made-up-key-123"


@pytest.fixture
def window(open_window, server):
    """On a trip from Aachen to Munich, with every service's address on loopback."""
    ends = [{"id": "S", "lat": 50.78, "lon": 6.08}, {"id": "D", "lat": 48.14, "lon": 11.58}]
    window = open_window(make_trip(ends), solved=False)
    window.planner.set_auto_solve(False)
    for source in SERVICES:
        window.preferences.store.setValue(f"stations/{source}/url", f"{server.url}/{source}")
    return window


@pytest.fixture
def dialogs(qtbot, window, user):
    return DialogDriver(qtbot, window, user)


class DialogDriver:
    def __init__(self, qtbot, window, user):
        self.qtbot, self.window, self.user = qtbot, window, user

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=WAIT_MS)

    def dialog(self):
        return next((d for d in self.window.findChildren(StationsDialog) if d.isVisible()), None)

    def open(self, title, *files):
        if files:
            self.user.files.append([FILES / file for file in files])
        command(self.window, title).trigger()
        self.wait(self.dialog)
        return self.dialog()

    def click(self, button):
        self.qtbot.mouseClick(button, Qt.MouseButton.LeftButton)

    def tick(self, field):
        self.qtbot.keyClick(field.box, Qt.Key.Key_Space)

    def type(self, field, words):
        field.editor.selectAll()
        self.qtbot.keyClicks(field.editor, words)

    def summary(self):
        dialog = self.dialog()
        self.click(dialog.go)
        self.wait(dialog.summary.isVisible)
        return dialog.summary.toPlainText()

    def finish(self):
        self.click(self.dialog().go)
        self.wait(lambda: not self.dialog())
        return {n.label: n for n in self.window.document.trip.network.nodes if n.chargers}


def test_an_import_is_one_undo_step_and_fills_the_library(window, dialogs):
    before = window.document.trip
    dialog = dialogs.open("Import Stations or Links", "own.csv")
    dialogs.type(dialog.form.fields["price_per_kwh"], "0,75")
    assert "Left out: 1 closed" in dialogs.summary()
    assert Library().contents() == []
    assert offers(dialogs.finish()["Château"]) == [([22], " AC", [0.75])]
    assert Library().contents()[0][:2] == ("table", 3)
    assert window.document.undo_stack.count() == 1
    window.document.undo_stack.undo()
    assert window.document.trip == before
    assert saved_options(window.preferences.store, "EUR").price_per_kwh == 0.75
    assert saved_options(window.preferences.store, "NOK").price_per_kwh > 5


def test_the_defaults_that_the_release_saved_are_not_taken_for_choices(window):
    store = window.preferences.store
    released = {"power_kw": 50.0, "ac_power_kw": 7.4, "most_stations": 4000, "currency": "EUR"}
    store.setValue("stations/options", json.dumps(released | {"wait_h": 0.2, "operators": []}))
    assert saved_options(store, "EUR") == Options(wait_h=0.2)
    save_options(store, chosen := Options(power_kw=50, most_stations=4000))
    assert saved_options(store, "EUR") == chosen


def test_a_new_trip_from_an_import_has_the_stations_currency(window, dialogs, qtbot):
    dialog = dialogs.open("Import Stations or Links", "afdc.json")
    qtbot.keyClicks(dialog.target.box, "A new")
    assert "converted" not in dialogs.summary()
    prices = {each.price_per_kwh for node in dialogs.finish().values() for each in node.chargers}
    assert window.document.trip.currency == "USD" and 0.36 in prices


def test_the_library_shows_how_old_its_prices_are(dialogs):
    with contextlib.closing(sqlite3.connect(Library().path)) as database:
        database.executescript((FILES / "library-2.sql").read_text("utf-8"))
    sources = dialogs.open("Station Library").sources
    dialogs.wait(sources.topLevelItemCount)
    item = sources.topLevelItem(0)
    assert item.text(3).endswith(" old") and item.toolTip(3) == "24 July 2026"


@pytest.mark.parametrize("key", [Qt.Key.Key_Delete, Qt.Key.Key_Backspace])
def test_a_key_removes_a_source_from_the_library(dialogs, qtbot, user, key):
    with contextlib.closing(sqlite3.connect(Library().path)) as database:
        database.executescript((FILES / "library-2.sql").read_text("utf-8"))
    dialog = dialogs.open("Station Library")
    dialogs.wait(dialog.sources.topLevelItemCount)
    dialog.activateWindow()
    dialog.sources.setFocus()
    dialogs.wait(dialog.sources.hasFocus)
    dialog.sources.setCurrentItem(dialog.sources.topLevelItem(0))
    user.answers.append("Remove")
    qtbot.keyClick(dialog.sources, key)
    dialogs.wait(lambda: "empty" in dialog.state.text())
    assert Library().contents() == []


def test_columns_are_corrected_in_the_preview(dialogs, tmp_path, qtbot):
    path = written(tmp_path, "name;north;east;juice\n<b>A&B</b>;49,5;8,5;120\n")
    dialog = dialogs.open("Import Stations or Links", path)
    qtbot.keyClicks(dialog.columns.meanings["north"].box, "La")
    dialogs.click(dialog.go)
    assert "both of the columns Latitude and Longitude" in dialog.problem.text()
    qtbot.keyClicks(dialog.columns.meanings["east"].box, "Lo")
    qtbot.keyClicks(dialog.columns.meanings["juice"].box, "Po")
    dialogs.wait(lambda: "120 kW" in dialog.result_lines.toPlainText())
    assert dialog.result_lines.toPlainText().startswith("<b>A&B</b>")
    assert dialog.columns.meanings["name"].value.label == "Name"
    dialogs.summary()
    node = dialogs.finish()["<b>A&B</b>"]
    assert (node.lat, node.lon, node.chargers[0].power_kw) == (49.5, 8.5, 120)


def test_going_back_from_an_empty_result(dialogs):
    dialog = dialogs.open("Import Stations or Links", "own.csv")
    dialogs.type(dialog.form.fields["operators"], "Nobody")
    assert "3 of other operators" in dialogs.summary()
    assert dialog.headline.text() == "Found no stations to add"
    dialogs.click(dialog.back)
    dialogs.type(dialog.form.fields["operators"], "amp")
    dialogs.summary()
    assert list(dialogs.finish()) == ["Café Müller"]


def test_a_drawn_network_opens_as_a_new_trip(window, dialogs):
    dialogs.open("Import Stations or Links", "places.csv", "links.csv")
    dialogs.summary()
    assert list(dialogs.finish()) == ["Forêt"]
    assert len(window.document.trip.network.links) == 2 and window.document.modified


def test_a_bad_file_is_named(window, dialogs, user, tmp_path):
    stations.import_stations(window, paths=[written(tmp_path, "")])
    dialogs.wait(lambda: user.messages)
    assert "table.csv: the file is empty" in user.messages[0] and not dialogs.dialog()


def test_with_a_request_only_the_library_is_filled(window, dialogs):
    done = []
    request = LibraryRequest(lambda: done.append(1))
    stations.import_files(window, stations.dialog_context(window), request, [FILES / "own.csv"])
    dialogs.wait(dialogs.dialog)
    assert dialogs.dialog().target.value == LIBRARY
    dialogs.summary()
    assert dialogs.finish() == {} and done == [1] and Library().contents()


def test_a_download_goes_on_past_a_failing_service_and_keeps_the_key_out(
    window, dialogs, server, tmp_path
):
    files = {"/tesla": "supercharger-prices.json", "/sc": "supercharge-info.json"}
    server.script(lambda s: Reply(records(files[s.path])) if s.path in files else Reply(KEY, 403))
    dialog = dialogs.open("Get Stations")
    dialogs.tick(dialog.ticks["ocm"])
    dialogs.click(dialog.go)
    assert "Enter your key" in dialog.problem.text() and not server.requests
    dialogs.type(dialog.keys["ocm"], KEY)
    shown = dialogs.summary() + dialog.warning.text()
    assert "Open Charge Map: the key was refused" in shown and KEY not in shown
    dialogs.click(dialog.back)
    dialogs.summary()
    assert [seen.path for seen in server.requests].count("/sc") == 1
    assert offers(dialogs.finish()["Northtown"]) == [(250, "ccs2", 0.65)]
    save_trip(window.document.trip, tmp_path / "trip.json")
    assert KEY not in (tmp_path / "trip.json").read_text("utf-8")
    assert dialogs.open("Get Stations").keys["ocm"].value == KEY


def test_cancel_stops_a_download(window, dialogs, server):
    server.script(Reply(silent=True))
    dialog = dialogs.open("Get Stations")
    dialogs.click(dialog.go)
    progress = dialog.findChild(ProgressDialog)
    dialogs.wait(lambda: progress.isVisible() and server.requests)
    dialogs.click(progress.findChild(QDialogButtonBox).buttons()[0])
    Task.stop_all()
    assert len(server.requests) == 1 and dialog.go.text() == "Download"
    assert not window.document.modified


def test_the_library_serves_later_trips_and_can_be_emptied(window, dialogs, user):
    dialogs.open("Import Stations or Links", "own.csv")
    dialogs.summary()
    dialogs.finish()
    window.document.undo_stack.undo()
    dialogs.wait(dialogs.open("Station Library").sources.topLevelItemCount)
    dialogs.summary()
    assert len(dialogs.finish()) == 3
    dialog = dialogs.open("Station Library")
    dialogs.wait(dialog.sources.topLevelItemCount)
    dialog.sources.setCurrentItem(dialog.sources.topLevelItem(0))
    user.answers.append("Remove")
    dialogs.click(dialog.remove)
    dialogs.wait(lambda: "empty" in dialog.state.text())
    assert Library().contents() == [] and not dialog.go.isEnabled()
