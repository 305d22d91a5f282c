"""Every editable value of a trip: its label, unit, limits and help, for forms and tables alike."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from evplanner.gui.fields.numbers import (
    MINUTES,
    PERCENT,
    Quantity,
    Unit,
    consumption_unit,
    distance_unit,
    money_unit,
    speed_unit,
)
from evplanner.gui.panels.notation import POWER, SHARE, Curve, Flag, Notation, Number, Plugs
from evplanner.model.base import LARGEST


class Units(NamedTuple):
    """What the units of the attributes depend on."""

    currency: str
    miles: bool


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
        return self.notation.quantity.unit.symbol if isinstance(self.notation, Number) else ""

    @property
    def title(self) -> str:
        """The heading of its column: `Power (kW)`."""
        return f"{self.label} ({self.symbol})" if self.symbol else self.label

    @property
    def step_name(self) -> str:
        """What Undo calls a change of it."""
        if isinstance(self.notation, Flag):
            return f"Change “{self.label}”"
        return f"Change {self.label if self.label[:2].isupper() else self.label.lower()}"


Attributes = dict[str, Attribute]  # by field
AttributesIn = Callable[[Units], Attributes]

_TEXT, _FLAG, _SHARE = Notation(), Flag(), Number(SHARE, step=0.01)
_LEAST = 0.001  # of a number that must be positive


def _table(*rows: tuple) -> Attributes:
    return {row[0]: Attribute(*row) for row in rows}


def _amount(unit: Unit, step: float = 0.0) -> Number:
    return Number(Quantity(unit), step, blank_is_zero=True)


def _coordinate(unit: Unit, most: float) -> Number:
    return Number(Quantity(unit, -most, most, optional=True))


_DURATION = _amount(MINUTES, step=1 / 60)


@functools.cache
def trip_attributes(units: Units) -> Attributes:
    """Those of the trip as a whole, and of its network."""
    return _table(
        ("name", "Trip name", _TEXT),
        ("currency", "Currency", _TEXT, "A code such as EUR or USD. Prices are not converted."),
        ("road_factor", "Road factor", Number(Quantity(low=_LEAST), step=0.05),
         "A straight road or an estimated link is this many times the crow's distance"),
    )  # fmt: skip


@functools.cache
def journey_attributes(units: Units) -> Attributes:
    """Those of the journey."""
    return _table(
        ("start_soc", "Starting charge", _SHARE, "The charge when you set off"),
        ("reserve_soc", "Reserve", _SHARE, "The charge never falls below this"),
        ("arrival_soc", "Arrival charge", _SHARE, "The least charge at the destination"),
        ("max_soc", "Charge limit", _SHARE, "No stop charges beyond this"),
        ("extra_stop_h", "Extra per stop", _DURATION,
         "Counted for every stop, so that plans with fewer stops come out ahead"),
        ("max_extra_h", "Longest delay", Number(Quantity(MINUTES, optional=True), step=0.25),
         "Leaves out plans that are this much slower than the fastest", "no limit"),
        ("min_power_kw", "Least power", _amount(POWER.unit, step=10),
         "Weaker chargers are not used"),
    )  # fmt: skip


@functools.cache
def vehicle_attributes(units: Units) -> Attributes:
    """Those of the vehicle."""
    consumption, speed = consumption_unit(units.miles), speed_unit(units.miles)
    return _table(
        ("name", "Car name", _TEXT),
        ("battery_kwh", "Battery", Number(Quantity(Unit("kWh", decimals=2), _LEAST), step=1),
         "The usable capacity when new"),
        ("consumption_kwh_per_100km", "Consumption",
         Number(Quantity(consumption, _LEAST), step=0.5 / consumption.factor),
         "At the speed below, in mild weather"),
        ("speed_kmh", "Speed", Number(Quantity(speed, _LEAST), step=1 / speed.factor),
         "The average on every road that states none of its own"),
        ("approximate", "Figures are approximate", _FLAG,
         "They are typical of the model, and not measured on this car"),
        ("battery_health", "Battery health", Number(Quantity(PERCENT, 0.1, 1), step=0.01),
         "The share of the capacity that is left"),
        ("consumption_factor", "Energy use", Number(Quantity(PERCENT, 0.1, 10), step=0.05),
         "Of the usual consumption: more for cold, speed or a trailer"),
        ("plugs", "Plugs", Plugs(), "Only chargers with one of these plugs are used"),
        ("ac_limit_kw", "AC limit", Number(Quantity(POWER.unit, _LEAST, optional=True)),
         "The most that the car takes from an AC charger", "no limit"),
        ("charging_curve", "Charging curve", Curve()),
    )  # fmt: skip


@functools.cache
def node_attributes(units: Units) -> Attributes:
    """Those of a station or a plain place."""
    distance, degrees = distance_unit(units.miles), Unit("°", decimals=6)
    return _table(
        ("id", "Id", _TEXT, "What the trip file calls it"),
        ("name", "Name", _TEXT),
        ("operator", "Operator", _TEXT),
        ("wait_h", "Wait", _DURATION, "The time that a stop takes before charging begins"),
        ("detour_km", "Detour", _amount(distance, step=1 / distance.factor),
         "The extra driving that a stop takes, there and back"),
        ("illustrative", "Illustrative", _FLAG, "Made up: no such station is known to exist"),
        ("lat", "Latitude", _coordinate(degrees, 90)),
        ("lon", "Longitude", _coordinate(degrees, 180)),
        ("x", "East", _coordinate(distance, LARGEST)),
        ("y", "North", _coordinate(distance, LARGEST)),
    )  # fmt: skip


@functools.cache
def charger_attributes(units: Units) -> Attributes:
    """Those of a charger."""
    currency = units.currency
    return _table(
        ("power_kw", "Power", Number(POWER, step=10)),
        ("price_per_kwh", "Price", Number(Quantity(money_unit(currency, "kWh")), step=0.01)),
        ("price_per_minute", "Time price", _amount(money_unit(currency, "min"), step=0.01),
         "For each minute plugged in"),
        ("session_fee", "Session fee", _amount(money_unit(currency), step=0.5)),
        ("plugs", "Plugs", Plugs(), "With none ticked, every car fits"),
        ("ac", "AC", _FLAG, "Alternating current, so the car's AC limit applies"),
        ("power_assumed", "Power assumed", _FLAG, "A guess, until you type a power"),
        ("price_assumed", "Price assumed", _FLAG, "A guess, until you type a price"),
        ("charging_curve", "Charger curve", Curve()),
    )  # fmt: skip


@functools.cache
def link_attributes(units: Units) -> Attributes:
    """Those of a link."""
    distance, speed = distance_unit(units.miles), speed_unit(units.miles)
    return _table(
        ("start", "From", _TEXT),
        ("end", "To", _TEXT),
        ("km", "Length", Number(Quantity(distance), step=1 / distance.factor)),
        ("km_estimated", "Length estimated", _FLAG,
         "The length follows the positions of the ends, until you type one"),
        ("two_way", "Two-way", _FLAG),
        ("speed_kmh", "Speed", Number(Quantity(speed, _LEAST, optional=True), 1 / speed.factor),
         "", "the car's"),
        ("toll", "Toll", _amount(money_unit(units.currency), step=0.5), "A toll or a fare"),
        ("extra_h", "Extra time", _DURATION, "For a ferry, a border or a queue"),
    )  # fmt: skip


# The flag that marks each value which may be a guess.
GUESS_FLAGS = {"power_kw": "power_assumed", "price_per_kwh": "price_assumed", "km": "km_estimated"}
