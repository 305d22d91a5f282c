"""A site's outlets as a trip's chargers: at the user's tariff, in the trip's currency."""

from collections import Counter
from typing import Any

from evplanner.model import formatting
from evplanner.model.base import LARGEST, Plug
from evplanner.model.errors import InputError
from evplanner.model.network import MAX_CHARGERS, Charger
from evplanner.sources.currency import convert, rates_date
from evplanner.sources.options import TYPICAL_EUR_PER_KWH, Options
from evplanner.sources.prices import SHARED_SIGNS
from evplanner.sources.site import Outlet, Price, Site

BELIEVABLE_EUR_PER_KWH = (0.005, 5.0)
HOUSEHOLD_KW = 2.3


def default_price(options: Options) -> float:
    """What a kWh of unknown price is taken to cost."""
    price = options.price_per_kwh or convert(TYPICAL_EUR_PER_KWH, "EUR", options.currency)
    if price is None:
        raise InputError(
            f"there is no exchange rate for {options.currency}: give a price per kWh in it for "
            "the stations whose price is unknown, or plan the trip in another currency"
        )
    return options.price_per_kwh or round(price, 2)


class Pricer:
    """Makes chargers, and remembers what it had to convert or could not."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.converted: set[str] = set()
        self._without_rate: set[str] = set()
        self._chose_tariff = self._chose_hour = False
        self._made: dict[tuple[tuple[Outlet, ...], str], tuple[Charger, ...]] = {}

    def chargers(self, site: Site) -> tuple[Charger, ...]:
        """Those that the car may use, the most powerful first, without any that another beats."""
        unsettled = any(
            price.currency in ("", *SHARED_SIGNS) and any(price.amounts)
            for outlet in site.outlets
            for price in outlet.prices
        )
        key = site.outlets, self._local_currency(site) if unsettled else ""
        if key not in self._made:
            self._made[key] = self._make(*key)
        return self._made[key]

    def notes(self) -> list[str]:
        """Whose prices these are, and how they came into the trip's currency."""
        options, notes = self.options, []
        if self._chose_tariff or self._chose_hour:
            whom = "Teslas" if options.tariff == "tesla" else "cars other than Teslas"
            choices = (
                f" for {whom}" * self._chose_tariff + f" at {options.hour:02}:00" * self._chose_hour
            )
            notes.append(f"Prices are those{choices}.")
        if self.converted:
            day = rates_date()
            notes.append(
                f"Prices in {', '.join(sorted(self.converted))} were converted to "
                f"{options.currency} at the European Central Bank's rates of {day.day} {day:%B %Y}."
            )
        if self._without_rate:
            notes.append(
                f"There is no exchange rate from {', '.join(sorted(self._without_rate))} to "
                f"{options.currency}, so those prices count as unknown."
            )
        return notes

    def _make(self, outlets: tuple[Outlet, ...], local_currency: str) -> tuple[Charger, ...]:
        options = self.options
        plugs_of: dict[Charger, list[Plug]] = {}
        for outlet in outlets:
            if outlet.tesla_only and options.tariff != "tesla":
                continue
            usual_kw = options.power_kw if outlet.ac is False else options.ac_power_kw
            charger = Charger(
                power_kw=outlet.power_kw or (HOUSEHOLD_KW if outlet.household else usual_kw),
                power_assumed=not outlet.power_kw,
                ac=outlet.ac is not False,
                **self._price_fields(outlet.prices, local_currency),
            )
            plugs_of.setdefault(charger, []).extend([outlet.plug] if outlet.plug else [])
        made = [each.replace(plugs=sorted(set(plugs))) for each, plugs in plugs_of.items()]
        made.sort(key=lambda each: (-each.power_kw, each.power_assumed, -len(each.plugs)))
        kept: list[Charger] = []
        for charger in made:
            if len(kept) < MAX_CHARGERS and not any(_beats(other, charger) for other in kept):
                kept.append(charger)
        return tuple(kept)

    def _price_fields(self, prices: tuple[Price, ...], local_currency: str) -> dict[str, Any]:
        options = self.options
        self._chose_tariff |= any(price.tariff for price in prices)
        self._chose_hour |= any((price.from_h, price.to_h) != (0, 24) for price in prices)
        holding = (
            p for p in prices if p.tariff in ("", options.tariff) and p.holds_at(options.hour)
        )
        price = next(holding, None)
        if price and (amounts := self._amounts(price, local_currency)):
            names = ("price_per_kwh", "price_per_minute", "session_fee")
            return dict(zip(names, amounts, strict=True), price_assumed=price.partial)
        return {"price_per_kwh": default_price(options), "price_assumed": True}

    def _amounts(self, price: Price, local_currency: str) -> list[float] | None:
        if not any(price.amounts):
            return list(price.amounts)
        currency = price.currency or local_currency
        if sharing := SHARED_SIGNS.get(currency):
            usual = "USD" if currency == "$" else currency
            currency = local_currency if local_currency in sharing else usual
        rate = convert(1, currency, self.options.currency)
        if rate is None:
            self._without_rate.add(currency or "an unnamed currency")
            return None
        euros = convert(price.per_kwh, currency, "EUR")
        least, most = BELIEVABLE_EUR_PER_KWH
        if (euros and not least <= euros <= most) or max(price.amounts) * rate > LARGEST:
            return None
        if currency != self.options.currency.upper():
            self.converted.add(currency)
        return [float(f"{amount * rate:.5g}") for amount in price.amounts]

    def _local_currency(self, site: Site) -> str:
        if site.lat is None or site.lon is None:
            return self.options.currency
        from evplanner.geo.places import place_at  # Few sites need the table of towns.

        return place_at(site.lat, site.lon).currency


