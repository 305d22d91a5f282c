"""Importing, downloading and keeping stations. The dialogs are loaded on first use."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from evplanner.gui import choosers
from evplanner.gui.main_window import MainWindow
from evplanner.gui.progress import run_with_progress
from evplanner.model.trip import Trip
from evplanner.sources.progress import Reporter

if TYPE_CHECKING:
    from evplanner.sources.area import Area
    from evplanner.sources.options import Options
    from evplanner.sources.stations import Opened

KINDS = {"Stations and links": (".csv", ".tsv", ".txt", ".xlsx", ".json", ".geojson", ".graphml")}


def install(main_window: MainWindow) -> None:
    """Add this area to the window."""
    main_window.add_command(
        "stations",
        "&Get Stations…",
        lambda: get_stations(main_window),
        icon_name="cloud-download-outline",
    )
    importing = main_window.add_command(
        "stations",
        "&Import Stations or Links…",
        lambda: import_stations(main_window),
        shortcut="Ctrl+I",
        icon_name="table-arrow-down",
    )
    main_window.add_to_menu("export", importing)
    main_window.add_command(
        "stations",
        "Station &Library…",
        lambda: open_library(main_window),
        icon_name="database-outline",
    )


def import_stations(
    main_window: MainWindow,
    area: "Area | None" = None,
    parent: QWidget | None = None,
    paths: Sequence[Path] = (),
    on_done: Callable[[], object] | None = None,
) -> None:
    """Import files, asking for them if none is given.

    With `on_done`, only the library is filled, and the open trip is left alone.
    """
    owner, title, currency = (
        parent or main_window,
        "Import stations",
        main_window.document.trip.currency,
    )
    paths = paths or choosers.files_to_open(owner, title, KINDS, purpose="stations")

    def work(reporter: Reporter) -> "Opened":
        from evplanner.sources.stations import open_files  # The importers are slow to load.

        return open_files(paths, currency, "", reporter)

    def show(opened: "Opened") -> None:
        from evplanner.gui.stations.import_dialog import ImportDialog

        ImportDialog(main_window, area, parent, on_done).begin(opened)

    if paths:
        run_with_progress(owner, "Opening the file", work, show)


def get_stations(
    main_window: MainWindow,
    area: "Area | None" = None,
    parent: QWidget | None = None,
    on_done: Callable[[], object] | None = None,
) -> None:
    """Offer downloads for an area, by default the open trip's. `on_done` is as above."""
    from evplanner.gui.stations.download_dialog import DownloadDialog

    DownloadDialog(main_window, area, parent, on_done).open()


def open_library(main_window: MainWindow) -> None:
    """Show what the library holds, to add it to the trip or to remove some."""
    from evplanner.gui.stations.library_dialog import LibraryDialog

    LibraryDialog(main_window).open()


def saved_options(main_window: MainWindow, trip: Trip) -> "Options":
    """The options for a trip, with the defaults and filters that the user last chose."""
    from evplanner.gui.stations.options_form import remembered_choices
    from evplanner.sources.options import Options

    return Options.for_trip(
        trip, **remembered_choices(main_window.preferences.store, trip.currency)
    )
