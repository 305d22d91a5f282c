from evplanner.model import edits
from evplanner.model.network import Charger, Node
from tests.gui.panels.interaction import open_tab, steps, tick, type_into
from tests.support import segment_trip


def open_via_list(open_panels, *chargers):
    trip = edits.set_via(edits.add(segment_trip(), [Node(id="Hotel", chargers=chargers)]), "Hotel")
    window = open_panels(trip)
    return window, open_tab(window, "journey").via


def test_a_via_point_gets_a_charger_and_a_charge_to_leave_with(qtbot, open_panels):
    window, via = open_via_list(open_panels)
    assert not via.power.isVisible()
    type_into(qtbot, via.stay, "600")
    tick(qtbot, via.can_charge.box)
    [guess] = window.document.trip.network.node("Hotel").chargers
    assert (guess.power_kw, guess.ac, guess.price_assumed) == (11, True, True)
    type_into(qtbot, via.price, "0")
    assert via.assumed.text() == "Assumed: power"
    type_into(qtbot, via.power, "7")
    type_into(qtbot, via.leave_with, "95")
    [charger] = window.document.trip.network.node("Hotel").chargers
    assert (charger.power_kw, charger.price_per_kwh, charger.price_assumed) == (7, 0, False)
    [point] = window.document.trip.journey.via
    assert (point.charge_during_stay, point.leave_soc) == (True, 0.95)

    tick(qtbot, via.during_stay.box)
    assert not window.document.trip.journey.via[0].charge_during_stay
    tick(qtbot, via.can_charge.box)
    assert not window.document.trip.network.node("Hotel").chargers
    assert len(steps(window)) == 7


def test_a_guest_may_use_the_charger_for_guests(qtbot, open_panels):
    window, via = open_via_list(open_panels, Charger(power_kw=50, customers_only=True))
    assert not via.can_charge.value
    tick(qtbot, via.can_charge.box)
    assert window.document.trip.network.node("Hotel").chargers == (Charger(power_kw=50),)
    assert via.can_charge.value and not via.can_charge.isEnabled()
