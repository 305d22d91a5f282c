"""Every editable value of a trip: its label, unit, limits and help, for forms and tables alike."""

import functools
from collections.abc import Callable
from typing import NamedTuple

from evplanner.gui.fields.numbers import (
    MINUTES,
    PERCENT,
    Quantity,
    Unit,
    consumption_unit,
    distance_unit,
    height_unit,
    mass_unit,
    money_unit,
    speed_unit,
    temperature_unit,
)
from evplanner.gui.panels.notation import (
    POWER,
    SHARE,
    Attribute,
    Attributes,
    CurveNotation,
    FlagNotation,
    HourNotation,
    Notation,
    NumberNotation,
    PlugsNotation,
)
from evplanner.gui.panels.price_notation import CardsNotation, PeriodsNotation, TariffsNotation
from evplanner.model.base import LARGEST


class Units(NamedTuple):
    """What the units of the attributes depend on."""

    currency: str
    miles: bool

    @property
    def us_customary(self) -> bool:
        """Whether to show °F, pounds and feet. Britain has miles without them."""
        return self.miles and self.currency == "USD"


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


def _speed(units: Units, *, optional: bool = False) -> NumberNotation:
    unit = speed_unit(units.miles)
    return NumberNotation(Quantity(unit, _MIN_POSITIVE, optional=optional), 1 / unit.factor)


def _price(units: Units, *, optional: bool = False) -> NumberNotation:
    return NumberNotation(Quantity(money_unit(units.currency, "kWh"), optional=optional), 0.01)


def _fees(units: Units) -> tuple[Attribute, Attribute]:
    per_minute = _amount(money_unit(units.currency, "min"), step=0.01)
    return (
        Attribute("price_per_minute", "Time price", per_minute, "For each minute plugged in"),
        Attribute("session_fee", "Session fee", _amount(money_unit(units.currency), step=0.5)),
    )


def _periods(units: Units) -> Attribute:
    attributes = _by_field(
        Attribute("price_per_kwh", "Price", _price(units), "It holds for the whole stop"),
        Attribute("from_h", "Plug in from", HourNotation(), "Local time at the station"),
        Attribute("to_h", "Until", HourNotation(), "The period may run past midnight"),
    )
    return Attribute("price_periods", "Prices by hour", PeriodsNotation(attributes, units.currency))


def _tariffs(units: Units) -> Attribute:
    attributes = _by_field(
        Attribute("name", "Tariff name", _TEXT),
        Attribute("price_per_kwh", "Price", _price(units)),
        *_fees(units),
        Attribute("tesla_only", "For Teslas only", _FLAG),
        Attribute("price_assumed", "Price assumed", _FLAG, "A guess, until you type a price"),
        _periods(units),
    )
    return Attribute("tariffs", "Tariffs", TariffsNotation(attributes, units.currency))


def cards_notation(units: Units) -> CardsNotation:
    """The attributes of the driver's charging cards."""
    price = _price(units, optional=True)
    attributes = _by_field(
        Attribute("operator", "Operator", _TEXT, "Words of its name", "every operator"),
        Attribute("dc_price_per_kwh", "DC price", price, "At fast chargers", "not used on DC"),
        Attribute("ac_price_per_kwh", "AC price", price, "At slow chargers", "not used on AC"),
        *_fees(units),
        Attribute("name", "Card name", _TEXT, "The schedule names it at each stop", "optional"),
    )
    return CardsNotation(attributes, units.currency)


_AVOIDING_TIP = "On the highway map, wherever there is a reasonable other way"
_DURATION = _amount(MINUTES, step=1 / 60)


