"""The user's settings, which outlive any one trip."""

import os
import re
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal

from evplanner.files.disk import read_bytes
from evplanner.files.user_data import set_aside_if_damaged
from evplanner.locations import user_folder
from evplanner.model.errors import InputError

# Nothing, a comment, a [section] or a key=value.
_LINE = re.compile(r"\s*(|[;#].*|\[.*\]\s*|[^\[=\0]+=[^\0]*)")


def open_store(parent: QObject | None = None) -> QSettings:
    """The settings file. All that are open on it see one another's changes at once."""
    return QSettings(str(_path()), QSettings.Format.IniFormat, parent)


class Preferences(QObject):
    """The settings file. Each area of the window keeps its own keys in `store`."""

    units_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.read_error = ""  # why the settings could not be read
        try:
            _check(_path())
        except InputError as error:
            self.read_error = str(error)
        self.store = open_store(self)

    @property
    def miles(self) -> bool:
        """Whether distances are shown in miles. Files always hold kilometres."""
        return bool(self.store.value("units/miles", False, bool))

    def set_miles(self, miles: bool) -> None:
        """Switch between miles and kilometres."""
        self.store.setValue("units/miles", miles)
        self.units_changed.emit()

    @property
    def dark(self) -> bool | None:
        """Whether the theme is dark, or None to follow the system."""
        return {"dark": True, "light": False}.get(str(self.store.value("window/theme")))

    def set_dark(self, dark: bool | None) -> None:
        """Remember a theme."""
        self.store.setValue("window/theme", {True: "dark", False: "light", None: "system"}[dark])


def _path() -> Path:
    return user_folder() / "settings.ini"


def _check(path: Path) -> None:
    # Qt would skip what it cannot read, and then write over it.
    if not os.path.lexists(path):
        return
    with set_aside_if_damaged(path):
        for number, line in enumerate(read_bytes(path).splitlines(), start=1):
            if not _LINE.fullmatch(line.decode("utf-8-sig", "replace")):
                raise InputError(f"{path}: line {number}: is not a setting")
