"""Each rule of a real trip, on a case whose answer can be worked out by hand.

The car holds 50 kWh, and takes 20 kWh for 100 km at 100 km/h.
"""

import pytest

from evplanner import solve
from evplanner.model.tariffs import Card
from evplanner.solvers.limits import MethodRefusedError
from tests.solvers.published.cases import BRIEF, points, search
from tests.support import link, make_trip, station

methods = pytest.mark.parametrize("method", ["epsilon", "ga", "pso"])
# All consumption is drag, so half the speed takes a quarter of the energy.
ALL_DRAG = {"reference_speed_kmh": 100, "drag_share": 1}
CHEAP_NIGHTS = {
    "power_kw": 50,
    "price_per_kwh": 0.5,
    "price_periods": [{"from_h": 20, "to_h": 6, "price_per_kwh": 0.1}],
}


def front_of(method, trip):
    return search(method, trip, **({"points": 4} if method == "epsilon" else BRIEF))


def by_one_station(first_km=200, second_km=100, middle=None, **options):
    nodes = [{"id": "S"}, middle or station("A", 50, 0.5), {"id": "D"}]
    return make_trip(nodes, [link("S", "A", first_km), link("A", "D", second_km)], **options)


@methods
def test_slowing_down_saves_a_stop(method):
    middle = station("A", 50, 0.5, wait_h=2)
    trip = by_one_station(middle=middle, vehicle=ALL_DRAG, speeds_kmh=[100, 80])
    [plan] = front_of(method, trip).plans
    assert (plan.time_h, plan.stops) == (pytest.approx(3.75), ())
    assert [leg.cruise_kmh for leg in plan.legs] == [80, 80]


@methods
def test_each_drive_has_its_own_speed(method):
    # Only at 80 km/h does the car reach A. The last 100 km then take 20 kWh, and 11.6 are left.
    trip = by_one_station(300, 100, vehicle=ALL_DRAG, speeds_kmh=[100, 80])
    fastest, *_, cheapest = front_of(method, trip).plans
    assert [leg.cruise_kmh for leg in fastest.legs] == [80, 100]
    assert (fastest.time_h, fastest.cost) == pytest.approx((4.75 + 8.4 / 50, 4.2))
    assert (cheapest.time_h, cheapest.cost) == pytest.approx((5 + 1.2 / 50, 0.6))


def test_epsilon_changes_speed_only_at_a_stop_that_charges():
    # 25.6 kWh to A at 80 km/h and 20 from there at 100 need no charge; 60 at 100 km/h would.
    trip = by_one_station(middle=station("A", 5, 0.5), vehicle=ALL_DRAG, speeds_kmh=[100, 80])
    fastest = search("epsilon", trip, objective="time").plans[0]
    assert [leg.cruise_kmh for leg in fastest.legs] == [80, 100]
    assert (fastest.time_h, len(fastest.stops)) == (pytest.approx(3.5, abs=1e-4), 1)


@methods
def test_limits_and_hills_decide_the_energy(method):
    nodes = [
        {"id": "S", "elevation_m": 0},
        station("A", 50, 1, elevation_m=900),
        {"id": "D", "elevation_m": 900},
    ]
    links = [link("S", "A", 100, limit_kmh=50), link("A", "D", 225)]
    trip = make_trip(nodes, links, vehicle=ALL_DRAG | {"mass_kg": 2000})
    climb_kwh = 2000 * 9.81 * 900 / 0.9 / 3.6e6
    assert points(front_of(method, trip)) == [(round(4.25 + climb_kwh / 50, 4), climb_kwh)]


@methods
@pytest.mark.parametrize(("second_km", "tariff", "cost"), [(100, "", 5), (200, "Club", 9)])
def test_the_cheapest_of_tariffs_and_cards_is_paid(method, second_km, tariff, cost):
    charger = {"power_kw": 50, "price_per_kwh": 0.5}
    charger["tariffs"] = [{"name": "Owners", "price_per_kwh": 0.01, "tesla_only": True}]
    trip = by_one_station(200, second_km, {"id": "A", "chargers": [charger]})
    card = Card(name="Club", dc_price_per_kwh=0.1, session_fee=6)
    [plan] = front_of(method, trip.replace(cards=[card])).plans
    assert (plan.stops[0].tariff, plan.cost) == (tariff, pytest.approx(cost))


