import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from evplanner.model.errors import InputError
from evplanner.sources.vehicles.catalogue import (
    download_catalogue,
    import_catalogue,
    read_catalogue,
    stored_catalogue,
)
from evplanner.sources.vehicles.curves import MAX_BANDS, bands_from_points, quoted_hours
from tests.fuzzing import fuzz
from tests.sources.loopback import Reply
from tests.support import SHARED, needs_shared

SAMPLE = Path(__file__).with_name("catalogue.json")
TEXT = SAMPLE.read_text(encoding="utf-8")
GOOD_ROW = json.loads(TEXT)["data"][0]


def summed_hours(points):
    """From 10 to 80 % for each kWh, in small steps."""
    socs = np.linspace(0.1, 0.8, 14_001)
    return np.mean(1 / np.interp(socs, *zip(*points, strict=True))) * 0.7


def car_of(row):
    return read_catalogue([row], "rows").cars[0]


def test_a_catalogue_is_read_and_kept():
    catalogue = import_catalogue(SAMPLE)
    cars = {car.name: car for car in catalogue.cars}
    heron = cars["Émeraude Héron Long Range (2024)"]
    assert (heron.vehicle.battery_kwh, heron.vehicle.consumption_kwh_per_100km) == (80, 20.4)
    assert (heron.vehicle.ac_limit_kw, heron.vehicle.approximate, heron.doubts) == (11, True, ())
    assert set(heron.vehicle.plugs) == {"type2", "ccs2", "ccs1"}
    assert cars["Fjord Tern (2016)"].vehicle.plugs == ("type2",)
    assert cars["Fjord Tern (2016)"].vehicle.charging_curve == ((1, 22),)
    assert cars["Émeraude Héron (2022)"].generic_curve
    assert catalogue.summary.splitlines() == [
        "Read 4 cars.",
        "Flagged 1 as doubtful: some figure is probably wrong.",
        "Left out 2 rows:",
        "data[4]: Fjord Auk (2021) is a plug-in hybrid",
        "data[5]: usable_battery_size: must be a number, not null",
    ]
    assert stored_catalogue() == catalogue


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_other_encodings_read_the_same(tmp_path, encoding):
    (tmp_path / "cars.json").write_text(TEXT, encoding=encoding)
    assert import_catalogue(tmp_path / "cars.json") == import_catalogue(SAMPLE)


def test_names_are_rounded():
    car = car_of(GOOD_ROW | {"model": " He\u0301ron\0", "variant": "Long\xa0\nRange"})
    assert car.name == "Émeraude Héron Long Range (2024)"


@pytest.mark.parametrize(
    ("change", "doubt"),
    [
        ({"usable_battery_size": 200}, "same number as its battery size"),
        ({"usable_battery_size": 20}, "more than a battery of 20 kWh can take"),
        ({"ac_charger": {"max_power": 95}}, "more than any AC charger gives"),
        ({"energy_consumption": {"average_consumption": 176}}, "far from any real one"),
        ({"dc_charger": GOOD_ROW["dc_charger"] | {"max_power": 100}}, "does not match its curve"),
    ],
)
def test_implausible_rows_are_flagged(change, doubt):
    car = car_of(GOOD_ROW | change)
    assert doubt in car.doubts[0]
    assert car.for_trip().name.endswith("(doubtful figures)")


@pytest.mark.parametrize(
    ("power_kw", "volts", "measured", "flagged"),
    [
        (150, 400, True, False),  # 22 min
        (220, 400, True, True),  # 15 min
        (220, 800, True, False),
        (220, 800, False, True),
        (270, 400, True, False),  # too strong for 400 V, so the voltage is what is wrong
        (400, 800, True, True),  # 8 min
    ],
)
def test_an_unbelievable_charging_time_is_flagged(power_kw, volts, measured, flagged):
    dc_charger = {
        "max_power": power_kw,
        "charging_curve": [{"percentage": 0, "power": power_kw}],
        "is_default_charging_curve": not measured,
    }
    car = car_of(GOOD_ROW | {"dc_charger": dc_charger, "charging_voltage": volts})
    assert any("faster than such cars" in doubt for doubt in car.doubts) == flagged


