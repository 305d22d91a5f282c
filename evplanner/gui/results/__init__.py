"""The front, the chosen plan, and taking it along."""

import functools

from evplanner.gui.canvas import Canvas
from evplanner.gui.main_window import MainWindow
from evplanner.gui.results.battery_chart import BatteryChart
from evplanner.gui.results.chosen_itinerary import ChosenItinerary
from evplanner.gui.results.commands import add_choosing_commands, add_solve_commands
from evplanner.gui.results.exporting import Exporter
from evplanner.gui.results.pane import ResultsPane
from evplanner.gui.results.pictures import paint_plot
from evplanner.gui.results.staggered_repaint import StaggeredRepaint


def install(main_window: MainWindow, canvas: Canvas) -> None:
    """Add the results pane, the battery chart and their commands to the window."""
    document = main_window.document
    planner = main_window.planner
    theme = main_window.theme
    preferences = main_window.preferences
    chosen = ChosenItinerary(planner, preferences)
    chosen.failed.connect(main_window.show_status)
    exporter = Exporter(main_window, document, planner, chosen)
    exporter.exported.connect(main_window.show_status)
    main_window.add_to_menu("export", exporter.menu.menuAction())
    pane = ResultsPane(
        document,
        planner,
        theme,
        preferences,
        chosen,
        solve_commands=add_solve_commands(main_window),
        pin=add_choosing_commands(main_window),
        exports=exporter.menu,
    )
    chart = BatteryChart(planner, theme, preferences, chosen)
    planner.front_changed.connect(StaggeredRepaint(main_window, canvas, pane.schedule, chart).hold)
    main_window.columns.addWidget(pane)
    main_window.bottom_tabs.insertTab(0, chart, "Battery")
    main_window.bottom_tabs.setCurrentIndex(0)
    for name, plot in (("Pareto Plot", pane.plot), ("Battery Chart", chart)):
        exporter.add_picture(name, functools.partial(paint_plot, plot), plot.size)
    exporter.add_picture("Map", canvas.paint_view, canvas.size, needs_plan=False)
