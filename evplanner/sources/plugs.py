"""Plugs by the many names that sources give them, and the outlets that they make."""

import functools
import re
from collections.abc import Iterable
from typing import cast

from evplanner.model.base import Plug
from evplanner.sources.site import Outlet
from evplanner.sources.tables.cells import spaced

MOST_AC_KW = 44.0
MOST_HOUSEHOLD_KW = 3.7
MOST_OLD_SUPERCHARGER_KW = 150.0  # In North America, these serve only Teslas.

HOUSEHOLD = "household"
UNUSABLE = "unusable"  # a plug that no car of today has

AC_PLUGS = ("type1", "type2")
DC_PLUGS = ("ccs", "ccs1", "ccs2", "chademo")

_START, _END = r"(?<![a-z])", r"(?![a-z])"
_TYPE = rf"(?:t[iy]p[eo]?|tipus|{_START}t) ?"
_ONE, _TWO = r"(?:1|one\b)(?!\d)", r"(?:2|two\b|ii\b)(?!\d)"
_COMBO = rf"(?:ccs|[ck]ombo{_END})"
# Matched against `spaced` text in this order, each taking its words away: "J1772COMBO" is no
# plain J1772. In "CCS 2 x 50 kW", the 2 is a count.
_NAMES = {
    "ccs1": rf"(?:j ?1772|{_TYPE}1) ?{_COMBO}|(?:{_COMBO} ?)+(?:{_TYPE})?{_ONE}(?! ?x)",
    "ccs2": rf"{_TYPE}2 ?{_COMBO}|(?:{_COMBO} ?){{1,2}}(?:{_TYPE})?{_TWO}(?! ?x)",
    "ccs": rf"{_COMBO}|combined charging",
    "chademo": r"c ?h ?a ?d ?e ?m ?o|jevs",
    "nacs": rf"{_START}(?:nacs|tpc){_END}|j ?3400",
    "type2": rf"{_TYPE}{_TWO}(?: tesla)?|menn?ekes|62196 2(?!\d)",
    "type1": rf"{_TYPE}{_ONE}|j ?1772|yazaki",
    "gbt": rf"{_START}gb ?(?:t|[ad]c){_END}",
    UNUSABLE: (
        rf"{_START}(?:mcs|xlr|usb){_END}|megawatt|{_TYPE}3(?!\d)|scame|wireless|indu[ck]ti|"
        r"kabellos|panto|paddle|avcon|roadster|battery swap|chao ?ji|marechal|bike|"
        r"(?:^|type )other$"
    ),
    "tesla": r"tesla|supercharger",
    HOUSEHOLD: (
        rf"sc?huc?ko|{_START}(?:nema|cee){_END}|bs ?1363|domesti|household|haushalt|europlug|"
        rf"commando|60309|{_START}3 ?pin|wall (?:outlet|socket|plug|euro)|caravan|mains|"
        r"\b(?:type ?|typ |tipo )(?:e ?f|[efgjl])\b|^(?:prise )?e ?f$"
    ),
}
_SEPARATORS = re.compile(r"[,;|+\n]|(?<!\bE)/(?!T\b)", re.IGNORECASE)
_MOST_USUAL_AC_KW = 22.5


@functools.lru_cache(maxsize=4096)
def plug_names(text: str) -> tuple[str, ...]:
    """The plugs in a text. "ccs", "tesla" and `HOUSEHOLD` stand for whichever is usual there."""
    found: list[str] = []
    for part in _SEPARATORS.split(text):
        rest = spaced(part)
        in_part = []
        for name, pattern in _NAMES.items():
            rest, times = re.subn(pattern, "#", rest)
            if times:
                in_part.append(name)
        if {"ccs1", "ccs2", "nacs"} & set(in_part):  # "Tesla (CCS2)" is one plug.
            in_part = [name for name in in_part if name not in ("ccs", "tesla")]
        found += in_part
    return tuple(dict.fromkeys(found))


def outlets(
    names: Iterable[str],
    power_kw: float | None,
    position: tuple[float, float] | None,
    ac: bool | None = None,
) -> tuple[Outlet, ...]:
    """The outlets of plugs that share one stated power.

    `names` are as `plug_names` gives them. With none, there is one outlet that fits every car;
    with only unusable ones, there is no outlet. `ac` is None where the source is silent.
    """
    return _outlets(tuple(names), power_kw, uses_american_plugs(position), ac)


def uses_american_plugs(position: tuple[float, float] | None) -> bool:
    """Whether CCS means CCS1 there, and Tesla's plug is NACS."""
    if position is None:
        return False
    lat, lon = position
    north_america = lat > 7 and lon < -50
    korea_or_japan = 30 < lat < 46 and 125.5 < lon < 146 and (lat < 39 or lon > 138)
    return north_america or korea_or_japan


@functools.lru_cache(maxsize=4096)
def _outlets(
    names: tuple[str, ...], power_kw: float | None, american: bool, ac: bool | None
) -> tuple[Outlet, ...]:
    fast = power_kw is not None and power_kw > MOST_AC_KW
    likely_ac = _ac_by_power(power_kw) if ac is None else ac
    # A fast power beside an AC outlet is that of a DC plug, or of the whole site.
    ac_power_kw = None if fast else power_kw
    if not names:
        return (Outlet(None, ac_power_kw if likely_ac else power_kw, likely_ac),)
    plugs = _local_plugs(names, american, likely_ac)
    if not plugs and HOUSEHOLD in names:
        # Any car can use a household socket, with its own cable.
        return (Outlet(None, power_kw and min(power_kw, MOST_HOUSEHOLD_KW), True, household=True),)
    found = []
    for plug in plugs:
        if plug in DC_PLUGS:
            found.append(Outlet(plug, power_kw, False))
        elif plug not in AC_PLUGS:
            found.append(Outlet(plug, power_kw, likely_ac))
        elif ac is not False or not fast:
            found.append(Outlet(plug, ac_power_kw, True))
        elif len(plugs) == 1:
            found.append(Outlet(plug, power_kw, False, tesla_only=True))  # DC through an AC plug
    return tuple(found)


def _ac_by_power(power_kw: float | None) -> bool | None:
    if power_kw is None:
        return None
    return power_kw <= _MOST_USUAL_AC_KW or 42.5 <= power_kw <= MOST_AC_KW  # 63 A on three phases


def _local_plugs(names: tuple[str, ...], american: bool, ac: bool | None) -> list[Plug]:
    if american:
        local = {"ccs": "ccs1", "tesla": "nacs"}
    else:
        local = {"ccs": "ccs2", "tesla": "ccs2" if ac is False else "type2"}
    plugs = (local.get(name, name) for name in names if name not in (HOUSEHOLD, UNUSABLE))
    return cast("list[Plug]", list(dict.fromkeys(plugs)))
