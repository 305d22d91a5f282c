from itertools import pairwise

import pytest

from evplanner.model import link_edits
from evplanner.solvers.trip_checks import MAX_OF_A_KIND, find_problems
from tests.support import link, make_trip, segment_trip, station


def only_problem(trip, **options):
    (problem,) = find_problems(trip, **options)
    return problem


def test_a_sound_trip_has_no_problems():
    assert find_problems(segment_trip()) == []


@pytest.mark.parametrize("end", ["origin", "destination"])
def test_a_missing_end_points_to_its_field(end):
    problem = only_problem(segment_trip(**{end: None}))
    assert (problem.fatal, problem.journey_field) == (True, end)


def test_a_one_way_link_cuts_the_destination_off():
    cut_off, dead_end = find_problems(link_edits.reverse_links(segment_trip(), [("B", "D")]))
    assert cut_off.text == "The destination “D” is cut off: no road leads there from “S”."
    assert (cut_off.fatal, cut_off.nodes) == (True, {"D"})
    assert dead_end.text == "The station “B” has no way out."
    assert (dead_end.fatal, dead_end.nodes) == (False, {"B"})


def test_via_points_must_be_reachable_in_their_order():
    assert find_problems(segment_trip(via=[{"node": "A"}, {"node": "B"}])) == []
    problem = only_problem(segment_trip(via=[{"node": "B"}, {"node": "A"}]))
    assert problem.text == "The via point “A” is cut off: no road leads there from “B”."


def test_the_range_counts_the_reserve_and_is_told_in_miles_too():
    assert find_problems(segment_trip(reserve_soc=0.2)) == []  # exactly 200 km
    first, second = find_problems(segment_trip(reserve_soc=0.21), miles=True)
    assert (first.links, second.links) == ({("S", "A")}, {("B", "D")})
    assert first.text.endswith("(124 mi) is longer than the car's range of 123 mi.")


def test_charge_limits_that_cannot_be_kept():
    assert only_problem(segment_trip(start_soc=0.05, reserve_soc=0.1)).journey_field == "start_soc"
    trip = segment_trip(start_soc=0.8, max_soc=0.8, arrival_soc=0.9)
    assert only_problem(trip).journey_field == "arrival_soc"


def test_filters_that_leave_no_station():
    assert find_problems(segment_trip(min_power_kw=100)) == []
    assert only_problem(segment_trip(min_power_kw=101)).text.startswith("No station can be used")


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


def line_trip(*stations, links=None, **options):
    ids = ["S", *(each["id"] for each in stations), "D"]
    links = links or [link(start, end, 50) for start, end in pairwise(ids)]
    return make_trip([{"id": "S"}, *stations, {"id": "D"}], links, **options)


def restricted_station(node_id, restriction):
    return {"id": node_id, "chargers": [{"power_kw": 250, restriction: True}]}


def test_a_car_below_the_reserve_may_start_on_a_charger():
    nodes = [station("S", 11, 0.3), {"id": "D"}]
    trip = make_trip(nodes, [link("S", "D", 50)], start_soc=0.05, reserve_soc=0.1)
    assert find_problems(trip) == []


def test_rules_for_stops_that_cannot_be_kept():
    trip = segment_trip(start_soc=0.8, max_soc=0.8, via=[{"node": "A", "leave_soc": 0.9}])
    assert (only_problem(trip).fatal, only_problem(trip).journey_field) == (True, "via")
    assert find_problems(segment_trip(reserve_soc=0.1, min_charge_soc=0.9)) == []
    trip = segment_trip(reserve_soc=0.1, min_charge_soc=0.95)
    assert only_problem(trip).journey_field == "min_charge_soc"


def test_another_make_is_told_of_the_stations_for_teslas_only():
    stations = restricted_station("T", "tesla_only"), station("A", 50, 0.3)
    assert find_problems(line_trip(*stations, vehicle={"make": "Tesla"})) == []
    problem = only_problem(line_trip(*stations, vehicle={"make": "Volkswagen"}))
    assert problem.text == "This car cannot use the stations that are for Teslas only: 1 of 2."
    assert (problem.fatal, problem.nodes) == (False, {"T"})
    open_to_all = [station(f"s{number}", 50, 0.3) for number in range(4)]
    assert find_problems(line_trip(*stations, *open_to_all)) == []


def test_chargers_for_customers_point_to_their_filter():
    hotel = restricted_station("H", "customers_only")
    assert only_problem(line_trip(hotel)).journey_field == "customer_chargers"
    assert find_problems(line_trip(hotel, customer_chargers=True)) == []


def test_avoided_tolls_can_cut_the_destination_off():
    trip = line_trip(links=[link("S", "D", 50, toll=3)], avoid_tolls=True)
    assert "no road that the journey allows" in only_problem(trip).text


def test_a_link_is_too_long_only_if_it_is_so_at_every_speed():
    options = {"links": [link("S", "D", 280)], "vehicle": {"reference_speed_kmh": 100}}
    assert only_problem(line_trip(**options)).links == {("S", "D")}
    assert find_problems(line_trip(**options, speeds_kmh=[100, 80])) == []


def test_a_climb_can_make_a_link_too_long_in_one_direction():
    nodes = [{"id": "S", "elevation_m": 0}, {"id": "D", "elevation_m": 2000}]
    trip = make_trip(nodes, [link("D", "S", 220, two_way=True)], vehicle={"mass_kg": 2000})
    problem = only_problem(trip)
    assert problem.text.startswith("The link from “S” to “D” (220 km) takes 112 % of the battery")
    assert problem.links == {("D", "S")}
