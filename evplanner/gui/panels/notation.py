"""How each kind of value is labelled, written in a cell, and read from one."""

import math
import re
from dataclasses import dataclass
from typing import Any, get_args

from evplanner.gui.fields.numbers import PERCENT, Quantity, Unit, parse_number
from evplanner.model.base import CurveBands, Plug
from evplanner.model.errors import InputError
from evplanner.model.network import Charger
from evplanner.model.validation import quoted

PLUG_NAMES = dict(
    zip(
        get_args(Plug),
        ("CCS1", "CCS2", "CHAdeMO", "NACS", "Type 1", "Type 2", "GB/T"),
        strict=True,
    )
)
SHARE = Quantity(PERCENT, high=1)
POWER = Quantity(Unit("kW", decimals=1), low=0.001)

# A spreadsheet turns "true" into the word of its own language.
_YES = {"yes", "y", "true", "1", "x", "ja", "wahr", "waar", "oui", "vrai", "sí", "verdadero"}
_NO = {"no", "n", "false", "0", "", "nein", "falsch", "onwaar", "non", "faux", "falso"}
_CLOCK_TIME = re.compile(r"(?P<hours>\d\d?)(?::(?P<minutes>[0-5]\d))?")
# What a spreadsheet would run as a formula, trim, or turn into a number, date or truth value.
_NOT_KEPT = re.compile(
    r"'*(?![1-9]\d{0,10}\Z)([-=+@\s].*|.*\s|[\d.,(][-+\d\s.,:/%e()]*|true|false)",
    re.IGNORECASE | re.DOTALL,
)


@dataclass(frozen=True)
class Notation:
    """Plain text. Subclasses are the other kinds of value."""

    def show(self, value: Any) -> str:
        """The value for the eye."""
        return str(value)

    def write(self, value: Any, point: str) -> str:
        """The value for a spreadsheet whose decimal mark is `point`."""
        return f"'{value}" if _NOT_KEPT.fullmatch(value) else value

    def read(self, text: str, decimal_marks: str) -> Any:
        """The value of a cell, as `show` or `write` or a person wrote it."""
        return text[1:] if text.startswith("'") and _NOT_KEPT.fullmatch(text[1:]) else text.strip()

    def same(self, a: Any, b: Any) -> bool:
        """Whether two values differ by no more than a trip through a spreadsheet."""
        return bool(a == b)

    def sort_value(self, value: Any) -> Any:
        """What a table orders the value by."""
        return value


@dataclass(frozen=True)
class NumberNotation(Notation):
    """A number in a unit."""

    quantity: Quantity
    step: float = 0.0  # of the Up and Down keys
    blank_is_zero: bool = False

    def show(self, value: float | None) -> str:
        return "" if value is None else self.quantity.unit.show(value)

    def write(self, value: float | None, point: str) -> str:
        return "" if value is None else self.quantity.unit.show_exactly(value).replace(".", point)

    def read(self, text: str, decimal_marks: str) -> float | None:
        if self.blank_is_zero and not text.strip():
            return 0.0
        return self.quantity.read(text, decimal_marks)

    def same(self, a: float | None, b: float | None) -> bool:
        # Spreadsheets copy what they display, which is about ten digits.
        if a is None or b is None:
            return a == b
        return math.isclose(a, b, rel_tol=1e-8, abs_tol=1e-12)


class FlagNotation(Notation):
    """Yes or no."""

    def show(self, value: bool) -> str:
        return "yes" if value else "no"

    def write(self, value: bool, point: str) -> str:
        return self.show(value)

    def read(self, text: str, decimal_marks: str) -> bool:
        if (word := text.strip().casefold()) not in _YES | _NO:
            raise InputError(f"must be yes or no, not {quoted(text)}")
        return word in _YES


class PlugsNotation(Notation):
    """`CCS2, Type 2`."""

    def show(self, value: tuple[str, ...]) -> str:
        return ", ".join(PLUG_NAMES[plug] for plug in value)

    def write(self, value: tuple[str, ...], point: str) -> str:
        return self.show(value)

    def read(self, text: str, decimal_marks: str) -> tuple[str, ...]:
        plugs = []
        for name in filter(str.strip, re.split("[,;]", text)):
            if (plug := re.sub(r"\W", "", name.casefold())) not in PLUG_NAMES:
                known = ", ".join(PLUG_NAMES.values())
                raise InputError(f"{quoted(name.strip())} is none of the plugs {known}")
            plugs.append(plug)
        return tuple(plugs)


class CurveNotation(Notation):
    """`50 %: 170 kW; 100 %: 40 kW`."""

    def show(self, value: CurveBands) -> str:
        return self.write(value, ".")

    def write(self, value: CurveBands, point: str) -> str:
        bands = (
            f"{PERCENT.show_exactly(soc)} %: {POWER.unit.show_exactly(kw)} kW" for soc, kw in value
        )
        return "; ".join(bands).replace(".", point)

    def read(self, text: str, decimal_marks: str) -> CurveBands:
        bands = [band.split(":") for band in text.split(";") if band.strip()]
        if any(len(band) != 2 for band in bands):
            raise InputError('write a curve like "50 %: 170 kW; 100 %: 40 kW"')
        curve = [(SHARE.read(soc), POWER.read(kw, ".,")) for soc, kw in bands]
        return Charger.build(power_kw=1, charging_curve=curve).charging_curve

    def same(self, a: CurveBands, b: CurveBands) -> bool:
        return self.show(a) == self.show(b)


class HourNotation(Notation):
    """An hour of the day: `20:30`, or `20.505` for one that is no whole minute."""

    def show(self, value: float) -> str:
        hours, minutes = divmod(round(value * 60), 60)
        if hours + minutes / 60 != value:
            return f"{value:.3f}" if round(value, 3) == value else Unit().show_exactly(value)
        return f"{hours:02}:{minutes:02}"

    def read(self, text: str, decimal_marks: str) -> float:
        clock = _CLOCK_TIME.fullmatch(text.strip())
        if clock:
            hour = int(clock["hours"]) + int(clock["minutes"] or 0) / 60
        elif re.fullmatch(r"\s*\d+[.,]\d\d\s*", text):  # 7.30 is half past seven in many countries.
            raise InputError("write the time with a colon, as in 07:30")
        else:
            hour = parse_number(text, ".,")
        if not 0 <= hour <= 24:
            raise InputError("must be a time from 00:00 to 24:00")
        return hour


@dataclass(frozen=True, eq=False)
class Attribute:
    """One field of a part of the trip."""

    field: str
    label: str
    notation: Notation
    tip: str = ""
    placeholder: str = ""  # what an empty value means

    @property
    def symbol(self) -> str:
        """That of its unit, if it has one."""
        return (
            self.notation.quantity.unit.symbol if isinstance(self.notation, NumberNotation) else ""
        )

    @property
    def title(self) -> str:
        """The heading of its column: `Power (kW)`."""
        return f"{self.label} ({self.symbol})" if self.symbol else self.label

    @property
    def step_name(self) -> str:
        """What Undo calls a change of it."""
        if isinstance(self.notation, FlagNotation):
            return f"Change “{self.label}”"
        return f"Change {self.label if self.label[:2].isupper() else self.label.lower()}"


Attributes = dict[str, Attribute]  # by field
