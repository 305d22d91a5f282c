"""A front as a table that fits a terminal."""

import math
import shutil
import sys
import textwrap
import unicodedata
from collections import Counter
from itertools import accumulate, pairwise

from evplanner.model import caveats, choosing, driving, formatting, wording
from evplanner.model.front import Front
from evplanner.model.timeline import tolls, usual_cruise_kmh

PICKS = ("fastest", "balanced", "cheapest")
PIPED_WIDTH = 100
_LEAST_WIDTH = 40
_LEAST_FOR_NAMES = 15
# A front with more plans than this is thinned, to about `_STEPS_ACROSS` along each of its axes.
_MOST_ROWS = 25
_STEPS_ACROSS = 16
_LEFT_ALIGNED = ("Pick", "Slides")
_SLIDE_KEY = (
    "A plan that slides can be made faster or cheaper by shifting charge between its stops: "
    "--max-time and --max-cost pick any point of a slide."
)


def output_width() -> int:
    """The columns that standard output has room for."""
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else PIPED_WIDTH


def front_table(
    front: Front, width: int = PIPED_WIDTH, *, every_plan: bool = False, miles: bool = False
) -> str:
    """The plans worth offering, a line each, with what is known about the whole front.

    Of a crowded front only the picks and evenly spaced plans are listed, unless `every_plan`.
    """
    width = max(width, _LEAST_WIDTH)
    picks = {name: choosing.PICKS[name.capitalize()](front) for name in PICKS}
    listed = list(front.landmarks)
    if len(listed) > _MOST_ROWS and not every_plan:
        listed = _thinned(front)
    # The balanced plan of a front with no knee lies inside a segment.
    positions = sorted({*listed, *picks.values()})
    figures = _aligned([_row(front, position, picks, miles) for position in positions])

    room = width - len(figures[0])
    stations = ["Charging at", *("; ".join(_stations(front, each)) for each in positions)]
    in_full = []
    if max(map(_columns, stations)) > room:
        stations = ["Change of stops", *_changes(front, positions)]
        in_full = [
            f"{name.capitalize()}: {'; '.join(_stations(front, position)) or 'no stop'}"
            for name, position in picks.items()
        ]
        if room < _LEAST_FOR_NAMES:
            stations = [""] * len(figures)
    table = [(a + _clipped(b, room)).rstrip() for a, b in zip(figures, stations, strict=True)]

    heading = [
        f"{wording.title(front.trip)}: {wording.front_status(front)}",
        caveats.mostly_assumed_prices(front.at(picks["balanced"])) or wording.trade_off(front),
    ]
    notes = [_SLIDE_KEY if front.segments else "", *front.notes, *caveats.of_front(front)]
    if len(listed) < len(front.landmarks):
        notes.insert(0, f"These are {len(positions)} plans along the front: --all lists every one.")
    if front.method == "exact" and front.quality == "heuristic":
        notes.append("--set prove=true searches all stations for a proof, which may take long.")
    blocks = (_wrapped(heading, width), table, _wrapped(in_full, width), _wrapped(notes, width))
    return "\n\n".join("\n".join(lines) for lines in blocks if lines)


def _thinned(front: Front) -> list[int]:
    """The indices of evenly spaced plans. Of those whose times read the same, the cheapest."""
    extent = choosing.extent(front)
    gap = choosing.Point(extent.time_h / _STEPS_ACROSS, extent.cost / _STEPS_ACROSS)
    spaced = choosing.spaced_landmarks(front, gap)
    return list({formatting.duration(front.plans[i].time_h): i for i in spaced}.values())


def _row(front: Front, position: float, picks: dict[str, float], miles: bool) -> dict[str, str]:
    """A plan's cells by their headings. Speed and Tolls are empty where they do not apply."""
    trip = front.trip
    plan = front.at(position)
    fastest = front.at(picks["fastest"])
    speed = formatting.speed(usual_cruise_kmh(trip, plan), miles)
    return {
        "Time": formatting.duration(plan.time_h),
        "Cost": formatting.money(plan.cost, trip.currency),
        "Slower": "" if plan is fastest else formatting.duration(plan.time_h - fastest.time_h),
        "Saves": ""
        if plan is fastest
        else formatting.money(fastest.cost - plan.cost, trip.currency),
        "Stops": str(len(plan.stops)),
        "Speed": speed if len(driving.cruising_speeds(trip)) > 1 else "",
        "Tolls": formatting.money(tolls(plan), trip.currency) if tolls(plan) else "",
        "Pick": ", ".join(name for name, picked in picks.items() if picked == position),
        "Slides": _slides(front, position),
    }


def _slides(front: Front, position: float) -> str:
    """Which ways a segment leads from a position."""
    faster = front.joins_next(math.ceil(position) - 1)
    cheaper = front.joins_next(int(position))
    if faster:
        return "both" if cheaper else "faster"
    return "cheaper" if cheaper else ""


def _aligned(rows: list[dict[str, str]]) -> list[str]:
    """The headings and the rows as lines of one length. An empty column is left out."""
    lines = [""] * (len(rows) + 1)
    for heading in rows[0]:
        cells = [row[heading] for row in rows]
        if any(cells):
            column = [heading, *cells]
            width = max(map(len, column))
            pad = str.ljust if heading in _LEFT_ALIGNED else str.rjust
            lines = [
                f"{line}{pad(cell, width)}  " for line, cell in zip(lines, column, strict=True)
            ]
    return lines


def _stations(front: Front, position: float) -> list[str]:
    stops = front.at(position).stops
    return [wording.inline(front.trip.network.node(stop.node).label) for stop in stops]


def _changes(front: Front, positions: list[float]) -> list[str]:
    """For each plan but the first, the stops that it has and the one above has not, and back."""
    plans = [Counter(_stations(front, position)) for position in positions]
    short = _short_names({name for plan in plans for name in plan})
    return [""] + [
        " ".join([f"+{short[x]}" for x in plan - above] + [f"-{short[x]}" for x in above - plan])
        for above, plan in pairwise(plans)
    ]


def _short_names(names: set[str]) -> dict[str, str]:
    """Each name up to its first comma, and then whatever tells it from others of that town."""
    towns = {name: name.partition(", ")[0] for name in names}
    words = {name: name.removeprefix(town).lstrip(",").split() for name, town in towns.items()}
    short = {}
    for name, town in towns.items():
        alike = [words[other] for other in names if towns[other] == town]
        own_words = [word for word in words[name] if not all(word in each for each in alike)]
        short[name] = " ".join([town, *own_words])
    return short


def _columns(text: str) -> int:
    """The width of a text in a terminal, where Chinese, Japanese and Korean letters take two."""
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def _clipped(text: str, room: int) -> str:
    if _columns(text) <= room:
        return text
    fitting = sum(used < room for used in accumulate(map(_columns, text)))
    return f"{text[:fitting].rstrip()}…" if fitting else ""


def _wrapped(paragraphs: list[str], width: int) -> list[str]:
    wrapper = textwrap.TextWrapper(width, subsequent_indent="  ", break_on_hyphens=False)
    return [line for paragraph in paragraphs for line in wrapper.wrap(paragraph)]
