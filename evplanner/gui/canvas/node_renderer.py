"""Paints nodes and their labels.

The methods are generators, which yield wherever rendering may pause until the next frame.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter, QPen

from evplanner.gui.canvas import marks
from evplanner.gui.canvas.label_placement import LabelPlacer, font
from evplanner.gui.canvas.render_state import RenderState
from evplanner.gui.canvas.scene import DETAILED_RADIUS_PX, FEW_NODES, FULL_RADIUS_PX, Mask, Rows
from evplanner.gui.canvas.viewport import Viewport

MARGIN_PX = 20  # A marker whose middle lies just outside still shows.
NODE_BATCH = 100
OUT_OF_REACH_OPACITY = 0.4
# The side of the square in which one dot is painted. It is larger for a whole country's stations.
DOT_CELL_RADII = 2.0
WIDE_DOT_CELL_RADII = 3.6
WIDE_CELLS_FROM_NODES = 3000
# With more than so many in view, only the journey's nodes are labelled.
MAX_NODE_LABELS = 300
MAX_DOT_LABELS = 10


class NodeRenderer:
    """Paints those of some nodes that lie in a view."""

    def __init__(self, painter: QPainter, state: RenderState, view: Viewport, nodes: Mask) -> None:
        self._painter = painter
        self._state = state
        self._scene = state.scene
        self._pixels = view.pixels(state.scene.xy)
        self._radius_px = state.scene.radius_px(view)
        self.detailed = self._radius_px >= DETAILED_RADIUS_PX  # markers, and not a cloud of dots
        self._scale = view.scale
        rect = view.rect.adjusted(-MARGIN_PX, -MARGIN_PX, MARGIN_PX, MARGIN_PX)
        x, y = self._pixels.T
        nodes = nodes & state.shown_nodes(view)
        nodes &= (rect.left() < x) & (x < rect.right())
        nodes &= (rect.top() < y) & (y < rect.bottom())
        self._key_rows = np.array([row for row in state.key_rows if nodes[row]], dtype=np.intp)
        nodes[self._key_rows] = False
        self._other_rows = np.flatnonzero(nodes)
        self._key_radius_px = max(self._radius_px, FULL_RADIUS_PX - 2)

    def other_nodes(self) -> Iterator[None]:
        """The nodes that are no part of the journey or of a plan."""
        rows = self._other_rows
        return self._nodes(rows if self.detailed else self._thinned(rows), self._radius_px)

    def key_nodes(self) -> Iterator[None]:
        """The journey's points and the plans' stops, at a size that is legible at any zoom."""
        return self._nodes(self._key_rows, self._key_radius_px)

    def reserve_key_nodes(self, labels: LabelPlacer) -> None:
        """Keep tags and labels off the markers of the journey and the plans."""
        labels.reserve_around(self._pixels[self._key_rows], self._key_radius_px - 2)

    def node_labels(self, labels: LabelPlacer) -> Iterator[None]:
        """Names and prices: of the route first, then the selection, then all that have room."""
        usable = self._other_rows[~self._scene.styles.excluded[self._other_rows]]
        markers = self._pixels[usable if self.detailed else []]
        labels.reserve_around(markers, self._radius_px, strictly=False)
        for row in self._key_rows.tolist():
            self._node_label(labels, row, key=True)
            yield
        labels.reserve_around(markers, self._radius_px)
        selected = self._state.selected_nodes[self._other_rows]
        rows = []
        if self.detailed or selected.sum() <= MAX_DOT_LABELS:
            rows += self._other_rows[selected][:MAX_NODE_LABELS].tolist()
        if self.detailed and len(usable) <= MAX_NODE_LABELS:
            rows += self._label_order(self._other_rows[~selected]).tolist()
        for row in rows:
            self._node_label(labels, row, key=False)
            yield

    def _label_order(self, rows: Rows) -> Rows:
        """The rows to label. Excluded stations come last, and on a crowded view get no label."""
        excluded = self._scene.styles.excluded[rows]
        if len(rows) > FEW_NODES or (self._scene.geographic and excluded.sum() > MAX_DOT_LABELS):
            return rows[~excluded]
        return np.concatenate([rows[~excluded], rows[excluded]])

    def _thinned(self, rows: Rows) -> Rows:
        """Of the dots in each small square, only the strongest, and of those the cheapest.

        The others would be covered, and take time to paint. Selected and linked ones are kept.
        """
        scene = self._scene
        rows = rows[np.lexsort((scene.styles.levels[rows], -scene.styles.classes[rows]))]
        # The squares are fixed in the world, so that panning does not change the choice.
        radii = WIDE_DOT_CELL_RADII if len(scene.xy) >= WIDE_CELLS_FROM_NODES else DOT_CELL_RADII
        cells = np.floor(scene.xy[rows] * self._scale / (radii * self._radius_px))
        _, best = np.unique(cells[:, 0] + 1j * cells[:, 1], return_index=True)
        kept = self._state.selected_nodes[rows] | scene.linked[rows]
        kept[best] = True
        return rows[kept]

    def _nodes(self, rows: Rows, radius_px: float) -> Iterator[None]:
        painter = self._painter
        state = self._state
        styles = self._scene.styles
        selected = rows[state.selected_nodes[rows]]
        for batch in _batches(selected):
            detailed = radius_px >= DETAILED_RADIUS_PX or len(selected) <= NODE_BATCH
            painter.setPen(marks.pen(state.colours.accent, 1.5) if detailed else QPen(marks.NO_PEN))
            painter.setBrush(marks.tint(state.colours.accent, 0.25))
            marks.paint_at_points(painter, self._pixels[batch], marks.circle(1.3 * radius_px + 2.5))
            yield
        # Sorted so that excluded stations lie at the bottom, and the strongest chargers on top.
        usable = ~styles.excluded[rows]
        kinds = np.column_stack(
            [usable, styles.classes[rows], styles.levels[rows], state.out_of_reach[rows]]
        )
        codes = kinds @ (1000, 100, 10, 1)
        for code, first in zip(*np.unique(codes, return_index=True), strict=True):
            _, charger_class, level, out_of_reach = kinds[first].tolist()
            for batch in _batches(rows[codes == code]):
                painter.setOpacity(OUT_OF_REACH_OPACITY if out_of_reach else 1)
                kind = (charger_class, level)
                marks.paint_markers(painter, self._pixels[batch], kind, radius_px, state.colours)
                painter.setOpacity(1)
                yield
        for batch in _batches(rows[styles.illustrative[rows]]) if radius_px >= 4 else ():
            marks.paint_illustrative_rings(painter, self._pixels[batch], radius_px, state.colours)
            yield

    def _node_label(self, labels: LabelPlacer, row: int, *, key: bool) -> None:
        node = self._scene.network.nodes[row]
        colours = self._state.colours
        colour = colours.muted if self._scene.styles.excluded[row] and not key else colours.text
        name = node.label, font(12 if key else 11, bold=key, italic=node.illustrative), colour
        caption, guessed = self._state.caption(row)
        price = caption, font(10), colours.warning if guessed else colours.muted
        at = QPointF(*self._pixels[row])
        gap_px = (self._key_radius_px if key else self._radius_px) + 4.5
        write = partial(labels.write_beside, at, gap_px=gap_px, more_sides=key, subject=node.id)
        # Only a key node may cover a marker, and then with its name alone.
        if not (caption and write([name, price])):
            write([name], required=key)


def _batches(rows: Rows) -> Iterator[Rows]:
    return (rows[first : first + NODE_BATCH] for first in range(0, len(rows), NODE_BATCH))
