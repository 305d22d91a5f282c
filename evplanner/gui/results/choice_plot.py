"""The planner's front on the Pareto plot, with its picks named."""

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF

from evplanner.gui.planner import Planner
from evplanner.gui.preferences import Preferences
from evplanner.gui.results.front_plot import REACH_PX, FrontPlot, FrontPosition
from evplanner.gui.results.pick_labels import leader_line, place_label
from evplanner.gui.results.series_drawing import DOT_PX, Series
from evplanner.gui.results.themed_plot import STALE_OPACITY
from evplanner.gui.theme import Theme
from evplanner.model import choosing, driving, formatting, timeline, wording
from evplanner.model.choosing import Point

_RING_PX = 20  # across the ring round a chosen plan


class ChoicePlot(FrontPlot):
    """Picking a plan here, or its label, chooses it in the planner."""

    def __init__(self, planner: Planner, theme: Theme, preferences: Preferences) -> None:
        super().__init__(theme)
        self._planner = planner
        self._preferences = preferences
        self.labels: dict[float, pg.TextItem] = {}  # by position
        self._picks = self.add_marker(10)
        self._pin = self.add_marker(15)
        self.leader_lines = pg.PlotCurveItem()
        self.view_box.addItem(self.leader_lines, ignoreBounds=True)
        self.setMinimumHeight(170)
        self.picked.connect(self._choose)
        self.view_box.sigTransformChanged.connect(self._arrange_labels)
        planner.front_changed.connect(self._front_changed)
        preferences.units_changed.connect(self._front_changed)
        planner.plan_changed.connect(self._plan_changed)
        planner.state_changed.connect(self._state_changed)

    def points_in_frame(self) -> list[Point]:
        points = super().points_in_frame()
        return points and points + self._pinned_points()

    def describe(self, at: FrontPosition) -> str:
        trip = at.front.trip
        plan = at.front.at(at.position)
        lines = [super().describe(at), wording.against_fastest(at.front, plan)]
        if len(driving.cruising_speeds(trip)) > 1:
            speed_kmh = timeline.usual_cruise_kmh(trip, plan)
            lines.append(f"Driving at about {formatting.speed(speed_kmh, self._preferences.miles)}")
        return "\n".join(filter(None, lines))

    def position_at(self, pixel: QPointF, reach_px: float = REACH_PX) -> FrontPosition | None:
        for position, label in self.labels.items():
            if not self.dragging and label.sceneBoundingRect().contains(pixel):
                return FrontPosition(self.series[0].front, position)
        return super().position_at(pixel, reach_px)

    def redraw(self) -> None:
        super().redraw()
        for label in self.labels.values():
            self.view_box.removeItem(label)
        self.labels = {}
        points = []
        for position, name in self._names().items():
            label = pg.TextItem(name, self.colours.text)
            self.labels[position] = label
            label.textItem.document().setDocumentMargin(1)
            points.append(choosing.point_at(self.series[0].front, position))
            label.setPos(*points[-1])
            self.view_box.addItem(label, ignoreBounds=True)
        pen = self.pen(self.colours.base, 1)
        self._picks.setData(pos=points, symbol="d", size=14, pen=pen, brush=self.colours.text)
        self._arrange_labels()
        self._draw_pin()

    def _names(self) -> dict[float, str]:
        if not self.series or len(self.series[0].front.landmarks) < 2:
            return {}
        names: dict[float, list[str]] = {}
        for name, pick in choosing.PICKS.items():
            names.setdefault(pick(self.series[0].front), []).append(name)
        return {position: ", ".join(names[position]).capitalize() for position in sorted(names)}

    def _arrange_labels(self) -> None:
        """Put each label by its point, clear of the plans, the legend and the other labels."""
        room = self.view_box.sceneBoundingRect()
        points = [self.pixel_of(label.x(), label.y()) for label in self.labels.values()]
        obstacles = [_square(point, _RING_PX) for point in points]
        for drawing in self.drawings:
            obstacles += [_square(self.pixel_of(*dot), DOT_PX + 1) for dot in drawing.shown_points]
        if self.legend.items:
            obstacles.append(self.legend.sceneBoundingRect())
        line_ends = []
        for label, point in zip(self.labels.values(), points, strict=True):
            size = label.textItem.boundingRect().size()
            box = place_label(point, size, room, obstacles, points)
            obstacles.append(box)
            offset = point - box.topLeft()
            label.setAnchor((offset.x() / box.width(), offset.y() / box.height()))
            line = leader_line(box, point)
            if line is not None:
                line_ends += [self.value_at(line.p1()), self.value_at(line.p2())]
        self.leader_lines.setData(
            x=[end.x() for end in line_ends],
            y=[end.y() for end in line_ends],
            connect="pairs",
            pen=self.pen(self.colours.muted, 1),
        )

    def _pinned_points(self) -> list[Point]:
        if not (self._planner.pinned and self.series):
            return []
        trip, plan = self._planner.pinned
        comparable = trip.currency == self.series[0].front.trip.currency
        return [Point(plan.time_h, plan.cost)] if comparable else []

    def _draw_pin(self) -> None:
        pen = self.pen(self.colours.pinned)
        self._pin.setData(pos=self._pinned_points(), symbol="s", size=13, pen=pen, brush=None)

    def _choose(self, _front: object, position: float) -> None:
        self._planner.choose(position)

    def _front_changed(self) -> None:
        front = self._planner.front
        self.set_series([Series(front, miles=self._preferences.miles)] if front else [])

    def _plan_changed(self) -> None:
        self.mark(self._planner.front, self._planner.position)
        self._draw_pin()

    def _state_changed(self) -> None:
        self.view_box.setOpacity(STALE_OPACITY if self._planner.faded else 1)


def _square(centre: QPointF, side_px: float) -> QRectF:
    return QRectF(centre.x() - side_px / 2, centre.y() - side_px / 2, side_px, side_px)
