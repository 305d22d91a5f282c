"""The words of an import: what was left out and assumed, and why no station came of it."""

import contextlib
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from evplanner.model import formatting
from evplanner.model.charging import usable_chargers
from evplanner.model.formatting import count
from evplanner.model.network import Charger
from evplanner.model.trip import Trip
from evplanner.sources.chargers import PriceOrigin, SiteChargers
from evplanner.sources.currency import rates_date
from evplanner.sources.options import Options
from evplanner.sources.site import Site
from evplanner.sources.tariffs import TariffReader
from evplanner.sources.typical import TABLE_DATE

NO_RECORDS = "There are no stations in it. Choose a file that lists some."
_DAYS_PER_MONTH = 30.44

Offers = Sequence[tuple[Site, SiteChargers]]


class Counts(NamedTuple):
    """What became of a source's records."""

    far: int  # records outside the area
    sites: int  # inside it, after merging
    left_out: Counter[str]  # of those sites, by a reason that reads well after a number


def summary(counts: Counts, kept: Offers, options: Options, reader: TariffReader) -> str:
    """How many stations there are, with an indented line for each thing to know of them."""
    stations = [(site, offer) for site, offer in kept if offer.chargers]
    places = len(kept) - len(stations)
    near = " near the journey" if counts.far else ""
    lines = [f"{count(counts.sites, 'site')}{near}, counting the rows of one site once."]
    if counts.far:
        lines.append(f"  Left out: {counts.far:,} far from the journey.")
    lines += [f"  Left out: {times:,} {why}." for why, times in counts.left_out.most_common()]
    also = f" and {count(places, 'plain place')}" if places else ""
    lines.append(f"{count(len(stations), 'station')}{also} for the trip.")
    notes = [
        *_restriction_notes(stations),
        *_stated_price_notes(stations, options),
        *_currency_notes(reader, options.currency),
        *_assumption_notes(stations, options),
    ]
    return "\n".join([*lines, *(f"  {note}" for note in notes)])


def why_empty(counts: Counts) -> str:
    """The cause and the remedy, where no site was kept."""
    if counts.left_out:
        reasons = ", ".join(f"{times:,} {why}" for why, times in counts.left_out.most_common())
        return f"Your choices left out every station: {reasons}. Loosen them."
    if counts.far:
        return "None is near this trip. Import or download stations of its region."
    return NO_RECORDS


def why_unusable(trip: Trip) -> str:
    """The cause and the remedy, if a trip has stations but its car may use none. Else empty."""
    stations = [node for node in trip.network.nodes if node.chargers]
    if not stations or any(usable_chargers(trip, node) for node in stations):
        return ""
    car = trip.vehicle
    causes: dict[str, str] = {}
    for charger in (charger for node in stations for charger in node.chargers):
        if charger.tesla_only and not car.is_tesla:
            causes["are for Teslas only"] = "choose a Tesla"
        elif charger.plugs and car.plugs and set(charger.plugs).isdisjoint(car.plugs):
            causes["have no plug that fits it"] = "check the car's plugs"
        elif charger.customers_only and not trip.journey.customer_chargers:
            causes["are for customers only"] = "let customers' chargers in under Station filters"
        else:
            causes["are filtered out"] = "loosen the station filters"
    return (
        f"This car can use none of the trip's stations: they {' or '.join(causes)}. "
        f"Add other stations, or {', or '.join(causes.values())}."
    )


def price_dates(days: Iterable[str]) -> str:
    """Days in ISO form as "24 July 2026", or as a range. Empty if none is a day."""
    dates = _read_days(days)
    return " to ".join(dict.fromkeys(map(_day_text, dates[:1] + dates[-1:])))


def price_age(days: Iterable[str], today: date | None = None) -> str:
    """Days in ISO form as "5 months old", or "up to 2 years old". Empty if none is a day."""
    dates = _read_days(days)
    if not dates:
        return ""
    age_days = max(((today or date.today()) - dates[0]).days, 0)
    if age_days < 2 * _DAYS_PER_MONTH:
        age = count(age_days, "day")
    elif age_days < 24 * _DAYS_PER_MONTH:
        age = count(round(age_days / _DAYS_PER_MONTH), "month")
    else:
        age = count(round(age_days / _DAYS_PER_MONTH / 12), "year")
    return f"{age} old" if dates[0] == dates[-1] else f"up to {age} old"


