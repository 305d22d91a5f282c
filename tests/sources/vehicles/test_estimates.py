import statistics

import pytest

from evplanner.model import driving
from evplanner.model.trip import Trip
from evplanner.sources.vehicles import default_vehicle, find_vehicle, with_speed_and_hills
from evplanner.sources.vehicles.estimates import with_reference_speed
from evplanner.sources.vehicles.presets import presets
from tests.benchmarks import consumption
from tests.support import needs_shared, segment_trip


def kwh_per_100km(vehicle, speed_kmh):
    return 100 * driving.kwh_per_km(Trip(vehicle=vehicle), speed_kmh)


def test_every_preset_follows_speed_and_hills():
    for car in presets():
        assert 1.28 < kwh_per_100km(car.vehicle, 120) / kwh_per_100km(car.vehicle, 90) < 1.5
        assert 1400 < car.vehicle.mass_kg < 3200
        assert car.name.startswith(car.vehicle.make)
    assert find_vehicle("model y").replace(name="Ours").is_tesla


def test_calibration_scales_the_consumption_at_every_speed_alike():
    preset = default_vehicle()
    mine = with_reference_speed(preset, 120).replace(consumption_kwh_per_100km=21)
    assert kwh_per_100km(mine, 120) == pytest.approx(21)
    scale = 21 / kwh_per_100km(preset, 120)
    assert kwh_per_100km(mine, 80) == pytest.approx(scale * kwh_per_100km(preset, 80), rel=1e-3)


def test_a_flat_car_keeps_its_consumption_at_its_own_speed():
    vehicle = with_speed_and_hills(segment_trip().vehicle)
    assert kwh_per_100km(vehicle, 100) == pytest.approx(20)
    assert kwh_per_100km(vehicle, 130) > 27
    assert vehicle.mass_kg == 1840
    assert with_speed_and_hills(default_vehicle()) == default_vehicle()


@needs_shared
def test_estimates_come_near_measured_runs_and_err_high():
    _, held_out = consumption.split(consumption.runs_by_car())
    for vehicles in consumption.preset_vehicles(held_out), consumption.catalogue_vehicles(held_out):
        errors = [error for _, error in consumption.run_errors(held_out, vehicles)]
        assert len(errors) > 50
        assert statistics.median(map(abs, errors)) < 0.08
        assert statistics.median(errors) > 0
