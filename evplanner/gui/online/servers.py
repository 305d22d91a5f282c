"""The addresses of the router and of the address search, and the dialog that sets them."""

from typing import NamedTuple
from urllib.parse import urlsplit

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QVBoxLayout, QWidget

from evplanner.gui.fields import Form, Note
from evplanner.gui.preferences import open_store
from evplanner.sources import addresses
from evplanner.sources.real_roads import valhalla


class Server(NamedTuple):
    """A service whose address is a setting."""

    title: str
    key: str  # in the settings file
    public_url: str

    @property
    def url(self) -> str:
        """The user's own address, or else the public one."""
        return self.own_url or self.public_url

    @property
    def own_url(self) -> str:
        """The address in the settings, if there is one."""
        return str(open_store().value(self.key, "")).strip()

    @property
    def host(self) -> str:
        """The name by which to tell the user where their data goes."""
        return _host_of(self.url) or self.url


ROUTER = Server("&Router (Valhalla)", "online/router_url", valhalla.PUBLIC_URL)
ADDRESS_SEARCH = Server("&Addresses (Nominatim)", "online/address_url", addresses.PUBLIC_URL)


class ServersDialog(QDialog):
    """An empty field stands for the public server."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Online Servers")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(520)
        self.fields: dict[Server, QLineEdit] = {}
        form = Form()
        for server in ROUTER, ADDRESS_SEARCH:
            field = QLineEdit(server.own_url, placeholderText=server.public_url)
            field.setAccessibleName(server.title.replace("&", ""))
            form.addRow(server.title, field)
            self.fields[server] = field
        self.refusal = Note(tone="danger")
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self._save)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(18, 16, 18, 14)
        layout.setSpacing(12)
        layout.addLayout(form)
        layout.addWidget(
            Note("Leave a field empty to use the public server. Nothing is sent until you ask.")
        )
        layout.addWidget(self.refusal)
        layout.addStretch()
        layout.addWidget(buttons)

    def _save(self) -> None:
        for field in self.fields.values():
            if field.text().strip() and not _host_of(field.text().strip()):
                self.refusal.say("Give a whole web address, such as http://localhost:8002.")
                field.setFocus()
                return
        store = open_store()
        for server, field in self.fields.items():
            store.setValue(server.key, field.text().strip())
        self.accept()


def _host_of(url: str) -> str | None:
    try:
        parts = urlsplit(url)
    except ValueError:
        return None
    return parts.hostname if parts.scheme in ("http", "https") else None
