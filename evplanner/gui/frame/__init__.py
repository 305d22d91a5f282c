"""What surrounds the trip: the layout, the View and Help menus, and the status bar."""

from evplanner.gui import text
from evplanner.gui.frame import appearance, help_menu
from evplanner.gui.frame.network_summary import NetworkSummary
from evplanner.gui.frame.pane_layout import PaneLayout
from evplanner.gui.main_window import MainWindow


def install(main_window: MainWindow) -> None:
    """Finish the window, once every other area has added its parts."""
    appearance.install(main_window)
    PaneLayout(main_window)
    help_menu.install(main_window)
    main_window.statusBar().addPermanentWidget(NetworkSummary(main_window.document))
    if read_error := main_window.preferences.read_error:
        detail = f"{read_error}.\nEV Planner has started with its usual settings."
        main_window.appeared.connect(
            lambda: text.warn(main_window, "Your settings could not be read", detail)
        )
