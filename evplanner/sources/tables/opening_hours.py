"""The weekly opening hours of OCPI and OICP, as one line of text."""

from collections import defaultdict
from itertools import groupby
from typing import Any

from evplanner.sources.tables import cells

_DAYS = ("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su")
_OICP_DAYS = {"everyday": range(7), "workdays": range(5), "weekend": range(5, 7)}
_ALL_DAY = ("00:00-23:59", "00:00-24:00", "00:00-00:00")


def weekly_hours(items: list[dict[str, Any]]) -> str:
    """Such as "Mo-Fr 08:00-20:00; Sa 09:00-14:00". Empty if the items are no opening hours."""
    if _lower_keys(items[0]).keys().isdisjoint(("period_begin", "period")):
        return ""
    spans: defaultdict[int, list[str]] = defaultdict(list)
    for item in map(_lower_keys, items):
        for day in _days(item):
            spans[day] += _spans(item)
    parts = []
    for hours, run in groupby(range(7), key=lambda day: ",".join(sorted(spans[day]))):
        first, *others = (_DAYS[day] for day in run)
        if len(others) == 6 and hours in _ALL_DAY:
            return "24/7"
        if hours:
            parts.append(f"{first}-{others[-1]} {hours}" if others else f"{first} {hours}")
    return "; ".join(parts)


def _lower_keys(item: dict[str, Any]) -> dict[str, Any]:
    return {key.lower(): value for key, value in item.items()}


def _days(item: dict[str, Any]) -> list[int]:
    """Counted from 0 for Monday."""
    weekday = cells.number(item.get("weekday"))
    name = cells.text(item.get("on"))
    named = _OICP_DAYS.get(name.lower(), ())
    return [day for day in range(7) if day + 1 == weekday or day in named or name[:2] == _DAYS[day]]


def _spans(item: dict[str, Any]) -> list[str]:
    periods = item.get("period", item)
    spans = []
    for period in periods if isinstance(periods, list) else [periods]:
        if isinstance(period, dict):
            times = _lower_keys(period)
            ends = (times.get(end) or times.get(f"period_{end}") for end in ("begin", "end"))
            spans.append("-".join(map(cells.text, ends)))
    return spans
