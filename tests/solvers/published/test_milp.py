import locale
import math
import shutil

import pytest

from evplanner import Front, InputError, NoPlanError, load_trip, pick_plan, solve
from evplanner.locations import FIRST_EXAMPLE
from evplanner.model.network import Charger
from evplanner.solvers.comparison.scores import gap_h
from evplanner.solvers.milp.formulation import LEAST_TIME
from evplanner.solvers.milp.pyomo_solver import PyomoSolver
from evplanner.solvers.milp.sweep import formulate
from evplanner.solvers.milp.writing import write_model
from evplanner.solvers.run import Run
from evplanner.solvers.settings import SweepSettings
from tests.solvers.published.cases import (
    LAYERED,
    confirm,
    points,
    random_trip,
    search,
    small_case,
    with_speeds_and_tariffs,
    with_stop_rules,
)
from tests.support import link, make_trip, needs_shared, segment_trip, station

both_models = pytest.mark.parametrize("method", ["epsilon", "minlp"])


def cases(names, quick):
    return [pytest.param(name, marks=[] if name in quick else pytest.mark.slow) for name in names]


def assert_on_front_with_both_ends(front, exact):
    assert front.quality == "sampled"
    assert gap_h(front, exact) <= 0.001
    for plan in front.plans:
        assert pick_plan(exact, max_cost=plan.cost + 0.001).time_h <= plan.time_h + 0.001
    for found, best in (front.plans[0], exact.plans[0]), (front.plans[-1], exact.plans[-1]):
        assert found.time_h <= best.time_h + 0.001
        assert found.cost <= best.cost + 0.001
    # Where the front ends all but upright, a millisecond buys cents, so only the objective that an
    # end minimises is bounded from below.
    assert front.plans[0].time_h >= exact.plans[0].time_h - 1e-6
    assert front.plans[-1].cost >= exact.plans[-1].cost - 1e-6


def assert_the_methods_agree(trip):
    front = search("epsilon", trip, points=5)
    if front.plans:
        assert_on_front_with_both_ends(front, solve(trip))
    else:
        with pytest.raises(NoPlanError):
            solve(trip)


@both_models
def test_points_are_spread_evenly_along_a_segment(method):
    front = search(method, segment_trip(), points=4)
    assert points(front) == [(6.6, 22), (7.0, 19), (7.4, 16), (7.8, 13)]
    assert (front.method, front.quality, front.notes) == (method, "sampled", ())


def test_a_step_replaces_the_number_of_points():
    front = search("epsilon", segment_trip(), step=4, points=2)
    assert [cost for _, cost in points(front)] == [22, 18, 14, 13]


@both_models
@pytest.mark.parametrize(("objective", "point"), [("time", (6.6, 22)), ("cost", (7.8, 13))])
def test_one_objective_alone(method, objective, point):
    assert points(search(method, segment_trip(), objective=objective)) == [point]


@both_models
def test_the_allowance_for_stops_and_the_limit_on_extra_time_hold(method):
    trip = segment_trip(extra_stop_h=0.5, max_extra_h=0.4)
    assert points(search(method, trip, points=2)) == [(7.6, 22), (8.0, 19)]
    assert points(search(method, trip, objective="cost")) == [(8.0, 19)]


def test_the_bare_published_model_gives_the_same_plans():
    front = search("minlp", segment_trip(), cuts=False, points=3)
    assert points(front) == [(6.6, 22), (7.2, 17.5), (7.8, 13)]


@both_models
def test_a_tie_in_one_objective_is_settled_by_the_other(method):
    nodes = [{"id": "S"}, {"id": "D"}]
    nodes += [station("A", 50, 0.6), station("B", 50, 0.5), station("C", 10, 0.2)]
    nodes += [station("E", 20, 0.2)]
    links = [each for at in "ABCE" for each in (link("S", at, 150), link(at, "D", 150))]
    assert points(search(method, make_trip(nodes, links), points=2)) == [(3.2, 5), (3.5, 2)]


