from dataclasses import replace

import pytest

from evplanner.model import choosing, formatting, wording
from evplanner.model.front import Front
from evplanner.model.trip import Trip
from tests.fronts import crowded_front, drive, segment_front, sketch
from tests.support import link, make_trip, station

# A point; a segment whose start the point almost dominates; and a far, slightly cheaper point.
TRIMMED = sketch((5, 40), (5.1, 39.99999), (6, 30), (9, 29), segments=[(1, 2)])
KNEE = sketch((15, 120), (15.35, 99.13), (17.35, 87.13), (18, 85), segments=[(1, 2)])


def test_the_picks_are_the_ends_and_the_knee():
    assert [choosing.PICKS[name](KNEE) for name in ("Fastest", "Balanced", "Cheapest")] == [0, 1, 3]


@pytest.mark.parametrize(("neighbour_h", "position"), [(5.6, 2), (7, 1)])
def test_a_knee_with_a_tiny_stop_gives_way_only_to_a_plan_near_it(neighbour_h, position):
    front = segment_front()
    sound = front.plans[0]
    tiny = replace(sound, stops=(sound.stops[0]._replace(arrival_soc=0.39), sound.stops[1]))
    points = [(sound, 5, 40), (tiny, 5.5, 20), (sound, neighbour_h, 19.9), (sound, 9, 19)]
    plans = tuple(replace(plan, time_h=time_h, cost=cost) for plan, time_h, cost in points)
    assert choosing.balanced(replace(front, plans=plans, segments=())) == position


def on_highways(*points):
    """A front of (time_h, cost, stops), where a kWh costs 0.50 at every stop."""
    front = segment_front()
    stop = front.plans[0].stops[0]._replace(energy_kwh=10, cost=5)
    plans = tuple(
        replace(front.plans[0], time_h=time_h, cost=cost, stops=(stop,) * stops)
        for time_h, cost, stops in points
    )
    ends = [{"id": "S", "lat": 52, "lon": 5}, {"id": "D", "lat": 48, "lon": 2}]
    trip = Trip.build(vehicle=front.trip.vehicle, network={"nodes": ends, "roads": "highways"})
    return Front(trip, "exact", "exact", plans)


@pytest.mark.parametrize(
    ("points", "position"),
    [
        pytest.param([(5, 99, 1), (6, 50, 1), (8, 40, 1)], 1, id="the knee"),
        pytest.param([(5, 20, 1), (5.1, 17, 1), (5.8, 10, 1), (8, 5, 1)], 1, id="no crawling"),
        pytest.param([(5, 20, 1), (6, 16, 1), (8, 13, 1)], 0, id="nothing is worth its time"),
        pytest.param([(7, 40, 2), (7.1, 27, 1), (7.15, 24, 2), (8, 18, 2)], 1, id="no token stop"),
        pytest.param([(7, 40, 2), (7.1, 33, 1), (7.15, 24, 2), (8, 18, 2)], 2, id="a good stop"),
        pytest.param([(5, 99, 2), (6, 60, 2), (7, 39, 1), (8, 30, 1)], 1, id="no hour for a stop"),
        pytest.param([(2, 30, 0), (2.7, 0, 0)], 0, id="a tie"),
    ],
)
def test_on_highways_balanced_spends_time_and_stops_only_where_they_pay(points, position):
    assert choosing.balanced(on_highways(*points)) == position


def test_a_straight_front_is_balanced_in_its_middle():
    assert choosing.balanced(segment_front()) == pytest.approx(0.5)


def test_a_single_plan_is_every_pick():
    assert {pick(sketch((5, 40))) for pick in choosing.PICKS.values()} == {0}


def test_fewest_stops_is_the_fastest_of_those_with_fewest():
    nodes = [{"id": "S"}, station("A", 300, 0.8), station("B", 50, 0.3), {"id": "D"}]
    trip = make_trip(nodes, [link("S", "A", 150), link("A", "B", 50), link("B", "D", 210)])
    plans = (drive(trip, "SABD", A=1.0, B=0.84), drive(trip, "SABD", B=0.84))
    assert choosing.fewest_stops(Front(trip, "exact", "exact", plans)) == 1


@pytest.mark.parametrize(("worth", "position"), [(100, 0), (30, 1), (5, 2), (0, 3)])
def test_an_hours_worth_finds_where_the_savings_fall_below_it(worth, position):
    assert choosing.for_hour_worth(KNEE, worth) == position


def test_limits_land_exactly_on_a_segment():
    front = segment_front()
    by_cost = front.at(choosing.within_budget(front, 19))
    by_time = front.at(choosing.within_time(front, 7.4))
    assert (by_cost.time_h, by_cost.cost) == pytest.approx((7.0, 19))
    assert (by_time.time_h, by_time.cost) == pytest.approx((7.4, 16))


@pytest.mark.parametrize(
    ("budget", "position"), [(500, 0), (120, 0), (119, 1), (87.13, 2), (86, 3), (84.99, None)]
)
def test_a_budget_between_points_takes_the_cheaper(budget, position):
    assert choosing.within_budget(KNEE, budget) == position


@pytest.mark.parametrize(
    ("hours", "position"), [(14.9, None), (15, 0), (15.3, 0), (17.9, 2), (99, 3)]
)
def test_a_time_limit_between_points_takes_the_faster(hours, position):
    assert choosing.within_time(KNEE, hours) == position


