"""Undo and Redo, named after their steps."""

from PySide6.QtGui import QKeySequence

from evplanner.gui import text
from evplanner.gui.main_window import MainWindow


def install(main_window: MainWindow) -> None:
    """Add the two commands. Qt's ready-made ones would swallow an `&` in a step's name."""
    stack = main_window.document.undo_stack
    key = QKeySequence.StandardKey
    undo = main_window.add_command(
        "undo", "&Undo", stack.undo, shortcut=key.Undo, icon_name="undo", toolbar="undo"
    )
    redo_keys = (key.Redo, "Ctrl+Shift+Z", "Ctrl+Y")
    redo = main_window.add_command(
        "undo", "&Redo", stack.redo, shortcut=redo_keys, icon_name="redo", toolbar="undo"
    )

    def describe() -> None:
        for action, verb, step in (
            (undo, "Undo", stack.undoText()),
            (redo, "Redo", stack.redoText()),
        ):
            keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            action.setEnabled(bool(step))
            action.setText("&" + text.menu_text(f"{verb} {step}"))
            action.setIconText(verb)
            action.setToolTip(text.tooltip(f"{verb} {step}".strip() + f" ({keys})"))

    main_window.document.history_changed.connect(describe)
    describe()
