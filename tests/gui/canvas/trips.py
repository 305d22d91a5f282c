from evplanner.geo.roads import Roads
from evplanner.model.front import Front
from evplanner.model.plan import Charge
from evplanner.model.replay import replay
from tests.support import link, make_trip, station


def empty_trip(roads="links"):
    return make_trip([], roads=roads, origin=None, destination=None)


def map_trip():
    nodes = [
        {"id": "S", "name": "Köln", "lat": 50.9, "lon": 7.0},
        station("A", 50, 0.3, lat=50.1, lon=8.7),
        station("B", 300, 0.7, lat=49.5, lon=11.1),
        {"id": "D", "name": "München", "lat": 48.1, "lon": 11.6},
    ]
    return make_trip(nodes, [link("S", "A", 190), link("A", "B", 220), link("B", "D", 170)])


def unplaced_trip():
    nodes = [{"id": "S"}, station("A", 50, 0.3), station("B", 300, 0.7), {"id": "D"}]
    return make_trip(nodes, [link("S", "A", 190), link("A", "B", 220), link("B", "D", 170)])


def crowded_trip(side=40):
    nodes = [
        station(f"n{x}-{y}", 150, 0.5, x=10 * x, y=10 * y) for x in range(side) for y in range(side)
    ]
    links = [link(f"n{x - 1}-{y}", f"n{x}-{y}", 10) for x in range(1, side) for y in range(side)]
    return make_trip(nodes, links, origin="n0-0", destination=None)


def register_trip(side=30, **options):
    """A grid of stations on the map, a kilometre or so apart. Every fifth in a row is fast."""
    nodes = [
        station(f"n{x}-{y}", 11 if x % 5 else 150, 0.5, lat=50 + y / 100, lon=8 + x / 50)
        for x in range(side)
        for y in range(side)
    ]
    ends = [{"id": "S", "lat": 49.5, "lon": 7.8}, {"id": "D", "lat": 50.8, "lon": 8.8}]
    return make_trip([*ends, *nodes], roads="straight", **options)


def front_by(trip, path="SABD"):
    """A front of one plan, which charges full at every station on a path."""
    charges = [Charge(index, 0, 1.0) for index in range(1, len(path) - 1)]
    return Front(trip, "exact", "exact", (replay(trip, Roads(trip).legs(path), charges),))
