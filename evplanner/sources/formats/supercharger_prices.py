"""The European Supercharger price list: prices by tariff, and by hour or by power."""

import re
from collections.abc import Iterator

from evplanner.sources import details
from evplanner.sources.formats.format import Format, site_at
from evplanner.sources.prices import read_hours, read_prices
from evplanner.sources.site import Outlet, Price, Site
from evplanner.sources.tables import cells
from evplanner.sources.tables.table import Row

# The labels come in the language of the page that they were read from.
_OTHER_CARS = re.compile(r"other|ander|overige|autre|non|niet|nicht")
_POWER_TIER = re.compile(r"(?P<low>\d+) ?(?:[-–] ?(?P<high>\d+)|\+) ?kw")


def _site(row: Row) -> Site:
    power_kw = cells.power_kw(row.get("maxPowerKw"))
    prices = tuple(price for each in row.rows("pricing") for price in _prices(each, power_kw))
    # A site that is open to other cars states a price for them.
    tesla_only = all(price.tariff == "tesla" for price in prices) if prices else None
    if all(price.tariff != "tesla" for price in prices):  # Then a Tesla pays the same.
        prices = tuple(price._replace(tariff="") for price in prices)
    address, _, country = row.text("address").rpartition(", ")
    return site_at(
        cells.position(row.get("gps.lat"), row.get("gps.lon")),
        row.text("name"),
        "Tesla",
        [Outlet("ccs2", power_kw, False, prices, tesla_only)],
        dated=row.text("filedate"),
        address=address.replace(" None", ""),  # The list writes a missing house number so.
        stalls=details.stalls(row.get("stalls")),
        country=details.country_code(country),
        prices_dated=details.iso_day(row.get("filedate")),
    )


def _prices(pricing: Row, power_kw: float | None) -> Iterator[Price]:
    audience = pricing.word("chargingLabel")
    tariff = "tesla" if "tesla" in audience else ""
    if _OTHER_CARS.search(audience):
        tariff = "other"
    rates = pricing.rows("pricingDetails")
    for rate in rates:
        label = rate.text("label").lower()
        tier = _POWER_TIER.search(label)
        # A charger has one price a minute, so the tier of its full power stands for them all.
        if tier and not float(tier["low"]) < (power_kw or 0) <= float(tier["high"] or "inf"):
            continue
        hours = read_hours(label)
        from_h, to_h = hours or (0.0, 24.0)
        partial = not hours and len(rates) > 1
        for price in read_prices(rate.text("rate")):
            yield price._replace(tariff=tariff, from_h=from_h, to_h=to_h, partial=partial)


FORMAT = Format(
    "tesla",
    "European Supercharger price list",
    "Supercharger prices from github.com/LexHouben/tesla-json",
    detects=lambda table: table.has("gps.lat", "maxPowerKw", "stalls"),
    site=_site,
)
