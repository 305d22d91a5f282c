"""Looking up an address with Nominatim, within its usage policy.

That allows one request a second, each at a user's wish and never as they type. Answers must be
cached, and shown with `CREDIT`.
"""

import contextlib
import dataclasses
from pathlib import Path

from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from evplanner.files.disk import read_bytes, write_atomically
from evplanner.files.user_data import make_folder
from evplanner.geo.localities import localities_at
from evplanner.geo.places import Place
from evplanner.locations import user_folder
from evplanner.model.errors import InputError
from evplanner.sources.download import DownloadError, Request, download
from evplanner.sources.progress import NO_REPORTER, Reporter

PUBLIC_URL = "https://nominatim.openstreetmap.org"
SERVICE = "Nominatim"
CREDIT = "© OpenStreetMap contributors"
SPACING_S = 1.0
TIMEOUT_S = 15.0
MAX_RESULTS = 6
MAX_QUERY_CHARACTERS = 250
MAX_CACHED_SEARCHES = 200


class AddressMatch(BaseModel):
    """One result of a search, in the fields of Nominatim's format `jsonv2` that are used."""

    lat: float = Field(ge=-90, le=90)
    lon: float = Field(ge=-180, le=180)
    display_name: str = Field(min_length=1)
    name: str | None = None
    address: dict[str, str] = {}


_MATCHES = TypeAdapter(list[AddressMatch])
_CACHE = TypeAdapter(dict[str, list[AddressMatch]])


def look_up_address(text: str, url: str, reporter: Reporter = NO_REPORTER) -> list[Place]:
    """The places that a server finds for a text, the likeliest first.

    Raises `DownloadError` or `Cancelled`.
    """
    query = " ".join(text.split())[:MAX_QUERY_CHARACTERS]
    url = url.strip().rstrip("/")
    key = f"{url} {query.casefold()}"
    cache = _read_cache()
    if key not in cache:
        cache[key] = _search(query, url, reporter)
        _write_cache(cache)
    return list(dict.fromkeys(_place(match) for match in cache[key]))


def _search(query: str, url: str, reporter: Reporter) -> list[AddressMatch]:
    params = {"q": query, "format": "jsonv2", "addressdetails": "1", "limit": str(MAX_RESULTS)}
    request = Request(
        SERVICE, f"{url}/search", params, timeout_s=TIMEOUT_S, spacing_s=SPACING_S, retries=False
    )
    try:
        return _MATCHES.validate_json(download(request, reporter))[:MAX_RESULTS]
    except ValidationError:
        cause = "its reply is not a Nominatim server's; check its address"
        raise DownloadError(f"{SERVICE}: {cause}") from None


def _place(match: AddressMatch) -> Place:
    address = match.address
    street = " ".join(filter(None, (address.get("road"), address.get("house_number"))))
    name = match.name or street or match.display_name.partition(",")[0]
    settlement = next(filter(None, map(address.get, ("city", "town", "village", "hamlet"))), "")
    [locality] = localities_at([match.lat], [match.lon])
    place = Place(
        name=name,
        lat=round(match.lat, 6),
        lon=round(match.lon, 6),
        district=", ".join(part for part in (street, settlement) if part not in ("", name)),
        region=address.get("state", ""),
        country=address.get("country", ""),
        country_code=locality.country_code,
        currency=locality.currency,
        time_zone=locality.time_zone,
    )
    if place.whereabouts:
        return place
    return dataclasses.replace(place, district=match.display_name.partition(",")[2].strip())


def _cache_path() -> Path:
    return user_folder() / "addresses.json"


def _read_cache() -> dict[str, list[AddressMatch]]:
    try:
        return _CACHE.validate_json(read_bytes(_cache_path()))
    except (InputError, ValidationError):  # Nothing is lost: the server can be asked again.
        return {}


def _write_cache(cache: dict[str, list[AddressMatch]]) -> None:
    latest = dict(list(cache.items())[-MAX_CACHED_SEARCHES:])
    with contextlib.suppress(InputError):  # The answer is of use all the same.
        make_folder(user_folder())
        write_atomically(_cache_path(), _CACHE.dump_json(latest))
