"""The comparison's figures as PNG files."""

import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from evplanner.files.disk import write_atomically
from evplanner.model.errors import InputError
from evplanner.solvers.comparison.runner import Result
from evplanner.solvers.comparison.table import run_time
from evplanner.solvers.run import exploration_percent

_MARKERS = "os^Dx"
_DPI = 150


def write_figures(results: Sequence[Result], folder: Path, name: str) -> list[Path]:
    """Write the fronts, the run times and each population method's search; return the files."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be used as a folder: {error.strerror}") from None
    written = []
    for subject, figure in _figures([result for result in results if result.front]):
        picture = io.BytesIO()
        figure.savefig(picture, format="png", dpi=_DPI)
        written.append(folder / f"{name}-{subject}.png")
        write_atomically(written[-1], picture.getvalue())
    return written


def _figures(results: Sequence[Result]) -> Iterator[tuple[str, Figure]]:
    yield "fronts", _fronts(results)
    yield "run-times", _run_times(results)
    for result in results:
        if result.epochs:
            yield re.sub(r"[^\w.]+", "-", result.entry.label), _search(result)


def _fronts(results: Sequence[Result]) -> Figure:
    figure = Figure(figsize=(8, 5), layout="constrained")
    axes = figure.subplots()
    for index, result in enumerate(results):
        if not (front := result.front) or not front.plans:
            continue
        points, colour = [(plan.time_h, plan.cost) for plan in front.plans], f"C{index}"
        lines = [(points[first], points[second]) for first, second in front.segments]
        axes.add_collection(LineCollection(lines, colors=colour, zorder=3))
        axes.plot(
            *zip(*(points[mark] for mark in front.landmarks), strict=True),
            linestyle="", color=colour, marker=_MARKERS[index % len(_MARKERS)],
            markersize=8 if index and len(points) <= 40 else 4,
            fillstyle="none" if index else "full", markeredgewidth=0.8,
            zorder=2 if len(points) > 40 and index else 4, label=_plain(result.entry.label),
        )  # fmt: skip
    axes.set(xlabel="Time (h)", ylabel=_cost_label(results[0]), title="Fronts")
    axes.grid(alpha=0.3)
    if axes.lines:
        axes.legend()
    return figure


def _run_times(results: Sequence[Result]) -> Figure:
    figure = Figure(figsize=(8, 1.4 + 0.45 * len(results)), layout="constrained")
    axes, rows = figure.subplots(), range(len(results))
    bars = axes.barh(rows, [r.run_time_s for r in results], color=[f"C{row}" for row in rows])
    axes.bar_label(bars, [run_time(result.run_time_s) for result in results], padding=4)
    axes.set_yticks(rows, [_plain(result.entry.label) for result in results])
    axes.set(xlabel="Run time (s)", title="Run times")
    axes.margins(x=0.12)
    axes.invert_yaxis()
    return figure


def _search(result: Result) -> Figure:
    figure = Figure(figsize=(12, 3.6), layout="constrained")
    figure.suptitle(_plain(result.entry.label))
    times, costs, balance = figure.subplots(1, 3)
    epochs, numbers = result.epochs, range(1, len(result.epochs) + 1)
    times.plot(numbers, [epoch.time_h for epoch in epochs])
    times.set(ylabel="Time (h)", title="Convergence of time")
    costs.plot(numbers, [epoch.cost for epoch in epochs])
    costs.set(ylabel=_cost_label(result), title="Convergence of cost")
    exploration = exploration_percent(epochs)
    balance.plot(numbers, exploration, label="Exploration")
    balance.plot(numbers, [100 - share for share in exploration], "--", label="Exploitation")
    balance.set(ylabel="%", ylim=(0, 118), title="Exploration and exploitation")
    balance.legend(ncols=2, loc="upper center", frameon=False)
    for axes in (times, costs, balance):
        axes.set_xlabel("Epoch")
        axes.ticklabel_format(useOffset=False)
        axes.grid(alpha=0.3)
    return figure


def _cost_label(result: Result) -> str:
    return _plain(f"Cost ({result.front.trip.currency})" if result.front else "Cost")


def _plain(text: str) -> str:
    return text.replace("$", r"\$")  # Matplotlib would read it as the start of a formula.
