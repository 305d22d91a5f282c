"""The front, the chosen plan, and taking it along."""

import functools

from PySide6.QtGui import QAction

from evplanner.gui.canvas import Canvas
from evplanner.gui.main_window import MainWindow
from evplanner.gui.results.battery_chart import BatteryChart
from evplanner.gui.results.chosen_itinerary import ChosenItinerary
from evplanner.gui.results.commands import (
    add_choosing_commands,
    add_full_height_command,
    add_solve_commands,
)
from evplanner.gui.results.departure_tab import DepartureTab
from evplanner.gui.results.exporting import Exporter
from evplanner.gui.results.pane import ResultsPane
from evplanner.gui.results.pictures import paint_plot
from evplanner.gui.results.plan_view import PlanView
from evplanner.gui.results.staggered_repaint import StaggeredRepaint


def install(main_window: MainWindow, canvas: Canvas) -> None:
    """Add the results pane, the charts and their commands to the window."""
    document = main_window.document
    planner = main_window.planner
    theme = main_window.theme
    preferences = main_window.preferences
    chosen = ChosenItinerary(planner, preferences)
    chosen.failed.connect(main_window.show_status)
    exporter = Exporter(main_window, document, planner, chosen)
    exporter.exported.connect(main_window.show_status)
    main_window.add_to_menu("export", exporter.menu.menuAction())
    full_height = add_full_height_command(main_window)
    solve_commands = add_solve_commands(main_window)
    plan_view = PlanView(
        document,
        planner,
        theme,
        preferences,
        chosen,
        pin=add_choosing_commands(main_window),
        full_height=full_height,
        exports=exporter.menu,
    )
    pane = ResultsPane(
        document, planner, theme, preferences, commands=solve_commands, plan_view=plan_view
    )
    full_height.toggled.connect(pane.set_full_height)
    main_window.appeared.connect(lambda: _connect_other_areas(main_window, pane))
    chart = BatteryChart(planner, theme, preferences, chosen)
    planner.front_changed.connect(
        StaggeredRepaint(main_window, canvas, plan_view.schedule, chart).hold
    )
    main_window.columns.addWidget(pane)
    main_window.bottom_tabs.insertTab(0, chart, "Battery")
    main_window.bottom_tabs.insertTab(
        1, DepartureTab(document, planner, theme), "Best time to leave"
    )
    main_window.bottom_tabs.setCurrentIndex(0)
    for name, plot in (("Pareto Plot", pane.plot), ("Battery Chart", chart)):
        exporter.add_picture(name, functools.partial(paint_plot, plot), plot.size)
    exporter.add_picture("Map", canvas.paint_view, canvas.size, needs_plan=False)


def _connect_other_areas(main_window: MainWindow, pane: ResultsPane) -> None:
    """Let the pane lead to the commands of other areas, once all of them are installed."""
    for action in main_window.findChildren(QAction, "charging-cards"):
        pane.cards_wanted.connect(action.trigger)
    for action in main_window.findChildren(QAction, "check_real_roads"):
        pane.plan_view.schedule.offer(action)
