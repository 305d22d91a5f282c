import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog

from evplanner.gui.panels import curves
from tests.gui.panels.interaction import LEFT, open_tab, steps, tick, type_into
from tests.support import slide_trip

Key = Qt.Key
CURVE = ((0.5, 100.0), (1.0, 40.0))


def car_of(window):
    return window.document.trip.vehicle


@pytest.fixture
def curved(open_panels, qtbot):
    window = open_panels(slide_trip(vehicle={"charging_curve": CURVE}))
    bands = open_tab(window, "vehicle").fields["charging_curve"].bands
    qtbot.wait(20)  # for the plot's layout
    return window, bands


def test_miles_are_shown_and_typed_but_kilometres_are_stored(qtbot, window):
    panel = open_tab(window, "vehicle")
    window.preferences.set_miles(True)
    assert panel.fields["speed_kmh"].editor.text() == "62.1"
    assert panel.fields["consumption_kwh_per_100km"].editor.text() == "32.19"
    assert panel.range_note.text() == "A full battery lasts 155 mi."
    assert steps(window) == []
    type_into(qtbot, panel.fields["speed_kmh"], "70")
    assert car_of(window).speed_kmh == pytest.approx(112.65408)


def test_condition_plugs_and_the_approximate_mark(qtbot, window):
    panel = open_tab(window, "vehicle")
    qtbot.mouseClick(panel.condition_buttons["Cold"], LEFT)
    type_into(qtbot, panel.fields["battery_health"], "90")
    tick(qtbot, panel.fields["approximate"].box)
    assert panel.range_note.text() == "A full battery lasts about 180 km."
    panel.fields["plugs"].ticks["ccs2"].trigger()
    type_into(qtbot, panel.fields["ac_limit_kw"], "7,4")
    assert (car_of(window).plugs, car_of(window).ac_limit_kw) == (("ccs2",), 7.4)
    type_into(qtbot, panel.fields["ac_limit_kw"], "")
    assert (car_of(window).ac_limit_kw, steps(window)[-1]) == (None, "Change AC limit")


def test_the_tab_key_goes_from_the_tab_bar_down_the_form(qtbot, curved):
    window, bands = curved
    window.side_tabs.tabBar().setFocus()
    visited = []
    for _ in range(11):
        qtbot.keyClick(window.focusWidget(), Key.Key_Tab)
        visited.append(window.focusWidget())
    assert visited[0] is open_tab(window, "vehicle").choose_button
    assert visited[-3:] == [bands.plot, bands.power.editor, bands.end.editor]


def test_a_car_is_chosen_in_a_dialog(qtbot, window):
    qtbot.mouseClick(open_tab(window, "vehicle").choose_button, LEFT)
    assert window.findChild(QDialog).isVisible()


def test_a_drag_on_the_curve_is_one_step(qtbot, curved):
    window, bands = curved
    plot = bands.plot
    start, *way = (plot.pixel_of(*spot).toPoint() for spot in ((0.5, 100), (0.6, 90), (0.7, 70)))
    qtbot.mousePress(plot.viewport(), LEFT, pos=start)
    for spot in way:
        qtbot.mouseMove(plot.viewport(), spot)
    qtbot.mouseRelease(plot.viewport(), LEFT, pos=way[-1])
    (end, power_kw), last = car_of(window).charging_curve
    assert (end, power_kw) == (pytest.approx(0.7, abs=0.011), pytest.approx(70, abs=2))
    assert (last, steps(window)) == (CURVE[1], ["Change charging curve"])


def test_a_click_chooses_a_band_and_a_double_click_splits_it(qtbot, curved):
    window, bands = curved
    spot = bands.plot.pixel_of(0.8, 20).toPoint()
    qtbot.mouseClick(bands.plot.viewport(), LEFT, pos=spot)
    assert (bands.power.value, steps(window)) == (40, [])
    qtbot.mouseDClick(bands.plot.viewport(), LEFT, pos=spot)
    assert car_of(window).charging_curve == (CURVE[0], (0.8, 40), CURVE[1])


def test_the_curve_is_shaped_by_keyboard(qtbot, curved):
    window, bands = curved
    qtbot.keyClick(bands.plot, Key.Key_Left, Qt.KeyboardModifier.ShiftModifier)
    for key in Key.Key_Right, Key.Key_Plus, Key.Key_Up:
        qtbot.keyClick(bands.plot, key)
    type_into(qtbot, bands.end, "40")
    assert bands.end.refusal == "Must lie between 49 % and 100 %."
    type_into(qtbot, bands.end, "80")
    assert car_of(window).charging_curve == ((0.49, 100), (0.8, 45), (1, 40))
    for key in Key.Key_Right, Key.Key_Delete:
        qtbot.keyClick(bands.plot, key)
    assert car_of(window).charging_curve == ((0.49, 100), (1, 45))


def test_a_curve_is_added_and_removed(qtbot, window):
    field = open_tab(window, "vehicle").fields["charging_curve"]
    qtbot.mouseClick(field.add_button, LEFT)
    assert len(car_of(window).charging_curve) == 3
    for _ in range(3):
        qtbot.mouseClick(field.bands.remove_button, LEFT)
    assert car_of(window).charging_curve == ()
    assert field.add_button.isVisible()


def test_a_dragged_end_never_passes_its_neighbours():
    curve = ((0.3, 90), (0.5, 60), (0.505, 50), (0.51, 45), (1.0, 40))
    assert curves.with_end_near(curve, 1, -4)[1] == (0.31, 60)
    assert curves.with_end_near(curve, 2, 0.9) == curve
    assert curves.with_end_near(curve, 4, 0.9) == curve
