"""The forms and tables beside the canvas."""

from PySide6.QtCore import QObject
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QWidget

from evplanner.gui.main_window import MainWindow
from evplanner.gui.panels.editor import Editor
from evplanner.gui.panels.inspector import Inspector
from evplanner.gui.panels.journey import JourneyPanel
from evplanner.gui.panels.page import Page
from evplanner.gui.panels.problem_list import ProblemList
from evplanner.gui.panels.tables.link_sheet import LinkSheet
from evplanner.gui.panels.tables.station_sheet import StationSheet
from evplanner.gui.panels.tables.table import Table
from evplanner.gui.panels.vehicle import VehiclePanel

_TABLE_SHARE = 0.42  # of the middle column's height


def install(main_window: MainWindow) -> None:
    """Add this area to the window."""
    Panels(main_window)


class Panels(QObject):
    """The tabs, and when each comes into view."""

    def __init__(self, main_window: MainWindow) -> None:
        super().__init__(main_window)
        self._main_window = main_window
        self._before_details: QWidget | None = None
        self._made_room: tuple[list[int], list[int]] | None = None  # the sizes before and after
        editor, side, bottom = Editor(main_window), main_window.side_tabs, main_window.bottom_tabs
        self.journey = Page(main_window, side, "Journey", lambda: JourneyPanel(editor))
        self.vehicle = Page(main_window, side, "Vehicle", lambda: VehiclePanel(editor))
        self.details = Page(main_window, side, "Details", lambda: Inspector(editor))
        self.stations = Page(main_window, bottom, "Stations", lambda: Table(StationSheet(), editor))
        self.links = Page(main_window, bottom, "Links", lambda: Table(LinkSheet(), editor))
        self.problems = ProblemList(main_window)
        bottom.addTab(self.problems, "Problems")
        main_window.document.selection_changed.connect(self._selection_changed)
        side.tabBarClicked.connect(self._tab_chosen)
        bottom.tabBarClicked.connect(self._make_room)
        self.problems.updated.connect(self._count_problems)
        self.problems.field_wanted.connect(self._go_to_field)

    def _selection_changed(self) -> None:
        """Details come into view with a selection, and give way again when it ends."""
        tabs, selected = self._main_window.side_tabs, bool(self._main_window.document.selection)
        showing = tabs.currentWidget() is self.details
        if selected and not showing:
            self._before_details = tabs.currentWidget()
            tabs.setCurrentWidget(self.details)
        elif showing and not selected and self._before_details:
            tabs.setCurrentWidget(self._before_details)
            self._before_details = None
        else:
            self.details.refresh()

    def _tab_chosen(self) -> None:
        self._before_details = None

    def _make_room(self, index: int) -> None:
        """The pane is sized for a chart, which would leave a table only three rows."""
        centre, page = self._main_window.centre, self._main_window.bottom_tabs.widget(index)
        sizes = centre.sizes()
        lacking = round(sum(sizes) * _TABLE_SHARE) - sizes[-1]
        if page in (self.stations, self.links):
            if lacking > 0 and len(sizes) == 2:
                centre.setSizes([sizes[0] - lacking, sizes[1] + lacking])
                self._made_room = sizes, centre.sizes()
        elif self._made_room and self._made_room[1] == sizes:  # unless the user has moved it since
            centre.setSizes(self._made_room[0])

    def _count_problems(self) -> None:
        tabs, problems = self._main_window.bottom_tabs, self.problems
        index, count = tabs.indexOf(problems), len(problems.problems)
        tabs.setTabText(index, f"Problems ({count})" if count else "Problems")
        tabs.setTabIcon(index, problems.list.item(0).icon() if count else QIcon())

    def _go_to_field(self, name: str) -> None:
        self._main_window.side_tabs.setCurrentWidget(self.journey)
        self.journey.content.go_to(name)
