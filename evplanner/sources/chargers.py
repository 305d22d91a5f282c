"""A site's outlets as a trip's chargers, with typical figures where the source has none."""

from enum import Enum, auto
from typing import NamedTuple

from evplanner.model.base import Plug
from evplanner.model.errors import InputError
from evplanner.model.network import MAX_CHARGERS, Charger
from evplanner.model.tariffs import MAX_TARIFFS, Tariff
from evplanner.sources.options import Options
from evplanner.sources.site import Outlet, Site
from evplanner.sources.tariffs import TESLA_TARIFF, TariffReader
from evplanner.sources.typical import TypicalCharger, typical_for

HOUSEHOLD_KW = 2.3
# An outlet that names no current is taken for AC up to this power.
USUAL_MAX_AC_KW = 22.0


class PriceOrigin(Enum):
    """Where a charger's price comes from."""

    STATED = auto()
    SIMPLIFIED = auto()  # stated, but the source says more than a tariff can hold
    STAND_IN = auto()  # a typical price, or the user's for unknown ones


class SiteChargers(NamedTuple):
    """A site's chargers, the most powerful first, and the origins of their prices."""

    chargers: tuple[Charger, ...]
    price_origins: frozenset[PriceOrigin]


class ChargerMaker:
    """Makes the chargers of many sites. Sites with equal outlets share them."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self.tariff_reader = TariffReader(options)
        self._made: dict[tuple[tuple[Outlet, ...], TypicalCharger, str], SiteChargers] = {}

    def chargers(self, site: Site, country: str, local_currency: str) -> SiteChargers:
        """Those that pass the options, without any that another of the site dominates.

        `country` is an ISO code. `local_currency` is that of prices which name none, or only a
        sign such as "$".
        """
        typical = typical_for(site.operator, country, self._options.currency)
        key = site.outlets, typical, local_currency
        if key not in self._made:
            self._made[key] = self._make(*key)
        return self._made[key]

    def _make(
        self, outlets: tuple[Outlet, ...], typical: TypicalCharger, local_currency: str
    ) -> SiteChargers:
        plugs_of: dict[tuple[Charger, PriceOrigin], set[Plug]] = {}
        for outlet in outlets:
            if outlet.tesla_only and self._options.tariff == "other":
                continue
            charger, origin = self._charger(outlet, typical, local_currency)
            if charger.power_kw >= self._options.min_power_kw:
                plugs = plugs_of.setdefault((charger, origin), set())
                if outlet.plug:
                    plugs.add(outlet.plug)
        origins = {
            charger.replace(plugs=sorted(plugs)): origin
            for (charger, origin), plugs in plugs_of.items()
        }
        kept: list[Charger] = []
        for charger in sorted(origins, key=_most_useful_first):
            if len(kept) < MAX_CHARGERS and not any(_dominates(other, charger) for other in kept):
                kept.append(charger)
        return SiteChargers(tuple(kept), frozenset(origins[charger] for charger in kept))

    def _charger(
        self, outlet: Outlet, typical: TypicalCharger, local_currency: str
    ) -> tuple[Charger, PriceOrigin]:
        """The outlet as a charger without plugs."""
        ac = _is_ac(outlet, typical)
        tesla_only = bool(outlet.tesla_only) and self._options.tariff != "tesla"
        tariffs = self.tariff_reader.tariffs(outlet.prices, local_currency)
        if not tariffs:
            origin = PriceOrigin.STAND_IN
            tariffs = self._stand_in_tariffs(typical, ac)
        elif any(tariff.price_assumed for tariff in tariffs):
            origin = PriceOrigin.SIMPLIFIED
        else:
            origin = PriceOrigin.STATED

        # The charger's own price is the one for every car that it serves.
        for_teslas = [tariff for tariff in tariffs if tariff.tesla_only]
        for_all = [tariff for tariff in tariffs if not tariff.tesla_only]
        if tesla_only and for_teslas:
            own = for_teslas[0]
        elif for_all:
            own = min(for_all, key=lambda tariff: bool(tariff.name))
        else:
            origin = PriceOrigin.STAND_IN
            own = self._stand_in_tariffs(typical, ac)[0]
        charger = Charger(
            power_kw=outlet.power_kw or self._stand_in_power_kw(outlet, typical, ac),
            power_assumed=not outlet.power_kw,
            ac=ac,
            price_per_kwh=own.price_per_kwh,
            price_per_minute=own.price_per_minute,
            session_fee=own.session_fee,
            price_periods=own.price_periods,
            price_assumed=own.price_assumed,
            tariffs=tuple(tariff for tariff in tariffs if tariff is not own)[:MAX_TARIFFS],
            tesla_only=tesla_only,
            customers_only=outlet.customers_only,
        )
        return charger, origin

    def _stand_in_power_kw(self, outlet: Outlet, typical: TypicalCharger, ac: bool) -> float:
        if outlet.household:
            return HOUSEHOLD_KW
        if ac:
            return self._options.ac_power_kw or typical.ac_kw
        return self._options.power_kw or typical.dc_kw

    def _stand_in_tariffs(self, typical: TypicalCharger, ac: bool) -> list[Tariff]:
        """Assumed tariffs: first one for all cars, then any for Teslas."""
        options = self._options
        if options.price_per_kwh:
            return [Tariff(price_per_kwh=options.price_per_kwh, price_assumed=True)]
        price = typical.ac_price if ac else typical.dc_price
        if price is None:
            raise InputError(
                f"there is no exchange rate for {options.currency}: give a price per kWh in it for "
                "the stations whose price is unknown, or plan the trip in another currency"
            )
        for_all = Tariff(price_per_kwh=price, price_assumed=True)
        if ac or typical.tesla_dc_price is None or options.tariff == "other":
            return [for_all]
        for_teslas = Tariff(price_per_kwh=typical.tesla_dc_price, price_assumed=True)
        if options.tariff == "tesla":
            return [for_teslas]
        return [for_all, for_teslas.replace(name=TESLA_TARIFF, tesla_only=True)]


def _is_ac(outlet: Outlet, typical: TypicalCharger) -> bool:
    """An outlet counts as DC only with evidence: the source's word, its power or its operator."""
    if outlet.ac is not None:
        return outlet.ac
    if outlet.power_kw:
        return outlet.power_kw <= USUAL_MAX_AC_KW
    return not typical.dc_only


def _most_useful_first(charger: Charger) -> tuple[float, bool, bool, bool, int]:
    return (
        -charger.power_kw,
        charger.power_assumed,
        charger.tesla_only,
        charger.customers_only,
        -len(charger.plugs),
    )


def _dominates(stronger: Charger, weaker: Charger) -> bool:
    """Whether the stronger charger serves every driver that the weaker does, for no more.

    An outlet with no named plug counts as having one of the stronger charger's.
    """
    return (
        (stronger.ac == weaker.ac or not weaker.plugs)
        and set(weaker.plugs) <= set(stronger.plugs)
        and (weaker.tesla_only or not stronger.tesla_only)
        and (weaker.customers_only or not stronger.customers_only)
        and (weaker.price_assumed or not stronger.price_assumed)
        and stronger.price_per_kwh <= weaker.price_per_kwh
        and stronger.price_per_minute <= weaker.price_per_minute
        and stronger.session_fee <= weaker.session_fee
        and stronger.price_periods == weaker.price_periods
        and set(weaker.tariffs) <= set(stronger.tariffs)
    )
