"""The automatic layout, as a command."""

from PySide6.QtCore import QObject

from evplanner.gui.canvas.camera import Camera
from evplanner.gui.canvas.editor import CanvasEditor
from evplanner.gui.canvas.scene import is_map
from evplanner.gui.tasks import Task
from evplanner.model import edits, formatting
from evplanner.model.trip import Trip


def with_auto_layout(trip: Trip) -> Trip:
    """The trip with every node where the layout puts it."""
    from evplanner.geo.layout import lay_out  # networkx is slow to import

    positions = lay_out(trip.network, trip.journey.origin).round(3).tolist()
    places = zip(trip.network.nodes, positions, strict=True)
    return edits.change_each_node(trip, {node.id: {"x": x, "y": y} for node, (x, y) in places})


def can_auto_layout(trip: Trip) -> bool:
    """Whether nodes may be moved freely. On a map or with implied roads, they set distances."""
    return bool(trip.network.nodes) and trip.network.roads == "links" and not is_map(trip)


class AutoLayout(QObject):
    """Runs the layout in the background. An edit made meanwhile cancels it."""

    def __init__(self, editor: CanvasEditor, camera: Camera) -> None:
        super().__init__(editor.canvas)
        self._canvas = editor.canvas
        self._document = editor.document
        self._camera = camera
        self._task: Task | None = None
        self._document.changed.connect(self._stop)

    def start(self) -> None:
        """Lay the whole network out afresh."""
        self._stop()
        trip = self._document.trip
        self._task = Task(lambda _: with_auto_layout(trip))
        self._task.succeeded.connect(self._accept)
        self._task.failed.connect(lambda error: self._canvas.message.emit(str(error)))
        self._task.start()
        self._canvas.message.emit("Laying out…")

    def _accept(self, trip: Trip) -> None:
        links = zip(self._document.trip.network.links, trip.network.links, strict=True)
        changed = sum(before.km != after.km for before, after in links)
        self._document.edit("Automatic layout", trip)
        self._camera.fit_all()
        message = (
            f"{formatting.count(changed, 'estimated length')} followed the nodes. Undo goes back."
        )
        self._canvas.message.emit(message if changed else "")

    def _stop(self) -> None:
        if self._task:
            self._task.abandon()
            self._task = None
