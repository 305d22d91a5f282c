"""The industry's formats, which the general reader takes."""

import json

import pytest

from evplanner.sources.columns.tariffs import read_tariff
from evplanner.sources.progress import NO_REPORTER
from evplanner.sources.stations import open_files, read_batches
from evplanner.sources.tables.table import Row
from tests.sources.batches import batch_of, outlets_of, sites_by_name
from tests.sources.importing import FILES, records, written


def sample(name):
    return batch_of((FILES / name).read_bytes())


def by_hour(prices):
    return [(price.from_h, price.to_h, *price.amounts) for price in prices]


def test_ocpi():
    batch = sample("ocpi.json")
    lock, shop = batch.sites.values()
    assert batch.source == "ocpi" and not batch.unread
    assert outlets_of(lock) == ["ccs2 300 DC", "type2 11 AC"]
    assert (lock.name, lock.operator, lock.stalls) == ("Écluse", "Volt", 2)
    assert (lock.address, lock.country) == ("Quai 3, 5000 Namur", "BE")
    assert lock.opening_hours == "Mo-Tu 08:00-20:00; Sa 09:00-14:00"
    assert outlets_of(shop) == ["any 2.3 AC"] and shop.outlets[0].customers_only
    assert list(batch.skipped) == [
        "private", "planned or being built", "with only plugs that cars do not have"
    ]  # fmt: skip


def test_ocpi_prices_are_those_without_a_contract_by_the_hour_and_with_tax():
    batch = sample("ocpi.json")
    site = sites_by_name(batch)["Écluse"]
    fast, slow = site.outlets
    night, day = (0.36, 0, 1.2), (0.6, 0, 1.2)
    assert by_hour(fast.prices) == [(0, 6, *night), (6, 22, *day), (22, 24, *night)]
    assert by_hour(slow.prices) == [(0, 24, 0, 0.05, 0)]
    assert site.prices_dated == "2026-07-24"
    assert "refers to 1 tariff that it does not hold" in batch.summary()


def test_ocpi_tariffs_may_come_in_a_file_of_their_own(tmp_path):
    paths = [
        written(tmp_path, json.dumps({"data": data, "status_code": 1000}), f"{module}.json")
        for module, data in records("ocpi.json").items()
    ]
    tables = [(table, layout) for _, table, layout in open_files(paths, "EUR", "", NO_REPORTER)]
    locations, tariffs = read_batches(tables, "EUR", NO_REPORTER)
    assert locations.sites == sample("ocpi.json").sites
    assert "no stations, but 3 OCPI tariffs" in tariffs.summary()


def test_ocpi_tariffs_may_stand_in_the_connector_and_each_is_kept():
    data = records("ocpi.json")
    location, _, *tariffs = data["locations"][0], *data["tariffs"]
    location["evses"] = [{"connectors": [{"standard": "CHADEMO", "tariffs": tariffs}]}]
    [site] = batch_of({"data": location}).sites.values()
    assert [(price.name, price.amounts) for price in site.outlets[0].prices] == [
        ("Tariff 1", (0.1, 0, 0)),
        ("Tariff 2", (0, 0.05, 0)),
    ]


@pytest.mark.parametrize(
    ("restrictions", "per_kwh", "partial"),
    [
        ({}, 0.2, False),
        ({"end_date": "2020-01-01"}, 0.5, False),
        ({"start_date": "2999-01-01"}, 0.5, False),
        ({"reservation": "RESERVATION"}, 0.5, False),
        ({"day_of_week": ["SATURDAY", "SUNDAY"]}, 0.5, True),
        ({"min_kwh": 20}, 0.5, True),
        ({"max_duration": 1800}, 0.2, True),
    ],
    ids=str,
)
def test_a_tariff_with_more_conditions_than_hours_is_marked(restrictions, per_kwh, partial):
    elements = [
        {"price_components": [{"type": "ENERGY", "price": 0.2}], "restrictions": restrictions},
        {"price_components": [{"type": "ENERGY", "price": 0.5}]},
    ]
    [price] = read_tariff(Row.of_record({"currency": "CHF", "elements": elements})).prices
    assert (price.currency, price.per_kwh, price.partial) == ("CHF", per_kwh, partial)


