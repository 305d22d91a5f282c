"""How a population method converges, and how widely it still searches."""

import math
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QStackedLayout, QWidget

from evplanner.gui import text
from evplanner.gui.results.themed_plot import ThemedPlot
from evplanner.gui.theme import Theme
from evplanner.model import formatting
from evplanner.solvers.run import Epoch, exploration_percent

# More epochs than a plot has pixels would only slow it down.
_MOST_POINTS = 600
_LINES = (Qt.PenStyle.SolidLine, "—"), (Qt.PenStyle.DashLine, "- -")


class EpochPlot(ThemedPlot):
    """One or two curves against the epoch. The title names them, which saves room for a legend."""

    def __init__(self, theme: Theme, *names: str) -> None:
        super().__init__(theme, f"{' and '.join(names)} by epoch")
        self.setMinimumSize(120, 110)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.getPlotItem().layout.setContentsMargins(4, 0, 10, 0)
        self.x_axis.wording = lambda epoch, _: "" if epoch % 1 else f"{epoch:,.0f}"
        self._names = names
        self.curves = [self.plot(connect="finite") for _ in names]
        self.redraw()

    def redraw(self) -> None:
        keys = []
        for curve, name, colour, (style, sample) in zip(
            self.curves, self._names, self.colours.series, _LINES, strict=False
        ):
            # Wider lines are drawn far more slowly.
            curve.setPen(pg.mkPen(colour, width=1, style=style))
            keys.append(f'<span style="color: {colour}">{sample} {name}</span>')
        title = "&nbsp; ".join(keys) if len(keys) > 1 else self.accessibleName()
        self.getPlotItem().setTitle(title, color=self.colours.muted, size="8pt")

    def display(self, *series: Sequence[float]) -> None:
        """Show a value for each epoch on each curve."""
        for curve, values in zip(self.curves, series, strict=True):
            stride = len(values) // _MOST_POINTS + 1
            shown = range(len(values) - 1, -1, -stride)[::-1]
            curve.setData([index + 1 for index in shown], [values[index] for index in shown])


class SearchPlots(QWidget):
    """The convergence of time and of cost, and exploration against exploitation."""

    def __init__(self, theme: Theme, empty_text: str) -> None:
        super().__init__()
        self.time = EpochPlot(theme, "Best time")
        self.cost = EpochPlot(theme, "Best cost")
        self.time.y_axis.wording = lambda hours, step: f"{hours:,.{_decimals(step)}f} h"
        self.balance = EpochPlot(theme, "Exploration", "Exploitation")
        self.balance.setYRange(0, 100, padding=0.1)
        self.balance.y_axis.setTicks([[(share, f"{share} %") for share in (0, 50, 100)]])
        plots = QWidget()
        row = QHBoxLayout(plots)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        for plot, stretch in (self.time, 4), (self.cost, 4), (self.balance, 5):
            row.addWidget(plot, stretch)
        message = text.label(empty_text, wrap=True)
        message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(message)
        self._stack.addWidget(plots)

    def display(self, epochs: Sequence[Epoch], currency: str) -> None:
        """Show a search so far."""
        self._stack.setCurrentIndex(1 if epochs else 0)
        self.cost.y_axis.wording = lambda cost, step: formatting.money(
            cost, currency, _decimals(step)
        )
        self.time.display([epoch.time_h for epoch in epochs])
        self.cost.display([epoch.cost for epoch in epochs])
        exploration = exploration_percent(epochs)
        self.balance.display(exploration, [100 - share for share in exploration])


def _decimals(step: float) -> int:
    return next((places for places in range(4) if math.isclose(round(step, places), step)), 4)
