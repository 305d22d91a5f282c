"""The two lists of Superchargers. Each comes whole, in one file."""

from collections.abc import Iterator

from evplanner.sources.area import GLOBE, Area
from evplanner.sources.formats import supercharge_info, supercharger_prices
from evplanner.sources.services.service import Client, Page, Service


def _whole_list(client: Client, area: Area) -> Iterator[Page]:
    records = client.records(client.ask(), "locations")
    if not records:
        raise client.unusable()
    yield Page([GLOBE], records)


PRICES = Service(
    supercharger_prices.FORMAT,
    "Superchargers in Europe, with prices by the hour",
    "https://raw.githubusercontent.com/LexHouben/tesla-json/HEAD/all_superchargers.json",
    _whole_list,
)
SITES = Service(
    supercharge_info.FORMAT,
    "Superchargers worldwide, without prices",
    "https://supercharge.info/service/supercharge/allSites",
    _whole_list,
)
