import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

from evplanner.gui.panels.trip_editor import MAX_FOREGROUND_ITEMS
from evplanner.model import edits, link_edits
from evplanner.model.network import Charger
from evplanner.model.tariffs import Tariff
from tests.gui.panels.interaction import LEFT, open_tab, select, steps
from tests.support import segment_trip

Key, Modifier = Qt.Key, Qt.KeyboardModifier


def column_of(table, field):
    return [column.field for column in table.model.columns].index(field)


def cells(table, field):
    model, column = table.model, column_of(table, field)
    return [model.index(row, column).data() for row in range(model.rowCount())]


def click(qtbot, table, row, field, modifier=Modifier.NoModifier):
    view, index = table.view, table.model.index(row, column_of(table, field))
    view.scrollTo(index)
    view.setFocus()
    qtbot.mouseClick(view.viewport(), LEFT, modifier, view.visualRect(index).center())


def type_in_cell(qtbot, table, text):
    qtbot.keyClick(table.view, Key.Key_F2)
    qtbot.keyClicks(QApplication.focusWidget(), text)
    qtbot.keyClick(QApplication.focusWidget(), Key.Key_Return)
    qtbot.waitUntil(lambda: QApplication.focusWidget() is table.view)
    QApplication.processEvents()


def paste(qtbot, table, text):
    QApplication.clipboard().setText(text)
    table.view.setFocus()
    qtbot.keyClick(table.view, Key.Key_V, Modifier.ControlModifier)


def sort_by(qtbot, table, field):
    header = table.view.horizontalHeader()
    spot = QPoint(header.sectionViewportPosition(column_of(table, field)) + 20, 8)
    qtbot.mouseClick(header.viewport(), LEFT, pos=spot)


def test_every_column_is_wide_enough_for_its_heading(window):
    table = open_tab(window, "stations")
    metrics = table.view.fontMetrics()
    for index, column in enumerate(table.model.columns):
        assert table.view.columnWidth(index) > metrics.horizontalAdvance(column.title)


def test_sorting_is_by_value_with_blanks_last_and_keeps_the_selection(qtbot, window):
    table = open_tab(window, "stations")
    select(window, "A")
    sort_by(qtbot, table, "power_kw")
    assert cells(table, "power_kw") == ["20", "100", "", ""]
    sort_by(qtbot, table, "power_kw")
    assert cells(table, "power_kw") == ["100", "20", "", ""]
    assert (table.view.selected_rows(), window.document.selection.nodes) == ([1], {"A"})


def test_an_edited_row_stays_put_but_an_edit_from_elsewhere_is_sorted_in(qtbot, window):
    table = open_tab(window, "stations")
    sort_by(qtbot, table, "power_kw")
    click(qtbot, table, 0, "power_kw")
    type_in_cell(qtbot, table, "300")
    assert cells(table, "power_kw")[:2] == ["300", "100"]
    table.filter.setFocus()
    window.document.edit("Edit", edits.change_chargers(window.document.trip, "A", 0, power_kw=350))
    assert cells(table, "power_kw")[:2] == ["100", "350"]


def test_the_filter_is_blind_to_case_and_accents(qtbot, open_panels):
    window = open_panels(edits.change_nodes(segment_trip(), ["A"], name="Orléans Nord"))
    for name, keys in ("stations", [("A", 0)]), ("links", [("S", "A"), ("A", "B")]):
        table = open_tab(window, name)
        qtbot.keyClicks(table.filter, "nord ORLEA")
        assert table.model.keys == keys
    assert table.count.text() == "2 of 3 rows"
    qtbot.keyClicks(table.filter, "x")
    assert table.empty.text() == "Nothing matches the filter."


def test_the_selection_goes_both_ways(qtbot, window):
    table = open_tab(window, "links")
    click(qtbot, table, 0, "km")
    click(qtbot, table, 2, "toll", Modifier.ControlModifier)
    assert window.document.selection.links == {("S", "A"), ("B", "D")}
    select(window, "B", "D", links=[("A", "B")])
    assert table.view.selected_rows() == [1]
    assert open_tab(window, "stations").view.selected_rows() == [2, 3]


def test_a_cell_is_edited_in_miles_and_its_guess_is_cleared(qtbot, open_panels):
    window = open_panels(link_edits.change_links(segment_trip(), [("A", "B")], km_estimated=True))
    table = open_tab(window, "links")
    window.preferences.set_miles(True)
    assert cells(table, "km") == ["124.3", "≈ 64.9", "124.3"]
    click(qtbot, table, 1, "km")
    type_in_cell(qtbot, table, "")
    type_in_cell(qtbot, table, "far")
    assert table.refusal.text() == 'Length not changed: "far" is not a number.'
    assert steps(window) == []
    type_in_cell(qtbot, table, "62,5")
    assert window.document.trip.network.links[1].km == 100.584
    assert (cells(table, "km")[1], steps(window)) == ("62.5", ["Change length"])


def test_a_flag_is_ticked_and_an_end_is_retyped(qtbot, window):
    table = open_tab(window, "links")
    click(qtbot, table, 0, "two_way")
    qtbot.keyClick(table.view, Key.Key_Space)
    qtbot.waitUntil(lambda: window.document.trip.network.links[0].two_way)
    click(qtbot, table, 0, "end")
    type_in_cell(qtbot, table, "b")
    assert window.document.trip.network.links[0].key == ("S", "B")


