"""The front, the chosen plan, and taking it along."""

import functools

from evplanner.gui.canvas import Canvas
from evplanner.gui.main_window import MainWindow
from evplanner.gui.results.battery_chart import BatteryChart
from evplanner.gui.results.chosen import Chosen
from evplanner.gui.results.commands import add_choosing_commands
from evplanner.gui.results.exporting import Exporter
from evplanner.gui.results.pane import ResultsPane
from evplanner.gui.results.pictures import paint_plot
from evplanner.gui.results.stagger import Stagger


def install(main_window: MainWindow, canvas: Canvas) -> None:
    """Add the results pane, the battery chart and their commands to the window."""
    chosen = Chosen(main_window)
    exporter = Exporter(main_window, chosen)
    pane = ResultsPane(main_window, chosen, add_choosing_commands(main_window), exporter.menu)
    chart = BatteryChart(main_window, chosen)
    main_window.planner.front_changed.connect(
        Stagger(main_window, canvas, pane.schedule, chart).hold
    )
    main_window.columns.addWidget(pane)
    main_window.bottom_tabs.insertTab(0, chart, "Battery")
    main_window.bottom_tabs.setCurrentIndex(0)
    for name, plot in (("Pareto Plot", pane.plot), ("Battery Chart", chart)):
        exporter.add_picture(name, functools.partial(paint_plot, plot), plot.size)
    exporter.add_picture("Map", canvas.paint_view, canvas.size, needs_plan=False)
