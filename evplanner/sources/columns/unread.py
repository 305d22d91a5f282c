"""The columns that have no meaning, though they look as if they should."""

import re
from collections.abc import Mapping
from itertools import islice
from typing import Any

from evplanner.sources.columns.guessing import share_passing
from evplanner.sources.ratings import USUAL_KW
from evplanner.sources.tables import cells, roles
from evplanner.sources.tables.roles import Role
from evplanner.sources.tables.table import Table

_LIKELY_HEADINGS = {
    "power": f"{roles.POWER_WORDS}|kw(?!h)|watt|speed|velocit",
    "plugs": roles.PLUG_WORDS,
    "price": f"{roles.PRICE_WORDS}(?<!rate)|kwh",
    "status": "status",
}
_SPEED = re.compile(
    r"(?:ultra|semi|super)?(?:rapid|fast|slow|schnell|normal|snel)(?:charg.*|lad.*|a)?"
)


def unread_columns(table: Table, columns: Mapping[str, Role]) -> list[str]:
    """The folded headings of the columns that may hold something for which no column was found."""
    filled = {role.field for role in columns.values()}
    if "plug_count" in filled:
        filled.add("plugs")
    if filled & {"tariffs", "per_minute", "per_session"}:
        filled.add("price")
    unread = []
    for key in islice((key for key in table.headings if key not in columns), 1000):
        last_part = cells.fold(".".join(table.headings[key].split(".")[-2:]))
        likely = [field for field, words in _LIKELY_HEADINGS.items() if re.search(words, last_part)]
        values = table.first_values(key)
        if _look_like_powers(values):
            likely.append("power")
        if values and not filled.issuperset(likely) and not key.endswith("id"):
            unread.append(key)
    return unread


def _look_like_powers(values: list[Any]) -> bool:
    def is_power(text: str) -> bool:
        return cells.power_kw(text) in USUAL_KW or bool(_SPEED.fullmatch(cells.fold(text)))

    return bool(values) and share_passing(values, is_power) >= 0.7
