import json

import networkx as nx
import numpy as np
import pytest

from evplanner import Charger, InputError, Link, Network, Node, load_trip
from evplanner.locations import EXAMPLES
from tests.support import ROOT

TRIP_FILES = [*(ROOT / "tests/files/fixtures").glob("trip-*.json"), *EXAMPLES.glob("*.json")]


def triangle():
    """Its links are in an order and a direction that a graph does not keep."""
    links = [
        Link(start="C", end="B", km=30, two_way=True, toll=2),
        Link(start="A", end="C", km=20),
        Link(start="B", end="A", km=10),
        Link(start="A", end="B", km=10),
    ]
    return Network(nodes=[Node(id=name) for name in "ABC"], links=links)


@pytest.mark.parametrize("path", TRIP_FILES, ids=lambda path: path.stem)
def test_a_network_comes_back_whole_even_through_json(path):
    network = load_trip(path).network
    graph = network.to_networkx()
    assert Network.from_networkx(graph) == network
    text = json.dumps(nx.node_link_data(graph))
    assert Network.from_networkx(nx.node_link_graph(json.loads(text))) == network


def test_links_keep_their_order_and_direction():
    assert Network.from_networkx(triangle().to_networkx()) == triangle()


def test_algorithms_see_both_directions_and_every_weight():
    graph = triangle().to_networkx()
    assert nx.shortest_path_length(graph, "B", "C", weight="km") == 30
    assert nx.shortest_path_length(graph, "B", "C", weight="toll") == 0


def test_a_two_way_link_that_was_changed_in_one_direction_is_split():
    graph = triangle().to_networkx()
    graph.edges["B", "C"]["km"] = 35
    there, back, *_ = Network.from_networkx(graph).links
    assert there == Link(start="C", end="B", km=30, toll=2)
    assert back == Link(start="B", end="C", km=35, toll=2)
    graph.remove_edge("C", "B")
    assert Network.from_networkx(graph).links[0] == back


def test_an_undirected_graph_with_numbers_for_nodes_has_two_way_links():
    graph = nx.path_graph(3)
    nx.set_edge_attributes(graph, np.int64(80), "km")
    graph.nodes[1].update(chargers=[Charger(power_kw=50), {"power_kw": 11}], stalls=np.int32(4))
    network = Network.from_networkx(graph)
    assert network.links[1] == Link(start="1", end="2", km=80, two_way=True)
    assert [charger.power_kw for charger in network.node("1").chargers] == [50, 11]
    assert network.node("1").stalls == 4


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (nx.DiGraph([("A", "B")]), r'links\[0\] \("A" to "B"\).km: is missing'),
        (nx.DiGraph([("A", "B", {"km": -1})]), "km: must not be negative"),
        (nx.DiGraph([("A", "B", {"km": 1, "tol": 2})]), 'did you mean "toll"'),
        (nx.DiGraph([("A", "A", {"km": 1})]), "must join two different nodes"),
        (nx.MultiDiGraph([("A", "B", {"km": 1})] * 2), "another link already leads"),
        (nx.DiGraph([(1, "1", {"km": 1})]), 'duplicate id "1"'),
        ({"A": ["B"]}, "a networkx graph is needed, not a dict"),
    ],
)
def test_a_bad_graph_is_refused_with_the_place_and_the_cause(graph, cause):
    with pytest.raises(InputError, match=cause):
        Network.from_networkx(graph)


def test_foreign_attributes_can_be_ignored():
    graph = triangle().to_networkx()
    nx.set_node_attributes(graph, "red", "colour")
    graph.edges["B", "C"]["weight"] = 7
    assert Network.from_networkx(graph, ignore_unknown=True) == triangle()
