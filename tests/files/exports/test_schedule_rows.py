import csv
import io
from dataclasses import replace

import jsonschema
import numpy as np
import pypdf
import pytest

from evplanner.files.exports import FORMATS, records
from evplanner.files.exports.battery_profile import battery_profile
from evplanner.files.exports.navigation import to_geojson, to_gpx
from evplanner.files.exports.route_file import route_from_dict, route_to_dict
from evplanner.files.exports.spreadsheet import to_csv
from evplanner.geo.route_annotations import HeightProfile, RouteAnnotations
from evplanner.model import caveats, edits, wording
from evplanner.model.tariffs import Card
from evplanner.model.timeline import time_split
from tests.fronts import alone, busy_day, drive, priced_by_hour, segment_front, with_nodes
from tests.support import link, make_trip, station

SITE = {"address": "Kade 1, Luik", "stalls": 8, "opening_hours": "Mo-Fr 06:00-22:00"}


def csv_rows(itinerary):
    return list(csv.DictReader(io.StringIO(to_csv(itinerary).removeprefix("\ufeff"))))


def paid_by_card():
    card = Card(name="Roamer", dc_price_per_kwh=0.45, session_fee=0.5)
    trip = with_nodes(busy_day().trip, A=SITE).replace(cards=[card])
    return alone(trip, drive(trip, "SAVD", A=0.76))


def test_a_stop_names_its_card_and_the_prices_paid():
    itinerary = paid_by_card()
    row = itinerary.rows[1]
    assert row.charger == "50 kW · €0.45/kWh + €0.50 fee with Roamer · 10 km detour"
    assert (row.cost, row.guesses) == ("€9.50", "")
    paid = csv_rows(itinerary)[1]
    columns = ("tariff", "price_per_kwh", "price_per_minute", "session_fee")
    assert [paid[column] for column in columns] == ["Roamer", "0.45", "0", "0.5"]
    assert route_from_dict(route_to_dict(itinerary), "route.json").plans == (itinerary.plan,)


def test_the_address_stalls_and_hours_reach_the_pdf_and_the_json():
    itinerary = paid_by_card()
    [page] = pypdf.PdfReader(io.BytesIO(FORMATS[".pdf"].render(itinerary))).pages
    for expected in ("Kade 1, Luik", "8 stalls", "Mo-Fr 06:00-22:00", "Roamer", "drive at 100"):
        assert expected in page.extract_text()
    route = route_to_dict(itinerary)
    jsonschema.validate(route, records.schema(records.RouteFile))
    assert SITE.items() <= route["plan"]["stops"][0].items()


def test_every_data_format_gives_a_drives_speed_and_energy():
    day = busy_day()
    row = csv_rows(day)[1]
    assert (row["cruise_kmh"], row["drive_kwh"]) == ("100", "32")
    first_drive = to_geojson(day)["features"][2]["properties"]["drive"]
    assert (first_drive["cruise_kmh"], first_drive["energy_kwh"]) == pytest.approx((100, 32))
    assert "drive at 100 · 32 kWh" in to_gpx(day)


def test_on_slow_roads_the_speed_is_given_as_a_limit():
    trip = make_trip([{"id": "S"}, {"id": "D"}], [link("S", "D", 100, limit_kmh=60)])
    assert "1 h 40 · drive at up to 100" in alone(trip, drive(trip, "SD")).rows[-1].drive


def test_a_link_with_a_speed_of_its_own_gets_no_advice_on_speed():
    trip = make_trip([{"id": "S"}, {"id": "D"}], [link("S", "D", 100, speed_kmh=50)])
    assert alone(trip, drive(trip, "SD")).rows[-1].drive == "100 km · 2 h 00 · 20 kWh"


