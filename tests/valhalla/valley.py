"""An invented valley south of Lyon, written as an OpenStreetMap extract with heights.

      SOUTH ══ free ══ GATE ══ toll ══ MIDDLE ══ toll ══ NORTH ·· ferry ·· QUAY ── ISLAND
        └──────── an 80 km/h road, through VILLAGE ────────┘

The motorway runs due north at 130 km/h. A winding lane leads from MIDDLE to HILLTOP, which is
nearly three times as far by road as by air. A shuttle train runs from SOUTH to TUNNEL_END. REMOTE
has a road that joins no other. The ground rises evenly to the north.
"""

from itertools import pairwise

import numpy as np
import osmium

SOUTH = 45.05, 4.8
GATE = 45.25, 4.8
MIDDLE = 45.45, 4.8
NORTH = 45.85, 4.8
QUAY = 45.9, 4.8
ISLAND = 45.95, 4.8
VILLAGE = 45.45, 4.7
HILLTOP = 45.45, 4.86
TUNNEL_END = 45.05, 4.95
REMOTE = 45.1, 4.2

RISE_M_PER_DEGREE = 500
FERRY_MINUTES = 40
_STEP_DEGREES = 0.005
_SAMPLES = 3601  # along each side of a tile of heights

_MOTORWAY = {"highway": "motorway", "oneway": "no", "maxspeed": "130", "ref": "A 1"}
_ROAD = {"highway": "primary", "maxspeed": "80"}
_FERRY = {"route": "ferry", "motor_vehicle": "yes", "duration": f"00:{FERRY_MINUTES}"}
_SHUTTLE = _FERRY | {"route": "shuttle_train", "railway": "rail"}
_HAIRPINS = [(45.45 + 0.008 * (-1) ** turn, 4.8 + 0.0075 * turn) for turn in range(1, 8)]
_WAYS = [
    ([SOUTH, GATE], _MOTORWAY),
    ([GATE, MIDDLE], _MOTORWAY | {"toll": "yes"}),
    ([MIDDLE, NORTH], _MOTORWAY | {"toll": "yes"}),
    ([SOUTH, (45.1, 4.7), VILLAGE], _ROAD),
    ([VILLAGE, (45.8, 4.7), NORTH], _ROAD),
    ([MIDDLE, *_HAIRPINS, HILLTOP], {"highway": "tertiary", "maxspeed": "50"}),
    ([NORTH, QUAY], _FERRY),
    ([QUAY, ISLAND], _ROAD),
    ([SOUTH, (45.05, 4.82)], _ROAD),
    ([(45.05, 4.82), (45.05, 4.93)], _SHUTTLE),
    ([(45.05, 4.93), TUNNEL_END], _ROAD),
    ([REMOTE, (45.15, 4.2)], _ROAD),
]


def write_valley(folder):
    """Write the extract and its heights, and return the extract's path."""
    node_ids = {}
    ways = []
    for bends, tags in _WAYS:
        nodes = [node_ids.setdefault(point, len(node_ids) + 1) for point in _points_along(bends)]
        ways.append(osmium.osm.mutable.Way(id=len(ways) + 1, nodes=nodes, tags=tags))
    path = folder / "valley.osm.pbf"
    with osmium.SimpleWriter(str(path)) as writer:
        for (lat, lon), node_id in node_ids.items():
            writer.add_node(osmium.osm.mutable.Node(id=node_id, location=(lon, lat)))
        for way in ways:
            writer.add_way(way)
    north_to_south_m = np.linspace(RISE_M_PER_DEGREE, 0, _SAMPLES).round().astype(">i2")
    (folder / "elevation" / "N45").mkdir(parents=True)
    north_to_south_m.repeat(_SAMPLES).tofile(folder / "elevation" / "N45" / "N45E004.hgt")
    return path


def _points_along(bends):
    points = []
    for start, end in pairwise(bends):
        steps = round(np.abs(np.subtract(end, start)).max() / _STEP_DEGREES)
        points += map(tuple, np.linspace(start, end, steps, endpoint=False).round(6).tolist())
    return [*points, tuple(round(degrees, 6) for degrees in bends[-1])]
