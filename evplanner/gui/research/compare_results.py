"""The results of a comparison: fronts, run times, searches and the table."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from evplanner.gui import text
from evplanner.gui.fields import Note
from evplanner.gui.research.choice import CAPTIONS
from evplanner.gui.research.run_time_plot import RunTimePlot
from evplanner.gui.research.search_plots import SearchPlots
from evplanner.gui.results.front_plot import FrontPlot
from evplanner.gui.results.series_drawing import Series
from evplanner.gui.theme import Theme
from evplanner.model.front import Front
from evplanner.solvers.comparison import table
from evplanner.solvers.comparison.runner import MethodResult

_TIPS = {
    "Hypervolume": "The area that the front dominates, as a share of the exact front's",
    "Gap": "The most that one of its plans is slower than the exact front at the same cost",
    "Plans": "Every point of a segment is a plan too",
    "Run time": "On the clock, with the start of the method's libraries",
}


class CompareResults(QWidget):
    """Selecting rows of the table leaves only their fronts on the plot, beside the exact one."""

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.results: Sequence[MethodResult] = ()
        self._theme = theme
        self._running: Front | None = None
        self.plot = FrontPlot(theme)
        self.run_times = RunTimePlot(theme)
        fronts = QWidget()
        row = QHBoxLayout(fronts)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addWidget(self.plot, 7)
        row.addWidget(self.run_times, 3)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.setAccessibleName("Figures")
        self.tabs.addTab(fronts, "Fronts and run times")
        self.table = _table()
        self.table.itemSelectionChanged.connect(self._draw_fronts)
        self._remarks = Note()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.tabs, 1)
        layout.addWidget(self.table)
        layout.addWidget(self._remarks)
        self.clear()

    def clear(self) -> None:
        """Show no results."""
        self.results = ()
        self._running = None
        self.table.setRowCount(0)
        while search := self.tabs.widget(1):
            self.tabs.removeTab(1)
            search.deleteLater()
        self._refresh()

    def add(self, result: MethodResult) -> None:
        """Show one more result."""
        self.results = (*self.results, result)
        self._running = None
        name = _name(result.setup.method)
        row = self.table.rowCount()
        self.table.insertRow(row)
        for column, cell in enumerate((name, *table.cells(result)[1:])):
            item = QTableWidgetItem(cell)
            item.setTextAlignment(_alignment(column))
            item.setToolTip(text.tooltip(result.setup.label))
            self.table.setItem(row, column, item)
        if result.front and result.epochs:
            search = SearchPlots(self._theme, "")
            search.display(result.epochs, result.front.trip.currency)
            self.tabs.addTab(search, f"{name} search")
        self._refresh()

    def show_running(self, front: Front) -> None:
        """Show what the running method has found so far."""
        self._running = front
        self._draw_fronts()

    def _refresh(self) -> None:
        named = [(_name(result.setup.method), result) for result in self.results]
        self.run_times.display(
            [(name, r.run_time_s, _style(r.setup.method)) for name, r in named if r.front]
        )
        remarks = [(name, table.remarks(result)) for name, result in named]
        self._remarks.say("\n".join(f"{name}: {remark}" for name, remark in remarks if remark))
        self._draw_fronts()

    def _draw_fronts(self) -> None:
        rows = {index.row() for index in self.table.selectedIndexes()}
        shown = [r.front for row, r in enumerate(self.results) if not rows or row in {0, *rows}]
        fronts = [front for front in (*shown, self._running) if front]
        # The plot puts the exact front on top. Below it, dense fronts must not hide sparse ones.
        fronts[1:] = sorted(fronts[1:], key=lambda front: -len(front.plans))
        self.plot.set_series([Series(f, _name(f.method), _style(f.method)) for f in fronts])
        self.plot.set_message("" if self.plot.series else "Tick the methods, and press Compare.")


def _name(method: str) -> str:
    return CAPTIONS[method].name


def _style(method: str) -> int:
    return list(CAPTIONS).index(method)


def _alignment(column: int) -> Qt.AlignmentFlag:
    flag = Qt.AlignmentFlag
    numeric = 0 < column < len(table.HEADINGS) - 1
    return flag.AlignVCenter | (flag.AlignRight if numeric else flag.AlignLeft)


def _table() -> QTableWidget:
    widget = QTableWidget(0, len(table.HEADINGS))
    widget.setAccessibleName("Comparison of the methods")
    for column, heading in enumerate(table.HEADINGS):
        item = QTableWidgetItem(heading)
        item.setTextAlignment(_alignment(column))
        item.setToolTip(_TIPS.get(heading, ""))
        widget.setHorizontalHeaderItem(column, item)
    widget.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
    widget.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
    widget.setSelectionMode(QTableWidget.SelectionMode.MultiSelection)
    widget.setTabKeyNavigation(False)
    widget.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
    plans_column = table.HEADINGS.index("Plans")
    widget.horizontalHeader().setSectionResizeMode(
        plans_column, QHeaderView.ResizeMode.ResizeToContents
    )
    widget.horizontalHeader().setHighlightSections(False)
    widget.verticalHeader().hide()
    row_px = widget.fontMetrics().height() + 8
    widget.verticalHeader().setDefaultSectionSize(row_px)
    widget.setFixedHeight(
        len(CAPTIONS) * row_px + widget.horizontalHeader().sizeHint().height() + 6
    )
    return widget
