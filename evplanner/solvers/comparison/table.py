"""The comparison as a table: in words for people, and unrounded as CSV."""

from collections.abc import Iterable

from evplanner.files.exports.spreadsheet import csv_text
from evplanner.model import formatting
from evplanner.model.front import Front
from evplanner.solvers.comparison.runner import MethodResult

HEADINGS = (
    "Method", "Hypervolume", "Gap", "Best time", "Best cost", "Plans", "Run time", "Quality",
)  # fmt: skip
CSV_COLUMNS = (
    "trip", "method", "plans", "best_time_h", "best_cost", "currency", "hypervolume_share",
    "gap_h", "run_time_s", "quality", "notes", "segments",
)  # fmt: skip
_BLANK = "-"


def run_time(seconds: float) -> str:
    """`0.004 s` or `12.5 s`."""
    return f"{seconds:,.{3 if seconds < 1 else 1}f} s"


def cells(result: MethodResult) -> tuple[str, ...]:
    """The result under `HEADINGS`."""
    front = result.front
    if front is None:
        return result.setup.label, *[_BLANK] * (len(HEADINGS) - 2), "refused"
    plans = front.plans
    share = result.hypervolume_share
    return (
        result.setup.label,
        _BLANK if share is None else f"{100 * share:.1f} %",
        _BLANK if result.gap_h is None else f"{result.gap_h:.3f} h",
        f"{plans[0].time_h:,.3f} h" if plans else _BLANK,
        formatting.money(plans[-1].cost, front.trip.currency) if plans else _BLANK,
        _plan_count(front),
        run_time(result.run_time_s),
        front.quality.replace("_", " "),
    )


def _plan_count(front: Front) -> str:
    """A segment holds infinitely many plans, so a count of points alone would mislead."""
    count = formatting.count(len(front.landmarks), "point")
    if front.segments:
        count += f", {formatting.count(len(front.segments), 'segment')}"
    return f"all ({count})" if front.quality == "exact" else count


def remarks(result: MethodResult) -> str:
    """Why the method refused, or what it assumed."""
    return " ".join(result.front.notes) if result.front else result.refusal


def to_csv(results: Iterable[tuple[str, MethodResult]]) -> str:
    """A row for each result, given with the name of its trip."""
    rows = []
    for trip_name, result in results:
        row: dict[str, object] = {"trip": trip_name, "method": result.setup.label}
        row |= {"quality": "refused", "notes": remarks(result)}
        if front := result.front:
            row |= {
                "plans": len(front.landmarks),
                "segments": len(front.segments),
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
