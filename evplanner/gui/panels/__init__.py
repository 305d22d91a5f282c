"""The forms and tables beside the canvas."""

import functools

from PySide6.QtCore import QObject
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from evplanner.gui.main_window import MainWindow
from evplanner.gui.panels.inspector import Inspector
from evplanner.gui.panels.journey import JourneyPanel
from evplanner.gui.panels.lazy_tab import LazyTab
from evplanner.gui.panels.problem_list import ProblemList
from evplanner.gui.panels.tables.links import LinkAdapter
from evplanner.gui.panels.tables.stations import StationAdapter
from evplanner.gui.panels.tables.tab import TableTab
from evplanner.gui.panels.trip_editor import TripEditor

_TABLE_SHARE = 0.42  # of the middle column's height


def install(main_window: MainWindow) -> None:
    """Add this area to the window."""
    editor = TripEditor(
        main_window.document,
        main_window.planner,
        main_window.preferences,
        main_window.theme,
        main_window,
    )
    editor.message.connect(main_window.show_status)
    cards = main_window.add_command(
        "car",
        "My C&harging Cards…",
        lambda: _edit_cards(editor, main_window),
        icon_name="credit-card-outline",
    )
    cards.setObjectName("charging-cards")  # The results pane finds it by this name.
    editor.cards_wanted.connect(cards.trigger)
    Panels(editor, main_window.side_tabs, main_window.bottom_tabs, main_window.centre)


# These two import their modules on first use, so that the window starts sooner.
def _edit_cards(editor: TripEditor, parent: QWidget) -> None:
    from evplanner.gui.panels.cards import CardsDialog

    CardsDialog(editor, parent).open()


def _vehicle_panel(editor: TripEditor) -> QWidget:
    from evplanner.gui.panels.vehicle import VehiclePanel

    return VehiclePanel(editor)


class Panels(QObject):
    """The tabs, and when each comes into view."""

    def __init__(
        self, editor: TripEditor, side_tabs: QTabWidget, bottom_tabs: QTabWidget, centre: QSplitter
    ) -> None:
        """`centre` is the splitter whose last pane is `bottom_tabs`."""
        super().__init__(editor)
        self._document = editor.document
        self._side_tabs = side_tabs
        self._bottom_tabs = bottom_tabs
        self._centre = centre
        self._tab_before_details: QWidget | None = None
        # The splitter's sizes before and after it was moved for a table.
        self._sizes_for_chart: list[int] = []
        self._sizes_for_table: list[int] = []

        add_tab = functools.partial(LazyTab, editor.document, editor.preferences)
        add_form = functools.partial(add_tab, side_tabs, scrolls=True)
        add_table = functools.partial(add_tab, bottom_tabs)
        self.journey = add_form("Journey", lambda: JourneyPanel(editor))
        self.vehicle = add_form("Vehicle", lambda: _vehicle_panel(editor))
        self.details = add_form("Details", lambda: Inspector(editor, side_tabs.tabBar()))
        self.stations = add_table("Stations", lambda: TableTab(StationAdapter(), editor))
        self.links = add_table("Links", lambda: TableTab(LinkAdapter(), editor))
        self.problems = ProblemList(editor.document, editor.preferences)
        bottom_tabs.addTab(self.problems, "Problems")

        editor.document.selection_changed.connect(self._selection_changed)
        side_tabs.tabBarClicked.connect(self._tab_chosen)
        bottom_tabs.tabBarClicked.connect(self._resize_bottom_pane)
        self.problems.updated.connect(self._count_problems)
        self.problems.field_wanted.connect(self._go_to_field)

    def _selection_changed(self) -> None:
        """Details come into view with a selection, and give way again when it ends."""
        tabs = self._side_tabs
        selected = bool(self._document.selection)
        showing = tabs.currentWidget() is self.details
        if selected and not showing:
            self._tab_before_details = tabs.currentWidget()
            tabs.setCurrentWidget(self.details)
        elif showing and not selected and self._tab_before_details:
            tabs.setCurrentWidget(self._tab_before_details)
            self._tab_before_details = None
        else:
            self.details.refresh()

    def _tab_chosen(self) -> None:
        self._tab_before_details = None

    def _resize_bottom_pane(self, index: int) -> None:
        """The pane is sized for a chart, which would leave a table only three rows."""
        sizes = self._centre.sizes()
        if self._bottom_tabs.widget(index) in (self.stations, self.links):
            table_px = round(sum(sizes) * _TABLE_SHARE)
            if len(sizes) == 2 and sizes[-1] < table_px:
                self._centre.setSizes([sum(sizes) - table_px, table_px])
                self._sizes_for_chart = sizes
                self._sizes_for_table = self._centre.sizes()
        elif sizes == self._sizes_for_table:  # unless the user has moved it since
            self._centre.setSizes(self._sizes_for_chart)

    def _count_problems(self) -> None:
        index = self._bottom_tabs.indexOf(self.problems)
        count = len(self.problems.problems)
        self._bottom_tabs.setTabText(index, f"Problems ({count})" if count else "Problems")
        self._bottom_tabs.setTabIcon(index, self.problems.list.item(0).icon() if count else QIcon())

    def _go_to_field(self, name: str) -> None:
        self._side_tabs.setCurrentWidget(self.journey)
        self.journey.content.go_to(name)
