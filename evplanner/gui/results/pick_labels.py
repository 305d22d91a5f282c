"""Where the names of the picks stand on the Pareto plot. All lengths are in pixels."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF

_GAP_PX = 12  # clear of the ring round the chosen plan
_LIFT_PX = 5  # clear of the dot of a plan that costs about the same
_MOST_LINES_AWAY = 3
_FARTHEST_WITHOUT_LINE_PX = 18


def place_label(
    point: QPointF,
    size: QSizeF,
    room: QRectF,
    obstacles: Sequence[QRectF],
    named_points: Sequence[QPointF],
) -> QRectF:
    """The box by a point that lies inside the room and covers the fewest obstacles.

    Next, it should lie no nearer to another of `named_points`, whose name it would seem to be.
    Of equally good boxes the first of `_candidates` wins. The label of a point that is out of
    view stays with its point.
    """
    first = next(_candidates(point, size, room))
    if not room.contains(point):
        return first

    def faults(box: QRectF) -> tuple[int, bool]:
        covered = sum(1 for obstacle in obstacles if box.intersects(obstacle))
        own_distance = _distance(box, point)
        return covered, any(_distance(box, other) < own_distance for other in named_points)

    best = first
    fewest = (len(obstacles) + 1, True)
    for box in filter(room.contains, _candidates(point, size, room)):
        found = faults(box)
        if found == (0, False):
            return box
        if found < fewest:
            best = box
            fewest = found
    return best


def leader_line(box: QRectF, point: QPointF) -> QLineF | None:
    """The line from a point to its label, if that stands too far away to be read as its own."""
    line = _shortest_line(box, point)
    return line if line.length() > _FARTHEST_WITHOUT_LINE_PX else None


def _distance(box: QRectF, point: QPointF) -> float:
    return _shortest_line(box, point).length()


def _shortest_line(box: QRectF, point: QPointF) -> QLineF:
    x = min(max(point.x(), box.left()), box.right())
    y = min(max(point.y(), box.top()), box.bottom())
    return QLineF(point, QPointF(x, y))


def _candidates(point: QPointF, size: QSizeF, room: QRectF) -> Iterator[QRectF]:
    """Boxes round a point, nearest first. A front leaves its upper right and lower left free."""
    width = size.width()
    height = size.height()
    to_the_right = point.x() + _GAP_PX
    to_the_left = point.x() - _GAP_PX - width
    centred = max(min(point.x() - width / 2, room.right() - width - 1), room.left() + 1)
    for lines in range(_MOST_LINES_AWAY):
        away = lines * height
        corners = (
            (to_the_right, point.y() - _LIFT_PX - height - away),
            (to_the_left, point.y() + _LIFT_PX + away),
            (to_the_right, point.y() - height / 2 + away),
            (to_the_left, point.y() - height / 2),
            (centred, point.y() - _GAP_PX - height - away),
            (centred, point.y() + _GAP_PX + away),
        )
        for left, top in corners:
            yield QRectF(left, top, width, height)
