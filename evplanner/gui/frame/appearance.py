"""View > Theme, and View > Kilometres or Miles."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from PySide6.QtGui import QAction, QActionGroup

from evplanner.gui.fields import commit_typing
from evplanner.gui.main_window import MainWindow

Value = TypeVar("Value")

_THEMES = {"Same as the &System": None, "&Light": False, "&Dark": True}
_UNITS = {"&Kilometres": False, "&Miles": True}


def install(main_window: MainWindow) -> None:
    """Add the choices, which are remembered."""
    preferences = main_window.preferences

    def set_dark(dark: bool | None) -> None:
        preferences.set_dark(dark)
        main_window.theme.force(dark)

    for action in _one_of(main_window, _UNITS, preferences.miles, preferences.set_miles):
        main_window.add_to_menu("units", action)
    themes = _one_of(main_window, _THEMES, preferences.dark, set_dark)
    main_window.add_submenu("appearance", "&Theme").addActions(themes)


def _one_of(
    main_window: MainWindow,
    options: Mapping[str, Value],
    current: Value,
    choose: Callable[[Value], None],
) -> list[QAction]:
    group = QActionGroup(main_window)
    for title, value in options.items():
        group.addAction(QAction(title, group, checkable=True, checked=value == current))
    group.triggered.connect(commit_typing)
    group.triggered.connect(lambda action: choose(options[action.text()]))
    return group.actions()
