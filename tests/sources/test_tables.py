import dataclasses
import io
import json
import zipfile

import openpyxl
import pytest

from evplanner.model.errors import InputError
from evplanner.sources import batch
from evplanner.sources.area import Area
from evplanner.sources.stations import open_file
from evplanner.sources.tables import cells, workbook
from tests.sources.importing import FILES, by_name, offers, read, written

OWN = (FILES / "own.csv").read_text("utf-8")
EUROPEAN = OWN.replace(",", ";").replace(".", ",")


def one(folder, text, **choices):
    [node] = read(written(folder, text), **choices).nodes
    return node


def brief(value):
    """A test id. It stops short of the time in a ZIP file, as parallel workers must agree on it."""
    return repr(value[:10])


def workbook_bytes(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for line in text.splitlines():
            sheet.append([float(c) if c[:1].isdigit() else c for c in line.split(",")])
    book.save(stream)
    return stream.getvalue()


def test_columns_are_guessed():
    found = read("own.csv", price_per_kwh=0.8, power_kw=100)
    nodes = by_name(found)
    assert {name: offers(node) for name, node in nodes.items()} == {
        "Café Müller": [(150, "ccs2", 0.59)],
        "Große Straße": [(22.5, "type2 AC", 0.39)],
        "Château": [([7.4], " AC", [0.8])],
    }
    waits = [nodes[name].wait_h * 60 for name in ("Café Müller", "Große Straße", "Château")]
    assert waits == pytest.approx([10, 5, 2.5], abs=1e-3)
    assert "Assumed: €0.80/kWh at 1 station" in found.summary
    assert "Assumed: 7.4 kW AC at 1 station" in found.summary


@pytest.mark.parametrize(
    "content",
    [
        *(OWN.encode(each) for each in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252", "mac_roman")),
        EUROPEAN.encode("cp850"),
        OWN.replace(",", "\t"),
        OWN.replace(",", " | "),
        OWN.replace("\n", "\r"),
        "sep=;\r\n" + EUROPEAN,
        "My stations, as of May, by price, name, and town\n\nExported,2026-05-01\n" + OWN + ",,,\n",
        OWN.split("\n")[0].upper() + OWN[OWN.index("\n") :],
        OWN + OWN,
        OWN.encode().replace("â".encode(), "â".encode("cp1252")),
        OWN.replace("Volt", "Vo\0lt").replace("48.1", "４８．１"),
        workbook_bytes(Notes="Read me", Stations="Title\n\n" + OWN),
    ],
    ids=brief,
)
def test_a_table_reads_the_same_however_it_is_saved(tmp_path, content):
    assert read(written(tmp_path, content)).nodes == read("own.csv").nodes


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Łódź Śródmieście, ulica Gdańska", "cp1250"), ("Зарядная станция на площади", "cp1251")],
)
def test_an_encoding_is_guessed_and_said_or_chosen(tmp_path, name, encoding):
    path = written(tmp_path, f"name;lat;lon\n{name};51,7;19,4\n", encoding=encoding)
    assert "is not UTF-8, and was read as" in read(path).summary
    [(table, _)] = open_file(path, "EUR", encoding)
    assert table.sample[0].text("name") == name and not table.notes


@pytest.mark.parametrize(
    ("headings", "values"),
    [
        ("Breitengrad;Längengrad", "48,5;-11,25"),
        ("X;Y", "-11.25000;48.50001"),
        ("lat;lon", "48.5;(11.25)"),
        ("Coordinates", "48.5, -11.25"),
        ("WKT", "POINT (-11.25 48.5)"),
        ("lat;lng", "48°30′N;11°15'0\" W"),
    ],
)
def test_positions(tmp_path, headings, values):
    node = one(tmp_path, f"name;{headings}\nA;{values}\n")
    assert (node.lat, node.lon) == pytest.approx((48.5, -11.25), abs=1e-4)


@pytest.mark.parametrize(
    ("heading", "cell", "price"),
    [
        ("Preis", "0,39 €", 0.39),
        ("Preis (ct/kWh)", "39", 0.39),
        ("Price", "39 ct", 0.39),
        ("Price", "0,39 €/kWh", 0.39),
        ("Price", "Free", 0),
        ("Price", "0", 0),
        ("Price", "n/a", [0.59]),
        ("Price", "ask", [0.59]),
        ("Price", "-1", [0.59]),
        ("Price", "39", [0.59]),
        ("Price", "0.3-0.5", [0.59]),
    ],
)
def test_a_price_is_read_or_assumed(tmp_path, heading, cell, price):
    node = one(tmp_path, f"lat;lon;kW;{heading}\n48.5;11.5;150;{cell}\n")
    assert offers(node) == [(150, "", price)]


@pytest.mark.parametrize(
    ("cell", "power_kw"),
    [
        ("2 x 150 kW", 150),
        ("22000", 22),
        ("11; 3,7", 11),
        ("0", None),
        ("32 A", None),
        (True, None),
    ],
)
def test_powers(cell, power_kw):
    assert cells.power_kw(cell) == power_kw


def test_a_fast_power_is_not_given_to_the_ac_plug_beside_it(tmp_path):
    node = one(tmp_path, "lat;lon;kW;plugs\n48.5;11.5;150;CCS, Type 2\n")
    assert offers(node) == [(150, "ccs2", [0.59]), ([7.4], "type2 AC", [0.59])]


@pytest.mark.parametrize("wrap", [lambda s: [s], lambda s: {"data": {"sites": [s]}}, lambda s: s])
def test_nested_json(tmp_path, wrap):
    site = {
        "title": "A",
        "gps": {"lat": 48.5, "lng": 11.5},
        "operator": {"id": 3, "name": "Volt"},
        "chargers": [{"power": 150, "price": 0.6, "plug": "CCS"}, {"power": 11, "price": 0.4}],
    }
    node = one(tmp_path, json.dumps(wrap(site)))
    assert (node.name, node.operator) == ("A", "Volt")
    assert offers(node) == [(150, "ccs2", 0.6), (11, " AC", 0.4)]


def test_a_comma_in_a_number_does_not_shift_the_columns(tmp_path):
    found = read(written(tmp_path, "name,lat,lon\nA,48,5,11,5\nB,48.5,11.5\nC,480,11.5\n"))
    assert list(by_name(found)) == ["B"]
    assert "1 with more cells than headings" in found.summary
    assert "1 without a usable position (row 4)" in found.summary


@pytest.mark.parametrize(("toll", "lengths"), [("2,5", [1.234]), ("2.5", [1234]), ("2", [])])
def test_the_other_numbers_settle_one_with_two_readings(tmp_path, toll, lengths):
    found = read(written(tmp_path, f"from;to;km;toll\nA;B;1,234;{toll}\n"))
    assert [link.km for link in found.links] == lengths
    assert ("two readings" in found.summary) == (not lengths)


def test_a_table_without_headings_can_be_given_meanings(tmp_path):
    path = written(tmp_path, "Aden;48,5;11,5\nBury;49,5;12,5\n")
    with pytest.raises(InputError, match="cannot find the columns Latitude and Longitude"):
        read(path)
    [(table, layout)] = open_file(path, "EUR")
    [(_, own)] = open_file(FILES / "own.csv", "EUR")
    layout = dataclasses.replace(
        layout, columns=dict(zip(table.headings, own.columns.values(), strict=False))
    )
    sites = batch.read_batch(table, layout, "EUR").sites.values()
    assert [(site.name, site.lat) for site in sites] == [("Aden", 48.5), ("Bury", 49.5)]


def test_addresses_are_no_positions_for_a_trip_on_the_map(tmp_path):
    path = written(tmp_path, "name,street,town,kW\nA,High Street,Bath,50\n")
    assert "It has no positions" in read(path).summary
    with pytest.raises(InputError, match="cannot find the columns Latitude and Longitude"):
        read(path, area=Area(((51, -2),)))


def test_a_row_of_totals_is_no_station(tmp_path):
    assert one(tmp_path, "name,x,y,kW\nA,1,2,50\nTotal,1,2,50\n").name == "A"


@pytest.mark.parametrize(
    ("heading", "kept", "left_out", "reason"),
    [
        ("Status", "In Betrieb", "Nicht in Betrieb", "closed"),
        ("Status", "Operational", "Coming soon", "planned"),
        ("Active", "yes", "no", "closed"),
        ("Access", "Unrestricted", "Restricted", "private"),
        ("Private", "", "x", "private"),
        ("Fuel", "Electric", "Hydrogen", "for another fuel"),
    ],
)
def test_rows_are_left_out_by_any_usual_wording(tmp_path, heading, kept, left_out, reason):
    found = read(written(tmp_path, f"name,lat,lon,{heading}\nA,1,2,{kept}\nB,3,4,{left_out}\n"))
    assert list(by_name(found)) == ["A"] and f"1 {reason}" in found.summary


def test_of_two_power_columns_the_one_for_dc_is_taken(tmp_path):
    assert one(tmp_path, "lat,lon,AC power,DC power\n1,2,11,150\n").chargers[0].power_kw == 150


def test_fees_in_their_own_columns_join_a_price_in_words(tmp_path):
    node = one(tmp_path, "lat,lon,price,session fee,wait\n1,2,€0.40/kWh,1.5,6 m\n")
    assert (node.chargers[0].price_per_kwh, node.chargers[0].session_fee) == (0.4, 1.5)
    assert node.wait_h == pytest.approx(0.1)


def zipped(name, content):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "the file is empty"),
        ("name,lat,lon\n", "holds no rows"),
        ('name,lat,lon\nA,1,2\n"B,1,2\nC,1,2\n', "line 3: a cell never ends"),
        ("name,lat\nA,1\n", "both of the columns Latitude and Longitude"),
        ('[{"lat": 1, ', "line 1, column 13: not valid JSON"),
        ("To,km,Toll\nA,5,1\n", "cannot find the columns From and To"),
        ("[]", "no records"),
        ("<html></html>", "is a web page"),
        ("<graphml><graph>", "not valid XML"),
        ('<!DOCTYPE g [<!ENTITY a "a">]><graphml/>', "entities"),
        (b"\xd0\xcf\x11\xe0....", "save it as XLSX or CSV"),
        (b"\x89PNG\r\n\x1a\n\0\0\0", "is not a CSV"),
        (zipped("stations.csv", OWN), "unpack it"),
        (workbook_bytes(A=OWN)[:2000], "damaged or cut off"),
        ("a," * 6000, "limit of 5,000 columns"),
        ("lat,lon\n" + "1,2\n" * 1_000_001, "limit of 500,000 rows"),
    ],
    ids=brief,
)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(tmp_path, content, cause):
    with pytest.raises(InputError, match=rf"^table\.csv: .*{cause}"):
        read(written(tmp_path, content))


def test_a_workbook_that_unpacks_beyond_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_UNPACKED_MB", 1)
    with pytest.raises(InputError, match="unpacks to more than"):
        read(written(tmp_path, zipped("xl/sharedStrings.xml", " " * 2**21)))
