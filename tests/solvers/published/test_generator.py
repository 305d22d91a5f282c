import statistics
from collections import Counter

import networkx as nx
import pytest

from evplanner import load_trip, solve
from evplanner.cli import main
from evplanner.solvers.generator import GeneratorSettings, generate
from tests.solvers.published.cases import LAYERED


@pytest.mark.parametrize(
    ("path", "stations", "levels"), list(zip(LAYERED, (10, 12, 28, 26), (2, 4, 6, 8), strict=True))
)
def test_each_example_has_the_papers_size_and_comes_from_its_own_settings(path, stations, levels):
    trip = load_trip(path)
    columns = Counter(node.x for node in trip.network.nodes if node.chargers)
    assert (columns.total(), len(columns)) == (stations, levels)
    assert generate(GeneratorSettings.read(trip.meta["generator"])) == trip


@pytest.mark.parametrize("probability", [0, 0.1, 1])
def test_every_station_lies_on_a_route_and_a_plan_exists(probability):
    for seed in range(8):
        trip = generate(GeneratorSettings(levels=1 + seed, edge_probability=probability, seed=seed))
        network = trip.network
        graph = nx.DiGraph([link.key for link in network.links])
        stations = {node.id for node in network.nodes if node.chargers}
        assert nx.descendants(graph, "S") & nx.ancestors(graph, "D") == stations
        assert {network.node(b).x - network.node(a).x for a, b in graph.edges} == {300}
        assert solve(trip).plans


def test_the_draws_follow_the_papers_distributions():
    network = generate(GeneratorSettings(levels=50, max_nodes=30, edge_probability=0.4)).network
    stations = network.nodes[1:-1]
    for values, mean, deviation in (
        ([link.km for link in network.links], 300, 50),
        ([node.wait_h for node in stations], 1, 0.1),
        ([node.detour_km for node in stations], 10, 1),
        ([node.chargers[0].price_per_kwh for node in stations], 0.134, 0.02),
    ):
        assert statistics.mean(values) == pytest.approx(mean, abs=0.15 * deviation)
        assert statistics.stdev(values) == pytest.approx(deviation, rel=0.1)
    powers = Counter(node.chargers[0].power_kw for node in stations)
    assert powers == pytest.approx(dict.fromkeys((7.4, 22, 50), len(stations) / 3), rel=0.15)
    sizes = Counter(node.x for node in network.nodes)
    possible = sum(size * sizes[x + 300] for x, size in sizes.items())
    assert len(network.links) / possible == pytest.approx(0.4, abs=0.03)


def test_the_command_writes_the_trip_of_its_settings(tmp_path):
    words = ["--levels", "3", "--max-nodes", "2", "--edge-probability", "0.3", "--seed", "7"]
    path = tmp_path / "trip.json"
    assert main(["generate", *words, "--powers-kw", "3", "11", "150", "-o", str(path)]) == 0
    settings = GeneratorSettings(
        levels=3, max_nodes=2, edge_probability=0.3, seed=7, powers_kw=(3, 11, 150)
    )
    assert load_trip(path) == generate(settings)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--levels", "0"], "levels: must be at least 1"),
        (["--edge-probability", "50"], "for 50 % write 0.5"),
        (["--edge-probability", "nan"], "must be a finite number"),
        (["--max-nodes", "100000"], "must be at most 30"),
    ],
)
def test_the_command_refuses_bad_values(tmp_path, capsys, words, cause):
    assert main(["generate", *words, "-o", str(tmp_path / "trip.json")]) == 2
    assert cause in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