def _restriction_notes(stations: Offers) -> list[str]:
    notes = []
    all_chargers = [offer.chargers for _, offer in stations]
    if number := sum(all(each.tesla_only for each in chargers) for chargers in all_chargers):
        notes.append(f"For Teslas only: {count(number, 'station')}.")
    if number := sum(all(each.customers_only for each in chargers) for chargers in all_chargers):
        notes.append(
            f"For customers or guests only: {count(number, 'station')}, "
            "used only if Station filters lets them in."
        )
    return notes


def _stated_price_notes(stations: Offers, options: Options) -> list[str]:
    priced = [site for site, offer in stations if offer.price_origins - {PriceOrigin.STAND_IN}]
    if not priced:
        return []
    notes = []
    days = {site.prices_dated for site in priced}
    if dates := price_dates(days):
        notes.append(f"Prices date from {dates} ({price_age(days)}).")
    if undated := sum(not site.prices_dated for site in priced):
        notes.append(f"The source does not date its prices at {count(undated, 'station')}.")
    if options.tariff:
        whom = "Teslas" if options.tariff == "tesla" else "cars other than Teslas"
        notes.append(f"As you chose, prices are those for {whom}, whatever the car.")
    if options.hour is not None:
        notes.append(f"As you chose, prices are those at {options.hour:02}:00, whatever the time.")
    if free := sum(any(map(_is_free, offer.chargers)) for _, offer in stations):
        notes.append(f"Free, as the source says: {count(free, 'station')}.")
    return notes


def _currency_notes(reader: TariffReader, currency: str) -> list[str]:
    notes = []
    if reader.converted:
        notes.append(
            f"Prices in {', '.join(sorted(reader.converted))} were converted to {currency} "
            f"at the European Central Bank's rates of {_day_text(rates_date())}."
        )
    if reader.without_rate:
        notes.append(
            f"There is no exchange rate from {', '.join(sorted(reader.without_rate))} to "
            f"{currency}, so those prices count as unknown."
        )
    return notes


def _assumption_notes(stations: Offers, options: Options) -> list[str]:
    notes = []
    origins = Counter(origin for _, offer in stations for origin in offer.price_origins)
    if unknown := origins[PriceOrigin.STAND_IN]:
        if options.price_per_kwh:
            price = formatting.unit_price(options.price_per_kwh, options.currency, "kWh")
        else:
            price = f"the typical price of the operator or country ({TABLE_DATE})"
        notes.append(f"Assumed: {price} at {count(unknown, 'station')} with no clear price.")
    if simplified := origins[PriceOrigin.SIMPLIFIED]:
        notes.append(f"Assumed: a simplified tariff at {count(simplified, 'station')}.")
    for ac, current in (False, "DC"), (True, "AC"):
        powers_kw = [
            [each.power_kw for each in offer.chargers if each.power_assumed and each.ac == ac]
            for _, offer in stations
        ]
        if guesses_kw := sorted({power_kw for each in powers_kw for power_kw in each}):
            ends = dict.fromkeys(map(formatting.power, (guesses_kw[0], guesses_kw[-1])))
            number = count(sum(map(bool, powers_kw)), "station")
            notes.append(
                f"Assumed: {' to '.join(ends)} {current} at {number} with no stated power."
            )
    if any(site.wait_h is None for site, _ in stations):
        notes.append(f"Assumed: {formatting.duration(options.wait_h)} a stop to park and plug in.")
    return notes


def _is_free(charger: Charger) -> bool:
    return not (charger.price_per_kwh or charger.price_per_minute or charger.session_fee)


def _read_days(texts: Iterable[str]) -> list[date]:
    """Those that are days, in order."""
    dates = []
    for text in set(texts):
        with contextlib.suppress(ValueError):
            dates.append(date.fromisoformat(text[:10]))
    return sorted(dates)


def _day_text(day: date) -> str:
    return f"{day.day} {day:%B %Y}"
