"""Guesses what each column of a table means, from its heading and its first values."""

import re
from collections.abc import Callable, Hashable
from itertools import islice
from statistics import median
from typing import Any

from evplanner.sources import access
from evplanner.sources.columns.groups import column_places
from evplanner.sources.columns.positions import with_one_position
from evplanner.sources.plugs import plug_names
from evplanner.sources.ratings import heading_rating, read_rating
from evplanner.sources.tables import cells, geometry, roles
from evplanner.sources.tables.nesting import Tariffs
from evplanner.sources.tables.roles import Role, roles_of
from evplanner.sources.tables.table import Table

_MOST_SEARCHED_BY_VALUE = 300  # columns
_LEAST_WATTS = 1300  # No charger has as many kilowatts.
_PLAIN_PAIR = re.compile(r"[(\[]?-?\d{1,3}\.\d{3,}[,; ]+-?\d{1,3}\.\d{3,}[)\]]?")
_ABOUT_THE_OWNER = re.compile(r"own|fund|sector|land|propri|eigent|titul|site|parking|name")


def _is_plug(text: str) -> bool:
    return len(text) < 200 and bool(plug_names(text))


def _is_power(text: str) -> bool:
    rating = read_rating(text)
    return bool(cells.power_kw(text) or rating.stated_kw or rating.amperes)


def _is_current(text: str) -> bool:
    return read_rating(text).ac is not None


def _is_flag(text: str) -> bool:
    return cells.flag(text) is not None


def _is_number(text: str) -> bool:
    return cells.number(text) is not None


# For a column to fill one of these fields, some of its values must pass the test.
_VALUE_TESTS: dict[str, Callable[[str], bool]] = {
    "plugs": _is_plug,
    "power": lambda text: _is_power(text) or cells.number(text) == 0,
    "current": _is_current,
    "plug_count": lambda text: _is_flag(text) or _is_number(text) or _is_power(text),
    "volts": _is_number,
    "amperes": lambda text: _is_number(text) and not _is_current(text),
    "stalls": _is_number,
    "planned": _is_flag,
    "closed": _is_flag,
}
# A column whose heading says nothing gets a role if this share of its values pass the test.
_BY_VALUES: tuple[tuple[Role, float, Callable[[str], bool]], ...] = (
    (roles.LON_LAT, 0.5, geometry.is_wkt),
    (roles.LAT_LON, 0.8, lambda text: bool(_PLAIN_PAIR.fullmatch(text))),
    (roles.PRICE, 0.5, lambda text: bool(re.search(r"(?i)\d.{0,8}(/|per |pro ) ?kwh", text))),
    (roles.PLUGS, 0.5, lambda text: _is_plug(text) and plug_names(text) != ("tesla",)),
    (roles.POWER, 0.6, lambda text: bool(read_rating(text).stated_kw)),
    (roles.CURRENT, 0.8, lambda text: len(text) < 25 and _is_current(text)),
    (roles.ACCESS, 0.9, lambda text: len(text) < 25 and access.is_access(text)),
    (roles.STATUS, 0.9, lambda text: len(text) < 25 and access.is_status(text)),
)


def guess_columns(table: Table, choices: tuple[Role, ...]) -> dict[str, Role]:
    """The meaning of each column that has one, by its folded heading."""
    guesses = {}
    outer_headings = {
        heading[: dot.start()]
        for heading in table.headings.values()
        for dot in re.finditer(r"\.", heading)
    }
    for key, heading in table.headings.items():
        candidates = roles_of(heading, choices)
        values = table.first_values(key) if candidates else []
        # A list that is empty in some record has a heading of its own there.
        if not values and heading in outer_headings:
            continue
        if role := next((each for each in candidates if _suits(each, heading, values)), None):
            guesses[key] = _in_its_unit(role, heading, values)
    if choices is roles.STATION_ROLES:
        guesses |= _guess_by_values(table, guesses)
        guesses = _names_beside_the_position(table, guesses) | guesses
    return with_one_position(table, _best_of_rivals(table, guesses))


def share_passing(values: list[Any], test: Callable[[str], bool]) -> float:
    """The share of some cells, at least one, whose text passes the test."""
    return sum(test(cells.text(value)) for value in values) / len(values)


