import pytest

from evplanner import load_trip, solve
from evplanner.cli import main
from evplanner.geo.roads import Roads
from tests.support import SHARED, needs_shared

STATIONS = """name,latitude,longitude,power_kw,price_per_kwh,currency
Maidstone,51.27,0.55,150,0.70,EUR
Abbeville,50.12,1.83,150,0.50,EUR
Amiens,49.90,2.30,50,0.30,EUR
Arras,50.29,2.80,250,0.60,EUR
Out at sea,50.30,0.20,150,0.10,EUR
Lisbon,38.72,-9.14,150,0.40,EUR
"""


@pytest.fixture
def new(tmp_path, capsys):
    (stations := tmp_path / "stations.csv").write_text(STATIONS)

    def run(*words, stations=stations):
        output = tmp_path / "trip.json"
        status = main(["new", *words, "--stations", str(stations), "-o", str(output)])
        return status, capsys.readouterr().err, load_trip(output) if output.exists() else None

    return run


def names(trip):
    return {node.label for node in trip.network.nodes if node.chargers}


def test_a_trip_holds_the_stations_that_it_may_need_and_solves(new):
    status, said, trip = new("london", "Paris")
    assert (status, trip.name, trip.currency) == (0, "London to Paris", "GBP")
    assert names(trip) == {"Maidstone", "Abbeville", "Amiens", "Arras"}
    assert "London, England, United Kingdom" in said
    assert "1 station that the map's roads do not reach" in said
    assert all(plan.stops and any(leg.toll for leg in plan.legs) for plan in solve(trip).plans)


def test_the_car_currency_and_filter_can_be_chosen(new):
    flags = "--vehicle", "ioniq 5", "--currency", "eur", "--min-power", "200"
    _, _, trip = new("51.5N 0.1W", "Paris", *flags)
    assert ("ioniq 5" in trip.vehicle.name.lower(), trip.currency) == (True, "EUR")
    assert names(trip) == {"Arras"}
    assert trip.network.nodes[-1].chargers[0].price_per_kwh == 0.6


def test_a_new_trip_uses_the_energy_model_and_the_clock(new):
    _, _, trip = new("Paris", "London", "--temperature", "-5", "--depart", "2027-07-01T08:00")
    journey = trip.journey
    assert (journey.temperature_c, str(journey.departure)) == (-5, "2027-07-01 08:00:00")
    assert (trip.vehicle.speed_kmh, journey.speeds_kmh) == (120, (120, 110, 100, 90))
    assert trip.vehicle.reference_speed_kmh and trip.vehicle.mass_kg
    zones = {node.label: node.time_zone for node in trip.network.nodes}
    assert zones["London"] == zones["Maidstone"] == "Europe/London"
    assert zones["Paris"] == zones["Arras"] == "Europe/Paris"


def test_speeds_are_round_in_mph_where_the_signs_are(new):
    speeds_kmh = new("London", "Paris")[2].journey.speeds_kmh
    assert [speed / 1.609344 for speed in speeds_kmh] == pytest.approx([70, 65, 60, 55])


def test_other_candidates_for_a_town_are_named(new):
    _, said, trip = new("Edinburgh", "Perth")
    assert trip.network.node("Perth").lat > 56
    assert "could also be Perth, Western Australia" in said


def test_stations_along_a_road_far_from_the_straight_line_are_kept(new, tmp_path):
    (file := tmp_path / "adriatic.csv").write_text(STATIONS + "Trieste,45.68,13.78,150,0.5,EUR\n")
    assert names(new("Rimini", "Zadar", stations=file)[2]) == {"Trieste"}


def test_a_namesake_near_the_other_end_is_taken(new):
    _, said, trip = new("Valencia", "Madrid")
    assert "Valencia, Spain" in said
    assert "None is near this trip" in said and "with --stations" in said
    assert not names(trip)


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["Lomdon", "Paris"], 2, 'did you mean "London, England'),
        (["Paris", "paris"], 2, "starts and ends at the same place"),
        (["London", "Paris", "--currency", "XYZ"], 2, 'no exchange rate for "XYZ"'),
        (["London", "Paris", "--vehicle", "hovercraft"], 2, "hovercraft"),
        (["London", "Paris", "--price", "nan"], 2, "--price: "),
        (["London", "Paris", "--depart", "noon"], 2, "--depart: "),
        (["London", "Paris", "--temperature", "200"], 2, "--temperature: "),
        (["London", "Reykjavik"], 3, 'do not reach "Reykjavík"'),
    ],
)
def test_a_refusal_says_why_and_writes_nothing(new, words, status, message):
    found, said, trip = new(*words)
    assert (found, trip) == (status, None)
    assert message in said


def test_a_station_file_is_never_overwritten(tmp_path):
    (file := tmp_path / "stations.csv").write_text(STATIONS)
    assert main(["new", "London", "Paris", "--stations", str(file), "-o", str(file)]) == 2
    assert file.read_text() == STATIONS


@needs_shared
@pytest.mark.parametrize(
    ("start", "end", "file", "km", "crossings"),
    [
        ("Amsterdam", "Barcelona", "europe-prices", (1450, 1700), ["Millau Viaduct"]),
        ("London", "Paris", "europe-prices", (380, 480), ["Channel Tunnel shuttle"]),
        ("Oslo", "Bergen", "europe-prices", (440, 540), None),
        ("Los Angeles", "Denver", "world", (1550, 1800), []),
    ],
)
def test_real_trips_on_real_stations(new, start, end, file, km, crossings):
    trip = new(start, end, stations=SHARED / f"data/stations/superchargers-{file}.json")[2]
    fastest, roads = solve(trip).plans[0], Roads(trip)
    assert km[0] < fastest.distance_km < km[1]
    assert fastest.stops
    crossed = [each.name for leg in fastest.legs for each in roads.crossings(leg.start, leg.end)]
    assert crossings is None or crossed == crossings
