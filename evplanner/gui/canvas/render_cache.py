"""The canvas's image, rendered in time slices so that no frame waits for a large network."""

import time
from collections.abc import Generator
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QImage, QPainter

from evplanner.gui.canvas.label_placement import Label
from evplanner.gui.canvas.painting import paint_background, paint_in_steps
from evplanner.gui.canvas.render_state import RenderState
from evplanner.gui.canvas.viewport import Viewport
from evplanner.model.edits import LinkKey

FRAME_BUDGET_S = 0.009
MAX_STRETCH = 20


class RenderRequest(NamedTuple):
    """What an image shows, and at which resolution."""

    state: RenderState
    view: Viewport
    pixel_ratio: float


class RenderCache:
    """Holds the last finished image, and the unfinished one.

    Until the new image is finished, the last one is shown, shifted and scaled to fit.
    """

    def __init__(self) -> None:
        self.rendered: RenderRequest | None = None
        self.labels: list[Label] = []
        self._image = QImage()
        self._steps: Generator[None, None, None] | None = None

    def render_slice(self, request: RenderRequest) -> bool:
        """Render for at most `FRAME_BUDGET_S`, and return whether the image now matches.

        An image that has been started is finished first, so a moving view keeps getting new ones.
        """
        deadline = time.perf_counter() + FRAME_BUDGET_S
        if self.rendered == request:
            self.cancel()
            return True
        steps = self._steps or self._paint(request)
        self._steps = None
        for _ in steps:
            if time.perf_counter() > deadline:
                self._steps = steps
                break
        return self.rendered == request

    def show(self, painter: QPainter, request: RenderRequest) -> None:
        """Paint the last finished image at its position in the requested view."""
        view = request.view
        rendered = self.rendered
        if rendered is None or not 1 / MAX_STRETCH < view.scale / rendered.view.scale < MAX_STRETCH:
            paint_background(painter, request.state, view)
            return
        west, south, east, north = rendered.view.bounds
        target = QRectF(view.pixel(west, north), view.pixel(east, south))
        if not target.toRect().contains(view.rect.toRect()):
            paint_background(painter, request.state, view)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        if rendered.view.scale == view.scale:
            painter.drawImage(target.topLeft().toPoint(), self._image)
        else:
            painter.drawImage(target, self._image)

    def subject_at(self, pixel: QPointF, request: RenderRequest) -> str | LinkKey | None:
        """The node or link whose label lies at a pixel, unless the labels are out of date."""
        rendered = self.rendered
        if (
            not rendered
            or rendered.view != request.view
            or rendered.state.scene is not request.state.scene
        ):
            return None
        return next((label.subject for label in self.labels if label.box.contains(pixel)), None)

    def cancel(self) -> None:
        """Discard the unfinished image."""
        if self._steps:
            self._steps.close()
            self._steps = None

    def clear(self) -> None:
        """Discard both images."""
        self.cancel()
        self.rendered = None

    def _paint(self, request: RenderRequest) -> Generator[None, None, None]:
        state, view, ratio = request
        size = (view.rect.size() * ratio).toSize()
        image = QImage(size, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(ratio)
        with QPainter(image) as painter:
            labels = yield from paint_in_steps(painter, state, view)
        self.rendered = request
        self.labels = labels.placed
        self._image = image
