import random

import pytest

from evplanner.model.errors import InputError
from evplanner.sources.area import Area
from evplanner.sources.currency import convert, rates_date
from evplanner.sources.options import Options
from tests.sources.importing import by_name, offers, read, written
from tests.support import slide_trip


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
        read("bnetza.csv", currency="AED")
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


def test_thinning_keeps_the_fastest_the_cheapest_and_the_lonely(tmp_path):
    crowd = [f"crowd{n},{50.01 + n * 0.003},8.1,50,0.6" for n in range(30)]
    special = ["fast,50.15,8.11,350,0.8", "cheap,50.16,8.12,50,0.3", "lonely,53,9,11,0.9"]
    text = "\n".join(["name,lat,lon,kW,price", *crowd, *special])
    found = read(written(tmp_path, text), most_stations=3)
    assert set(by_name(found)) == {"fast", "cheap", "lonely"}
    assert "30 beyond the limit of 3" in found.summary


def test_options_follow_the_trip():
    trip = slide_trip(vehicle={"name": "Tesla Model 3"}, departure="2027-01-02T21:30")
    options = Options.for_trip(trip.replace(currency="NOK"))
    assert (options.currency, options.tariff, options.hour) == ("NOK", "tesla", 21)
