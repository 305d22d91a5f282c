"""The automatic layout, as a command."""

from PySide6.QtCore import QObject

from evplanner.gui.canvas.camera import Camera
from evplanner.gui.canvas.editor import Editor
from evplanner.gui.canvas.scene import is_map
from evplanner.gui.tasks import Task
from evplanner.model import edits, formatting
from evplanner.model.trip import Trip


def tidied(trip: Trip) -> Trip:
    """The trip with every node where the layout puts it."""
    from evplanner.geo.layout import lay_out  # networkx is slow to import

    positions = lay_out(trip.network, trip.journey.origin).round(3).tolist()
    places = zip(trip.network.nodes, positions, strict=True)
    return edits.change_each_node(trip, {node.id: {"x": x, "y": y} for node, (x, y) in places})


def can_tidy(trip: Trip) -> bool:
    """Whether positions are only a drawing. On a map or with implied roads they are facts."""
    return bool(trip.network.nodes) and trip.network.roads == "links" and not is_map(trip)


class Tidying(QObject):
    """Lays out in the background. An edit made meanwhile calls it off."""

    def __init__(self, editor: Editor, camera: Camera) -> None:
        super().__init__(editor.canvas)
        self._canvas, self._document, self._camera = editor.canvas, editor.document, camera
        self._task: Task | None = None
        self._document.changed.connect(self._stop)

    def start(self) -> None:
        """Lay the whole network out afresh."""
        self._stop()
        trip = self._document.trip
        self._task = Task(lambda _: tidied(trip))
        self._task.succeeded.connect(self._take)
        self._task.failed.connect(lambda error: self._canvas.said.emit(str(error)))
        self._task.start()
        self._canvas.said.emit("Laying out…")

    def _take(self, trip: Trip) -> None:
        links = zip(self._document.trip.network.links, trip.network.links, strict=True)
        changed = sum(before.km != after.km for before, after in links)
        self._document.edit("Automatic layout", trip)
        self._camera.fit_all()
        news = (
            f"{formatting.count(changed, 'estimated length')} followed the nodes. Undo goes back."
        )
        self._canvas.said.emit(news if changed else "")

    def _stop(self) -> None:
        if self._task:
            self._task.abandon()
            self._task = None
