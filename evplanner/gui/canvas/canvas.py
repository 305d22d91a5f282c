"""The widget that shows the document's network and the planner's routes."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QHideEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from evplanner.gui.canvas.layer import Layer, Spot
from evplanner.gui.canvas.legend import Legend, paint_scale_bar
from evplanner.gui.canvas.look import Look
from evplanner.gui.canvas.painting import paint_lifted, paint_whole
from evplanner.gui.canvas.picture import Order, Picture
from evplanner.gui.canvas.placing import Placing
from evplanner.gui.canvas.scene import FULL_RADIUS_PX, Scene
from evplanner.gui.canvas.viewport import Viewport
from evplanner.gui.main_window import MainWindow
from evplanner.gui.theme import paint_focus_frame
from evplanner.model.infeasibility import InfeasibleError

NODE_SLACK_PX, LINK_SLACK_PX = 3, 5
LEGEND_KEY = "canvas/legend"


class Canvas(QWidget):
    """Shows, and knows what lies where. Steering it and editing through it are others' jobs."""

    menu_opening = Signal(object, object)  # a QMenu to add to, and the Spot that it is for
    view_changed = Signal()
    said = Signal(str)  # a passing message for the user

    def __init__(self, main_window: MainWindow) -> None:
        super().__init__()
        self.view = Viewport(self.width(), self.height(), on_screen=True)
        self.layers: list[Layer] = []
        self.overlays: list[Callable[[QPainter], None]] = []  # painted afresh in every frame
        # Names a new place on the map by its latitude and longitude.
        self.name_place: Callable[[float, float], str] = lambda lat, lon: ""
        self.placing = Placing(main_window.document, self)
        self.picture = Picture()
        self.legend_shown = bool(main_window.preferences.store.value(LEGEND_KEY, True, bool))
        self._main_window = main_window
        self._look: Look | None = None
        self._dragged: Scene | None = None
        self._dropped = True
        self._tabbed_to = False
        self._next_frame = QTimer(self, singleShot=True, interval=0)
        self._next_frame.timeout.connect(self.update)

        self.setAccessibleName("Network canvas")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(280, 200)
        main_window.document.was_reset.connect(self._trip_opened)
        for signal in (
            main_window.document.changed,
            main_window.document.selection_changed,
            main_window.planner.plan_changed,
            main_window.planner.state_changed,
            main_window.preferences.units_changed,
            main_window.theme.changed,
            self.placing.placed,
        ):
            signal.connect(self.refresh)

    @property
    def scene(self) -> Scene:
        """The document's network."""
        return self.placing.scene

    @property
    def look(self) -> Look:
        """All that is to be shown now."""
        if self._look is None or self._look.scene.trip is not self._main_window.document.trip:
            self._look = self._new_look()
        return self._look

    @property
    def settled(self) -> bool:
        """Whether the picture has caught up with the document and the view."""
        return self.picture.shows == self._order() and not self.placing.busy

    def add_layer(self, layer: Layer) -> None:
        """Have a layer painted from now on."""
        self.layers.append(layer)
        self.refresh()

    def refresh(self) -> None:
        """Paint everything again, layers included."""
        self._look = None
        self.update()

    def show_legend(self, shown: bool) -> None:
        """Show or hide the legend, and remember which."""
        self.legend_shown = shown
        self._main_window.preferences.store.setValue(LEGEND_KEY, shown)
        self.refresh()

    def set_view(self, view: Viewport) -> None:
        """Show another part of the world."""
        if view != self.view:
            self.view = view
            self.view_changed.emit()
            self.update()

    def drag(self, scene: Scene | None) -> None:
        """Show a `Scene.moved` in place of the document's, or with None the document's again."""
        if self._dropped != (scene is None):
            self._dropped, self._look = scene is None, None
        self._dragged = scene or self._dragged
        self.update()

    def pixel_of(self, node_id: str) -> QPointF:
        """Where a node is."""
        return self.view.pixel(*self.scene.xy[self.scene.network.index_of[node_id]])

    def node_row_at(self, pixel: QPointF, slack_px: float = NODE_SLACK_PX) -> int | None:
        """The node at a pixel. Those of the journey and the plans lie on top, and are larger."""
        scene, point = self.scene, self.view.world(pixel)
        row = scene.node_at(self.view, point, FULL_RADIUS_PX, among=self.look.key_rows)
        if row is None:
            row = scene.node_at(self.view, point, scene.radius_px(self.view) + slack_px)
        return row

    def spot_at(self, pixel: QPointF) -> Spot:
        """What lies at a pixel. A node comes before a label, and a label before a link."""
        scene, point = self.scene, self.view.world(pixel)
        place = scene.coordinates(*point)
        spot = Spot(*point, place.get("lat"), place.get("lon"))
        if (row := self.node_row_at(pixel)) is not None:
            return replace(spot, node=scene.network.nodes[row].id)
        if subject := self.picture.subject_at(pixel, self._order()):
            return (
                replace(spot, node=subject)
                if isinstance(subject, str)
                else replace(spot, link=subject)
            )
        if (row := scene.link_at(self.view, point, LINK_SLACK_PX)) is not None:
            return replace(spot, link=scene.network.links[row].key)
        return spot

    def paint_view(self, painter: QPainter) -> None:
        """Paint what is in view, as vectors, at the size of the widget."""
        paint_whole(painter, self.look, replace(self.view, on_screen=False))

    def sizeHint(self) -> QSize:
        return QSize(630, 460)

    def paintEvent(self, event: QPaintEvent) -> None:
        order = self._order()
        if not self.picture.work_towards(order):
            self._next_frame.start()
        with QPainter(self) as painter:
            self.picture.show(painter, order)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            # Dropped nodes stay on top until a picture has them again.
            missing = self.picture.shows and np.any(self.picture.shows.look.scene.lifted)
            if self._dragged and (missing or not self._dropped):
                paint_lifted(painter, replace(order.look, scene=self._dragged), self.view)
            for overlay in self.overlays:
                overlay(painter)
            Legend(order.look, self.view.width).paint(painter)
            paint_scale_bar(painter, order.look, self.view)
            if self._tabbed_to and self.hasFocus():
                paint_focus_frame(painter, self, order.look.colours)

    def focusInEvent(self, event: QFocusEvent) -> None:
        reasons = Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason
        self._tabbed_to = event.reason() in reasons
        super().focusInEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.set_view(replace(self.view, width=self.width(), height=self.height()))

    def hideEvent(self, event: QHideEvent) -> None:
        self.picture.drop_work()

    def _order(self) -> Order:
        return Order(self.look, self.view, self.devicePixelRatioF())

    def _new_look(self) -> Look:
        main_window, planner = self._main_window, self._main_window.planner
        return Look(
            self.scene if self._dropped or not self._dragged else self._dragged,
            main_window.theme.colours,
            main_window.preferences.miles,
            tuple(self.layers),
            self.legend_shown,
            main_window.document.selection,
            chosen=(planner.front.trip, planner.plan) if planner.front and planner.plan else None,
            stale=planner.faded,
            pinned=planner.pinned,
            infeasibility=planner.error.infeasibility
            if isinstance(planner.error, InfeasibleError)
            else None,
        )

    def _trip_opened(self) -> None:
        self.placing.forget()
        self.picture.clear()
        self.refresh()