@methods
def test_a_stop_adds_the_least_charge(method):
    assert points(front_of(method, by_one_station(min_charge_soc=0.5))) == [(3.5, 12.5)]


@methods
@pytest.mark.parametrize(("stay_h", "time_h"), [(1, 4), (0.1, 3.45)])
def test_a_stop_overlaps_a_stay(method, stay_h, time_h):
    meal = {"node": "A", "stay_h": stay_h, "charge_during_stay": True}
    trip = by_one_station(middle=station("A", 50, 0.5, wait_h=0.25), via=[meal])
    assert points(front_of(method, trip)) == [(time_h, 5)]


@methods
@pytest.mark.parametrize(("via", "leave_soc"), [("A", 0.9), ("V", 0.7), ("D", 0.5)])
def test_a_via_point_is_left_with_its_charge(method, via, leave_soc):
    nodes = [{"id": "S"}, station("A", 50, 0.5), {"id": "V"}, {"id": "D"}]
    links = [link("S", "A", 200), link("A", "V", 50), link("V", "D", 50)]
    trip = make_trip(nodes, links, via=[{"node": via, "leave_soc": leave_soc}])
    assert points(front_of(method, trip)) == [(3.7, 17.5)]


@methods
def test_a_car_below_the_reserve_charges_at_the_origin(method):
    nodes = [station("S", 50, 0.5), {"id": "D"}]
    trip = make_trip(nodes, [link("S", "D", 100)], start_soc=0.02, reserve_soc=0.1)
    assert points(front_of(method, trip)) == [(1.48, 12)]


@methods
def test_implied_roads_are_not_chained_past_a_station(method):
    nodes = [
        {"id": "S", "x": 0, "y": 0},
        station("A", 50, 0.5, x=100, y=0, wait_h=1),
        station("B", 50, 0.1, x=200, y=0),
        {"id": "D", "x": 400, "y": 0},
    ]
    [plan] = front_of(method, make_trip(nodes, roads="straight")).plans
    assert (plan.path, plan.cost) == (tuple("SBD"), pytest.approx(3))


def night_trip(**options):
    return by_one_station(middle={"id": "A", "chargers": [CHEAP_NIGHTS]}, **options)


@pytest.mark.parametrize("method", ["ga", "pso"])
def test_the_population_methods_pay_the_price_of_the_hour(method):
    assert points(front_of(method, night_trip(departure="2027-07-01T19:00"))) == [(3.2, 1)]


@pytest.mark.parametrize("method", ["epsilon", "minlp"])
def test_the_two_models_refuse_prices_by_the_clock_unless_there_is_no_departure(method):
    with pytest.raises(MethodRefusedError, match=r"prices by the clock.* the exact method"):
        solve(night_trip(departure="2027-07-01T19:00"), method)
    assert points(search(method, night_trip(), objective="time")) == [(3.2, 5)]


def test_minlp_names_each_rule_that_the_published_model_lacks():
    nodes = [{"id": "S", "elevation_m": 0}, station("A", 50, 0.5, elevation_m=9), {"id": "D"}]
    trip = make_trip(
        nodes,
        [link("S", "A", 9, limit_kmh=50), link("A", "D", 9)],
        vehicle={"mass_kg": 2000},
        speeds_kmh=[100, 90],
        via=[{"node": "A", "charge_during_stay": True, "leave_soc": 0.5}],
        start_soc=0.05,
        reserve_soc=0.1,
        min_charge_soc=0.1,
    )
    with pytest.raises(MethodRefusedError) as refusal:
        solve(trip.replace(cards=[Card(dc_price_per_kwh=0.3)]), "minlp")
    assert (
        ": a choice of tariffs or cards, a choice of speeds, speed limits, hills, via points, "
        "charging during a stay, a charge to leave a via point with, a reserve, "
        "a start below the reserve, a least charge at each stop. "
    ) in str(refusal.value)
