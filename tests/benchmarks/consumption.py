"""The consumption model against measured runs: `python -m tests.benchmarks.consumption`.

The runs and weighings are Bjørn Nyland's, from github.com/tordar/tb-data. The car models are sorted
by name, and every other one is held out with all its variants. Constants are fitted on the rest,
and errors are reported for the constants in use.
"""

import json
import re
import statistics
from collections import defaultdict
from typing import NamedTuple
from unittest import mock

import numpy as np
from scipy.optimize import least_squares

from evplanner.model import driving
from evplanner.model.journey import Journey
from evplanner.model.trip import Trip
from evplanner.model.vehicle import Vehicle
from evplanner.sources.vehicles import estimates
from evplanner.sources.vehicles.catalogue import read_catalogue
from evplanner.sources.vehicles.presets import presets
from evplanner.sources.vehicles.search import search_cars
from tests.support import SHARED

FOLDER = SHARED / "data/vehicles"
NOT_ORDINARY_DRIVING = re.compile("hydrogen|trailer|roof open|heater off")
MAX_SPEED_KMH = 130
HIGH_SHARE = 2 / 3  # of the runs, for which a catalogue car's estimate should be too high
# Patterns for the measured cars that each preset stands for. The others have not been measured.
MEASURED_AS = {
    "Audi Q4 45 e-tron": "Audi Q4 e-tron 4",
    "BMW i4 eDrive40": "BMW i4 eDrive40",
    "BMW iX1 xDrive30": "BMW iX1",
    "BYD Atto 3": "BYD Atto 3",
    "BYD Seal 82 kWh": "BYD Seal Perf",
    "Chevrolet Bolt EV": "Opel Ampera-e",
    "Ford F-150 Lightning Extended Range": "F-150",
    "Ford Mustang Mach-E Extended Range": "Mach-E LR",
    "Hyundai Ioniq 5 84 kWh": "Ioniq 5 [AR]WD",
    "Hyundai Ioniq 6 77 kWh": "Ioniq 6",
    "Hyundai Kona Electric 65 kWh": "Kona 65",
    "Kia EV3 Long Range": "Kia EV3",
    "Kia EV6 84 kWh": "Kia EV6 (77|AWD)",
    "Kia EV9 100 kWh": "Kia EV9",
    "Kia Niro EV": "Niro",
    "MG4 Electric 64 kWh": "MG4 Long",
    "Nissan Leaf 40 kWh": "Leaf 40",
    "Peugeot e-208 51 kWh": "e-208",
    "Polestar 2 Long Range": "Polestar 2 LR",
    "Renault 5 E-Tech 52 kWh": "Renault 5",
    "Renault Mégane E-Tech 60 kWh": "Megane",
    "Škoda Enyaq 85": "Enyaq (iV|Coupé 85)",
    "Tesla Model 3": "Model 3 (RWD|SR. 60)",
    "Tesla Model 3 Long Range": "Model 3 (LR|Long)",
    "Tesla Model Y": "Model Y RWD",
    "Tesla Model Y Long Range": "Model Y (LR|Long)",
    "Volkswagen ID.3 Pro": "ID3 (1st|Pro)",
    "Volkswagen ID.4 Pro": "ID4 (1st|Pro)",
    "Volkswagen ID.7 Pro": "ID7 (Tourer )?Pro",
    "Volvo EX30 Extended Range": "EX30 RWD",
}


class MeasuredRun(NamedTuple):
    car: str
    capacity_kwh: float
    temperature_c: float
    speed_kmh: float
    kwh_per_100km: float


def read_table(name):
    table = json.loads((FOLDER / name).read_bytes())
    return [dict(zip(table["headers"], row, strict=True)) for row in table["rows"]]


def number(cell):
    return float(cell.replace("−", "-").replace(",", "."))


def runs_by_car():
    runs = defaultdict(list)
    for row in read_table("nyland-range.json"):
        figures = [number(row[key]) for key in ("Capacity", "Temp", "Speed")]
        run = MeasuredRun(row["Car"], *figures, number(row["Wh/km"]) / 10)
        if run.speed_kmh <= MAX_SPEED_KMH and not NOT_ORDINARY_DRIVING.search(run.car):
            runs[run.car].append(run)
    return runs


def full_name(car):
    """Make first, without a year, a battery size or a remark."""
    name = re.sub(r"^20\d\d |\(.*\)|[\d.]+ kWh", "", car)
    return f"Tesla {name}" if name.startswith("Model") else name


