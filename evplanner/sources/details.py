"""A site's address, country, stalls and dates, out of cells."""

import contextlib
import datetime
import re
from typing import Any

from evplanner.sources.tables import cells

ALWAYS_OPEN = "24/7"

_MOST_STALLS = 2000
_FIRST_YEAR = 2000
# OCPI, OICP and NOBIL write countries with three letters. Elsewhere the position tells the country.
_ALPHA_3_AND_2 = (
    "ALB:AL AND:AD AUS:AU AUT:AT BEL:BE BGR:BG BIH:BA CAN:CA CHE:CH CYP:CY CZE:CZ DEU:DE DNK:DK "
    "ESP:ES EST:EE FIN:FI FRA:FR GBR:GB GRC:GR HRV:HR HUN:HU IRL:IE ISL:IS ITA:IT LIE:LI LTU:LT "
    "LUX:LU LVA:LV MCO:MC MDA:MD MEX:MX MKD:MK MLT:MT MNE:ME NLD:NL NOR:NO NZL:NZ POL:PL PRT:PT "
    "ROU:RO SMR:SM SRB:RS SVK:SK SVN:SI SWE:SE TUR:TR UKR:UA USA:US"
)
_COUNTRIES = {pair[:3]: pair[4:] for pair in _ALPHA_3_AND_2.split()} | {"UK": "GB", "EL": "GR"}
_YEAR_FIRST = re.compile(r"(?P<year>\d{4})[-/](?P<month>\d\d?)[-/](?P<day>\d\d?)")
_DAY_FIRST = re.compile(r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4})")


def address(street: str, number: str = "", postcode: str = "", town: str = "") -> str:
    """Such as "Am Markt 5, 23552 Lübeck", without the parts that the street already holds."""
    if street and number not in ("0", *street.replace(",", " ").split()):
        street = f"{street} {number}".strip()
    place = " ".join(part for part in (postcode, town) if not _follows_a_comma(part, street))
    return ", ".join(filter(None, (street, place.strip())))


def _follows_a_comma(part: str, street: str) -> bool:
    _, _, rest = street.partition(",")
    return part in rest


def country_code(text: str) -> str:
    """The ISO 3166 alpha-2 code for a code of two or three letters; empty for anything else."""
    code = _COUNTRIES.get(text.upper(), text.upper())
    return code if re.fullmatch("[A-Z]{2}", code) else ""


def stalls(*counts: Any) -> int | None:
    """The sum of some cells, if it is a believable number of stalls."""
    total = sum(cells.number(cell) or 0.0 for cell in counts)
    return int(total) if 1 <= total <= _MOST_STALLS and total == int(total) else None


def iso_day(cell: Any) -> str:
    """The day of a date or a time, as "2026-07-24". Empty if it has two readings, as 1/2/2026."""
    text = cells.text(cell)
    found = _YEAR_FIRST.match(text) or _DAY_FIRST.match(text)
    if found and int(found["year"]) >= _FIRST_YEAR:
        with contextlib.suppress(ValueError):
            return datetime.date(*map(int, found.group("year", "month", "day"))).isoformat()
    return ""
