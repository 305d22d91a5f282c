"""What goes where on the pages of the itinerary, and in the picture."""

from evplanner.files.exports.itinerary import Itinerary
from evplanner.files.exports.navigation import first_without_coordinates, google_maps_links
from evplanner.files.exports.printing.charts import draw_battery, draw_front
from evplanner.files.exports.printing.fonts import NO_LETTER, Fonts
from evplanner.files.exports.printing.printed_page import (
    ACCENT,
    DANGER,
    GRID,
    MUTED,
    TEXT,
    WARNING,
    PrintedPage,
    StyledText,
    height_of,
)
from evplanner.files.exports.printing.route_map import RouteMap
from evplanner.files.exports.schedule_rows import ScheduleRow
from evplanner.files.exports.text import summary
from evplanner.model import formatting, wording

# All lengths are in points.
A4_WIDTH = 595.28
A4_HEIGHT = 841.89
MARGIN = 42
MAP_HEIGHT = 240
CHART_HEIGHT = 90
AXIS_LABELS_WIDTH = 30  # The room for an axis's labels.
MAX_LINES = 14  # Of one row or heading, however long its names, so that it fits a page.


def itinerary_pages(itinerary: Itinerary) -> list[PrintedPage]:
    """The totals, map and battery chart, then the schedule over as many pages as it takes."""
    flow = _PageFlow()
    page = flow.pages[0]
    width = A4_WIDTH - 2 * MARGIN
    y = _write_heading(page, itinerary) + 8
    RouteMap(page, MARGIN, y, width, MAP_HEIGHT).draw(itinerary)
    y += MAP_HEIGHT + 10
    draw_battery(
        page.axes(MARGIN + AXIS_LABELS_WIDTH, y, width - 2 * AXIS_LABELS_WIDTH, CHART_HEIGHT),
        itinerary,
    )
    flow.y = y + CHART_HEIGHT + 26
    for row in itinerary.rows:
        _write_row(flow, row)
    flow.y += 8
    for line in page.wrap(width, *_closing(itinerary, page.fonts)):
        flow.y = flow.room_for(height_of([line])).write(MARGIN, flow.y, line)
    [title, *_] = page.wrap(width - 90, StyledText(wording.title(itinerary.trip), 7, MUTED))
    for number, page in enumerate(flow.pages, start=1):
        count = StyledText(f"Page {number} of {len(flow.pages)}", 7, MUTED)
        page.write(MARGIN, A4_HEIGHT - MARGIN + 4, title)
        page.write(A4_WIDTH - MARGIN, A4_HEIGHT - MARGIN + 4, count, ha="right")
    return flow.pages


def overview(itinerary: Itinerary) -> PrintedPage:
    """One picture of the map, the front and the battery chart."""
    page = PrintedPage(A4_HEIGHT, A4_WIDTH, Fonts())
    right = page.width - MARGIN
    bottom = page.height - MARGIN - CHART_HEIGHT
    y = _write_heading(page, itinerary) + 8
    RouteMap(page, MARGIN, y, 430, bottom - y - 14).draw(itinerary)
    draw_front(page.axes(530, y, right - 530, bottom - y - 26), itinerary)
    draw_battery(
        page.axes(
            MARGIN + AXIS_LABELS_WIDTH, bottom, right - MARGIN - 2 * AXIS_LABELS_WIDTH, CHART_HEIGHT
        ),
        itinerary,
    )
    return page


class _PageFlow:
    """Fills pages from top to bottom."""

    def __init__(self) -> None:
        self.pages = [PrintedPage(A4_WIDTH, A4_HEIGHT, Fonts())]
        self.y: float = MARGIN

    def room_for(self, height: float) -> PrintedPage:
        """The page on which the next block goes: a new one, if it would not fit on the last."""
        if self.y + height > A4_HEIGHT - MARGIN - 4:
            self.pages.append(PrintedPage(A4_WIDTH, A4_HEIGHT, self.pages[0].fonts))
            self.y = MARGIN
        return self.pages[-1]


