"""Numbers in a driver's words: "4 h 05", "62 %", "€18.40"."""

import math
from collections.abc import Sequence
from datetime import date, datetime

from evplanner.model.front import Front
from evplanner.model.plan import Plan, Stop

KM_PER_MILE = 1.609344
M_PER_FOOT = 0.3048
SAVED_ROUTE = "saved"  # The `method` of a front that holds one route read from a file.
_SYMBOLS = {"EUR": "€", "USD": "$", "GBP": "£", "JPY": "¥", "INR": "₹"}


def duration(hours: float) -> str:
    """`21 min` or `4 h 05`."""
    whole_h, minutes = divmod(round(hours * 60), 60)
    return f"{whole_h} h {minutes:02}" if whole_h else f"{minutes} min"


def currency_symbol(currency: str) -> str:
    """The sign of a currency that has an unambiguous one, else its code."""
    return _SYMBOLS.get(currency.upper(), currency)


def money(amount: float, currency: str, decimals: int = 2) -> str:
    """`€18.40` or `NOK 210.00`."""
    symbol = currency_symbol(currency)
    return f"{symbol}{' ' if symbol == currency else ''}{amount:,.{decimals}f}"


def estimated_money(amount: float, currency: str) -> str:
    """`about €62`, or `about €0.80` for a small amount."""
    return f"about {money(amount, currency, 0 if amount >= 2 else 2)}"


def percent(share: float) -> str:
    """`62 %`."""
    return f"{round(share * 100)} %"


def charge_range(stop: Stop) -> str:
    """`12 % to 80 %`, with a decimal where the two would look the same."""
    ends = (stop.arrival_soc, stop.departure_soc)
    alike = percent(stop.arrival_soc) == percent(stop.departure_soc)
    return " to ".join(f"{100 * soc:.1f} %" if alike else percent(soc) for soc in ends)


def distance_unit(miles: bool) -> tuple[float, str]:
    """The length in kilometres, and the symbol, of the unit that distances are shown in."""
    return (KM_PER_MILE, "mi") if miles else (1.0, "km")


def distance(km: float, miles: bool = False) -> str:
    """`1,240 km`, `4.5 km` or `771 mi`."""
    unit_km, unit = distance_unit(miles)
    value = km / unit_km
    return f"{value:,.{1 if 0 < value < 9.95 else 0}f} {unit}"


def speed(kmh: float, miles: bool = False) -> str:
    """`110 km/h` or `70 mph`."""
    return f"{kmh / KM_PER_MILE:.0f} mph" if miles else f"{kmh:.0f} km/h"


def height(metres: float, miles: bool = False) -> str:
    """`1,370 m` or `4,500 ft`. Feet are rounded to hundreds."""
    return f"{round(metres / M_PER_FOOT, -2):,.0f} ft" if miles else f"{metres:,.0f} m"


def brief_energy(kwh: float) -> str:
    """`48 kWh`, or `4.5 kWh` for a small amount."""
    return f"{kwh:,.0f} kWh" if kwh >= 10 else energy(kwh)


def energy(kwh: float) -> str:
    """`47.6 kWh`. A tiny amount reads `0.04 kWh`, never as nothing."""
    if 0 < kwh < 0.095:
        return f"{max(kwh, 0.01):.2f} kWh"
    return f"{kwh:,.1f} kWh"


def power(kw: float) -> str:
    """`150 kW` or `7.4 kW`."""
    return f"{round(kw, 1):,.10g} kW"


def unit_price(amount: float, currency: str, unit: str) -> str:
    """`€0.59/kWh` or `$0.134/kWh`."""
    return f"{money(amount, currency, 2 if round(amount, 2) == round(amount, 3) else 3)}/{unit}"


def day(when: date) -> str:
    """`Fri 2 Jul`."""
    return f"{when:%a} {when.day} {when:%b}"


def clock(when: datetime, today: date | None = None) -> str:
    """`14:05` today, and `Fri 2 Jul 01:15` on any other day."""
    return f"{when:%H:%M}" if when.date() == today else f"{day(when)} {when:%H:%M}"


def count(number: int, noun: str) -> str:
    """`1 stop` or `6 stops`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listing(names: Sequence[str]) -> str:
    """`Austria`, `Austria and Slovenia`, or `Austria, Slovenia and Hungary`."""
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def headline(plan: Plan, currency: str) -> str:
    """`15 h 37 · €101.35 · 6 stops`."""
    stops = count(len(plan.stops), "stop") if plan.stops else "no stop"
    return f"{duration(plan.time_h)} · {money(plan.cost, currency)} · {stops}"


def quality(front: Front) -> str:
    """How far the front can be trusted."""
    if front.method == SAVED_ROUTE:
        return "a saved route"
    return {
        "exact": "exact",
        "tolerance": f"proven within {_tolerances(front)}",
        "sampled": "each optimal, but only a sample of the best plans",
        "heuristic": "the best found",
        "cut_short": "cut short: better plans may exist",
    }[front.quality]


def _tolerances(front: Front) -> str:
    """`36 s` or `2 min and €0.25`. Both are rounded up, so that no more is claimed than proven."""
    seconds = max(_rounded_up(front.tolerance_h * 3600), 1)
    time = f"{seconds} s" if seconds < 60 else duration(_rounded_up(seconds / 60) / 60)
    cents = _rounded_up(front.tolerance_cost * 100)
    return f"{time} and {money(cents / 100, front.trip.currency)}" if cents else time


def _rounded_up(value: float) -> int:
    return math.ceil(round(value, 6))
