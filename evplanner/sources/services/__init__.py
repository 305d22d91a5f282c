"""Downloading stations into the library. To add a service, write a module and list it here."""

from evplanner.geo.basemap import Box
from evplanner.model.errors import InputError
from evplanner.sources.area import Area
from evplanner.sources.batch import Batch
from evplanner.sources.download import DownloadError
from evplanner.sources.library import Library
from evplanner.sources.progress import NO_REPORTER, Reporter
from evplanner.sources.services import afdc, open_charge_map, overpass, superchargers
from evplanner.sources.services.service import Account, Client, Service
from evplanner.sources.tables.records import records_table

SERVICES = {
    service.format.source: service
    for service in (
        superchargers.PRICES,
        superchargers.SITES,
        overpass.SERVICE,
        open_charge_map.SERVICE,
        afdc.SERVICE,
    )
}


def download_stations(
    source: str, account: Account, area: Area, reporter: Reporter = NO_REPORTER
) -> tuple[str, list[str]]:
    """Fill the library from one service. Returns what was read, and what went wrong.

    If the service fails halfway, what it gave until then is kept.
    """
    service = SERVICES[source]
    batch = Batch(service.format.title, source)
    complete_in: list[Box] = []
    failures = []
    try:
        _fetch(service, Client(batch.name, account, reporter), area, batch, complete_in)
    except InputError as error:
        kept = " What came before that is kept." if batch.rows else ""
        failures.append(f"{error}.{kept}")
    if not batch.rows:
        return "" if failures else f"{batch.name} has no stations in this area.", failures
    library = Library(reporter=reporter)
    library.add(batch, complete_in)
    batch.first_skipped.clear()  # There is no file in which to look a row up.
    return batch.summary(), library.notes + failures


def _fetch(
    service: Service, client: Client, area: Area, batch: Batch, complete_in: list[Box]
) -> None:
    known = service.format
    if service.key_from and not client.account.key.strip():
        raise DownloadError(f"{known.title}: needs a key, which is free from {service.key_from}")
    for page in service.pages(client, area):
        # An empty page may be a fault of the server's, so it never empties the library.
        if page.records:
            table = records_table(known.title, page.records)
            if not known.site or not known.detects(table):
                raise client.unusable()
            rows = client.reporter.each(known.rows(table), f"Reading {known.title}")
            batch.take_sites(rows, known.site, known.key)
            batch.operators.update(page.operators)
            complete_in += page.boxes
