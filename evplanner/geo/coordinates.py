"""Latitude and longitude as people type them."""

import re

_ASCII_MARKS = str.maketrans("−′’″”", "-''\"\"", "()[]")
_SEPARATOR = r"(?:\s*[,;/]\s*|\s+|(?<=[NSEW]))"


def _angle_pattern(name: str, decimal_mark: str, letter_first: bool) -> str:
    """Degrees, perhaps with minutes, seconds and a compass letter, in groups that begin `name`."""
    fraction = rf"(?:{re.escape(decimal_mark)}\d+)?"
    degrees = rf"(?P<{name}_degrees>[-+]?\d{{1,3}}{fraction})"
    minutes = rf"\s*(?P<{name}_minutes>[0-5]?\d{fraction})\s*'"
    seconds = rf"\s*(?P<{name}_seconds>[0-5]?\d{fraction})\s*(?:\"|'')"
    angle = rf"{degrees}(?:\s*°(?:{minutes}(?:{seconds})?)?)?"
    letter = rf"(?P<{name}_letter>[NSEW])"
    return rf"{letter}\s*{angle}" if letter_first else rf"{angle}(?:\s*{letter})?"


_PATTERNS = [
    re.compile(
        _angle_pattern("first", decimal_mark, letter_first)
        + _SEPARATOR
        + _angle_pattern("second", decimal_mark, letter_first)
    )
    for decimal_mark in ".,"
    for letter_first in (False, True)
]


def parse_coordinates(text: str) -> tuple[float, float] | None:
    """The two angles in `52.37, 4.9`, `52,37 4,9` or `52°22'N 4°54'E`, in range or not.

    Latitude comes first, unless the letters say otherwise.
    """
    typed = text.replace("º", "°").upper().translate(_ASCII_MARKS).strip()
    found = next(filter(None, (pattern.fullmatch(typed) for pattern in _PATTERNS)), None)
    if found is None:
        return None
    first = _degrees(found, "first")
    second = _degrees(found, "second")
    says_lat_first = found["first_letter"] in ("N", "S") or found["second_letter"] in ("E", "W")
    says_lon_first = found["first_letter"] in ("E", "W") or found["second_letter"] in ("N", "S")
    if says_lat_first and says_lon_first:
        return None
    return (second, first) if says_lon_first else (first, second)


def coordinates_text(lat: float, lon: float) -> str:
    """`52.3700° N, 4.9000° E`, which `parse_coordinates` reads back."""
    return f"{abs(lat):.4f}° {'S' if lat < 0 else 'N'}, {abs(lon):.4f}° {'W' if lon < 0 else 'E'}"


def _degrees(found: re.Match[str], name: str) -> float:
    """One of the two angles, negative to the south and west."""
    degrees, minutes, seconds = (
        abs(float((found[f"{name}_{unit}"] or "0").replace(",", ".")))
        for unit in ("degrees", "minutes", "seconds")
    )
    angle = degrees + minutes / 60 + seconds / 3600
    is_negative = found[f"{name}_degrees"].startswith("-") or found[f"{name}_letter"] in ("S", "W")
    return -angle if is_negative else angle
