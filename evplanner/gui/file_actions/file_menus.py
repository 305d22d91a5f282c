"""The menus of recent files and of examples. Each is filled as it opens."""

from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu

from evplanner.files.json_file import read_json
from evplanner.gui import text
from evplanner.gui.file_actions.opening import Opener
from evplanner.gui.file_actions.reading import is_example
from evplanner.gui.main_window import MainWindow
from evplanner.locations import EXAMPLES, FIRST_EXAMPLE

MAX_RECENT = 9
_KEY = "documents/recent"


class RecentFiles(QObject):
    """File > Open Recent."""

    def __init__(self, main_window: MainWindow, opener: Opener) -> None:
        super().__init__(main_window)
        self._store = main_window.preferences.store
        self._opener = opener
        self._menu = main_window.add_submenu("open", "Open &Recent")
        self._menu.aboutToShow.connect(self._fill)
        opener.opened.connect(self.add)

    def add(self, path: Path) -> None:
        """Put a file at the top of the list."""
        if not is_example(path):
            names = dict.fromkeys([str(path), *self._names()])
            self._store.setValue(_KEY, list(names)[:MAX_RECENT])

    def _names(self) -> list[str]:
        self._store.sync()  # Another window may have added some.
        stored = self._store.value(_KEY) or []
        # Qt reads a list of one back as plain text.
        return [str(name) for name in (stored if isinstance(stored, list) else [stored])]

    def _fill(self) -> None:
        self._menu.clear()
        paths = [Path(name) for name in self._names()]
        for number, path in enumerate(paths, start=1):
            title = f"&{number} {text.menu_text(path.name)}  –  {text.menu_text(_folder(path))}"
            _add(self._menu, title, path, self._opener)
        if paths:
            self._menu.addSeparator()
            self._menu.addAction("&Clear This List", lambda: self._store.remove(_KEY))
        else:
            self._menu.addAction("Trips that you open or save are listed here").setEnabled(False)


class Examples(QObject):
    """File > Examples, by the names of their trips."""

    def __init__(self, main_window: MainWindow, opener: Opener) -> None:
        super().__init__(main_window)
        self._opener = opener
        self._menu = main_window.add_submenu("open", "E&xamples")
        self._menu.aboutToShow.connect(self._fill)

    def _fill(self) -> None:
        if self._menu.isEmpty():
            for path in sorted(EXAMPLES.glob("*.json"), key=lambda p: (p != FIRST_EXAMPLE, p)):
                name = read_json(path).get("name") or path.stem
                _add(self._menu, text.menu_text(name), path, self._opener)


def _add(menu: QMenu, title: str, path: Path, opener: Opener) -> None:
    menu.addAction(title, lambda: opener.open(path))


def _folder(path: Path) -> str:
    """Enough of the folder to tell files of one name apart."""
    parts = path.parent.parts
    return str(path.parent if len(parts) <= 3 else Path("…", *parts[-2:]))
