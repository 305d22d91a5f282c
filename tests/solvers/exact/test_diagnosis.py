import pytest

from evplanner import NoPlanError, solve
from evplanner.solvers.exact import trial_network, trip_search
from evplanner.solvers.exact.diagnosis import require_plan
from tests.support import link, make_trip, station


def line_trip(*legs_km, **journey):
    """S, then stations A, B and so on, then D. The car's range is 250 km."""
    names = ["S", *"ABC"[: len(legs_km) - 1], "D"]
    stations = [station(name, 50, 0.3, operator="Volt") for name in names[1:-1]]
    links = [link(a, b, km) for a, b, km in zip(names, names[1:], legs_km, strict=False)]
    return make_trip([{"id": "S"}, *stations, {"id": "D"}], links, **journey)


def infeasibility_of(trip):
    with pytest.raises(NoPlanError) as refusal:
        solve(trip)
    infeasibility = refusal.value.infeasibility
    assert all(solve(fix.trip).plans for fix in infeasibility.fixes)
    assert all(
        text in str(refusal.value)
        for text in (infeasibility.reason, *(f.text for f in infeasibility.fixes))
    )
    return infeasibility


def test_the_gap_and_the_way_to_it_are_named():
    infeasibility = infeasibility_of(line_trip(100, 100, 300))
    assert (infeasibility.path, infeasibility.gap, infeasibility.gap_km) == (
        ("S", "A", "B"),
        ("B", "D"),
        300,
    )
    assert (infeasibility.reached, infeasibility.fixes) == ({"S", "A", "B"}, ())
    assert infeasibility.reason == (
        "The car gets as far as B: it is 300 km from B to D with no usable charger between, "
        "and from 100 % down to 0 % it covers 250 km."
    )


def test_a_gap_is_rounded_as_on_the_canvas_and_never_looks_equal_to_the_range():
    assert "it is 300 km from" in infeasibility_of(line_trip(100, 300.2)).reason
    assert infeasibility_of(line_trip(100, 250.2)).reason.endswith("it covers a little less.")


def test_a_gap_far_beyond_the_range_is_found_and_later_ones_are_counted():
    infeasibility = infeasibility_of(line_trip(100, 2000, 260))
    assert (infeasibility.gap, infeasibility.gap_km) == (("A", "B"), 2000)
    assert infeasibility.reason.endswith("The route has 1 more gap, of up to 260 km.")


def test_a_missing_road_is_told_from_a_gap():
    infeasibility = infeasibility_of(
        make_trip([{"id": "S", "name": "Home"}, {"id": "D"}], [link("D", "S", 5)])
    )
    assert (infeasibility.reason, infeasibility.gap) == ("No road leads from Home to D.", ())


@pytest.mark.parametrize(
    ("legs_km", "journey", "fixes"),
    [
        ((100, 235), {"reserve_soc": 0.1}, ["Lower the reserve to 6 %"]),
        ((100, 100), {"start_soc": 0.3}, ["Start with 40 %"]),
        ((100, 200), {"max_soc": 0.7, "start_soc": 0.7}, ["Charge up to 80 %"]),
        ((100, 200), {"arrival_soc": 0.5}, ["Arrive with 20 %"]),
        ((200, 200), {"min_power_kw": 100}, ["Allow chargers of any power"]),
        ((200, 200), {"operators": ["Amp"]}, ["Allow all operators"]),
        ((200, 200), {"avoid": ["A"]}, ["Allow the avoided stations"]),
        (
            (10, 100),
            {"start_soc": 0.05, "reserve_soc": 0.1},
            ["Lower the reserve to 1 %", "Start with 14 %"],
        ),
        (
            (200, 240),
            {"start_soc": 0.5, "reserve_soc": 0.1},
            ["Lower the reserve to 4 % and start with 84 %"],
        ),
    ],
)
def test_the_smallest_change_that_works_is_offered(legs_km, journey, fixes):
    assert [fix.text for fix in infeasibility_of(line_trip(*legs_km, **journey)).fixes] == fixes


def test_a_start_below_the_reserve_is_said_plainly():
    infeasibility = infeasibility_of(line_trip(10, 100, start_soc=0.05, reserve_soc=0.1))
    assert infeasibility.reason == "The car starts with 5 %, below its reserve of 10 %."


def test_the_quick_check_passes_an_exact_fit_and_refuses_one_kilometre_more():
    require_plan(line_trip(250, 250))
    with pytest.raises(NoPlanError, match="251 km"):
        require_plan(line_trip(250, 251))


def test_slowing_down_is_offered_in_either_unit():
    trip = line_trip(100, 280, vehicle={"reference_speed_kmh": 100})
    infeasibility = infeasibility_of(trip)
    assert [fix.text for fix in infeasibility.fixes] == ["Slow down to 90 km/h where needed"]
    [plan, *_] = solve(infeasibility.fixes[0].trip).plans
    assert [leg.cruise_kmh for leg in plan.legs] == [100, 90]
    in_miles = infeasibility.in_units(miles=True)
    assert in_miles.fixes[0].text == "Slow down to 56 mph where needed"
    assert "it is 174 mi from A to D" in in_miles.reason
    assert "km" not in in_miles.reason


def test_an_arrival_charge_that_only_the_destination_could_give_is_named():
    nodes = [{"id": "S"}, station("D", 50, 0.3)]
    trip = make_trip(nodes, [link("S", "D", 200)], arrival_soc=0.8)
    assert "Only the charger at D itself could give 80 %" in infeasibility_of(trip).reason


def test_a_stop_rule_that_cannot_be_kept_is_named():
    infeasibility = infeasibility_of(line_trip(20, 240, min_charge_soc=0.1))
    assert infeasibility.reason.endswith("cannot also add at least 10 % at every stop.")
    assert [fix.text for fix in infeasibility.fixes] == ["Allow stops that add only 8 %"]


def test_a_gap_in_a_dense_network_is_found(monkeypatch):
    for module, name in (trip_search, "AT_ONCE_DRIVES"), (trial_network, "MAX_DRIVES"):
        monkeypatch.setattr(module, name, 100)
        monkeypatch.setattr(module, "SPREAD_STATIONS", 10)
    xs = [*range(0, 200, 2), *range(460, 660, 2)]
    nodes = [station(f"N{x}", 50, 0.3, x=x, y=0) for x in xs]
    ends = [{"id": "S", "x": -100, "y": 0}, {"id": "D", "x": 750, "y": 0}]
    infeasibility = infeasibility_of(make_trip([*ends, *nodes], roads="straight"))
    assert (infeasibility.gap, infeasibility.gap_km) == (("N198", "N460"), 262)