def model_of(car):
    return " ".join(full_name(car).replace("Model ", "").casefold().split()[:2])


def split(runs):
    """The runs by car to fit on, and those that are held out."""
    fitted_models = sorted({model_of(car) for car in runs})[::2]
    fitted = {car: each for car, each in runs.items() if model_of(car) in fitted_models}
    return fitted, {car: each for car, each in runs.items() if car not in fitted}


def predicted(vehicle, run):
    trip = Trip(vehicle=vehicle, journey=Journey(temperature_c=run.temperature_c))
    return 100 * driving.kwh_per_km(trip, run.speed_kmh)


def error(vehicle, run):
    return predicted(vehicle, run) / run.kwh_per_100km - 1


def calibrated(runs, drag_share=0.6):
    """The vehicle whose stated consumption fits these runs best."""
    vehicle = Vehicle(
        battery_kwh=runs[0].capacity_kwh,
        consumption_kwh_per_100km=1.0,
        speed_kmh=estimates.REFERENCE_SPEED_KMH,
        reference_speed_kmh=estimates.REFERENCE_SPEED_KMH,
        drag_share=float(drag_share),
    )
    doubled = vehicle.replace(consumption_kwh_per_100km=2.0)
    stated = []
    for run in runs:  # A prediction is linear in the stated consumption.
        at_one = predicted(vehicle, run)
        stated.append(1 + (run.kwh_per_100km - at_one) / (predicted(doubled, run) - at_one))
    return vehicle.replace(consumption_kwh_per_100km=float(statistics.mean(stated)))


