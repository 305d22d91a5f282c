"""The transform between world coordinates and pixels."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QMarginsF, QPointF, QRectF

from evplanner.geo.arcs import Floats
from evplanner.model.distance import EARTH_RADIUS_KM

MIN_SCALE = 1e-7
MAX_SCALE = 2000.0
MIN_MAP_SCALE = 0.012  # the whole globe, about 480 pixels wide
# Fitting a lone node must not zoom in without end.
MIN_FIT_KM = 2.0


class Bounds(NamedTuple):
    """A rectangle of the world."""

    west: float
    south: float
    east: float
    north: float


@dataclass(frozen=True)
class Viewport:
    """Maps the world (km, y up) to pixels (y down, from the top left corner).

    On a geographic viewport the world is the plane of `geo.projection`.
    """

    width: float
    height: float
    x: float = 0.0  # the world point in the middle
    y: float = 0.0
    scale: float = 1.0  # pixels to a world km
    geographic: bool = False
    on_screen: bool = False  # False in an export, which waits for the basemap

    @property
    def rect(self) -> QRectF:
        """All the pixels."""
        return QRectF(0, 0, self.width, self.height)

    @property
    def bounds(self) -> Bounds:
        """The visible part of the world."""
        half_x, half_y = self.width / 2 / self.scale, self.height / 2 / self.scale
        return Bounds(self.x - half_x, self.y - half_y, self.x + half_x, self.y + half_y)

    @property
    def km_per_pixel(self) -> float:
        """True kilometres on the ground, in the middle of the view."""
        stretch = float(np.cosh(self.y / EARTH_RADIUS_KM)) if self.geographic else 1.0
        return 1 / (self.scale * stretch)

    def pixels(self, points: Floats) -> Floats:
        """The pixels of world points, given as rows of x and y."""
        return (points - (self.x, self.y)) * (self.scale, -self.scale) + self._middle

    def pixel(self, x: float, y: float) -> QPointF:
        """The pixel of one world point."""
        return QPointF(*self.pixels(np.array([x, y])))

    def world(self, pixel: QPointF) -> tuple[float, float]:
        """The world point at a pixel."""
        across, down = pixel.x() - self.width / 2, pixel.y() - self.height / 2
        return self.x + across / self.scale, self.y - down / self.scale

    def panned(self, by: QPointF) -> "Viewport":
        """The view after dragging the world by some pixels."""
        return self.centred(self.x - by.x() / self.scale, self.y + by.y() / self.scale)

    def centred(self, x: float, y: float) -> "Viewport":
        """The view with a world point in the middle. A map stops at the edge of the globe."""
        if self.geographic:
            x, y = np.clip((x, y), -np.pi * EARTH_RADIUS_KM, np.pi * EARTH_RADIUS_KM)
        return replace(self, x=float(x), y=float(y))

    def zoomed(self, factor: float, at: QPointF) -> "Viewport":
        """The view nearer by a factor, with the world point at one pixel staying put."""
        zoomed = self.scaled(self.scale * factor)
        return zoomed.panned(at - zoomed.pixel(*self.world(at)))

    def fitted(self, points: Floats, margins: QMarginsF) -> "Viewport":
        """The nearest view that shows some world points, within margins given in pixels."""
        low, high = points.min(axis=0), points.max(axis=0)
        room = self.rect.marginsRemoved(margins)
        if room.width() < self.width / 3 or room.height() < self.height / 3:
            room = QRectF(self.width / 6, self.height / 6, self.width / 1.5, self.height / 1.5)
        scales = (room.width(), room.height()) / np.maximum(high - low, MIN_FIT_KM)
        view = self.scaled(float(scales.min())).centred(*(low + high) / 2)
        return view.panned(room.center() - self.rect.center())

    @property
    def _middle(self) -> tuple[float, float]:
        return self.width / 2, self.height / 2

    def scaled(self, scale: float) -> "Viewport":
        """The view at another scale, within the limits of zooming."""
        least = MIN_MAP_SCALE if self.geographic else MIN_SCALE
        return replace(self, scale=min(max(scale, least), MAX_SCALE))
