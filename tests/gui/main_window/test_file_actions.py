import errno
import json
import os

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMessageBox

from evplanner import InputError, load_trip, save_trip
from evplanner.files.exports import export_route
from evplanner.gui import app, stations
from evplanner.gui.document import Selection
from evplanner.locations import EXAMPLES, FIRST_EXAMPLE
from tests.fronts import alone, segment_front
from tests.gui.main_window.helpers import entries, press, rename
from tests.gui.user import command
from tests.support import segment_trip


def drop(window, *paths):
    content = QMimeData()
    content.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    actions = Qt.DropAction.MoveAction | Qt.DropAction.CopyAction
    rest = (actions, content, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ShiftModifier)
    for event in QDragEnterEvent(QPointF(600, 300), *rest), QDropEvent(QPointF(600, 300), *rest):
        QApplication.sendEvent(window, event)
        assert event.isAccepted()
        assert event.dropAction() == Qt.DropAction.CopyAction


@pytest.fixture
def other_path(tmp_path):
    path = tmp_path / "R&D.json"
    save_trip(segment_trip().replace(name="Other"), path)
    return path


def test_undo_and_redo_are_named_after_their_step(window):
    assert not command(window, "Undo").isEnabled()
    rename(window, step="Rename <b>A&B</b>")
    assert command(window, "Undo Rename <b>A&B</b>").isEnabled()
    assert window.isWindowModified()
    press(window, "Ctrl+Z")
    assert (window.document.trip.name, window.isWindowModified()) == ("", False)
    assert command(window, "Redo Rename <b>A&B</b>").isEnabled()
    press(window, "Ctrl+Shift+Z")
    assert window.document.trip.name == "Changed"


def test_a_run_of_edits_is_one_step(window):
    for name in "abc":
        rename(window, name, merge="drag")
    rename(window, "d", merge="another drag")
    press(window, "Ctrl+Z")
    assert window.document.trip.name == "c"
    press(window, "Ctrl+Z")
    assert not window.document.modified


@pytest.mark.parametrize(
    "interrupt",
    [
        lambda window: press(window, "Ctrl+S"),
        lambda window: window.document.select(Selection(frozenset("A"))),
        lambda window: (press(window, "Ctrl+Z"), press(window, "Ctrl+Y")),
    ],
)
def test_a_run_of_edits_can_be_ended(window, interrupt):
    rename(window, "a", merge="drag")
    interrupt(window)
    rename(window, "b", merge="drag")
    press(window, "Ctrl+Z")
    assert window.document.trip.name == "a"


def test_an_unfinished_trip_is_saved_and_reopened(qtbot, whole_window, user, tmp_path):
    press(whole_window, "Ctrl+N")
    assert (whole_window.document.trip.network.nodes, whole_window.document.path) == ((), None)
    rename(whole_window, "Draft: one")
    draft = whole_window.document.trip
    user.files.append(tmp_path / "draft")
    press(whole_window, "Ctrl+S")
    assert user.suggestions[-1].name == "Draft one.json"
    assert (whole_window.windowTitle(), whole_window.isWindowModified()) == (
        "draft[*] – EV Planner",
        False,
    )
    press(whole_window, "Ctrl+N")
    user.files.append(tmp_path / "draft.json")
    with qtbot.waitSignal(whole_window.document.was_reset):
        press(whole_window, "Ctrl+O")
    assert whole_window.document.trip == draft


@pytest.mark.parametrize(
    ("answer", "closes", "saved_name"),
    [("Save", True, "Changed"), ("Don't Save", True, ""), ("Cancel", False, "")],
)
def test_closing_asks_about_unsaved_work(window, user, trip_path, answer, closes, saved_name):
    rename(window)
    user.answers.append(answer)
    assert window.close() == closes
    assert "“holiday”" in user.messages[0]
    assert load_trip(trip_path).name == saved_name


def test_the_answers_have_access_keys(window, monkeypatch):
    keys = []
    monkeypatch.setattr(
        QMessageBox, "exec", lambda box: keys.extend(b.shortcut().toString() for b in box.buttons())
    )
    rename(window)
    assert not window.close()
    assert sorted(filter(None, keys)) == ["Alt+D", "Alt+S"]


