"""Typical chargers, for stations that are drawn before their figures are known."""

from evplanner.model.network import Charger

USUAL_POWER_KW = 150.0
WALL_BOX_KW = 11.0
# Round guesses at a kilowatt-hour in euros, by power in kW: faster charging costs more.
TYPICAL_PRICES = {22.0: 0.35, 50.0: 0.45, USUAL_POWER_KW: 0.55, 300.0: 0.70}
# Orders of magnitude, not rates: enough to keep a guess plausible where the unit is small.
_UNITS_PER_EURO = {
    "AUD": 1.5, "BRL": 5, "CAD": 1.5, "CNY": 5, "CZK": 25, "DKK": 7, "HUF": 400, "INR": 50,
    "ISK": 150, "JPY": 150, "KRW": 1000, "MXN": 20, "NOK": 10, "NZD": 1.5, "PLN": 4, "RON": 5,
    "SEK": 10, "TRY": 25, "ZAR": 15,
}  # fmt: skip


def typical_charger(currency: str, power_kw: float = USUAL_POWER_KW) -> Charger:
    """A charger of one of the powers in `TYPICAL_PRICES`, with power and price marked assumed."""
    price = TYPICAL_PRICES[power_kw] * _UNITS_PER_EURO.get(currency.upper(), 1)
    return Charger(
        power_kw=power_kw,
        price_per_kwh=round(price, 2),
        ac=power_kw <= 22,
        price_assumed=True,
        power_assumed=True,
    )


def wall_box(currency: str) -> Charger:
    """An AC charger as hotels and homes have, with power and price marked assumed."""
    return typical_charger(currency, min(TYPICAL_PRICES)).replace(power_kw=WALL_BOX_KW)
