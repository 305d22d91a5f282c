"""A source's prices as a charger's tariffs and price periods, in the trip's currency."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from evplanner.model.base import LARGEST
from evplanner.model.tariffs import MAX_PRICE_PERIODS, PricePeriod, Tariff
from evplanner.sources.currency import convert
from evplanner.sources.options import Options
from evplanner.sources.prices import SHARED_SIGNS
from evplanner.sources.site import Price

BELIEVABLE_EUR_PER_KWH = (0.005, 5.0)
# A trip without a departure pays the price of this hour.
MIDDAY_H = 12
TESLA_TARIFF = "Tesla owners"


class TariffReader:
    """Makes tariffs, and records which currencies it converted or could not."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self.converted: set[str] = set()
        self.without_rate: set[str] = set()

    def tariffs(self, prices: Sequence[Price], local_currency: str) -> list[Tariff]:
        """One tariff for each kind of car and name among an outlet's prices, in their order.

        A price for "other cars" is open to all, since a Tesla may pay it too. Unbelievable
        prices, and those that cannot be converted, are dropped.
        """
        fixed = self._options.tariff
        groups: defaultdict[tuple[bool, str], list[Price]] = defaultdict(list)
        for price in prices:
            for_teslas = price.tariff == "tesla"
            if for_teslas and fixed == "other":
                continue
            if converted := self._converted(price, local_currency):
                groups[for_teslas, price.name].append(converted)
        if fixed == "tesla" and any(for_teslas for for_teslas, _ in groups):
            groups = defaultdict(
                list,
                {(False, name): own for (for_teslas, name), own in groups.items() if for_teslas},
            )
        made = (self._tariff(own, *key) for key, own in groups.items())
        return [tariff for tariff in made if tariff]

    def _tariff(self, prices: list[Price], tesla_only: bool, name: str) -> Tariff | None:
        """One tariff's prices. It is marked as assumed where it cannot hold all that they say."""
        fixed_hour = self._options.hour
        usual = _price_at(prices, MIDDAY_H if fixed_hour is None else fixed_hour)
        if fixed_hour is not None:
            if usual is None:
                return None
            spans = []
        else:
            usual = usual or max(prices, key=lambda price: price.per_kwh)
            spans = _spans_of_the_day(prices)
        periods = _periods(spans, usual.per_kwh)
        # A period changes only the price of a kWh.
        simplified = len(periods) > MAX_PRICE_PERIODS or any(
            price is None
            or price.partial
            or (price.per_minute, price.per_session) != (usual.per_minute, usual.per_session)
            for _, _, price in spans
        )
        return Tariff(
            name=name or (TESLA_TARIFF if tesla_only else ""),
            price_per_kwh=usual.per_kwh,
            price_per_minute=usual.per_minute,
            session_fee=usual.per_session,
            price_periods=tuple(periods[:MAX_PRICE_PERIODS]),
            price_assumed=usual.partial or simplified,
            tesla_only=tesla_only,
        )

    def _converted(self, price: Price, local_currency: str) -> Price | None:
        if not any(price.amounts):
            return price
        target = self._options.currency
        currency = price.currency or local_currency
        if sharing := SHARED_SIGNS.get(currency):
            usual = "USD" if currency == "$" else currency
            currency = local_currency if local_currency in sharing else usual
        rate = convert(1, currency, target)
        if rate is None:
            self.without_rate.add(currency or "an unnamed currency")
            return None
        euros = convert(price.per_kwh, currency, "EUR")
        least, most = BELIEVABLE_EUR_PER_KWH
        if (euros and not least <= euros <= most) or max(price.amounts) * rate > LARGEST:
            return None
        if currency != target.upper():
            self.converted.add(currency)
        per_kwh, per_minute, per_session = (float(f"{each * rate:.5g}") for each in price.amounts)
        return price._replace(per_kwh=per_kwh, per_minute=per_minute, per_session=per_session)


def _price_at(prices: list[Price], hour: float) -> Price | None:
    return next((price for price in prices if price.holds_at(hour)), None)


def _spans_of_the_day(prices: list[Price]) -> list[tuple[float, float, Price | None]]:
    """The day from 0 to 24 h, cut wherever a price begins or ends, with the price of each part."""
    cuts = {0.0, 24.0} | {hour % 24 for price in prices for hour in (price.from_h, price.to_h)}
    return [
        (from_h, to_h, _price_at(prices, (from_h + to_h) / 2))
        for from_h, to_h in pairwise(sorted(cuts))
    ]


def _periods(
    spans: list[tuple[float, float, Price | None]], usual_per_kwh: float
) -> list[PricePeriod]:
    """The spans with another price than the usual one. Equal neighbours are joined."""
    periods: list[PricePeriod] = []
    for from_h, to_h, price in spans:
        if price is None or price.per_kwh == usual_per_kwh:
            continue
        if periods and (periods[-1].to_h, periods[-1].price_per_kwh) == (from_h, price.per_kwh):
            from_h = periods.pop().from_h
        periods.append(PricePeriod(from_h=from_h, to_h=to_h, price_per_kwh=price.per_kwh))
    if len(periods) > 1:
        first, last = periods[0], periods[-1]
        if (first.from_h, last.to_h) == (0, 24) and first.price_per_kwh == last.price_per_kwh:
            periods = [*periods[1:-1], last.replace(to_h=first.to_h)]
    return periods
