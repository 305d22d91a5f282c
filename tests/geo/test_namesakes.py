import pytest

from evplanner.geo.namesakes import choose_places, suggest_places
from evplanner.geo.places import Place, distinct_labels, find_place


def regions(*texts):
    return [choice.place.region for choice in choose_places(texts)]


@pytest.mark.parametrize(
    ("origin", "destination", "expected"),
    [
        ("Edinburgh", "Perth", ["Scotland", "Scotland"]),
        ("Toronto", "London", ["Ontario", "Ontario"]),
        ("Miami", "Naples", ["Florida", "Florida"]),
        ("Tralee", "Dingle", ["Munster", "Munster"]),
        ("Cordoba", "Valencia", ["Andalusia", "Valencia"]),
        ("Houston", "Paris", ["Texas", "Texas"]),
        ("Atlanta", "Birmingham", ["Georgia", "Alabama"]),
        ("Auckland", "Hamilton", ["Auckland", "Waikato Region"]),
        ("Boston", "Portland", ["Massachusetts", "Maine"]),
    ],
)
def test_the_nearer_pair_that_roads_join_is_chosen(origin, destination, expected):
    assert regions(origin, destination) == expected
    assert regions(destination, origin) == expected[::-1]
    start = choose_places([origin, destination])[0].place
    assert suggest_places(destination, 9, start.lat_lon)[0].region == expected[1]


@pytest.mark.parametrize(
    ("origin", "destination", "expected"),
    [
        ("Paris", "Nice", ["Île-de-France", "Provence-Alpes-Côte d'Azur"]),
        ("London", "Paris", ["England", "Île-de-France"]),
        ("Berlin", "Rome", ["State of Berlin", "Lazio"]),
        ("Sydney", "Perth", ["New South Wales", "Western Australia"]),
        ("Houston", "Cleveland", ["Texas", "Ohio"]),
        ("Los Angeles", "Washington", ["California", "District of Columbia"]),
        ("Madrid", "Las Palmas", ["Madrid", "Canary Islands"]),
    ],
)
def test_a_city_is_not_swapped_for_a_small_namesake(origin, destination, expected):
    assert regions(origin, destination) == expected


def test_a_via_point_and_a_known_place_count_too():
    assert regions("Toronto", "London", "Windsor") == ["Ontario"] * 3
    assert regions(find_place("Perth, Australia"), "Albany") == ["Western Australia"] * 2


def test_a_town_is_both_ends_only_if_both_texts_mean_it():
    assert regions("Paris", "Paris") == ["Île-de-France"] * 2
    assert regions("Frankfurt", "Frankfurt (Oder)") == ["Hesse", "Brandenburg"]


def test_the_other_candidates_are_named():
    toronto, london = choose_places(["Toronto", "London"])
    assert toronto.note == ""
    assert london.note == (
        '"London" is taken as London, Ontario, Canada. '
        "It could also be London, England, United Kingdom."
    )


def test_labels_that_would_read_the_same_get_coordinates():
    places = [Place("Hill", 1, 2), Place("Hill", 3, 4), Place("Dale", 5, 6)]
    assert distinct_labels(places) == [
        "Hill (1.0000° N, 2.0000° E)",
        "Hill (3.0000° N, 4.0000° E)",
        "Dale",
    ]