@pytest.mark.parametrize(
    ("departure", "price", "says_standard"),
    [(None, "€0.50/kWh (varies by the hour)", True), ("2027-07-01T21:00", "€0.20/kWh", False)],
)
def test_a_plan_says_which_prices_it_used(departure, price, says_standard):
    trip = priced_by_hour(departure=departure)
    itinerary = alone(trip, drive(trip, "SAD", A=0.8))
    assert itinerary.rows[1].charger == f"100 kW · {price}"
    for sentences in (itinerary.caveats, caveats.of_front(itinerary.front)):
        assert any("standard prices" in each for each in sentences) == says_standard


def test_times_are_local_across_a_time_zone_and_the_start_of_summer_time():
    paris = {"time_zone": "Europe/Paris"}
    trip = busy_day(departure="2027-03-27T21:00").trip
    trip = with_nodes(trip, S={"time_zone": "Europe/London"}, A=paris, V=paris, D=paris)
    itinerary = alone(trip, drive(trip, "SAVD", A=0.76))
    assert [(row.arrive, row.leave) for row in itinerary.rows] == [
        ("21:00", ""),
        ("23:36", "00:45"),
        ("01:15", "04:15"),
        ("05:15", ""),
    ]
    assert itinerary.rows[1].drive.endswith("clocks go forward 1 h")
    assert itinerary.rows[2].action == "Stay 2 h 00, with 56 % · clocks go forward 1 h"
    [stop] = route_to_dict(itinerary)["plan"]["stops"]
    assert (stop["arrive_at"], stop["time_zone"]) == ("2027-03-27T23:36:00", "Europe/Paris")


@pytest.mark.parametrize(
    ("stay_h", "leave_h", "split", "stays"),
    [
        (12, 14, (0, 0, 12), "12 h 00 stays (charging for 4 h 00)"),
        (1, 6.5, (3.5, 0, 1), "1 h 00 stays (charging for 30 min)"),
        (0.25, 6.5, (4, 0.25, 0.25), "15 min stays"),
    ],
)
def test_charging_during_a_stay_is_counted_once(stay_h, leave_h, split, stays):
    trip = make_trip(
        [{"id": "S"}, station("H", 10, 0.3, wait_h=0.5), {"id": "D"}],
        [link("S", "H", 200), link("H", "D", 200)],
        via=[{"node": "H", "stay_h": stay_h, "charge_during_stay": True}],
    )
    night = alone(trip, drive(trip, "SHD", H=1.0))
    _, stop, via, destination = night.visits
    assert (stop.arrive_h, via.arrive_h, via.leave_h) == pytest.approx((2, 2, leave_h))
    assert destination.arrive_h == pytest.approx(night.plan.time_h)
    hours = time_split(night.plan)
    assert (hours["charging"], hours["waiting"], hours["stays"]) == pytest.approx(split)
    assert wording.time_parts(night.plan)["stays"] == stays
    assert night.rows[2].action.endswith("charging meanwhile to 100 %")
    columns = ("drive_h", "wait_h", "allowance_h", "charge_h", "stay_h")
    total_h = sum(float(row[column] or 0) for row in csv_rows(night) for column in columns)
    assert total_h == pytest.approx(night.plan.time_h)


def test_the_maps_tolls_are_estimates_and_stand_apart_with_the_vignettes():
    nodes = [{"id": "S", "x": 0, "y": 0}, station("A", 50, 0.5, x=200, y=0)]
    trip = make_trip([*nodes, {"id": "D", "x": 400, "y": 0}], roads="straight")
    itinerary = alone(trip, drive(trip, "SAD", A=0.8))
    first, second = itinerary.plan.legs
    plan = replace(
        itinerary.plan, legs=(first._replace(toll=21.4), second._replace(toll_free=True))
    )
    annotations = itinerary.annotations._replace(
        vignettes=("Austria", "Slovenia"), typical_speed_countries=("Albania",)
    )
    tolled = replace(itinerary, plan=plan, annotations=annotations)
    assert tolled.totals.endswith(
        "charging €15.00 (30 kWh) · tolls about €21 · plus vignettes for Austria and Slovenia"
    )
    assert tolled.rows[1].drive.endswith("toll about €21")
    assert tolled.rows[2].drive.endswith("toll-free way")
    assert "In Albania, every road is taken at one typical speed." in tolled.caveats
    flags = [(row["toll_estimated"], row["toll_free"]) for row in csv_rows(tolled)[1:]]
    assert flags == [("yes", "no"), ("no", "yes")]
    assert route_to_dict(tolled)["vignettes"] == ["Austria", "Slovenia"]


