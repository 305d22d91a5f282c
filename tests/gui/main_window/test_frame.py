import gc
import sys
import threading
import weakref
from collections import Counter

import pytest
from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QAction, QColor, QGuiApplication
from PySide6.QtWidgets import QLabel, QMenu, QPushButton

from evplanner import InputError, load_trip
from evplanner.gui import gc_guard, planner, progress, theme
from evplanner.gui.excepthook import ExceptHook
from evplanner.gui.frame.help_menu import HelpDialog
from evplanner.gui.frame.network_summary import NetworkSummary
from evplanner.gui.tasks import Task
from tests.gui.main_window.helpers import press, rename
from tests.gui.user import command
from tests.support import segment_trip


def until_cancelled(is_cancelled):
    while not is_cancelled():
        threading.Event().wait(0.005)


def test_no_two_commands_share_a_shortcut(whole_window):
    actions = whole_window.findChildren(QAction)
    uses = Counter(key.toString() for action in actions for key in action.shortcuts())
    assert [key for key, count in uses.items() if count > 1] == []


def test_no_two_entries_of_a_menu_share_a_letter(whole_window):
    for menu in whole_window.findChildren(QMenu):
        texts = [action.text().replace("&&", "") for action in menu.actions()]
        letters = [text.partition("&")[2][0].lower() for text in texts if "&" in text]
        assert len(letters) == len(set(letters)), texts


def test_the_status_bar_counts_the_network(qtbot, whole_window):
    summary = whole_window.findChild(NetworkSummary)
    qtbot.waitUntil(lambda: summary.text() == "2 stations · 2 places · 3 links")


def test_everything_fits_a_small_screen(whole_window):
    least = whole_window.minimumSizeHint()
    assert least.width() <= 1366 and least.height() <= 700
    assert whole_window.toolbar.sizeHint().width() <= 1366
    assert whole_window.columns.sizes()[1] >= 560


def test_theme_units_and_panes_are_remembered(whole_window, open_window):
    picture = theme.icon("square")
    command(whole_window, "Dark").trigger()
    command(whole_window, "Miles").trigger()
    assert picture.pixmap(32, 32).toImage().pixelColor(16, 16) == QColor(theme.DARK.text)
    assert whole_window.side_tabs.palette().window().color() == QColor(theme.DARK.window)
    usual_px = whole_window.columns.sizes()[0]
    whole_window.columns.moveSplitter(usual_px + 90, 1)
    whole_window.close()

    later = open_window(segment_trip(), solved=False)
    assert later.theme.dark and later.preferences.miles
    assert command(later, "Dark").isChecked() and command(later, "Miles").isChecked()
    assert later.columns.sizes()[0] == usual_px + 90
    command(later, "Reset Panes").trigger()
    assert later.columns.sizes()[0] == usual_px


def test_help_lists_the_shortcuts_and_the_credits(whole_window):
    for name in "Keyboard Shortcuts", "About EV Planner":
        command(whole_window, name).trigger()
    shortcuts, about = (
        page.browser.toPlainText() for page in whole_window.findChildren(HelpDialog)
    )
    assert "Save As\nCtrl+Shift+S" in shortcuts and "Solve\nF5" in shortcuts
    for credit in "LGPL", "OpenStreetMap contributors", "GeoNames", "Natural Earth", "ECB":
        assert credit in about


@pytest.mark.parametrize("content", [b"\0\0\0\0", b"[units\nmiles=true", b"\xff\xfe\x81 rubbish"])
def test_broken_settings_are_set_aside(qtbot, user_folder, open_window, user, content):
    (user_folder / "settings.ini").write_bytes(content)
    open_window(segment_trip(), solved=False)
    qtbot.waitUntil(lambda: bool(user.messages))
    assert "set aside as settings.ini.damaged-1" in user.messages[0]
    assert (user_folder / "settings.ini.damaged-1").read_bytes() == content


