"""The ways of legs along the highways, looked up in the background."""

import functools
from collections.abc import Iterable
from itertools import pairwise

from PySide6.QtCore import QObject, QTimer, Signal

from evplanner.geo import polylines
from evplanner.geo.arcs import Floats
from evplanner.geo.measured import measured_road
from evplanner.geo.roads import Roads
from evplanner.gui.maps.basemap_renderer import world_points
from evplanner.gui.tasks import Task
from evplanner.model.front import Front
from evplanner.model.trip import Trip

MAX_SHAPES = 5000
MAX_PREFETCHED = 400

Ends = tuple[str, str]
# A way depends on nothing but where it starts and ends, so it outlives edits of the trip.
Key = tuple[float | None, ...]


class LegShapes(QObject):
    """Answers at once, with None for a leg that it has yet to look up."""

    found = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._shapes: dict[Key, Floats | None] = {}
        self._wanted: dict[Key, tuple[Trip, Ends]] = {}
        self._task: Task | None = None
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self._look_up)

    @property
    def busy(self) -> bool:
        """Whether more shapes are to come."""
        return bool(self._wanted)

    def shape(self, trip: Trip, start: str, end: str, toll_free: bool = False) -> Floats | None:
        """A leg's way in the canvas's world, if it is measured or a known one on the highways."""
        if road := measured_road(trip, start, end, toll_free):
            return _measured_shape(road.shape)
        network = trip.network
        if network.roads != "highways" or (start, end) in network.link_between:
            return None
        a, b = network.node(start), network.node(end)
        if (key := (a.lat, a.lon, b.lat, b.lon)) not in self._shapes:
            self._wanted[key] = trip, (start, end)
            self._timer.start()
        return self._shapes.get(key)

    def prefetch(self, front: Front) -> None:
        """Look up a front's legs ahead, so that no plan is seen with straight ones first."""
        plans = front.plans[:: len(front.plans) // MAX_PREFETCHED + 1]
        legs = dict.fromkeys(leg for plan in plans for leg in pairwise(plan.path))
        for start, end in list(legs)[:MAX_PREFETCHED]:
            self.shape(front.trip, start, end)

    def _look_up(self) -> None:
        if self._wanted and not self._task:
            wanted = list(self._wanted.items())
            self._task = Task(lambda task: dict(_shapes_of(wanted, task)))
            self._task.succeeded.connect(self._store)
            # The solver has already said why a trip's highways cannot be had.
            self._task.failed.connect(self._fail)
            self._task.start()

    def _store(self, shapes: dict[Key, Floats | None]) -> None:
        self._shapes = (self._shapes if len(self._shapes) < MAX_SHAPES else {}) | shapes
        self._wanted = {key: leg for key, leg in self._wanted.items() if key not in shapes}
        self._task = None
        self._look_up()
        self.found.emit()

    def _fail(self) -> None:
        self._store(dict.fromkeys(self._wanted))


@functools.lru_cache(maxsize=MAX_PREFETCHED)
def _measured_shape(encoded: str) -> Floats:
    return world_points(polylines.decoded(encoded))


def _shapes_of(
    wanted: list[tuple[Key, tuple[Trip, Ends]]], task: Task
) -> Iterable[tuple[Key, Floats]]:
    roads = {id(trip): Roads(trip) for _, (trip, _) in wanted}
    for key, (trip, ends) in wanted:
        if not task.is_cancelled():
            yield key, world_points(roads[id(trip)].shape(*ends))