@functools.cache
def trip_attributes(units: Units) -> Attributes:
    """Those of the trip as a whole, and of its network."""
    return _by_field(
        Attribute("name", "Trip name", _TEXT),
        Attribute(
            "currency",
            "Currency",
            _TEXT,
            "A code such as EUR or USD. Prices and cards are not converted.",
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
    speed = speed_unit(units.miles)
    temperature = temperature_unit(units.us_customary)
    mass = mass_unit(units.us_customary)
    return _by_field(
        Attribute(
            "min_charge_soc",
            "Least charge",
            _SHARE,
            "Every stop adds at least this share of the battery",
        ),
        Attribute(
            "customer_chargers",
            "Use chargers for customers",
            _FLAG,
            "Those meant for customers, guests or a dealer's clients",
        ),
        Attribute("avoid_tolls", "Avoid tolls", _FLAG, _AVOIDING_TIP),
        Attribute("avoid_ferries", "Avoid ferries", _FLAG, _AVOIDING_TIP),
        Attribute(
            "temperature_c",
            "Temperature",
            NumberNotation(Quantity(temperature, -50, 60, optional=True), 1 / temperature.factor),
            "Outside. Cold air, cold tyres and heating all take energy",
            "mild",
        ),
        Attribute(
            "headwind_kmh",
            "Headwind",
            NumberNotation(Quantity(speed, -150, 150), 5 / speed.factor, blank_is_zero=True),
            "On average along the way. A tailwind is negative",
        ),
        Attribute(
            "extra_load_kg",
            "Extra load",
            NumberNotation(Quantity(mass, high=50_000), 50 / mass.factor, blank_is_zero=True),
            "Passengers, luggage and any trailer",
        ),
        Attribute(
            "extra_drag",
            "Extra drag",
            NumberNotation(Quantity(PERCENT, high=10), 0.05, blank_is_zero=True),
            "The air drag of a roof box or trailer, against the car's own",
        ),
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
    mass = mass_unit(units.us_customary)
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
            "What you use at the speed below, on level ground in mild weather",
        ),
        Attribute(
            "reference_speed_kmh",
            "At speed",
            _speed(units, optional=True),
            "The speed at which you measured the consumption",
            "any",
        ),
        Attribute(
            "speed_kmh",
            "Top speed",
            _speed(units),
            "The fastest that you cruise. Slower roads keep their own speed",
        ),
        Attribute("make", "Make", _TEXT, "Some chargers and tariffs are for Teslas only"),
        Attribute(
            "mass_kg",
            "Mass",
            NumberNotation(Quantity(mass, _MIN_POSITIVE, optional=True), 50 / mass.factor),
            "With the driver",
            "hills ignored",
        ),
        Attribute(
            "drag_share",
            "Drag share",
            _SHARE,
            "The share of the stated consumption that is air drag",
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
            "Multiplies the consumption, on top of speed, weather and load",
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
        Attribute("address", "Address", _TEXT),
        Attribute(
            "stalls",
            "Stalls",
            NumberNotation(Quantity(low=1, optional=True, whole=True), step=1),
            "How many cars can charge at once",
        ),
        Attribute(
            "opening_hours", "Opening hours", _TEXT, "Shown in the schedule, but not planned with"
        ),
        Attribute(
            "elevation_m",
            "Elevation",
            NumberNotation(Quantity(height_unit(units.us_customary), -1000, 10_000, optional=True)),
            "Above sea level",
        ),
        Attribute("time_zone", "Time zone", _TEXT, "Such as Europe/Paris", "the origin's"),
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
    return _by_field(
        Attribute("power_kw", "Power", NumberNotation(POWER, step=10)),
        Attribute("price_per_kwh", "Price", _price(units), "What anybody pays"),
        *_fees(units),
        Attribute("plugs", "Plugs", PlugsNotation(), "With none ticked, every car fits"),
        Attribute("ac", "AC", _FLAG, "Alternating current, so the car's AC limit applies"),
        Attribute("power_assumed", "Power assumed", _FLAG, "A guess, until you type a power"),
        Attribute("price_assumed", "Price assumed", _FLAG, "A guess, until you type a price"),
        Attribute("charging_curve", "Charger curve", CurveNotation()),
        Attribute("tesla_only", "Tesla only", _FLAG, "Other makes cannot charge here"),
        Attribute(
            "customers_only",
            "Customers only",
            _FLAG,
            "Used only if the Station filters let such chargers in",
        ),
        _periods(units),
        _tariffs(units),
    )


@functools.cache
def link_attributes(units: Units) -> Attributes:
    """Those of a link."""
    distance = distance_unit(units.miles)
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
            _speed(units, optional=True),
            "It is always driven at this speed",
            "the car's",
        ),
        Attribute(
            "limit_kmh",
            "Speed limit",
            _speed(units, optional=True),
            "The cruising speed is cut to this",
            "none",
        ),
        Attribute(
            "toll", "Toll", _amount(money_unit(units.currency), step=0.5), "A toll or a fare"
        ),
        Attribute("extra_h", "Extra time", _DURATION, "For a ferry, a border or a queue"),
    )


# The flag that marks each value which may be a guess.
GUESS_FLAGS = {"power_kw": "power_assumed", "price_per_kwh": "price_assumed", "km": "km_estimated"}
