"""Paints the chosen and pinned routes, the reason why no plan exists, and the nodes' tags."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF
from PySide6.QtGui import QPainter, QPen

from evplanner.geo.arcs import Floats
from evplanner.gui.canvas import marks
from evplanner.gui.canvas.label_placement import LabelPlacer
from evplanner.gui.canvas.layer import RoadKey, roads_of
from evplanner.gui.canvas.render_state import RenderState
from evplanner.gui.canvas.scene import FULL_RADIUS_PX
from evplanner.gui.canvas.viewport import Viewport
from evplanner.model import formatting
from evplanner.model.plan import Plan
from evplanner.model.trip import Trip

STALE_OPACITY = 0.35
TAG_GAP_PX = FULL_RADIUS_PX + 3
FURTHER_PX = (18, 36, 54)  # where a tag goes when all sides of its marker are taken
AROUND = np.array([(np.sin(turn), -np.cos(turn)) for turn in np.radians(np.arange(0, 360, 30))])
PINNED_DASHES = (2.2, 1.4)
GAP_DASHES = (1.0, 1.2)
DETAIL_PX = 2  # Bends of a road that are finer than this are left out.


class Tag(NamedTuple):
    """A short text in a rounded box beside a node, such as "Start" or a stop's number."""

    text: str
    colour: str
    hollow: bool = False
    opacity: float = 1.0


