from datetime import datetime

import pytest

from evplanner.geo.roads import Roads
from evplanner.model import clock
from evplanner.model.charging import usable_chargers
from evplanner.model.plan import Charge
from evplanner.model.replay import BrokenPlanError, replay
from tests.support import link, make_trip

NIGHT = [{"from_h": 22, "to_h": 6, "price_per_kwh": 0.2}]


def one_stop(charger=None, station=None, zone="", cards=(), **options):
    """The car reaches A after 2 h with 20 %."""
    charger = {"power_kw": 50, "price_per_kwh": 0.6} | (charger or {})
    nodes = [
        {"id": "S", "time_zone": zone},
        {"id": "A", "operator": "Volt Energy AG", "chargers": [charger]} | (station or {}),
        {"id": "D"},
    ]
    trip = make_trip(nodes, [link("S", "A", 200), link("A", "D", 60)], **options)
    return trip.replace(cards=cards)


def plan(trip, departure_soc=0.7):
    return replay(trip, Roads(trip).legs("SAD"), [Charge(1, 0, departure_soc)])


@pytest.mark.parametrize(
    ("departure", "price"),
    [(None, 0.6), ("2027-07-01T19:44", 0.6), ("2027-07-01T19:45", 0.2), ("2027-07-01T03:44", 0.2),
     ("2027-07-01T03:45", 0.6)],
)  # fmt: skip
def test_the_hour_of_plugging_in_prices_the_whole_stop(departure, price):
    trip = one_stop({"price_periods": NIGHT}, {"wait_h": 0.25}, departure=departure)
    [stop] = plan(trip).stops
    assert (stop.price_per_kwh, stop.cost) == pytest.approx((price, 25 * price))


def test_prices_follow_the_clock_at_the_station():
    paris = {"time_zone": "Europe/Paris"}
    trip = one_stop({"price_periods": NIGHT}, paris, "Europe/London", departure="2027-07-01T19:30")
    assert plan(trip).stops[0].price_per_kwh == 0.2
    assert clock.local_time(trip, trip.network.node("A"), 2) == datetime(2027, 7, 1, 22, 30)


def test_the_clock_jumps_when_summer_time_begins():
    trip = one_stop(zone="Europe/Berlin", departure="2027-03-28T01:00")
    assert clock.local_time(trip, trip.network.node("A"), 2) == datetime(2027, 3, 28, 4, 0)


def test_the_cheapest_card_depends_on_the_amount():
    cards = [
        {"name": "Flat", "operator": "volt", "dc_price_per_kwh": 0.5},
        {"name": "Fee", "operator": "VOLT energy", "dc_price_per_kwh": 0.3, "session_fee": 3},
        {"name": "AC only", "operator": "volt", "ac_price_per_kwh": 0.1},
        {"name": "Elsewhere", "operator": "vol", "dc_price_per_kwh": 0.1},
    ]
    stops = [plan(one_stop(cards=cards), soc).stops[0] for soc in (0.3, 0.7)]
    assert [stop.tariff for stop in stops] == ["Flat", "Fee"]
    assert [stop.cost for stop in stops] == pytest.approx([2.5, 10.5])


def test_an_assumed_price_gives_way_to_a_dearer_card():
    trip = one_stop({"price_assumed": True}, cards=[{"name": "Any", "dc_price_per_kwh": 0.8}])
    [stop] = plan(trip).stops
    assert (stop.tariff, stop.price_per_kwh, stop.price_assumed) == ("Any", 0.8, False)


@pytest.mark.parametrize(("name", "price"), [("Tesla Model Y", 0.4), ("Volkswagen ID.4", 0.6)])
def test_the_car_decides_the_tariff(name, price):
    tariffs = [{"name": "Tesla", "price_per_kwh": 0.4, "tesla_only": True}]
    trip = one_stop({"tariffs": tariffs}, vehicle={"name": name})
    assert plan(trip).stops[0].price_per_kwh == price


@pytest.mark.parametrize(
    ("charger", "options", "usable"),
    [
        ({"tesla_only": True}, {}, []),
        ({"tesla_only": True}, {"vehicle": {"make": "Tesla", "name": "Ours"}}, [0]),
        ({"customers_only": True}, {}, []),
        ({"customers_only": True}, {"customer_chargers": True}, [0]),
    ],
)
def test_restricted_chargers_are_left_out(charger, options, usable):
    trip = one_stop(charger, **options)
    assert usable_chargers(trip, trip.network.node("A")) == usable


@pytest.mark.parametrize(("stay_h", "time_h"), [(0.2, 3.1), (2, 4.6)])
def test_charging_overlaps_a_stay(stay_h, time_h):
    trip = one_stop(via=[{"node": "A", "stay_h": stay_h, "charge_during_stay": True}])
    assert plan(trip).time_h == pytest.approx(time_h)


@pytest.mark.parametrize(
    ("journey", "fault"),
    [
        ({"min_charge_soc": 0.6}, "less than the least charge"),
        ({"via": [{"node": "A", "leave_soc": 0.8}]}, "leaves A with too little"),
    ],
)
def test_the_rules_of_stops_are_kept(journey, fault):
    with pytest.raises(BrokenPlanError, match=fault):
        plan(one_stop(**journey))


def test_the_speed_changes_only_at_a_stop():
    trip = one_stop(speeds_kmh=[90, 100], vehicle={"battery_kwh": 100})
    legs = [Roads(trip).leg("S", "A", 100), Roads(trip).leg("A", "D", 90)]
    assert replay(trip, legs, [Charge(1, 0, 0.9)]).stops
    with pytest.raises(BrokenPlanError, match="speed changes at A"):
        replay(trip, legs, [])


@pytest.mark.parametrize(
    ("typed", "operator", "works"),
    [("electra", "Électra SA", True), ("Grønn", "GRONN Kontakt", True), ("Elli", "Électra", False)],
)
def test_a_card_finds_its_operator_whatever_the_accents(typed, operator, works):
    cards = [{"operator": typed, "dc_price_per_kwh": 0.01}]
    stop = plan(one_stop(station={"operator": operator}, cards=cards), 0.7).stops[0]
    assert (stop.price_per_kwh == 0.01) == works
