"""Decides which part of the world the canvas shows."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, QTimer
from PySide6.QtGui import QResizeEvent

from evplanner.geo.arcs import Floats
from evplanner.geo.projection import project
from evplanner.gui.canvas.canvas import Canvas
from evplanner.gui.canvas.painting import fitted, points_of_interest, route_points
from evplanner.gui.canvas.scene import DETAILED_RADIUS_PX, FULL_RADIUS_PX
from evplanner.gui.document import Document
from evplanner.gui.planner import Planner
from evplanner.model import driving

ZOOM_STEP = 1.4
# An empty canvas is this many ranges of the car wide, so a trip drawn across it needs stops.
EMPTY_WIDTH_RANGES = 2.4
EMPTY_MAP_LATS = (25, 62)
EMPTY_MAP_LONS = (-125, 30)
REVEAL_MARGIN_PX = 30


class Camera(QObject):
    """Pans and zooms the canvas.

    A newly opened trip is kept fitted to the view until the user moves the view.
    """

    def __init__(self, document: Document, planner: Planner, canvas: Canvas) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self._document = document
        self._fitting = True
        self._seen = self._document.trip
        # Deferred, so that an edit and the making of its scene do not add up to one long wait.
        self._follow_timer = QTimer(self, singleShot=True, interval=0)
        self._follow_timer.timeout.connect(self._follow)
        self._document.changed.connect(self._follow_timer.start)
        self._document.was_reset.connect(self._start_fitting)
        self._document.reveal_requested.connect(self.reveal)
        planner.front_changed.connect(self._keep_route_visible)
        canvas.scene_builder.placed.connect(self._refit)
        canvas.installEventFilter(self)

    def stop_fitting(self) -> None:
        """Stop fitting the view automatically."""
        self._fitting = False

    def pan(self, by: QPointF) -> None:
        """Drag the world by some pixels."""
        self.stop_fitting()
        self._canvas.set_view(self._canvas.view.panned(by))

    def zoom(self, factor: float, at: QPointF | None = None) -> None:
        """Zoom in by a factor, at a pixel or else in the middle."""
        self.stop_fitting()
        view = self._canvas.view
        self._canvas.set_view(view.zoomed(factor, view.rect.center() if at is None else at))

    def fit_all(self) -> None:
        """Show the whole network."""
        self.stop_fitting()
        self._fit(self._canvas.scene.placed_xy)

    def fit_route(self) -> None:
        """Show the journey and the chosen route."""
        self.stop_fitting()
        points = route_points(self._canvas.state)
        self._fit(points if len(points) > 1 else self._canvas.scene.placed_xy)

    def reveal(self) -> None:
        """Make the selection visible, moving the view no more than needed."""
        canvas = self._canvas
        selection = self._document.selection
        ends = (node_id for key in selection.links for node_id in key)
        points = canvas.scene.xy[canvas.scene.rows([*selection.nodes, *ends])]
        points = points[~np.isnan(points[:, 0])]
        if len(points) and not self._visible(points).all():
            self.stop_fitting()
            view = fitted(canvas.view, canvas.state, points)
            if view.scale > canvas.view.scale:
                view = canvas.view.centred(*(points.min(axis=0) + points.max(axis=0)) / 2)
            canvas.set_view(view)

    def zoom_to_node(self, node_id: str) -> None:
        """Centre a node, near enough for its neighbours to be told apart."""
        scene = self._canvas.scene
        view = self._canvas.view
        point = scene.xy[scene.network.index_of[node_id]]
        if np.isnan(point[0]):
            return
        self.stop_fitting()
        view = view.centred(*point)
        if scene.radius_px(view) < DETAILED_RADIUS_PX:
            for _ in range(12):
                if scene.radius_px(view) < FULL_RADIUS_PX:
                    view = view.zoomed(ZOOM_STEP, view.rect.center())
        self._canvas.set_view(view)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QResizeEvent):
            self._refit()
        return False

    def _start_fitting(self) -> None:
        self._fitting = True
        self._seen = self._document.trip
        self._refit()

    def _refit(self) -> None:
        if self._fitting:
            self._fit(points_of_interest(self._canvas.state))

    def _keep_route_visible(self) -> None:
        if self._fitting and not self._visible(route_points(self._canvas.state)).all():
            self._refit()

    def _follow(self) -> None:
        """Start fitting again if an edit made elsewhere has put the journey out of view."""
        canvas = self._canvas
        before = self._seen
        trip = self._document.trip
        scene = canvas.scene
        self._seen = trip
        ends = {trip.journey.origin, trip.journey.destination}
        new_ends = scene.rows(ends - {before.journey.origin, before.journey.destination})
        grown = len(trip.network.nodes) > len(before.network.nodes)
        if (
            scene.geographic != canvas.view.geographic
            or not self._visible(scene.xy[new_ends], 0).all()
            or (grown and not self._visible(scene.xy, 0).any())
        ):
            self._start_fitting()

    def _fit(self, points: Floats) -> None:
        canvas = self._canvas
        scene = self._canvas.scene
        view = replace(
            canvas.view, width=canvas.width(), height=canvas.height(), geographic=scene.geographic
        )
        range_km = driving.range_km(scene.trip)
        if not len(points) and scene.geographic:
            points = np.column_stack(project(EMPTY_MAP_LATS, EMPTY_MAP_LONS))
        if len(points) and np.ptp(points, axis=0).any():
            view = fitted(view, canvas.state, points)
        else:
            view = view.scaled(view.width / (EMPTY_WIDTH_RANGES * range_km))
            view = view.centred(*points[0] if len(points) else (0, 0))
        canvas.set_view(view)

    def _visible(self, points: Floats, margin_px: float = REVEAL_MARGIN_PX) -> np.ndarray:
        view = self._canvas.view
        pixels = view.pixels(points)
        size = np.array([view.width, view.height])
        return np.all((margin_px <= pixels) & (pixels <= size - margin_px), axis=1)
