"""Prices out of free text, where the text leaves no doubt."""

import functools
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from evplanner.sources.currency import currencies
from evplanner.sources.site import Price

MAX_TEXT = 500

# Signs that several currencies share. Where the site lies settles which is meant.
SHARED_SIGNS = {
    "$": ("USD", "CAD", "AUD", "NZD", "MXN", "SGD", "HKD", "TWD", "CLP", "COP", "ARS"),
    "kr": ("NOK", "SEK", "DKK", "ISK"),
    "¥": ("JPY", "CNY"),
}
_SIGNS = {
    "€": "EUR", "euro": "EUR", "euros": "EUR", "£": "GBP", "us$": "USD", "c$": "CAD", "ca$": "CAD",
    "a$": "AUD", "au$": "AUD", "nz$": "NZD", "r$": "BRL", "zł": "PLN", "kč": "CZK", "ft": "HUF",
    "lei": "RON", "₺": "TRY", "₹": "INR", "₩": "KRW", "₪": "ILS", "fr": "CHF", "dollars": "$",
    "$": "$", "kr": "kr", "¥": "¥",
}  # fmt: skip
_CENTS = {
    "ct": "", "cts": "", "c": "", "cent": "", "cents": "", "centimes": "", "c€": "EUR", "¢": "$",
    "p": "GBP", "pence": "GBP", "øre": "kr", "öre": "kr", "rp": "CHF",
}  # fmt: skip
# Well-known codes that the ECB has no rate for: they are named in the summary, not misread.
_OTHER_CODES = "aed ars bam bgn clp cop egp gel jod kzt mad mkd qar rsd rub sar twd uah vnd"

_NUMBER = r"(?<![\d.,])(?:\d{1,6}(?:[.,]\d{1,6})?|[.,]\d{1,6})(?![.,]?\d)"
_UNITS = (
    r"(?P<kwh>kw ?/?h|kilowatt[ -]?hour|kw\b)|(?P<minute>min)|"
    r"(?P<hour>h\b|hrs?\b|hour|std|stunde|heure|uur|hora)|"
    r"(?P<session>session|charge\b|charging session|use\b|visit|ladung|ladevorgang|recharge|flat|"
    r"pauschal|(?:connection|start|activation|transaction)(?: ?fee|geb))"
)
_FEE_FIRST = re.compile(r"(?:session|connection|start|activation|flat) ?(?:fee|gebühr):? ?$")
_CLAUSE_END = re.compile(
    r"[;|+\n]|/ ?(?=[ad]c\b)|(?<!\d),|,(?!\d)|(?<=[a-z]{3})\. | (?:or|and|plus|und|et|zzgl) "
)
_FREE = re.compile(
    r"(?:charging is )?(?:free(?: of charge| charging| to use)?|no (?:fee|charge|cost)|gratis|"
    r"gratuite?|kosten(?:los|frei)|[€$£]? ?0(?:[.,]0+)? ?[€$£]?)[.!]?"
)
_NOT_FOR_CHARGING = re.compile(
    r"idle|idling|overstay|block(?:ing|ier)|congestion|month|monat|mois|annual|year|subscription|"
    r"abonn"
)
_FOR_SOME = re.compile(r"(?<!non-)(?<!non )\b(?:members?|guests?|customers?|permit holders?)\b")
_LATER = re.compile(r"\b(?:after|thereafter|then|ab|nach|danach|après|apres|delà)\b")
_CONDITION = re.compile(
    r"\b(?:after|first|then|from|up to|over|above|max|maximum|minimum|varies|variable|peak|"
    r"ab|nach|bis|après|apres|partir|delà|ht|excl|netto|vat|tax|mo|mon|sa|sat|su|sun|weekends?)\b"
)
_HOURS = re.compile(r"(\d\d?)[:h](\d\d) ?(?:-|–|to) ?(\d\d?)[:h](\d\d)")
_AC = re.compile(r"\b(?:ac|level ?[12]|l[12]|type? ?2)\b")
_DC = re.compile(r"\b(?:dc|dcfc|hpc|level ?3|l3|ccs|chademo|rapid)\b")

Span = tuple[float, float]
_ALL_DAY = (0.0, 24.0)


@dataclass
class _PriceTerms:
    """What a text says of one span of the day. An amount of None is an unclear one."""

    amounts: defaultdict[str, set[float | None]] = field(default_factory=lambda: defaultdict(set))
    currencies: set[str] = field(default_factory=set)
    partial: bool = False
    free: bool = False


@functools.lru_cache(maxsize=8192)
def read_prices(text: str, currency: str = "", ac: bool = False) -> tuple[Price, ...]:
    """The prices for an AC or a DC charger; none where the text is unclear.

    `currency`, if one is to be expected, settles bare numbers, cents and signs such as "$".
    """
    if len(text) > MAX_TEXT:
        return ()
    spans: defaultdict[Span, _PriceTerms] = defaultdict(_PriceTerms)
    for clause in _clauses(unicodedata.normalize("NFKC", text).lower(), ac):
        terms = spans[read_hours(clause) or _ALL_DAY]
        _read_clause(_HOURS.sub("", clause).strip(" :()"), currency, terms)
    always = spans.pop(_ALL_DAY, _PriceTerms())
    # Prices for certain hours come first, because the first that holds is taken.
    prices = [_price(terms, always, span, currency) for span, terms in spans.items()]
    if not spans or "per_kwh" in always.amounts:
        prices.append(_price(always, always, _ALL_DAY, currency))
    return tuple(price for price in prices if price)


