"""Which connector a column speaks of, where a row has columns for several."""

import re
from collections import Counter
from collections.abc import Hashable, Mapping
from typing import NamedTuple

from evplanner.sources.plugs import HOUSEHOLD, plug_names
from evplanner.sources.ratings import Rating, heading_rating
from evplanner.sources.tables.cells import spaced
from evplanner.sources.tables.roles import CONNECTOR_FIELDS, Role

_REPEAT = re.compile(r" \(column \d+\)$")
_NUMBERED = ("plugs", "power", "amperes")
# Every column for one of these counts.
_CUMULATIVE = (
    "status", "access", "private", "planned", "closed", "plug_count", "current", "volts", "amperes",
    "tariffs", "restrictions",
)  # fmt: skip


class ColumnGroup(NamedTuple):
    """What a heading says of its connector: "CCS kW", "DC price" or "connector2Type"."""

    plug_names: tuple[str, ...] = ()
    rating: Rating = Rating()
    number: str = ""


SHARED = ColumnGroup()  # of the columns that speak of all of a row's connectors


def column_groups(
    headings: Mapping[str, str], columns: Mapping[str, Role]
) -> dict[str, ColumnGroup]:
    """The group of each column, by its folded heading. A repeated heading counts as numbered."""
    groups = {}
    seen = Counter[str]()
    for key, role in columns.items():
        heading = _REPEAT.sub("", headings[key])
        seen[heading] += 1
        if role.field not in CONNECTOR_FIELDS or re.fullmatch(r"Column \d+", heading):
            groups[key] = SHARED
        elif seen[heading] > 1:
            groups[key] = ColumnGroup(number=f"repeat {seen[heading]}")
        else:
            groups[key] = _group_of(heading, role)
    fields = Counter(columns[key].field for key in groups if columns[key].field in _NUMBERED)
    if max(fields.values(), default=0) > 1:
        return groups
    # Nothing is repeated, so a number in a heading is not that of a connector.
    return {key: group._replace(number="") for key, group in groups.items()}


def rivals_of(key: str, headings: Mapping[str, str], columns: Mapping[str, Role]) -> list[str]:
    """The other columns that say the same of the same connector, so that only one can count."""
    places = column_places(headings, columns)
    return [other for other, place in places.items() if other != key and place == places[key]]


def column_places(headings: Mapping[str, str], columns: Mapping[str, Role]) -> dict[str, Hashable]:
    """For each column, a value that it shares with its rivals and no other."""
    groups = column_groups(headings, columns)
    places: dict[str, Hashable] = {}
    for key, role in columns.items():
        if role.field in _CUMULATIVE:
            places[key] = role.field, key
        elif role.field in CONNECTOR_FIELDS:
            outer, _, _ = headings[key].rpartition(".")
            places[key] = role.field, groups[key], outer
        else:
            places[key] = role.field
    return places


def _group_of(heading: str, role: Role) -> ColumnGroup:
    rating = heading_rating(heading)
    # Above a column of plugs, "Plug type 2" is the type of the second plug.
    names = () if role.field == "plugs" else plug_names(heading.rpartition("/")[2])
    if re.search(r"level ?1\b", spaced(heading)):
        return ColumnGroup((HOUSEHOLD,))
    if names:
        return ColumnGroup(names[:1], Rating(rating.stated_kw))
    if rating.ac is not None or rating.stated_kw:
        return ColumnGroup(rating=Rating(rating.stated_kw, rating.ac))
    return ColumnGroup(number=" ".join(re.findall(r"\d+", heading)))
