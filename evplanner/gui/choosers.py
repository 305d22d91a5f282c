"""Asks which file to open or write, starting in the folder that was last used."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QFileDialog, QWidget

from evplanner.gui import text
from evplanner.gui.preferences import open_store

# Each kind's name and its suffixes, as in {"Tables": (".csv", ".xlsx")}.
Kinds = Mapping[str, Sequence[str]]

_LONGEST_STEM = 60  # At four bytes a letter, it still fits every file system.


def file_to_open(
    parent: QWidget, title: str, kinds: Kinds, *, purpose: str = "trips"
) -> Path | None:
    """One file, or None if the user backs out. Each `purpose` remembers its own folder."""
    dialog = _dialog(parent, title, [*_filters(kinds), "All files (*)"], purpose)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return next(iter(_chosen(dialog, purpose)), None)


def files_to_open(
    parent: QWidget, title: str, kinds: Kinds, *, purpose: str = "trips"
) -> list[Path]:
    """Any number of files."""
    dialog = _dialog(parent, title, [*_filters(kinds), "All files (*)"], purpose)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    return _chosen(dialog, purpose)


def file_to_save(
    parent: QWidget, title: str, kinds: Kinds, name: str | Path, *, purpose: str = "trips"
) -> Path | None:
    """Where to write, always with a suffix of one of the kinds. Overwriting is confirmed.

    `name` is the suggestion: a path, or any text without a suffix, such as a trip's name.
    """
    filters = _filters(kinds)
    dialog = _dialog(parent, title, list(filters), purpose)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    usual = next(iter(filters.values()))[0]
    dialog.selectFile(str(name) if isinstance(name, Path) else file_stem(name) + usual)
    if not (chosen := _chosen(dialog, purpose)):
        return None
    path = chosen[0]
    if any(path.suffix.lower() in suffixes for suffixes in kinds.values()):
        return path
    path = path.with_name(path.name + filters.get(dialog.selectedNameFilter(), [usual])[0])
    # The dialog has asked only about the name as it was typed.
    question = f"Replace “{path.name}”?", "A file of that name is in the folder already."
    return None if path.exists() and not text.ask(parent, *question, "Replace") else path


def file_stem(name: str) -> str:
    """A name without the characters that some file system refuses."""
    words = re.sub(r'[\x00-\x1f<>:"/\\|?*]', " ", name).split()
    return " ".join(words)[:_LONGEST_STEM].strip(". ") or "Untitled"


def _filters(kinds: Kinds) -> dict[str, Sequence[str]]:
    return {
        f"{name} ({' '.join(f'*{suffix}' for suffix in suffixes)})": suffixes
        for name, suffixes in kinds.items()
    }


def _dialog(parent: QWidget, title: str, filters: list[str], purpose: str) -> QFileDialog:
    store = open_store()
    place = QStandardPaths.StandardLocation
    folders = (
        store.value(f"folders/{purpose}"),
        store.value("folders/trips"),
        QStandardPaths.writableLocation(place.DocumentsLocation),
    )
    start = next((f for f in folders if isinstance(f, str) and Path(f).is_dir()), Path.home())
    dialog = QFileDialog(parent, title, str(start))
    dialog.setNameFilters(filters)
    dialog.resize(780, 500)
    return dialog


def _chosen(dialog: QFileDialog, purpose: str) -> list[Path]:
    paths = [Path(name) for name in dialog.selectedFiles()] if dialog.exec() else []
    dialog.deleteLater()
    if paths:
        open_store().setValue(f"folders/{purpose}", str(paths[0].parent))
    return paths
