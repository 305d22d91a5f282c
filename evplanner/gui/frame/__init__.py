"""What surrounds the trip: the layout, the View and Help menus, and the status bar."""

from evplanner.gui import text
from evplanner.gui.frame import appearance, help_menu
from evplanner.gui.frame.arrangement import Arrangement
from evplanner.gui.frame.tally import Tally
from evplanner.gui.main_window import MainWindow


def install(main_window: MainWindow) -> None:
    """Finish the window, once every other area has added its parts."""
    appearance.install(main_window)
    Arrangement(main_window)
    help_menu.install(main_window)
    main_window.statusBar().addPermanentWidget(Tally(main_window.document))
    if trouble := main_window.preferences.trouble:
        detail = f"{trouble}.\nEV Planner has started with its usual settings."
        main_window.appeared.connect(
            lambda: text.warn(main_window, "Your settings could not be read", detail)
        )
