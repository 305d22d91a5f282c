"""The courses of legs along highways and measured roads, looked up in the background."""

from collections.abc import Iterable
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from evplanner.geo.arcs import Floats
from evplanner.geo.measured import measured_road
from evplanner.geo.roads import Roads
from evplanner.gui.canvas.layer import RoadKey, roads_of
from evplanner.gui.maps.basemap_renderer import world_points
from evplanner.gui.tasks import Task
from evplanner.model.front import Front
from evplanner.model.measured_road import Position
from evplanner.model.trip import Trip

MAX_SHAPES = 5000
MAX_PREFETCHED = 400


class ShapeKey(NamedTuple):
    """All that a road's course depends on, so that a shape outlives other edits of the trip."""

    ends: tuple[Position | None, Position | None]
    toll_free: bool
    avoid_tolls: bool
    avoid_ferries: bool
    measured_shape: str | None


class LegShapes(QObject):
    """Answers at once, with None for a leg that it has yet to look up."""

    found = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._shapes: dict[ShapeKey, Floats | None] = {}
        self._wanted: dict[ShapeKey, tuple[Trip, RoadKey]] = {}
        self._task: Task | None = None
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._look_up)

    @property
    def busy(self) -> bool:
        """Whether more shapes are to come."""
        return bool(self._wanted)

    def shape(self, trip: Trip, road: RoadKey) -> Floats | None:
        """A measured road or a highway in the canvas's world, once it has been looked up."""
        network = trip.network
        measured = measured_road(trip, *road)
        listed = (road.start, road.end) in network.link_between
        if not measured and (network.roads != "highways" or listed):
            return None
        key = ShapeKey(
            (network.node(road.start).position, network.node(road.end).position),
            road.toll_free,
            trip.journey.avoid_tolls,
            trip.journey.avoid_ferries,
            measured.shape if measured else None,
        )
        if key not in self._shapes:
            self._wanted[key] = trip, road
            self._timer.start()
        return self._shapes.get(key)

    def prefetch(self, front: Front) -> None:
        """Look up a front's legs ahead, so that no plan is seen with straight ones first."""
        network = front.trip.network
        if network.roads == "highways" or network.measured_roads:
            plans = front.plans[:: len(front.plans) // MAX_PREFETCHED + 1]
            roads = dict.fromkeys(road for plan in plans for road in roads_of(plan))
            for road in list(roads)[:MAX_PREFETCHED]:
                self.shape(front.trip, road)

    def _look_up(self) -> None:
        if self._wanted and not self._task:
            wanted = list(self._wanted.items())
            self._task = Task(lambda task: dict(_shapes_of(wanted, task)))
            self._task.succeeded.connect(self._store)
            # The solver has already said why a trip's highways cannot be had.
            self._task.failed.connect(self._fail)
            self._task.start()

    def _store(self, shapes: dict[ShapeKey, Floats | None]) -> None:
        self._shapes = (self._shapes if len(self._shapes) < MAX_SHAPES else {}) | shapes
        self._wanted = {key: leg for key, leg in self._wanted.items() if key not in shapes}
        self._task = None
        self._look_up()
        self.found.emit()

    def _fail(self) -> None:
        self._store(dict.fromkeys(self._wanted))


def _shapes_of(
    wanted: list[tuple[ShapeKey, tuple[Trip, RoadKey]]], task: Task
) -> Iterable[tuple[ShapeKey, Floats]]:
    roads = {id(trip): Roads(trip) for _, (trip, _) in wanted}
    for key, (trip, road) in wanted:
        if not task.is_cancelled():
            yield key, world_points(roads[id(trip)].shape(*road))
