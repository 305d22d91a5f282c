"""The size of the window and of its panes: fitted to the screen at first, then remembered."""

from PySide6.QtCore import QByteArray, QEvent, QObject, QSize, Qt
from PySide6.QtWidgets import QSplitter

from evplanner.gui.main_window import MainWindow

# On a screen no larger than this, the window starts maximised.
SMALL_SCREEN = QSize(1600, 900)
_SCREEN_SHARE = 0.92
_LARGEST_AT_FIRST = QSize(2000, 1250)
_GEOMETRY = "window/geometry"


def show_on_screen(main_window: MainWindow) -> None:
    """Show the window where it last was, or else as large as suits the screen."""
    if not main_window.restoreGeometry(_remembered(main_window, _GEOMETRY)):
        room = main_window.screen().availableSize()
        main_window.resize((room * _SCREEN_SHARE).boundedTo(_LARGEST_AT_FIRST))
        if room.boundedTo(SMALL_SCREEN) == room:
            main_window.setWindowState(Qt.WindowState.WindowMaximized)
    main_window.show()


class PaneLayout(QObject):
    """Until the user drags a divider, the panes keep their usual share of the window."""

    def __init__(self, main_window: MainWindow) -> None:
        super().__init__(main_window)
        self._main_window = main_window
        self._splitters = {
            "window/columns": main_window.columns,
            "window/centre": main_window.centre,
        }
        self._dragged: set[QSplitter] = set()
        for key, splitter in self._splitters.items():
            if splitter.restoreState(_remembered(main_window, key)):
                self._dragged.add(splitter)
            splitter.splitterMoved.connect(lambda *_, moved=splitter: self._dragged.add(moved))
        main_window.columns.installEventFilter(self)
        main_window.add_command("appearance", "&Reset Panes", self._reset)
        main_window.add_command(
            "appearance", "F&ull Screen", self._toggle_full_screen, shortcut="F11"
        )
        main_window.closed.connect(self._remember)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._resize_panes()
        return False

    def _resize_panes(self) -> None:
        columns = self._main_window.columns
        centre = self._main_window.centre
        width, height = columns.width(), columns.height()
        if columns not in self._dragged:
            left = _clamped(300, 0.18 * width, 360)
            right = _clamped(430, 0.28 * width, 620)
            columns.setSizes([left, max(width - left - right - 2, 1), right])
        if centre not in self._dragged:
            bottom = _clamped(190, 0.28 * height, 340)
            centre.setSizes([max(height - bottom - 1, 1), bottom])

    def _reset(self) -> None:
        self._dragged.clear()
        self._resize_panes()

    def _toggle_full_screen(self) -> None:
        self._main_window.setWindowState(
            self._main_window.windowState() ^ Qt.WindowState.WindowFullScreen
        )

    def _remember(self) -> None:
        store = self._main_window.preferences.store
        store.setValue(_GEOMETRY, self._main_window.saveGeometry())
        for key, splitter in self._splitters.items():
            store.setValue(key, splitter.saveState() if splitter in self._dragged else "")


def _remembered(main_window: MainWindow, key: str) -> QByteArray:
    value = main_window.preferences.store.value(key)
    return value if isinstance(value, QByteArray) else QByteArray()


def _clamped(least: int, value: float, most: int) -> int:
    return max(least, min(round(value), most))
