import csv
import json
import shutil
from pathlib import Path

import pytest

from evplanner.model.charging import charge_hours
from evplanner.model.errors import InputError
from evplanner.model.network import Charger
from evplanner.sources.vehicles import default_vehicle, find_vehicle, saved_cars
from evplanner.sources.vehicles.catalogue import import_catalogue
from evplanner.sources.vehicles.presets import TABLE, presets
from evplanner.sources.vehicles.search import search_cars

HERE = Path(__file__).parent


def test_presets_charge_as_their_table_says():
    rows = list(csv.DictReader(TABLE.read_text(encoding="utf-8").splitlines()))
    assert len(rows) >= 25
    for row in rows:
        vehicle = find_vehicle(row["name"])
        minutes = 60 * charge_hours(vehicle, Charger(power_kw=1000), 0.1, 0.8)
        assert minutes == pytest.approx(float(row["minutes_10_to_80"]), rel=0.01)
        assert vehicle.charging_curve[0][1] == float(row["peak_kw"])
        assert (vehicle.name, vehicle.approximate) == (row["name"], True)


def test_the_default_car_charges_on_both_continents():
    assert {"ccs1", "ccs2", "nacs"} <= set(default_vehicle().plugs)


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("vw id3", "Volkswagen ID.3 Pro"),
        ("SKODA  enyaq", "Škoda Enyaq 85"),
        ("model y", "Tesla Model Y"),
        ("Model 3 long", "Tesla Model 3 Long Range"),
        ("ioniq5", "Hyundai Ioniq 5 84 kWh"),
        ("kia ev 6", "Kia EV6 84 kWh"),
        ("renault 5", "Renault 5 E-Tech 52 kWh"),
        ("heron long", "Émeraude Héron Long Range (2024)"),
        ("heron 2022", "Émeraude Héron (2022) (doubtful figures)"),
    ],
)
def test_a_car_is_found_however_it_is_typed(typed, name):
    import_catalogue(HERE / "catalogue.json")
    assert find_vehicle(typed).name == name


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("Kia", 'fits 4 cars; name one of "Kia EV3'),
        ("Telsa Modle 3", 'the nearest are "Tesla Model 3"'),
        ("zzz", "the presets are Typical electric car, Audi"),
        ("", "no car is called"),
    ],
)
def test_an_unclear_name_gets_suggestions(typed, message):
    saved_cars.save_car(default_vehicle().replace(name="Mine"))
    with pytest.raises(InputError, match=message):
        find_vehicle(typed)


def test_a_search_lists_whole_words_first():
    names = [car.name for car in search_cars(presets(), "6")]
    assert names.index("Kia EV6 84 kWh") < names.index("Hyundai Kona Electric 65 kWh")


def test_own_cars_are_kept_replaced_and_forgotten():
    mine = find_vehicle("model y").replace(battery_health=0.9)
    saved_cars.save_car(mine.replace(name="tesla model y"))
    saved_cars.save_car(mine)
    assert [car.vehicle for car in saved_cars.own_cars()] == [mine]
    assert find_vehicle("model y") == mine
    saved_cars.remove_car(mine.name)
    assert find_vehicle("model y").battery_health == 1


def test_version_1_of_the_file_is_read(user_folder):
    shutil.copy(HERE / "my-cars.json", user_folder)
    assert find_vehicle("blue").capacity_kwh == pytest.approx(58 * 0.92)


def test_cars_saved_by_the_first_release_open_whole_and_survive_another_save(user_folder):
    path = Path(shutil.copy(HERE / "my-cars-released.json", user_folder / "my-cars.json"))
    saved = json.loads(path.read_bytes())["cars"]
    assert all(car.vehicle.reference_speed_kmh is None for car in saved_cars.own_cars())
    saved_cars.save_car(default_vehicle().replace(name="Zed"))
    assert json.loads(path.read_bytes())["cars"][:-1] == saved


def test_a_damaged_file_is_set_aside_and_a_newer_one_left_alone(user_folder):
    path = user_folder / "my-cars.json"
    path.write_text("{")
    with pytest.raises(InputError, match="set aside"):
        saved_cars.own_cars()
    assert (user_folder / "my-cars.json.damaged-1").read_text() == "{"
    path.write_text(newer := '{"format": "evplanner-cars", "version": 2}')
    with pytest.raises(InputError, match="please update"):
        saved_cars.save_car(default_vehicle())
    assert path.read_text() == newer
