"""The box of text that follows the pointer over a plot."""

import pyqtgraph as pg

from evplanner.gui.results.themed_plot import ThemedPlot

_GAP_PX = 10


class Callout(pg.TextItem):
    """Plain text beside a point, kept inside the plot."""

    def __init__(self, plot: ThemedPlot) -> None:
        super().__init__()
        self._plot = plot
        self.setZValue(100)
        self.setFlag(self.GraphicsItemFlag.ItemIgnoresParentOpacity)
        self.hide()
        plot.view_box.addItem(self, ignoreBounds=True)

    def show_at(self, x: float, y: float, text: str) -> None:
        """Show the text by a point of the data."""
        plot = self._plot
        self.fill = pg.mkBrush(plot.colours.base)
        self.border = pg.mkPen(plot.colours.muted)
        self.setText(text, plot.colours.text)
        box = self.textItem.boundingRect()
        room = plot.view_box.sceneBoundingRect()
        point = plot.pixel_of(x, y)
        left = max(min(point.x() + _GAP_PX, room.right() - box.width() - 1), room.left() + 1)
        top = point.y() - _GAP_PX - box.height()
        if top < room.top():
            top = max(min(point.y() + _GAP_PX, room.bottom() - box.height()), room.top())
        self.setAnchor(((point.x() - left) / box.width(), (point.y() - top) / box.height()))
        self.setPos(x, y)
        self.setVisible(True)  # Unlike `show`, this makes pyqtgraph place the text.
