"""Finding the records and their positions, in JSON, XML, KML, KMZ and GPX."""

import json

import pytest

from evplanner.model.errors import InputError
from evplanner.sources.tables import markup
from tests.sources.batches import batch_of, outlets_of, sites_by_name
from tests.sources.importing import FILES
from tests.sources.test_tables import zipped

MILL = {"name": "Mill", "lat": 52.09, "lon": 5.12, "power": 150}
QUAY = {"name": "Quay", "lat": 51.57, "lon": 4.77, "power": 22}
ROWS = [list(MILL.values()), list(QUAY.values())]
EXPECTED = [("Mill", 52.09, 5.12, 150), ("Quay", 51.57, 4.77, 22)]
KML = (FILES / "placemarks.kml").read_text("utf-8")


def facts(content):
    sites = batch_of(content).sites.values()
    return [(site.name, site.lat, site.lon, site.outlets[0].power_kw) for site in sites]


@pytest.mark.parametrize(
    "data",
    [
        {"a1": MILL, "b2": QUAY},
        {"count": 2, "result": {"sites": {"17": MILL, "18": QUAY}}},
        {"NL": [MILL], "BE": [QUAY]},
        [{"region": "North", "stations": [MILL]}, {"region": "South", "stations": [QUAY]}],
        [[MILL], [QUAY]],
        {"name": "Export", "centre": {"lat": 50, "lon": 4}, "stations": [MILL, QUAY]},
        {"tags": [{"id": n, "name": "x"} for n in range(9)], "stations": [MILL, QUAY]},
        {"records": [{"recordid": "1", "fields": MILL}, {"recordid": "2", "fields": QUAY}]},
        {"hits": [{"_source": MILL}, {"_source": QUAY}]},
        {"meta": {"view": {"columns": [{"name": key} for key in MILL]}}, "data": ROWS},
        {"columns": list(MILL), "index": [0, 1], "data": ROWS},
        {"result": {"fields": [{"id": key} for key in MILL], "records": ROWS}},
        {key: {"0": MILL[key], "1": QUAY[key]} for key in MILL},
        [list(MILL), *ROWS],
    ],
    ids=lambda data: json.dumps(data)[:40],
)
def test_the_records_are_found(data):
    assert facts(data) == EXPECTED


def test_objects_by_id_may_be_grouped():
    pier, lock = MILL | {"name": "Pier", "lat": 53}, QUAY | {"name": "Lock", "lat": 50}
    batch = batch_of({"NL": {"a": MILL, "b": pier}, "BE": {"c": QUAY, "d": lock}})
    assert list(sites_by_name(batch)) == ["Mill", "Pier", "Quay", "Lock"]


def test_an_object_with_one_id_is_one_record():
    assert facts({"a1": MILL}) == EXPECTED[:1]


def test_a_socrata_export_with_its_own_columns_and_a_location():
    names = ["sid", "id", "position", "meta", "Station Name", "kW", "Location 1"]
    address = json.dumps({"address": "1 Quay St", "city": "Breda"})
    row = ["row-1", "0000-1", 0, "{ }", "Quay", "22", [address, "51.57", "4.77", None, False]]
    data = {"meta": {"view": {"columns": [{"name": name} for name in names]}}, "data": [row]}
    assert facts(data) == EXPECTED[1:]


@pytest.mark.parametrize(
    "position",
    [
        {"coordinates": {"lat": 52.09, "lng": 5.12}},
        {"address": {"geo": {"latitude": "52.09", "longitude": "5.12"}}},
        {"location": {"type": "Point", "coordinates": [5.12, 52.09]}},
        {"coordinates": [5.12, 52.09]},
        {"coordinates": [52.09, 5.12]},
        {"geometry": {"x": 5.12001, "y": 52.09001}},
        {"Position": "(52.09,5.12)"},
        {"Location": "1 Mill Lane\nUtrecht\n(52.09, 5.12)"},
        {"Location": "By the mill", "Where": "POINT (5.12 52.09)"},
        {"coordinates": "SRID=4326;POINT Z (5.12 52.09 3)"},
        {"shape": "POLYGON ((5.119 52.089, 5.121 52.089, 5.121 52.091, 5.119 52.091))"},
        {"Punt": "52.0900, 5.1200"},
    ],
    ids=str,
)
def test_the_position_is_found(position):
    [site] = batch_of([{"name": "Mill"} | position]).sites.values()
    assert (site.lat, site.lon) == pytest.approx((52.09, 5.12), abs=1e-4)


@pytest.mark.parametrize(
    "content",
    [
        {
            "type": "Feature",
            "properties": {"name": "Town", "lat": 51.6, "lon": 4.7},
            "geometry": {
                "type": "Polygon",
                "coordinates": [[[4.6, 51.5], [4.9, 51.5], [4.9, 51.7]]],
            },
        },
        'name,wkt\nRoad,"LINESTRING (4.6 51.5, 4.9 51.7)"\n',
    ],
    ids=["GeoJSON", "WKT"],
)
def test_a_boundary_or_a_road_is_no_station(content):
    batch = batch_of(content)
    assert not batch.sites
    assert "a large area or a line. Export the layer" in batch.why_empty()


