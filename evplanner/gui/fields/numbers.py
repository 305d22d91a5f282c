"""Numbers as people type them, and the units in which they are shown."""

import math
import re
import unicodedata
from dataclasses import dataclass

from evplanner.model.base import LARGEST
from evplanner.model.errors import InputError
from evplanner.model.formatting import KM_PER_MILE, currency_symbol
from evplanner.model.validation import quoted

_KG_PER_POUND = 0.45359237
_M_PER_FOOT = 0.3048
_PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?P<group>[ '’.,])\d{3}((?P=group)\d{3})*([.,]\d*)?")
_TWO_READINGS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_HOURS = re.compile(r"(\d+(?:[.,]\d+)?) ?(?:h|:(?=\d\d$)) ?([0-5]?\d)?")


def parse_number(text: str, decimal_marks: str = ".") -> float:
    """Read `0.59`, `0,59` or `1 234,5`.

    `1,234` and `1.234` have two readings, and are refused unless their mark is among
    `decimal_marks`.
    """
    digits = unicodedata.normalize("NFKC", text).strip().lower().replace("−", "-")
    if _TWO_READINGS.fullmatch(digits) and digits[-4] not in decimal_marks:
        whole = digits[:-4] + digits[-3:]
        raise InputError(f"{digits} can be read in two ways: write {whole} or {digits}0")
    grouped = None if _PLAIN.fullmatch(digits) else _GROUPED.fullmatch(digits)
    if grouped and not (grouped[3] or "").startswith(grouped["group"]):
        digits = digits.replace(grouped["group"], "")
    if not _PLAIN.fullmatch(digits) or not math.isfinite(number := float(digits.replace(",", "."))):
        raise InputError(f"{quoted(text.strip())} is not a number")
    return number + 0.0  # no negative zero


@dataclass(frozen=True)
class Unit:
    """How a stored number is shown: times `factor` plus `offset`, rounded to `decimals`."""

    symbol: str = ""
    factor: float = 1.0
    decimals: int = 4
    cents: bool = False  # 0.70 rather than 0.7
    offset: float = 0.0

    def show(self, value: float) -> str:
        """The rounded number, without the symbol. A small one is not rounded to nothing."""
        shown = value * self.factor + self.offset
        if 1e-9 <= abs(shown) < 10**-self.decimals:
            return f"{shown:.2g}"
        text = f"{round(shown, self.decimals) + 0.0:.{self.decimals}f}"
        text = text.rstrip("0").rstrip(".") if self.decimals else text
        return f"{text}0" if self.cents and text[-2:-1] == "." else text

    def show_exactly(self, value: float) -> str:
        """The number unrounded, but for the noise of converting it."""
        if self.factor == 1:
            return repr(float(value)).removesuffix(".0")
        return f"{value * self.factor + self.offset:.15g}"

    def read(self, text: str, decimal_marks: str = ".") -> float:
        """The number to store for a text, which may carry the symbol."""
        bare = text.strip().lower()
        whole = self.symbol.lower()
        for symbol in whole, whole.partition("/")[0], whole.removeprefix("°"):
            bare = bare.removesuffix(symbol).removeprefix(symbol).strip()
        if self.symbol == "min" and (hours := _HOURS.fullmatch(bare)):
            return parse_number(hours[1], ".,") + int(hours[2] or 0) / 60
        shown = parse_number(bare if bare != text.strip().lower() else text, decimal_marks)
        # Rounded, so that 57 % is stored as 0.57 and not as 0.5700000000000001.
        return shown if self.factor == 1 else float(f"{(shown - self.offset) / self.factor:.15g}")


@dataclass(frozen=True)
class Quantity:
    """A unit, and the stored values that are allowed. Refusals speak in the unit."""

    unit: Unit = Unit()
    low: float = 0.0
    high: float = LARGEST
    optional: bool = False
    whole: bool = False

    def read(self, text: str, decimal_marks: str = ".") -> float | None:
        """The value of a text; None for an empty one, if that is allowed."""
        if not text.strip():
            if self.optional:
                return None
            raise InputError("a number is needed")
        if self.high * self.unit.factor < 1000:
            decimal_marks = ".,"  # Thousands are out of the question.
        value = self.unit.read(text, decimal_marks)
        if value < self.low:
            least = f"must be at least {self._words(self.low)}"
            raise InputError(least if self.low else "must not be negative")
        if value > self.high:
            raise InputError(f"must be at most {self._words(self.high)}")
        if self.whole and value != round(value):
            raise InputError("must be a whole number")
        return round(value) if self.whole else value

    def _words(self, value: float) -> str:
        return f"{self.unit.show(value)} {self.unit.symbol}".strip()


PERCENT = Unit("%", 100, 1)  # for a share
MINUTES = Unit("min", 60, 1)  # for hours


def distance_unit(miles: bool) -> Unit:
    """For kilometres."""
    return Unit("mi", 1 / KM_PER_MILE, 1) if miles else Unit("km", 1, 1)


def speed_unit(miles: bool) -> Unit:
    """For km/h."""
    return Unit("mph", 1 / KM_PER_MILE, 1) if miles else Unit("km/h", 1, 1)


def consumption_unit(miles: bool) -> Unit:
    """For kWh/100 km."""
    return Unit("kWh/100 mi", KM_PER_MILE, 2) if miles else Unit("kWh/100 km", 1, 2)


def temperature_unit(fahrenheit: bool) -> Unit:
    """For °C."""
    return Unit("°F", 1.8, 1, offset=32) if fahrenheit else Unit("°C", 1, 1)


def mass_unit(pounds: bool) -> Unit:
    """For kilograms."""
    return Unit("lb", 1 / _KG_PER_POUND, 0) if pounds else Unit("kg", 1, 0)


def height_unit(feet: bool) -> Unit:
    """For metres."""
    return Unit("ft", 1 / _M_PER_FOOT, 0) if feet else Unit("m", 1, 0)


def money_unit(currency: str, per: str = "") -> Unit:
    """`€`, or with `per="kWh"`, `€/kWh`."""
    return Unit(currency_symbol(currency) + (f"/{per}" if per else ""), cents=True)
