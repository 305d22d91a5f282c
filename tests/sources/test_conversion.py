import random

import pytest

from evplanner.model.errors import InputError
from evplanner.sources.area import Area
from evplanner.sources.currency import convert, rates_date
from tests.sources.importing import by_name, offers, read, read_with_defaults, written


def test_two_sources_make_one_station_with_what_each_knows():
    files = "supercharge-info.json", "supercharger-prices.json"
    found = read(*files)
    assert offers(by_name(found)["Northtown"]) == [(250, "ccs2", 0.65)]
    assert len(found.nodes) == 2 and read(*files[::-1]).nodes == found.nodes
    assert len(found.provenance["credits"]) == 2


def test_only_one_operator_s_rows_at_one_place_are_merged(tmp_path):
    text = (
        "name,lat,lon,operator,kW,price\n"
        "A,50.0000,8.0,EnBW,150,0.6\nB,50.0010,8.0,EnBW mobility+ AG,50,0.5\n"
        "C,50.0001,8.0,Ionity,350,0.7\nD,50.0040,8.0,EnBW,150,0.6\n"
    )
    powers = [[c.power_kw for c in node.chargers] for node in read(written(tmp_path, text)).nodes]
    assert sorted(powers) == [[150], [150, 50], [350]]


def test_filters():
    found = read("bnetza.csv", min_power_kw=50)
    assert [c.power_kw for node in found.nodes for c in node.chargers] == [300, 62.5]
    assert "1 below 50 kW" in found.summary
    [node] = read("bnetza.csv", operators=("stadtwerke", "nobody")).nodes
    assert node.operator == "Stadtwerke Beispiel"


def test_prices_are_converted_with_the_date_shown(tmp_path):
    text = "name,lat,lon,price,currency\nA,50,8,0.5,GBP\nB,51,8,1.5,AED\n"
    found = read(written(tmp_path, text))
    pounds, dirhams = (by_name(found)[name].chargers[0] for name in "AB")
    assert pounds.price_per_kwh == pytest.approx(convert(0.5, "GBP", "EUR"), rel=1e-4)
    assert pounds.price_per_kwh != 0.5 and not pounds.price_assumed
    assert (dirhams.price_per_kwh, dirhams.price_assumed) == (0.59, True)
    assert f"rates of {rates_date().day} {rates_date():%B %Y}" in found.summary
    assert "no exchange rate from AED to EUR" in found.summary


def test_a_dollar_sign_means_the_dollar_of_the_site_s_country(tmp_path):
    text = "name,lat,lon,price\nSydney,-33.87,151.2,$0.60/kWh\n"
    [node] = read(written(tmp_path, text)).nodes
    assert node.chargers[0].price_per_kwh == pytest.approx(convert(0.6, "AUD", "EUR"), rel=1e-4)


def test_a_currency_without_a_rate_needs_a_default_price():
    with pytest.raises(InputError, match="no exchange rate for AED: give a price"):
        read_with_defaults("bnetza.csv", currency="AED")
    assert offers(read("bnetza.csv", currency="AED", price_per_kwh=1.2).nodes[1])[0][2] == [1.2]


def test_only_stations_near_the_journey_are_kept():
    found = read("own.csv", area=Area(((48.1, 11.6), (49.4, 11.1))))
    assert set(by_name(found)) == {"Café Müller", "Große Straße"}
    assert "1 far from the journey" in found.summary


@pytest.mark.parametrize("ends", [((52, 5), (41, 2)), ((-17, 178), (-16, -179)), ((78, 15),)])
def test_the_tiles_cover_the_area(ends):
    area, chance = Area(ends), random.Random(1)
    lat, lon = ends[0]
    points = [
        (lat + chance.uniform(-11, 11), (lon + chance.uniform(-15, 15) + 180) % 360 - 180)
        for _ in range(3000)
    ]
    inside, tiles = [point for point in points if area.contains(*point)], area.tiles(4)
    assert 0 < len(inside) < len(points)
    for lat, lon in inside:
        assert any(b.south <= lat <= b.north and b.west <= lon <= b.east for b in tiles)


def test_a_crowd_of_equal_stations_is_kept_whole(tmp_path):
    rows = [f"{n},{50 + n // 70 * 0.003},{8 + n % 70 * 0.005},11" for n in range(4200)]
    found = read(written(tmp_path, "\n".join(["name,lat,lon,kW", *rows])))
    assert len(found.nodes) == 4200


def test_beyond_the_limit_the_nearest_to_the_way_are_kept(tmp_path):
    text = "name,lat,lon,kW\nstrong,50.3,8.5,350\nbeside,50.01,8.9,11\nclose,49.9,8.1,22\n"
    file = written(tmp_path, text)
    found = read(file, area=Area(((50, 8), (50, 9))), most_stations=2)
    assert set(by_name(found)) == {"beside", "close"}
    assert "1 beyond the limit of 2, the farthest from the way" in found.summary
    bent = Area(((50, 8), (50, 9)), road=((50, 8), (50.3, 8.5), (50, 9)))
    assert set(by_name(read(file, area=bent, most_stations=2))) == {"strong", "beside"}
    assert set(by_name(read(file, most_stations=2))) == {"strong", "close"}


def test_the_longest_gap_is_measured_along_the_way():
    there_and_back = Area(((0, 0), (0, 10), (0, 0)))
    degree_km = 111.2
    assert there_and_back.longest_gap_km([], 1) == pytest.approx(20 * degree_km, abs=5)
    gap_km = there_and_back.longest_gap_km([(0.5, 7), (3, 3)], 80)
    assert gap_km == pytest.approx(7 * degree_km, abs=5)


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"area": Area(((40, -3),))}, "None is near this trip"),
        ({"min_power_kw": 900}, "Your choices left out every station: 3 below 900 kW"),
    ],
)
def test_an_empty_result_names_its_cause(choices, cause):
    assert cause in read("own.csv", **choices).why_empty


def test_stations_for_no_trip_are_priced_in_their_own_currency(tmp_path):
    file = written(tmp_path, "name,lat,lon,price\nA,47.6,-122.3,$0.40/kWh\nB,47,-120,\n")
    found = read(file, currency="GBP", price_per_kwh=0.5, local_currency=True)
    stated, stand_in = (by_name(found)[name].chargers[0].price_per_kwh for name in "AB")
    assert (found.currency, stated) == ("USD", 0.4)
    assert stand_in == pytest.approx(convert(0.5, "GBP", "USD"), abs=0.001)
