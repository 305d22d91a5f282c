import time

import pytest

from evplanner.sources import addresses
from evplanner.sources.addresses import look_up_address
from evplanner.sources.download import DownloadError
from tests.sources.loopback import Reply

HOUSE = {
    "lat": "52.0901234",
    "lon": "5.1212348",
    "name": "",
    "display_name": "7, Lindenlaan, Binnenstad, Utrecht, Nederland",
    "address": {
        "house_number": "7",
        "road": "Lindenlaan",
        "city": "Utrecht",
        "country": "Nederland",
    },
}
HOTEL = HOUSE | {"name": "Hotel Linde", "lat": "52.1"}


@pytest.fixture
def quick(monkeypatch):
    monkeypatch.setattr(addresses, "SPACING_S", 0.0)


def test_an_address_becomes_a_place(server):
    server.script(Reply([HOUSE, HOTEL, HOUSE, {"lat": "1", "lon": "2", "display_name": "A, B"}]))
    house, hotel, bare = look_up_address("Lindenlaan 7 & 9, Utrecht", server.url)
    assert (house.label, house.lat_lon) == (
        "Lindenlaan 7, Utrecht, Nederland",
        (52.090123, 5.121235),
    )
    assert (house.currency, house.time_zone) == ("EUR", "Europe/Amsterdam")
    assert hotel.label == "Hotel Linde, Lindenlaan 7, Utrecht, Nederland"
    assert bare.label == "A, B"
    [seen] = server.requests
    assert (seen.path, seen.fields["q"]) == ("/search", "Lindenlaan 7 & 9, Utrecht")
    assert seen.headers["User-Agent"].startswith("evplanner")


def test_answers_are_cached_on_disk_even_empty_ones(server, quick, user_folder):
    server.script(Reply([HOUSE]), Reply([]))
    first = look_up_address("Lindenlaan 7", server.url)
    assert look_up_address(" lindenlaan  7", server.url) == first
    assert look_up_address("Nowhere", server.url) == look_up_address("Nowhere", server.url) == []
    assert len(server.requests) == 2
    (user_folder / "addresses.json").write_text("{damaged")
    look_up_address("Nowhere", server.url)
    assert len(server.requests) == 3


def test_requests_are_a_second_apart(server):
    times_s = []
    server.script(lambda _: times_s.append(time.monotonic()) or Reply([]))
    look_up_address("One", server.url)
    look_up_address("Two", server.url)
    assert times_s[1] - times_s[0] >= 1


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (Reply(status=403), "refused"),
        (Reply("<html>"), "not a Nominatim server's"),
        (Reply([HOUSE | {"lat": "nan"}]), "not a Nominatim server's"),
    ],
)
def test_a_failure_is_neither_repeated_nor_cached(server, quick, reply, cause):
    server.script(reply, Reply([HOUSE]))
    with pytest.raises(DownloadError, match=cause):
        look_up_address("Lindenlaan 7", server.url)
    assert len(server.requests) == 1
    assert look_up_address("Lindenlaan 7", server.url)
