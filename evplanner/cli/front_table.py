"""A front as a table that fits a terminal."""

import math
import shutil
import sys
import textwrap
import unicodedata
from collections import Counter
from itertools import accumulate, pairwise

from evplanner.model import choosing, formatting, wording
from evplanner.model.front import Front

PICKS = ("fastest", "balanced", "cheapest")
PIPED_WIDTH = 100
_LEAST_WIDTH = 40
_LEAST_FOR_NAMES = 15
_FIGURES = ("Time", "Cost", "Slower", "Saves", "Stops")
_SLIDE_KEY = (
    "A plan that slides can be made faster or cheaper by shifting charge between its stops: "
    "--max-time and --max-cost pick any point of a slide."
)


def output_width() -> int:
    """The columns that standard output has room for."""
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else PIPED_WIDTH


def front_table(front: Front, width: int = PIPED_WIDTH) -> str:
    """The plans worth offering, a line each, with what is known about the whole front."""
    width = max(width, _LEAST_WIDTH)
    picks = {name: choosing.PICKS[name.capitalize()](front) for name in PICKS}
    # The balanced plan of a front with no knee lies inside a segment.
    positions = sorted({*front.landmarks, *picks.values()})
    figures = _aligned(
        [(*_FIGURES, "Pick", "Slides"), *(_row(front, each, picks) for each in positions)]
    )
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
        wording.trade_off(front),
    ]
    notes = [_SLIDE_KEY if front.segments else "", *front.notes, *wording.front_caveats(front)]
    blocks = (_wrapped(heading, width), table, _wrapped(in_full, width), _wrapped(notes, width))
    return "\n\n".join("\n".join(lines) for lines in blocks if lines)


def _row(front: Front, position: float, picks: dict[str, float]) -> tuple[str, ...]:
    plan = front.at(position)
    fastest = front.at(picks["fastest"])
    currency = front.trip.currency
    faster = front.joins_next(math.ceil(position) - 1)
    cheaper = front.joins_next(int(position))
    return (
        formatting.duration(plan.time_h),
        formatting.money(plan.cost, currency),
        "" if plan is fastest else formatting.duration(plan.time_h - fastest.time_h),
        "" if plan is fastest else formatting.money(fastest.cost - plan.cost, currency),
        str(len(plan.stops)),
        ", ".join(name for name, picked in picks.items() if picked == position),
        "both" if faster and cheaper else "faster" if faster else "cheaper" if cheaper else "",
    )


def _aligned(rows: list[tuple[str, ...]]) -> list[str]:
    """Lines of one length, with the figures to the right and the words to the left."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "".join(
            f"{cell:{'>' if index < len(_FIGURES) else '<'}{widths[index]}}  "
            for index, cell in enumerate(row)
        )
        for row in rows
    ]


def _stations(front: Front, position: float) -> list[str]:
    stops = front.at(position).stops
    return [wording.inline(front.trip.network.node(stop.node).label) for stop in stops]


def _changes(front: Front, positions: list[float]) -> list[str]:
    """For each plan but the first, the stops that it has and the one above has not, and back."""
    plans = [Counter(_stations(front, position)) for position in positions]
    towns = {name: name.partition(", ")[0] for plan in plans for name in plan}
    uses = Counter(towns.values())
    short = {name: town if uses[town] == 1 else name for name, town in towns.items()}
    return [""] + [
        " ".join([f"+{short[x]}" for x in plan - above] + [f"-{short[x]}" for x in above - plan])
        for above, plan in pairwise(plans)
    ]


def _columns(text: str) -> int:
    """Chinese, Japanese and Korean letters take two."""
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)


def _clipped(text: str, room: int) -> str:
    if _columns(text) <= room:
        return text
    fitting = sum(used < room for used in accumulate(map(_columns, text)))
    return f"{text[:fitting].rstrip()}…" if fitting else ""


def _wrapped(paragraphs: list[str], width: int) -> list[str]:
    wrapper = textwrap.TextWrapper(width, subsequent_indent="  ", break_on_hyphens=False)
    return [line for paragraph in paragraphs for line in wrapper.wrap(paragraph)]
