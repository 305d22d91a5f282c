"""The exact solver: the whole continuous front. See `docs/developer/exact-solver.md`."""

import contextlib
import dataclasses
import math
import threading
import time
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from evplanner.jit import on_compile
from evplanner.model.errors import InputError
from evplanner.model.front import Front, Quality
from evplanner.model.infeasibility import InfeasibleError
from evplanner.model.trip import Trip
from evplanner.solvers.exact.assembly import Assembler
from evplanner.solvers.exact.problem import Problem
from evplanner.solvers.exact.records import Halt
from evplanner.solvers.exact.search import Search
from evplanner.solvers.exact.thinning import Stations
from evplanner.solvers.exact.ways import TooDenseError
from evplanner.solvers.run import Progress, Run

# Sizes in legs. From the first, the likely fastest plan is shown at once, and from the second a
# whole rough front. Past the third, the full search would take gigabytes, and is not tried.
GLIMPSE_FROM_LEGS, PREVIEW_FROM_LEGS, MAX_EXACT_LEGS = 50_000, 1_500_000, 8_000_000
PREVIEW_LEGS, FALLBACK_LEGS = 100_000, 4_000_000
GLIMPSE_SHARE, MAX_GLIMPSE_STATIONS = 1 / 6, 600
MAX_TOLERANCE_H = 1 / 60
POLL_S, REPORT_EVERY_S = 0.02, 0.1


def solve(trip: Trip, run: Run, settings: Mapping[str, Any]) -> Front:
    """The trip's front."""
    if settings:
        raise InputError(f"the exact method has no settings, but got {', '.join(settings)}")
    preparing = Progress("Preparing the solver. This happens once, and takes about half a minute.")
    with _halt_flag(run) as halt, on_compile(lambda: run.report(preparing)):
        front = _solve_any_size(trip, run, halt)
        if front is None:
            from evplanner.solvers.exact.diagnosis import explain  # SciPy is slow to load.

            run.report(Progress("No plan exists. Looking for what would help…"))
            raise InfeasibleError(explain(trip, halt))
    return front


def _solve_any_size(trip: Trip, run: Run, halt: Halt) -> Front | None:
    """The front, or None if no plan exists."""
    if trip.journey.start_soc < trip.journey.reserve_soc:
        return None
    if trip.network.roads == "links":
        return _search(trip, run, halt, stream=True)
    stations = Stations(trip)
    if run.progress and stations.legs > GLIMPSE_FROM_LEGS:
        run.report(Progress("Measuring the roads…", front=_glimpse(stations, halt)))
    if stations.legs <= PREVIEW_FROM_LEGS:
        return _search(trip, run, halt, stream=True)
    preview = _search_part(stations, PREVIEW_LEGS, run, halt)
    run.report(Progress("Looking for better plans…", front=preview))
    if stations.legs > MAX_EXACT_LEGS:
        front = _search_part(stations, FALLBACK_LEGS, run, halt)
        if not (front or preview):
            raise TooDenseError
    else:
        front = _search(trip, run, halt, stream=preview is None)
    unfinished = front is None or (halt[0] and front.quality == "cut_short")
    return preview if unfinished and preview and preview.plans else front


def _glimpse(stations: Stations, halt: Halt) -> Front | None:
    """The fastest plan by the stations most directly on the way, which is often the fastest."""
    count = min(round(len(stations) * GLIMPSE_SHARE), MAX_GLIMPSE_STATIONS)
    problem = Problem(stations.trip_with(stations.nearest(count)), halt)
    if not (search := Search(problem, halt)).find_fastest():
        return None
    plans, _ = Assembler(problem, search.archive).assemble(math.inf)
    return Front(stations.trip, "exact", "cut_short", plans)


def _search_part(stations: Stations, legs: int, run: Run, halt: Halt) -> Front | None:
    kept = stations.spread(legs)
    if (front := _search(stations.trip_with(kept), run, halt, stream=False)) is None:
        return None
    note = (
        f"The network is dense, so these plans use only the {len(kept):,} most promising of its "
        f"{len(stations):,} stations. A higher least power thins it out."
    )
    return dataclasses.replace(front, trip=stations.trip, quality="cut_short", notes=(note,))


def _search(trip: Trip, run: Run, halt: Halt, *, stream: bool) -> Front | None:
    run.report(Progress("Measuring the roads…"))
    problem = Problem(trip, halt)
    search = Search(problem, halt)
    assembler = Assembler(problem, search.archive)

    def front(quality: Quality, tolerance_h: float = 0.0) -> Front:
        return Front(trip, "exact", quality, *assembler.assemble(search.limit_h), tolerance_h)

    def report(fraction: float) -> None:
        so_far = front("cut_short") if stream and run.progress else None
        run.report(Progress("Weighing time against cost…", fraction, so_far))

    if not search.find_fastest():
        return front("cut_short") if halt[0] else None
    report(0.0)
    search.find_cheapest()
    if halt[0]:
        return front("cut_short")
    whole_h, reported_s = _hours_in_doubt(search), -math.inf
    while search.stretches and not halt[0]:
        search.refine()
        if search.stretches and time.monotonic() > reported_s + REPORT_EVERY_S:
            report(1 - _hours_in_doubt(search) / whole_h)
            reported_s = time.monotonic()
    if not search.stretches:
        return front("exact")
    tolerance_h = search.tolerance_h()
    return front("tolerance", tolerance_h) if tolerance_h <= MAX_TOLERANCE_H else front("cut_short")


def _hours_in_doubt(search: Search) -> float:
    return sum(stretch.doubt.until_h - stretch.doubt.from_h for stretch in search.stretches)


@contextlib.contextmanager
def _halt_flag(run: Run) -> Iterator[Halt]:
    """A flag that the kernels can read, raised soon after the run should stop."""
    halt, finished = np.array([run.should_stop()]), threading.Event()

    def watch() -> None:
        while not halt[0] and not finished.wait(POLL_S):
            halt[0] = run.should_stop()

    if run.cancel or run.time_limit_s:
        threading.Thread(target=watch, name="evplanner halt flag", daemon=True).start()
    try:
        yield halt
    finally:
        finished.set()
