import csv
import json
from dataclasses import replace
from urllib.parse import parse_qs, urlsplit
from xml.etree import ElementTree

import gpxpy
import pypdf
import pytest
from PIL import Image

from evplanner.files.exports import FORMATS, export_route
from evplanner.files.exports.itinerary import Itinerary
from evplanner.files.exports.navigation import google_maps_links
from evplanner.files.exports.printing.fonts import NO_LETTER, Fonts
from evplanner.files.exports.text import to_text
from evplanner.model import edits
from evplanner.model.errors import InputError
from tests.fronts import WORLD_NAMES, alone, busy_day, drive, long_haul, segment_front
from tests.support import link, make_trip


@pytest.fixture
def export(tmp_path):
    def to(suffix, itinerary):
        export_route(itinerary, tmp_path / f"route{suffix}")
        return tmp_path / f"route{suffix}"

    return to


def test_gpx(export):
    gpx = gpxpy.parse(export(".gpx", busy_day()).read_text("utf-8"))
    names = ["Home", "1. <b>A&B</b>", "Grandma", "Lodge"]
    assert [point.name for point in gpx.waypoints] == names
    assert [point.name for point in gpx.routes[0].points] == names
    assert "Price assumed" in gpx.waypoints[1].description
    track = [(point.latitude, point.longitude) for point in gpx.tracks[0].segments[0].points]
    assert track == [(52, 5), (50.8, 5.6), (50.4, 5.9), (49.6, 6.1)]


def test_on_highways_the_track_follows_the_roads_and_a_crossing_is_named(export):
    towns = [{"id": "S", "lat": 51.507, "lon": -0.127}, {"id": "D", "lat": 50.951, "lon": 1.858}]
    trip = make_trip(towns, roads="highways")
    itinerary = alone(trip, drive(trip, "SD"))
    gpx = gpxpy.parse(export(".gpx", itinerary).read_text("utf-8"))
    assert gpx.get_track_points_no() > 10
    assert "OpenStreetMap" in gpx.description
    assert "Tolls, fares and crossing times are estimates" in gpx.description
    assert "Channel Tunnel shuttle · toll or fare about €" in itinerary.rows[-1].drive


def test_control_characters_in_a_name_do_not_break_gpx(export):
    gpx = gpxpy.parse(export(".gpx", long_haul(["a\x00b\nc\uffff"])).read_text("utf-8"))
    assert gpx.waypoints[1].name.strip() == "1. a b c"


def test_geojson_puts_longitude_first(export):
    line, _, stop, _, _ = json.loads(export(".geojson", busy_day()).read_bytes())["features"]
    assert line["geometry"]["coordinates"] == [[5, 52], [5.6, 50.8], [5.9, 50.4], [6.1, 49.6]]
    assert stop["geometry"] == {"type": "Point", "coordinates": [5.6, 50.8]}
    assert stop["properties"]["energy_kwh"] == pytest.approx(20)
    assert stop["properties"]["price_assumed"] is True


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_the_columns_of_the_csv_add_up_to_the_plan(export):
    rows = read_csv(export(".csv", busy_day()))

    def total(*columns):
        return sum(float(row[column] or 0) for row in rows for column in columns)

    assert total("drive_h", "wait_h", "allowance_h", "charge_h", "stay_h") == pytest.approx(6.25)
    assert (total("cost", "toll"), total("drive_km")) == pytest.approx((18.4, 310))
    assert (rows[1]["price_assumed"], rows[1]["backup"]) == ("yes", "'=Spare")


def test_a_name_like_a_formula_stays_text_and_a_negative_number_a_number(export):
    rows = read_csv(export(".csv", long_haul(["=1+2", "+1", "-1", "@A1", "\t=1", 'a,"b"\nc'])))
    assert [row["name"] for row in rows[1:-1]] == [
        "'=1+2",
        "'+1",
        "'-1",
        "'@A1",
        "'\t=1",
        'a,"b"\nc',
    ]
    assert rows[0]["lon"] == "-8"


def test_text_tells_all_of_a_stop():
    assert (
        "   ↓ 160 km · 1 h 36 · drive at 100 · 32 kWh · toll or fare €7.00\n"
        "1. <b>A&B</b> · 10:06 to 11:15 · €11.40\n"
        "   36 % to 76 % · 20.0 kWh in 24 min · 15 min wait · 30 min allowance\n"
        "   50 kW · €0.40/kWh + €0.10/min + €1.00 fee · 10 km detour\n"
        "   Price assumed\n"
        "   Backup: =Spare · 75 km · in reach on the reserve\n"
    ) in to_text(busy_day(departure="2027-07-01T08:30"))


