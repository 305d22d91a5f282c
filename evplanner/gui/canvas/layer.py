"""What other areas of the window can add to the canvas."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from PySide6.QtGui import QPainter

from evplanner.geo.arcs import Floats
from evplanner.gui.canvas.label_placement import LabelPlacer
from evplanner.gui.canvas.viewport import Viewport
from evplanner.gui.theme import Colours
from evplanner.model.edits import LinkKey
from evplanner.model.plan import Plan
from evplanner.model.trip import Trip


class RoadKey(NamedTuple):
    """Which road a leg takes."""

    start: str
    end: str
    toll_free: bool = False


def roads_of(plan: Plan) -> list[RoadKey]:
    """The road of each leg of a plan."""
    return [RoadKey(leg.start, leg.end, leg.toll_free) for leg in plan.legs]


class Layer(Protocol):
    """Paints with the network, on screen and in exports. Subclass it and override what you need.

    Painters work in the viewport's pixels. The canvas keeps its image until the view or the
    trip changes, or `Canvas.refresh` is called. While the view moves, the background is painted
    in every frame.
    """

    def paint_under(self, painter: QPainter, view: Viewport, colours: Colours) -> None:
        """Paint the background beneath the network."""
        return

    def paint_over(
        self, painter: QPainter, view: Viewport, colours: Colours, labels: LabelPlacer
    ) -> Iterator[None] | None:
        """Paint above the network. Names written through `labels` keep clear of all others.

        Work of more than a few milliseconds should `yield` wherever it may pause for a frame.
        """
        return None

    def leg_shape(self, trip: Trip, road: RoadKey) -> Floats | None:
        """The course of a leg as rows of world x and y, or None for a straight line."""
        return None


@dataclass(frozen=True)
class Hit:
    """The result of a hit test: a position, and the node or link there."""

    x: float  # in the viewport's world
    y: float
    lat: float | None = None  # on a map
    lon: float | None = None
    node: str | None = None
    link: LinkKey | None = None
