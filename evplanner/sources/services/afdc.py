"""The Alternative Fuels Data Center's API, which searches in circles of up to 500 miles."""

from collections.abc import Iterator
from typing import Any

from evplanner.geo.basemap import Box
from evplanner.model.formatting import KM_PER_MILE
from evplanner.sources.area import Area, circle_around
from evplanner.sources.formats import afdc
from evplanner.sources.services.service import Client, Page, Service
from evplanner.sources.tables import cells

TILE_DEGREES = 5


def _pages(client: Client, area: Area) -> Iterator[Page]:
    in_north_america = [
        box for box in area.tiles(TILE_DEGREES) if box.north > 17 and box.west < -52
    ]
    for box in client.each(in_north_america):
        lat, lon, km = circle_around(box)
        params = {
            "latitude": str(lat),
            "longitude": str(lon),
            "radius": f"{km / KM_PER_MILE + 1:.0f}",
            "fuel_type": "ELEC",
            "access": "public",
            "country": "all",
            "limit": "all",
        }
        data = client.ask("/nearest.json", params=params, timeout_s=90)
        records = client.records(data, "fuel_stations")
        if isinstance(data, dict) and len(records) < (cells.number(data.get("total_results")) or 0):
            raise client.unusable()
        # The circles overlap, and each station is to count once.
        yield Page([box], [record for record in records if _inside(record, box)])


def _inside(record: Any, box: Box) -> bool:
    fields = record if isinstance(record, dict) else {}
    point = cells.position(fields.get("latitude"), fields.get("longitude"))
    if point is None:
        return True
    lat, lon = point
    return box.south <= lat <= box.north and box.west <= lon <= box.east


SERVICE = Service(
    afdc.FORMAT,
    "All operators in the US and Canada, some prices",
    "https://developer.nlr.gov/api/alt-fuel-stations/v1",
    _pages,
    key_from="developer.nlr.gov/signup",
)
