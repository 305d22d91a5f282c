"""A trip's network as arrays: where everything lies, and what lies at a point."""

import copy
import math
import statistics
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from evplanner.geo.arcs import Floats
from evplanner.geo.projection import project, unproject
from evplanner.gui.canvas.station_styles import StationStyles
from evplanner.gui.canvas.viewport import Bounds, Viewport
from evplanner.gui.document import Selection
from evplanner.model.distance import great_circle_km
from evplanner.model.trip import Trip

Mask = NDArray[np.bool_]
Rows = NDArray[np.intp]
WorldPoint = tuple[float, float]

FULL_RADIUS_PX = 10.0
DETAILED_RADIUS_PX = 6.0  # Smaller markers are dots: they have no label, and a drag ignores them.
DOT_RADIUS_PX = 2.5
DETAILED_KM_PER_PIXEL = 0.02  # From this zoom on, markers on the map are never dots.
FEW_NODES = 80
SPACING_SAMPLE = 60
SPACING_PAIRS = 300_000


def is_map(trip: Trip) -> bool:
    """Whether the trip belongs on a map."""
    network = trip.network
    return network.geographic or (network.roads == "highways" and not network.nodes)


def own_positions(trip: Trip) -> Floats:
    """Each node's world position, or NaN where its coordinates give none."""
    nodes = trip.network.nodes
    if is_map(trip):
        lats = np.array([node.lat for node in nodes], dtype=float)
        lons = np.array([node.lon for node in nodes], dtype=float)
        return np.column_stack(project(lats, lons))
    x = np.array([node.x for node in nodes], dtype=float)
    y = np.array([node.y for node in nodes], dtype=float)
    return np.column_stack([x, y])


