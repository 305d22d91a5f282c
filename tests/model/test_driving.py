import pytest

from evplanner.geo.roads import Roads
from evplanner.model import driving
from tests.support import link, make_trip

CAR = {"reference_speed_kmh": 100, "drag_share": 0.6, "mass_kg": 1800}


def road(start=None, end=None, km=100, road=None, vehicle=CAR, **journey):
    nodes = [{"id": "S", "elevation_m": start}, {"id": "D", "elevation_m": end}]
    return make_trip(nodes, [link("S", "D", km, **(road or {}))], vehicle=vehicle, **journey)


def test_drag_grows_with_the_square_of_the_speed():
    assert driving.kwh_per_km(road(), 150) == pytest.approx(0.2 * (0.4 + 0.6 * 2.25))


def test_without_a_reference_speed_consumption_is_flat():
    assert driving.kwh_per_km(road(vehicle={}), 150) == pytest.approx(0.2)


def test_a_headwind_counts_as_air_speed():
    assert driving.kwh_per_km(road(headwind_kmh=50), 100) == driving.kwh_per_km(road(), 150)
    assert driving.kwh_per_km(road(headwind_kmh=-120), 100) == pytest.approx(0.08)


def test_load_adds_rolling_resistance_and_a_trailer_drag():
    assert driving.kwh_per_km(road(extra_load_kg=900), 100) == pytest.approx(0.2 * (0.6 + 0.6))
    assert driving.kwh_per_km(road(extra_drag=1), 100) == pytest.approx(0.2 * (0.4 + 1.2))


def test_slow_driving_saves_less_in_frost():
    def saving(trip):
        return 1 - driving.kwh_per_km(trip, 80) / driving.kwh_per_km(trip, 120)

    frost = road(temperature_c=-10)
    assert driving.kwh_per_km(frost, 100) > 1.15 * driving.kwh_per_km(road(), 100)
    assert 0 < saving(frost) < saving(road()) - 0.03


@pytest.mark.parametrize(
    ("start", "end", "km", "energy_kwh"),
    [
        (0, 1000, 100, 20 + 5.45),
        (1000, 0, 100, 20 - 3.4335),
        (1000, 0, 10, 0),
        (None, 900, 100, 20),
    ],
)
def test_a_climb_takes_energy_and_a_descent_gives_some_back(start, end, km, energy_kwh):
    assert Roads(road(start, end, km)).leg("S", "D").energy_kwh == pytest.approx(energy_kwh)


@pytest.mark.parametrize(
    ("fields", "cruise_kmh", "driven_kmh"),
    [({}, 130, 130), ({"limit_kmh": 100}, 130, 100), ({"limit_kmh": 100}, 80, 80),
     ({"speed_kmh": 120, "limit_kmh": 100}, 80, 120)],
)  # fmt: skip
def test_a_link_is_driven_at_its_own_speed_or_within_its_limit(fields, cruise_kmh, driven_kmh):
    trip = road(road=fields, speeds_kmh=[80, 130])
    leg = Roads(trip).leg("S", "D", cruise_kmh)
    assert leg.drive_h == pytest.approx(100 / driven_kmh)
    assert leg.energy_kwh == pytest.approx(100 * driving.kwh_per_km(trip, driven_kmh))


def test_tolls_and_ferries_can_be_avoided():
    assert Roads(road(road={"toll": 5}, avoid_tolls=True)).leg("S", "D") is None
    ferry = {"km": 0, "road": {"extra_h": 1, "toll": 30}}
    assert Roads(road(**ferry, avoid_tolls=True)).leg("S", "D").toll == 30
    assert Roads(road(**ferry, avoid_ferries=True)).leg("S", "D") is None


def test_speeds_step_down_from_the_top_speed():
    assert driving.speed_steps(120) == (120, 110, 100, 90)
    assert driving.speed_steps(30) == (30, 20)
    in_mph = [kmh / 1.609344 for kmh in driving.speed_steps(75 * 1.609344, miles=True)]
    assert in_mph == pytest.approx([75, 70, 65, 60])
