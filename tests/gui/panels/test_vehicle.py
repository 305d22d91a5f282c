import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog

from evplanner.gui.panels import curves
from evplanner.model import driving
from evplanner.sources.vehicles import default_vehicle, saved_cars
from tests.gui.panels.interaction import LEFT, open_tab, steps, tick, type_into
from tests.support import segment_trip

Key = Qt.Key
CURVE = ((0.5, 100.0), (1.0, 40.0))


def car_of(window):
    return window.document.trip.vehicle


@pytest.fixture
def curved(open_panels, qtbot):
    window = open_panels(segment_trip(vehicle={"charging_curve": CURVE}))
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
    type_into(qtbot, panel.fields["consumption_factor"], "125")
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
    for _ in range(13):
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


@pytest.fixture
def modern(open_panels):
    """A window whose car follows speed, with four speeds to choose from."""
    trip = segment_trip(speeds_kmh=[110, 100, 90, 80]).replace(vehicle=default_vehicle())
    return open_panels(trip)


def speeds_of(window):
    return window.document.trip.journey.speeds_kmh


def choose_car(qtbot, window, name):
    qtbot.mouseClick(open_tab(window, "vehicle").choose_button, LEFT)
    [chooser] = (each for each in window.findChildren(QDialog) if each.isVisible())
    qtbot.keyClicks(chooser.search, name)
    qtbot.keyClick(chooser.search, Key.Key_Return)


def test_the_slower_speeds_follow_the_top_speed_until_it_is_fixed(qtbot, modern):
    panel = open_tab(modern, "vehicle")
    type_into(qtbot, panel.fields["speed_kmh"], "130")
    assert (speeds_of(modern), steps(modern)) == ((130, 120, 110, 100), ["Change top speed"])
    assert panel.speed_note.text() == "The planner may slow down to 100 km/h."
    assert panel.range_note.text() == "Range at 130 km/h: about 295 km."
    modern.preferences.set_miles(True)
    type_into(qtbot, panel.fields["speed_kmh"], "75")
    assert [speed / 1.609344 for speed in speeds_of(modern)] == pytest.approx([75, 70, 65, 60])
    tick(qtbot, panel.fixed_speed.box)
    type_into(qtbot, panel.fields["speed_kmh"], "70")
    assert driving.cruising_speeds(modern.document.trip) == (pytest.approx(112.65408),)
    tick(qtbot, panel.fixed_speed.box)
    assert len(speeds_of(modern)) == 4


def test_another_car_keeps_the_speeds_or_brings_its_own(qtbot, modern):
    type_into(qtbot, open_tab(modern, "vehicle").fields["speed_kmh"], "130")
    choose_car(qtbot, modern, "id4")
    assert (car_of(modern).make, speeds_of(modern)) == ("Volkswagen", (130, 120, 110, 100))
    saved_cars.save_car(default_vehicle().replace(name="Mine", speed_kmh=120))
    choose_car(qtbot, modern, "mine")
    assert speeds_of(modern) == (120, 110, 100, 90)
    tick(qtbot, open_tab(modern, "vehicle").fixed_speed.box)
    choose_car(qtbot, modern, "id3")
    assert driving.cruising_speeds(modern.document.trip) == (120,)


def test_an_old_trip_keeps_its_figures_until_speed_is_let_count(qtbot, open_panels):
    window = open_panels(segment_trip(vehicle={"consumption_factor": 1.25}))
    panel = open_tab(window, "vehicle")
    qtbot.mouseClick(panel.condition.heading, LEFT)
    assert panel.speed_note.text() == "Speed does not affect this car's consumption."
    assert not panel.fixed_speed.isVisible()
    type_into(qtbot, panel.fields["speed_kmh"], "120")
    assert (speeds_of(window), driving.range_km(window.document.trip)) == ((), 200)
    qtbot.mouseClick(panel.upgrade_button, LEFT)
    trip = window.document.trip
    assert (speeds_of(window), len(steps(window))) == ((120, 110, 100, 90), 2)
    assert driving.range_km(trip) == pytest.approx(200)
    assert driving.range_km(trip, speed_kmh=90) > 260
    assert panel.fields["consumption_factor"].isVisible()
    assert not panel.upgrade_button.isVisible()


def test_a_driver_calibrates_the_consumption(qtbot, modern):
    panel = open_tab(modern, "vehicle")
    type_into(qtbot, panel.fields["consumption_kwh_per_100km"], "21")
    type_into(qtbot, panel.fields["reference_speed_kmh"], "120")
    assert driving.kwh_per_km(modern.document.trip, 120) == pytest.approx(0.21)
    assert car_of(modern).drag_share > default_vehicle().drag_share


def test_weather_and_load_belong_to_the_journey(qtbot, modern):
    panel = open_tab(modern, "vehicle")
    qtbot.mouseClick(panel.condition.heading, LEFT)
    assert not panel.fields["consumption_factor"].isVisible()
    fields = panel.conditions.fields
    type_into(qtbot, fields["temperature_c"], "-5 C")
    assert panel.condition.heading.text() == "Weather and load · -5 °C"
    type_into(qtbot, fields["headwind_kmh"], "-15")
    qtbot.mouseClick(panel.conditions.load_buttons["Caravan"], LEFT)
    journey = modern.document.trip.journey
    assert (journey.temperature_c, journey.headwind_kmh) == (-5, -15)
    assert (journey.extra_load_kg, journey.extra_drag, len(steps(modern))) == (1400, 1.4, 3)


def test_a_trip_in_miles_and_dollars_has_fahrenheit_and_pounds(qtbot, open_panels):
    window = open_panels(segment_trip(temperature_c=0).replace(currency="USD"))
    fields = open_tab(window, "vehicle").conditions.fields
    window.preferences.set_miles(True)
    assert fields["temperature_c"].editor.text() == "32"
    type_into(qtbot, fields["temperature_c"], "14")
    type_into(qtbot, fields["extra_load_kg"], "1000")
    journey = window.document.trip.journey
    assert (journey.temperature_c, journey.extra_load_kg) == (-10, 453.59237)
