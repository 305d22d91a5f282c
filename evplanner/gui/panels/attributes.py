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
from evplanner.gui.panels.notation import (
    POWER,
    SHARE,
    CurveNotation,
    FlagNotation,
    Notation,
    NumberNotation,
    PlugsNotation,
)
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
AttributesIn = Callable[[Units], Attributes]

_TEXT = Notation()
_FLAG = FlagNotation()
_SHARE = NumberNotation(SHARE, step=0.01)
_MIN_POSITIVE = 0.001


def _by_field(*attributes: Attribute) -> Attributes:
    return {attribute.field: attribute for attribute in attributes}


def _amount(unit: Unit, step: float = 0.0) -> NumberNotation:
    return NumberNotation(Quantity(unit), step, blank_is_zero=True)


def _coordinate(unit: Unit, most: float) -> NumberNotation:
    return NumberNotation(Quantity(unit, -most, most, optional=True))


_DURATION = _amount(MINUTES, step=1 / 60)


@functools.cache
def trip_attributes(units: Units) -> Attributes:
    """Those of the trip as a whole, and of its network."""
    return _by_field(
        Attribute("name", "Trip name", _TEXT),
        Attribute(
            "currency", "Currency", _TEXT, "A code such as EUR or USD. Prices are not converted."
        ),
        Attribute(
            "road_factor",
            "Road factor",
            NumberNotation(Quantity(low=_MIN_POSITIVE), step=0.05),
            "A straight road or an estimated link is this many times the straight-line distance",
        ),
    )


@functools.cache
def journey_attributes(units: Units) -> Attributes:
    """Those of the journey."""
    return _by_field(
        Attribute("start_soc", "Starting charge", _SHARE, "The charge when you set off"),
        Attribute("reserve_soc", "Reserve", _SHARE, "The charge never falls below this"),
        Attribute("arrival_soc", "Arrival charge", _SHARE, "The least charge at the destination"),
        Attribute("max_soc", "Charge limit", _SHARE, "No stop charges beyond this"),
        Attribute(
            "extra_stop_h",
            "Extra per stop",
            _DURATION,
            "Counted for every stop, so that plans with fewer stops come out ahead",
        ),
        Attribute(
            "max_extra_h",
            "Longest delay",
            NumberNotation(Quantity(MINUTES, optional=True), step=0.25),
            "Leaves out plans that are this much slower than the fastest",
            "no limit",
        ),
        Attribute(
            "min_power_kw",
            "Least power",
            _amount(POWER.unit, step=10),
            "Weaker chargers are not used",
        ),
    )


@functools.cache
def vehicle_attributes(units: Units) -> Attributes:
    """Those of the vehicle."""
    consumption = consumption_unit(units.miles)
    speed = speed_unit(units.miles)
    return _by_field(
        Attribute("name", "Car name", _TEXT),
        Attribute(
            "battery_kwh",
            "Battery",
            NumberNotation(Quantity(Unit("kWh", decimals=2), _MIN_POSITIVE), step=1),
            "The usable capacity when new",
        ),
        Attribute(
            "consumption_kwh_per_100km",
            "Consumption",
            NumberNotation(Quantity(consumption, _MIN_POSITIVE), step=0.5 / consumption.factor),
            "At the speed below, in mild weather",
        ),
        Attribute(
            "speed_kmh",
            "Speed",
            NumberNotation(Quantity(speed, _MIN_POSITIVE), step=1 / speed.factor),
            "The average on every road that states none of its own",
        ),
        Attribute(
            "approximate",
            "Figures are approximate",
            _FLAG,
            "They are typical of the model, and not measured on this car",
        ),
        Attribute(
            "battery_health",
            "Battery health",
            NumberNotation(Quantity(PERCENT, 0.1, 1), step=0.01),
            "The share of the capacity that is left",
        ),
        Attribute(
            "consumption_factor",
            "Energy use",
            NumberNotation(Quantity(PERCENT, 0.1, 10), step=0.05),
            "Of the usual consumption: more for cold, speed or a trailer",
        ),
        Attribute(
            "plugs", "Plugs", PlugsNotation(), "Only chargers with one of these plugs are used"
        ),
        Attribute(
            "ac_limit_kw",
            "AC limit",
            NumberNotation(Quantity(POWER.unit, _MIN_POSITIVE, optional=True)),
            "The most that the car takes from an AC charger",
            "no limit",
        ),
        Attribute("charging_curve", "Charging curve", CurveNotation()),
    )


