import math
import random
import statistics

import pytest

from evplanner import InputError, Plan, load_trip, solve
from evplanner.model.replay import BrokenPlanError, replay
from evplanner.solvers.comparison.scores import hypervolume_share
from evplanner.solvers.heuristics.archive import MAX_MEMBERS, EliteArchive
from evplanner.solvers.heuristics.decoder import Decoder
from evplanner.solvers.heuristics.genome import Genome
from evplanner.solvers.layered_graph import LayeredGraph
from evplanner.solvers.run import Run
from evplanner.solvers.settings import GaSettings, PsoSettings
from tests.solvers.published.cases import (
    BRIEF,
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

both_methods = pytest.mark.parametrize("method", ["ga", "pso"])


@both_methods
def test_the_default_preset_finds_both_ends_and_plans_between(method):
    front = search(method, segment_trip(), **BRIEF)
    found = points(front)
    assert (found[0], found[-1], front.quality) == ((6.6, 22), (7.8, 13), "heuristic")
    assert len(found) > 10
    assert [cost for _, cost in found] == pytest.approx(
        [22 - 7.5 * (hours - 6.6) for hours, _ in found], abs=1e-3
    )


@both_methods
def test_the_seed_decides_the_front(method):
    first, again, other = (search(method, segment_trip(), Run(seed), **BRIEF) for seed in (1, 1, 2))
    assert first.plans == again.plans != other.plans


@both_methods
def test_the_paper_preset_gives_one_plan_that_stops_at_every_station(method):
    front = search(method, load_trip(LAYERED[1]), preset="paper", epochs=10, population=100)
    assert [len(plan.stops) for plan in front.plans] == [4]


def test_the_paper_preset_has_the_published_values_and_can_be_edited():
    ga, pso = GaSettings.read({"preset": "paper"}), PsoSettings.read({"preset": "paper", "c2": "1"})
    assert (ga.epochs, ga.population, ga.crossover, ga.mutation) == (1000, 1000, 0.4, 0.4)
    assert (ga.selection, ga.penalty, ga.weights, ga.repair) == ("tournament", 1e9, 1, False)
    assert (pso.c1, pso.c2, pso.inertia_min, pso.inertia_max) == (2.5, 1, 0.1, 0.5)
    assert pso.changes() == {"preset": "paper", "c2": 1}


def test_the_two_encodings_have_their_stated_sizes():
    graph = LayeredGraph(load_trip(LAYERED[0]), "ga")
    assert Genome(graph, "matrix").size == 12**2 + 3 * 12
    assert Genome(graph, "links").size == len(graph.trip.network.links) + 10


@pytest.mark.parametrize("encoding", ["links", "matrix"])
@pytest.mark.parametrize("repair", [True, False])
def test_the_replay_accepts_every_individual_without_violations(encoding, repair, monkeypatch):
    refusals = []

    def watched_replay(*arguments):
        try:
            return replay(*arguments)
        except BrokenPlanError as error:
            refusals.append(str(error))
            raise

    monkeypatch.setattr("evplanner.solvers.heuristics.decoder.replay", watched_replay)
    rng = random.Random(0)
    feasible = 0
    for seed in range(90):
        trip = random_trip(seed, two_way=bool(seed % 2))
        if seed % 3:
            trip = with_speeds_and_tariffs(trip, seed)
        if seed % 3 == 2:
            trip = with_stop_rules(trip, seed)
        graph = LayeredGraph(trip, "ga")
        genome = Genome(graph, encoding)
        decoder = Decoder(graph, genome, repair)
        for _ in range(40 if repair else 300):
            genes = [rng.random() ** rng.choice([1, 3]) for _ in range(genome.size)]
            if decoder.evaluate(genes).plan:
                feasible += 1
    assert feasible > 100
    assert refusals == []


@pytest.mark.parametrize("encoding", ["links", "matrix"])
def test_the_decoder_never_takes_a_dead_end(encoding):
    nodes = [{"id": name} for name in "SABXD"]
    links = [link(a, b, 10) for a, b in ("SA", "SB", "SX", "AX", "AB", "AD", "BD")]
    genome, rng = Genome(LayeredGraph(make_trip(nodes, links), "ga"), encoding), random.Random(0)
    routes = (genome.route([rng.random() for _ in range(genome.size)]) for _ in range(3000))
    found = {"".join(step.edge.head.node for step in route) for route in routes}
    assert {"AD", "BD"} <= found <= {"AD", "BD", "ABD"}


@both_methods
@pytest.mark.parametrize("settings", [{}, {"preset": "paper", "penalty": 0}])
def test_an_infeasible_individual_is_never_a_plan(method, settings):
    nodes = [{"id": "S"}, {"id": "J"}, {"id": "D"}]
    trip, updates = make_trip(nodes, [link("S", "J", 200), link("J", "D", 200)]), []
    assert search(method, trip, Run(progress=updates.append), **BRIEF | settings).plans == ()
    assert math.isnan(updates[-1].epochs[-1].time_h)


def test_a_station_up_a_side_road_is_found():
    nodes = [{"id": "S"}, {"id": "J"}, station("A", 50, 0.5), {"id": "D"}]
    links = [link("S", "J", 200), link("J", "A", 10, two_way=True), link("J", "D", 200)]
    assert search("ga", make_trip(nodes, links), **BRIEF).plans[0].path == tuple("SJAJD")


def test_the_allowance_for_stops_and_the_limit_on_extra_time_hold():
    found = points(search("pso", segment_trip(extra_stop_h=0.5, max_extra_h=0.4), **BRIEF))
    assert found[0] == (7.6, 22)
    assert 7.9 < found[-1][0] <= 8


@both_methods
def test_every_epoch_is_reported_once_and_the_best_never_worsens(method):
    updates = []
    front = search(method, load_trip(LAYERED[2]), Run(progress=updates.append), **BRIEF)
    epochs = [epoch for each in updates for epoch in each.epochs]
    assert [epoch.number for epoch in epochs] == list(range(1, 33))
    for values, last in (
        ([epoch.time_h for epoch in epochs], front.plans[0].time_h),
        ([epoch.cost for epoch in epochs], front.plans[-1].cost),
    ):
        assert values == pytest.approx(sorted(values, reverse=True))
        assert values[-1] == pytest.approx(last)


def test_a_full_archive_keeps_its_ends_and_only_undominated_members():
    archive, rng = EliteArchive(), random.Random(0)
    offered = [(x := rng.random(), 1 - x + rng.choice([0, 0.1])) for _ in range(2000)]
    for point in [(0, 1), (1, 0), *offered]:
        archive.add(Plan(*point, 0, 0, (), (), (), ()), ())
    kept = [(member.plan.time_h, member.plan.cost) for member in archive.members]
    assert (len(kept), kept[0], kept[-1]) == (MAX_MEMBERS, (0, 1), (1, 0))
    assert kept == sorted(kept) == sorted(kept, key=lambda point: -point[1])


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"epoch": 5}, 'did you mean "epochs"'),
        ({"population": 11}, "population: must be a multiple of 2"),
        ({"mutation": "often"}, "mutation: must be a valid number"),
        ({"mutation": "nan"}, "mutation: must be a finite number"),
        ({"preset": "best"}, "preset: must be 'default' or 'paper'"),
    ],
)
def test_a_bad_setting_is_refused(settings, cause):
    with pytest.raises(InputError, match=cause):
        solve(segment_trip(), "ga", settings=settings)


@needs_shared
@both_methods
@pytest.mark.parametrize("name", ["curved-04", "mesh-02", "mesh-04", "driving-01", "stops-01"])
def test_plans_pass_the_independent_check(method, name):
    front = search(method, small_case(name), **BRIEF)
    assert front.plans
    confirm(name, front)


@both_methods
def test_a_fifth_of_the_budget_comes_close_on_a_small_example(method):
    trip = load_trip(LAYERED[1])
    assert hypervolume_share(search(method, trip, epochs=5), solve(trip)) >= 0.95


@pytest.mark.slow
@both_methods
@pytest.mark.parametrize("path", LAYERED, ids=lambda path: path.stem)
def test_the_defaults_reach_95_percent_of_the_exact_hypervolume(method, path):
    trip = load_trip(path)
    exact = solve(trip)
    shares = [hypervolume_share(search(method, trip, Run(seed)), exact) for seed in range(5)]
    assert statistics.median(shares) >= 0.95
