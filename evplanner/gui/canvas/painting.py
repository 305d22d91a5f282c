"""Renders the whole view, on any painter."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QLineF, QMarginsF, QRectF
from PySide6.QtGui import QColor, QPainter

from evplanner.geo.arcs import Floats
from evplanner.gui.canvas import marks
from evplanner.gui.canvas.label_placement import LabelPlacer
from evplanner.gui.canvas.layer import Layer
from evplanner.gui.canvas.legend import Legend, paint_scale_bar, round_step, scale_bar_box
from evplanner.gui.canvas.link_renderer import LinkRenderer
from evplanner.gui.canvas.node_renderer import NodeRenderer
from evplanner.gui.canvas.render_state import RenderState, Route
from evplanner.gui.canvas.route_renderer import RouteRenderer
from evplanner.gui.canvas.scene import FEW_NODES, Scene
from evplanner.gui.canvas.scene_builder import laid_out
from evplanner.gui.canvas.viewport import Viewport
from evplanner.gui.theme import Colours
from evplanner.model.formatting import KM_PER_MILE
from evplanner.model.plan import Plan
from evplanner.model.trip import Trip

MAX_GRID_PX = 110
DRAGGED_DETAIL = 0.1


def paint_trip(
    painter: QPainter,
    rect: QRectF,
    trip: Trip,
    plan: Plan | None,
    colours: Colours,
    *,
    layers: Iterable[Layer] = (),
    miles: bool = False,
    pinned: Route | None = None,
) -> None:
    """Paint a trip and a plan, fitted into a rectangle. Sizes are those of screen pixels."""
    scene = Scene(trip, laid_out(trip, {}))
    chosen = (trip, plan) if plan else None
    state = RenderState(scene, colours, miles, tuple(layers), chosen=chosen, pinned=pinned)
    view = Viewport(rect.width(), rect.height(), geographic=scene.geographic)
    with _state_kept(painter):
        painter.translate(rect.topLeft())
        paint_whole(painter, state, fitted(view, state, points_of_interest(state)))


def paint_whole(painter: QPainter, state: RenderState, view: Viewport) -> None:
    """Paint a view without pausing."""
    with _state_kept(painter):
        painter.setClipRect(view.rect)
        finish(paint_in_steps(painter, state, view))
        Legend(state, view).paint(painter)
        paint_scale_bar(painter, state, view)


def paint_in_steps(
    painter: QPainter, state: RenderState, view: Viewport
) -> Generator[None, None, LabelPlacer]:
    """Paint everything that moves with the view, except dragged nodes. Yields every few ms."""
    scene = state.scene
    colours = state.colours
    paint_background(painter, state, view)
    yield
    labels = LabelPlacer(painter, view, colours.base)
    labels.reserve(Legend(state, view).box)
    labels.reserve(scale_bar_box(view))
    links = LinkRenderer(painter, state, view, ~scene.links_at(scene.dragged))
    nodes = NodeRenderer(painter, state, view, ~scene.dragged)
    yield
    yield from _paint_parts(
        links, nodes, RouteRenderer(painter, state, view, labels, dragged=False), labels
    )
    for layer in state.layers:
        with _state_kept(painter):
            yield from layer.paint_over(painter, view, colours, labels) or ()
    return labels


def paint_background(painter: QPainter, state: RenderState, view: Viewport) -> None:
    """Paint what lies beneath the network."""
    painter.fillRect(view.rect, QColor(state.colours.base))
    if not view.geographic:
        _paint_grid(painter, state, view)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for layer in state.layers:
        with _state_kept(painter):
            layer.paint_under(painter, view, state.colours)


def paint_dragged(painter: QPainter, state: RenderState, view: Viewport) -> None:
    """Paint the dragged nodes with their links, which `paint_in_steps` leaves out."""
    scene = state.scene
    labels = LabelPlacer(painter, view, state.colours.base)
    attached = scene.links_at(scene.dragged)
    links = LinkRenderer(painter, state, view, attached, DRAGGED_DETAIL)
    nodes = NodeRenderer(painter, state, view, scene.dragged)
    route = RouteRenderer(painter, state, view, labels, dragged=True)
    finish(_paint_parts(links, nodes, route, labels))
    # The far ends once more, as the links have just been painted over them.
    neighbours = np.zeros_like(scene.dragged)
    neighbours[scene.starts[attached]] = True
    neighbours[scene.ends[attached]] = True
    ends = NodeRenderer(painter, state, view, neighbours & ~scene.dragged)
    finish(ends.other_nodes())
    finish(ends.key_nodes())


def finish(steps: Iterable[None]) -> None:
    """Paint without pausing."""
    for _ in steps:
        pass


def points_of_interest(state: RenderState) -> Floats:
    """The points to fit when a trip opens: all of a small network, or else the journey."""
    scene = state.scene
    if len(scene.xy) > FEW_NODES and scene.geographic and len(points := route_points(state)) > 1:
        return points
    return scene.placed_xy


def route_points(state: RenderState) -> Floats:
    """The positions of the journey's points, and of all nodes on the routes shown."""
    paths = [route[1].path for route in (state.chosen, state.pinned) if route]
    rows = state.key_rows + state.scene.rows(each for path in paths for each in path)
    points = state.scene.xy[rows]
    return points[~np.isnan(points[:, 0])]


def fitted(view: Viewport, state: RenderState, points: Floats) -> Viewport:
    """The view that shows some points with their labels, clear of the legend."""
    if not len(points):
        return view
    return view.fitted(points, QMarginsF(62, Legend(state, view).box.bottom() + 40, 62, 62))


def _paint_parts(
    links: LinkRenderer, nodes: NodeRenderer, route: RouteRenderer, labels: LabelPlacer
) -> Iterator[None]:
    yield from links.lines()
    yield from links.arrows()
    # A cloud of dots would hide the route, while a route would hide a marker that it passes.
    middle = [route.lines(), nodes.other_nodes()]
    for steps in middle if nodes.detailed else reversed(middle):
        yield from steps
    yield from nodes.key_nodes()
    nodes.reserve_key_nodes(labels)
    route.tags()
    yield from nodes.node_labels(labels)
    yield from links.labels(labels)


@contextmanager
def _state_kept(painter: QPainter) -> Iterator[None]:
    painter.save()
    try:
        yield
    finally:
        painter.restore()


def _paint_grid(painter: QPainter, state: RenderState, view: Viewport) -> None:
    unit_km = KM_PER_MILE if state.miles else 1.0
    step_px = round_step(MAX_GRID_PX / view.scale / unit_km) * unit_km * view.scale
    origin = view.pixel(0, 0)
    across = np.arange(origin.x() % step_px, view.width, step_px).tolist()
    down = np.arange(origin.y() % step_px, view.height, step_px).tolist()
    painter.setPen(marks.pen(marks.tint(state.colours.grid, 0.45), 1))
    painter.drawLines(
        [QLineF(x, 0, x, view.height) for x in across] + [QLineF(0, y, view.width, y) for y in down]
    )
