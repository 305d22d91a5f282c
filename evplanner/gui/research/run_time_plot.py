"""The bar chart of run times."""

from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import Qt

from evplanner.gui.results.themed_plot import ThemedPlot
from evplanner.gui.theme import Theme
from evplanner.solvers.comparison.table import run_time


class RunTimePlot(ThemedPlot):
    """A bar for each method, in the colour of its front, with its time written beside it."""

    def __init__(self, theme: Theme) -> None:
        super().__init__(theme, "Run time of each method", "Run time (s)")
        self.bars: Sequence[tuple[str, float, int]] = ()
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.showGrid(True, False, 0.16)
        self.view_box.invertY(True)
        self.redraw()

    def display(self, bars: Sequence[tuple[str, float, int]]) -> None:
        """Show bars, each given by its name, its seconds and the style of its front."""
        self.bars = bars
        self.redraw()

    def redraw(self) -> None:
        self.getPlotItem().clear()
        self.set_message("" if self.bars else "Run times appear here.")
        for row, (_, seconds, style) in enumerate(self.bars):
            colour = self.colours.series[style % len(self.colours.series)]
            bar = pg.BarGraphItem(
                x0=0, y=[row], width=seconds, height=0.6, brush=colour, pen=colour
            )
            caption = pg.TextItem(run_time(seconds), self.colours.text, anchor=(0, 0.5))
            caption.setPos(seconds, row)
            self.addItem(bar)
            self.addItem(caption)
        self.y_axis.setTicks([[(row, name) for row, (name, _, _) in enumerate(self.bars)]])
        longest_s = max((seconds for _, seconds, _ in self.bars), default=1.0)
        self.setRange(xRange=(0, 1.35 * longest_s), yRange=(-0.6, len(self.bars) - 0.4), padding=0)
