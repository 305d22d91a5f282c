"""The battery's level along the trip."""

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF
from PySide6.QtGui import QColor, QMouseEvent, QPainter
from PySide6.QtWidgets import QGraphicsRectItem

from evplanner.files.exports.itinerary import ScheduleRow
from evplanner.gui.canvas.marks import TAG_HEIGHT_PX, paint_tag, tag_width_px
from evplanner.gui.planner import Planner
from evplanner.gui.preferences import Preferences
from evplanner.gui.results.callout import Callout
from evplanner.gui.results.chosen_itinerary import ChosenItinerary
from evplanner.gui.results.themed_plot import STALE_OPACITY, ThemedPlot
from evplanner.gui.theme import Colours, Theme
from evplanner.model import formatting
from evplanner.model.timeline import battery_line, spread, timeline

REACH_PX = 18
_BADGE_SOC = 1.12  # The stops' numbers stand in a row above a full battery.


class BatteryChart(ThemedPlot):
    """The chosen plan with its numbered stops, the pinned plan dashed, and the reserve."""

    def __init__(
        self, planner: Planner, theme: Theme, preferences: Preferences, chosen: ChosenItinerary
    ) -> None:
        super().__init__(theme, "Battery level along the trip")
        self._planner = planner
        self._preferences = preferences
        self._chosen = chosen
        self.callout = Callout(self)
        self.reserve = pg.InfiniteLine(angle=0)
        self.pinned_level = pg.PlotCurveItem(antialias=True)
        self.level = pg.PlotCurveItem(antialias=True, fillLevel=0)
        self.highlight = pg.PlotCurveItem(antialias=True)
        self._badges = _Badges(self.view_box, self.colours)
        self._vias = pg.ScatterPlotItem(symbol="d", size=12, pen=None, antialias=True)
        # The keys stand in the right margin, where no plan goes.
        self.reserve_key = pg.TextItem("Reserve", anchor=(0, 0.5))
        self.pinned_key = pg.TextItem("- - Pinned", anchor=(0, 0))
        for key in self.reserve_key, self.pinned_key:
            key.setParentItem(self.getPlotItem())
        self.set_right_margin(self.pinned_key.boundingRect().width())
        for item in self.level, self.pinned_level, self.reserve, self.highlight, self._vias:
            self.view_box.addItem(item, ignoreBounds=True)
        self.y_axis.setTicks([[(share, formatting.percent(share)) for share in (0, 0.5, 1)]])
        self.x_axis.wording = self._distance_tick
        self.setMinimumHeight(110)
        # Not `chosen.changed`, which comes again with the annotations. `chosen` hears these first.
        planner.plan_changed.connect(self.redraw)
        preferences.units_changed.connect(self.redraw)
        self.view_box.sigResized.connect(self.redraw)
        planner.hover_changed.connect(self._show_hover)
        planner.state_changed.connect(self._dim)
        self.redraw()

    def redraw(self) -> None:
        itinerary = self._chosen.itinerary
        colours = self.colours
        pinned = self._planner.pinned
        self.set_message("" if itinerary else "Once there is a plan, its battery level shows here.")
        if not itinerary:
            return
        km, soc = battery_line(itinerary.visits)
        pinned_km, pinned_soc = battery_line(timeline(*pinned)) if pinned else ([], [])
        fill = QColor(colours.accent)
        fill.setAlpha(36)
        self.level.setData(self._along(km), soc, pen=self.pen(colours.accent), brush=fill)
        dashed = self.pen(colours.pinned, dashed=True)
        self.pinned_level.setData(self._along(pinned_km), pinned_soc, pen=dashed)
        [end] = self._along([max(*km, *pinned_km, 1.0)])
        self.setRange(xRange=(-0.015 * end, 1.015 * end), yRange=(-0.03, 1.24), padding=0)
        self._draw_places(itinerary.rows, end)
        self._draw_reserve(itinerary.trip.journey.reserve_soc)
        self.pinned_key.setVisible(pinned is not None)
        self.pinned_key.setColor(colours.pinned)
        self.pinned_key.setPos(self.view_box.geometry().topRight())
        self._show_hover()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        def gap_px(row: ScheduleRow) -> float:
            [x] = self._along([row.visit.km])
            return abs(self.pixel_of(x, 0).x() - event.position().x())

        nearest = min(self._stops(), key=gap_px, default=None)
        near = nearest and gap_px(nearest) <= REACH_PX
        self._planner.hover(nearest.visit.stop_index if nearest and near else None)

    def leaveEvent(self, event: QEvent) -> None:
        self._planner.hover(None)

    def _draw_reserve(self, reserve_soc: float) -> None:
        self.reserve.setValue(reserve_soc)
        self.reserve.setPen(self.pen(self.colours.danger, 1, dashed=True))
        self.reserve_key.setText(f"Reserve\n{formatting.percent(reserve_soc)}", self.colours.danger)
        level = self.view_box.mapFromViewToItem(self.getPlotItem(), QPointF(0, reserve_soc))
        self.reserve_key.setPos(self.view_box.geometry().right(), level.y())

    def _draw_places(self, rows: tuple[ScheduleRow, ...], end: float) -> None:
        vias = [row.visit for row in rows if row.visit.kind == "via"]
        socs = [via.arrival_soc for via in vias]
        self._vias.setData(self._along([via.km for via in vias]), socs, brush=self.colours.text)
        places = self._along([row.visit.km for row in self._stops()])
        widest_px = _badge_px(len(places))
        places = spread(places, widest_px * end / max(self.view_box.width(), 1), end)
        centres = [self.view_box.mapFromView(QPointF(x, _BADGE_SOC)) for x in places]
        self._badges.place(centres, self.colours)

    def _show_hover(self) -> None:
        hovered = self._planner.hovered_stop
        row = next((row for row in self._stops() if row.visit.stop_index == hovered), None)
        self.highlight.setVisible(row is not None)
        self.callout.hide()
        if row:
            x = self._along([row.visit.km] * 2)
            socs = [row.visit.arrival_soc, row.visit.departure_soc]
            self.highlight.setData(x, socs, pen=self.pen(self.colours.text, 5))
            self.callout.show_at(x[0], socs[0], f"{row.heading}\n{row.action}")

    def _stops(self) -> list[ScheduleRow]:
        itinerary = self._chosen.itinerary
        return [row for row in itinerary.rows if row.visit.stop] if itinerary else []

    def _along(self, kilometres: list[float]) -> list[float]:
        unit_km, _ = formatting.distance_unit(self._preferences.miles)
        return [km / unit_km for km in kilometres]

    def _distance_tick(self, value: float, _spacing: float) -> str:
        return f"{value:,.6g} {formatting.distance_unit(self._preferences.miles)[1]}"

    def _dim(self) -> None:
        self.view_box.setOpacity(STALE_OPACITY if self._planner.faded else 1)


class _Badges(QGraphicsRectItem):
    """The stops' numbers, as one item: a text item for each is slow to make and to move."""

    def __init__(self, view_box: pg.ViewBox, colours: Colours) -> None:
        super().__init__(view_box)
        self._view_box = view_box
        self._colours = colours
        self._centres = list[QPointF]()

    def place(self, centres: list[QPointF], colours: Colours) -> None:
        self._centres = centres
        self._colours = colours
        self.setRect(self._view_box.rect())
        self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for number, centre in enumerate(self._centres, 1):
            box = QRectF(0, 0, _badge_px(number), TAG_HEIGHT_PX)
            box.moveCenter(centre)
            paint_tag(painter, box, str(number), self._colours.accent, self._colours.base)


def _badge_px(number: int) -> float:
    """Narrower than on the map, so that twenty fit in a row on a small screen."""
    return max(tag_width_px(str(number)) - 4, TAG_HEIGHT_PX)
