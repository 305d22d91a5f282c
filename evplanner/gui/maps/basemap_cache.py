"""Images of the basemap, rendered in the background, so that the window only copies them."""

from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QObject, QRectF, Signal
from PySide6.QtGui import QColor, QImage, QPainter

from evplanner.geo.places import Place, towns_in
from evplanner.gui.canvas import Viewport
from evplanner.gui.maps.basemap_renderer import (
    MapColours,
    map_colours_for,
    paint_basemap,
    visible_box,
)
from evplanner.gui.tasks import Task
from evplanner.gui.theme import Colours

# An image reaches this far beyond the view. The next is begun while some of that is still left.
MARGIN_PX = 200
SPARE_PX = 60
IMAGES_KEPT = 3
MAX_STRETCH = 40
PIXELS_PER_TOWN = 6500


class BasemapRequest(NamedTuple):
    """What an image shows, and at which resolution."""

    view: Viewport
    map_colours: MapColours
    pixel_ratio: float

    def covers(self, wanted: "BasemapRequest", spare_px: float = 0) -> bool:
        """Whether this image holds all of another view, at its scale and in its colours."""
        own = self.view
        view = wanted.view
        spare_x = (own.width - view.width) / 2 - abs(own.x - view.x) * view.scale
        spare_y = (own.height - view.height) / 2 - abs(own.y - view.y) * view.scale
        same = own.scale == view.scale and self._replace(view=view) == wanted
        return same and min(spare_x, spare_y) >= spare_px


class BasemapImage(NamedTuple):
    """A rendered image, and the towns on it."""

    request: BasemapRequest
    image: QImage
    towns: list[Place]


def visible_towns(view: Viewport) -> list[Place]:
    """The towns to name in a view, largest first."""
    return towns_in(visible_box(view), int(view.width * view.height / PIXELS_PER_TOWN) + 1)


class BasemapCache(QObject):
    """Until a view's own image is ready, the last few are shown, stretched to fit."""

    ready = Signal()
    failed = Signal(object)  # a PlannerError

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.has_failed = False
        self._images: list[BasemapImage] = []  # the newest last
        self._task: Task | None = None

    @property
    def busy(self) -> bool:
        """Whether an image is being rendered."""
        return self._task is not None

    @property
    def towns(self) -> list[Place]:
        """The towns of the newest image."""
        return self._images[-1].towns if self._images else []

    def paint(self, painter: QPainter, view: Viewport, colours: Colours) -> None:
        """Paint a view from the cached images, and start rendering one if none covers it."""
        wanted = BasemapRequest(
            view, map_colours_for(colours), painter.device().devicePixelRatioF()
        )
        self._images.sort(key=lambda cached: cached.request.covers(wanted))
        newest = self._images[-1] if self._images else None
        if newest and newest.request.covers(wanted):
            painter.drawImage(_rect_in_view(newest, view).topLeft().toPoint(), newest.image)
        else:
            painter.fillRect(view.rect, QColor(wanted.map_colours.land))
            usable = [
                cached
                for cached in self._images
                if cached.request.map_colours == wanted.map_colours
            ]
            covering = [
                i for i, each in enumerate(usable) if _rect_in_view(each, view).contains(view.rect)
            ]
            for cached in usable[max(covering, default=0) :]:
                _paint_stretched(painter, cached, view)
        if not (
            self._task or self.has_failed or (newest and newest.request.covers(wanted, SPARE_PX))
        ):
            width, height = (round(side) + 2 * MARGIN_PX for side in (view.width, view.height))
            request = wanted._replace(view=replace(view, width=width, height=height))
            self._task = Task(lambda _: _render(request))
            self._task.succeeded.connect(self._store)
            self._task.failed.connect(self._fail)
            self._task.start()

    def _store(self, cached: BasemapImage) -> None:
        self._task = None
        self._images = [*self._images, cached][-IMAGES_KEPT:]
        self.ready.emit()

    def _fail(self, error: Exception) -> None:
        self._task = None
        self.has_failed = True
        self.failed.emit(error)


def _render(request: BasemapRequest) -> BasemapImage:
    image = QImage(
        (request.view.rect.size() * request.pixel_ratio).toSize(), QImage.Format.Format_RGB32
    )
    image.setDevicePixelRatio(request.pixel_ratio)
    with QPainter(image) as painter:
        paint_basemap(painter, request.view, request.map_colours)
    return BasemapImage(request, image, visible_towns(request.view))


def _rect_in_view(cached: BasemapImage, view: Viewport) -> QRectF:
    west, south, east, north = cached.request.view.bounds
    return QRectF(view.pixel(west, north), view.pixel(east, south))


def _paint_stretched(painter: QPainter, cached: BasemapImage, view: Viewport) -> None:
    whole = _rect_in_view(cached, view)
    seen = whole & view.rect
    stretch = view.scale / cached.request.view.scale
    if not seen.isEmpty() and stretch < MAX_STRETCH:
        size = cached.request.pixel_ratio / stretch
        part = QRectF((seen.topLeft() - whole.topLeft()) * size, seen.size() * size)
        painter.drawImage(seen, cached.image, part)
