import pytest

from evplanner import NoPlanError, solve
from evplanner.solvers.exact.diagnosis import require_plan
from tests.support import link, make_trip, station


def line_trip(*legs_km, **journey):
    """S, then stations A, B and so on, then D. The car's range is 250 km."""
    names = ["S", *"ABC"[: len(legs_km) - 1], "D"]
    stations = [station(name, 50, 0.3, operator="Volt") for name in names[1:-1]]
    links = [link(a, b, km) for a, b, km in zip(names, names[1:], legs_km, strict=False)]
    return make_trip([{"id": "S"}, *stations, {"id": "D"}], links, **journey)


def impasse_of(trip):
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
    infeasibility = impasse_of(line_trip(100, 100, 300))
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
    assert "it is 300 km from" in impasse_of(line_trip(100, 300.2)).reason
    assert impasse_of(line_trip(100, 250.2)).reason.endswith("it covers a little less.")


def test_a_gap_far_beyond_the_range_is_found_and_later_ones_are_counted():
    infeasibility = impasse_of(line_trip(100, 2000, 260))
    assert (infeasibility.gap, infeasibility.gap_km) == (("A", "B"), 2000)
    assert infeasibility.reason.endswith("The route has 1 more gap, of up to 260 km.")


def test_a_missing_road_is_told_from_a_gap():
    infeasibility = impasse_of(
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
    assert [fix.text for fix in impasse_of(line_trip(*legs_km, **journey)).fixes] == fixes


def test_a_start_below_the_reserve_is_said_plainly():
    infeasibility = impasse_of(line_trip(10, 100, start_soc=0.05, reserve_soc=0.1))
    assert infeasibility.reason == "The car starts with 5 %, below its reserve of 10 %."


def test_the_quick_check_passes_an_exact_fit_and_refuses_one_kilometre_more():
    require_plan(line_trip(250, 250))
    with pytest.raises(NoPlanError, match="251 km"):
        require_plan(line_trip(250, 251))
