"""The battery chart and the front, on paper."""

from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from evplanner.files.exports.battery_profile import (
    TERRAIN_TOP_SOC,
    BatteryProfile,
    battery_profile,
    spread,
)
from evplanner.files.exports.itinerary import Itinerary
from evplanner.files.exports.printing.printed_page import (
    ACCENT,
    DANGER,
    GRID,
    MUTED,
    TEXT,
    draw_badge,
)
from evplanner.model import choosing, driving, formatting
from evplanner.model.choosing import Point
from evplanner.model.timeline import usual_cruise_kmh

BADGES_ACROSS = 40
DOTS_ACROSS = 45
# A marker and a colour for each cruising speed, fastest first.
SPEED_STYLES = (
    ("o", ACCENT),
    ("s", "#d9730d"),
    ("^", "#0f8f73"),
    ("v", "#c2418f"),
    ("P", "#6b5bd2"),
)


def draw_battery(axes: Axes, itinerary: Itinerary) -> None:
    """The battery's level against distance, with the terrain, the reserve and the stops."""
    unit_km, unit = formatting.distance_unit(itinerary.miles)
    reserve_soc = itinerary.trip.journey.reserve_soc
    profile = battery_profile(itinerary.trip, itinerary.plan, itinerary.annotations)
    along = profile.km / unit_km
    end = max(along[-1], 1)
    _draw_terrain(axes, profile, itinerary.miles)
    axes.plot(along, profile.soc, color=ACCENT, linewidth=1.4)
    axes.fill_between(along, profile.soc, color=ACCENT, alpha=0.12, linewidth=0)
    axes.axhline(reserve_soc, color=DANGER, linewidth=0.8, linestyle="--")
    axes.annotate(
        f"Reserve {formatting.percent(reserve_soc)}",
        xy=(0, 0),
        xytext=(3, -8),
        textcoords="offset points",
        size=7,
        color=DANGER,
    )
    stops = [visit.km / unit_km for visit in itinerary.visits if visit.stop]
    for number, place in enumerate(spread(stops, end / BADGES_ACROSS, end), start=1):
        draw_badge(axes, place, 1.12, number)
    axes.set(xlim=(0, end), ylim=(-0.18, 1.24), axisbelow=True)
    axes.set_yticks((0, 0.5, 1), [formatting.percent(share) for share in (0, 0.5, 1)])
    axes.xaxis.set_major_formatter(lambda value, _: f"{value:,.6g} {unit}")
    axes.grid(color=GRID, linewidth=0.5)


def draw_front(axes: Axes, itinerary: Itinerary) -> None:
    """Cost against time, with a marker for each cruising speed and the chosen plan ringed."""
    front = itinerary.front
    for segment in front.segments:
        ends = [front.plans[index] for index in segment]
        minutes = [plan.time_h * 60 for plan in ends]
        axes.plot(minutes, [plan.cost for plan in ends], color=ACCENT, linewidth=1.2)
    extent = choosing.extent(front)
    gap = Point(extent.time_h / DOTS_ACROSS, extent.cost / DOTS_ACROSS)
    shown = [front.plans[index] for index in choosing.spaced_landmarks(front, gap)]
    speeds_kmh = driving.cruising_speeds(front.trip)
    for speed_kmh, (marker, colour) in zip(speeds_kmh, cycle(SPEED_STYLES)):
        plans = [plan for plan in shown if usual_cruise_kmh(front.trip, plan) == speed_kmh]
        if plans:
            minutes = [plan.time_h * 60 for plan in plans]
            label = formatting.speed(speed_kmh, itinerary.miles)
            costs = [plan.cost for plan in plans]
            axes.plot(minutes, costs, marker, ms=3.5, color=colour, label=label)
    if len(speeds_kmh) > 1:
        axes.legend(loc="upper right", fontsize=7, frameon=False)
    chosen = itinerary.plan
    axes.plot(chosen.time_h * 60, chosen.cost, "o", ms=11, mfc="none", mec=TEXT, mew=1.4)
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=(1, 1.5, 3, 6, 10), integer=True))
    axes.xaxis.set_major_formatter(lambda minutes, _: formatting.duration(max(minutes, 0) / 60))
    axes.yaxis.set_major_locator(MaxNLocator(8, steps=(1, 2, 5, 10)))
    axes.yaxis.set_major_formatter(lambda cost, _: formatting.money(cost, front.trip.currency))
    axes.set_axisbelow(True)
    axes.grid(color=GRID, linewidth=0.5)


def _draw_terrain(axes: Axes, profile: BatteryProfile, miles: bool) -> None:
    top_m = profile.terrain_top_m
    if top_m is None:
        return
    unit_km, _ = formatting.distance_unit(miles)
    axes.fill_between(profile.km / unit_km, profile.terrain(), color=MUTED, alpha=0.3, linewidth=0)
    axes.annotate(
        f"Height\n{formatting.height(top_m, miles)}",
        xy=(1, TERRAIN_TOP_SOC),
        xycoords=("axes fraction", "data"),
        xytext=(2, -2),
        textcoords="offset points",
        size=6,
        color=MUTED,
    )
