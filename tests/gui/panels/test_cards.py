import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QDialogButtonBox

from evplanner.gui.panels.cards import CardsDialog
from evplanner.model import edits
from evplanner.model.tariffs import Card
from evplanner.sources import cards as card_store
from tests.gui.panels.interaction import LEFT, open_tab, steps, tick, type_into
from tests.support import segment_trip

BLUE = Card(name="Blue", operator="Voltway", dc_price_per_kwh=0.39, session_fee=1)


def operated_trip():
    trip = edits.change_nodes(segment_trip(), "A", operator="Amp & Co")
    return edits.change_nodes(trip, "B", operator="Voltway GmbH")


def open_cards(window):
    window.findChild(QAction, "charging-cards").trigger()
    return shown_dialog(window)


def shown_dialog(window):
    return next(each for each in window.findChildren(CardsDialog) if each.isVisible())


def save(qtbot, dialog):
    qtbot.mouseClick(dialog.buttons.button(QDialogButtonBox.StandardButton.Save), LEFT)


def test_cards_are_entered_as_one_step_priced_and_kept(qtbot, open_window, settle):
    window = open_window(operated_trip())
    journey = open_tab(window, "journey")
    qtbot.mouseClick(journey.limits.heading, LEFT)
    qtbot.mouseClick(journey.cards_button, LEFT)
    dialog = shown_dialog(window)
    fields = dialog.cards.fields
    assert fields.keys() == Card.model_fields.keys()
    assert fields["operator"].value == "Amp & Co"
    save(qtbot, dialog)
    assert dialog.error_note.text() == "Give this card a DC or an AC price, or remove it."
    qtbot.keyClicks(fields["ac_price_per_kwh"].editor, "0,1")
    fields["ac_price_per_kwh"].commit()
    qtbot.mouseClick(dialog.cards.add_button, LEFT)
    assert dialog.coverage.text() == "This card works at 1 of the trip's 2 stations."
    type_into(qtbot, fields["dc_price_per_kwh"], "0.3")  # Enter saves.
    cards = (
        Card(operator="Amp & Co", ac_price_per_kwh=0.1),
        Card(operator="Voltway GmbH", dc_price_per_kwh=0.3),
    )
    assert window.document.trip.cards == card_store.saved_cards("EUR") == cards
    assert steps(window) == ["Change charging cards"]
    settle(window)
    assert window.planner.front.plans[0].cost == pytest.approx(10 * 0.2 + 40 * 0.3)


def test_an_operator_is_completed_from_the_trip(qtbot, open_panels):
    dialog = open_cards(open_panels(operated_trip()))
    edit = dialog.cards.fields["operator"].editor
    edit.selectAll()
    qtbot.keyClicks(edit, "gmb")
    qtbot.keyClick(edit.completer().popup(), Qt.Key.Key_Down)
    qtbot.keyClick(edit.completer().popup(), Qt.Key.Key_Return)
    assert dialog.cards.current.operator == "Voltway GmbH"
    assert dialog.isVisible() and not dialog.error_note.text()


def test_cancel_changes_nothing_and_cards_can_be_for_one_trip(qtbot, open_panels):
    window = open_panels(operated_trip().replace(cards=[BLUE]))
    dialog = open_cards(window)
    qtbot.keyClick(dialog.cards.list, Qt.Key.Key_Backspace)
    qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    assert steps(window) == []
    dialog = open_cards(window)
    tick(qtbot, dialog.keep)
    type_into(qtbot, dialog.cards.fields["session_fee"], "0")
    assert window.document.trip.cards == (BLUE.replace(session_fee=0),)
    assert card_store.saved_cards("EUR") == ()


def test_newer_saved_prices_are_offered_to_an_old_trip(qtbot, open_panels):
    newer = BLUE.replace(dc_price_per_kwh=0.45)
    card_store.save_changes("EUR", [], [newer])
    window = open_panels(operated_trip().replace(cards=[BLUE]))
    dialog = open_cards(window)
    assert dialog.cards.records == (BLUE,)
    qtbot.mouseClick(dialog.offer_button, LEFT)
    save(qtbot, dialog)
    assert window.document.trip.cards == (newer,)


def test_cards_in_another_currency_are_converted_only_on_request(qtbot, open_panels):
    card_store.save_changes("EUR", [], [BLUE])
    window = open_panels(operated_trip().replace(currency="NOK"))
    dialog = open_cards(window)
    assert dialog.cards.records == ()
    qtbot.mouseClick(dialog.offer_button, LEFT)
    save(qtbot, dialog)
    [card] = window.document.trip.cards
    assert 3 < card.dc_price_per_kwh < 6 and 8 < card.session_fee < 15
    assert card_store.cards_by_currency() == {"EUR": (BLUE,), "NOK": (card,)}


def test_a_damaged_file_is_explained_and_the_dialog_still_works(qtbot, window, user_folder):
    (user_folder / "my-cards.json").write_text("{")
    dialog = open_cards(window)
    assert "set aside as my-cards.json.damaged-1" in dialog.error_note.text()
    type_into(qtbot, dialog.cards.fields["dc_price_per_kwh"], "0.3")
    assert card_store.saved_cards("EUR") == (Card(dc_price_per_kwh=0.3),)
