import math

import gpxpy
import numpy as np
import pytest

from evplanner.files.exports.navigation import to_gpx
from evplanner.files.trip_file import load_trip, save_trip
from evplanner.geo import polylines
from evplanner.geo.crossings import crossings
from evplanner.geo.passed_crossings import passed_crossings
from evplanner.geo.roads import Roads
from evplanner.model import edits
from evplanner.model.errors import InputError
from evplanner.model.measured_road import MeasuredRoad
from evplanner.model.network import Link, Network, Node
from evplanner.model.trip import Trip
from evplanner.model.vehicle import Vehicle
from tests.fronts import alone, drive

A, B, C = (45.0, 5.0), (45.5, 5.0), (46.0, 5.0)
BEND = (45.25, 5.25)


def road(**fields):
    return MeasuredRoad(
        **{
            "start": A,
            "end": B,
            "km_by_speed": [(50, 10), (130, 60)],
            "shape": polylines.encoded(np.array([A, BEND, B])),
            "date": "2026-12-21",
        }
        | fields
    )


def trip_with(*roads, kind="straight", links=()):
    nodes = [
        Node(id=name, lat=lat, lon=lon) for name, (lat, lon) in {"A": A, "B": B, "C": C}.items()
    ]
    return Trip(
        vehicle=Vehicle(battery_kwh=60, consumption_kwh_per_100km=20, speed_kmh=100),
        network=Network(roads=kind, nodes=nodes, links=links, measured_roads=roads),
    )


def roads_from_a_to_b(trip):
    arcs = Roads(trip).implied_arcs(math.inf)
    assert (np.diff(arcs.tail) >= 0).all()
    arcs = arcs.select((arcs.tail == 0) & (arcs.head == 1))
    columns = arcs.toll_free, arcs.km.round(), arcs.toll, arcs.estimated
    return sorted(zip(*(column.tolist() for column in columns), strict=True))


@pytest.mark.parametrize("kind", ["straight", "highways"])
def test_a_measured_road_replaces_the_estimate_in_its_own_direction(kind):
    trip = trip_with(road(extra_h=0.25), kind=kind)
    roads = Roads(trip)
    leg = roads.leg("A", "B")
    assert (leg.km, leg.estimated) == (70, False)
    assert leg.drive_h == pytest.approx(10 / 50 + 60 / 100 + 0.25)
    assert roads.shape("A", "B").tolist() == [list(A), list(BEND), list(B)]
    assert roads_from_a_to_b(trip) == [(False, 70, 0, False)]
    assert roads.leg("B", "A").estimated
    assert roads.leg("A", "C").estimated


def test_an_estimate_within_range_does_not_stand_in_for_a_real_road_beyond_it():
    arcs = Roads(trip_with(road())).implied_arcs(60)
    assert set(zip(arcs.tail.tolist(), arcs.head.tolist(), strict=True)) == {(1, 0), (1, 2), (2, 1)}


def test_the_toll_free_road_is_offered_beside_the_fastest():
    trip = trip_with(road(toll_eur=7), road(toll_free=True, km_by_speed=[(80, 90)]))
    assert roads_from_a_to_b(trip) == [(False, 70, 7, False), (True, 90, 0, False)]
    assert roads_from_a_to_b(edits.change_journey(trip, avoid_tolls=True)) == [(True, 90, 0, False)]
    in_francs = Roads(trip.replace(currency="CHF")).leg("A", "B").toll
    assert in_francs == pytest.approx(7 * crossings().per_euro["CHF"])


def test_a_road_measured_under_other_rules_is_not_used():
    trip = trip_with(road(toll_eur=7))
    assert Roads(edits.change_journey(trip, avoid_tolls=True)).leg("A", "B").estimated
    assert Roads(edits.change_journey(trip, avoid_ferries=True)).leg("A", "B").estimated


def test_a_link_gives_way_only_if_its_length_is_an_estimate():
    link = Link(start="A", end="B", km=56, toll=3, two_way=True, km_estimated=True)
    roads = Roads(trip_with(road(), kind="links", links=[link]))
    assert roads.listed_arcs().km.tolist() == [70, 56]
    assert roads.leg("A", "B").toll == 3
    typed = Roads(trip_with(road(), links=[link.replace(km_estimated=False)]))
    assert typed.leg("A", "B").km == 56
    assert len(typed.shape("A", "B")) == 2
    assert Roads(trip_with(road(), kind="links")).leg("A", "B") is None


def test_it_goes_when_a_node_at_its_end_moves_or_goes():
    trip = trip_with(road())
    assert not edits.change_nodes(trip, ["B"], lat=45.51).network.measured_roads
    assert not edits.remove(trip, ["A"]).network.measured_roads
    assert edits.remove(trip, ["C"]).network.measured_roads
    assert Roads(edits.change_id(trip, "B", "Inn")).leg("A", "Inn").km == 70


def test_it_is_saved_and_a_damaged_shape_is_refused(tmp_path):
    path = tmp_path / "trip.json"
    trip = trip_with(road())
    save_trip(trip, path)
    assert load_trip(path) == trip
    shape = trip.network.measured_roads[0].shape
    path.write_text(path.read_text().replace(shape, shape[:-1]))
    with pytest.raises(InputError, match=r"measured_roads\[0\].*shape: is not an encoded polyline"):
        load_trip(path)


def test_a_line_is_simplified_within_its_tolerance():
    lat = np.linspace(45, 46, 2000)
    line = np.column_stack((lat, 5 + 0.02 * np.sin(lat * 40)))
    fewer = polylines.simplified(line, 0.01)
    assert len(fewer) < len(line) / 5
    assert max(polylines.nearest_on_line(fewer, point)[1] for point in line[::20]) <= 0.01


def test_crossings_are_found_on_a_road_that_takes_them():
    def names(points, has_ferry=False):
        return [each.crossing.name for each in passed_crossings(np.array(points), has_ferry)]

    funen, zealand = (55.3, 10.8), (55.35, 11.15)
    assert names([funen, zealand]) == ["Great Belt Bridge"]
    assert names([funen, (55.7, 10.9), zealand]) == []
    dover, calais = (51.125, 1.335), (50.967, 1.865)
    [ferry] = names([dover, calais], has_ferry=True)
    assert "Dover" in ferry
    assert names([dover, calais]) == []


def test_the_gpx_track_follows_a_measured_road():
    trip = edits.change_journey(trip_with(road()), origin="A", destination="B")
    gpx = gpxpy.parse(to_gpx(alone(trip, drive(trip, "AB"))))
    points = gpx.tracks[0].segments[0].points
    assert [(point.latitude, point.longitude) for point in points] == [A, BEND, B]