def test_nothing_lands_on_a_segment_end_that_a_neighbour_almost_dominates():
    assert choosing.snap(TRIMMED, 1) == 0
    assert choosing.snap(TRIMMED, 1.000001) == 0
    assert choosing.snap(TRIMMED, 1.01) == 1.01
    assert choosing.within_time(TRIMMED, 5.1) == 0
    assert choosing.step(TRIMMED, 0, 1) == 2


def test_a_segment_cut_off_by_a_cheaper_plan_gives_way_to_it():
    front = sketch((5, 40), (5.99999, 35), (6, 20), segments=[(0, 1)])
    assert choosing.snap(front, 1) == 2
    assert choosing.within_budget(front, 35) == 2


def test_steps_stop_at_the_ends_and_leave_a_segment_by_its_nearer_end():
    moves = [(0, -1), (3, 1), (1.5, 1), (1.5, -1), (0, 2)]
    assert [choosing.step(KNEE, *move) for move in moves] == [0, 3, 2, 1, 2]


def test_sliding_walks_a_segment_in_tenths():
    moves = [(0, 1), (1, 1), (1.9, 1), (2, -1), (1.1, -1), (3, 1)]
    assert [choosing.step_finely(KNEE, *move) for move in moves] == [1, 1.1, 2, 1.9, 1, 3]
    assert choosing.step_finely(TRIMMED, 0, 1) == 1.1


def test_a_choice_follows_a_front_that_moves_as_a_whole():
    later = sketch(*((p.time_h + 3, p.cost) for p in KNEE.plans), segments=KNEE.segments)
    assert choosing.follow(later, KNEE, 1.25) == pytest.approx(1.25)


def test_a_choice_stays_put_when_a_faster_plan_appears():
    wider = sketch((13, 150), *((p.time_h, p.cost) for p in KNEE.plans), segments=[(2, 3)])
    assert choosing.follow(wider, KNEE, 1.25) == pytest.approx(2.25)


def test_a_plan_is_described_against_the_fastest():
    assert (
        wording.against_fastest(KNEE, KNEE.plans[1])
        == "21 min slower, saves €20.87, which is €60 an hour"
    )
    assert wording.against_fastest(KNEE, KNEE.plans[0]) == "The fastest plan"


@pytest.mark.parametrize(
    ("front", "sentence"),
    [
        (KNEE, "21 min more saves €20.87; the next hour saves only €6.00."),
        (segment_front(), "36 min more saves €4.50; a further 36 min saves €4.50."),
        (sketch((5, 40), (6, 30)), "1 h 00 more saves €10.00."),
        (
            sketch((5, 40), (6, 30), (9, 29)),
            "1 h 00 more saves €10.00; a further 3 h 00 saves only €1.00.",
        ),
        (sketch((5, 40)), ""),
        (
            sketch((5, 60), (5 + 24 / 3600, 49.94), (5 + 51 / 3600, 44.02)),
            "All plans take about the same time, and the cheapest saves €15.98.",
        ),
        (
            sketch((7, 60), (7.05, 59.98), (8, 59.9)),
            "All plans cost about the same: the cheapest saves only €0.10.",
        ),
        (sketch((5, 40), (5.001, 39.99)), "The plans hardly differ in time or in cost."),
        (
            sketch((5, 60), (5.005, 50), (5.5, 47)),
            "Under a minute more saves €10.00; a further 30 min saves only €3.00.",
        ),
        (sketch((5, 60), (5.5, 40), (5.505, 39.9)), "30 min more saves €20.10."),
        (
            sketch((5, 60), (5.5, 40), (9, 39.9)),
            "30 min more saves €20.00; taking longer saves next to nothing.",
        ),
    ],
)
def test_the_front_in_a_sentence(front, sentence):
    assert wording.trade_off(front) == sentence


def test_a_saving_over_a_few_minutes_is_not_scaled_to_an_hour():
    front = sketch((5, 40), (5 + 2 / 60, 30))
    assert wording.against_fastest(front, front.plans[1]) == "2 min slower, saves €10.00"


def test_the_limits_that_a_refusal_names_can_be_met():
    front = sketch((5.004, 40), (6, 30.004))
    assert "€30.01" in wording.over_budget(front)
    assert "5 h 01" in wording.over_time(front)


def test_no_hourly_rate_is_given_for_a_minute():
    front = sketch((5, 40), (5.02, 30))
    assert wording.against_fastest(front, front.plans[1]) == "1 min slower, saves €10.00"


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"quality": "exact"}, "exact"),
        ({"quality": "heuristic"}, "the best found"),
        ({"quality": "cut_short"}, "cut short: better plans may exist"),
        ({"quality": "tolerance", "tolerance_h": 0.01}, "proven within 36 s"),
        (
            {"quality": "tolerance", "tolerance_h": 1 / 60, "tolerance_cost": 0.25},
            "proven within 1 min and €0.25",
        ),
        (
            {"quality": "tolerance", "tolerance_h": 1.1 / 60, "tolerance_cost": 0.251},
            "proven within 2 min and €0.26",
        ),
    ],
)
def test_a_front_says_what_it_is_and_claims_no_more_than_is_proven(fields, words):
    assert formatting.quality(replace(KNEE, **fields)) == words


def test_spaced_landmarks_keep_both_ends_and_the_gap():
    kept = choosing.spaced_landmarks(crowded_front(), choosing.Point(0.499, 1e9))
    assert kept == [0, 100, 200, 300, 400, 500, 599]