@both_models
def test_the_first_leg_must_be_within_reach(method):
    nodes = [{"id": "S"}, station("A", 50, 0.1, detour_km=20), station("B", 50, 0.5), {"id": "D"}]
    links = [link("S", "A", 240), link("A", "D", 50), link("S", "B", 200), link("B", "D", 200)]
    assert [plan.path for plan in search(method, make_trip(nodes, links)).plans] == [tuple("SBD")]


def test_a_station_up_a_side_road_is_used_and_the_assumption_is_stated():
    nodes = [{"id": "S"}, {"id": "J"}, station("A", 50, 0.5), {"id": "D"}]
    links = [link("S", "J", 200), link("J", "A", 10, two_way=True), link("J", "D", 200)]
    front = search("epsilon", make_trip(nodes, links))
    assert [plan.path for plan in front.plans] == [tuple("SJAJD")]
    assert "at most one stop at each station" in front.notes[0]


@pytest.mark.parametrize("method", ["epsilon", "ga"])
def test_a_trip_that_goes_nowhere_has_the_empty_plan(method):
    front = search(method, make_trip([{"id": "S"}], destination="S"))
    assert [plan.path for plan in front.plans] == [("S",)]


@pytest.mark.parametrize("seed", cases(range(150), quick=range(6)))
def test_epsilon_agrees_with_the_exact_method_on_random_one_way_networks(seed):
    assert_the_methods_agree(random_trip(seed, two_way=False))


@pytest.mark.parametrize("seed", cases(range(40), quick=(0, 1, 31)))
def test_epsilon_agrees_with_the_exact_method_on_speeds_hills_and_tariffs(seed):
    assert_the_methods_agree(with_speeds_and_tariffs(random_trip(seed, two_way=False), seed))


@pytest.mark.parametrize("seed", cases(range(40), quick=range(3)))
def test_epsilon_agrees_with_the_exact_method_on_the_rules_for_stops(seed):
    assert_the_methods_agree(with_stop_rules(random_trip(seed, two_way=False), seed))


def test_epsilon_agrees_with_the_exact_method_on_highways_with_toll_free_roads():
    example = load_trip(FIRST_EXAMPLE)
    kept = {"Paris", "Auxerre", "Chalon-sur-Saône", "Valence", "Grenoble", "Nice"}
    trip = example.replace(
        network=example.network.replace(nodes=[n for n in example.network.nodes if n.id in kept]),
        journey=example.journey.replace(departure=None, min_charge_soc=0, speeds_kmh=[130, 100]),
    )
    front = search("epsilon", trip, points=4)
    assert_on_front_with_both_ends(front, solve(trip))
    assert any(leg.toll_free for leg in front.plans[-1].legs)


@needs_shared
@pytest.mark.parametrize(
    "name",
    cases(
        [f"{kind}-0{number}" for kind in ("driving", "linear", "curved") for number in range(1, 9)],
        quick=("linear-02", "curved-01"),
    ),
)
def test_epsilon_lies_on_the_exact_front(name):
    front = search("epsilon", small_case(name))
    confirm(name, front)
    assert_on_front_with_both_ends(front, solve(front.trip))


@needs_shared
@pytest.mark.parametrize(
    "name",
    cases(
        [f"{kind}-0{number}" for kind in ("driving", "stops") for number in range(1, 9)],
        quick=("driving-05", "stops-04"),
    ),
)
def test_epsilon_meets_the_references_with_speeds_hills_and_rules_for_stops(name):
    trip = small_case(name)
    reference = trip.meta["reference"]
    formulation = formulate("epsilon", trip, SweepSettings())
    solver = PyomoSolver("highs")
    for budget, hours in reference["fastest_within"]:
        formulation.set_subproblem(LEAST_TIME._replace(max_cost=(budget or math.inf) + 1e-6))
        assert solver.solve(formulation.model, math.inf) == "optimal"
        plan = formulation.plan()
        confirm(name, Front(trip, "epsilon", "sampled", (plan,)))
        assert plan.time_h <= hours + 0.001


