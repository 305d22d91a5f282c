"""Prices out of the structured tariffs of OCPI (2.1.1 and 2.2) and DATEX II."""

import datetime
import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from evplanner.model.base import LARGEST
from evplanner.sources import details
from evplanner.sources.site import Price, Skip
from evplanner.sources.tables import cells
from evplanner.sources.tables.nesting import Tariffs
from evplanner.sources.tables.table import Row, Table

# Each kind of component: the field of `Price` that it fills, and the factor to that field's unit.
_KINDS = {
    "energy": ("per_kwh", 1.0),
    "time": ("per_minute", 1 / 60),
    "flat": ("per_session", 1.0),
    "priceperkwh": ("per_kwh", 1.0),
    "priceperminute": ("per_minute", 1.0),
    "flatrate": ("per_session", 1.0),
    "baseprice": ("per_session", 1.0),
    "free": ("per_kwh", 0.0),
}
_LATER = ("min_kwh", "min_duration", "timeBasedApplicability.fromMinute")
_OTHER_LIMITS = (
    "max_kwh", "max_duration", "min_power", "max_power", "min_current", "max_current",
    "timeBasedApplicability.toMinute",
)  # fmt: skip
_CLOCK = re.compile(r"([01]?\d|2[0-4]):([0-5]\d)")
_MOST_COMPONENTS = 200


class SourceTariff(NamedTuple):
    """One tariff of a source."""

    prices: tuple[Price, ...]  # by the hour; none if it has expired or is unreadable
    ad_hoc: bool  # for drivers without a contract
    dated: str


class _Component(NamedTuple):
    price: Price  # with one amount, and its hours
    field: str  # the one that holds that amount
    applies: bool  # from the start of a session on a working day


TariffsById = Mapping[tuple[str, str], SourceTariff]  # by the operator's party id, and its own


def is_tariff_list(table: Table) -> bool:
    """Whether its rows are OCPI tariffs."""
    return table.has("elements.price_components", "currency")


def tariffs_in(tables: Iterable[Table]) -> TariffsById:
    """The OCPI tariffs that these tables list, as their rows or beside them."""
    found = {}
    for table in tables:
        beside = (cell for cell in table.outer.cells.values() if isinstance(cell, Tariffs))
        rows = [Row.of_record(item) for tariffs in beside for item in tariffs]
        for row in [*rows, *(table.rows() if is_tariff_list(table) else ())]:
            tariff = read_tariff(row)
            found[row.text("party_id"), row.text("id")] = tariff
            found["", row.text("id")] = tariff
    return found


def read_tariff(row: Row) -> SourceTariff:
    """An OCPI tariff or a DATEX II energy rate, with tax added where its rate is stated."""
    currency = row.text("currency", "applicableCurrency").upper()[:3]
    try:
        components = [*_ocpi_components(row), *_datex_components(row)][:_MOST_COMPONENTS]
    except Skip:
        components = []
    if not _holds_today(row, "start_date_time", "end_date_time"):
        components = []
    has_bounds = any(key.startswith(("minprice", "maxprice")) and row.get(key) for key in row.cells)
    partial = has_bounds or any(each.price.partial or not each.applies for each in components)
    prices = _by_hour([each for each in components if each.applies])
    return SourceTariff(
        tuple(price._replace(currency=currency, partial=partial) for price in prices),
        ad_hoc=row.word("type", "ratePolicy").startswith("adhoc"),
        dated=details.iso_day(row.get("last_updated")),
    )


def prices_of(tariffs: list[SourceTariff]) -> tuple[Price, ...]:
    """The prices of a connector's tariffs. If some need no contract, only those count."""
    usable = [each for each in tariffs if each.prices]
    offered = [each for each in usable if each.ad_hoc] or usable
    distinct = list(dict.fromkeys(each.prices for each in offered))
    if len(distinct) == 1:
        return distinct[0]
    return tuple(
        price._replace(name=f"Tariff {number}")
        for number, prices in enumerate(distinct, start=1)
        for price in prices
    )