@pytest.mark.parametrize(
    ("stops", "limit", "waypoints"),
    [(0, 9, [0]), (9, 9, [9]), (10, 9, [9, 0]), (20, 9, [9, 9, 0]), (7, 3, [3, 3])],
)
def test_google_links_are_split_at_the_limit_and_join_up(stops, limit, waypoints):
    itinerary = long_haul(WORLD_NAMES[:stops])
    queries = [parse_qs(urlsplit(url).query) for _, url in google_maps_links(itinerary, limit)]
    between = [
        query["waypoints"][0].split("|") if "waypoints" in query else [] for query in queries
    ]
    assert [len(places) for places in between] == waypoints
    driven = queries[0]["origin"]
    for query, places in zip(queries, between, strict=True):
        assert (query["api"], query["origin"]) == (["1"], driven[-1:])
        driven = [*driven, *places, *query["destination"]]
    assert driven == [f"{v.node.lat:.6f},{v.node.lon:.6f}" for v in itinerary.visits]


@pytest.mark.parametrize("suffix", [".gpx", ".geojson"])
def test_a_format_that_needs_coordinates_says_so(export, suffix, tmp_path):
    front = segment_front()
    with pytest.raises(InputError, match=rf"route{suffix}: .* needs coordinates .* has none"):
        export(suffix, Itinerary(front, front.plans[0]))
    assert not list(tmp_path.iterdir())


def test_a_trip_with_no_stop_and_no_positions_goes_to_every_other_format(export):
    trip = make_trip([{"id": "S"}, {"id": "D"}], [link("S", "D", 100)])
    for suffix, kind in FORMATS.items():
        if not kind.needs_coordinates:
            assert export(suffix, alone(trip, drive(trip, "SD"))).stat().st_size > 100


def test_a_trip_that_goes_nowhere(export):
    trip = make_trip([{"id": "S", "lat": 50, "lon": 180}], destination="S")
    nowhere = alone(trip, drive(trip, "S"))
    line = json.loads(export(".geojson", nowhere).read_bytes())["features"][0]
    assert line["geometry"]["coordinates"] == [[180, 50]] * 2
    assert gpxpy.parse(export(".gpx", nowhere).read_text("utf-8")).waypoints[0].longitude == -180


@pytest.mark.filterwarnings("error")
def test_a_long_pdf_runs_over_pages_with_every_stop_and_its_links(export):
    pages = pypdf.PdfReader(export(".pdf", long_haul())).pages
    text = "".join(page.extract_text() for page in pages)
    assert len(pages) > 1
    assert text.count("40.0 kWh in 16 min") == 19
    for expected in ("Москва", "Αθήνα", "<b>A&B</b>", "$5 and $6", "OpenStreetMap", "Reserve 10 %"):
        assert expected in text
    assert len(pages[-1]["/Annots"]) == 3


def test_a_letter_that_no_font_has_is_marked_and_lines_fit():
    fonts = Fonts()
    assert fonts.fit("a\U0010fffdb", 9)[0] == f"a{NO_LETTER}b"
    lines = fonts.wrap("short words then " + "W" * 60, 100, 9)
    assert "".join(lines).replace(" ", "") == "shortwordsthen" + "W" * 60
    assert max(fonts.width(line, 9) for line in lines) <= 100


def test_pictures(export):
    with Image.open(export(".png", busy_day())) as image:
        assert (image.format, image.width > 1500) == ("PNG", True)
    assert ElementTree.parse(export(".SVG", busy_day())).getroot().tag.endswith("svg")


def test_google_links_avoid_tolls_just_where_the_plan_does():
    haul = long_haul(["A", "B", "C", "E"])
    changes = [{}, {"toll_free": True}, {"toll": 9.0}, {}, {"toll_free": True, "toll": 1.0}]
    legs = tuple(leg._replace(**each) for leg, each in zip(haul.plan.legs, changes, strict=True))
    links = google_maps_links(Itinerary(haul.front, replace(haul.plan, legs=legs)))
    assert [(name, parse_qs(urlsplit(url).query).get("avoid")) for name, url in links] == [
        ("Évora to B, avoiding tolls", ["tolls"]),
        ("B to E", None),
        ("E to Подольск, avoiding tolls", ["tolls"]),
    ]


def test_google_links_avoid_what_the_journey_avoids():
    day = busy_day()
    trip = edits.change_journey(day.trip, avoid_tolls=True, avoid_ferries=True)
    [(_, url)] = google_maps_links(Itinerary(replace(day.front, trip=trip), day.plan))
    assert parse_qs(urlsplit(url).query)["avoid"] == ["ferries,tolls"]
