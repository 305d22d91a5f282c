import json

import pytest

from evplanner.sources.currency import convert
from tests.sources.batches import batch_of, sites_by_name
from tests.sources.importing import FILES, by_name, offers, read, records, written
from tests.support import SHARED, needs_shared

REAL = SHARED / "data" / "stations"


def test_afdc_csv():
    found = read("afdc.csv", currency="USD", price_per_kwh=0.7)
    assert "8 rows, 4 public and open" in found.summary
    for reason in "private", "planned", "closed", "for another fuel":
        assert f"Left out: 1 {reason}" in found.summary
    assert "Free, as the source says: 1 station" in found.summary
    plaza, inn, barn = found.nodes
    assert offers(plaza) == [([50], "ccs1 chademo", 0.48), ([7.4], "type1 AC", 0)]
    assert plaza.chargers[1].session_fee == 2
    assert (plaza.id, plaza.operator, barn.operator) == ("afdc-1", "Made-Up Network", "")
    assert offers(inn) == [([7.4], "nacs AC", 0)]
    in_dollars = convert(1.5 / 60, "CAD", "USD")
    assert inn.chargers[0].price_per_minute == pytest.approx(in_dollars, rel=1e-4)
    assert offers(barn) == [([2.3], " AC", 0)]


def test_afdc_json_and_geojson(tmp_path):
    canyon, mesa = read("afdc.json", currency="USD", tariff="tesla", price_per_kwh=0.7).nodes
    assert offers(canyon) == [(350, "ccs1", [0.7]), (6.5, "type1 AC", [0.7])]
    assert offers(mesa) == [([50], "nacs", 0.36)]
    features = [
        {
            "type": "Feature",
            "geometry": {"coordinates": [each.pop("longitude"), each.pop("latitude")]},
            "properties": each,
        }
        for each in records("afdc.json")["fuel_stations"]
    ]
    path = written(tmp_path, json.dumps({"features": features}), "afdc.geojson")
    assert read(path, currency="USD", tariff="tesla", price_per_kwh=0.7).nodes == (canyon, mesa)


AFDC_ROW = {"fuel_type_code": "ELEC", "status_code": "E", "latitude": 47.1, "longitude": -122.1}
SUPERCHARGER = {"ev_network": "Tesla", "ev_connector_types": ["TESLA"], "ev_dc_fast_num": 8}
LEVEL_2 = {"ev_connector_types": ["J1772"], "ev_level2_evse_num": 2}


def first_outlet(records):
    [site] = batch_of(records).sites.values()
    return site.outlets[0]


@pytest.mark.parametrize(
    ("fields", "tesla_only"),
    [
        ({}, True),
        ({"open_date": "2017-01-15"}, True),
        ({"open_date": "2022-01-15"}, False),
        ({"open_date": "2022-01-15", "access_days_time": "24 hours; for Tesla use only"}, True),
        ({"open_date": "2022-01-15", "EV J3400 Power Output (kW)": 150}, True),
        ({"open_date": "2017-01-15", "EV J3400 Power Output (kW)": 250}, False),
        ({"ev_connector_types": ["TESLA", "J1772COMBO"]}, False),
    ],
    ids=str,
)
def test_afdcs_older_superchargers_serve_only_teslas(fields, tesla_only):
    assert first_outlet([AFDC_ROW | SUPERCHARGER | fields]).tesla_only is tesla_only


@pytest.mark.parametrize(
    ("fields", "customers_only"),
    [
        (LEVEL_2 | {"facility_type": "CAR_DEALER", "ev_pricing": "Free"}, True),
        (LEVEL_2 | {"station_name": "LAKE BMW SALES"}, True),
        (LEVEL_2 | {"facility_type": "HOTEL"}, True),
        (LEVEL_2 | {"access_days_time": "24 hours daily; for guest use only"}, True),
        (LEVEL_2 | {"access_days_time": "24 hours daily; for Rivian use only"}, True),
        (LEVEL_2 | {"ev_network": "Tesla Destination"}, True),
        (LEVEL_2 | {"facility_type": "HOTEL", "ev_network": "Volt"}, False),
        (LEVEL_2 | {"facility_type": "LIBRARY", "ev_pricing": "Free"}, False),
        (SUPERCHARGER | {"facility_type": "HOTEL"}, False),
    ],
    ids=range(9),
)
def test_afdcs_chargers_for_customers_are_marked(fields, customers_only):
    assert first_outlet([AFDC_ROW | fields]).customers_only is customers_only


