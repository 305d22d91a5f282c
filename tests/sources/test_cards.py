import shutil
from pathlib import Path

import pytest

from evplanner.model.errors import InputError
from evplanner.model.tariffs import MAX_CARDS, Card
from evplanner.sources.cards import converted, save_changes, saved_cards

BLUE = Card(name="Blue", operator="Voltway", dc_price_per_kwh=0.39)
RED = Card(operator="Amp", ac_price_per_kwh=0.0)


def test_version_1_of_the_file_is_read_by_currency(user_folder):
    shutil.copy(Path(__file__).with_name("my-cards-v1.json"), user_folder / "my-cards.json")
    assert saved_cards("eur") == (
        BLUE.replace(ac_price_per_kwh=0.29, price_per_minute=0.01, session_fee=1),
    )
    assert saved_cards("GBP") == (Card(dc_price_per_kwh=0.6),)
    assert saved_cards("USD") == ()


def test_only_what_was_changed_in_a_trip_changes_the_saved_cards():
    old_blue = BLUE.replace(dc_price_per_kwh=0.25)
    save_changes("EUR", [], [BLUE])
    save_changes("EUR", [old_blue], [old_blue, RED])
    assert saved_cards("EUR") == (BLUE, RED)
    save_changes("EUR", [RED], [RED.replace(operator="Amp AG")])
    assert saved_cards("EUR") == (BLUE, RED.replace(operator="Amp AG"))
    save_changes("EUR", saved_cards("EUR"), [])
    assert saved_cards("EUR") == ()


def test_an_unknown_key_is_named(user_folder):
    text = Path(__file__).with_name("my-cards-v1.json").read_text(encoding="utf-8")
    (user_folder / "my-cards.json").write_text(text.replace("session_fee", "sesion_fee"))
    with pytest.raises(InputError, match=r'cards\[0\].*"session_fee".*set aside'):
        saved_cards("EUR")


def test_no_more_cards_are_kept_than_a_trip_can_hold():
    save_changes("EUR", [], [RED.replace(name=str(number)) for number in range(MAX_CARDS)])
    with pytest.raises(InputError, match="at most 200 cards"):
        save_changes("EUR", [], [BLUE])


def test_a_newer_file_is_left_alone(user_folder):
    path = user_folder / "my-cards.json"
    path.write_text(newer := '{"format": "evplanner-cards", "version": 2}')
    with pytest.raises(InputError, match="please update"):
        save_changes("EUR", [], [BLUE])
    assert path.read_text() == newer


def test_conversion_keeps_free_and_missing_prices_apart():
    assert converted([RED], "EUR", "USD") == (RED,)
    assert converted([BLUE], "EUR", "XXX") == ()
