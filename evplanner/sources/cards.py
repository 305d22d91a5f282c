"""The driver's charging cards, kept for later trips.

They are kept apart for each currency, and never converted unasked: a card's prices abroad are
seldom its home prices at the day's rate.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from evplanner.files.json_file import read_json, validate, write_json
from evplanner.files.user_data import check_version, make_folder, set_aside_if_damaged
from evplanner.locations import user_folder
from evplanner.model.base import Entries, FrozenModel
from evplanner.model.errors import InputError
from evplanner.model.tariffs import MAX_CARDS, Card
from evplanner.sources.currency import convert

FORMAT = "evplanner-cards"
VERSION = 1
_PRICES = ("ac_price_per_kwh", "dc_price_per_kwh", "price_per_minute", "session_fee")

Cards = tuple[Card, ...]


class _SavedCard(Card):
    currency: str


class _CardsFile(FrozenModel):
    format: Literal["evplanner-cards"]
    version: Literal[1]
    cards: Entries[_SavedCard]


def saved_cards(currency: str) -> Cards:
    """The saved cards whose prices are in a currency. It raises as `cards_by_currency` does."""
    return cards_by_currency().get(currency.upper(), ())


def cards_by_currency() -> dict[str, Cards]:
    """All saved cards. A damaged file is set aside, with an `InputError`."""
    path = _path()
    if not path.exists():
        return {}
    with set_aside_if_damaged(path):
        data = read_json(path)
        check_version(data, VERSION, path)
        saved = validate(_CardsFile, data, path).cards
    by_currency: dict[str, list[Card]] = {}
    for each in saved:
        card = Card(**each.model_dump(exclude={"currency"}))
        by_currency.setdefault(each.currency.strip().upper(), []).append(card)
    return {currency: tuple(cards) for currency, cards in by_currency.items()}


def save_changes(currency: str, before: Sequence[Card], after: Sequence[Card]) -> None:
    """Make the changes that turned `before` into `after` to the saved cards too.

    A card that was not touched is saved only if it is new. So the prices in an old trip never
    replace newer ones, and saved cards that the trip lacks stay.
    """
    everything = cards_by_currency()
    removed = set(map(_identity, before)) - set(map(_identity, after))
    kept = [card for card in everything.get(currency, ()) if _identity(card) not in removed]
    known = set(map(_identity, kept))
    changed = [card for card in after if card not in before or _identity(card) not in known]
    everything[currency] = merged(kept, changed)
    if len(everything[currency]) > MAX_CARDS:
        raise InputError(f"at most {MAX_CARDS} cards can be kept for one currency")
    records = [
        {"currency": code, **card.model_dump(mode="json", exclude_defaults=True)}
        for code, cards in everything.items()
        for card in cards
    ]
    make_folder(user_folder())
    write_json(_path(), {"format": FORMAT, "version": VERSION, "cards": records})


def merged(cards: Sequence[Card], newer: Sequence[Card]) -> Cards:
    """Both lists, where a newer card replaces any with the same name and operator."""
    replaced = set(map(_identity, newer))
    return (*(card for card in cards if _identity(card) not in replaced), *newer)


def converted(cards: Sequence[Card], from_currency: str, to_currency: str) -> Cards:
    """The cards with their prices in another currency, or none if there is no rate for it."""
    rate = convert(1.0, from_currency, to_currency)
    if rate is None:
        return ()
    return tuple(
        card.replace(
            **{name: round(price * rate, 3) for name, price in card if name in _PRICES and price}
        )
        for card in cards
    )


def _identity(card: Card) -> tuple[str, str]:
    return card.name.casefold(), card.operator.casefold()


def _path() -> Path:
    return user_folder() / "my-cards.json"
