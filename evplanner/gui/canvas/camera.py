"""Decides which part of the world the canvas shows."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, QTimer
from PySide6.QtGui import QResizeEvent

from evplanner.geo.arcs import Floats
from evplanner.geo.projection import project
from evplanner.gui.canvas.canvas import Canvas
from evplanner.gui.canvas.painting import fitted, points_of_interest, route_points
from evplanner.gui.canvas.scene import FULL_RADIUS_PX, ROOMY_RADIUS_PX
from evplanner.gui.main_window import MainWindow

ZOOM_STEP = 1.4
# An empty canvas is this many ranges of the car wide, so a trip drawn across it needs stops.
EMPTY_WIDTH_RANGES = 2.4
EMPTY_MAP_LATS, EMPTY_MAP_LONS = (25, 62), (-125, 30)
REVEAL_MARGIN_PX = 30


class Camera(QObject):
    """Keeps a newly opened trip fitted, until the user takes over."""

    def __init__(self, main_window: MainWindow, canvas: Canvas) -> None:
        super().__init__(canvas)
        self._canvas, self._document = canvas, main_window.document
        self._fitting = True
        self._seen = self._document.trip
        # Deferred, so that an edit and the making of its scene do not add up to one long wait.
        self._follow_soon = QTimer(self, singleShot=True, interval=0)
        self._follow_soon.timeout.connect(self._follow)
        self._document.changed.connect(self._follow_soon.start)
        self._document.was_reset.connect(self._start_fitting)
        self._document.reveal_requested.connect(self.reveal)
        main_window.planner.front_changed.connect(self._keep_route_in_sight)
        canvas.placing.placed.connect(self._refit)
        canvas.installEventFilter(self)

    def hold(self) -> None:
        """Leave the view to the user from now on."""
        self._fitting = False

    def pan(self, by: QPointF) -> None:
        """Drag the world by some pixels."""
        self.hold()
        self._canvas.set_view(self._canvas.view.panned(by))

    def zoom(self, factor: float, at: QPointF | None = None) -> None:
        """Zoom in by a factor, at a pixel or else in the middle."""
        self.hold()
        view = self._canvas.view
        self._canvas.set_view(view.zoomed(factor, view.rect.center() if at is None else at))

    def fit_all(self) -> None:
        """Show the whole network."""
        self.hold()
        self._fit(self._canvas.scene.placed_xy)

    def fit_route(self) -> None:
        """Show the journey and the chosen route."""
        self.hold()
        points = route_points(self._canvas.look)
        self._fit(points if len(points) > 1 else self._canvas.scene.placed_xy)

    def reveal(self) -> None:
        """Bring the selection into sight, moving the view no more than that takes."""
        canvas, selection = self._canvas, self._document.selection
        ends = (node_id for key in selection.links for node_id in key)
        points = canvas.scene.xy[canvas.scene.rows([*selection.nodes, *ends])]
        points = points[~np.isnan(points[:, 0])]
        if len(points) and not self._in_sight(points).all():
            self.hold()
            view = fitted(canvas.view, canvas.look, points)
            if view.scale > canvas.view.scale:
                view = canvas.view.centred(*(points.min(axis=0) + points.max(axis=0)) / 2)
            canvas.set_view(view)

    def close_in(self, node_id: str) -> None:
        """Centre a node, near enough for its neighbours to be told apart."""
        scene, view = self._canvas.scene, self._canvas.view
        point = scene.xy[scene.network.index_of[node_id]]
        if np.isnan(point[0]):
            return
        self.hold()
        view = view.centred(*point)
        if scene.radius_px(view) < ROOMY_RADIUS_PX:
            for _ in range(12):
                if scene.radius_px(view) < FULL_RADIUS_PX:
                    view = view.zoomed(ZOOM_STEP, view.rect.center())
        self._canvas.set_view(view)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QResizeEvent):
            self._refit()
        return False

    def _start_fitting(self) -> None:
        self._fitting, self._seen = True, self._document.trip
        self._refit()

    def _refit(self) -> None:
        if self._fitting:
            self._fit(points_of_interest(self._canvas.look))

    def _keep_route_in_sight(self) -> None:
        if self._fitting and not self._in_sight(route_points(self._canvas.look)).all():
            self._refit()

    def _follow(self) -> None:
        """Start fitting again when an edit from elsewhere has left the view behind."""
        canvas, before, trip = self._canvas, self._seen, self._document.trip
        scene, self._seen = canvas.scene, trip
        ends = {trip.journey.origin, trip.journey.destination}
        new_ends = scene.rows(ends - {before.journey.origin, before.journey.destination})
        grown = len(trip.network.nodes) > len(before.network.nodes)
        if (
            scene.geographic != canvas.view.geographic
            or not self._in_sight(scene.xy[new_ends], 0).all()
            or (grown and not self._in_sight(scene.xy, 0).any())
        ):
            self._start_fitting()

    def _fit(self, points: Floats) -> None:
        canvas, scene = self._canvas, self._canvas.scene
        view = replace(
            canvas.view, width=canvas.width(), height=canvas.height(), geographic=scene.geographic
        )
        range_km = 1 / scene.trip.vehicle.soc_per_km
        if not len(points) and scene.geographic:
            points = np.column_stack(project(EMPTY_MAP_LATS, EMPTY_MAP_LONS))
        if len(points) and np.ptp(points, axis=0).any():
            view = fitted(view, canvas.look, points)
        else:
            view = view.scaled(view.width / (EMPTY_WIDTH_RANGES * range_km))
            view = view.centred(*points[0] if len(points) else (0, 0))
        canvas.set_view(view)

    def _in_sight(self, points: Floats, margin_px: float = REVEAL_MARGIN_PX) -> np.ndarray:
        view = self._canvas.view
        pixels, size = view.pixels(points), np.array([view.width, view.height])
        return np.all((margin_px <= pixels) & (pixels <= size - margin_px), axis=1)
