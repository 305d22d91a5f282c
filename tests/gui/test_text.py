import pytest
from PySide6.QtGui import QAction, QTextDocumentFragment
from PySide6.QtWidgets import QWidget

from evplanner.gui import choosers, text

TRICKY = "<b>A&B</b>"
TRIPS = {"Trips": (".json",)}


@pytest.fixture
def parent(qtbot):
    widget = QWidget()
    qtbot.addWidget(widget)
    return widget


def test_tooltips_and_menus_show_text_as_typed():
    assert QTextDocumentFragment.fromHtml(text.tooltip(TRICKY)).toPlainText() == TRICKY
    assert QAction(text.menu_text(TRICKY)).iconText() == TRICKY
    assert text.tooltip("") == ""


def test_message_boxes_show_text_as_typed(parent, user):
    text.warn(parent, TRICKY, "a < b\nc")
    assert user.messages == [f"{TRICKY}\na < b\nc"]


@pytest.mark.parametrize(("press", "answer"), [("A&&B", "A&B"), ("No", "No"), ("Cancel", None)])
def test_a_question_returns_the_choice(parent, user, press, answer):
    user.answers.append(press)
    assert text.ask(parent, "Which?", "", "A&B", "No") == answer


def test_choosers_start_in_the_last_folder_and_add_the_suffix(parent, user, tmp_path):
    user.files += [tmp_path / "St. Gallen", None]
    assert choosers.file_to_save(parent, "Save", TRIPS, "x") == tmp_path / "St. Gallen.json"
    assert choosers.file_to_save(parent, "Save", TRIPS, "A/B: C?") is None
    assert user.suggestions[-1] == tmp_path / "A B C.json"


def test_an_added_suffix_never_overwrites_unasked(parent, user, tmp_path):
    (tmp_path / "trip.json").touch()
    user.files.append(tmp_path / "trip")
    user.answers.append("Cancel")
    assert choosers.file_to_save(parent, "Save", TRIPS, "x") is None
    assert "trip.json" in user.messages[0]


@pytest.mark.parametrize(
    "words", ["from 45~% down", "1,020~km or 3.0~mi", "takes 1~h~05 or 7~min", "2 stops, 3 miles"]
)
def test_a_number_stays_with_its_unit(words):
    assert text.unbroken(words.replace("~", " ")) == words.replace("~", text.NO_BREAK_SPACE)


def test_a_currency_code_stays_with_its_amount():
    assert text.unbroken("saves NOK 25.91") == f"saves NOK{text.NO_BREAK_SPACE}25.91"
