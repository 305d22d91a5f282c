import pytest

from evplanner.model import edits, link_edits
from evplanner.model.default_chargers import typical_charger
from evplanner.model.errors import InputError
from evplanner.model.network import Network, Node
from tests.support import link, make_trip, segment_trip, station


@pytest.fixture
def trip():
    return make_trip(
        [
            {"id": "S", "x": 0, "y": 0},
            station("A", 50, 0.4, x=30, y=40),
            station("B", 150, 0.6, x=90, y=40),
            {"id": "D", "x": 90, "y": 0},
        ],
        [
            link("S", "A", 50, km_estimated=True),
            link("A", "B", 80, toll=4, extra_h=0.2),
            link("B", "A", 84),
            link("B", "D", 40, km_estimated=True, two_way=True),
        ],
        via=[{"node": "A", "stay_h": 1}],
        avoid=["A"],
    )


def lengths(trip):
    return {"".join(link.key): link.km for link in trip.network.links}


def test_removing_a_node_takes_its_links_and_its_uses_along(trip):
    rest = edits.remove(trip, ["A", "S"])
    assert lengths(rest) == {"BD": 40}
    journey = rest.journey
    assert (journey.origin, journey.destination, journey.via, journey.avoid) == (None, "D", (), ())


def test_removing_a_link_leaves_the_one_back(trip):
    assert list(lengths(edits.remove(trip, links=[("A", "B")]))) == ["SA", "BA", "BD"]


def test_a_new_id_follows_through(trip):
    changed = edits.change_id(edits.change_id(trip, "A", "X"), "S", "H")
    assert list(lengths(changed)) == ["HX", "XB", "BX", "BD"]
    journey = changed.journey
    assert (journey.origin, journey.avoid) == ("H", ("X",))
    assert (journey.via[0].node, journey.via[0].stay_h) == ("X", 1)


@pytest.mark.parametrize(("new", "cause"), [("B", "already has the id"), ("", "must not be empty")])
def test_an_unusable_id_is_refused(trip, new, cause):
    with pytest.raises(InputError, match=cause):
        edits.change_id(trip, "A", new)


def test_moving_a_node_changes_estimated_lengths_only(trip):
    moved = edits.change_nodes(trip, ["A"], x=60, y=80)
    assert lengths(moved) == {"SA": 100, "AB": 80, "BA": 84, "BD": 40}
    assert moved.network.links[3] is trip.network.links[3]


def test_a_node_that_loses_its_coordinates_keeps_its_lengths(trip):
    assert lengths(edits.change_nodes(trip, ["A"], x=None, y=None)) == lengths(trip)


def test_the_road_factor_changes_estimated_lengths_only(trip):
    assert lengths(edits.change_network(trip, road_factor=1.5)) == {
        "SA": 75, "AB": 80, "BA": 84, "BD": 60,
    }  # fmt: skip


def test_a_typed_length_stays_until_it_is_estimated_again(trip):
    typed = edits.change_nodes(
        link_edits.change_links(trip, [("S", "A")], km=57), ["A"], x=60, y=80
    )
    assert lengths(typed)["SA"] == 57
    assert lengths(link_edits.change_links(typed, [("S", "A")], km_estimated=True))["SA"] == 100


def test_a_link_on_the_globe_follows_the_great_circle():
    trip = make_trip([{"id": "S", "lat": 60, "lon": 0}, {"id": "D", "lat": 61, "lon": 0}])
    assert lengths(link_edits.connect(trip, "S", "D")) == {"SD": pytest.approx(111.195)}


def test_connecting_back_makes_a_link_two_way(trip):
    network = link_edits.connect(trip, "A", "S").network
    assert len(network.links) == 4
    assert network.link_between["A", "S"].key == ("S", "A")


def test_connecting_twice_or_to_itself_is_refused(trip):
    with pytest.raises(InputError, match='already leads from "D" to "B"'):
        link_edits.connect(trip, "D", "B")
    with pytest.raises(InputError, match="two different nodes"):
        link_edits.connect(trip, "D", "D")


@pytest.mark.parametrize("keys", [[("A", "B")], [("B", "A"), ("A", "B")]])
def test_a_link_made_two_way_replaces_the_one_back(trip, keys):
    assert lengths(link_edits.change_links(trip, keys, two_way=True)) == {
        "SA": 50,
        "AB": 80,
        "BD": 40,
    }


def test_reversing_swaps_a_pair(trip):
    turned = link_edits.reverse_links(trip, [("S", "A"), ("A", "B")])
    assert lengths(turned) == {"AS": 50, "BA": 80, "AB": 84, "BD": 40}


def test_splitting_shares_out_length_toll_and_time_both_ways(trip):
    split = link_edits.split_link(trip, ("A", "B"), Node(id="N", x=45, y=40), 0.25)
    assert lengths(split) == {"SA": 50, "AN": 20, "NB": 60, "BN": 63, "NA": 21, "BD": 40}
    first, second = split.network.links[1:3]
    assert (first.toll, second.toll) == (1, 3)
    assert first.extra_h + second.extra_h == pytest.approx(0.2)


def test_a_guess_ends_with_the_value_that_is_typed(trip):
    trip = edits.change_nodes(trip, ["A", "B"], chargers=[typical_charger("EUR")])
    priced = edits.change_chargers(trip, ["S", "A", "B"], 0, price_per_kwh=0.3)
    for charger in (priced.network.node(each).chargers[0] for each in "AB"):
        assert (charger.price_assumed, charger.power_assumed) == (False, True)
    assert not edits.typed_charger(typical_charger("EUR"), power_kw=50).power_assumed


def test_via_points_and_avoided_stations_are_never_listed_twice(trip):
    trip = edits.set_avoided(edits.set_via(edits.set_via(trip, "B"), "A"), ["A", "B"])
    assert [via.node for via in trip.journey.via] == list(trip.journey.avoid) == ["A", "B"]
    trip = edits.set_avoided(edits.set_via(trip, "A", False), ["A"], False)
    assert [via.node for via in trip.journey.via] == list(trip.journey.avoid) == ["B"]


def test_free_ids_skip_those_in_use(trip):
    ids = edits.free_ids(edits.add(trip, [Node(id="n2")]).network, "n")
    assert [next(ids), next(ids)] == ["n1", "n3"]


def test_a_network_with_changed_links_is_as_one_built_afresh():
    network = segment_trip().network
    first, *others = network.links
    for changed in first.replace(km=7), first.replace(two_way=True), first.replace(end="D"):
        links = [changed, *others]
        fresh = Network(nodes=network.nodes, links=links)
        assert network.replace(links=links) == fresh
        assert network.replace(links=links).link_between == fresh.link_between
    with pytest.raises(InputError, match='no node has the id "S"'):
        network.replace(nodes=network.nodes[1:], links=[first.replace(km=7), *others])