def assumptions(stations: list[tuple[Charger, ...]], options: Options) -> list[str]:
    """How many stations have a guessed price or power, and how many claim to be free."""
    notes = []
    guessed = [[each for each in chargers if each.price_assumed] for chargers in stations]
    rough = sum(any(_is_stated(each, options) for each in chargers) for chargers in guessed)
    if unknown := sum(map(bool, guessed)) - rough:
        price = formatting.unit_price(default_price(options), options.currency, "kWh")
        notes.append(
            f"Assumed: {price} at {formatting.count(unknown, 'station')} with no clear price."
        )
    if rough:
        notes.append(f"Assumed: a simplified tariff at {formatting.count(rough, 'station')}.")
    if free := sum(any(map(_is_free, chargers)) for chargers in stations):
        notes.append(f"Free, as the source says: {formatting.count(free, 'station')}.")
    powers = Counter(
        guess
        for each in stations
        for guess in {(c.power_kw, c.ac) for c in each if c.power_assumed}
    )
    for (power_kw, ac), number in sorted(powers.items(), reverse=True):
        notes.append(
            f"Assumed: {formatting.power(power_kw)} {'AC' if ac else 'DC'} at "
            f"{formatting.count(number, 'station')} with no stated power."
        )
    return notes


def _is_free(charger: Charger) -> bool:
    return not (charger.price_per_kwh or charger.price_per_minute or charger.session_fee)


def _is_stated(charger: Charger, options: Options) -> bool:
    fees = charger.price_per_minute or charger.session_fee
    return bool(fees) or charger.price_per_kwh != default_price(options)


def _beats(stronger: Charger, weaker: Charger) -> bool:
    """An outlet with no named plug adds nothing to a stronger one, if it costs no less."""
    return (
        (stronger.ac == weaker.ac or not weaker.plugs)
        and set(weaker.plugs) <= set(stronger.plugs)
        and stronger.price_assumed <= weaker.price_assumed
        and stronger.price_per_kwh <= weaker.price_per_kwh
        and stronger.price_per_minute <= weaker.price_per_minute
        and stronger.session_fee <= weaker.session_fee
    )
