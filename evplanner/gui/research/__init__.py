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
    from evplanner.gui.research.compare_view import CompareView


def install(main_window: MainWindow) -> None:
    """Add this area to the window."""
    choice = MethodChoice(main_window)
    main_window.add_to_toolbar("method", method_box(choice))

    # The dialogs wait until they are asked for, so that the window starts sooner.
    @functools.cache
    def compare_view() -> "CompareView":
        from evplanner.gui.research.compare_view import CompareView

        return CompareView(main_window, choice)

    generator = functools.cache(lambda: GeneratorDialog(main_window))
    commands = [
        main_window.add_command("research", text, slot, icon_name=icon_name)
        for text, slot, icon_name in (
            ("Compare &Methods…", lambda: compare_view().present(), "chart-scatter-plot"),
            ("Generate &Network…", lambda: generator().open(), "dice-multiple-outline"),
            ("&Write Model…", lambda: export_model(main_window, choice), "function-variant"),
        )
    ]
    page = LazyTab(
        main_window.document,
        main_window.preferences,
        main_window.side_tabs,
        "Solver",
        lambda: SolverPanel(main_window, choice, commands),
        scrolls=True,
    )
    choice.changed.connect(page.refresh)
    last = main_window.side_tabs.indexOf(page)
    main_window.side_tabs.tabBar().moveTab(
        last, last - 1
    )  # The selection's details stay at the end.
    SearchTab(main_window, choice)
