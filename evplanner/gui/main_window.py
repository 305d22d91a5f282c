"""The window's frame: the shared state, and the places where each area puts its parts."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QCloseEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QMainWindow, QMenu, QSplitter, QTabWidget, QToolBar, QWidget

from evplanner.gui.document import Document
from evplanner.gui.fields import commit_typing
from evplanner.gui.planner import Planner
from evplanner.gui.preferences import Preferences
from evplanner.gui.theme import Theme, icon
from evplanner.model.trip import Trip

# The sections of each menu and of the toolbar, in order.
MENUS = {
    "&File": ("new", "open", "save", "export", "quit"),
    "&Edit": ("undo", "clipboard", "items", "find"),
    "&View": ("zoom", "layout", "units", "appearance"),
    "&Plan": ("solve", "choose", "car", "stations", "research"),
    "&Help": ("help", "about"),
}
TOOLBAR = ("file", "trip", "undo", "tools", "zoom", "method", "solve")
# The sections whose buttons show their text beside the icon.
LABELLED = ("trip", "solve")
MESSAGE_MS = 8000

Shortcut = QKeySequence.StandardKey | str


class MainWindow(QMainWindow):
    """Parameters on the left, the network in the middle, results on the right."""

    appeared = Signal()  # once, when the window is on screen and may ask questions
    closed = Signal()  # the user has agreed to close it
    ending = Signal()  # the program is about to end, with or without that agreement

    def __init__(self, trip: Trip) -> None:
        super().__init__()
        self.preferences = Preferences(self)
        self.theme = Theme(self, self.preferences.dark)
        self.document = Document(trip, self)
        self.planner = Planner(self.document, self)
        # Replaced by the area that saves files: asks before unsaved work would be lost.
        self.may_discard: Callable[[], bool] = lambda: True
        self._has_appeared = False

        self.side_tabs = QTabWidget(documentMode=True)
        self.side_tabs.tabBar().setAccessibleName("Parameters")
        self.bottom_tabs = QTabWidget(documentMode=True)
        self.bottom_tabs.tabBar().setAccessibleName("Charts and tables")
        self.centre = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
        self.centre.addWidget(self.bottom_tabs)
        self.columns = QSplitter(childrenCollapsible=False, handleWidth=1)
        self.columns.addWidget(self.side_tabs)
        self.columns.addWidget(self.centre)
        self.columns.setStretchFactor(1, 1)
        self.setCentralWidget(self.columns)

        self.toolbar = QToolBar("Toolbar", movable=False, iconSize=QSize(20, 20))
        self.toolbar.toggleViewAction().setVisible(False)
        self.addToolBar(self.toolbar)
        self._toolbar_ends = {section: self.toolbar.addSeparator() for section in TOOLBAR}
        for end in self._toolbar_ends.values():
            end.setVisible(False)
        self._menu_ends: dict[str, tuple[QMenu, QAction]] = {}
        self.menus = [self.menuBar().addMenu(title) for title in MENUS]
        for menu, sections in zip(self.menus, MENUS.values(), strict=True):
            self._menu_ends |= {section: (menu, menu.addSeparator()) for section in sections}

    def add_command(
        self,
        section: str,
        text: str,
        slot: Callable[[], object],
        *,
        shortcut: Shortcut | Sequence[Shortcut] = (),
        icon_name: str = "",
        toolbar: str = "",
    ) -> QAction:
        """Add an action to a section of the menus, and to one of the toolbar if named."""
        action = QAction(text, self)
        given = [shortcut] if isinstance(shortcut, Shortcut) else shortcut
        # Qt fires neither of two equal shortcuts.
        keys = dict.fromkeys(QKeySequence(each).toString() for each in given)
        action.setShortcuts([QKeySequence(key) for key in keys if key])
        action.triggered.connect(commit_typing)
        action.triggered.connect(lambda: slot())
        if icon_name:
            action.setIcon(icon(icon_name))
        self.add_to_menu(section, action)
        if toolbar:
            self.add_to_toolbar(toolbar, action)
        return action

    def add_to_menu(self, section: str, action: QAction) -> None:
        """Add an action, or a submenu's `menuAction()`, at the end of a section."""
        menu, end = self._menu_ends[section]
        menu.insertAction(end, action)

    def add_submenu(self, section: str, title: str) -> QMenu:
        """Add an empty submenu at the end of a section."""
        menu = QMenu(title, self)
        self.add_to_menu(section, menu.menuAction())
        return menu

    def add_to_toolbar(self, section: str, item: QAction | QWidget) -> None:
        """Add an action or a widget at the end of a section."""
        end = self._toolbar_ends[section]
        end.setVisible(section != TOOLBAR[-1])
        if isinstance(item, QWidget):
            self.toolbar.insertWidget(end, item)
            return
        if item.toolTip() == item.iconText() and not item.shortcut().isEmpty():
            keys = item.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            item.setToolTip(f"{item.toolTip()} ({keys})")
        self.toolbar.insertAction(end, item)
        if section in LABELLED:
            button = self.toolbar.widgetForAction(item)
            button.setProperty("toolButtonStyle", Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

    def open_trip(self, trip: Trip, *, modified: bool = False) -> bool:
        """Put a trip that has no file yet in the window, unless the user keeps the open one.

        With `modified`, it counts as unsaved work from the start.
        """
        commit_typing()
        if agreed := self.may_discard():
            self.document.reset(trip, modified=modified)
        return agreed

    def show_status(self, message: str) -> None:
        """Show a passing message, such as "Route copied", in the status bar."""
        self.statusBar().showMessage(message, MESSAGE_MS)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not self._has_appeared:
            self._has_appeared = True
            QTimer.singleShot(0, self, self.appeared.emit)

    def closeEvent(self, event: QCloseEvent) -> None:
        commit_typing()
        event.setAccepted(self.may_discard())
        if event.isAccepted():
            self.planner.stop()
            self.closed.emit()
