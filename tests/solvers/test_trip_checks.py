import pytest

from evplanner.model import edits
from evplanner.solvers.trip_checks import MAX_OF_A_KIND, find_problems
from tests.support import link, make_trip, slide_trip, station


def only_problem(trip, **options):
    (problem,) = find_problems(trip, **options)
    return problem


def test_a_sound_trip_has_no_problems():
    assert find_problems(slide_trip()) == []


@pytest.mark.parametrize("end", ["origin", "destination"])
def test_a_missing_end_points_to_its_field(end):
    problem = only_problem(slide_trip(**{end: None}))
    assert (problem.fatal, problem.journey_field) == (True, end)


def test_a_one_way_link_cuts_the_destination_off():
    cut_off, dead_end = find_problems(edits.reverse_links(slide_trip(), [("B", "D")]))
    assert cut_off.text == "The destination “D” is cut off: no road leads there from “S”."
    assert (cut_off.fatal, cut_off.nodes) == (True, {"D"})
    assert dead_end.text == "The station “B” has no way out."
    assert (dead_end.fatal, dead_end.nodes) == (False, {"B"})


def test_via_points_must_be_reachable_in_their_order():
    assert find_problems(slide_trip(via=[{"node": "A"}, {"node": "B"}])) == []
    problem = only_problem(slide_trip(via=[{"node": "B"}, {"node": "A"}]))
    assert problem.text == "The via point “A” is cut off: no road leads there from “B”."


def test_the_range_counts_the_reserve_and_is_told_in_miles_too():
    assert find_problems(slide_trip(reserve_soc=0.2)) == []  # exactly 200 km
    first, second = find_problems(slide_trip(reserve_soc=0.21), miles=True)
    assert (first.links, second.links) == ({("S", "A")}, {("B", "D")})
    assert first.text.endswith("(124 mi) is longer than the car's range of 123 mi.")


def test_charge_limits_that_cannot_be_kept():
    assert only_problem(slide_trip(start_soc=0.05, reserve_soc=0.1)).journey_field == "start_soc"
    trip = slide_trip(start_soc=0.8, max_soc=0.8, arrival_soc=0.9)
    assert only_problem(trip).journey_field == "arrival_soc"


def test_filters_that_leave_no_station():
    assert find_problems(slide_trip(min_power_kw=100)) == []
    assert only_problem(slide_trip(min_power_kw=101)).text.startswith("No station can be used")


def test_straight_roads_need_positions_but_no_links():
    nodes = [{"id": "S", "x": 0, "y": 0}, station("A", 50, 0.3), {"id": "D", "x": 9, "y": 0}]
    problem = only_problem(make_trip(nodes, roads="straight"))
    assert (problem.fatal, problem.nodes) == (True, {"A"})


def test_a_place_that_highways_do_not_reach_is_named():
    nodes = [
        {"id": "S", "lat": 52.37, "lon": 4.9},
        {"id": "D", "lat": 51.92, "lon": 4.48},
        station("A", 50, 0.3, name="Mid-Atlantic", lat=45.0, lon=-35.0),
    ]
    problem = only_problem(make_trip(nodes, roads="highways"))
    assert (problem.fatal, problem.nodes) == (False, {"A"})
    assert "Mid-Atlantic" in problem.text


def test_many_of_a_kind_are_summed_up():
    loose = [station(f"s{number}", 50, 0.3) for number in range(MAX_OF_A_KIND + 30)]
    problems = find_problems(make_trip([{"id": "S"}, {"id": "D"}, *loose], [link("S", "D", 9)]))
    assert len(problems) == MAX_OF_A_KIND + 1
    assert problems[-1].text == "30 more are without a way in or out."
    assert len(problems[-1].nodes) == 30