def test_settings_of_the_wrong_kind_are_ignored(user_folder, open_window, user):
    lines = ["[window]", "geometry=a, b", "columns=@ByteArray(x)", "theme=7"]
    lines += ["[vehicles]", "usual=[1", "[documents]", "recent=@Size(1 2)"]
    (user_folder / "settings.ini").write_text("\n".join(lines), encoding="utf-8-sig")
    window = open_window(segment_trip(), solved=False)
    press(window, "Ctrl+N")
    assert (window.document.trip.vehicle.name, user.messages) == ("Typical electric car", [])


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_exception_is_shown_once_and_logged(
    qtbot, window, user, user_folder, trip_path, monkeypatch
):
    for module in sys, threading:
        monkeypatch.setattr(module, "excepthook", module.excepthook)
    ExceptHook(window)
    rename(window)
    faulty = window.add_command("help", "Faulty", lambda: {}["<b>"])
    faulty.trigger()
    faulty.trigger()
    Task(lambda _: 1 / 0).start()
    qtbot.waitUntil(lambda: len(user.messages) == 2)
    assert "KeyError: '<b>'" in user.messages[0] and "ZeroDivisionError" in user.messages[1]
    assert (user_folder / "errors.log").read_text().count("Traceback") == 2
    press(window, "Ctrl+S")
    assert load_trip(trip_path).name == "Changed"


def test_closing_stops_a_running_solve(open_window, monkeypatch):
    monkeypatch.setattr(planner, "solve", lambda *_, cancel, **__: until_cancelled(cancel))
    window = open_window(segment_trip(), solved=False)
    task = window.planner._task
    assert not task.wait(0.02)
    assert window.close()
    assert task.wait(30)


def test_garbage_is_collected_on_the_windows_thread_alone(qtbot):
    threads = []

    class Cycle(QObject):
        def __del__(self):
            threads.append(threading.current_thread())

    garbage = Cycle()
    garbage.itself = garbage
    garbage.timer = QTimer(garbage)
    del garbage
    gc.enable()  # as some libraries do
    kept = []
    task = Task(lambda _: kept.extend([] for _ in range(10_000)))
    task.start()
    task.wait()
    assert threads == []
    qtbot.waitUntil(lambda: threads == [threading.main_thread()])


def test_many_surviving_objects_are_left_out_of_later_collections(qtbot):
    kept = [[] for _ in range(2 * gc_guard.MAX_UNFROZEN_OBJECTS)]
    qtbot.waitUntil(lambda: gc_guard.unfrozen_count() < len(kept) / 2)
    frozen = gc.get_freeze_count()
    kept.clear()
    assert gc.get_freeze_count() < frozen - gc_guard.MAX_UNFROZEN_OBJECTS


def test_frozen_cycles_are_collected_while_the_user_is_in_another_program(qapp, qtbot, monkeypatch):
    class Cycle:
        pass

    cycle = Cycle()
    cycle.itself = cycle
    cycle.contents = [[] for _ in range(2 * gc_guard.MAX_UNFROZEN_OBJECTS)]
    reference = weakref.ref(cycle)
    qtbot.waitUntil(lambda: gc_guard.unfrozen_count() < gc_guard.MAX_UNFROZEN_OBJECTS)
    del cycle
    gc.collect()
    assert reference() is not None

    inactive = Qt.ApplicationState.ApplicationInactive
    monkeypatch.setattr(gc_guard, "AWAY_MS", 0)
    monkeypatch.setattr(QGuiApplication, "applicationState", lambda: inactive)
    qapp.applicationStateChanged.emit(inactive)
    qtbot.waitUntil(lambda: reference() is None)


def test_progress_is_shown_and_can_be_cancelled(qtbot, window):
    def work(watch):
        watch.report("Reading <b>A&B</b>", 0.5)
        until_cancelled(watch.cancel)

    outcomes = []
    task = progress.run_with_progress(window, "Reading", work, outcomes.append, outcomes.append)
    dialog = window.findChild(progress.ProgressDialog)
    qtbot.waitUntil(lambda: dialog.isVisible() and "A&B" in dialog.findChild(QLabel).text())
    qtbot.mouseClick(dialog.findChild(QPushButton), Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: task not in Task._running)
    assert outcomes == []


def test_failed_work_says_why(qtbot, window, user):
    def work(_):
        raise InputError("a.csv: is empty")

    progress.run_with_progress(window, "Importing", work, pytest.fail)
    qtbot.waitUntil(lambda: user.messages == ["Importing did not work\na.csv: is empty"])


def test_counting_objects_does_not_break_a_tuple_that_another_thread_is_building():
    def build():
        for _ in range(30):
            built.append(len(tuple(number for number in range(3000))))

    built = []
    interval_s = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        worker = threading.Thread(target=build)
        worker.start()
        while worker.is_alive():
            gc_guard.unfrozen_count()
    finally:
        sys.setswitchinterval(interval_s)
    assert built == [3000] * 30
