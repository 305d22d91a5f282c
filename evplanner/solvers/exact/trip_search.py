"""Solves a whole trip: chooses the stations to search, reports good plans, and says what is proven.

Where there are too many stations to join all pairs, they are chosen as in column generation. The
stations of the best plans so far are the *pivots*. Every candidate is joined to the pivots alone,
and the grid's estimates say which would give good plans. Those are the next pivots.
"""

import dataclasses
import math
from itertools import pairwise

import numpy as np

from evplanner.geo.arcs import Indices
from evplanner.model.front import Front, Quality
from evplanner.model.infeasibility import InfeasibleError
from evplanner.model.trip import Trip
from evplanner.solvers.exact.chargers import tabulate
from evplanner.solvers.exact.effort import UNLIMITED_WORK, Effort, Interrupted
from evplanner.solvers.exact.front_search import FrontSearch
from evplanner.solvers.exact.records import EPS
from evplanner.solvers.exact.rule_front_search import RuleFrontSearch
from evplanner.solvers.exact.selection import StationSelection
from evplanner.solvers.exact.stop_rules import has_stop_rules
from evplanner.solvers.run import Progress, Run

# Sizes in drives. Above the first, a front from a few stations is shown before anything else.
# Up to the second, all stations are searched, and up to the third if the proof is asked for.
AT_ONCE_DRIVES = 300_000
WHOLE_DRIVES = 2_500_000
MAX_PROOF_DRIVES = 25_000_000
SOON_DRIVES = 800_000  # up to which the whole front follows so soon that a sketch will do
FIRST_FRONT_DRIVES = 12_000
PIVOT_DRIVES = 900_000
# How many stations each weight picks in each band of the way, in each round of pivots.
PICKS_PER_BAND = (1, 4)
SPREAD_STATIONS = 600
GAP_STATIONS = 300

# The work that a proof gets unasked. Drawn networks get more, since nothing stands in for it.
PROOF_WORK = 150_000_000
LINKED_PROOF_WORK = 1_500_000_000
# The widest gap that is called a tolerance, after a whole solve and after an interrupted one.
MAX_TOLERANCE_H = 1 / 6
MAX_INTERRUPTED_TOLERANCE_H = 1 / 60
# Pricing a front to show it takes a while, so this much of a step passes between two.
REPORT_SHARE = 0.25
FIRST_SHARE = 0.15  # of the progress bar, for the first front

_TOO_LARGE = "There are too many stations near this trip for a proof. A least power thins them out."