def test_a_block_is_copied_bare_and_whole_rows_with_headings(qtbot, open_window):
    window = open_window(segment_trip(), solved=False)
    table = open_tab(window, "stations")
    click(qtbot, table, 1, "power_kw")
    click(qtbot, table, 2, "price_per_kwh", Modifier.ShiftModifier)
    qtbot.keyClick(table.view, Key.Key_C, Modifier.ControlModifier)
    assert QApplication.clipboard().text().splitlines() == ["20\t0.2", "100\t0.5"]
    qtbot.keyClick(table.view, Key.Key_A, Modifier.ControlModifier)
    qtbot.keyClick(table.view, Key.Key_C, Modifier.ControlModifier)
    heading, *rows = QApplication.clipboard().text().splitlines()
    assert heading.startswith("Name\tPower (kW)\tPrice (€/kWh)\t") and len(rows) == 4


def test_a_paste_follows_the_order_on_show_and_is_all_or_nothing(qtbot, window):
    table = open_tab(window, "stations")
    for _ in range(2):
        sort_by(qtbot, table, "power_kw")
    click(qtbot, table, 0, "price_per_kwh")
    paste(qtbot, table, "0,61\t5\n0,31\tsoon\n")
    assert table.refusal.text() == (
        'Nothing was pasted. Row 2, column “Wait”: "soon" is not a number.'
    )
    assert steps(window) == []
    paste(qtbot, table, "0,61\t5\n0,31\t10\n")
    assert window.document.trip.network.node("B").chargers[0].price_per_kwh == 0.61
    assert (table.refusal.text(), steps(window)) == ("", ["Paste stations"])


def test_one_value_fills_the_selected_cells(qtbot, window):
    table = open_tab(window, "links")
    click(qtbot, table, 0, "toll")
    click(qtbot, table, 2, "toll", Modifier.ControlModifier)
    paste(qtbot, table, "4,5\r\n")
    assert cells(table, "toll") == ["4.50", "0", "4.50"]


def test_a_long_paste_runs_in_the_background(qtbot, window):
    table = open_tab(window, "stations")
    rows = "".join(f"Site {number}\t50\n" for number in range(MAX_FOREGROUND_ITEMS + 1))
    paste(qtbot, table, f"Name\tPower\n{rows}Last\tnone\n")
    qtbot.waitUntil(
        lambda: f"Row {MAX_FOREGROUND_ITEMS + 3}," in table.refusal.text(), timeout=30_000
    )
    # By the button: off screen, shortcuts stay dead once a progress dialog has been up.
    QApplication.clipboard().setText(f"Name\tPower\n{rows}")
    qtbot.mouseClick(table.paste_button, LEFT)
    assert steps(window) == []
    qtbot.waitUntil(lambda: table.model.rowCount() == MAX_FOREGROUND_ITEMS + 5, timeout=30_000)


def test_deleting_a_row_takes_a_charger_and_the_last_row_the_station(qtbot, open_panels):
    chargers = [Charger(power_kw=11), Charger(power_kw=300)]
    window = open_panels(edits.change_nodes(segment_trip(), ["A"], chargers=chargers))
    table = open_tab(window, "stations")
    click(qtbot, table, 1, "name")
    qtbot.keyClick(table.view, Key.Key_Delete)
    assert window.document.trip.network.node("A").chargers == (chargers[1],)
    qtbot.keyClick(table.view, Key.Key_Backspace)
    assert cells(table, "id") == ["S", "B", "D"]


@pytest.fixture
def long_table(qtbot, window, monkeypatch):
    monkeypatch.setattr("evplanner.gui.panels.tables.model.MAX_FOREGROUND_ROWS", 2)
    table = open_tab(window, "stations")
    qtbot.waitUntil(lambda: not table.model.busy)
    return table


def test_a_long_table_follows_the_last_of_many_quick_changes(qtbot, window, long_table):
    table = long_table
    sort_by(qtbot, table, "power_kw")
    table.filter.setFocus()
    table.filter.setText("nothing")
    window.document.edit("", edits.change_chargers(window.document.trip, "A", 0, power_kw=350))
    table.filter.clear()
    assert cells(table, "power_kw") == ["", "20", "100", ""]
    qtbot.waitUntil(lambda: not table.model.busy)
    assert (cells(table, "power_kw"), table.count.text()) == (["100", "350", "", ""], "4 rows")


def test_a_command_on_a_long_table_acts_on_the_present_trip(qtbot, window, long_table):
    click(qtbot, long_table, 1, "price_per_kwh")
    window.document.edit("", edits.change_chargers(window.document.trip, "A", 0, price_per_kwh=0.7))
    qtbot.keyClick(long_table.view, Key.Key_C, Modifier.ControlModifier)
    assert QApplication.clipboard().text().strip() == "0.7"


def test_prices_by_hour_are_typed_in_a_cell_and_every_column_sorts(qtbot, open_panels):
    tariffs = [Tariff(name="Members", price_per_kwh=0.3)]
    window = open_panels(edits.change_chargers(segment_trip(), "AB", 0, tariffs=tariffs))
    table = open_tab(window, "stations")
    for row in 1, 2:
        click(qtbot, table, row, "price_periods")
        type_in_cell(qtbot, table, f"2{row}-6:30 = 0,25")
    assert cells(table, "price_periods")[1:3] == ["21:00–06:30 = 0.25", "22:00–06:30 = 0.25"]
    assert cells(table, "tariffs")[1] == "Members · €0.30/kWh"
    window.document.edit(
        "", edits.change_chargers(window.document.trip, "A", 0, tariffs=tariffs * 2)
    )
    for column in range(table.model.columnCount()):
        table.model.sort(column)
    table.model.sort(column_of(table, "tariffs"))
    assert cells(table, "id")[:2] == ["B", "A"]
