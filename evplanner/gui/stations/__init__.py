"""Importing, downloading and keeping stations. The dialogs are loaded on first use."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from evplanner.gui import choosers
from evplanner.gui.main_window import MainWindow
from evplanner.gui.progress import run_with_progress
from evplanner.gui.stations.context import DialogContext, LibraryRequest
from evplanner.gui.stations.following import DownloadOffer, JourneyFollower
from evplanner.sources.progress import Reporter

if TYPE_CHECKING:
    from evplanner.sources.stations import Opened

KINDS = {
    "Stations and links": (
        ".csv",
        ".tsv",
        ".txt",
        ".xlsx",
        ".json",
        ".geojson",
        ".graphml",
        ".kml",
        ".kmz",
        ".gpx",
        ".xml",
    )
}


def install(main_window: MainWindow) -> None:
    """Add this area to the window."""
    context = dialog_context(main_window)
    offer = DownloadOffer(lambda: get_stations(main_window, context), main_window)
    main_window.addToolBarBreak()
    main_window.addToolBar(offer)
    JourneyFollower(context, main_window.planner, offer, main_window)
    main_window.add_command(
        "stations",
        "&Get Stations…",
        lambda: get_stations(main_window, context),
        icon_name="cloud-download-outline",
    )
    importing = main_window.add_command(
        "stations",
        "&Import Stations or Links…",
        lambda: import_files(main_window, context),
        shortcut="Ctrl+I",
        icon_name="table-arrow-down",
    )
    main_window.add_to_menu("export", importing)
    main_window.add_command(
        "stations",
        "Station &Library…",
        lambda: open_library(main_window, context),
        icon_name="database-outline",
    )


def dialog_context(main_window: MainWindow) -> DialogContext:
    """The parts of the window that the dialogs need."""
    return DialogContext(
        main_window.document,
        main_window.preferences,
        lambda trip: main_window.open_trip(trip, modified=True),
        main_window.show_status,
    )


def import_stations(main_window: MainWindow, paths: Sequence[Path] = ()) -> None:
    """Import files for the open trip, such as those dropped on the window."""
    import_files(main_window, dialog_context(main_window), paths=paths)


def import_files(
    parent: QWidget,
    context: DialogContext,
    request: LibraryRequest | None = None,
    paths: Sequence[Path] = (),
) -> None:
    """Import files, asking for them if none is given."""
    paths = paths or choosers.files_to_open(parent, "Import stations", KINDS, purpose="stations")

    def work(reporter: Reporter) -> "Opened":
        from evplanner.sources.stations import open_files  # The importers are slow to load.

        # Prices that name no currency are each site's own, whichever trip is open.
        return open_files(paths, currency="", encoding="", reporter=reporter)

    def show(opened: "Opened") -> None:
        from evplanner.gui.stations.import_dialog import ImportDialog

        ImportDialog(parent, context, request).begin(opened)

    if paths:
        run_with_progress(parent, "Opening the file", work, show)


def get_stations(
    parent: QWidget, context: DialogContext, request: LibraryRequest | None = None
) -> None:
    """Offer downloads for the area of the request, or else of the open trip."""
    from evplanner.gui.stations.download_dialog import DownloadDialog

    DownloadDialog(parent, context, request).open()


def open_library(parent: QWidget, context: DialogContext) -> None:
    """Show what the library holds, to add it to the trip or to remove some."""
    from evplanner.gui.stations.library_dialog import LibraryDialog

    LibraryDialog(parent, context).open()