def read_hours(text: str) -> Span | None:
    """The span in "04:00 - 09:30", in hours."""
    found = _HOURS.search(text)
    if not found:
        return None
    from_h, from_min, to_h, to_min = map(int, found.groups())
    return from_h + from_min / 60, to_h + (1 if to_min == 59 else to_min / 60)


def is_currency(word: str) -> bool:
    """Whether it is a currency's sign or code."""
    return word.lower() in _signs()


def named_currency(text: str, expected: str = "") -> str:
    """The currency that a heading or a cell such as "Price (£)" names, or else the expected one."""
    words = re.findall(r"[^\W\d_]+\$?|[^\w\s]", text.lower())
    sign = next((_signs()[word] for word in words if word in _signs()), expected)
    return expected if expected in SHARED_SIGNS.get(sign, ()) else sign


def _clauses(text: str, ac: bool) -> Iterator[str]:
    """The parts that speak of this kind of charger. A label such as "DC:" holds until the next."""
    label_is_ac: bool | None = None
    for clause in _CLAUSE_END.split(text):
        names_ac = bool(_AC.search(clause))
        names_dc = bool(_DC.search(clause))
        clause_is_ac = names_ac if names_ac != names_dc else None
        label, colon, rest = clause.partition(": ")
        if colon and (_AC.search(label) or _DC.search(label)):
            label_is_ac = clause_is_ac
            clause = rest
        if (label_is_ac if clause_is_ac is None else clause_is_ac) in (None, ac):
            yield " ".join(_DC.sub("", _AC.sub("", clause)).split())


def _read_clause(clause: str, expected: str, terms: _PriceTerms) -> None:
    if _FREE.fullmatch(clause):
        terms.free = True
    elif _FOR_SOME.search(clause):
        terms.partial |= "only" in clause
    elif not _NOT_FOR_CHARGING.search(clause):
        for found in _amount_pattern().finditer(clause):
            _read_amount(found, expected, terms)


def _read_amount(found: re.Match[str], expected: str, terms: _PriceTerms) -> None:
    # A code after the amount tells which dollar it is: "$0.50 CAD".
    sign = found["after"] if found["after"] in _signs() else found["before"] or found["after"] or ""
    unit = next((name for name in ("kwh", "minute", "hour", "session") if found[name]), None)
    if sign and not unit and _FEE_FIRST.search(found.string[: found.start()]):
        unit = "session"
    if not sign and not (unit and found["per"]):
        return  # It is no money: "3 hour limit", "50 kW".
    # A fee that begins after some time is one that a stop on a trip seldom comes to.
    if not unit or (unit in ("minute", "hour") and _LATER.search(found.string)):
        terms.partial = True
        return
    terms.partial |= bool(_CONDITION.search(found.string))
    currency = (_CENTS[sign] or expected) if sign in _CENTS else _signs().get(sign, expected)
    if expected in SHARED_SIGNS.get(currency, ()):
        currency = expected
    amount = float(found["amount"].replace(",", ".")) / (100 if sign in _CENTS else 1)
    amount /= (float(found["every"] or 1) or 1) * (60 if unit == "hour" else 1)
    name = {"kwh": "per_kwh", "session": "per_session"}.get(unit, "per_minute")
    terms.amounts[name].add(None if found["low"] or found["minus"] else amount)
    terms.currencies.add(currency)


def _price(own: _PriceTerms, always: _PriceTerms, span: Span, expected: str) -> Price | None:
    stated = always.amounts | own.amounts
    clear = {
        name: amount
        for name, amounts in stated.items()
        for amount in amounts
        if len(amounts) == 1 and amount is not None
    }
    partial = own.partial or always.partial or len(clear) < len(stated)
    from_h, to_h = span
    if not any(clear.values()):
        is_free = (own.free or clear) and not partial
        return Price(expected, from_h=from_h, to_h=to_h) if is_free else None
    currency, *other_currencies = own.currencies | always.currencies
    per_kwh = clear.get("per_kwh", 0.0)
    if other_currencies or (partial and not per_kwh):
        return None
    per_minute = clear.get("per_minute", 0.0)
    per_session = clear.get("per_session", 0.0)
    return Price(
        currency, per_kwh, per_minute, per_session, from_h=from_h, to_h=to_h, partial=partial
    )


@functools.cache
def _signs() -> dict[str, str]:
    codes = [*currencies(), *_OTHER_CODES.split()]
    return {code.lower(): code.upper() for code in codes} | _SIGNS


@functools.cache
def _amount_pattern() -> re.Pattern[str]:
    def any_of(signs: list[str]) -> str:
        return "|".join(map(re.escape, sorted(signs, key=len, reverse=True)))

    before = any_of([*_signs()])
    after = any_of([*_signs(), *_CENTS])
    return re.compile(
        rf"(?:(?:(?:{before}) ?)?(?P<low>{_NUMBER}) ?(?:{after})? ?(?:-|–|to|bis|à) ?"
        r"|(?P<minus>(?<!\S)-))?"
        rf"(?:(?<![a-z])(?P<before>{before})\.? ?)?(?P<amount>{_NUMBER})"
        rf"(?: ?(?P<after>{after})(?![a-z])\.?)?(?: ?(?:ttc|ht)\b)?"
        rf" ?(?P<per>/|(?:per|pro|par|por|je|pr|le|la|an?|each|every)\b\.?)?"
        rf" ?(?:(?:(?P<every>\d{{1,3}}) ?(?=min|h))?(?:{_UNITS}))?"
    )
