"""The File menu and undo: new, open, save, autosave and recovery."""

from PySide6.QtGui import QAction, QKeySequence

from evplanner.gui.file_actions import history
from evplanner.gui.file_actions.autosave import Autosave
from evplanner.gui.file_actions.file_menus import Examples, RecentFiles
from evplanner.gui.file_actions.opening import Opener
from evplanner.gui.file_actions.recovery import Recovery
from evplanner.gui.file_actions.saving import Saver
from evplanner.gui.main_window import MainWindow

Key = QKeySequence.StandardKey


def install(main_window: MainWindow) -> Opener:
    """Add the File menu's commands, and undo and redo."""
    opener = Opener(main_window)
    saver = Saver(main_window)
    add = main_window.add_command
    add("new", "&New", opener.new, shortcut=Key.New, icon_name="file-outline", toolbar="file")
    add(
        "open",
        "&Open…",
        opener.browse,
        shortcut=Key.Open,
        icon_name="folder-open-outline",
        toolbar="file",
    )
    saver.saved.connect(RecentFiles(main_window, opener).add)
    Examples(main_window, opener)
    Recovery(main_window, Autosave(main_window))
    add(
        "save",
        "&Save",
        saver.save,
        shortcut=Key.Save,
        icon_name="content-save-outline",
        toolbar="file",
    )
    add("save", "Save &As…", saver.save_as, shortcut="Ctrl+Shift+S")
    add("quit", "&Quit", main_window.close, shortcut="Ctrl+Q").setMenuRole(
        QAction.MenuRole.QuitRole
    )
    history.install(main_window)
    main_window.may_discard = saver.may_discard
    return opener
