"""The part of the globe in which a journey might stop."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product

import numpy as np
from numpy.typing import NDArray

from evplanner.geo.arcs import Floats
from evplanner.geo.basemap import Box
from evplanner.geo.places import LatLon
from evplanner.geo.points import points_on_globe
from evplanner.geo.roads import Roads
from evplanner.model.distance import EARTH_RADIUS_KM, great_circle_km
from evplanner.model.errors import NoPlanError
from evplanner.model.network import Network
from evplanner.model.trip import Trip

# Roads bend around seas and mountains, so a stop may lie well off the straight line.
DETOUR_SHARE = 0.3
DETOUR_KM = 120.0

# A road that comes this near to the area's edge widens the area, through so many of its points.
_ROAD_MARGIN_KM = 25.0
_ROAD_POINTS = 8
_WAY_STEP_KM = 2.0

GLOBE = Box(-90, -180, 90, 180)


def circle_around(box: Box) -> tuple[float, float, float]:
    """The box's middle as latitude and longitude, and the km to its farthest corner."""
    middle = (box.south + box.north) / 2, (box.west + box.east) / 2
    return *middle, max(great_circle_km(*middle, lat, box.west) for lat in (box.south, box.north))


@dataclass(frozen=True)
class Area:
    """Every place that lengthens the straight line between two waypoints by little enough.

    Where the road strays from that area, the area follows the road as well.
    """

    waypoints: tuple[LatLon, ...]  # origin, via points, destination
    road: tuple[LatLon, ...] = ()  # the shape of the road through them, if it is known

    @classmethod
    def of_trip(cls, trip: Trip) -> "Area | None":
        """Around the journey's straight lines; None unless it has both ends, on the globe."""
        ids = waypoint_ids(trip)
        nodes = [trip.network.node(node_id) for node_id in ids if node_id is not None]
        points = [(n.lat, n.lon) for n in nodes if n.lat is not None and n.lon is not None]
        return cls(tuple(points)) if len(points) == len(ids) else None

    @classmethod
    def along_road(cls, trip: Trip) -> "Area | None":
        """As `of_trip`, with the road if the highways have one. It may load the map."""
        area = cls.of_trip(trip)
        if area is None or trip.network.roads != "highways":
            return area
        ids = [node_id for node_id in waypoint_ids(trip) if node_id is not None]
        # Without the stations, which the router would first have to place on the map.
        network = Network(roads="highways", nodes=tuple(map(trip.network.node, dict.fromkeys(ids))))
        roads = Roads(trip.replace(network=network, journey=trip.journey.replace(avoid=())))
        try:
            roads.implied_arcs(0.0)  # Raises if the roads do not join the waypoints.
        except NoPlanError:
            return area
        shapes = [roads.shape(start, end).tolist() for start, end in pairwise(ids)]
        return cls(area.waypoints, tuple((lat, lon) for shape in shapes for lat, lon in shape))

    @property
    def way(self) -> tuple[LatLon, ...]:
        """The road if it is known, and otherwise the waypoints."""
        return self.road or self.waypoints

    def contains(self, lat: float, lon: float, margin_km: float = 0.0) -> bool:
        """Whether the point lies inside, or may lie within `margin_km` of the edge."""
        return any(
            great_circle_km(*a, lat, lon) + great_circle_km(lat, lon, *b) <= km + 2 * margin_km
            for a, b, km in self._spans
        )

    def contains_each(self, positions: Sequence[LatLon]) -> NDArray[np.bool_]:
        """Whether each of many positions lies inside."""
        return _within(self._spans, _in_space(positions), 0.0)

    def km_from_way(self, positions: Sequence[LatLon]) -> Floats:
        """How far each position lies from the way, to within a kilometre or so."""
        from scipy.spatial import KDTree

        km: Floats = KDTree(self._points_of_way).query(_in_space(positions))[0]
        return km

    def longest_gap_km(self, positions: Sequence[LatLon], within_km: float) -> float:
        """The longest part of the way that passes no position within this distance.

        The way passes a position where it comes nearest to it.
        """
        from scipy.spatial import KDTree

        points = self._points_of_way
        along_km = np.append(0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())
        # On a way there and back, it passes a position twice: so ask for each point of the way.
        km, _ = KDTree(_in_space(positions)).query(points, distance_upper_bound=within_km)
        before_km = np.append(np.inf, km[:-1])
        after_km = np.append(km[1:], np.inf)
        passes = np.isfinite(km) & (km <= before_km) & (km <= after_km)
        return float(np.diff([0, *along_km[passes], along_km[-1]]).max())

    @property
    def box(self) -> Box:
        """One box that covers the area."""
        return _around(self._small_tiles)

    def tiles(self, degrees: int) -> list[Box]:
        """Boxes that cover the area, each within one cell of a grid of this size."""
        cells: dict[tuple[int, int], list[Box]] = {}
        for box in self._small_tiles:
            cells.setdefault((int(box.south // degrees), int(box.west // degrees)), []).append(box)
        return [_around(boxes) for boxes in cells.values()]

    @cached_property
    def _small_tiles(self) -> list[Box]:
        corners = {corner for a, _, km in self._spans for corner in _corners_within(a, km)}
        boxes = (Box(south, west, south + 1, west + 1) for south, west in sorted(corners))
        return [box for box in boxes if self.contains(*circle_around(box))]

    @cached_property
    def _spans(self) -> list["_Span"]:
        spans = _spans_between(self.waypoints)
        if not _within(spans, _in_space(self.road), -_ROAD_MARGIN_KM).all():
            step = len(self.road) // (_ROAD_POINTS * len(spans)) + 1
            spans += _spans_between((*self.road[:-1:step], self.road[-1]))
        return spans

    @cached_property
    def _points_of_way(self) -> Floats:
        """Points in space along the way, at most `_WAY_STEP_KM` apart or nearly so."""
        corners = _in_space(self.way)
        along_km = np.append(0, np.linalg.norm(np.diff(corners, axis=0), axis=1).cumsum())
        steps_km = np.linspace(0, along_km[-1], math.ceil(along_km[-1] / _WAY_STEP_KM) + 1)
        points = np.column_stack([np.interp(steps_km, along_km, axis) for axis in corners.T])
        # A straight line between far waypoints runs under the ground.
        depth = np.linalg.norm(points, axis=1, keepdims=True).clip(1.0)
        on_ground: Floats = points * EARTH_RADIUS_KM / depth
        return on_ground


def waypoint_ids(trip: Trip) -> tuple[str | None, ...]:
    """The origin, the via points and the destination. A missing end is None."""
    journey = trip.journey
    return journey.origin, *(via.node for via in journey.via), journey.destination


# Two points, and the most kilometres that the way from one to the other may have.
_Span = tuple[LatLon, LatLon, float]


def _spans_between(points: Sequence[LatLon]) -> list[_Span]:
    pairs = list(pairwise(points)) or [(point, point) for point in points]
    return [(a, b, great_circle_km(*a, *b) * (1 + DETOUR_SHARE) + DETOUR_KM) for a, b in pairs]


def _within(spans: list[_Span], points: Floats, margin_km: float) -> NDArray[np.bool_]:
    inside = np.zeros(len(points), np.bool_)
    for a, b, most_km in spans:
        inside |= _km_from(a, points) + _km_from(b, points) <= most_km + 2 * margin_km
    return inside


def _in_space(positions: Sequence[LatLon]) -> Floats:
    lat, lon = np.array(positions, float).reshape(-1, 2).T
    return points_on_globe(lat, lon)


def _km_from(position: LatLon, points: Floats) -> Floats:
    chords_km = np.linalg.norm(points - _in_space([position]), axis=1)
    km: Floats = 2 * EARTH_RADIUS_KM * np.arcsin((chords_km / (2 * EARTH_RADIUS_KM)).clip(max=1))
    return km


def _corners_within(point: LatLon, km: float) -> Iterable[tuple[int, int]]:
    """The south-west corners of the one-degree tiles that might come this near to a point."""
    lat, lon = point
    reach = math.degrees(km / EARTH_RADIUS_KM)
    south, north = max(math.floor(lat - reach), -90), min(math.ceil(lat + reach), 90)
    across = min(reach / max(math.cos(math.radians(max(-south, north))), 1e-9), 180)
    wests = range(math.floor(lon - across), math.ceil(lon + across))
    return product(range(south, north), {(west + 180) % 360 - 180 for west in wests})


def _around(boxes: list[Box]) -> Box:
    souths, wests, norths, easts = zip(*boxes, strict=True)
    return Box(min(souths), min(wests), max(norths), max(easts))