def _write_heading(page: PrintedPage, itinerary: Itinerary) -> float:
    trip = itinerary.trip
    width = page.width - 2 * MARGIN
    headline, *totals = summary(itinerary)
    departure = itinerary.leave_at(itinerary.visits[0])
    arrival = itinerary.arrive_at(itinerary.visits[-1])
    if departure and arrival:
        totals.insert(
            0,
            f"Leave {formatting.clock(departure)}, "
            f"arrive {formatting.clock(arrival, departure.date())}",
        )
    lines = page.wrap(width, StyledText(wording.title(trip), 17, bold=True))[:2]
    lines += page.wrap(
        width,
        StyledText(headline, 12, ACCENT, bold=True),
        *(StyledText(line) for line in totals),
        StyledText(wording.inline(trip.vehicle.name), colour=MUTED),
        StyledText(" ".join(itinerary.caveats), 7.5, WARNING),
    )[:MAX_LINES]
    return page.write(MARGIN, MARGIN - 6, *lines)


def _write_row(flow: _PageFlow, row: ScheduleRow) -> None:
    line_x = MARGIN + 62
    left = MARGIN + 76
    right = A4_WIDTH - MARGIN
    wrap = flow.pages[0].wrap
    drive = wrap(right - left, StyledText(row.drive and f"↓ {row.drive}", 8, MUTED))
    times = [
        StyledText(row.arrive, 9),
        StyledText(row.leave, 7.5, MUTED),
        StyledText(row.day, 7.5, ACCENT),
    ]
    times = [styled for styled in times if styled.text]
    lines = (
        wrap(right - left - 80, StyledText(row.name, 9.5, bold=True))[:3]
        + wrap(
            right - left,
            StyledText(row.action),
            StyledText(row.charger, 7.5, MUTED),
            StyledText(row.site, 7.5, MUTED),
            StyledText(row.guesses, 7.5, WARNING),
            StyledText(row.backup, 7.5, DANGER if row.stranded else MUTED),
        )[:MAX_LINES]
    )
    height = height_of(drive) + max(height_of(lines), height_of(times)) + 10
    page = flow.room_for(height)
    top = page.write(left, flow.y, *drive) + 5
    page.write(MARGIN, top, *times)
    page.write(left, top, *lines)
    page.write(right, top, StyledText(row.cost, 9.5, bold=True), ha="right")
    kind = row.visit.kind
    index = row.visit.stop_index
    centre = top + 6
    ends = [
        centre if kind == "origin" else flow.y,
        centre if kind == "destination" else flow.y + height,
    ]
    page.line([line_x] * 2, ends, color=GRID, linewidth=1.5, zorder=1)
    if index is None:
        fill = TEXT if kind == "destination" else "white"
        page.line([line_x], [centre], marker="o", ms=7, mfc=fill, mec=TEXT, mew=1.4)
    else:
        page.line([line_x], [centre], marker="o", ms=13, color=ACCENT)
        page.write(
            line_x, centre - 4.5, StyledText(str(index + 1), 7, "white", bold=True), ha="center"
        )
    flow.y += height


def _clock_in_use(itinerary: Itinerary) -> str:
    return "are local" if itinerary.visits[0].node.time_zone else "are on the origin's clock"


def _closing(itinerary: Itinerary, fonts: Fonts) -> list[StyledText]:
    links = [] if first_without_coordinates(itinerary) else google_maps_links(itinerary)
    closing = [StyledText(f"Google Maps: {name}", colour=ACCENT, url=url) for name, url in links]
    clock = (
        _clock_in_use(itinerary) if itinerary.trip.journey.departure else "count from the departure"
    )
    closing.append(StyledText(f"Times of arrival and leaving {clock}.", 7.5, MUTED))
    if itinerary.credits:
        closing.append(
            StyledText(wording.inline(f"Data: {'; '.join(itinerary.credits)}"), 7.5, MUTED)
        )
    if any(letter.isprintable() for letter in fonts.missing):
        hint = f"{NO_LETTER} stands for a letter that no installed font has. Noto Sans has most."
        closing.append(StyledText(hint, 7.5, WARNING))
    return closing
