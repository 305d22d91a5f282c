"""The widget that shows the document's network and the planner's routes."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QHideEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from evplanner.gui.canvas.layer import Hit, Layer
from evplanner.gui.canvas.legend import Legend, paint_scale_bar
from evplanner.gui.canvas.painting import paint_dragged, paint_whole
from evplanner.gui.canvas.render_cache import RenderCache, RenderRequest
from evplanner.gui.canvas.render_state import RenderState
from evplanner.gui.canvas.scene import FULL_RADIUS_PX, Scene
from evplanner.gui.canvas.scene_builder import SceneBuilder
from evplanner.gui.canvas.viewport import Viewport
from evplanner.gui.document import Document
from evplanner.gui.planner import Planner
from evplanner.gui.preferences import Preferences
from evplanner.gui.theme import Theme, paint_focus_frame
from evplanner.model.infeasibility import InfeasibleError

NODE_SLACK_PX = 3
LINK_SLACK_PX = 5
LEGEND_KEY = "canvas/legend"


class Canvas(QWidget):
    """Paints the network and finds what lies at a pixel.

    Input is handled by event filters (`mouse`, `keyboard`), and edits are made by `editor`.
    """

    menu_opening = Signal(object, object)  # a QMenu to add to, and the Hit that it is for
    view_changed = Signal()
    message = Signal(str)  # a passing message for the user

    def __init__(
        self, document: Document, planner: Planner, preferences: Preferences, theme: Theme
    ) -> None:
        super().__init__()
        self.view = Viewport(self.width(), self.height(), on_screen=True)
        self.layers: list[Layer] = []
        self.overlays: list[Callable[[QPainter], None]] = []  # painted afresh in every frame
        # Names a new place on the map by its latitude and longitude.
        self.name_place: Callable[[float, float], str] = lambda lat, lon: ""
        self.scene_builder = SceneBuilder(document, self)
        self.cache = RenderCache()
        self.legend_shown = bool(preferences.store.value(LEGEND_KEY, True, bool))
        self._document = document
        self._planner = planner
        self._preferences = preferences
        self._theme = theme
        self._state: RenderState | None = None
        self._dragged: Scene | None = None
        self._dropped = True
        self._focused_by_tab = False
        self._next_frame = QTimer(self, singleShot=True, interval=0)
        self._next_frame.timeout.connect(self.update)

        self.setAccessibleName("Network canvas")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(280, 200)
        document.was_reset.connect(self._trip_opened)
        for signal in (
            document.changed,
            document.selection_changed,
            planner.plan_changed,
            planner.state_changed,
            preferences.units_changed,
            theme.changed,
            self.scene_builder.placed,
        ):
            signal.connect(self.refresh)

    @property
    def scene(self) -> Scene:
        """The document's network."""
        return self.scene_builder.scene

    @property
    def state(self) -> RenderState:
        """Everything that is to be painted now."""
        if self._state is None or self._state.scene.trip is not self._document.trip:
            self._state = self._new_state()
        return self._state

    @property
    def settled(self) -> bool:
        """Whether the cached image is up to date with the document and the view."""
        return self.cache.rendered == self._request() and not self.scene_builder.busy

    def add_layer(self, layer: Layer) -> None:
        """Have a layer painted from now on."""
        self.layers.append(layer)
        self.refresh()

    def refresh(self) -> None:
        """Paint everything again, layers included."""
        self._state = None
        self.update()

    def show_legend(self, shown: bool) -> None:
        """Show or hide the legend, and remember which."""
        self.legend_shown = shown
        self._preferences.store.setValue(LEGEND_KEY, shown)
        self.refresh()

    def set_view(self, view: Viewport) -> None:
        """Show another part of the world."""
        if view != self.view:
            self.view = view
            self.view_changed.emit()
            self.update()

    def drag(self, scene: Scene | None) -> None:
        """Show a `Scene.moved` in place of the document's scene. None ends the drag."""
        if self._dropped != (scene is None):
            self._dropped = scene is None
            self._state = None
        self._dragged = scene or self._dragged
        self.update()

    def pixel_of(self, node_id: str) -> QPointF:
        """The pixel at the centre of a node."""
        return self.view.pixel(*self.scene.xy[self.scene.network.index_of[node_id]])

    def node_row_at(self, pixel: QPointF, slack_px: float = NODE_SLACK_PX) -> int | None:
        """The node at a pixel. Those of the journey and the plans lie on top, and are larger."""
        scene = self.scene
        point = self.view.world(pixel)
        row = scene.node_at(self.view, point, FULL_RADIUS_PX, among=self.state.key_rows)
        if row is None:
            shown = np.flatnonzero(self.state.shown_nodes(self.view))
            row = scene.node_at(self.view, point, scene.radius_px(self.view) + slack_px, shown)
        return row

    def hit_at(self, pixel: QPointF) -> Hit:
        """What lies at a pixel. A node comes before a label, and a label before a link."""
        scene = self.scene
        point = self.view.world(pixel)
        place = scene.coordinates(*point)
        hit = Hit(*point, place.get("lat"), place.get("lon"))
        if (row := self.node_row_at(pixel)) is not None:
            return replace(hit, node=scene.network.nodes[row].id)
        if subject := self.cache.subject_at(pixel, self._request()):
            return (
                replace(hit, node=subject)
                if isinstance(subject, str)
                else replace(hit, link=subject)
            )
        if (row := scene.link_at(self.view, point, LINK_SLACK_PX)) is not None:
            return replace(hit, link=scene.network.links[row].key)
        return hit

    def paint_view(self, painter: QPainter) -> None:
        """Paint what is in view, as vectors, at the size of the widget."""
        paint_whole(painter, self.state, replace(self.view, on_screen=False))

    def sizeHint(self) -> QSize:
        return QSize(630, 460)

    def paintEvent(self, event: QPaintEvent) -> None:
        request = self._request()
        if not self.cache.render_slice(request):
            self._next_frame.start()
        with QPainter(self) as painter:
            self.cache.show(painter, request)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            # Dropped nodes stay on top until the cached image has them again.
            missing = self.cache.rendered and np.any(self.cache.rendered.state.scene.dragged)
            if self._dragged and (missing or not self._dropped):
                paint_dragged(painter, replace(request.state, scene=self._dragged), self.view)
            for overlay in self.overlays:
                overlay(painter)
            Legend(request.state, self.view).paint(painter)
            paint_scale_bar(painter, request.state, self.view)
            if self._focused_by_tab and self.hasFocus():
                paint_focus_frame(painter, self, request.state.colours)

    def focusInEvent(self, event: QFocusEvent) -> None:
        reasons = Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason
        self._focused_by_tab = event.reason() in reasons
        super().focusInEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.set_view(replace(self.view, width=self.width(), height=self.height()))

    def hideEvent(self, event: QHideEvent) -> None:
        self.cache.cancel()

    def _request(self) -> RenderRequest:
        return RenderRequest(self.state, self.view, self.devicePixelRatioF())

    def _new_state(self) -> RenderState:
        planner = self._planner
        return RenderState(
            self.scene if self._dropped or not self._dragged else self._dragged,
            self._theme.colours,
            self._preferences.miles,
            tuple(self.layers),
            self.legend_shown,
            self._document.selection,
            chosen=(planner.front.trip, planner.plan) if planner.front and planner.plan else None,
            stale=planner.faded,
            pinned=planner.pinned,
            infeasibility=planner.error.infeasibility
            if isinstance(planner.error, InfeasibleError)
            else None,
        )

    def _trip_opened(self) -> None:
        self.scene_builder.forget()
        self.cache.clear()
        self.refresh()
