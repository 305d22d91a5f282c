"""The size of the network, for the status bar."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLabel

from evplanner.gui.document import Document
from evplanner.model import formatting
from evplanner.model.network import Network

DELAY_MS = 30
_ROADS = {"links": "", "straight": "straight roads", "highways": "on highways"}


class NetworkSummary(QLabel):
    """`12 stations · 2 places · 20 links`."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._counted: Network | None = None
        # Delayed, so that counting a register does not add to the work of opening it.
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._timer.timeout.connect(self._count)
        document.changed.connect(self._timer.start)

    def _count(self) -> None:
        network = self._document.trip.network
        if network is self._counted:
            return
        self._counted = network
        stations = sum(1 for node in network.nodes if node.chargers)
        numbers = {
            "station": stations,
            "place": len(network.nodes) - stations,
            "link": len(network.links),
        }
        parts = [formatting.count(number, noun) for noun, number in numbers.items() if number]
        self.setText(" · ".join(filter(None, [*parts, _ROADS[network.roads]])))
