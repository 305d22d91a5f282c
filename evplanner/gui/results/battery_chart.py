"""The battery's level along the trip."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF
from PySide6.QtGui import QColor, QMouseEvent

from evplanner.files.exports.battery_profile import (
    TERRAIN_TOP_SOC,
    BatteryProfile,
    battery_profile,
    spread,
)
from evplanner.files.exports.itinerary import Itinerary
from evplanner.files.exports.schedule_rows import ScheduleRow
from evplanner.geo.arcs import Floats
from evplanner.gui.planner import Planner
from evplanner.gui.preferences import Preferences
from evplanner.gui.results.callout import Callout
from evplanner.gui.results.chosen_itinerary import ChosenItinerary
from evplanner.gui.results.stop_badges import StopBadges, badge_width_px
from evplanner.gui.results.themed_plot import STALE_OPACITY, ThemedPlot
from evplanner.gui.theme import Theme
from evplanner.model import formatting

REACH_PX = 18
_BADGE_SOC = 1.12  # The stops' numbers stand in a row above a full battery.


class BatteryChart(ThemedPlot):
    """The chosen plan with its numbered stops, the terrain, the reserve, and the pinned plan."""

    def __init__(
        self, planner: Planner, theme: Theme, preferences: Preferences, chosen: ChosenItinerary
    ) -> None:
        super().__init__(theme, "Battery level along the trip")
        self._planner = planner
        self._preferences = preferences
        self._chosen = chosen
        self._pinned: Itinerary | None = None  # as it was when chosen, with its annotations
        self.callout = Callout(self)
        self.reserve = pg.InfiniteLine(angle=0)
        self.pinned_level = pg.PlotCurveItem(antialias=True)
        self.level = pg.PlotCurveItem(antialias=True, fillLevel=0)
        self.terrain = pg.PlotCurveItem(antialias=True, fillLevel=0, pen=None)
        self.highlight = pg.PlotCurveItem(antialias=True)
        self._badges = StopBadges(self.view_box, self.colours)
        self._vias = pg.ScatterPlotItem(
            symbol="d", size=12, pen=None, antialias=True, useCache=False
        )
        # The keys stand in the right margin, where no plan goes.
        self.reserve_key = pg.TextItem("Reserve", anchor=(0, 0.5))
        self.pinned_key = pg.TextItem("- - Pinned", anchor=(0, 0))
        self.terrain_key = pg.TextItem("Height", anchor=(0, 0.5))
        for key in self.reserve_key, self.pinned_key, self.terrain_key:
            key.setParentItem(self.getPlotItem())
        self.set_right_margin(self.pinned_key.boundingRect().width())
        lines = (self.terrain, self.level, self.pinned_level, self.reserve, self.highlight)
        for item in *lines, self._vias:
            self.view_box.addItem(item, ignoreBounds=True)
        self.y_axis.setTicks([[(share, formatting.percent(share)) for share in (0, 0.5, 1)]])
        self.x_axis.wording = self._distance_tick
        self.setMinimumHeight(110)
        chosen.changed.connect(self.redraw)
        self.view_box.sigResized.connect(self.redraw)
        planner.hover_changed.connect(self._show_hover)
        planner.state_changed.connect(self._dim)
        self.redraw()

    def redraw(self) -> None:
        itinerary = self._chosen.itinerary
        colours = self.colours
        self.set_message("" if itinerary else "Once there is a plan, its battery level shows here.")
        if itinerary is None:
            return
        profile = battery_profile(itinerary.trip, itinerary.plan, itinerary.annotations)
        along = self._along(profile.km)
        fill = QColor(colours.accent)
        fill.setAlpha(36)
        self.level.setData(along, profile.soc, pen=self.pen(colours.accent), brush=fill)
        pinned_end = self._draw_pinned(itinerary)
        end = max(along[-1], pinned_end, 1.0)
        self.setRange(xRange=(-0.015 * end, 1.015 * end), yRange=(-0.03, 1.24), padding=0)
        # The last terrain stays until the annotations come, so that it does not flicker.
        if itinerary.annotations:
            self._draw_terrain(profile)
        self._draw_places(itinerary.rows, end)
        self._draw_reserve(itinerary.trip.journey.reserve_soc)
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

    def _draw_pinned(self, chosen: Itinerary) -> float:
        """Draw the pinned plan, if there is one, and return where it ends."""
        self.pinned_key.setVisible(self._planner.pinned is not None)
        if self._planner.pinned is None:
            self._pinned = None
            self.pinned_level.setData([], [])
            return 0.0
        trip, plan = self._planner.pinned
        if plan is chosen.plan:
            self._pinned = chosen
        known = self._pinned if self._pinned and self._pinned.plan is plan else None
        profile = battery_profile(trip, plan, known.annotations if known else None)
        along = self._along(profile.km)
        self.pinned_level.setData(
            along, profile.soc, pen=self.pen(self.colours.pinned, dashed=True)
        )
        self.pinned_key.setColor(self.colours.pinned)
        self.pinned_key.setPos(self.view_box.geometry().topRight() - QPointF(0, 6))
        return float(along[-1])

    def _draw_terrain(self, profile: BatteryProfile) -> None:
        top_m = profile.terrain_top_m
        self.terrain.setVisible(top_m is not None)
        self.terrain_key.setVisible(top_m is not None)
        if top_m is None:
            return
        fill = QColor(self.colours.muted)
        fill.setAlpha(80)
        self.terrain.setData(self._along(profile.km), profile.terrain(), brush=fill)
        height = formatting.height(top_m, self._preferences.miles)
        self.terrain_key.setText(f"Height\n{height}", self.colours.muted)
        self._place_key(self.terrain_key, TERRAIN_TOP_SOC)

    def _draw_reserve(self, reserve_soc: float) -> None:
        self.reserve.setValue(reserve_soc)
        self.reserve.setPen(self.pen(self.colours.danger, 1, dashed=True))
        self.reserve_key.setText(f"Reserve\n{formatting.percent(reserve_soc)}", self.colours.danger)
        self._place_key(self.reserve_key, reserve_soc)

    def _place_key(self, key: pg.TextItem, soc: float) -> None:
        level = self.view_box.mapFromViewToItem(self.getPlotItem(), QPointF(0, soc))
        key.setPos(self.view_box.geometry().right(), level.y())

    def _draw_places(self, rows: tuple[ScheduleRow, ...], end: float) -> None:
        vias = [row.visit for row in rows if row.visit.kind == "via"]
        socs = [via.arrival_soc for via in vias]
        self._vias.setData(self._along([via.km for via in vias]), socs, brush=self.colours.text)
        places = self._along([row.visit.km for row in self._stops()])
        widest_px = badge_width_px(len(places))
        gap = widest_px * end / max(self.view_box.width(), 1)
        centres = [
            self.view_box.mapFromView(QPointF(x, _BADGE_SOC))
            for x in spread(list(places), gap, end)
        ]
        self._badges.place(centres, self.colours)

    def _show_hover(self) -> None:
        hovered = self._planner.hovered_stop
        row = next((row for row in self._stops() if row.visit.stop_index == hovered), None)
        self.highlight.setVisible(row is not None)
        self.callout.hide()
        if row:
            [x] = self._along([row.visit.km])
            socs = [row.visit.arrival_soc, row.visit.departure_soc]
            self.highlight.setData([x, x], socs, pen=self.pen(self.colours.text, 5))
            self.callout.show_at(x, row.visit.arrival_soc, f"{row.heading}\n{row.action}")

    def _stops(self) -> list[ScheduleRow]:
        itinerary = self._chosen.itinerary
        return [row for row in itinerary.rows if row.visit.stop] if itinerary else []

    def _along(self, kilometres: Floats | list[float]) -> Floats:
        unit_km, _ = formatting.distance_unit(self._preferences.miles)
        return np.asarray(kilometres) / unit_km

    def _distance_tick(self, value: float, _spacing: float) -> str:
        _, unit = formatting.distance_unit(self._preferences.miles)
        return f"{value:,.6g} {unit}"

    def _dim(self) -> None:
        self.view_box.setOpacity(STALE_OPACITY if self._planner.faded else 1)
