"""The comparison's figures as PNG files."""

import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from evplanner.files.disk import write_atomically
from evplanner.model.errors import InputError
from evplanner.model.front import Front
from evplanner.solvers.comparison.runner import MethodResult
from evplanner.solvers.comparison.table import run_time
from evplanner.solvers.run import exploration_percent

_MARKERS = "os^Dx"
_MANY_PLANS = 40
_DPI = 150


def write_figures(results: Sequence[MethodResult], folder: Path, name: str) -> list[Path]:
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


def _figures(results: Sequence[MethodResult]) -> Iterator[tuple[str, Figure]]:
    yield "fronts", _fronts(results)
    yield "run-times", _run_times(results)
    for result in results:
        if result.epochs:
            yield re.sub(r"[^\w.]+", "-", result.setup.label), _search(result)


def _fronts(results: Sequence[MethodResult]) -> Figure:
    figure = Figure(figsize=(8, 5), layout="constrained")
    axes = figure.subplots()
    for index, result in enumerate(results):
        if result.front and result.front.plans:
            _draw_front(axes, result.front, _plain(result.setup.label), index)
    axes.set(xlabel="Time (h)", ylabel=_cost_label(results[0]), title="Fronts")
    axes.grid(alpha=0.3)
    if axes.lines:
        axes.legend()
    return figure


def _draw_front(axes: Axes, front: Front, label: str, index: int) -> None:
    """The first front is the exact one: solid, and on top. The others are hollow and larger."""
    colour = f"C{index}"
    style: dict[str, Any] = {"color": colour, "marker": _MARKERS[index % len(_MARKERS)]}
    dense = len(front.landmarks) > _MANY_PLANS
    if index == 0:
        style |= {"markersize": 3 if dense else 4.5, "zorder": 4}
    else:
        style |= {"markersize": 6 if dense else 9, "fillstyle": "none", "markeredgewidth": 0.7}
    points = [(plan.time_h, plan.cost) for plan in front.plans]
    lines = [(points[first], points[second]) for first, second in front.segments]
    axes.add_collection(LineCollection(lines, colors=colour, linewidths=2.2, zorder=3))
    times_h, costs = zip(*(points[landmark] for landmark in front.landmarks), strict=True)
    axes.plot(times_h, costs, linestyle="", **style)
    # The legend's sample has a line only where the front has segments.
    axes.plot([], [], linestyle="-" if lines else "", linewidth=2.2, label=label, **style)


def _run_times(results: Sequence[MethodResult]) -> Figure:
    figure = Figure(figsize=(8, 1.4 + 0.45 * len(results)), layout="constrained")
    axes = figure.subplots()
    rows = range(len(results))
    bars = axes.barh(rows, [r.run_time_s for r in results], color=[f"C{row}" for row in rows])
    axes.bar_label(bars, [run_time(result.run_time_s) for result in results], padding=4)
    axes.set_yticks(rows, [_plain(result.setup.label) for result in results])
    axes.set(xlabel="Run time (s)", title="Run times")
    axes.margins(x=0.12)
    axes.invert_yaxis()
    return figure


def _search(result: MethodResult) -> Figure:
    figure = Figure(figsize=(12, 3.6), layout="constrained")
    figure.suptitle(_plain(result.setup.label))
    times, costs, balance = figure.subplots(1, 3)
    epochs = result.epochs
    numbers = range(1, len(epochs) + 1)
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


def _cost_label(result: MethodResult) -> str:
    return _plain(f"Cost ({result.front.trip.currency})" if result.front else "Cost")


def _plain(text: str) -> str:
    return text.replace("$", r"\$")  # Matplotlib would read it as the start of a formula.
