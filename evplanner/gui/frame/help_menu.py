"""Help: a short guide, the shortcuts, and the credits."""

from collections.abc import Iterator

from PySide6.QtCore import Qt, qVersion
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QMenu, QTextBrowser, QVBoxLayout

from evplanner.gui import text
from evplanner.gui.main_window import MainWindow
from evplanner.gui.theme import ICONS
from evplanner.locations import RESOURCES, user_folder

_PAGES = RESOURCES / "help"


def install(main_window: MainWindow) -> None:
    """Add the Help menu's commands."""
    main_window.add_command("help", "&Getting Started", lambda: _guide(main_window), shortcut="F1")
    main_window.add_command(
        "help", "Keyboard &Shortcuts", lambda: _shortcuts(main_window), shortcut="Ctrl+/"
    )
    about = main_window.add_command("about", f"&About {text.APP_NAME}", lambda: _about(main_window))
    about.setMenuRole(QAction.MenuRole.AboutRole)


class HelpDialog(QDialog):
    """A page to read, which can stay open beside the window."""

    def __init__(self, main_window: MainWindow, title: str, html: str) -> None:
        super().__init__(main_window)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(600, 600)
        self.browser = QTextBrowser(openExternalLinks=True)
        self.browser.setAccessibleName(title)
        self.browser.setSearchPaths([str(ICONS)])
        self.browser.document().setDocumentMargin(16)
        self.browser.setHtml(html)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(self.browser)
        layout.addWidget(buttons)


def _show(main_window: MainWindow, title: str, html: str) -> None:
    same = [page for page in main_window.findChildren(HelpDialog) if page.windowTitle() == title]
    for page in same:
        page.close()
    HelpDialog(main_window, title, html).show()


def _read(name: str) -> str:
    return (_PAGES / name).read_text(encoding="utf-8")


def _guide(main_window: MainWindow) -> None:
    _show(main_window, "Getting Started", _read("guide.html"))


def _shortcuts(main_window: MainWindow) -> None:
    html = ""
    for menu in main_window.menus:
        if rows := "".join(_shortcut_rows(menu)):
            html += f'<h3>{menu.menuAction().iconText()}</h3><table width="100%">{rows}</table>'
    _show(main_window, "Keyboard Shortcuts", html + _read("gestures.html"))


def _shortcut_rows(menu: QMenu) -> Iterator[str]:
    for action in menu.actions():
        if submenu := QMenu.menuInAction(action):
            yield from _shortcut_rows(submenu)
        elif keys := action.shortcuts():
            typed = " or ".join(
                key.toString(QKeySequence.SequenceFormat.NativeText) for key in keys
            )
            name = text.escape(action.iconText().rstrip("…"))
            yield f'<tr><td width="50%">{name}</td><td><b>{text.escape(typed)}</b></td></tr>'


def _about(main_window: MainWindow) -> None:
    from importlib.metadata import version

    folder = text.escape(str(user_folder()))
    html = _read("about.html").format(version=version("evplanner"), qt=qVersion(), folder=folder)
    _show(main_window, f"About {text.APP_NAME}", html)
