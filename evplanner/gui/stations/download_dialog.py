"""Downloading the stations near a journey."""

import dataclasses

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLineEdit, QScrollArea, QVBoxLayout, QWidget

from evplanner.gui.fields import FlagField, Form, Note, Section, TextField
from evplanner.gui.stations.context import DialogContext, LibraryRequest
from evplanner.gui.stations.dialog import LoadedStations, StationLoader, StationsDialog
from evplanner.gui.stations.settings import service_key
from evplanner.model.errors import InputError
from evplanner.sources.area import Area
from evplanner.sources.options import Options
from evplanner.sources.progress import Reporter
from evplanner.sources.services import SERVICES, download_stations
from evplanner.sources.services.service import Account
from evplanner.sources.stations import library_stations

_TICKED_AT_FIRST = ("tesla", "sc")
_INDENT = 24


class DownloadDialog(StationsDialog):
    """Nothing is sent until the user presses Download. Keys stay in the settings file."""

    def __init__(
        self, parent: QWidget, context: DialogContext, request: LibraryRequest | None = None
    ) -> None:
        super().__init__(parent, context, "Get Stations", "Download", request)
        self._store = context.preferences.store
        self.ticks: dict[str, FlagField] = {}
        self.keys: dict[str, TextField] = {}
        self.addresses: dict[str, TextField] = {}
        self._fetched: dict[str, Account] = {}  # so that going back asks no service twice
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 0, 8, 0)
        column.setSpacing(3)
        addresses = Section("Addresses")
        for source in SERVICES:
            self._add_service(source, column, addresses.form)
        column.addWidget(addresses)
        column.addStretch()
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroller.setWidget(page)
        if self.has_area:
            words = "Stations near the journey are downloaded, and kept in your library for later."
            self.source_column.addWidget(Note(words))
        else:
            words = "Choose an origin and a destination on the map first: they set the area."
            self.source_column.addWidget(Note(words, "warning"))
            self.go.setEnabled(False)
        self.source_column.addWidget(scroller, 1)

    def loader(self) -> StationLoader:
        wanted = self._accounts()
        trip = self.trip
        fetched = self._fetched
        if not wanted:
            raise InputError("tick at least one service")

        def find(options: Options, area: Area | None, reporter: Reporter) -> LoadedStations:
            near_journey = area or Area.along_road(trip)
            assert near_journey, "Download is disabled without a journey on the map"
            summaries: list[str] = []
            failures: list[str] = []
            for source, account in wanted.items():
                if fetched.get(source) != account:
                    summary, troubles = download_stations(source, account, near_journey, reporter)
                    summaries.append(summary)
                    failures += troubles
                    if not troubles:
                        fetched[source] = account
            stations = library_stations(options, area, reporter)
            summary = "\n\n".join(filter(None, (*summaries, stations.summary)))
            return LoadedStations(
                dataclasses.replace(stations, summary=summary), warnings=tuple(failures)
            )

        return find

    def _add_service(self, source: str, column: QVBoxLayout, addresses: Form) -> None:
        service = SERVICES[source]
        ticked = bool(
            self._store.value(service_key(source, "ticked"), source in _TICKED_AT_FIRST, bool)
        )
        self.ticks[source] = FlagField(service.format.title, ticked)
        details = Form()
        details.setContentsMargins(_INDENT, 0, 0, 8)
        details.addRow(Note(service.about))
        if service.key_from:
            saved = str(self._store.value(service_key(source, "key"), ""))
            key = TextField("Your key", saved, placeholder=f"free from {service.key_from}")
            key.editor.setEchoMode(QLineEdit.EchoMode.Password)
            key.editor.setAccessibleName(f"Your key for {service.format.title}")
            details.add(key, "Kept in your settings on this computer, and never in a trip")
            self.keys[source] = key
        column.addWidget(self.ticks[source])
        column.addLayout(details)
        saved = str(self._store.value(service_key(source, "url"), ""))
        self.addresses[source] = TextField(service.format.title, saved, placeholder=service.url)
        addresses.add(self.addresses[source], "Leave it empty for the usual address")

    def _accounts(self) -> dict[str, Account]:
        """Those of the ticked services. Every field is remembered."""
        for name, fields in ("ticked", self.ticks), ("key", self.keys), ("url", self.addresses):
            for source, field in fields.items():
                if isinstance(field, TextField):
                    field.commit()
                self._store.setValue(service_key(source, name), field.value)
        accounts = {}
        for source, service in SERVICES.items():
            key = self.keys[source].value if service.key_from else ""
            if self.ticks[source].value:
                if service.key_from and not key:
                    self.keys[source].setFocus()
                    raise InputError(f"enter your key for {service.format.title}, or untick it")
                accounts[source] = Account(self.addresses[source].value or service.url, key)
        return accounts
