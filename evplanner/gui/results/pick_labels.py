"""Where the names of the picks stand on the Pareto plot. All lengths are in pixels."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QPointF, QRectF, QSizeF

_GAP_PX = 12  # clear of the ring round the chosen plan
_LIFT_PX = 5  # clear of the dot of a plan that costs about the same
_MOST_LINES_AWAY = 3


def place_label(point: QPointF, size: QSizeF, room: QRectF, obstacles: Sequence[QRectF]) -> QRectF:
    """The box by a point that lies inside the room and covers the fewest obstacles.

    Of equally good boxes the first of `_candidates` wins. The label of a point that is out of
    view stays with its point.
    """
    best = next(_candidates(point, size, room))
    if not room.contains(point):
        return best
    fewest = len(obstacles) + 1
    for box in filter(room.contains, _candidates(point, size, room)):
        covered = sum(1 for obstacle in obstacles if box.intersects(obstacle))
        if covered == 0:
            return box
        if covered < fewest:
            best = box
            fewest = covered
    return best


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