@pytest.mark.parametrize(
    ("fields", "marks"),
    [({"OperatorID": 23}, (True, False)), ({"UsageTypeID": 6}, (None, True)), ({}, (None, False))],
)
def test_a_compact_open_charge_map_reply_keeps_its_restrictions(fields, marks):
    outlet = first_outlet([records("open-charge-map.json")[0] | fields])
    assert (outlet.tesla_only, outlet.customers_only) == marks


def test_open_charge_maps_type_3_plug_fits_no_car():
    record = records("open-charge-map.json")[0] | {"Connections": [{"ConnectionTypeID": 26}]}
    assert batch_of([record]).skipped == {"with only plugs that cars do not have": 1}


@pytest.mark.parametrize(
    ("lon", "tags", "expected"),
    [
        (8, {"socket:tesla_supercharger": "8"}, ("type2", True, False)),
        (8, {"socket:tesla_supercharger_ccs": "8"}, ("ccs2", None, False)),
        (8, {"socket:tesla_supercharger_ccs": "8", "access": "customers"}, ("ccs2", True, False)),
        (8, {"socket:tesla_destination": "2", "access": "customers"}, ("type2", None, True)),
        (-100, {"socket:tesla_supercharger": "8"}, ("nacs", True, False)),
        (-100, {"socket:tesla_supercharger": "8", "output": "250 kW"}, ("nacs", None, False)),
    ],
    ids=range(6),
)
def test_openstreetmaps_tesla_sockets(lon, tags, expected):
    tags = tags | {"amenity": "charging_station", "operator": "Tesla"}
    outlet = first_outlet([{"type": "node", "id": 1, "lat": 48, "lon": lon, "tags": tags}])
    assert (outlet.plug, outlet.tesla_only, outlet.customers_only) == expected


def test_a_tesla_pays_the_price_for_other_cars_where_it_has_none_of_its_own():
    site = sites_by_name(batch_of(records("supercharger-prices.json")))["Alptown"]
    assert [(price.tariff, price.per_minute) for price in site.outlets[0].prices] == [("", 0.8)]
    assert (site.stalls, site.prices_dated) == (8, "2026-05-01")


@needs_shared
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("afdc-washington.csv", ("Lacey, WA 98503", 4, "24 hours daily", "US", "2023-01-10")),
        ("open-charge-map.json", ("25704 Meldorf", 2, "", "DE", "")),
        ("ocpi-2.1.1-fastned.json", ("6812AR Arnhem", 7, "24/7", "NL", "")),
        ("superchargers-europe-prices.json", ("43122 Parma", 20, "", "IT", "2025-11-01")),
    ],
)
def test_the_details_of_a_real_files_first_site(name, expected):
    site, *_ = batch_of((REAL / name).read_bytes()).sites.values()
    _, _, place = site.address.partition(", ")
    assert (place, site.stalls, site.opening_hours, site.country, site.prices_dated) == expected


def test_bnetza_gives_addresses_and_stalls():
    site, *_ = batch_of((FILES / "bnetza.csv").read_bytes()).sites.values()
    assert (site.address, site.stalls, site.country) == ("Große Straße 1, Görlitz", 2, "DE")


def test_bnetza():
    found = read("bnetza.csv")
    fast, slow = found.nodes
    assert (fast.name, fast.lat, fast.lon) == ("Görlitz, Große Straße 1", 51.150101, 14.980101)
    assert offers(fast) == [
        (300, "ccs2", [0.59]),
        (62.5, "chademo", [0.59]),
        (22, "type2 AC", [0.59]),
    ]
    assert offers(slow) == [(11, "type2 AC", [0.59])]
    for reason in "1 closed (row 10)", "1 without a usable position", "1 not for cars":
        assert reason in found.summary


def test_irve():
    found = read("irve.csv")
    nodes = by_name(found)
    assert offers(nodes["Aire des Chênes"]) == [(150, "ccs2", 0.59), (22, "type2 AC", 0.39)]
    market = nodes["Place du Marché"]
    assert (market.lat, market.lon, offers(market)) == (47.2001, -1.5001, [(7.4, "type2 AC", 0)])
    assert len(nodes) == 2 and "1 private" in found.summary and "1 not for cars" in found.summary


def test_open_charge_map_takes_operators_from_its_reference_tables(tmp_path):
    found = read("open-charge-map.json", currency="GBP")
    [node] = found.nodes
    assert (node.name, node.operator) == ("Moor Services, Exeter", "")
    assert offers(node) == [(150, "ccs2", 0.79), (11.1, "type2 AC", 0.79)]
    assert "1 private" in found.summary and "1 planned" in found.summary
    tables = {"ConnectionTypes": [{"ID": 1}, {"ID": 2}], "Operators": [{"ID": 7, "Title": "Moor"}]}
    reference = written(tmp_path, json.dumps(tables), "reference.json")
    assert read("open-charge-map.json", reference).nodes[0].operator == "Moor"
    assert "no stations, but the names" in read(reference).summary


