"""The Export menu."""

import functools
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, QSize, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from evplanner.files import exports
from evplanner.files.disk import write_atomically
from evplanner.files.exports.itinerary import Itinerary
from evplanner.files.exports.navigation import require_coordinates
from evplanner.files.exports.text import to_text
from evplanner.gui import text
from evplanner.gui.choosers import Kinds, file_to_save
from evplanner.gui.document import Document
from evplanner.gui.fields import commit_typing
from evplanner.gui.planner import Planner
from evplanner.gui.progress import run_with_progress
from evplanner.gui.results.chosen_itinerary import ChosenItinerary
from evplanner.gui.results.directions import DirectionsDialog
from evplanner.gui.results.pictures import Paint, picture
from evplanner.gui.theme import icon
from evplanner.model import wording
from evplanner.model.errors import InputError, PlannerError
from evplanner.sources.progress import Reporter

_ROUTE_COMMANDS = {
    ".json": ("Route as JSON…", "Ctrl+E"),
    ".pdf": ("Itinerary as PDF…", "Ctrl+P"),
    ".gpx": ("GPX for a Navigator…", ""),
    ".geojson": ("GeoJSON…", ""),
    ".csv": ("Schedule as CSV…", ""),
}


class Exporter(QObject):
    """Writes files in the background. Nothing of a stale result can be exported."""

    exported = Signal(str)  # a message for the status bar

    def __init__(
        self, parent: QWidget, document: Document, planner: Planner, chosen: ChosenItinerary
    ) -> None:
        super().__init__(parent)
        self._parent = parent
        self._document = document
        self._planner = planner
        self._chosen = chosen
        self.menu = QMenu("&Export", parent, icon=icon("export-variant"))
        self._needs_plan: dict[QAction, bool] = {}
        for suffix, (name, shortcut) in _ROUTE_COMMANDS.items():
            self._add(name, functools.partial(self._export_route, suffix), shortcut)
        self.menu.addSeparator()
        self._add("Copy Schedule as Text", self._copy, "Ctrl+Shift+C")
        self._add("Google Maps Link…", self._show_directions)
        self.menu.addSeparator()
        self._add("Whole Front as JSON…", self._export_front)
        planner.state_changed.connect(self._refresh)
        self._refresh()

    def add_picture(
        self, name: str, paint: Paint, size: Callable[[], QSize], *, needs_plan: bool = True
    ) -> None:
        """Offer what a view shows as PNG or SVG."""

        def export() -> None:
            kinds = {"PNG picture": (".png",), "SVG drawing": (".svg",)}
            path = self._ask(name.lower(), kinds)
            if path:
                content = picture(paint, size(), name, vector=path.suffix.lower() == ".svg")
                self._write(path, lambda: content)

        action = self.menu.addAction(f"{name} as PNG or SVG…")
        action.triggered.connect(export)
        self._needs_plan[action] = needs_plan
        self._refresh()

    def _add(self, name: str, export: Callable[[Itinerary], None], shortcut: str = "") -> None:
        def run() -> None:
            commit_typing()
            try:
                if self._planner.stale or not self._chosen.itinerary:
                    raise InputError("The trip has just changed. Export once it is solved again.")
                export(self._chosen.itinerary)
            except InputError as error:
                self._show_failure(error)

        action = self.menu.addAction(name)
        action.setShortcut(QKeySequence(shortcut))
        action.triggered.connect(run)
        self._needs_plan[action] = True

    def _refresh(self) -> None:
        planner = self._planner
        for action, needs_plan in self._needs_plan.items():
            action.setEnabled(not planner.stale and (planner.plan is not None or not needs_plan))

    def _export_route(self, suffix: str, itinerary: Itinerary) -> None:
        kind = exports.FORMATS[suffix]
        if kind.needs_coordinates:
            require_coordinates(itinerary, kind.name)
        path = self._ask("route", {kind.name: (suffix,)})
        if path:
            self._write(path, lambda: exports.render(itinerary.annotated(), path))

    def _export_front(self, itinerary: Itinerary) -> None:
        path = self._ask("front", {"JSON": (".json",)})
        if path:
            self._write(path, lambda: exports.front_json(itinerary.front))

    def _copy(self, itinerary: Itinerary) -> None:
        def copy(schedule: str) -> None:
            QApplication.clipboard().setText(schedule)
            self.exported.emit("Schedule copied")

        run_with_progress(self._parent, "Copying", lambda _: to_text(itinerary.annotated()), copy)

    def _show_directions(self, itinerary: Itinerary) -> None:
        dialog = DirectionsDialog(itinerary, self._parent)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.open()

    def _ask(self, what: str, kinds: Kinds) -> Path | None:
        name = f"{wording.title(self._document.trip)} {what}"
        return file_to_save(self._parent, f"Export the {what}", kinds, name, purpose="exports")

    def _write(self, path: Path, content: Callable[[], str | bytes]) -> None:
        trip_path = self._document.path

        def write(reporter: Reporter) -> str:
            exports.refuse_to_overwrite(trip_path, path)
            data = content()
            reporter.check()
            write_atomically(path, data)
            return f"Exported to {path}"

        run_with_progress(self._parent, "Exporting", write, self.exported.emit, self._show_failure)

    def _show_failure(self, error: PlannerError) -> None:
        text.warn(self._parent, "Nothing was exported", str(error))
