"""What goes where on the pages of the itinerary, and in the picture."""

from evplanner.files.exports.itinerary import Itinerary, Row
from evplanner.files.exports.navigation import google_maps_links, unplaced
from evplanner.files.exports.printing.charts import draw_battery, draw_front
from evplanner.files.exports.printing.fonts import NO_LETTER, Fonts
from evplanner.files.exports.printing.route_map import RouteMap
from evplanner.files.exports.printing.sheet import (
    ACCENT,
    DANGER,
    INK,
    MUTED,
    RULE,
    WARNING,
    Sheet,
    Words,
    height_of,
)
from evplanner.files.exports.text import summary
from evplanner.model import formatting, wording

A4 = (595.28, 841.89)
MARGIN = 42
MAP_HEIGHT, CHART_HEIGHT = 240, 90
TICKS = 30  # The room for an axis's labels.
MAX_LINES = 12  # Of one row or heading, however long its names, so that it fits a page.


def itinerary_pages(itinerary: Itinerary) -> list[Sheet]:
    """The totals, map and battery chart, then the schedule over as many pages as it takes."""
    flow = _Flow()
    sheet, width = flow.sheets[0], A4[0] - 2 * MARGIN
    y = _write_heading(sheet, itinerary) + 8
    RouteMap(sheet, MARGIN, y, width, MAP_HEIGHT).draw(itinerary)
    y += MAP_HEIGHT + 10
    draw_battery(sheet.axes(MARGIN + TICKS, y, width - TICKS, CHART_HEIGHT), itinerary)
    flow.y = y + CHART_HEIGHT + 26
    for row in itinerary.rows:
        _write_row(flow, row)
    flow.y += 8
    for line in sheet.wrap(width, *_closing(itinerary, sheet.fonts)):
        flow.y = flow.room_for(height_of([line])).write(MARGIN, flow.y, line)
    [title, *_] = sheet.wrap(width - 90, Words(wording.title(itinerary.trip), 7, MUTED))
    for number, page in enumerate(flow.sheets, start=1):
        count = Words(f"Page {number} of {len(flow.sheets)}", 7, MUTED)
        page.write(MARGIN, A4[1] - MARGIN + 4, title)
        page.write(A4[0] - MARGIN, A4[1] - MARGIN + 4, count, ha="right")
    return flow.sheets


def overview(itinerary: Itinerary) -> Sheet:
    """One picture of the map, the front and the battery chart."""
    sheet = Sheet(*A4[::-1], Fonts())
    right, bottom = sheet.width - MARGIN, sheet.height - MARGIN - CHART_HEIGHT
    y = _write_heading(sheet, itinerary) + 8
    RouteMap(sheet, MARGIN, y, 430, bottom - y - 14).draw(itinerary)
    draw_front(sheet.axes(530, y, right - 530, bottom - y - 26), itinerary)
    draw_battery(
        sheet.axes(MARGIN + TICKS, bottom, right - MARGIN - TICKS, CHART_HEIGHT), itinerary
    )
    return sheet


class _Flow:
    """Fills pages from top to bottom."""

    def __init__(self) -> None:
        self.sheets = [Sheet(*A4, Fonts())]
        self.y: float = MARGIN

    def room_for(self, height: float) -> Sheet:
        if self.y + height > A4[1] - MARGIN - 4:
            self.sheets.append(Sheet(*A4, self.sheets[0].fonts))
            self.y = MARGIN
        return self.sheets[-1]


def _write_heading(sheet: Sheet, itinerary: Itinerary) -> float:
    trip, width = itinerary.trip, sheet.width - 2 * MARGIN
    headline, *totals = summary(itinerary)
    if departure := itinerary.clock(0):
        arrival = itinerary.clock(itinerary.plan.time_h) or departure
        totals.insert(
            0,
            f"Leave {formatting.clock(departure)}, "
            f"arrive {formatting.clock(arrival, departure.date())}",
        )
    lines = sheet.wrap(width, Words(wording.title(trip), 17, bold=True))[:2]
    lines += sheet.wrap(
        width,
        Words(headline, 12, ACCENT, bold=True),
        *(Words(line) for line in totals),
        Words(wording.inline(trip.vehicle.name), colour=MUTED),
        Words(" ".join(wording.caveats(trip, itinerary.plan)), 7.5, WARNING),
    )[:MAX_LINES]
    return sheet.write(MARGIN, MARGIN - 6, *lines)


def _write_row(flow: _Flow, row: Row) -> None:
    line_x, left, right = MARGIN + 62, MARGIN + 76, A4[0] - MARGIN
    wrap = flow.sheets[0].wrap
    drive = wrap(right - left, Words(row.drive, 7.5, MUTED))
    times = [Words(row.arrive, 9), Words(row.leave, 7.5, MUTED), Words(row.day, 7.5, ACCENT)]
    times = [words for words in times if words.text]
    lines = (
        wrap(right - left - 80, Words(row.name, 9.5, bold=True))[:3]
        + wrap(
            right - left,
            Words(row.action),
            Words(row.charger, 7.5, MUTED),
            Words(row.guesses, 7.5, WARNING),
            Words(row.backup, 7.5, DANGER if row.stranded else MUTED),
        )[:MAX_LINES]
    )
    height = height_of(drive) + max(height_of(lines), height_of(times)) + 10
    sheet = flow.room_for(height)
    top = sheet.write(left, flow.y, *drive) + 5
    sheet.write(MARGIN, top, *times)
    sheet.write(left, top, *lines)
    sheet.write(right, top, Words(row.cost, 9.5, bold=True), ha="right")
    kind, index, centre = row.visit.kind, row.visit.stop_index, top + 6
    ends = [
        centre if kind == "origin" else flow.y,
        centre if kind == "destination" else flow.y + height,
    ]
    sheet.line([line_x] * 2, ends, color=RULE, linewidth=1.5, zorder=1)
    if index is None:
        fill = INK if kind == "destination" else "white"
        sheet.line([line_x], [centre], marker="o", ms=7, mfc=fill, mec=INK, mew=1.4)
    else:
        sheet.line([line_x], [centre], marker="o", ms=13, color=ACCENT)
        sheet.write(line_x, centre - 4.5, Words(str(index + 1), 7, "white", bold=True), ha="center")
    flow.y += height


def _closing(itinerary: Itinerary, fonts: Fonts) -> list[Words]:
    links = [] if unplaced(itinerary) else google_maps_links(itinerary)
    closing = [Words(f"Google Maps: {name}", colour=ACCENT, url=url) for name, url in links]
    clock = "are on the origin's clock" if itinerary.clock(0) else "count from the departure"
    closing.append(Words(f"Times of arrival and leaving {clock}.", 7.5, MUTED))
    if itinerary.credits:
        closing.append(Words(wording.inline(f"Data: {'; '.join(itinerary.credits)}"), 7.5, MUTED))
    if any(letter.isprintable() for letter in fonts.missing):
        hint = f"{NO_LETTER} stands for a letter that no installed font has. Noto Sans has most."
        closing.append(Words(hint, 7.5, WARNING))
    return closing
