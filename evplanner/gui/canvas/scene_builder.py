"""Keeps the scene up to date with the document. Slow parts are built in the background."""

from collections.abc import Mapping

import numpy as np
from PySide6.QtCore import QObject, Signal

from evplanner.gui.canvas.scene import Scene, WorldPoint, own_positions
from evplanner.gui.canvas.station_styles import StationStyles
from evplanner.gui.document import Document
from evplanner.gui.tasks import Task
from evplanner.model.trip import Trip

MAX_STYLES_AT_ONCE = 2000  # More would block the window.


def laid_out(trip: Trip, earlier: Mapping[str, WorldPoint]) -> dict[str, WorldPoint]:
    """A position for each node without coordinates. Those placed earlier stay where they are."""
    nodes = trip.network.nodes
    known = own_positions(trip)
    if not (rows := np.flatnonzero(np.isnan(known[:, 0])).tolist()):
        return {}
    from evplanner.geo.layout import fill_in  # networkx is slow to import

    known[rows] = [earlier.get(nodes[row].id, (np.nan, np.nan)) for row in rows]
    positions = fill_in(trip.network, known, trip.journey.origin).tolist()
    return {nodes[row].id: tuple(positions[row]) for row in rows}


class SceneBuilder(QObject):
    """Builds the document's scene. Nodes without coordinates are laid out once, so none jumps."""

    placed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._positions: dict[str, WorldPoint] = {}
        self._scene: Scene | None = None
        self._task: Task | None = None

    @property
    def busy(self) -> bool:
        """Whether positions or styles are still being computed."""
        return self._task is not None

    @property
    def scene(self) -> Scene:
        """The scene of the trip as it is now, made when it is first needed."""
        trip = self._document.trip
        if self._scene and self._scene.trip is not trip and self._looks_the_same(self._scene, trip):
            self._scene = self._scene.for_trip(trip)
        if self._scene is None or self._scene.trip is not trip:
            self._stop()
            styles = StationStyles(
                trip, self._scene.styles if self._scene else None, MAX_STYLES_AT_ONCE
            )
            self._scene = Scene(trip, self._positions, styles)
            if styles.draft or np.isnan(self._scene.xy).any():
                earlier = self._positions
                self._task = Task(lambda _: _completed(trip, earlier, styles))
                self._task.succeeded.connect(self._accept)
                self._task.failed.connect(self._stop)
                self._task.start()
        return self._scene

    def forget(self) -> None:
        """Discard the computed positions, when another trip is opened."""
        self._positions = {}
        if self._scene and self._scene.unplaced.any():
            self._stop()
            self._scene = None

    def _looks_the_same(self, scene: Scene, trip: Trip) -> bool:
        return not self.busy and scene.network is trip.network and scene.styles.hold_for(trip)

    def _accept(self, completed: tuple[dict[str, WorldPoint], Scene]) -> None:
        positions, self._scene = completed
        self._positions = self._positions | positions
        self._task = None
        self.placed.emit()

    def _stop(self) -> None:
        if self._task:
            self._task.abandon()
            self._task = None


def _completed(
    trip: Trip, earlier: Mapping[str, WorldPoint], styles: StationStyles
) -> tuple[dict[str, WorldPoint], Scene]:
    positions = laid_out(trip, earlier)
    return positions, Scene(trip, positions, StationStyles(trip, styles))
