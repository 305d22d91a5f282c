"""The battery chart and the front, on paper."""

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from evplanner.files.exports.itinerary import Itinerary
from evplanner.files.exports.printing.printed_page import ACCENT, DANGER, GRID, TEXT, draw_badge
from evplanner.model import formatting
from evplanner.model.timeline import battery_line, spread

BADGES_ACROSS = 40


def draw_battery(axes: Axes, itinerary: Itinerary) -> None:
    """The battery's level against distance, with the reserve and the numbered stops."""
    unit_km, unit = formatting.distance_unit(itinerary.miles)
    reserve_soc = itinerary.trip.journey.reserve_soc
    kilometres, soc = battery_line(itinerary.visits)
    along = [km / unit_km for km in kilometres]
    axes.plot(along, soc, color=ACCENT, linewidth=1.4)
    axes.fill_between(along, soc, color=ACCENT, alpha=0.12, linewidth=0)
    axes.axhline(reserve_soc, color=DANGER, linewidth=0.8, linestyle="--")
    axes.annotate(
        f"Reserve {formatting.percent(reserve_soc)}", (0, reserve_soc), (3, -8),
        textcoords="offset points", size=7, color=DANGER,
    )  # fmt: skip
    stops = [visit.km / unit_km for visit in itinerary.visits if visit.stop]
    end = max(along[-1], 1)
    for number, place in enumerate(spread(stops, end / BADGES_ACROSS, end), start=1):
        draw_badge(axes, place, 1.12, number)
    axes.set(xlim=(0, end), ylim=(min(reserve_soc - 0.18, 0), 1.24), axisbelow=True)
    axes.set_yticks((0, 0.5, 1), [formatting.percent(share) for share in (0, 0.5, 1)])
    axes.xaxis.set_major_formatter(lambda value, _: f"{value:,.6g} {unit}")
    axes.grid(color=GRID, linewidth=0.5)


def draw_front(axes: Axes, itinerary: Itinerary) -> None:
    """Cost against time, with the chosen plan ringed."""
    front = itinerary.front
    plan = itinerary.plan
    ends = [[front.plans[index] for index in segment] for segment in front.segments]
    for pair in ends:
        axes.plot(
            [p.time_h * 60 for p in pair], [p.cost for p in pair], color=ACCENT, linewidth=1.2
        )
    marks = [front.plans[index] for index in front.landmarks]
    axes.plot([p.time_h * 60 for p in marks], [p.cost for p in marks], "o", ms=3, color=ACCENT)
    axes.plot(plan.time_h * 60, plan.cost, "o", ms=11, mfc="none", mec=TEXT, mew=1.4)
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=(1, 1.5, 3, 6, 10), integer=True))
    axes.xaxis.set_major_formatter(lambda minutes, _: formatting.duration(max(minutes, 0) / 60))
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=(1, 2, 5, 10)))
    axes.yaxis.set_major_formatter(lambda cost, _: formatting.money(cost, front.trip.currency))
    axes.set_axisbelow(True)
    axes.grid(color=GRID, linewidth=0.5)
