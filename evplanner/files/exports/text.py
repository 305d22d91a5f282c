"""The schedule as plain text, for a message or a terminal."""

from evplanner.files.exports.itinerary import Itinerary
from evplanner.files.exports.navigation import first_without_coordinates, google_maps_links
from evplanner.files.exports.schedule_rows import ScheduleRow
from evplanner.model import formatting, wording


def to_text(itinerary: Itinerary) -> str:
    """The totals, the schedule, what is guessed and, with coordinates, links to directions."""
    trip = itinerary.trip
    blocks = [
        [wording.title(trip), *summary(itinerary)],
        [line for row in itinerary.rows for line in _lines(row)],
        itinerary.caveats,
    ]
    if not first_without_coordinates(itinerary):
        blocks.append([f"{name}: {address}" for name, address in google_maps_links(itinerary)])
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"


def summary(itinerary: Itinerary) -> list[str]:
    """The plan's headline, then a few lines of totals."""
    trip = itinerary.trip
    plan = itinerary.plan
    against = wording.against_fastest(itinerary.front, plan)
    # Away from the plot, it needs saying what the plan is slower than.
    against = against.replace(" slower,", " slower than the fastest plan,")
    if against and itinerary.front.quality == "cut_short":
        against += f" ({formatting.quality(itinerary.front)})"
    lines = [
        formatting.headline(plan, trip.currency),
        against,
        itinerary.totals,
        " · ".join(wording.time_parts(plan).values()),
    ]
    return [line for line in lines if line]


def _lines(row: ScheduleRow) -> list[str]:
    times = f"{row.arrive} to {row.leave}" if row.leave else row.arrive
    return [
        *([f"   ↓ {row.drive}"] if row.drive else []),
        " · ".join(filter(None, (row.heading, f"{row.day} {times}".strip(), row.cost))),
        *(f"   {line}" for line in row.details),
    ]