@needs_shared
@pytest.mark.parametrize("name", cases([f"mesh-0{n}" for n in range(1, 9)], quick=["mesh-01"]))
def test_epsilon_is_as_fast_as_the_reference_with_cycles_and_via_points(name):
    front = search("epsilon", small_case(name), points=4)
    confirm(name, front)
    assert front.plans[0].time_h <= front.trip.meta["reference"]["fastest_within"][0][1] + 0.001


@needs_shared
@pytest.mark.parametrize("name", cases([f"linear-0{n}" for n in range(1, 5)], quick=["linear-01"]))
def test_minlp_reaches_both_ends_of_the_exact_front(name):
    front = search("minlp", small_case(name), points=2)
    confirm(name, front)
    assert_on_front_with_both_ends(front, solve(front.trip))


def test_minlp_names_every_feature_beyond_the_published_model():
    charger = Charger(power_kw=90, price_per_minute=1, session_fee=1).model_dump()
    nodes = [{"id": "S"}, {"id": "A", "chargers": [charger, charger]}, {"id": "D"}]
    links = [link("S", "A", 9, two_way=True, toll=1), link("A", "D", 9, speed_kmh=5, extra_h=1)]
    trip = make_trip(
        nodes, links, vehicle={"charging_curve": [[0.5, 100], [1, 50]]},
        via=[{"node": "A"}], reserve_soc=0.1, arrival_soc=0.2, max_soc=0.9,
    )  # fmt: skip
    with pytest.raises(InputError) as refusal:
        solve(trip, "minlp")
    assert (
        "charging curves, several chargers at a station, prices per minute, session fees, tolls, "
        "link speeds, extra time on links, cycles or two-way links, via points, a reserve, "
        "a least charge on arrival, a maximum charge. Use the epsilon or the exact method."
    ) in str(refusal.value)


def test_another_solver_can_be_chosen():
    front = search("epsilon", segment_trip(), solver="scip_direct", points=2)
    assert points(front) == [(6.6, 22), (7.8, 13)]


@pytest.mark.skipif(not shutil.which("glpsol"), reason="GLPK is not installed")
def test_a_solver_that_is_a_program_of_its_own_takes_a_time_limit():
    front = search("epsilon", segment_trip(), Run(time_limit_s=200.5), solver="glpk", points=2)
    assert points(front) == [(6.6, 22), (7.8, 13)]


def test_a_solver_that_cannot_take_the_model_is_named():
    with pytest.raises(InputError, match='"highs" cannot solve this model'):
        search("minlp", segment_trip(), solver="highs")


def test_with_no_time_left_the_front_is_cut_short():
    front = search("epsilon", segment_trip(), Run(time_limit_s=0.001))
    assert (front.quality, front.plans) == ("cut_short", ())


@pytest.mark.parametrize(
    ("method", "suffix", "objective"),
    [
        pytest.param("epsilon", ".mps", "time", marks=pytest.mark.slow),
        ("epsilon", ".lp", "cost"),
        ("minlp", ".nl", "time"),
    ],
)
def test_a_written_model_has_the_same_optimum_in_another_reader(
    tmp_path, method, suffix, objective
):
    import pyscipopt

    # Qt takes up the user's locale, and PySCIPOpt fails to restore some, such as C.UTF-8.
    locale.setlocale(locale.LC_NUMERIC, "C")
    path = tmp_path / f"model{suffix}"
    write_model(segment_trip(), method, {"objective": objective}, path)
    reader = pyscipopt.Model()
    reader.hideOutput()
    reader.readProblem(str(path))
    reader.optimize()
    assert reader.getObjVal() == pytest.approx({"time": 6.6, "cost": 13}[objective], abs=1e-4)
    assert list(tmp_path.iterdir()) == [path]
    assert "OBJSENSE" not in path.read_text()  # GLPK refuses it.


@pytest.mark.parametrize(
    ("method", "name", "cause"),
    [
        ("minlp", "m.lp", "one of .gms, .nl"),
        ("epsilon", "m.txt", ".lp"),
        ("ga", "m.lp", "no model"),
    ],
)
def test_a_model_that_cannot_be_written_is_refused(tmp_path, method, name, cause):
    with pytest.raises(InputError, match=cause):
        write_model(load_trip(LAYERED[0]), method, {}, tmp_path / name)