@pytest.mark.parametrize(("position", "warned"), [(0, True), (1, False)])
def test_prices_are_mostly_assumed_by_energy_and_not_by_stops(position, warned):
    plan = segment_front().plans[position]
    plan = replace(plan, stops=(plan.stops[0], plan.stops[1]._replace(price_assumed=True)))
    assert ("assumed at 1 of 2 stops" in caveats.mostly_assumed_prices(plan)) == warned


def test_the_battery_falls_faster_uphill_and_ends_where_the_plan_does():
    nodes = [{"id": "S", "elevation_m": 0}, {"id": "D", "elevation_m": 900}]
    trip = make_trip(nodes, [link("S", "D", 100)], vehicle={"mass_kg": 2000})
    plan = drive(trip, "SD")
    heights = HeightProfile(np.array([0.0, 50, 100]), np.array([0.0, 900, 900]))
    profile = battery_profile(trip, plan, RouteAnnotations({}, {}, profiles={0: heights}))
    # Each half takes 10 kWh on the level, and lifting 2 t by 900 m at 90 % takes 5.45.
    assert profile.soc == pytest.approx([1, 1 - 15.45 / 50, plan.arrival_soc])
    assert (profile.terrain_top_m, battery_profile(trip, plan).terrain_top_m) == (900, None)


def test_a_stations_own_tariff_is_not_worded_as_a_card():
    charger = {"power_kw": 50, "price_per_kwh": 0.6}
    charger["tariffs"] = [{"name": "Members", "price_per_kwh": 0.3}]
    trip = with_nodes(busy_day().trip, A={"chargers": [charger]})
    row = alone(trip, drive(trip, "SAVD", A=0.76)).rows[1]
    assert row.charger == "50 kW · €0.30/kWh, tariff: Members · 10 km detour"
    assert row.brief == "36 % to 76 % in 24 min · €0.30/kWh · 50 kW"


def test_an_assumed_price_and_power_share_a_sentence():
    day = busy_day()
    both = replace(day.plan, stops=(day.plan.stops[0]._replace(power_assumed=True),))
    assert caveats.of_plan(day.trip, day.plan)[0] == "The price is assumed at the stop."
    assert caveats.of_plan(day.trip, both)[:-1] == ["Price and power are assumed at the stop."]


def test_the_time_spent_avoiding_tolls_is_told():
    plan = busy_day().plan
    round_the_toll = replace(plan, legs=(plan.legs[0]._replace(toll_free=True), *plan.legs[1:]))
    assert wording.time_parts(plan)["driving"] == "3 h 06 driving"
    assert wording.time_parts(round_the_toll)["driving"] == "3 h 06 driving (1 h 30 avoiding tolls)"


@pytest.mark.parametrize(("limit_kmh", "advice"), [(130, "drive at 100"), (85, "at up to 100")])
def test_no_drive_is_told_to_hold_a_speed_above_its_limit(limit_kmh, advice):
    trip = make_trip([{"id": "S"}, {"id": "D"}], [link("S", "D", 100, limit_kmh=limit_kmh)])
    assert advice in alone(trip, drive(trip, "SD")).rows[1].drive


@pytest.mark.parametrize(("temperature_c", "told"), [(None, True), (-5, False)])
def test_a_real_trip_with_no_temperature_says_that_it_assumes_mild_weather(temperature_c, told):
    day = busy_day()
    trip = edits.change_journey(day.trip, temperature_c=temperature_c)
    trip = edits.change_network(trip, roads="highways")
    for sentences in (
        caveats.of_plan(trip, day.plan),
        caveats.of_front(replace(day.front, trip=trip)),
    ):
        assert any("Mild weather is assumed" in sentence for sentence in sentences) == told