def catalogue_vehicles(runs):
    """For each measured car, the middle one of the rows with its name and about its battery."""
    cars = read_catalogue(json.loads((FOLDER / "open-ev-data.json").read_bytes()), "").cars
    cars = [car for car in cars if not any("consumption" in doubt for doubt in car.doubts)]
    vehicles = {}
    for name, (run, *_) in runs.items():
        similar = [car for car in cars if 0.97 < car.vehicle.battery_kwh / run.capacity_kwh < 1.12]
        words = full_name(name).split()
        for length in range(len(words), 1, -1):
            if found := [car.vehicle for car in search_cars(similar, " ".join(words[:length]))]:
                found.sort(key=lambda vehicle: vehicle.consumption_kwh_per_100km)
                vehicles[name] = found[len(found) // 2]
                break
    return vehicles


def preset_vehicles(names):
    patterns = {car: MEASURED_AS[car.name] for car in presets() if car.name in MEASURED_AS}
    return {
        name: car.vehicle
        for car, pattern in patterns.items()
        for name in names
        if re.search(pattern, name)
    }


def fit_heating():
    """From the one car that was driven on the same day with its heater on and off."""
    rows = read_table("nyland-range.json")
    wh_per_km = {(row["Car"], row["Speed"]): number(row["Wh/km"]) for row in rows}
    kw_per_degree = []
    for row in rows:
        if row["Car"].endswith(" heater off"):
            heated = wh_per_km[row["Car"].removesuffix(" heater off"), row["Speed"]]
            heating_kw = (heated - number(row["Wh/km"])) * number(row["Speed"]) / 1000
            kw_per_degree.append(heating_kw / (driving.MILD_C - number(row["Temp"])))
    show_constant(driving, "HEATING_KW_PER_DEGREE", statistics.mean(kw_per_degree))


def fit_rolling(runs, listed):
    """What the cold takes beside heating and denser air: tyres, wet roads and the drivetrain.

    Few cars were measured in both summer and winter. So each run is compared with the car's other
    runs, and also with its catalogue row.
    """

    def residuals(values):
        rolling_gain, factor = values
        errors = []
        with mock.patch.object(driving, "ROLLING_GAIN_PER_DEGREE", rolling_gain):
            for car, own_runs in runs.items():
                vehicle = calibrated(own_runs)
                errors += [error(vehicle, run) for run in own_runs]
                if car in listed:
                    vehicle = listed[car].replace(consumption_factor=float(factor))
                    errors += [error(vehicle, run) for run in own_runs]
        return errors

    rolling_gain, _ = least_squares(residuals, [0.005, 1], bounds=(0, 2)).x
    show_constant(driving, "ROLLING_GAIN_PER_DEGREE", rolling_gain)


def fit_estimates(runs, listed, masses_kg):
    ratios = [
        calibrated([run], listed[car].drag_share).consumption_kwh_per_100km
        / listed[car].consumption_kwh_per_100km
        for car in runs.keys() & listed.keys()
        for run in runs[car]
    ]
    factor = estimates.MOTORWAY_FACTOR * np.quantile(ratios, HIGH_SHARE)
    show_constant(estimates, "MOTORWAY_FACTOR", factor)

    weighed = [car for car in runs if car in masses_kg and len(runs[car]) > 1]
    vehicles = [calibrated(runs[car], best_drag_share(runs[car])) for car in weighed]
    mass_kg = np.array([masses_kg[car] for car in weighed])
    consumption = np.array([vehicle.consumption_kwh_per_100km for vehicle in vehicles])
    battery_kwh = [vehicle.battery_kwh for vehicle in vehicles]
    terms = np.column_stack([np.ones(len(weighed)), battery_kwh, consumption])
    names = "BASE_MASS_KG", "MASS_KG_PER_BATTERY_KWH", "MASS_KG_PER_KWH_PER_100KM"
    for name, value in zip(names, np.linalg.lstsq(terms, mass_kg)[0], strict=True):
        show_constant(estimates, name, value)
    drag_shares = [vehicle.drag_share for vehicle in vehicles]
    slope, intercept = np.polyfit(mass_kg / consumption, drag_shares, 1)
    show_constant(estimates, "DRAG_SHARE_WITHOUT_MASS", intercept)
    show_constant(estimates, "DRAG_SHARE_LOST_PER_KG", -slope)


def best_drag_share(runs):
    def residuals(values):
        vehicle = calibrated(runs, *values)
        return [error(vehicle, run) for run in runs]

    return least_squares(residuals, [0.6], bounds=(0, 1)).x[0]


def show_constant(module, name, fitted):
    print(f"{name:28} fitted {fitted:<8.3g} in use {getattr(module, name):g}")


def run_errors(runs, vehicles):
    """Pairs of a run and the error in its prediction, for the cars that have a vehicle."""
    return [
        (run, error(vehicles[car], run)) for car in runs if car in vehicles for run in runs[car]
    ]


def calibration_errors(runs):
    """Each car is calibrated on its fastest run in its mildest weather, and predicts the rest."""
    errors = []
    for own_runs in runs.values():
        known = max(own_runs, key=lambda run: (run.speed_kmh, run.temperature_c))
        errors += [(run, error(calibrated([known]), run)) for run in own_runs if run is not known]
    return errors


def show_errors(title, errors):
    median_size = statistics.median(map(abs, errors))
    too_high = len([each for each in errors if each > 0]) / len(errors)
    worst_tenth = np.quantile(errors, 0.1)
    print(
        f"| {title} | {len(errors)} | {median_size:.1%} | {statistics.median(errors):+.1%} "
        f"| {too_high:.0%} | {worst_tenth:+.1%} |"
    )


def main():
    runs = runs_by_car()
    fitted, held_out = split(runs)
    listed = catalogue_vehicles(runs)
    masses_kg = {row["Car"]: number(row["Total"]) for row in read_table("nyland-weight.json")}
    print(f"{len(fitted)} cars to fit on, {len(held_out)} held out\n")
    fit_heating()
    fit_rolling(fitted, listed)
    fit_estimates(fitted, listed, masses_kg)
    preset_errors = [each for _, each in run_errors(fitted, preset_vehicles(fitted))]
    print(f"presets on the fitted half: median error {statistics.median(preset_errors):+.1%}")

    print("\n| held out | count | median size of error | median error | too high | lowest tenth |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    conditions = {
        "": lambda run: True,
        ", 90 km/h": lambda run: run.speed_kmh == 90,
        ", 120 km/h": lambda run: run.speed_kmh == 120,
        ", under 5 °C": lambda run: run.temperature_c < 5,
        ", from 15 °C": lambda run: run.temperature_c >= 15,
    }
    for title, errors in (
        ("presets", run_errors(held_out, preset_vehicles(held_out))),
        ("catalogue", run_errors(held_out, listed)),
    ):
        for condition, holds in conditions.items():
            show_errors(title + condition, [each for run, each in errors if holds(run)])
    show_errors("calibrated on one run", [each for _, each in calibration_errors(held_out)])
    weighed = held_out.keys() & masses_kg.keys()
    for title, vehicles in ("presets", preset_vehicles(weighed)), ("catalogue", listed):
        cars = weighed & vehicles.keys()
        show_errors(f"{title}, mass", [vehicles[car].mass_kg / masses_kg[car] - 1 for car in cars])


if __name__ == "__main__":
    main()