def _ocpi_components(tariff: Row) -> Iterator[_Component]:
    for element in tariff.rows("elements"):
        limits = Row({key.removeprefix("restrictions"): c for key, c in element.cells.items()})
        if limits.get("reservation") or not _holds_today(limits, "start_date", "end_date"):
            continue
        span = _span(limits.text("start_time"), limits.text("end_time"))
        for part in element.rows("price_components"):
            amount = _with_tax(part.get("price"), part.get("vat"))
            yield from _component(part.word("type"), amount, span, limits)


def _datex_components(rate: Row) -> Iterator[_Component]:
    stem = cells.fold("overallPeriod.validPeriod.recurringTimePeriodOfDay")
    for part in rate.rows("energyPrice"):
        untaxed = cells.flag(part.get("taxIncluded")) is False
        value = 0 if part.word("priceType") == "free" else part.get("value")
        amount = _with_tax(value, part.get("taxRate") if untaxed else None)
        starts = part.values(f"{stem}starttimeofperiod")
        ends = part.values(f"{stem}endtimeofperiod")
        spans = [_span(str(start), str(end)) for start, end in zip(starts, ends, strict=False)]
        for span in spans or [(0.0, 24.0)]:
            yield from _component(part.word("priceType"), amount, span, part)


def _component(
    kind: str, amount: float | None, span: tuple[float, float], limits: Row
) -> Iterator[_Component]:
    """Nothing for a kind that a charging stop does not pay, such as parking.

    Raises `Skip` for a missing amount: without it, the tariff would look too cheap.
    """
    if kind not in _KINDS:
        return
    if amount is None:
        raise Skip("with an unreadable price")
    field, factor = _KINDS[kind]
    days = limits.word("day_of_week")
    on_some_days = 0 < days.count("day") < 7
    begins_later = any(cells.number(limits.get(each)) for each in _LATER)
    limited = on_some_days or any(cells.number(limits.get(each)) for each in _OTHER_LIMITS)
    from_h, to_h = span
    price = Price("", from_h=from_h, to_h=to_h, partial=limited)
    applies = not begins_later and (not on_some_days or "wednesday" in days)
    yield _Component(_with_amount(price, field, round(amount * factor, 6)), field, applies)


def _by_hour(components: list[_Component]) -> list[Price]:
    """A price for each span of the day. Of each kind, the first component that holds counts."""
    hours = {0.0, 24.0}
    for component in components:
        hours |= {component.price.from_h, component.price.to_h}
    prices: list[Price] = []
    for from_h, to_h in pairwise(sorted(hours)):
        holding = [each for each in components if each.price.holds_at((from_h + to_h) / 2)]
        if not holding:
            continue
        price = Price("", from_h=from_h, to_h=to_h)
        for each in reversed(holding):
            price = _with_amount(price, each.field, getattr(each.price, each.field))
        if prices and prices[-1].to_h == from_h and prices[-1].amounts == price.amounts:
            price = price._replace(from_h=prices.pop().from_h)
        prices.append(price)
    return prices


def _with_amount(price: Price, field: str, amount: float) -> Price:
    return Price._make((price._asdict() | {field: amount}).values())


def _with_tax(price_cell: object, percent_cell: object) -> float | None:
    price = cells.number(price_cell)
    if price is None:
        return None
    amount = price * (1 + (cells.number(percent_cell) or 0.0) / 100)
    return amount if 0 <= amount <= LARGEST else None


def _span(start: str, end: str) -> tuple[float, float]:
    return _hour(start) % 24, _hour(end) or 24.0


def _hour(clock: str) -> float:
    found = _CLOCK.match(clock)
    if not found:
        return 0.0
    hours, minutes = map(int, found.groups())
    return min(hours + (1 if minutes == 59 else minutes / 60), 24.0)


def _holds_today(row: Row, start: str, end: str) -> bool:
    today = datetime.date.today().isoformat()
    return details.iso_day(row.get(start)) <= today <= (details.iso_day(row.get(end)) or today)
