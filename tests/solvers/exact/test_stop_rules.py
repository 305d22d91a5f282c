"""Planning with speeds, the clock, tariffs and the rules of stops."""

import random

import pytest

from evplanner import solve
from tests.solvers.exact.checks import assert_well_formed
from tests.support import link, make_trip, segment_trip, station


def stops_of(plan):
    return [
        (stop.node, round(stop.arrival_soc, 4), round(stop.departure_soc, 4)) for stop in plan.stops
    ]


def by_hour(node, price_per_kwh, from_h, to_h):
    node["chargers"][0]["price_periods"] = [
        {"from_h": from_h, "to_h": to_h, "price_per_kwh": price_per_kwh}
    ]
    return node


def test_slowing_down_skips_a_stop():
    nodes = [{"id": "S"}, station("A", 150, 0.5, wait_h=0.1), {"id": "D"}]
    links = [link("S", "A", 130), link("A", "D", 130)]
    trip = make_trip(nodes, links, vehicle={"reference_speed_kmh": 100}, speeds_kmh=[90, 120])
    fastest, *_, cheapest = solve(trip).plans
    assert ([leg.cruise_kmh for leg in fastest.legs], len(fastest.stops)) == ([120, 120], 1)
    assert ([leg.cruise_kmh for leg in cheapest.legs], cheapest.cost) == ([90, 90], 0)


@pytest.mark.parametrize(("departure", "node", "cost"), [("08:00", "B", 15), ("19:30", "A", 6)])
def test_the_search_plans_with_the_price_at_the_hour_of_plugging_in(departure, node, cost):
    nodes = [
        {"id": "S"},
        by_hour(station("A", 100, 0.8), 0.2, 21, 6),
        station("B", 100, 0.5),
        {"id": "D"},
    ]
    links = [link(a, b, 200) for middle in "AB" for a, b in (("S", middle), (middle, "D"))]
    [plan] = solve(make_trip(nodes, links, departure=f"2027-07-01T{departure}")).plans
    assert (plan.stops[0].node, plan.cost) == (node, pytest.approx(cost))


def test_a_segment_ends_where_a_later_stop_enters_another_period():
    # Charging more at A delays the plug-in at B from 11:51 to 13:21.
    trip = segment_trip(departure="2027-07-01T07:39")
    nodes = [node.model_dump() for node in trip.network.nodes]
    by_hour(nodes[2], 0.3, 12.5, 20)
    front = solve(trip.replace(network=trip.network.replace(nodes=nodes)))
    assert_well_formed(front)
    assert [plan.stops[1].price_per_kwh for plan in front.plans] == [0.5, 0.5, 0.3, 0.3]
    assert front.segments == ((0, 1), (2, 3))
    assert front.plans[2].time_h - front.plans[1].time_h < 1e-3


@pytest.mark.parametrize("seed", range(8))
def test_no_point_of_a_segment_is_misquoted_across_zones_and_summer_time(seed):
    rng = random.Random(seed)
    nodes = [
        {"id": "S", "x": 0, "y": 0, "time_zone": "Europe/London"},
        {"id": "D", "x": 700, "y": 0},
    ]
    for number in range(12):
        power_kw = rng.choice([22, 50, 150])
        node = station(
            f"N{number}", power_kw, 0.2 + power_kw / 300, x=55 * number + 30, y=0, wait_h=0.1
        )
        start_h = rng.uniform(0, 12)
        nodes.append(by_hour(node, rng.uniform(0.1, 0.9), start_h, start_h + rng.uniform(0.2, 3)))
        node["time_zone"] = "Europe/Paris" if number > 3 else ""
    trip = make_trip(nodes, roads="straight", departure="2027-03-27T22:10", min_charge_soc=0.1)
    front = solve(trip)
    assert front.segments
    for first, second in front.segments:
        fast, cheap = front.plans[first], front.plans[second]
        for share in [step / 20 for step in range(1, 20)]:
            assert front.at(first + share).cost == pytest.approx(
                fast.cost + share * (cheap.cost - fast.cost)
            )


def test_a_night_at_a_charger_fills_the_battery_and_takes_no_longer():
    nodes = [{"id": "S"}, station("H", 11, 0.3), station("A", 150, 0.7, wait_h=0.1), {"id": "D"}]
    links = [link("S", "H", 200), link("H", "A", 100), link("A", "D", 150)]
    via = [{"node": "H", "stay_h": 12, "charge_during_stay": True}]
    front = solve(make_trip(nodes, links, via=via))
    [plan] = front.plans
    assert (front.quality, plan.time_h, stops_of(plan)) == ("exact", 16.5, [("H", 0.2, 1)])


def test_a_meal_is_used_to_its_end():
    nodes = [{"id": "S"}, station("M", 20, 0.6), station("A", 100, 0.6), {"id": "D"}]
    links = [link("S", "M", 200), link("M", "A", 50), link("A", "D", 250)]
    via = [{"node": "M", "stay_h": 0.75, "charge_during_stay": True}]
    [plan] = solve(make_trip(nodes, links, via=via)).plans
    assert stops_of(plan) == [("M", 0.2, 0.5), ("A", 0.3, 1)]


def test_a_via_point_is_left_with_the_charge_that_it_asks_for():
    nodes = [{"id": "S"}, station("A", 100, 0.5), {"id": "V"}, {"id": "D"}]
    links = [link("S", "A", 100), link("A", "V", 25), link("V", "D", 25)]
    [plan] = solve(make_trip(nodes, links, via=[{"node": "V", "leave_soc": 0.8}])).plans
    assert stops_of(plan) == [("A", 0.6, 0.9)]


def test_a_least_charge_is_kept_and_the_proof_says_what_it_can_cost():
    assert min(s.energy_kwh for s in solve(segment_trip()).plans[0].stops) == pytest.approx(10)
    front = solve(segment_trip(min_charge_soc=0.22))
    assert [stops_of(plan)[0] for plan in front.plans] == [("A", 0.2, 0.42), ("A", 0.2, 0.98)]
    assert (front.quality, front.segments) == ("tolerance", ((0, 1),))
    assert solve(segment_trip(min_charge_soc=0.1)).quality == "exact"


def test_a_car_below_the_reserve_charges_where_it_stands():
    nodes = [station("S", 50, 0.4), {"id": "D"}]
    front = solve(make_trip(nodes, [link("S", "D", 100)], start_soc=0.04, reserve_soc=0.1))
    assert (front.quality, stops_of(front.plans[0])) == ("exact", [("S", 0.04, 0.5)])


def test_a_card_draws_the_plan_to_its_operator_and_is_named():
    nodes = [
        {"id": "S"},
        station("A", 100, 0.5),
        station("B", 100, 0.7, operator="Volt"),
        {"id": "D"},
    ]
    links = [link(a, b, 200) for middle in "AB" for a, b in (("S", middle), (middle, "D"))]
    trip = make_trip(nodes, links)
    assert solve(trip).plans[0].stops[0].node == "A"
    card = {"name": "Volt Plus", "operator": "volt", "dc_price_per_kwh": 0.3, "session_fee": 1}
    [plan] = solve(trip.replace(cards=[card])).plans
    assert (plan.stops[0].tariff, plan.cost) == ("Volt Plus", pytest.approx(10))