def _suits(role: Role, heading: str, values: list[Any]) -> bool:
    if role.field == "power" and heading_rating(heading).stated_kw:
        return False  # Under "22 kW" stands how many there are.
    if not values:
        return role.field not in ("lat_lon", "lon_lat", "tariffs")
    if role.field in ("lat_lon", "lon_lat"):
        return any(geometry.is_wkt(cell) or _pair_position(cell) for cell in values)
    if role.field == "tariffs":
        is_ids = cells.fold(heading).endswith(("id", "ids"))
        return is_ids or any(isinstance(cell, Tariffs) for cell in values)
    if role.field in ("status", "access"):  # Numbers other than 0 and 1 are a source's own codes.
        return not any(str(cell).isdecimal() and not _is_flag(str(cell)) for cell in values)
    test = _VALUE_TESTS.get(role.field)
    return test is None or share_passing(values, test) > 0


def _pair_position(cell: Any) -> bool:
    first, second = geometry.pair(cell)
    return bool(cells.position(first, second) or cells.position(second, first))


def _in_its_unit(role: Role, heading: str, values: list[Any]) -> Role:
    if role.field == "lat_lon" and any(map(geometry.is_wkt, values)):
        return roles.LON_LAT
    if role is roles.POWER:
        numbers = list(filter(None, map(cells.number, values)))
        if (
            re.search(r"[(\[_ ]w(?:atts?)?[)\]]?$", heading.lower())
            or median(numbers or [0]) > _LEAST_WATTS
        ):
            return roles.POWER_W
    return role


def _guess_by_values(table: Table, guesses: dict[str, Role]) -> dict[str, Role]:
    filled = {role.field for key, role in guesses.items() if table.first_values(key)}
    if not filled.isdisjoint(roles.POSITION_FIELDS):
        filled.update(roles.POSITION_FIELDS)
    if "plug_count" in filled:
        filled.add("plugs")
    wanted = [(role, share, test) for role, share, test in _BY_VALUES if role.field not in filled]
    found = {}
    for key in islice(
        (key for key in table.headings if key not in guesses), _MOST_SEARCHED_BY_VALUE
    ):
        values = table.first_values(key)
        for role, least_share, test in wanted if values else ():
            about_the_owner = role is roles.ACCESS and _ABOUT_THE_OWNER.search(key)
            if not about_the_owner and share_passing(values, test) >= least_share:
                found[key] = role
                break
    return found


def _names_beside_the_position(table: Table, guesses: dict[str, Role]) -> dict[str, Role]:
    """The object that holds the position is the site, whatever it is called."""
    found = {}
    for key, role in guesses.items():
        outer, _, _ = table.headings[key].partition(".")
        name_key = cells.fold(f"{outer}.name")
        if role.field in roles.POSITION_FIELDS and name_key in table.headings:
            found[name_key] = roles.NAME
    return found


def _best_of_rivals(table: Table, guesses: dict[str, Role]) -> dict[str, Role]:
    """One column for each field: of the site, or of each connector and each nested object."""
    rivals: dict[Hashable, list[str]] = {}
    for key, place in column_places(table.headings, guesses).items():
        rivals.setdefault(place, []).append(key)
    best = {max(keys, key=lambda key: _merit(table, key, guesses[key])) for keys in rivals.values()}
    return {key: guesses[key] for key in table.headings if key in best}


def _merit(table: Table, key: str, role: Role) -> tuple[bool, int, bool, bool]:
    """A column with values wins, then the outermost, then the one with the more telling heading."""
    values = table.first_values(key)
    if role.field in ("lat", "lon", "x", "y", "km", "speed_kmh"):
        values = [cell for cell in values if cells.degrees(cell) or cells.number(cell)]
    is_stopgap = re.search("^weight$|total|(?<!kilo)min(?!ute)|^countrycode$|ownedby|brand", key)
    is_telling = re.search("kw|kilowatt", key) if role.field == "power" else key == "evseid"
    return bool(values), -table.headings[key].count("."), not is_stopgap, bool(is_telling)
