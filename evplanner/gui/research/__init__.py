"""The published methods in the window: choosing one, watching it, and comparing them all."""

import functools
from typing import TYPE_CHECKING

from evplanner.gui.main_window import MainWindow
from evplanner.gui.panels.lazy_tab import LazyTab
from evplanner.gui.research.choice import MethodChoice, method_box
from evplanner.gui.research.generator_dialog import GeneratorDialog
from evplanner.gui.research.model_file import export_model
from evplanner.gui.research.search_tab import SearchTab
from evplanner.gui.research.solver_panel import SolverPanel

if TYPE_CHECKING:
    from evplanner.gui.research.compare_dialog import CompareDialog


def install(main_window: MainWindow) -> None:
    """Add this area to the window."""
    document = main_window.document
    preferences = main_window.preferences
    choice = MethodChoice(main_window.planner)
    main_window.add_to_toolbar("method", method_box(choice))

    # The dialogs wait until they are asked for, so that the window starts sooner.
    @functools.cache
    def compare_dialog() -> "CompareDialog":
        from evplanner.gui.research.compare_dialog import CompareDialog

        dialog = CompareDialog(main_window, document, choice, main_window.theme)
        main_window.closed.connect(dialog.reject)
        return dialog

    @functools.cache
    def generator_dialog() -> GeneratorDialog:
        return GeneratorDialog(main_window, main_window.open_trip)

    def write_model() -> None:
        export_model(main_window, document.trip, choice, main_window.show_status)

    commands = [
        main_window.add_command("research", text, slot, icon_name=icon_name)
        for text, slot, icon_name in (
            ("Compare &Methods…", lambda: compare_dialog().present(), "chart-scatter-plot"),
            ("Generate &Network…", lambda: generator_dialog().open(), "dice-multiple-outline"),
            ("&Write Model…", write_model, "function-variant"),
        )
    ]
    side_tabs = main_window.side_tabs
    solver_tab = LazyTab(
        document,
        preferences,
        side_tabs,
        "Solver",
        lambda: SolverPanel(choice, preferences, commands),
        scrolls=True,
    )
    main_window.planner.request_changed.connect(solver_tab.refresh)
    # The selection's details stay at the end.
    last = side_tabs.indexOf(solver_tab)
    side_tabs.tabBar().moveTab(last, last - 1)
    SearchTab(
        document, main_window.planner, preferences, main_window.theme, main_window.bottom_tabs
    )
