from zoneinfo import available_timezones

from evplanner.geo.localities import localities_at
from evplanner.geo.places import find_place
from evplanner.geo.towns import towns


def test_each_position_gets_its_zone_country_and_currency():
    lat, lon = zip((39.0, -7.9), (39.0, -6.3), (35.2, -111.6), (47.0, 8.3), strict=True)
    assert localities_at(lat, lon) == [
        ("Europe/Lisbon", "PT", "EUR"),
        ("Europe/Madrid", "ES", "EUR"),
        ("America/Phoenix", "US", "USD"),
        ("Europe/Zurich", "CH", "CHF"),
    ]
    assert localities_at([], []) == []


def test_a_town_has_its_zone():
    assert find_place("El Paso").time_zone == "America/Denver"


def test_every_zone_is_one_that_python_knows():
    assert set(towns().time_zone_names) <= available_timezones()
