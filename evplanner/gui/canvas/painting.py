"""Puts a whole picture together, on any painter."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager

import numpy as np
from PySide6.QtCore import QLineF, QMarginsF, QRectF
from PySide6.QtGui import QColor, QPainter

from evplanner.geo.arcs import Floats
from evplanner.gui.canvas import marks
from evplanner.gui.canvas.layer import Layer
from evplanner.gui.canvas.legend import Legend, paint_scale_bar, round_step, scale_bar_box
from evplanner.gui.canvas.lettering import Lettering
from evplanner.gui.canvas.look import Look, Route
from evplanner.gui.canvas.network_art import NetworkArt
from evplanner.gui.canvas.placing import laid_out
from evplanner.gui.canvas.route_art import RouteArt
from evplanner.gui.canvas.scene import FEW_NODES, Scene
from evplanner.gui.canvas.viewport import Viewport
from evplanner.gui.theme import Colours
from evplanner.model.formatting import KM_PER_MILE
from evplanner.model.plan import Plan
from evplanner.model.trip import Trip

MAX_GRID_PX = 110
LIFTED_DETAIL = 0.1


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
    look = Look(scene, colours, miles, tuple(layers), chosen=chosen, pinned=pinned)
    view = Viewport(rect.width(), rect.height(), geographic=scene.geographic)
    with _state_kept(painter):
        painter.translate(rect.topLeft())
        paint_whole(painter, look, fitted(view, look, points_of_interest(look)))


def paint_whole(painter: QPainter, look: Look, view: Viewport) -> None:
    """Paint a view in one go."""
    with _state_kept(painter):
        painter.setClipRect(view.rect)
        finish(paint_in_steps(painter, look, view))
        Legend(look, view.width).paint(painter)
        paint_scale_bar(painter, look, view)


def paint_in_steps(
    painter: QPainter, look: Look, view: Viewport
) -> Generator[None, None, Lettering]:
    """Paint all that moves with the view, but for any dragged nodes. Pauses every few ms."""
    scene, colours = look.scene, look.colours
    paint_ground(painter, look, view)
    yield
    lettering = Lettering(painter, view, colours.base)
    lettering.take(Legend(look, view.width).box)
    lettering.take(scale_bar_box(view))
    network = NetworkArt(painter, look, view, ~scene.lifted, ~scene.links_at(scene.lifted))
    yield
    yield from _paint_parts(
        network, RouteArt(painter, look, view, lettering, lifted=False), lettering
    )
    for layer in look.layers:
        with _state_kept(painter):
            yield from layer.paint_over(painter, view, colours, lettering) or ()
    return lettering


def paint_ground(painter: QPainter, look: Look, view: Viewport) -> None:
    """Paint what lies beneath the network."""
    painter.fillRect(view.rect, QColor(look.colours.base))
    if not view.geographic:
        _paint_grid(painter, look, view)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for layer in look.layers:
        with _state_kept(painter):
            layer.paint_under(painter, view, look.colours)


def paint_lifted(painter: QPainter, look: Look, view: Viewport) -> None:
    """Paint the dragged nodes with their links, which `paint_in_steps` leaves out."""
    scene, lettering = look.scene, Lettering(painter, view, look.colours.base)
    links = scene.links_at(scene.lifted)
    network = NetworkArt(painter, look, view, scene.lifted, links, LIFTED_DETAIL)
    route = RouteArt(painter, look, view, lettering, lifted=True)
    finish(_paint_parts(network, route, lettering))
    # The far ends once more, as the links have just been painted over them.
    neighbours = np.zeros_like(scene.lifted)
    neighbours[scene.starts[links]] = neighbours[scene.ends[links]] = True
    ends = NetworkArt(painter, look, view, neighbours & ~scene.lifted, np.zeros_like(links))
    finish(ends.other_nodes())
    finish(ends.key_nodes())


def finish(steps: Iterable[None]) -> None:
    """Paint without pausing."""
    for _ in steps:
        pass


def points_of_interest(look: Look) -> Floats:
    """What a first sight should show: a small network whole, and of a large one the journey."""
    scene = look.scene
    if len(scene.xy) > FEW_NODES and scene.geographic and len(points := route_points(look)) > 1:
        return points
    return scene.placed_xy


def route_points(look: Look) -> Floats:
    """The positions of the journey's points, and of all nodes on the routes shown."""
    paths = [route[1].path for route in (look.chosen, look.pinned) if route]
    rows = look.key_rows + look.scene.rows(each for path in paths for each in path)
    points = look.scene.xy[rows]
    return points[~np.isnan(points[:, 0])]


def fitted(view: Viewport, look: Look, points: Floats) -> Viewport:
    """The view that shows some points with their labels, clear of the legend."""
    if not len(points):
        return view
    return view.fitted(points, QMarginsF(62, Legend(look, view.width).box.bottom() + 40, 62, 62))


def _paint_parts(network: NetworkArt, route: RouteArt, lettering: Lettering) -> Iterator[None]:
    yield from network.links()
    yield from network.arrows()
    # A cloud of dots would hide the route, while a route would hide a marker that it passes.
    middle = [route.lines(), network.other_nodes()]
    for steps in middle if network.roomy else reversed(middle):
        yield from steps
    yield from network.key_nodes()
    network.guard_key_nodes(lettering)
    route.tags()
    yield from network.node_labels(lettering)
    yield from network.link_labels(lettering)


@contextmanager
def _state_kept(painter: QPainter) -> Iterator[None]:
    painter.save()
    try:
        yield
    finally:
        painter.restore()


def _paint_grid(painter: QPainter, look: Look, view: Viewport) -> None:
    unit_km = KM_PER_MILE if look.miles else 1.0
    step_px = round_step(MAX_GRID_PX / view.scale / unit_km) * unit_km * view.scale
    origin = view.pixel(0, 0)
    across = np.arange(origin.x() % step_px, view.width, step_px).tolist()
    down = np.arange(origin.y() % step_px, view.height, step_px).tolist()
    painter.setPen(marks.pen(marks.tint(look.colours.grid, 0.45), 1))
    painter.drawLines(
        [QLineF(x, 0, x, view.height) for x in across] + [QLineF(0, y, view.width, y) for y in down]
    )
