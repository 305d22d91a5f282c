"""The files that hold unsaved work. Each belongs to the window that holds its lock."""

import contextlib
import uuid
from pathlib import Path
from typing import Any, Literal, NamedTuple

from PySide6.QtCore import QLockFile

from evplanner.files.json_file import read_json, validate, write_json
from evplanner.files.trip_file import trip_from_dict, trip_to_dict
from evplanner.files.user_data import check_version, make_folder, set_aside_if_damaged
from evplanner.gui.file_actions.saving import modified_ns
from evplanner.locations import user_folder
from evplanner.model.base import FrozenModel
from evplanner.model.errors import InputError
from evplanner.model.trip import Trip

FORMAT = "evplanner-autosave"
VERSION = 1


class UnsavedWork(NamedTuple):
    """A trip with unsaved changes, and the file that it came from."""

    trip: Trip
    path: Path | None


class _AutosaveModel(FrozenModel):
    format: Literal["evplanner-autosave"]
    version: Literal[1]
    path: str | None = None
    trip: dict[str, Any]


class AutosaveFile:
    """One autosave file and its lock. The lock of a process that has died is ignored."""

    def __init__(self, file: Path | None = None) -> None:
        self.file = file or _folder() / f"{uuid.uuid4().hex}.json"
        self._lock = QLockFile(str(self.file.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # However old, a living window's lock holds.

    def claim(self) -> bool:
        """Lock the file, and return False if another window has it."""
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        """Unlock the file, so that any window can recover it."""
        self._lock.unlock()

    def clear(self) -> None:
        """Remove the file and its lock."""
        with contextlib.suppress(OSError):
            self.file.unlink()
        self.release()

    def write(self, work: UnsavedWork) -> None:
        """Lock the file and replace its content, or raise `InputError`."""
        make_folder(self.file.parent)
        if not self.claim():
            raise InputError(f"{self.file.parent}: cannot be written")
        content = {"format": FORMAT, "version": VERSION, "path": work.path and str(work.path)}
        write_json(self.file, content | {"trip": trip_to_dict(work.trip)}, compact=True)

    def read(self) -> UnsavedWork:
        """The work in the file. A damaged file is set aside, with an `InputError`."""
        with set_aside_if_damaged(self.file):
            data = read_json(self.file)
            check_version(data, VERSION, self.file)
            content = validate(_AutosaveModel, data, self.file)
            trip = trip_from_dict(content.trip, self.file)
        path = Path(content.path) if content.path else None
        # A file that has been saved since holds other work, which Save must not replace.
        outdated = path and (modified_ns(path) or 0) > (modified_ns(self.file) or 0)
        return UnsavedWork(trip, None if outdated else path)


def abandoned_autosaves() -> list[AutosaveFile]:
    """The files that no running window has locked, newest first. They are left unlocked."""
    # A kill during the first write leaves only a lock, which claiming and releasing removes.
    locked = (lock.with_suffix(".json") for lock in _folder().glob("*.lock"))
    files = sorted({*_folder().glob("*.json"), *locked}, key=lambda file: -(modified_ns(file) or 0))
    candidates = [
        autosave_file for autosave_file in map(AutosaveFile, files) if autosave_file.claim()
    ]
    for autosave_file in candidates:
        autosave_file.release()
    return [autosave_file for autosave_file in candidates if autosave_file.file.exists()]


def _folder() -> Path:
    return user_folder() / "autosave"