def test_a_catalogue_car_follows_speed_and_hills():
    vehicle = car_of(GOOD_ROW).vehicle
    assert (vehicle.make, vehicle.reference_speed_kmh) == ("Émeraude", 110)
    assert (vehicle.mass_kg, vehicle.drag_share) == (2280, 0.62)


@fuzz(100)
@given(st.dictionaries(st.integers(0, 200), st.floats(1, 400), min_size=1, max_size=15))
def test_bands_keep_the_time_from_10_to_80(powers):
    points = sorted((half / 200, power_kw) for half, power_kw in powers.items())
    bands = bands_from_points(points)
    assert quoted_hours(bands, 1) == pytest.approx(summed_hours(points), rel=0.006)
    assert len(bands) <= MAX_BANDS


def test_bands_follow_the_curve_within_the_range_too():
    bands = bands_from_points([(0, 200), (0.4, 200), (0.4, 50), (1, 50)])
    assert bands == ((0.4, 200), (1, 50))


_anything = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from([*GOOD_ROW["dc_charger"], "percentage", "power"]), inner)
    ),
    max_leaves=8,
)


@fuzz(100)
@given(st.dictionaries(st.sampled_from(list(GOOD_ROW)), _anything, max_size=2))
def test_a_fuzzed_row_is_read_or_listed_and_spoils_no_other(change):
    catalogue = read_catalogue([GOOD_ROW, GOOD_ROW | change], "rows")
    assert len(catalogue.cars) + len(catalogue.skipped) == 2
    assert car_of(GOOD_ROW) in catalogue.cars


def test_a_download_goes_to_the_given_address(server):
    server.script(Reply(status=500), Reply(TEXT))
    assert len(download_catalogue(f"{server.url}/mirror/").cars) == 4
    assert server.requests[-1].path == "/mirror/data/ev-data.json"
    server.script(Reply(SAMPLE.with_name("dataset.json").read_bytes()))
    assert len(download_catalogue(f"{server.url}/release/cars.json").cars) == 3
    assert server.requests[-1].path == "/release/cars.json"


@pytest.mark.parametrize(
    "reply", [Reply(status=429), Reply(TEXT, cut_off=True), Reply("<html>"), Reply({"data": [1]})]
)
def test_a_failed_download_keeps_the_old_catalogue(server, reply):
    before = import_catalogue(SAMPLE)
    server.script(reply)
    with pytest.raises(InputError, match=r"^Open EV Data: "):
        download_catalogue(server.url)
    assert stored_catalogue() == before


def test_a_damaged_copy_is_set_aside(user_folder):
    (user_folder / "open-ev-data.json").write_text(TEXT[:200], encoding="utf-8")
    with pytest.raises(InputError, match=r"set aside as open-ev-data\.json\.damaged-1"):
        stored_catalogue()
    assert stored_catalogue().cars == ()


@needs_shared
def test_the_real_catalogue():
    path = SHARED / "data/vehicles/open-ev-data.json"
    catalogue = import_catalogue(path)
    assert (len(catalogue.cars), catalogue.skipped) == (1321, ())
    doubts = {car.name: car.doubts for car in catalogue.cars}
    assert "same number as its battery size" in doubts["Tesla Model Y (2022)"][0]
    assert "10 to 80 % in 15 min" in doubts["Tesla Model Y Long Range Dual Motor (2022)"][0]
    assert doubts["Hyundai IONIQ 5 Long Range 2WD (2021)"] == ()  # in 17 min, at 800 V
    for row in json.loads(path.read_bytes())["data"]:
        points = [(p["percentage"] / 100, p["power"]) for p in row["dc_charger"]["charging_curve"]]
        expected_h = summed_hours(points) * row["usable_battery_size"]
        assert car_of(row).quoted_h == pytest.approx(expected_h, rel=0.005)
