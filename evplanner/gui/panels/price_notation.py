"""How lists of price periods, tariffs and cards are worded in a form and written in a cell."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from evplanner.files.json_file import parse_json, validate
from evplanner.gui.fields.numbers import Quantity, Unit, money_unit
from evplanner.gui.panels.notation import Attributes, HourNotation, Notation
from evplanner.model import formatting
from evplanner.model.base import FrozenModel
from evplanner.model.errors import InputError
from evplanner.model.network import Charger
from evplanner.model.pricing import card_works_at
from evplanner.model.tariffs import Card, PricePeriod, Tariff

_TIME = r"\s*([\d:.,]+(?:e-\d+)?)\s*"
_PERIOD = re.compile(f"{_TIME}[-–]{_TIME}=(.*)", re.DOTALL)
_HOUR = HourNotation()


@dataclass(frozen=True)
class RecordsNotation(Notation):
    """A tuple of records, each with the fields in `attributes`."""

    attributes: Attributes
    currency: str
    noun: ClassVar[str]

    def describe(self, record: Any) -> str:
        """One record as a line of a list."""
        raise NotImplementedError

    def new_record(self, records: tuple, owner: Any) -> FrozenModel:
        """A record to add after `records` of `owner`. It makes nothing cheaper until edited."""
        raise NotImplementedError

    def edited(self, record: FrozenModel, field: str, value: Any) -> FrozenModel:
        """The record with a value that the user gave."""
        return record.replace(**{field: value})

    def sort_value(self, value: tuple) -> int:
        return len(value)

    def _price(self, price_per_kwh: float) -> str:
        return formatting.unit_price(price_per_kwh, self.currency, "kWh")


class PeriodsNotation(RecordsNotation):
    """`20:00–09:00 = 0.26; 16:00–20:00 = 0.61`."""

    noun = "price by hour"

    def describe(self, record: PricePeriod) -> str:
        return f"{_hours(record)} · {self._price(record.price_per_kwh)}"

    def new_record(self, records: tuple, owner: Charger | Tariff) -> PricePeriod:
        """The night, or else from the end of the last period to the start of the first."""
        if not records:
            return PricePeriod(from_h=22, to_h=6, price_per_kwh=owner.price_per_kwh)
        return PricePeriod(
            from_h=records[-1].to_h, to_h=records[0].from_h, price_per_kwh=owner.price_per_kwh
        )

    def show(self, value: tuple[PricePeriod, ...]) -> str:
        return self.write(value, ".")

    def write(self, value: tuple[PricePeriod, ...], point: str) -> str:
        periods = (f"{_hours(each)} = {Unit().show_exactly(each.price_per_kwh)}" for each in value)
        return "; ".join(periods).replace(".", point)

    def read(self, text: str, decimal_marks: str) -> tuple[PricePeriod, ...]:
        price = Quantity(money_unit(self.currency, "kWh"))
        periods = []
        for part in filter(str.strip, text.split(";")):
            match = _PERIOD.fullmatch(part)
            if match is None:
                raise InputError('write prices by hour like "20:00-09:00 = 0.26; 16-20 = 0.61"')
            period = PricePeriod.build(
                from_h=_HOUR.read(match[1], ".,"),
                to_h=_HOUR.read(match[2], ".,"),
                price_per_kwh=price.read(match[3], ".,"),
            )
            periods.append(period)
        return Charger.build(power_kw=1, price_periods=periods).price_periods


class TariffsNotation(RecordsNotation):
    """Shown by name and price, and copied whole as in the trip file."""

    noun = "tariff"

    def describe(self, record: Tariff) -> str:
        mark = "≈ " if record.price_assumed else ""
        by_hour = ", by hour" if record.price_periods else ""
        return f"{record.name or 'Tariff'} · {mark}{self._price(record.price_per_kwh)}{by_hour}"

    def new_record(self, records: tuple, owner: Charger) -> Tariff:
        return Tariff(
            price_per_kwh=owner.price_per_kwh,
            price_per_minute=owner.price_per_minute,
            session_fee=owner.session_fee,
            price_assumed=True,
        )

    def edited(self, record: FrozenModel, field: str, value: Any) -> FrozenModel:
        confirmed = {"price_assumed": False} if field == "price_per_kwh" else {}
        return record.replace(**confirmed, **{field: value})

    def show(self, value: tuple[Tariff, ...]) -> str:
        return "; ".join(map(self.describe, value))

    def write(self, value: tuple[Tariff, ...], point: str) -> str:
        tariffs = [tariff.model_dump(mode="json", exclude_defaults=True) for tariff in value]
        return json.dumps(tariffs, ensure_ascii=False) if tariffs else ""

    def read(self, text: str, decimal_marks: str) -> tuple[Tariff, ...]:
        if not text.strip():
            return ()
        if not text.lstrip().startswith("["):
            raise InputError("paste a copied cell of tariffs, or edit them under Details")
        fields = {"power_kw": 1, "tariffs": parse_json(text, "the cell")}
        return validate(Charger, fields, "the cell").tariffs


class CardsNotation(RecordsNotation):
    """The driver's charging cards, which no table lists."""

    noun = "card"

    def describe(self, record: Card) -> str:
        parts = [name for name in (record.name, record.operator or "Every operator") if name]
        for current, price in ("DC", record.dc_price_per_kwh), ("AC", record.ac_price_per_kwh):
            if price is not None:
                parts.append(f"{current} {self._price(price)}")
        return " · ".join(parts)

    def new_record(self, records: tuple, owner: Sequence[str]) -> Card:
        """For the first of the operators in `owner` at which no card works yet."""
        uncovered = (
            name
            for name in owner
            if not any(card.operator and card_works_at(card, name) for card in records)
        )
        return Card(operator=next(uncovered, ""))


def _hours(period: PricePeriod) -> str:
    return f"{_HOUR.show(period.from_h)}–{_HOUR.show(period.to_h)}"