def test_a_tariff_with_an_unreadable_price_is_unknown():
    components = [{"type": "ENERGY", "price": None}, {"type": "FLAT", "price": 1}]
    tariff = {"currency": "EUR", "elements": [{"price_components": components}]}
    assert read_tariff(Row.of_record(tariff)).prices == ()


def test_oicp():
    batch = sample("oicp.json")
    bridge, col = batch.sites.values()
    assert (batch.source, batch.skipped, batch.unread) == ("oicp", {"private": 1}, [])
    assert (bridge.name, bridge.operator, bridge.lat) == ("Brücke", "Alpstrom", 46.7501)
    assert (bridge.address, bridge.country, bridge.stalls) == ("Seeweg 4, 3600 Thun", "CH", 1)
    assert outlets_of(bridge) == ["ccs2 50 DC", "type2 22.1 AC"]
    assert (col.name, col.operator, outlets_of(col)) == ("Pass", "Bergwatt", ["type2 11 AC"])
    assert (bridge.opening_hours, col.opening_hours) == ("24/7", "Mo-Fr 07:00-19:00")


def test_datex_as_json():
    batch = sample("datex.json")
    [site] = batch.sites.values()
    assert (batch.source, site.name, site.operator) == ("datex", "Rasthof Süd", "Volt")
    assert (site.address, site.country, site.stalls) == ("Am Kreuz 1, 34117 Kassel", "DE", 2)
    assert outlets_of(site) == ["ccs2 300 DC", "type2 11 AC"]
    fast, slow = site.outlets
    assert by_hour(fast.prices) == [(0, 6, 0.4, 0, 0), (6, 24, 0.595, 0, 0)]
    assert (slow.prices, site.prices_dated) == ((), "2026-09-01")


def test_datex_as_xml_and_converted_from_it_with_its_namespaces():
    import xmltodict

    converted = xmltodict.parse((FILES / "datex.xml").read_bytes())
    for batch in sample("datex.xml"), batch_of(converted):
        assert {name: outlets_of(site) for name, site in sites_by_name(batch).items()} == {
            "Mesón": ["chademo 50 DC", "type2 43 AC"],
            "Plaza": ["any 1.4 AC"],
        }


def test_nobil():
    batch = sample("nobil.json")
    [site] = batch.sites.values()
    assert (batch.source, batch.skipped) == ("nobil", {"private": 1, "for another fuel": 1})
    assert (site.name, site.operator, site.stalls) == ("Brygga", "Lader AS", 3)
    assert (site.address, site.country, site.opening_hours) == (
        "Sjøgata 2, 8006 Bodø",
        "NO",
        "24/7",
    )
    assert outlets_of(site) == ["chademo 50 DC", "type2 11 AC"]


def test_a_register_with_numbered_connectors():
    sites = sites_by_name(sample("connectors.csv"))
    assert {name: outlets_of(site) for name, site in sites.items()} == {
        "Café Moor": ["ccs2 50 DC", "type2 43 AC"],
        "Tor Lane": ["type2 7.4 AC"],
        "Old Quay": ["any 3 AC"],
    }


def with_keys(data, change):
    if isinstance(data, dict):
        return {change(key): with_keys(value, change) for key, value in data.items()}
    return [with_keys(item, change) for item in data] if isinstance(data, list) else data


@pytest.mark.parametrize("name", ["ocpi.json", "oicp.json", "datex.json", "nobil.json"])
def test_another_encoding_or_letter_case_reads_the_same(name):
    text = (FILES / name).read_text("utf-8")
    cases = [with_keys(records(name), change) for change in (str.upper, str.lower)]
    for content in text.encode("utf-16"), text.encode("cp1252"), *cases:
        assert batch_of(content).sites == sample(name).sites
