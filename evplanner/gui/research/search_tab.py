"""The Search tab, which follows the planner's solve while a population method is chosen."""

from evplanner.gui.main_window import MainWindow
from evplanner.gui.panels.lazy_tab import LazyTab
from evplanner.gui.research.choice import MethodChoice
from evplanner.gui.research.search_plots import SearchPlots
from evplanner.solvers.run import Epoch, Progress
from evplanner.solvers.settings import SETTINGS, SearchSettings


class SearchTab(LazyTab):
    """Adds itself to the bottom tabs, and comes to the front when such a method is chosen."""

    def __init__(self, main_window: MainWindow, choice: MethodChoice) -> None:
        self.epochs: list[Epoch] = []
        super().__init__(
            main_window.document,
            main_window.preferences,
            main_window.bottom_tabs,
            "Search",
            lambda: _LivePlots(main_window, self.epochs),
        )
        self._choice = choice
        self._tabs.setTabVisible(self._tabs.indexOf(self), False)
        choice.changed.connect(self._follow_method)
        choice.changed.connect(self._forget)
        main_window.document.changed.connect(self._forget)
        main_window.planner.progressed.connect(self._take)

    def _follow_method(self) -> None:
        searching = issubclass(SETTINGS.get(self._choice.method, object), SearchSettings)
        index = self._tabs.indexOf(self)
        if searching != self._tabs.isTabVisible(index):
            if not searching and self._tabs.currentWidget() is self:
                self._tabs.setCurrentIndex(0)
            self._tabs.setTabVisible(index, searching)
            if searching:
                self._tabs.setCurrentIndex(index)

    def _forget(self) -> None:
        self.epochs.clear()
        self.refresh()

    def _take(self, news: Progress) -> None:
        if news.epochs:
            self.epochs[news.epochs[0].number - 1 :] = news.epochs  # A new solve starts at 1.
            self.refresh()


class _LivePlots(SearchPlots):
    def __init__(self, main_window: MainWindow, epochs: list[Epoch]) -> None:
        super().__init__(main_window.theme, "While a solve runs, its search is drawn here.")
        self._document, self._epochs = main_window.document, epochs

    def refresh(self) -> None:
        self.display(self._epochs, self._document.trip.currency)
