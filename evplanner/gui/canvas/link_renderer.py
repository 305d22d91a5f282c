"""Paints links, their arrowheads and their labels.

The methods are generators, which yield wherever rendering may pause until the next frame.
"""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainter

from evplanner.gui.canvas import marks
from evplanner.gui.canvas.label_placement import LabelPlacer, font
from evplanner.gui.canvas.render_state import RenderState
from evplanner.gui.canvas.scene import DETAILED_RADIUS_PX, Mask
from evplanner.gui.canvas.viewport import Viewport
from evplanner.model import formatting

MARGIN_PX = 20
# With more than so many in view, the finer things are left out.
MAX_DARK_LINKS = 600
MAX_ARROWS = 800
MAX_LINK_LABELS = 150
MAX_BOLD_PX = 25_000  # of all links together; beyond it they are hairlines
MIN_ARROW_LINK_PX = 36
MIN_LABELLED_LINK_PX = 64


class LinkRenderer:
    """Paints those of some links that lie in a view.

    A `detail` below 1 lowers the limits above, for what has to be painted in every frame.
    """

    def __init__(
        self, painter: QPainter, state: RenderState, view: Viewport, links: Mask, detail: float = 1
    ) -> None:
        self._painter = painter
        self._state = state
        self._scene = state.scene
        self._radius_px = state.scene.radius_px(view)
        self._detail = detail
        rect = view.rect.adjusted(-MARGIN_PX, -MARGIN_PX, MARGIN_PX, MARGIN_PX)
        x, y = view.pixels(state.scene.xy).T
        # One bit for each edge. A link with both ends beyond the same edge is invisible.
        beyond = np.packbits(
            [x < rect.left(), x > rect.right(), y < rect.top(), y > rect.bottom()], axis=0
        ).ravel()
        rows = np.flatnonzero(links & (beyond[state.scene.starts] & beyond[state.scene.ends] == 0))
        self._a, self._b, seen = marks.clipped(*state.scene.link_pixels(view, rows), rect)
        self._link_rows = rows[seen]
        self._lengths_px = np.hypot(*(self._b - self._a).T)

    def lines(self) -> Iterator[None]:
        """The links, with a glow under the selected ones."""
        colours = self._state.colours
        a = self._a
        b = self._b
        selected = self._state.selected_links[self._link_rows]
        if self._lengths_px[selected].sum() <= self._detail * MAX_BOLD_PX / 2:
            glow = marks.pen(marks.tint(colours.accent, 0.3), 10)
            yield from marks.paint_lines(self._painter, a[selected], b[selected], glow)
        bold = self._lengths_px.sum() <= self._detail * MAX_BOLD_PX
        width_px = 1.5 if bold else 1 / self._painter.device().devicePixelRatioF()
        faint = len(a) > MAX_DARK_LINKS
        plain = marks.pen(marks.tint(colours.muted, 0.35 if faint else 0.65), width_px)
        for mask, pen in (~selected, plain), (selected, marks.pen(colours.accent, width_px)):
            yield from marks.paint_lines(self._painter, a[mask], b[mask], pen)

    def arrows(self) -> Iterator[None]:
        """An arrowhead on each one-way link that has room for one."""
        shown = ~self._scene.two_way[self._link_rows] & (self._lengths_px >= MIN_ARROW_LINK_PX)
        if shown.sum() > self._detail * MAX_ARROWS:
            return
        a = self._a[shown]
        b = self._b[shown]
        lengths_px = self._lengths_px[shown, None]
        along = (b - a) / lengths_px
        tip = b - along * np.maximum(lengths_px * 0.22, self._radius_px + 4)
        aside = along[:, ::-1] * (-3.5, 3.5)
        heads = np.stack([tip, tip - 9 * along + aside, tip - 9 * along - aside], axis=1)
        for head in heads:
            self._painter.setPen(marks.NO_PEN)
            self._painter.setBrush(QColor(self._state.colours.muted))
            self._painter.drawPolygon(marks.polygon(head))
            yield

    def labels(self, placer: LabelPlacer) -> Iterator[None]:
        """The length of each link that has room for it."""
        state = self._state
        scene = self._scene
        long = np.flatnonzero(self._lengths_px >= MIN_LABELLED_LINK_PX)
        selected = state.selected_links[self._link_rows[long]]
        shown = long[selected][: int(self._detail * MAX_LINK_LABELS)].tolist()
        if self._radius_px >= DETAILED_RADIUS_PX and len(long) <= self._detail * MAX_LINK_LABELS:
            # In a tangle, only a long link leaves no doubt whose label it carries.
            clear = self._lengths_px[long] >= 1.5 * len(self._link_rows)
            shown += long[~selected & clear].tolist()
        for index in shown:
            row = self._link_rows[index]
            a = self._a[index]
            b = self._b[index]
            link = scene.network.links[row]
            text = ("≈" if link.km_estimated else "") + formatting.distance(
                scene.link_km(row), state.miles
            )
            if link.extra_h and not link.km:
                text = formatting.duration(link.extra_h)
            if link.toll:
                text += f" · {formatting.money(link.toll, scene.trip.currency)}"
            for share in (0.6, 0.4) if scene.paired[row] else (0.5, 0.38, 0.62):
                at = QPointF(*(a + (b - a) * share))
                heading = (b - a) / self._lengths_px[index]
                if placer.write_on_link(
                    at, heading, (text, font(10), state.colours.muted), link.key
                ):
                    break
            yield
