import pytest

from evplanner import load_trip, solve
from evplanner.locations import EXAMPLES, FIRST_EXAMPLE
from evplanner.solvers.trip_checks import find_problems


@pytest.fixture(scope="module")
def front():
    return solve(load_trip(FIRST_EXAMPLE))


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_an_example_has_no_problems_and_marks_its_stations_as_made_up(path):
    trip = load_trip(path)
    assert find_problems(trip) == []
    assert all(node.illustrative for node in trip.network.nodes if node.chargers)


def test_the_first_example_is_a_map_trip_with_a_front_worth_exploring(front):
    assert (front.trip.network.roads, "illustrative" in front.trip.name) == ("highways", True)
    assert len(front.plans) >= 24
    assert len(front.segments) >= 10
    fastest, *_, cheapest = front.plans
    halfway_h = (fastest.time_h + cheapest.time_h) / 2
    saved = fastest.cost - min(plan.cost for plan in front.plans if plan.time_h <= halfway_h)
    assert saved > 0.6 * (fastest.cost - cheapest.cost)


def test_the_first_example_shows_speeds_tolls_hills_and_prices_by_hour(front):
    legs = [leg for plan in front.plans for leg in plan.legs]
    assert len({leg.cruise_kmh for leg in legs}) >= 3
    assert sum(leg.toll for leg in front.plans[0].legs) > 50
    assert any(leg.toll_free for leg in front.plans[-1].legs)
    assert max(leg.climb_m for leg in legs) > 500
    network = front.trip.network
    assert any(
        stop.price_per_kwh != network.node(stop.node).chargers[stop.charger].price_per_kwh
        for plan in front.plans
        for stop in plan.stops
    )