class RouteRenderer:
    """Paints the parts that touch no dragged node or, with `dragged`, only the others."""

    def __init__(
        self,
        painter: QPainter,
        state: RenderState,
        view: Viewport,
        labels: LabelPlacer,
        *,
        dragged: bool,
    ) -> None:
        self._painter = painter
        self._state = state
        self._view = view
        self._dragged = dragged
        self._lettering = labels

    def lines(self) -> Iterator[None]:
        """The routes. The pinned one lies on top, dashed, so both show where they share a road."""
        state = self._state
        colours = self._state.colours
        if state.chosen:
            trip, plan = state.chosen
            colour = marks.tint(colours.accent, STALE_OPACITY if state.stale else 1)
            casing = [] if state.stale else [marks.pen(colours.base, 7.5)]
            yield from self._path(trip, roads_of(plan), *casing, marks.pen(colour, 4.5))
        if state.pinned:
            trip, plan = state.pinned
            yield from self._path(trip, roads_of(plan), marks.pen(colours.pinned, 3, PINNED_DASHES))
        if infeasibility := state.infeasibility:
            trip = state.scene.trip
            yield from self._path(
                trip, _fastest_roads(infeasibility.path), marks.pen(colours.warning, 4.5)
            )
            yield from self._path(
                trip, _fastest_roads(infeasibility.gap), marks.pen(colours.danger, 4, GAP_DASHES)
            )

    def tags(self) -> None:
        """The ends of the journey, its via points and the numbers of the stops."""
        placed = [
            (at, self._place_tags(at, tags), tags)
            for at, tags in self._tagged_pixels()
            if not np.isnan(at.x()) and self._view.rect.contains(at)
        ]
        for at, room, tags in placed:
            self._paint_leader_line(at, room, tags[0])
        for _, room, tags in placed:
            self._paint_tags(room, tags)

    def _tagged_pixels(self) -> Iterator[tuple[QPointF, list[Tag]]]:
        scene = self._state.scene
        for node_id, tags in self._tags().items():
            for row in scene.rows([node_id]):
                if scene.dragged[row] == self._dragged:
                    yield self._view.pixel(*scene.xy[row]), tags
        infeasibility = self._state.infeasibility
        if (
            infeasibility
            and not self._dragged
            and (legs := self._legs(scene.trip, _fastest_roads(infeasibility.gap)))
        ):
            course = np.vstack(legs)
            middle = (course[(len(course) - 1) // 2] + course[len(course) // 2]) / 2
            text = f"Gap: {formatting.distance(infeasibility.gap_km, self._state.miles)}"
            yield QPointF(*middle), [Tag(text, self._state.colours.danger)]

    def _tags(self) -> dict[str | None, list[Tag]]:
        state = self._state
        colours = self._state.colours
        journey = self._state.scene.trip.journey
        tags: dict[str | None, list[Tag]] = defaultdict(list)
        tags[journey.origin].append(Tag("Start", colours.text))
        tags[journey.destination].append(Tag("End", colours.text))
        for number, via in enumerate(journey.via, start=1):
            tags[via.node].append(Tag(f"Via {number}", colours.text, hollow=True))
        if state.chosen:
            opacity = STALE_OPACITY if state.stale else 1.0
            for node_id, numbers in _stop_numbers(state.chosen[1]).items():
                tags[node_id].append(Tag(numbers, colours.accent, opacity=opacity))
        if state.pinned:
            for node_id, numbers in _stop_numbers(state.pinned[1]).items():
                tags[node_id].append(Tag(numbers, colours.pinned, hollow=True))
        if state.infeasibility and len(state.infeasibility.path) > 1:
            tags[state.infeasibility.path[-1]].append(Tag("Gets this far", colours.warning))
        return tags

    def _place_tags(self, at: QPointF, tags: list[Tag]) -> QRectF:
        """Above a point, on another side, or further off. A tag is never left out."""
        size = QSizeF(sum(marks.tag_width_px(tag.text) for tag in tags), marks.TAG_HEIGHT_PX)
        x, y = size.width() / 2 + TAG_GAP_PX, size.height() / 2 + TAG_GAP_PX
        near = [[side] for side in ((0, -y), (-x, 0), (x, 0), (0, y))]  # These may cover the route.
        rings = ((AROUND * (x + more_px, y + more_px)).tolist() for more_px in FURTHER_PX)
        for sides in chain(near, rings):
            if room := self._lettering.place_box(at, size, sides, required=True):
                return room
        room = QRectF(QPointF(), size)
        room.moveCenter(at - QPointF(0, y))
        self._lettering.reserve(room)
        return room

    def _paint_leader_line(self, at: QPointF, room: QRectF, tag: Tag) -> None:
        """Draw a line from a tag to its marker, unless they are adjacent."""
        reach_px = TAG_GAP_PX + 1
        if not room.adjusted(-reach_px, -reach_px, reach_px, reach_px).contains(at):
            line = QLineF(room.center(), at)
            line.setLength(line.length() - FULL_RADIUS_PX)
            self._painter.setPen(marks.pen(marks.tint(tag.colour, tag.opacity), 1.2))
            self._painter.drawLine(line)

    def _paint_tags(self, room: QRectF, tags: list[Tag]) -> None:
        painter = self._painter
        base = self._state.colours.base
        left = room.left()
        for tag in tags:
            box = QRectF(left, room.top(), marks.tag_width_px(tag.text), room.height())
            painter.setOpacity(tag.opacity)
            marks.paint_tag(painter, box, tag.text, tag.colour, base, hollow=tag.hollow)
            left = box.right()
        painter.setOpacity(1)

    def _path(self, trip: Trip, roads: Sequence[RoadKey], *pens: QPen) -> Iterator[None]:
        pieces = [piece for leg in self._legs(trip, roads) for piece in self._visible(leg)]
        for piece in pieces:
            self._lettering.avoid_line(piece)
        yield
        for pen in pens:
            for piece in pieces:
                self._painter.setPen(pen)
                self._painter.drawPolyline(marks.polygon(piece))
                yield

    def _legs(self, trip: Trip, roads: Sequence[RoadKey]) -> list[Floats]:
        """Each leg's pixels. An older plan's legs are left out where their nodes are gone."""
        scene = self._state.scene
        legs = []
        for road in roads:
            rows = scene.rows([road.start, road.end])
            if len(rows) < 2 or scene.dragged[rows].any() != self._dragged:
                continue
            layers = () if self._dragged else self._state.layers
            shapes = (layer.leg_shape(trip, road) for layer in layers)
            course = next((shape for shape in shapes if shape is not None), scene.xy[rows])
            if len(course) > 1 and not np.isnan(course).any():
                legs.append(self._view.pixels(course))
        return legs

    def _visible(self, pixels: Floats) -> list[Floats]:
        """The visible stretches of a line: Qt is slow on wide lines that run far outside."""
        cells = pixels // DETAIL_PX
        kept = np.r_[True, (cells[1:-1] != cells[:-2]).any(axis=1), True]
        pixels = pixels[kept]
        a, b, seen = marks.clipped(pixels[:-1], pixels[1:], self._view.rect.adjusted(-9, -9, 9, 9))
        breaks = np.flatnonzero(np.diff(np.flatnonzero(seen)) > 1) + 1
        return [
            np.vstack([starts, ends[-1:]])
            for starts, ends in zip(np.split(a, breaks), np.split(b, breaks), strict=True)
            if len(starts)
        ]


def _fastest_roads(path: Sequence[str]) -> list[RoadKey]:
    return [RoadKey(start, end) for start, end in pairwise(path)]


def _stop_numbers(plan: Plan) -> dict[str, str]:
    numbers = defaultdict(list)
    for number, stop in enumerate(plan.stops, start=1):
        numbers[stop.node].append(str(number))
    return {node_id: ", ".join(each) for node_id, each in numbers.items()}
