"""Power and current out of words, such as "CCS 300 kW" or "400V 3-phase max 32A"."""

import functools
import math
import re
from typing import NamedTuple

from evplanner.sources.plugs import MOST_AC_KW, plug_names
from evplanner.sources.tables import cells

USUAL_KW = (3.6, 3.7, 7, 7.2, 7.4, 11, 22, 43, 50, 75, 100, 120, 150, 175, 250, 300, 350, 400)

_NUMBER = r"(?<![\d.,])(\d{1,7}(?:[.,]\d{1,3})?) ?"
_KILOWATTS = re.compile(_NUMBER + r"(?:kw(?! ?/?h)|kva|kilowatts?\b(?![ -]?hour)|квт(?!.?ч))")
_WATTS = re.compile(r"(?<![\d.,])(\d{1,3}[.,]?\d{3}) ?(?:w|watts?)\b")
_VOLTS = re.compile(_NUMBER + r"v(?:olts?|[ad]c)?\b")
_AMPERES = re.compile(_NUMBER + r"a(?:mps?|mperes?)?\b")
# These are matched against `spaced` text.
_THREE_PHASES = re.compile(r"(?:(?<!\d)3|three|drei|tri) ?(?:ph|fas|p\b)|drehstrom")
_ONE_PHASE = re.compile(r"(?:(?<!\d)1|single|one|ein|mono) ?(?:ph|fas|p\b)")
_AC = re.compile(
    r"(?<![a-z])v?ac(?![a-z])|^ca$|altern(?:a|ating|atif|ata)?\b|wechselstrom|wisselstroom|"
    r"\b(?:level|mode) ?[123](?!\d)(?<!level 3)(?<!level3)|tesla destination"
)
_DC = re.compile(
    r"(?<![a-z])(?:v?dc(?:fc)?|hpc)(?![a-z])|^cc$|\bcontinua?\b|gleichstrom|gelijkstroom|"
    r"direct current|\b(?:level ?3|mode ?4)(?!\d)|supercharger"
)
_COMMA_AFTER_PLUG = re.compile(r"((?:type?|ccs|combo) ?[12]|j1772),(?=\d)", re.IGNORECASE)
_ORDINAL = re.compile(r"((?<![\d.,])[1-6]|(?:connector|plug|socket) ?\d|j1772)(?= ?kw)", re.I)
_LIST_END = re.compile(r"[;|\n]|\}, ?\{")
_ITEM_END = re.compile(r"[;|\n]|(?<!\d),|,(?!\d)| (?:and|und|et|&) ")
_LEAST_LINE_VOLTS = 380  # From here on, a voltage is one between phases.


class Rating(NamedTuple):
    """What a source says of a connector's supply. None is what it leaves unsaid."""

    stated_kw: float | None = None
    ac: bool | None = None
    volts: float | None = None
    amperes: float | None = None
    phases: int | None = None

    def filled_from(self, other: "Rating") -> "Rating":
        """This rating, with what it leaves unsaid taken from another."""
        pairs = zip(self, other, strict=True)
        return Rating._make(theirs if own is None else own for own, theirs in pairs)

    @property
    def power_kw(self) -> float | None:
        """The stated power, or else volts times amperes."""
        if self.stated_kw:
            return self.stated_kw
        if self.ac is False:
            return _dc_power_kw(self.volts, self.amperes)
        return ac_power_kw(self.volts, self.amperes, self.phases)


class Connector(NamedTuple):
    """Plugs that share one rating."""

    plug_names: tuple[str, ...]
    rating: Rating


def ac_power_kw(
    volts: float | None, amperes: float | None, phases: int | None = None
) -> float | None:
    """The power of an AC outlet. The voltage may be that of one phase, or that between phases."""
    if not volts or not amperes or not (100 <= volts <= 480 and 5 <= amperes <= 80):
        return None
    factor = math.sqrt(3) if volts >= _LEAST_LINE_VOLTS else (phases or 1)
    return min(round(volts * amperes * factor / 1000, 1), MOST_AC_KW)


def _dc_power_kw(volts: float | None, amperes: float | None) -> float | None:
    if not volts or not amperes or not (100 <= volts <= 1500 and 10 <= amperes <= 1000):
        return None
    return round(volts * amperes / 1000, 1)


@functools.lru_cache(maxsize=4096)
def read_rating(text: str) -> Rating:
    """The values that a text gives with their units. Of several, the highest."""
    lower = text.lower()
    powers_kw = _numbers(_KILOWATTS, lower)
    powers_kw += [float(re.sub("[.,]", "", watts)) / 1000 for watts in _WATTS.findall(lower)]
    words = cells.spaced(text)
    phases = 3 if _THREE_PHASES.search(words) else 1 if _ONE_PHASE.search(words) else None
    says_ac = bool(phases or _AC.search(words))
    says_dc = bool(_DC.search(words))
    return Rating(
        stated_kw=max(filter(None, map(cells.power_kw, powers_kw)), default=None),
        ac=None if says_ac == says_dc else says_ac,
        volts=max(_numbers(_VOLTS, lower), default=None),
        amperes=max(_numbers(_AMPERES, lower), default=None),
        phases=phases,
    )


def heading_rating(heading: str) -> Rating:
    """The power and current that a heading names. "Type 2 kW" and "Plug 1 kW" name no power."""
    return read_rating(_ORDINAL.sub(r"\1;", heading.replace("_", " ")))


@functools.lru_cache(maxsize=4096)
def read_connectors(text: str) -> tuple[Connector, ...]:
    """Each item of a list such as "2 x CCS (150 kW); Type 2, 22 kW".

    A rating that stands alone belongs to the plugs before it, or else to those after it. A text
    without plugs gives one connector, with no names.
    """
    parts = [part for part in _LIST_END.split(text) if part.strip()]
    if len(parts) > 1 and all(map(plug_names, parts)):
        return tuple(connector for part in parts for connector in read_connectors(part))
    found: list[Connector] = []
    leading = Rating()
    for item in _items(text):
        names = plug_names(item)
        rating = read_rating(item)
        if names:
            found.append(Connector(names, rating.filled_from(leading)))
        elif found and not leading.stated_kw:
            found = [_completed(each, rating, last=each is found[-1]) for each in found]
        else:
            leading = rating if rating.stated_kw else leading.filled_from(rating)
    return tuple(found) or (Connector((), read_rating(text)),)


def _completed(connector: Connector, rating: Rating, last: bool) -> Connector:
    if connector.rating.stated_kw and not last:
        return connector
    return connector._replace(rating=connector.rating.filled_from(rating))


def _items(text: str) -> list[str]:
    """The parts between separators, split further where one holds several powers."""
    items = []
    for item in _ITEM_END.split(_COMMA_AFTER_PLUG.sub(r"\1, ", text).replace("İ", "I")):
        powers = list(_KILOWATTS.finditer(item.lower()))
        if len(powers) < 2 or len(plug_names(item)) < 2:
            items.append(item)
            continue
        if plug_names(item[: powers[0].start()]):
            cuts = [power.end() for power in powers[:-1]]
        else:
            cuts = [power.start() for power in powers[1:]]
        items += [item[start:end] for start, end in zip([0, *cuts], [*cuts, None], strict=True)]
    return items


def _numbers(pattern: re.Pattern[str], text: str) -> list[float]:
    return [float(number.replace(",", ".")) for number in pattern.findall(text)]