class TripSearch:
    """One solve."""

    def __init__(self, trip: Trip, run: Run, effort: Effort, prove: bool) -> None:
        self._trip = trip
        self._run = run
        self._effort = effort
        self._prove = prove
        self._selection = StationSelection(trip, tabulate(trip), effort)
        self._notes: tuple[str, ...] = ()
        self._current: FrontSearch | None = None
        self._finished: FrontSearch | None = None  # the last that has ended with plans

    def solve(self) -> Front:
        """The front. Raises `InfeasibleError` if no plan exists."""
        try:
            self._search_stations()
        except Interrupted:
            return self._front("cut_short", MAX_INTERRUPTED_TOLERANCE_H)
        return self._front("heuristic", MAX_TOLERANCE_H)

    def _search_stations(self) -> None:
        selection = self._selection
        self._effort.check()
        drives = selection.drive_count(selection.stations)
        if drives <= AT_ONCE_DRIVES:
            self._search_all(None, 0.0)
            self._require_plan(None)
            return
        pivots = selection.best(FIRST_FRONT_DRIVES)
        first = self._begin(pivots, "Looking for good plans…", 0.0, FIRST_SHARE)
        if drives <= SOON_DRIVES:
            first.sketch()
        else:
            first.find(is_quick=True)
        self._end(first)
        if self._finished is None:
            pivots = self._any_stations_that_work()
        in_time = selection.within(self._useful_hours())
        if selection.drive_count(in_time) <= WHOLE_DRIVES:
            self._search_all(in_time, FIRST_SHARE)
        elif not self._prove:
            self._improve(pivots, 1.0)
        else:
            self._improve(pivots, 0.5)
            in_time = selection.within(self._useful_hours())
            if selection.drive_count(in_time) <= MAX_PROOF_DRIVES:
                self._search_all(in_time, 0.5)
            else:
                self._notes = (_TOO_LARGE,)

    def _search_all(self, stations: Indices | None, start_share: float) -> None:
        """Search all stations, or all that can matter, and prove what the work allows."""
        work = LINKED_PROOF_WORK if self._trip.network.roads == "links" else PROOF_WORK
        search = self._begin(stations, "Weighing time against cost…", start_share, 1.0)
        search.prove(UNLIMITED_WORK if self._prove else work)
        self._end(search)

    def _improve(self, pivots: Indices, end_share: float) -> None:
        shares = np.linspace(FIRST_SHARE, end_share, len(PICKS_PER_BAND) + 1).tolist()
        for per_band, (start, end) in zip(PICKS_PER_BAND, pairwise(shares), strict=True):
            pivots = self._next_pivots(pivots, per_band)
            middle = (start + end) / 2
            self._find(pivots, "Looking for better plans…", middle, end, is_quick=end < end_share)

    def _next_pivots(self, pivots: Indices, per_band: int) -> Indices:
        assert self._finished
        joined = self._selection.problem(self._selection.best(PIVOT_DRIVES, pivots), pivots)
        chosen = FrontSearch(joined, self._effort, self._finished).promising_chargers(per_band)
        return np.union1d(joined.nodes_of(chosen), self._finished.used_nodes())

    def _any_stations_that_work(self) -> Indices:
        """Search a spread of stations, and then also all that lie around its gaps."""
        from evplanner.solvers.exact.diagnosis import gap_ends  # SciPy is slow to load.

        selection = self._selection
        step = "Looking for any plan…"
        stations = selection.spread(SPREAD_STATIONS)
        self._find(stations, step, FIRST_SHARE, FIRST_SHARE, is_quick=True)
        if self._finished is None:
            ends = gap_ends(self._trip, self._effort, stations)
            around = [selection.nearest(end, 1 + GAP_STATIONS // len(ends)) for end in ends]
            stations = np.unique(np.concatenate((stations, *around)))
            self._find(stations, step, FIRST_SHARE, FIRST_SHARE, is_quick=True)
        found = self._require_plan(stations)
        return np.union1d(found.used_nodes(), selection.best(FIRST_FRONT_DRIVES))

    def _require_plan(self, stations: Indices | None) -> FrontSearch:
        if self._finished is None:
            from evplanner.solvers.exact.diagnosis import explain  # SciPy is slow to load.

            self._run.report(Progress("No plan exists. Looking for what would help…"))
            raise InfeasibleError(explain(self._trip, self._effort, stations))
        return self._finished

    def _find(self, stations: Indices, step: str, start: float, end: float, is_quick: bool) -> None:
        search = self._begin(stations, step, start, end)
        search.find(is_quick)
        self._end(search)

    def _begin(self, stations: Indices | None, step: str, start: float, end: float) -> FrontSearch:
        """Set up a search that takes the solve from one share of its work to another."""
        self._run.report(Progress(step, start))
        problem = self._selection.problem(stations)
        reporter = _StepReporter(self._run, step, start, end, is_first=self._finished is None)
        kind = RuleFrontSearch if has_stop_rules(problem) else FrontSearch
        self._current = kind(problem, self._effort, self._finished, reporter.report)
        return self._current

    def _end(self, search: FrontSearch) -> None:
        if search.archive.solutions:
            self._finished = search

    def _useful_hours(self) -> float:
        """The time beyond which no plan can be on the front."""
        assert self._finished
        free_h = [hours for hours, cost in self._finished.points() if cost <= EPS]
        return min([self._finished.limit_h, *free_h]) + EPS

    def _front(self, unproven: Quality, max_tolerance_h: float) -> Front:
        current = self._current
        if current and current.archive.solutions:
            gap_h, gap_cost = current.gap()
            if gap_h <= max_tolerance_h:
                front = current.front("tolerance" if gap_h else "exact")
                return dataclasses.replace(front, tolerance_h=gap_h, tolerance_cost=gap_cost)
        best = self._finished or current
        front = best.front(unproven) if best else Front(self._trip, "exact", unproven, ())
        return dataclasses.replace(front, notes=self._notes)


@dataclasses.dataclass
class _StepReporter:
    """Reports the progress of one search, which spans some shares of the whole solve."""

    run: Run
    step: str
    start: float
    end: float
    is_first: bool  # no earlier search has had plans
    share: float = 0.0
    share_at_last_front: float = -math.inf

    def report(self, search: FrontSearch, share: float, is_whole: bool) -> None:
        if not self.run.progress:
            return
        # A later search's first few plans are no news beside an earlier one's whole front.
        is_due = self.is_first and share >= self.share_at_last_front + REPORT_SHARE
        front = None
        if search.archive.solutions and (is_due or share == 1):
            self.share_at_last_front = share
            front = search.front("cut_short")
        # A search may still go on to its proof after its plans are all found.
        self.share = max(self.share, min(share, 0.9))
        fraction = self.start + self.share * (self.end - self.start)
        self.run.report(Progress(self.step, fraction, front, whole=is_whole))
