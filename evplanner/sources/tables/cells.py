"""Text and numbers out of cells, whether typed, exported or taken from JSON."""

import functools
import math
import re
import unicodedata
from typing import Any, NamedTuple

MAX_TEXT = 1000

_BLANKS = {"", "-", "–", "?", "n/a", "#n/a", "null", "none", "nan", "unknown"}
_YES = {"true", "yes", "y", "1", "10", "x", "ja", "oui", "si", "wahr", "vrai"}
_NO = {"false", "no", "n", "0", "00", "nein", "nee", "non", "falsch", "faux"}
_PLAIN_SIGNS = str.maketrans("−–－．，０１２３４５６７８９", "---.,0123456789")
_DIGITS = r"[-+]?(?:\d[\d.,'’ ]*\d|\d|[.,]\d+)(?:[eE][-+]?\d{1,3})?"
_NUMBER = re.compile(rf"(?P<before>[^\d.,+-]*?) ?(?P<digits>{_DIGITS})\.? ?(?P<after>\D*)")
_TWO_READINGS = re.compile(r"[-+]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?P<mark>[.,'’ ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
_WORD_START = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
_NO_POWER = re.compile(r"^(?:a|v|amps?|volts?|v[ad]c)$|level|mode|t[iy]p|ccs|combo|phas|kwh")
_DEGREES = re.compile(
    r"([NSEWO])? ?(\d+(?:[.,]\d+)?) ?°? ?(?:(\d+(?:[.,]\d+)?) ?['′’] ?)?"
    r"(?:(\d+(?:[.,]\d+)?) ?(?:\"|″|”|'') ?)?([NSEWO])?"
)


class Measure(NamedTuple):
    """A number, and the text beside it in lower case."""

    value: float
    unit: str


@functools.lru_cache(maxsize=65536)
def fold(words: str) -> str:
    """Letters and digits alone, blind to case and accents: "Längengrad [DG]" is "langengraddg"."""
    return "".join(c for c in unicodedata.normalize("NFKD", words).casefold() if c.isalnum())


@functools.lru_cache(maxsize=16384)
def spaced(words: str) -> str:
    """Like `fold`, but with a space between words: "maxPower_kW" is "max power k w"."""
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", words) if not unicodedata.combining(c)
    )
    return " ".join(re.findall(r"[^\W_]+", _WORD_START.sub(" ", letters).casefold()))


def is_blank(cell: Any) -> bool:
    """Whether it holds nothing, or a usual word for nothing."""
    if isinstance(cell, str):
        return cell.strip().lower() in _BLANKS
    return cell is None or cell == []


def text(cell: Any) -> str:
    """One clean line. A list's items are joined by commas."""
    if isinstance(cell, list):
        cell = ", ".join(text(item) for item in cell if not isinstance(item, list | dict))
    elif isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    line = "" if cell is None else " ".join(str(cell)[:MAX_TEXT].split())
    if not line.isprintable():
        line = "".join(c for c in line if unicodedata.category(c) not in ("Cc", "Cs"))
    return unicodedata.normalize("NFC", line)


def _plain(cell: Any) -> str:
    return text(cell).translate(_PLAIN_SIGNS)


def flag(cell: Any) -> bool | None:
    """Yes or no, in several languages; None for anything else."""
    word = fold(text(cell))
    if word in _YES:
        return True
    return False if word in _NO else None


def measure(cell: Any, decimal_marks: str = ".,") -> Measure | None:
    """The one number in a cell, and the unit beside it.

    In "1,234" the mark is a decimal one if it is among `decimal_marks`, and otherwise groups
    thousands. With no marks at all, such a number is unreadable.
    """
    if isinstance(cell, bool) or not isinstance(cell, str | int | float):
        return None
    found = _NUMBER.fullmatch(_plain(cell))
    if not found:
        return None
    digits = found["digits"]
    two_readings = _TWO_READINGS.fullmatch(digits)
    if isinstance(cell, str) and two_readings and not decimal_marks:
        return None
    decimal = two_readings and (two_readings["mark"] in decimal_marks or not isinstance(cell, str))
    if not decimal and (grouped := _GROUPED.fullmatch(digits)):
        digits = digits.replace(grouped["mark"], "")
    try:
        value = float(digits.replace(",", "."))
    except ValueError:
        return None
    unit = (found["before"] + found["after"]).lower()
    return Measure(value, unit) if math.isfinite(value) else None


def number(cell: Any) -> float | None:
    """The one number in a cell, whatever its unit."""
    found = measure(cell)
    return found.value if found else None


def power_kw(cell: Any) -> float | None:
    """A believable power. Of several, as in "50 kW; 150 kW", the highest."""
    if isinstance(cell, str | list):
        return _power_in_text(text(cell))
    return _one_power(cell)


@functools.lru_cache(maxsize=4096)
def _power_in_text(words: str) -> float | None:
    parts = re.split(r"[;/|]|, ", re.sub(r"\d+ ?[x×] ?(?=\d)", "", words))
    return max(filter(None, (_one_power(part) for part in parts)), default=None)


def _one_power(cell: Any) -> float | None:
    value, unit = measure(cell) or (0.0, "")
    if unit == "mw":
        value *= 1000
    elif unit in ("w", "watt", "watts") or (value >= 2000 and not unit):
        value /= 1000  # Registers hold watts in their kW columns too.
    elif _NO_POWER.search(unit):
        return None
    return value if 1 <= value <= 1500 else None


def degrees(cell: Any) -> float | None:
    """A coordinate: "48,137", "122.3 W" or "48°08′14″N"."""
    if isinstance(cell, float):
        return cell
    if isinstance(cell, bool | list | dict):
        return None
    words = _plain(cell).upper().lstrip("'")
    if words.endswith(("-", ")")):  # as an accountant's spreadsheet shows a negative number
        words = "-" + words.strip("-()")
    try:
        return float(words.replace(",", ".").rstrip("°"))
    except ValueError:
        found = _DEGREES.fullmatch(words.removeprefix("-"))
    if not found:
        return None
    side_before, *parts, side_after = found.groups()
    whole, minutes, seconds = (float((part or "0").replace(",", ".")) for part in parts)
    negative = words.startswith("-") or (side_before or side_after) in ("S", "W")
    return (whole + minutes / 60 + seconds / 3600) * (-1 if negative else 1)


def position(lat_cell: Any, lon_cell: Any) -> tuple[float, float] | None:
    """Latitude and longitude, if both are on the globe and not the 0, 0 of a missing value."""
    lat = degrees(lat_cell)
    lon = degrees(lon_cell)
    if lat is None or lon is None or not (abs(lat) <= 90 and abs(lon) <= 180) or lat == lon == 0:
        return None
    return lat, lon