@functools.cache
def node_attributes(units: Units) -> Attributes:
    """Those of a station or a plain place."""
    distance = distance_unit(units.miles)
    degrees = Unit("°", decimals=6)
    return _by_field(
        Attribute("id", "Id", _TEXT, "What the trip file calls it"),
        Attribute("name", "Name", _TEXT),
        Attribute("operator", "Operator", _TEXT),
        Attribute("wait_h", "Wait", _DURATION, "The time that a stop takes before charging begins"),
        Attribute(
            "detour_km",
            "Detour",
            _amount(distance, step=1 / distance.factor),
            "The extra driving that a stop takes, there and back",
        ),
        Attribute(
            "illustrative", "Illustrative", _FLAG, "Made up: no such station is known to exist"
        ),
        Attribute("lat", "Latitude", _coordinate(degrees, 90)),
        Attribute("lon", "Longitude", _coordinate(degrees, 180)),
        Attribute("x", "East", _coordinate(distance, LARGEST)),
        Attribute("y", "North", _coordinate(distance, LARGEST)),
    )


@functools.cache
def charger_attributes(units: Units) -> Attributes:
    """Those of a charger."""
    currency = units.currency
    return _by_field(
        Attribute("power_kw", "Power", NumberNotation(POWER, step=10)),
        Attribute(
            "price_per_kwh",
            "Price",
            NumberNotation(Quantity(money_unit(currency, "kWh")), step=0.01),
        ),
        Attribute(
            "price_per_minute",
            "Time price",
            _amount(money_unit(currency, "min"), step=0.01),
            "For each minute plugged in",
        ),
        Attribute("session_fee", "Session fee", _amount(money_unit(currency), step=0.5)),
        Attribute("plugs", "Plugs", PlugsNotation(), "With none ticked, every car fits"),
        Attribute("ac", "AC", _FLAG, "Alternating current, so the car's AC limit applies"),
        Attribute("power_assumed", "Power assumed", _FLAG, "A guess, until you type a power"),
        Attribute("price_assumed", "Price assumed", _FLAG, "A guess, until you type a price"),
        Attribute("charging_curve", "Charger curve", CurveNotation()),
    )


@functools.cache
def link_attributes(units: Units) -> Attributes:
    """Those of a link."""
    distance = distance_unit(units.miles)
    speed = speed_unit(units.miles)
    return _by_field(
        Attribute("start", "From", _TEXT),
        Attribute("end", "To", _TEXT),
        Attribute("km", "Length", NumberNotation(Quantity(distance), step=1 / distance.factor)),
        Attribute(
            "km_estimated",
            "Length estimated",
            _FLAG,
            "The length follows the positions of the ends, until you type one",
        ),
        Attribute("two_way", "Two-way", _FLAG),
        Attribute(
            "speed_kmh",
            "Speed",
            NumberNotation(Quantity(speed, _MIN_POSITIVE, optional=True), 1 / speed.factor),
            "",
            "the car's",
        ),
        Attribute(
            "toll", "Toll", _amount(money_unit(units.currency), step=0.5), "A toll or a fare"
        ),
        Attribute("extra_h", "Extra time", _DURATION, "For a ferry, a border or a queue"),
    )


# The flag that marks each value which may be a guess.
GUESS_FLAGS = {"power_kw": "power_assumed", "price_per_kwh": "price_assumed", "km": "km_estimated"}
