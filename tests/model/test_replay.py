import pytest

from evplanner.geo.roads import Roads
from evplanner.model.charging import Band, bands, usable_chargers
from evplanner.model.front import Front, undominated
from evplanner.model.network import Charger
from evplanner.model.plan import Charge
from evplanner.model.replay import BrokenPlanError, replay
from tests.support import link, make_trip, segment_trip, station


def drive(trip, path, *charges):
    return replay(trip, Roads(trip).legs(path), [Charge(*charge) for charge in charges])


def slide_plan(soc_at_a, **journey):
    return drive(segment_trip(**journey), "SABD", (1, 0, soc_at_a), (2, 0, 0.8))


def test_every_part_of_a_plan_is_priced():
    charger = {"power_kw": 100, "price_per_kwh": 0.5, "price_per_minute": 0.1, "session_fee": 2}
    trip = make_trip(
        [
            {"id": "S"},
            {"id": "A", "wait_h": 0.1, "detour_km": 25, "chargers": [charger]},
            {"id": "D"},
        ],
        [
            link("S", "A", 150, speed_kmh=75, toll=3),
            link("D", "A", 200, two_way=True, extra_h=0.25),
        ],
        vehicle={"charging_curve": [[0.5, 200], [1, 50]]},
        via=[{"node": "A", "stay_h": 1}],
        extra_stop_h=0.05,
    )
    plan = drive(trip, "SAD", (1, 0, 0.9))
    [stop] = plan.stops
    # 10 kWh at the charger's 100 kW, then 20 kWh at the car's 50 kW.
    assert (stop.arrival_soc, stop.energy_kwh, stop.charge_h) == pytest.approx((0.3, 30, 0.5))
    assert plan.time_h == pytest.approx(2 + 1 + (0.25 + 0.1 + 0.05 + 0.5) + 2.25)
    assert plan.cost == pytest.approx(3 + 15 + 3 + 2)
    assert (plan.distance_km, plan.arrival_soc) == pytest.approx((375, 0.1))


def test_a_charge_that_adds_nothing_is_no_stop():
    trip = make_trip(
        [{"id": "S"}, station("A", 50, 0.5, wait_h=1), {"id": "D"}],
        [link("S", "A", 50), link("A", "D", 50)],
    )
    plan = drive(trip, "SAD", (1, 0, 0.8))
    assert (plan.stops, plan.time_h, plan.cost) == ((), 1, 0)


@pytest.mark.parametrize(
    ("soc_at_a", "journey", "fault"),
    [
        (0.39, {}, "below the reserve before B"),
        (0.6, {"reserve_soc": 0.1}, "below the reserve before D"),
        (0.6, {"arrival_soc": 0.1}, "too little charge"),
        (0.6, {"max_soc": 0.7}, "above the maximum at B"),
        (0.6, {"avoid": ["A"]}, "no usable charger"),
        (0.6, {"via": [{"node": "B"}, {"node": "A"}]}, "missed or out of order"),
        (0.6, {"destination": "B"}, "do not lead"),
    ],
)
def test_a_plan_that_breaks_a_rule_is_refused(soc_at_a, journey, fault):
    with pytest.raises(BrokenPlanError, match=fault):
        slide_plan(soc_at_a, **journey)


def test_no_stop_is_made_at_the_end():
    with pytest.raises(BrokenPlanError, match="not on the way"):
        drive(segment_trip(destination="A"), "SA", (1, 0, 0.9))


def test_power_is_the_least_of_the_charger_and_both_curves():
    vehicle = segment_trip(vehicle={"charging_curve": [[0.2, 40], [0.6, 150], [1, 70]]}).vehicle
    charger = Charger(power_kw=100, charging_curve=((0.4, 120), (0.9, 70), (1, 10)))
    assert bands(vehicle, charger) == ((0, 0.2, 40), (0.2, 0.4, 100), (0.4, 0.9, 70), (0.9, 1, 10))


def test_the_ac_limit_holds_on_ac_alone():
    vehicle = segment_trip(vehicle={"ac_limit_kw": 11}).vehicle
    assert bands(vehicle, Charger(power_kw=22, ac=True)) == (Band(0, 1, 11),)
    assert bands(vehicle, Charger(power_kw=22)) == (Band(0, 1, 22),)


def test_health_and_the_consumption_factor_cut_the_range():
    vehicle = segment_trip(vehicle={"battery_health": 0.8, "consumption_factor": 1.25}).vehicle
    assert 1 / vehicle.soc_per_km == pytest.approx(160)


@pytest.mark.parametrize(
    ("options", "usable"),
    [
        ({}, [0, 1, 2]),
        ({"vehicle": {"plugs": ["ccs2"]}}, [0, 2]),
        ({"min_power_kw": 50}, [0, 1]),
        ({"operators": ["Volt"]}, [0, 1, 2]),
        ({"operators": ["Amp"]}, []),
        ({"avoid": ["S"]}, []),
    ],
)
def test_plugs_and_filters_decide_which_chargers_count(options, usable):
    chargers = [
        {"power_kw": 150, "plugs": ["ccs2"]},
        {"power_kw": 50, "plugs": ["chademo"]},
        {"power_kw": 11},
    ]
    trip = make_trip(
        [{"id": "S", "operator": "Volt", "chargers": chargers}, {"id": "D"}], **options
    )
    assert usable_chargers(trip, trip.network.node("S")) == usable


def test_a_position_between_two_plans_is_their_blend():
    plans = slide_plan(0.4), slide_plan(1.0)
    front = Front(segment_trip(), "exact", "exact", plans, ((0, 1),))
    assert (front.at(0.25).time_h, front.at(0.25).cost) == pytest.approx((6.9, 19.75))
    with pytest.raises(IndexError):
        Front(segment_trip(), "ga", "heuristic", plans).at(0.25)


def test_a_plan_that_its_neighbour_all_but_beats_is_no_landmark():
    plans = tuple(slide_plan(soc) for soc in (0.4, 0.400001, 0.7))
    assert Front(segment_trip(), "exact", "exact", plans).landmarks == (0, 2)


def test_undominated_keeps_the_best_within_the_extra_time():
    fast, middle, cheap = (slide_plan(soc) for soc in (0.4, 0.7, 1.0))
    wasteful = drive(segment_trip(), "SABD", (1, 0, 0.7), (2, 0, 0.9))
    assert undominated([cheap, wasteful, fast, middle, fast]) == (fast, middle, cheap)
    assert undominated([cheap, fast, middle], max_extra_h=1) == (fast, middle)