class Scene:
    """Nodes and links are rows, in the network's order. Never changed once it is made."""

    def __init__(
        self, trip: Trip, laid_out: Mapping[str, WorldPoint], styles: StationStyles | None = None
    ) -> None:
        """`laid_out` places the nodes without coordinates. Any left over are NaN, and unseen."""
        self.trip = trip
        self.network = trip.network
        self.geographic = is_map(trip)
        nodes = self.network.nodes
        links = self.network.links
        index_of = self.network.index_of
        self.xy = own_positions(trip)
        self.unplaced: Mask = np.isnan(self.xy[:, 0])
        for row in np.flatnonzero(self.unplaced):
            self.xy[row] = laid_out.get(nodes[row].id, np.nan)
        self.starts = np.array([index_of[link.start] for link in links], dtype=np.intp)
        self.ends = np.array([index_of[link.end] for link in links], dtype=np.intp)
        self.two_way = np.array([link.two_way for link in links], dtype=bool)
        self.styles = styles or StationStyles(trip)
        self.dragged: Mask = np.zeros(len(nodes), dtype=bool)  # being dragged

    @property
    def placed_xy(self) -> Floats:
        """The positions of the nodes that have one."""
        return self.xy[~np.isnan(self.xy[:, 0])]

    @cached_property
    def linked(self) -> Mask:
        """The nodes at which a link starts or ends."""
        linked = np.zeros(len(self.xy), dtype=bool)
        linked[self.starts] = True
        linked[self.ends] = True
        return linked

    @cached_property
    def paired(self) -> Mask:
        """The one-way links that have a link back. Such a pair is drawn side by side."""
        size = len(self.xy)
        one_way = ~self.two_way
        starts = self.starts[one_way]
        ends = self.ends[one_way]
        paired = np.zeros(len(one_way), dtype=bool)
        paired[one_way] = np.isin(starts * size + ends, ends * size + starts, assume_unique=True)
        return paired

    def for_trip(self, trip: Trip) -> "Scene":
        """The scene for another state of the trip, which has the same network and styles."""
        scene = copy.copy(self)
        scene.trip = trip
        return scene

    def moved(self, nodes: Mask, by: WorldPoint) -> "Scene":
        """The scene while some nodes are dragged."""
        scene = copy.copy(self)
        scene.xy = self.xy + nodes[:, None] * np.array(by)
        scene.dragged = nodes
        return scene

    def rows(self, ids: Iterable[str | None]) -> list[int]:
        """The rows of those nodes that exist."""
        index_of = self.network.index_of
        return [index_of[each] for each in ids if each and each in index_of]

    def node_mask(self, ids: Iterable[str]) -> Mask:
        """Some nodes, as a mask."""
        mask = np.zeros(len(self.xy), dtype=bool)
        mask[self.rows(ids)] = True
        return mask

    def links_at(self, nodes: Mask) -> Mask:
        """The links that touch any of some nodes."""
        return nodes[self.starts] | nodes[self.ends]

    def coordinates(self, x: float, y: float) -> dict[str, float]:
        """The fields of a node at a world point, to about a metre."""
        if not self.geographic:
            return {"x": round(float(x), 3), "y": round(float(y), 3)}
        lat, lon = unproject(x, y)
        return {"lat": round(float(lat), 5), "lon": round(float(lon), 5)}

    def link_km(self, row: int) -> float:
        """A link's length; during a drag, the length that it would get."""
        link = self.network.links[row]
        ends = [self.starts[row], self.ends[row]]
        if link.km_estimated and self.dragged[ends].any():
            return self.road_km(*self.xy[ends])
        return link.km

    def road_km(self, a: Floats, b: Floats) -> float:
        """The estimated length of a road between two world points."""
        if not self.geographic:
            return float(np.hypot(*(a - b))) * self.network.road_factor
        degrees = [float(each) for point in (a, b) for each in unproject(*point)]
        return great_circle_km(*degrees) * self.network.road_factor

    def radius_px(self, view: Viewport) -> float:
        """The size of a marker, which shrinks as its neighbours draw near."""
        drawn_by_hand = len(self.xy) <= FEW_NODES and self.network.roads == "links"
        least = DETAILED_RADIUS_PX + 1 if drawn_by_hand else DOT_RADIUS_PX
        radius_px = max(0.25 * self._spacing_km * view.scale, least)
        if self.geographic:
            # A register's stations stand a block apart in towns. That must not keep them dots
            # until a single street fills the view.
            by_zoom_px = DETAILED_RADIUS_PX * (DETAILED_KM_PER_PIXEL / view.km_per_pixel) ** 0.3
            radius_px = max(radius_px, round(2 * by_zoom_px) / 2)
        return min(radius_px, FULL_RADIUS_PX)

    def link_pixels(self, view: Viewport, rows: Rows) -> tuple[Floats, Floats]:
        """Where some links start and end."""
        pixels = view.pixels(self.xy)
        a, b = pixels[self.starts[rows]], pixels[self.ends[rows]]
        if (paired := self.paired[rows]).any():
            along = (b - a)[paired]
            aside = along[:, ::-1] * (-3.5, 3.5) / np.maximum(np.hypot(*along.T), 1)[:, None]
            a[paired] += aside
            b[paired] += aside
        return a, b

    def node_at(
        self,
        view: Viewport,
        point: WorldPoint,
        reach_px: float,
        among: Sequence[int] | Rows | None = None,
    ) -> int | None:
        """The row of the nearest node within some pixels of a world point."""
        rows = np.arange(len(self.xy)) if among is None else np.array(among, dtype=np.intp)
        found = _nearest(np.hypot(*(self.xy[rows] - point).T) * view.scale, reach_px)
        return None if found is None else int(rows[found])

    def link_at(self, view: Viewport, point: WorldPoint, slack_px: float) -> int | None:
        """The row of the nearest link that passes by a world point."""
        a, b = self.link_pixels(view, np.arange(len(self.starts)))
        pixel = view.pixels(np.array(point))
        nearest = a + (b - a) * share_along(a, b, pixel)[:, None]
        return _nearest(np.hypot(*(nearest - pixel).T), slack_px)

    def inside(self, box: Bounds) -> Mask:
        """The nodes in a rectangle of the world."""
        x, y = self.xy.T
        return (box.west <= x) & (x <= box.east) & (box.south <= y) & (y <= box.north)

    def selection_of(self, nodes: Mask) -> Selection:
        """Some nodes, and the links between them."""
        network = self.network
        between = nodes[self.starts] & nodes[self.ends]
        return Selection(
            frozenset(network.nodes[row].id for row in np.flatnonzero(nodes).tolist()),
            frozenset(network.links[row].key for row in np.flatnonzero(between).tolist()),
        )

    @cached_property
    def _spacing_km(self) -> float:
        """The usual distance from a node to its nearest neighbour."""
        x, y = self.placed_xy.T.copy()
        if not len(x):
            return math.inf
        # All pairs at once: each call into NumPy hands the interpreter to any busy worker.
        rows = np.arange(0, len(x), 1 + len(x) // min(SPACING_SAMPLE, SPACING_PAIRS // len(x)))
        squares = (x - x[rows, None]) ** 2 + (y - y[rows, None]) ** 2
        squares[np.arange(len(rows)), rows] = np.inf
        return math.sqrt(statistics.median(squares.min(axis=1).tolist()))


def share_along(a: Floats, b: Floats, point: Floats) -> Floats:
    """How far along each line from `a` to `b` its nearest approach to a point lies, 0 to 1."""
    along = b - a
    return np.clip(((point - a) * along).sum(-1) / np.maximum((along**2).sum(-1), 1e-18), 0, 1)


def _nearest(away_px: Floats, limit_px: float) -> int | None:
    # Reversed, so that a tie goes to the row that is painted last, on top.
    near = np.flatnonzero(away_px <= limit_px)[::-1]
    return int(near[away_px[near].argmin()]) if len(near) else None