def test_backing_out_of_save_as_keeps_the_work(window, user):
    assert window.open_trip(segment_trip().replace(name="Made"), modified=True)
    user.answers.append("Save")
    user.files.append(None)
    press(window, "Ctrl+N")
    assert (window.document.trip.name, window.document.modified) == ("Made", True)


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS])
def test_a_failed_save_loses_nothing(window, user, trip_path, monkeypatch, code):
    def fail(_):
        raise OSError(code, os.strerror(code))

    before = trip_path.read_bytes()
    rename(window)
    monkeypatch.setattr(os, "fsync", fail)
    user.answers += ["Save", "Cancel"]
    assert not window.close()
    assert f"holiday.json: cannot be written: {os.strerror(code)}" in user.messages[-1]
    assert [path.read_bytes() for path in trip_path.parent.iterdir()] == [before]
    assert (window.document.trip.name, window.document.modified) == ("Changed", True)


def test_a_failed_save_offers_another_place(window, user, tmp_path):
    rename(window)
    user.files += [tmp_path / "gone" / "a.json", tmp_path / "b.json"]
    user.answers.append("Save Elsewhere…")
    press(window, "Ctrl+Shift+S")
    assert load_trip(window.document.path).name == "Changed"
    assert window.document.path.name == "b.json"


def test_a_file_changed_elsewhere_is_not_overwritten_unasked(window, user, trip_path):
    save_trip(segment_trip().replace(name="Theirs"), trip_path)
    os.utime(trip_path, (1, 1))
    rename(window)
    for answer, name in ("Cancel", "Theirs"), ("Overwrite", "Changed"):
        user.answers.append(answer)
        press(window, "Ctrl+S")
        assert load_trip(trip_path).name == name


def test_a_bad_file_leaves_the_open_trip_alone(qtbot, window, user, other_path):
    other_path.write_text(other_path.read_text().replace("battery_kwh", "batery_kwh"))
    rename(window)
    drop(window, other_path)
    qtbot.waitUntil(lambda: bool(user.messages))
    assert 'did you mean "battery_kwh"' in user.messages[0]
    assert window.document.trip.name == "Changed"
    with pytest.raises(InputError, match="batery_kwh"):
        app.run(other_path)


def test_reopening_a_file_shows_what_was_just_saved_to_it(qtbot, window, user, trip_path):
    rename(window)
    user.answers.append("Save")
    drop(window, trip_path)
    qtbot.waitUntil(lambda: not window.document.modified)
    assert window.document.trip.name == load_trip(trip_path).name == "Changed"


def test_recent_files_are_listed_in_later_windows(qtbot, window, open_window, other_path):
    with qtbot.waitSignal(window.document.was_reset):
        drop(window, other_path)
    later = open_window(segment_trip(), solved=False)
    first, second, clear = entries(later, "Open Recent").values()
    assert first.text().startswith("&1 R&&D.json") and "holiday.json" in second.text()
    with qtbot.waitSignal(later.document.was_reset):
        first.trigger()
    assert later.document.path == other_path
    clear.trigger()
    assert not any(action.isEnabled() for action in entries(later, "Open Recent").values())


def test_saving_an_example_asks_for_a_new_place(qtbot, window, user):
    examples = entries(window, "Examples")
    assert set(examples) == {load_trip(path).name for path in EXAMPLES.glob("*.json")}
    with qtbot.waitSignal(window.document.was_reset):
        next(iter(examples.values())).trigger()
    assert (window.document.trip, window.document.path) == (load_trip(FIRST_EXAMPLE), None)
    user.files.append(None)
    press(window, "Ctrl+S")
    assert EXAMPLES not in user.suggestions[0].parents


def test_an_exported_route_opens_as_that_route(qtbot, whole_window, tmp_path):
    front = segment_front()
    plan = front.at(0.3)
    export_route(alone(front.trip, plan), tmp_path / "route.json")
    with qtbot.waitSignal(whole_window.document.was_reset):
        drop(whole_window, tmp_path / "route.json")
    planner = whole_window.planner
    assert (planner.plan.time_h, planner.plan.cost) == pytest.approx((plan.time_h, plan.cost))
    assert not (planner.busy or planner.due or planner.stale or whole_window.document.path)


def test_dropped_stations_go_to_their_import(qtbot, window, user, tmp_path, monkeypatch):
    imported = []
    monkeypatch.setattr(stations, "import_stations", lambda _, paths: imported.extend(paths))
    table = tmp_path / "sites.CSV"
    listing = tmp_path / "sites.json"
    listing.write_text(json.dumps([{"lat": 1, "lon": 2}]))
    user.answers.append("Import Stations")
    drop(window, table)
    drop(window, listing)
    qtbot.waitUntil(lambda: imported == [table, listing])
