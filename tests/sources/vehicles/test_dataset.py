"""The newer edition of the catalogue, open-ev-data/open-ev-data-dataset."""

import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from evplanner.model.errors import InputError
from evplanner.sources.vehicles import find_vehicle
from evplanner.sources.vehicles.catalogue import import_catalogue, read_catalogue, stored_catalogue
from tests.fuzzing import fuzz

SAMPLE = Path(__file__).with_name("dataset.json")
ROWS = json.loads(SAMPLE.read_bytes())["vehicles"]


def test_a_release_is_read_kept_and_credited():
    catalogue = import_catalogue(SAMPLE)
    assert [car.name for car in catalogue.cars] == [
        "Émeraude Crane GT (2025)",
        "Émeraude Egret Touring Estate (2025)",
        "Émeraude Ibis (2025)",
    ]
    assert catalogue.skipped == ("vehicles[3]: battery: has no capacity",)
    assert "CDLA" in catalogue.credit
    assert stored_catalogue() == catalogue
    assert read_catalogue(ROWS, "a bare list").cars == catalogue.cars
    assert find_vehicle("egret").mass_kg == 2100


def test_a_rated_range_becomes_a_motorway_consumption():
    vehicles = [car.vehicle for car in import_catalogue(SAMPLE).cars]
    assert [vehicle.battery_kwh for vehicle in vehicles] == [90, 75, 46.5]
    assert [vehicle.consumption_kwh_per_100km for vehicle in vehicles] == [20, 21, 17]


def test_the_curve_comes_from_points_or_a_time_or_the_peak():
    crane, egret, ibis = import_catalogue(SAMPLE).cars
    assert (crane.vehicle.charging_curve, crane.generic_curve) == (((0.4, 200), (1, 80)), False)
    assert (round(egret.quoted_h * 60), egret.generic_curve) == (28, True)
    assert (round(ibis.quoted_h * 60), ibis.vehicle.charging_curve[0]) == (30, (0.3, 100))
    assert not any(car.doubts for car in (crane, egret, ibis))


def test_another_file_is_refused_with_both_editions_named():
    with pytest.raises(InputError, match=r"KilowattApp/open-ev-data, or .*open-ev-data-dataset"):
        read_catalogue(ROWS[0], "one.json")


def leaves(value, path=()):
    if not isinstance(value, dict | list):
        return [path]
    keys = value if isinstance(value, dict) else range(len(value))
    return [leaf for key in keys for leaf in leaves(value[key], (*path, key))]


@fuzz(150)
@given(
    st.sampled_from(leaves(ROWS)),
    st.none() | st.integers(0, 100) | st.floats() | st.text(max_size=3) | st.just([]),
)
def test_a_fuzzed_row_is_read_or_listed_and_spoils_no_other(path, value):
    rows = part = json.loads(json.dumps(ROWS))
    for key in path[:-1]:
        part = part[key]
    part[path[-1]] = value
    catalogue = read_catalogue(rows, "rows")
    assert len(catalogue.cars) >= 2
    assert len(catalogue.cars) + len(catalogue.skipped) == len(ROWS)
