"""Plugs by the many names that sources give them, and the outlets that they make."""

import functools
import re
from collections.abc import Iterable

from evplanner.model.base import Plug
from evplanner.sources.site import Outlet
from evplanner.sources.tables.cells import fold

MOST_AC_KW = 44.0

# Matched in this order, each taking its words away: "J1772COMBO" is no plain J1772.
_NAMES = {
    "ccs1": r"j1772combo|ccs(?:type?|combo)?1(?!\d)|combo1(?!\d)|type?1(?:combo|ccs)",
    "ccs2": r"ccs(?:type?|combo)?2(?!\d)|combo2(?!\d)(?:ccs)?|type?2(?:combo|ccs)",
    "ccs": r"ccs|combo",
    "chademo": r"chademo",
    "nacs": r"nacs|j3400|tpc",
    "type2": r"type?2|mennekes|^t2$",
    "type1": r"type?1|j1772",
    "gbt": r"gbt|^gb[ad]c",
    "tesla": r"tesla|supercharger",
    "household": r"schuko|nema|bs1363|domesti|household|typee?f|^ef$|europlug|cee|commando",
}
_SEPARATORS = re.compile(r"[,;|+\n]|/(?!T\b)", re.IGNORECASE)
_AC_PLUGS = ("type1", "type2")
_DC_PLUGS = ("ccs1", "ccs2", "chademo")
_PLUGS: dict[str, Plug] = {
    "ccs1": "ccs1", "ccs2": "ccs2", "chademo": "chademo", "nacs": "nacs",
    "type1": "type1", "type2": "type2", "gbt": "gbt",
}  # fmt: skip


@functools.lru_cache(maxsize=4096)
def plug_names(text: str) -> tuple[str, ...]:
    """The plugs in a text. "ccs", "tesla" and "household" stand for whichever is usual there."""
    found = []
    for part in _SEPARATORS.split(text):
        rest = fold(part)
        for name, pattern in _NAMES.items():
            rest, times = re.subn(pattern, " ", rest)
            found += [name] if times else []
    return tuple(dict.fromkeys(found))


def outlets(
    names: Iterable[str],
    power_kw: float | None,
    position: tuple[float, float] | None,
    ac: bool | None = None,
) -> tuple[Outlet, ...]:
    """The outlets of plugs that share one stated power. `ac` is None where the source is silent."""
    return _outlets(tuple(names), power_kw, bool(position and _uses_american_plugs(*position)), ac)


@functools.lru_cache(maxsize=4096)
def _outlets(
    names: tuple[str, ...], power_kw: float | None, american: bool, ac: bool | None
) -> tuple[Outlet, ...]:
    fast = power_kw is not None and power_kw > MOST_AC_KW
    slow = power_kw is not None and power_kw <= 22
    usual_ac = slow if ac is None else ac
    local = {
        "ccs": "ccs1" if american else "ccs2",
        "tesla": "nacs" if american else "type2" if usual_ac else "ccs2",
    }
    plugs = list(dict.fromkeys(_PLUGS[local.get(n, n)] for n in names if n != "household"))
    if names and not plugs:
        # Any car can use a household socket, with its own cable.
        return (Outlet(None, power_kw and min(power_kw, 3.7), ac=True, household=True),)
    if not plugs:
        return (Outlet(None, None if ac and fast else power_kw, usual_ac),)
    found = []
    for plug in plugs:
        if plug not in _AC_PLUGS:
            found.append(Outlet(plug, power_kw, usual_ac and plug not in _DC_PLUGS))
        elif ac is not False or not fast:
            # A fast power belongs to the DC plug beside this one.
            found.append(Outlet(plug, None if fast else power_kw, ac=True))
        elif len(plugs) == 1:
            found.append(Outlet(plug, power_kw, False, tesla_only=True))  # DC through an AC plug
    return tuple(found) or (Outlet(None, power_kw, False),)


def ac_power_kw(volts: float | None, amperes: float | None) -> float | None:
    """The power of an AC outlet: on three phases if the voltage is one between phases."""
    if not volts or not amperes or not (100 <= volts <= 480 and 0 < amperes <= 80):
        return None
    return round(volts * amperes * (3**0.5 if volts >= 380 else 1) / 1000, 1)


def _uses_american_plugs(lat: float, lon: float) -> bool:
    north_america = lat > 7 and lon < -50
    korea_or_japan = 30 < lat < 46 and 125.5 < lon < 146 and (lat < 39 or lon > 138)
    return north_america or korea_or_japan
