"""The Search tab, which follows the planner's solve while a population method is chosen."""

from PySide6.QtWidgets import QTabWidget

from evplanner.gui.document import Document
from evplanner.gui.panels.lazy_tab import LazyTab
from evplanner.gui.planner import Planner
from evplanner.gui.preferences import Preferences
from evplanner.gui.research.search_plots import SearchPlots
from evplanner.gui.theme import Theme
from evplanner.solvers.run import Epoch, Progress
from evplanner.solvers.settings import SETTINGS, SearchSettings


class SearchTab(LazyTab):
    """Adds itself to `tabs`, and comes to the front when such a method is chosen."""

    def __init__(
        self,
        document: Document,
        planner: Planner,
        preferences: Preferences,
        theme: Theme,
        tabs: QTabWidget,
    ) -> None:
        self.epochs: list[Epoch] = []
        super().__init__(
            document, preferences, tabs, "Search", lambda: _LivePlots(document, theme, self.epochs)
        )
        self._planner = planner
        tabs.setTabVisible(tabs.indexOf(self), False)
        planner.request_changed.connect(self._follow_method)
        planner.request_changed.connect(self._clear)
        document.changed.connect(self._clear)
        planner.progressed.connect(self._add_epochs)

    def _follow_method(self) -> None:
        searching = issubclass(SETTINGS[self._planner.request.method], SearchSettings)
        index = self._tabs.indexOf(self)
        if searching != self._tabs.isTabVisible(index):
            if not searching and self._tabs.currentWidget() is self:
                self._tabs.setCurrentIndex(0)
            self._tabs.setTabVisible(index, searching)
            if searching:
                self._tabs.setCurrentIndex(index)

    def _clear(self) -> None:
        self.epochs.clear()
        self.refresh()

    def _add_epochs(self, update: Progress) -> None:
        if update.epochs:
            self.epochs[update.epochs[0].number - 1 :] = update.epochs  # A new solve starts at 1.
            self.refresh()


class _LivePlots(SearchPlots):
    def __init__(self, document: Document, theme: Theme, epochs: list[Epoch]) -> None:
        super().__init__(theme, "While a solve runs, its search is drawn here.")
        self._document = document
        self._epochs = epochs

    def refresh(self) -> None:
        self.display(self._epochs, self._document.trip.currency)
