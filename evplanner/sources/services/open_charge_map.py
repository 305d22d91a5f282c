"""Open Charge Map's API. It has no pages, so a box that fills a reply is asked for in quarters."""

import math
from collections.abc import Iterator

from evplanner.geo.basemap import Box
from evplanner.sources.area import Area, circle_around
from evplanner.sources.download import DownloadError
from evplanner.sources.formats import open_charge_map
from evplanner.sources.services.service import Client, Page, Service
from evplanner.sources.tables.table import Row

TILE_DEGREES = 5
MOST_RESULTS = 5000
_SMALLEST_DEGREES = 0.05
_LEAST_OVERLAP_DEGREES = 0.001


def _pages(client: Client, area: Area) -> Iterator[Page]:
    operators = client.records(client.ask("/referencedata"), "Operators")
    names = open_charge_map.names_by_number(map(Row.of_record, operators))
    seen_ids: set[str] = set()
    for tile in client.each(area.tiles(TILE_DEGREES)):
        for box, records in _within(client, tile):
            ids = [str(record.get("ID")) if isinstance(record, dict) else "" for record in records]
            new = [record for record, key in zip(records, ids, strict=True) if key not in seen_ids]
            seen_ids.update(ids)
            yield Page([box], new, names)


def _with_overlap(box: Box) -> Box:
    """The box, grown so that it holds the same places if its edges are taken as great circles.

    A great circle between two points of one latitude bows towards the pole, by at most the square
    of their difference in longitude over 16, in radians. Twice that is added.
    """
    margin = math.degrees(math.radians(box.east - box.west) ** 2 / 8) + _LEAST_OVERLAP_DEGREES
    south = max(round(box.south - margin, 5), -90)
    north = min(round(box.north + margin, 5), 90)
    return Box(south, box.west, north, box.east)


def _within(client: Client, box: Box) -> Iterator[tuple[Box, list[object]]]:
    asked = _with_overlap(box)
    params = {
        "boundingbox": f"({asked.north},{asked.west}),({asked.south},{asked.east})",
        "maxresults": str(MOST_RESULTS),
        "output": "json",
        "compact": "true",
        "verbose": "false",
        "client": "evplanner",
    }
    records = client.records(client.ask("/poi", params=params, timeout_s=90))
    if len(records) < MOST_RESULTS:
        yield box, records
        return
    if box.north - box.south < _SMALLEST_DEGREES:
        raise DownloadError(f"{client.title}: the server ignores the area that is asked for")
    lat, lon, _ = circle_around(box)
    for south, north in (box.south, lat), (lat, box.north):
        for west, east in (box.west, lon), (lon, box.east):
            yield from _within(client, Box(south, west, north, east))


SERVICE = Service(
    open_charge_map.FORMAT,
    "All operators worldwide, some prices",
    "https://api.openchargemap.io/v3",
    _pages,
    key_from="openchargemap.org, under “my apps” in your profile",
)
