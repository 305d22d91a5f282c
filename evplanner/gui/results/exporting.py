"""The Export menu."""

import functools
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QMenu

from evplanner.files import exports
from evplanner.files.disk import write_atomically
from evplanner.files.exports.itinerary import Itinerary
from evplanner.files.exports.navigation import require_coordinates
from evplanner.files.exports.text import to_text
from evplanner.gui import text
from evplanner.gui.choosers import Kinds, file_to_save
from evplanner.gui.fields import commit_typing
from evplanner.gui.main_window import MainWindow
from evplanner.gui.progress import run_with_progress
from evplanner.gui.results.chosen import Chosen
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

    def __init__(self, main_window: MainWindow, chosen: Chosen) -> None:
        super().__init__(main_window)
        self._main_window, self._chosen = main_window, chosen
        self.menu = QMenu("&Export", main_window, icon=icon("export-variant"))
        self._needs_plan: dict[QAction, bool] = {}
        for suffix, (name, shortcut) in _ROUTE_COMMANDS.items():
            self._add(name, functools.partial(self._export_route, suffix), shortcut)
        self.menu.addSeparator()
        self._add("Copy Schedule as Text", self._copy, "Ctrl+Shift+C")
        self._add("Google Maps Link…", self._show_directions)
        self.menu.addSeparator()
        self._add("Whole Front as JSON…", self._export_front)
        main_window.add_to_menu("export", self.menu.menuAction())
        main_window.planner.state_changed.connect(self._refresh)
        self._refresh()

    def add_picture(
        self, name: str, paint: Paint, size: Callable[[], QSize], *, needs_plan: bool = True
    ) -> None:
        """Offer what a view shows as PNG or SVG."""

        def export() -> None:
            if path := self._ask(
                name.lower(), {"PNG picture": (".png",), "SVG drawing": (".svg",)}
            ):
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
                if self._main_window.planner.stale or not self._chosen.itinerary:
                    raise InputError("The trip has just changed. Export once it is solved again.")
                export(self._chosen.itinerary)
            except InputError as error:
                self._complain(error)

        action = self.menu.addAction(name)
        action.setShortcut(QKeySequence(shortcut))
        action.triggered.connect(run)
        self._needs_plan[action] = True

    def _refresh(self) -> None:
        planner = self._main_window.planner
        for action, needs_plan in self._needs_plan.items():
            action.setEnabled(not planner.stale and (planner.plan is not None or not needs_plan))

    def _export_route(self, suffix: str, itinerary: Itinerary) -> None:
        kind = exports.FORMATS[suffix]
        if kind.needs_coordinates:
            require_coordinates(itinerary, kind.name)
        if path := self._ask("route", {kind.name: (suffix,)}):
            self._write(path, lambda: exports.render(itinerary.surveyed(), path))

    def _export_front(self, itinerary: Itinerary) -> None:
        if path := self._ask("front", {"JSON": (".json",)}):
            self._write(path, lambda: exports.front_json(itinerary.front))

    def _copy(self, itinerary: Itinerary) -> None:
        def copy(schedule: str) -> None:
            QApplication.clipboard().setText(schedule)
            self._main_window.show_status("Schedule copied")

        run_with_progress(
            self._main_window, "Copying", lambda _: to_text(itinerary.surveyed()), copy
        )

    def _show_directions(self, itinerary: Itinerary) -> None:
        dialog = DirectionsDialog(itinerary, self._main_window)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.open()

    def _ask(self, what: str, kinds: Kinds) -> Path | None:
        name = f"{wording.title(self._main_window.document.trip)} {what}"
        return file_to_save(self._main_window, f"Export the {what}", kinds, name, purpose="exports")

    def _write(self, path: Path, content: Callable[[], str | bytes]) -> None:
        main_window, trip_path = self._main_window, self._main_window.document.path

        def write(reporter: Reporter) -> str:
            exports.refuse_to_overwrite(trip_path, path)
            data = content()
            reporter.check()
            write_atomically(path, data)
            return f"Exported to {path}"

        run_with_progress(main_window, "Exporting", write, main_window.show_status, self._complain)

    def _complain(self, error: PlannerError) -> None:
        text.warn(self._main_window, "Nothing was exported", str(error))
