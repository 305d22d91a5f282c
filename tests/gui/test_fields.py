import pytest
from PySide6.QtCore import QSettings, Qt

from evplanner.gui.fields import MINUTES, MIXED, PERCENT, NumberField, Section, distance_unit
from evplanner.gui.fields.numbers import Quantity, money_unit, parse_number
from evplanner.model.errors import InputError
from tests.gui.panels.interaction import type_into


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("0.59", 0.59), ("0,59", 0.59), (",5", 0.5), ("0,395", 0.395), (" 12 ", 12), ("−3,5", -3.5),
        ("1 234,5", 1234.5), ("1\u202f234", 1234), ("1,234.5", 1234.5), ("1.234,5", 1234.5),
        ("1’234.5", 1234.5), ("1,234,567", 1234567), ("1.234", 1.234), ("1E-05", 1e-5),
        ("５０", 50),
    ],
)  # fmt: skip
def test_numbers_as_people_write_them(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize("text", ["", "abc", "nan", "inf", "1e999", "1_000", "1,2,3", "1,234,5"])
def test_what_is_no_number(text):
    with pytest.raises(InputError, match="is not a number"):
        parse_number(text)


def test_a_comma_that_may_mean_thousands_is_not_guessed_at():
    with pytest.raises(InputError, match="write 1234 or 1,2340"):
        parse_number("1,234")
    assert parse_number("1,234", ".,") == 1.234
    assert Quantity(high=90).read("52,370") == 52.37


@pytest.mark.parametrize(
    ("unit", "text", "stored"),
    [
        (PERCENT, "57 %", 0.57),
        (MINUTES, "90", 1.5),
        (MINUTES, "1 h 30 min", 1.5),
        (MINUTES, "1:30", 1.5),
        (MINUTES, "1,5h", 1.5),
        (distance_unit(True), "100 mi", 160.9344),
        (money_unit("EUR", "kWh"), "€0,39", 0.39),
        (money_unit("EUR", "kWh"), "0,39 €/kWh", 0.39),
    ],
)
def test_a_unit_may_be_typed_along(unit, text, stored):
    assert unit.read(text) == stored


@pytest.fixture
def field(qtbot):
    field = NumberField("Charge", PERCENT, 0.12345, high=1, step=0.05)
    qtbot.addWidget(field)
    field.show()
    return field


def test_a_refusal_is_explained_in_the_unit_until_it_is_mended(qtbot, field):
    type_into(qtbot, field, "120")
    assert (field.value, field.refusal) == (0.12345, "Must be at most 100 %.")
    assert field.editor.text() == "120"
    type_into(qtbot, field, "62,5")
    assert (field.value, field.refusal, field.editor.text()) == (0.625, "", "62.5")


def test_escape_takes_typing_back(qtbot, field):
    type_into(qtbot, field, "x")
    qtbot.keyClick(field.editor, Qt.Key.Key_Escape)
    assert (field.editor.text(), field.refusal) == ("12.3", "")


def test_a_value_that_is_only_looked_at_is_not_rounded(qtbot, field):
    with qtbot.assertNotEmitted(field.edited):
        qtbot.keyClick(field.editor, Qt.Key.Key_Return)
    assert field.value == 0.12345


def test_arrow_keys_step_within_the_limits(qtbot, field):
    field.set_value(0.93)
    qtbot.keyClick(field.editor, Qt.Key.Key_Up)
    assert field.value == 0.98
    qtbot.keyClick(field.editor, Qt.Key.Key_Up)
    assert field.value == 1
    field.set_value(MIXED)
    qtbot.keyClick(field.editor, Qt.Key.Key_Down)
    assert field.value is MIXED


def test_a_section_stays_as_it_was_left(qtbot, tmp_path):
    store = QSettings(str(tmp_path / "settings.ini"), QSettings.Format.IniFormat)
    first, second = Section("More"), Section("More")
    first.remember(store, "more")
    assert not first.expanded
    qtbot.keyClick(first.heading, Qt.Key.Key_Space)
    second.remember(store, "more")
    assert first.expanded and second.expanded