def test_projected_positions_are_named_as_the_cause():
    batch = batch_of("name;latitude;longitude\nMill;455800;136700\n")
    assert "1 without a usable position. Positions must be latitude" in batch.why_empty()


@pytest.mark.parametrize(
    "connectors",
    [
        {"connectors": {"A": {"type": "CCS", "kw": 150}, "B": {"type": "Type 2", "kw": 22}}},
        {"connectors": {"ccs": {"power": 150}, "type2": {"power": 22}}},
        {"dc": [{"plug": "CCS", "kw": 150}], "ac": [{"plug": "Type 2", "kw": 22}]},
        {
            "max_power": 400,
            "photos": [{"type": "jpg", "status": "deleted"}],
            "units": [
                {"status": "broken", "ports": [{"plug": "CHAdeMO", "power": 50}]},
                {"ports": [{"plug": "CCS", "power": {"value": 150000, "unit": "W"}}]},
                {"ports": {"plug": "Type 2", "power": 22}},
            ],
        },
    ],
    ids=["by letter", "by plug", "two lists", "two levels"],
)
def test_nested_connectors(connectors):
    [site] = batch_of([{"name": "Mill", "lat": 52.09, "lon": 5.12} | connectors]).sites.values()
    assert outlets_of(site) == ["ccs2 150 DC", "type2 22 AC"]


@pytest.mark.parametrize(
    "cell", ["[ " * 900 + "] " * 900, "{'a': {1, 2}}", "{'a': print(1)}"], ids=len
)
def test_a_cell_that_only_looks_like_data_stays_text(cell):
    shape = f'{{"type": "Point", "coordinates": {cell}}}'
    assert facts([MILL | {"shape": shape, "other": cell}]) == EXPECTED[:1]


def test_a_flat_table_with_open_charge_maps_headings_is_read_by_its_columns():
    headings = "OperatorInfo,AddressInfo,latitude,Longitude,Connections\n"
    connections = [{"PowerKW": 50.0, "ConnectionType": "CHAdeMO", "ID": None}]
    row = f'Volt,Mill Lane 1,52.09,5.12,"{connections!r}"'
    [site] = batch_of(headings + row).sites.values()
    assert (site.operator, outlets_of(site)) == ("Volt", ["chademo 50 DC"])


@pytest.mark.parametrize(
    "content",
    [
        KML,
        KML.replace("UTF-8", "UTF-16").encode("utf-16"),
        KML.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
        KML.replace("UTF-8", "GBK").encode("gbk"),
        zipped("doc.kml", KML),
    ],
    ids=["KML", "UTF-16", "Latin-1", "GBK", "KMZ"],
)
def test_kml(content):
    batch = batch_of(content)
    sites = sites_by_name(batch)
    assert {name: outlets_of(site) for name, site in sites.items()} == {
        "Mühle": ["ccs2 150 DC", "type2 22 AC"],
        "Quay": ["chademo 50 DC"],
        "Yard": ["type2 11 AC"],
    }
    assert (sites["Mühle"].lat, sites["Mühle"].lon) == (52.09, 5.12)
    assert (sites["Quay"].operator, sites["Yard"].operator) == ("Volt", "Ampere")
    assert batch.skipped == {"drawn as a large area or a line": 1}


def test_gpx_gives_its_waypoints_and_not_its_track():
    sites = sites_by_name(batch_of((FILES / "waypoints.gpx").read_bytes()))
    assert {name: outlets_of(site) for name, site in sites.items()} == {
        "Mill": ["ccs2 150 DC"],
        "Quay": ["any ? ?"],
    }
    assert sites["Mill"].outlets[0].prices[0].per_kwh == 0.59


def test_other_xml_is_read_like_json():
    stations = "".join(
        f'<s:site lat="{lat}" lon="{lon}"><s:name>{name}</s:name><s:kw>{kw}</s:kw></s:site>'
        for name, lat, lon, kw in ROWS
    )
    assert facts(f'<s:list xmlns:s="urn:example">{stations}</s:list>') == EXPECTED


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("<kml><Document><NetworkLink/></Document></kml>", "export the map's own data"),
        ('<gpx><trk><trkseg><trkpt lat="1" lon="2"/></trkseg></trk></gpx>', "tracks and routes"),
        ("<kml>\n<Placemark></kml>", "line 2: not valid XML"),
        ('<!DOCTYPE k [<!ENTITY a "a">]><kml/>', "entities"),
        ("<a>" * 100 + "</a>" * 100, "nested more than 64"),
        (zipped("doc.kml", KML)[:200], "damaged or cut off"),
    ],
    ids=range(6),
)
def test_bad_xml_is_refused_with_the_cause(content, cause):
    with pytest.raises(InputError, match=f"^file: .*{cause}"):
        batch_of(content)


def test_a_kmz_that_unpacks_beyond_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(markup, "MAX_XML_MB", 1)
    with pytest.raises(InputError, match="limit of 1 MB for XML"):
        batch_of(zipped("doc.kml", " " * 2**21))