def test_overpass():
    found = read("overpass.json", currency="NOK", price_per_kwh=6)
    nodes = by_name(found)
    assert [node.id for node in found.nodes] == ["osm-node-1", "osm-way-1", "osm-way-2"]
    assert offers(nodes["Bryggen"]) == [(150, "ccs2", 5.5)]
    assert offers(nodes["Fjellet"]) == [(22.2, "type2 AC", 0)]
    assert offers(nodes["Dalen"]) == [([7.4], " AC", [6])]
    assert nodes["Dalen"].lat == pytest.approx(61.0001)
    assert "7 rows, 3 public and open" in found.summary


def test_a_geojson_area_has_the_id_and_the_middle_of_its_way(tmp_path):
    ring = [[8, 61], [8.002, 61], [8.002, 61.002], [8, 61.002], [8, 61]]
    feature = {
        "type": "Feature",
        "properties": {"@id": "way/2", "amenity": "charging_station"},
        "geometry": {"type": "Polygon", "coordinates": [ring]},
    }
    [node] = read(written(tmp_path, json.dumps(feature), "one.geojson")).nodes
    assert (node.id, node.lat, node.lon) == ("osm-way-2", 61.001, 8.001)


def test_supercharge_info_keeps_tesla_only_sites_for_teslas():
    found = read("supercharge-info.json")
    assert list(by_name(found)) == ["Northtown"] and "1 for Teslas only" in found.summary
    old = by_name(read("supercharge-info.json", tariff="tesla"))["Oldtown"]
    assert offers(old) == [(150, "ccs2", [0.59])]


@pytest.mark.parametrize(
    ("tariff", "hour", "price"),
    [("other", 12, 0.65), ("other", 22, 0.35), ("other", 7, 0.35), ("tesla", 23, 0.4)],
)
def test_the_price_list_gives_its_latest_price_for_the_tariff_and_hour(tariff, hour, price):
    nodes = by_name(read("supercharger-prices.json", tariff=tariff, hour=hour))
    assert offers(nodes["Northtown"]) == [([50], "ccs2", price)]


def test_a_price_by_power_tier_is_marked_as_rough():
    [charger] = by_name(read("supercharger-prices.json"))["Alptown"].chargers
    assert (charger.price_per_kwh, charger.price_per_minute, charger.price_assumed) == (
        0,
        0.8,
        True,
    )


@needs_shared
@pytest.mark.parametrize(
    ("name", "account"),
    [
        ("afdc-washington.csv", "Data Center): 2,252 rows, 2,098 public and open"),
        ("bnetza-2019.xlsx", "(Bundesnetzagentur): 9,690 rows, 9,690 public"),
        ("irve-example.csv", "IRVE register): 2 rows, 2 public"),
        ("ocpi-2.1.1-fastned.json", "(OCPI locations): 106 rows, 106 public"),
        ("open-charge-map.json", "(Open Charge Map): 4 rows, 4 public"),
        ("open-charge-map-compact.json", "(Open Charge Map): 4 rows, 4 public"),
        ("openstreetmap-2015.geojson", "(OpenStreetMap): 82 rows, 78 public"),
        ("superchargers-europe-prices.json", "price list): 1,520 rows, 1,520 public"),
        ("superchargers-world.json", "(Table of stations): 8,962 rows, 8,630 usable"),
    ],
)
def test_real_files(name, account):
    found = read(REAL / name, most_stations=20_000)
    assert account in found.summary
    assert len({node.id for node in found.nodes}) == len(found.nodes) > 0
    for charger in (each for node in found.nodes for each in node.chargers):
        paid = charger.price_per_kwh or charger.price_per_minute or charger.session_fee
        assert paid or not charger.price_assumed


@needs_shared
def test_a_real_compact_reply_with_the_reference_tables_equals_the_full_one():
    compact = read(REAL / "open-charge-map-compact.json", REAL / "open-charge-map-reference.json")
    assert compact.nodes == read(REAL / "open-charge-map.json").nodes


@needs_shared
def test_real_midday_prices_agree_with_the_reference_trip():
    trip = json.loads((SHARED / "cases/large/amsterdam-barcelona.json").read_bytes())
    ours = by_name(read(REAL / "superchargers-europe-prices.json"))
    theirs = [
        n for n in trip["network"]["nodes"] if n.get("name", "").endswith(("France", "Spain"))
    ]
    assert len(theirs) > 100
    for node in theirs:
        assert ours[node["name"]].chargers[0].price_per_kwh == node["chargers"][0]["price_per_kwh"]
