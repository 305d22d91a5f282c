"""OpenStreetMap through the Overpass API: one modest query at a time, as its usage rules ask."""

from collections.abc import Iterator

from evplanner.sources.area import Area
from evplanner.sources.download import DownloadError
from evplanner.sources.formats import openstreetmap
from evplanner.sources.services.corridor import corridor_tiles
from evplanner.sources.services.service import Client, Page, Service

TILE_DEGREES = 4
QUERY_LIMIT_S = 120
SPACING_S = 5.0
TOO_MANY_PAUSE_S = 30.0  # The public server blocks clients that wait less after an HTTP 429.
_QUEUE_S = 30  # A query may wait for a free slot before its own time begins.


def _pages(client: Client, area: Area) -> Iterator[Page]:
    for boxes in client.each(corridor_tiles(area, TILE_DEGREES)):
        searches = "".join(
            f'nwr["amenity"="charging_station"]({",".join(map(str, box))});' for box in boxes
        )
        data = client.ask(
            form={"data": f"[out:json][timeout:{QUERY_LIMIT_S}];({searches});out center;"},
            timeout_s=QUERY_LIMIT_S + _QUEUE_S,
            spacing_s=SPACING_S,
            too_many_pause_s=TOO_MANY_PAUSE_S,
        )
        records = client.records(data, "elements")
        # A query that runs out of time or memory still succeeds, with a remark and fewer results.
        if isinstance(data, dict) and "error" in str(data.get("remark", "")):
            raise DownloadError(f"{client.title}: the server is too busy; try again later")
        yield Page(boxes, records)


SERVICE = Service(
    openstreetmap.FORMAT,
    "All operators worldwide, few prices; only near the road",
    "https://overpass-api.de/api/interpreter",
    _pages,
)
