"""The comparison as a table: in words for people, and unrounded as CSV."""

from collections.abc import Iterable

from evplanner.files.exports.spreadsheet import csv_text
from evplanner.model import formatting
from evplanner.solvers.comparison.runner import Result

HEADINGS = (
    "Method", "Plans", "Best time", "Best cost", "Hypervolume", "Gap", "Run time", "Quality",
)  # fmt: skip
CSV_COLUMNS = (
    "trip", "method", "plans", "best_time_h", "best_cost", "currency", "hypervolume_share",
    "gap_h", "run_time_s", "quality", "notes",
)  # fmt: skip
_BLANK = "-"


def run_time(seconds: float) -> str:
    """`0.004 s` or `12.5 s`."""
    return f"{seconds:,.{3 if seconds < 1 else 1}f} s"


def cells(result: Result) -> tuple[str, ...]:
    """The result under `HEADINGS`."""
    label, front = result.entry.label, result.front
    if front is None:
        return label, *[_BLANK] * 6, "refused"
    plans, share = front.plans, result.hypervolume_share
    return (
        label,
        f"{len(front.landmarks):,}",
        f"{plans[0].time_h:,.3f} h" if plans else _BLANK,
        formatting.money(plans[-1].cost, front.trip.currency) if plans else _BLANK,
        _BLANK if share is None else f"{100 * share:.1f} %",
        _BLANK if result.gap_h is None else f"{result.gap_h:.3f} h",
        run_time(result.run_time_s),
        front.quality.replace("_", " "),
    )


def remarks(result: Result) -> str:
    """Why the method refused, or what it assumed."""
    return " ".join(result.front.notes) if result.front else result.refusal


def to_csv(results: Iterable[tuple[str, Result]]) -> str:
    """A row for each result, given with the name of its trip."""
    rows = []
    for trip_name, result in results:
        row: dict[str, object] = {"trip": trip_name, "method": result.entry.label}
        row |= {"quality": "refused", "notes": remarks(result)}
        if front := result.front:
            row |= {
                "plans": len(front.landmarks),
                "best_time_h": front.plans[0].time_h if front.plans else None,
                "best_cost": front.plans[-1].cost if front.plans else None,
                "currency": front.trip.currency,
                "hypervolume_share": result.hypervolume_share,
                "gap_h": result.gap_h,
                "run_time_s": result.run_time_s,
                "quality": front.quality,
            }
        rows.append(row)
    return csv_text(CSV_COLUMNS, rows)
