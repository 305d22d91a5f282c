import pytest

from evplanner.geo.basemap import Box
from evplanner.geo.coordinates import coordinates_text, parse_coordinates
from evplanner.geo.places import find_place, place_at, search_places, towns_in, with_place
from evplanner.model.errors import InputError
from tests.support import make_trip, segment_trip, station


@pytest.mark.parametrize(
    ("typed", "label"),
    [
        ("München", "Munich, Bavaria, Germany"),
        ("Mu\u0308nchen", "Munich, Bavaria, Germany"),
        ("MUNCHEN", "Munich, Bavaria, Germany"),
        ("muenchen", "Munich, Bavaria, Germany"),
        ("  Munich ", "Munich, Bavaria, Germany"),
        ("Cologne", "Köln, North Rhine-Westphalia, Germany"),
        ("Den Haag", "The Hague, South Holland, Netherlands"),
        ("tromso", "Tromsø, Troms, Norway"),
        ("Москва", "Moscow, Russia"),
        ("st etienne", "Saint-Étienne, Auvergne-Rhône-Alpes, France"),
        ("Frankfurt", "Frankfurt am Main, Hesse, Germany"),
        ("Frankfurt (Oder)", "Frankfurt (Oder), Brandenburg, Germany"),
        ("New York", "New York City, New York, United States"),
        ("Paris", "Paris, Île-de-France, France"),
        ("Mâcon", "Mâcon, Bourgogne-Franche-Comté, France"),
        ("Macon", "Macon, Georgia, United States"),
        ("Paris TX", "Paris, Texas, United States"),
        ("Portland, Maine", "Portland, Maine, United States"),
        ("Bergen, Nederland", "Bergen, North Holland, Netherlands"),
        ("London, ON, Canada", "London, Ontario, Canada"),
        ("Newport, Isle of Wight", "Newport, Isle of Wight, England, United Kingdom"),
        ("Newport Essex", "Newport, Essex, England, United Kingdom"),
        ("Dingle, County Kerry", "Dingle, Munster, Ireland"),
    ],
)
def test_a_town_is_found_however_it_is_typed(typed, label):
    assert find_place(typed).label == label
    assert search_places(typed)[0].label == label
    assert find_place(label).label == label


@pytest.mark.parametrize("typed", ["ams", "amste", "Amsterdam, n", "amsterdam neth"])
def test_half_a_name_is_enough(typed):
    assert "Amsterdam, North Holland, Netherlands" in [p.label for p in search_places(typed, 2)]


def test_namesakes_are_told_apart_and_near_ones_rank_first():
    assert len({place.label for place in search_places("Springfield", 8)}) == 8
    assert find_place("Valencia", near=(40.4, -3.7)).country == "Spain"
    assert find_place("Valencia", near=(10.5, -66.9)).country == "Venezuela"


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("Amsterdm", 'did you mean "Amsterdam, North Holland'),
        ("Barcel", 'did you mean "Barcelona, Catalonia'),
        ("Paris, Narnia", 'did you mean "Paris, Île-de-France'),
        ("qxqxqx", "try a town nearby"),
        ("", "no town is called"),
        ("|\n,", "no town is called"),
        ("\udc80" * 9000, "no town is called"),
        ("120.5, 30", "latitude"),
    ],
    ids=range(8),
)
def test_an_unknown_place_gets_advice(typed, advice):
    with pytest.raises(InputError, match=advice):
        find_place(typed)


@pytest.mark.parametrize(
    ("typed", "point"),
    [
        ("52.37, 4.9", (52.37, 4.9)),
        ("(52.37,4.9)", (52.37, 4.9)),
        ("52,37 4,9", (52.37, 4.9)),
        ("52,37; 4,9", (52.37, 4.9)),
        ("52,37, 4,9", (52.37, 4.9)),
        ("−33.9 151.2", (-33.9, 151.2)),
        ("33.9s 70.6w", (-33.9, -70.6)),
        ("S 33.9 W 70.6", (-33.9, -70.6)),
        ("4.9E 52.37N", (52.37, 4.9)),
        ("52°22'12\"N 4°54′E", (52.37, 4.9)),
        (coordinates_text(-12.5, -0.25), (-12.5, -0.25)),
    ],
)
def test_coordinates_are_read_as_people_write_them(typed, point):
    assert parse_coordinates(typed) == pytest.approx(point)


@pytest.mark.parametrize("typed", ["52.37", "52N 4N", "1 2 3", "nan, nan", "Route 66"])
def test_other_text_is_no_coordinates(typed):
    assert parse_coordinates(typed) is None


def test_a_point_keeps_its_position_and_is_named_after_a_town_nearby():
    place = find_place("45.77, 4.85")
    assert (place.name, place.lat, place.lon, place.currency) == ("Near Lyon", 45.77, 4.85, "EUR")
    assert place_at(40, -40).name == "40.0000° N, 40.0000° W"


def test_towns_in_a_box_are_the_largest_and_spread_out():
    names = [town.name for town in towns_in(Box(43, -2, 51, 8), 8)]
    assert names[0] == "Paris"
    assert "Lyon" in names
    assert not any(name.startswith("Paris ") for name in names)
    assert towns_in(Box(30, -45, 35, -40), 8) == []


def test_a_place_is_added_once_under_a_free_id():
    empty = make_trip([], origin=None, destination=None)
    trip, first = with_place(empty, find_place("Paris"))
    assert trip.network.roads == "highways"
    assert with_place(trip, find_place("Paris")) == (trip, first)
    trip, second = with_place(trip, find_place("Paris, Texas"))
    assert (first, second, trip.network.node(second).label) == ("Paris", "Paris 1", "Paris")
    assert with_place(segment_trip(), find_place("Lyon"))[0].network.roads == "links"


def test_a_station_at_a_town_is_not_taken_for_the_town():
    lyon = find_place("Lyon")
    trip = make_trip([station("S", 50, 0.4, lat=lyon.lat, lon=lyon.lon)], destination=None)
    assert with_place(trip, lyon)[1] == "Lyon"


@pytest.mark.parametrize(
    ("typed", "zone"), [("Lisbon", "Europe/Lisbon"), ("35.2, -111.6", "America/Phoenix")]
)
def test_a_place_in_a_trip_has_its_time_zone(typed, zone):
    trip, node_id = with_place(make_trip([], origin=None, destination=None), find_place(typed))
    assert trip.network.node(node_id).time_zone == zone
