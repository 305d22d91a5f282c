"""Solves a whole trip: chooses the stations to search, reports good plans, and says what is proven.

Where there are too many stations to join all pairs, they are chosen as in column generation. The
stations of the best plans so far are the *pivots*. Every candidate is joined to the pivots alone,
and the grid's estimates say which would give good plans. Those are the next pivots.
"""

import dataclasses
import math

import numpy as np

from evplanner.geo.arcs import Flags, Indices
from evplanner.model.front import Front, Quality
from evplanner.model.infeasibility import InfeasibleError
from evplanner.model.trip import Trip
from evplanner.solvers.exact.assembly import Assembler
from evplanner.solvers.exact.chargers import tabulate
from evplanner.solvers.exact.effort import UNLIMITED_WORK, Effort, Interrupted
from evplanner.solvers.exact.front_search import FrontSearch
from evplanner.solvers.exact.problem import ChargingProblem
from evplanner.solvers.exact.records import EPS
from evplanner.solvers.exact.selection import StationSelection
from evplanner.solvers.run import Progress, Run

# Sizes in drives. Above the first, a front from a few stations is shown before anything else.
# Up to the second, all stations are searched, and up to the third if the proof is asked for.
AT_ONCE_DRIVES = 300_000
WHOLE_DRIVES = 2_500_000
MAX_PROOF_DRIVES = 25_000_000
FIRST_FRONT_DRIVES = 12_000
PIVOT_DRIVES = 1_200_000
# How many stations each weight picks in each band of the way, in each round of pivots.
PICKS_PER_BAND = (1, 3)
SPREAD_STATIONS = 600
GAP_STATIONS = 150

# The work that a proof gets unasked. Drawn networks get more, since nothing stands in for it.
PROOF_WORK = 150_000_000
LINKED_PROOF_WORK = 1_500_000_000
# The widest gap that is called a tolerance, after a whole solve and after an interrupted one.
MAX_TOLERANCE_H = 1 / 6
MAX_INTERRUPTED_TOLERANCE_H = 1 / 60
# Pricing a front to show it takes a while, so this much of a step passes between two.
REPORT_SHARE = 0.25

_TOO_LARGE = "There are too many stations near this trip for a proof. A least power thins them out."


class TripSearch:
    """One solve."""

    def __init__(self, trip: Trip, run: Run, effort: Effort, prove: bool) -> None:
        self._trip = trip
        self._run = run
        self._effort = effort
        self._prove = prove
        self._notes: tuple[str, ...] = ()
        self._search: FrontSearch | None = None  # the latest
        self._earlier: list[tuple[FrontSearch, Assembler]] = []  # finished, and with plans
        self._step = "Measuring the roads…"
        self._step_span = (0.0, 0.0)  # the shares of the whole solve at its start and its end
        self._reported_share = -math.inf

    def solve(self) -> Front:
        """The front. Raises `InfeasibleError` if no plan exists."""
        try:
            self._effort.check()
            self._run.report(Progress(self._step, 0.0))
            self._selection = StationSelection(self._trip, tabulate(self._trip), self._effort)
            self._search_stations()
        except Interrupted:
            return self._front("cut_short", MAX_INTERRUPTED_TOLERANCE_H)
        return self._front("heuristic", MAX_TOLERANCE_H)

    def _search_stations(self) -> None:
        selection = self._selection
        if selection.drive_count(selection.stations) <= AT_ONCE_DRIVES:
            self._search_all(None, 0.0)
            return self._require_plan(None)
        pivots = selection.best(FIRST_FRONT_DRIVES)
        self._begin("Looking for good plans…", 0.0, 0.15, selection.problem(pivots)).find(
            is_quick=True
        )
        if not self._has_plans():
            pivots = self._any_stations_that_work()
        in_time = selection.within(self._useful_hours())
        drives = selection.drive_count(in_time)
        if drives <= WHOLE_DRIVES:
            return self._search_all(in_time, 0.15)
        self._improve(pivots, 0.5 if self._prove else 1.0)
        if self._prove:
            in_time = selection.within(self._useful_hours())
            if selection.drive_count(in_time) <= MAX_PROOF_DRIVES:
                return self._search_all(in_time, 0.5)
            self._notes = (_TOO_LARGE,)
        return None

    def _search_all(self, stations: Indices | None, start_share: float) -> None:
        """Search all stations, or all that can matter, and prove what the work allows."""
        problem = self._selection.problem(stations)
        work = LINKED_PROOF_WORK if self._trip.network.roads == "links" else PROOF_WORK
        search = self._begin("Weighing time against cost…", start_share, 1.0, problem)
        search.prove(UNLIMITED_WORK if self._prove else work, self._favourites(problem))

    def _improve(self, pivots: Indices, end_share: float) -> None:
        selection = self._selection
        shares = np.linspace(0.15, end_share, len(PICKS_PER_BAND) + 1).tolist()
        for per_band, start, end in zip(PICKS_PER_BAND, shares, shares[1:], strict=False):
            joined = selection.problem(selection.best(PIVOT_DRIVES, pivots), pivots)
            estimates = FrontSearch(joined, self._effort, known_points=self._known_points())
            picked = joined.nodes_of(estimates.promising_chargers(per_band))
            del joined, estimates
            pivots = np.union1d(picked, self._used_nodes())
            problem = selection.problem(pivots)
            search = self._begin("Looking for better plans…", (start + end) / 2, end, problem)
            search.find(self._favourites(problem), is_quick=end < end_share)

    def _any_stations_that_work(self) -> Indices:
        """Search a spread of stations, and then also all that lie around its gaps."""
        from evplanner.solvers.exact.diagnosis import nearest_miss  # SciPy is slow to load.
        from evplanner.solvers.exact.trial_network import TrialNetwork

        trip = self._trip
        selection = self._selection
        stations = selection.spread(SPREAD_STATIONS)
        self._begin(self._step, 0.15, 0.15, selection.problem(stations)).find(is_quick=True)
        if not self._has_plans():
            network = TrialNetwork(trip, 1.0, self._effort, stations)
            drives, _ = nearest_miss(trip, network, self._effort, stations)
            ends = {end for d in drives if d.is_too_long for end in (d.path[0], d.path[-1])}
            count = 2 * GAP_STATIONS // max(len(ends), 2)
            around = [selection.nearest(trip.network.index_of[end], count) for end in ends]
            stations = np.unique(np.concatenate((stations, *around)))
            self._begin(self._step, 0.15, 0.15, selection.problem(stations)).find(is_quick=True)
        self._require_plan(stations)
        return np.union1d(self._used_nodes(), selection.best(FIRST_FRONT_DRIVES))

    def _require_plan(self, stations: Indices | None) -> None:
        if not self._has_plans():
            from evplanner.solvers.exact.diagnosis import explain  # SciPy is slow to load.

            self._run.report(Progress("No plan exists. Looking for what would help…"))
            raise InfeasibleError(explain(self._trip, self._effort, stations))

    def _begin(self, step: str, start: float, end: float, problem: ChargingProblem) -> FrontSearch:
        """Start on a new problem, which takes the solve from one share of its work to another."""
        known_points = self._known_points()
        if self._search and self._has_plans():
            self._earlier.append((self._search, self._assembler))
        self._search = FrontSearch(problem, self._effort, self._report, known_points)
        self._assembler = Assembler(problem, self._search.archive)
        self._step = step
        self._step_span = start, end
        self._reported_share = -math.inf
        self._run.report(Progress(step, start))
        return self._search

    def _report(self, share: float, is_whole: bool) -> None:
        if not self._run.progress:
            return
        start, end = self._step_span
        front = None
        # A new problem's first few plans are no news beside an earlier one's whole front.
        is_news = self._has_plans() and (share == 1 or not self._earlier)
        if is_news and (share == 1 or share >= self._reported_share + REPORT_SHARE):
            self._reported_share = share
            front = self._assembled(self._search, self._assembler, "cut_short")
        self._run.report(Progress(self._step, start + share * (end - start), front, whole=is_whole))

    def _front(self, unproven: Quality, max_tolerance_h: float) -> Front:
        search = self._search
        if search is None:
            return Front(self._trip, "exact", unproven, ())
        gap_h, gap_cost = search.gap() if self._has_plans() else (math.inf, math.inf)
        if gap_h > max_tolerance_h:
            if self._earlier and (unproven == "cut_short" or not self._has_plans()):
                return self._assembled(*self._earlier[-1], unproven)
            return self._assembled(search, self._assembler, unproven)
        front = self._assembled(search, self._assembler, "tolerance" if gap_h else "exact")
        return dataclasses.replace(front, tolerance_h=gap_h, tolerance_cost=gap_cost)

    def _assembled(
        self, search: FrontSearch | None, assembler: Assembler, quality: Quality
    ) -> Front:
        assert search is not None
        plans, segments = assembler.assemble(search.limit_h)
        return Front(self._trip, "exact", quality, plans, segments, notes=self._notes)

    def _has_plans(self) -> bool:
        return self._search is not None and bool(self._search.archive.solutions)

    def _best_search(self) -> FrontSearch | None:
        """The latest search that has plans."""
        if self._has_plans():
            return self._search
        return self._earlier[-1][0] if self._earlier else None

    def _known_points(self) -> list[tuple[float, float]]:
        search = self._best_search()
        if search is None:
            return []
        pieces = search.archive.envelope[1:]
        costs = pieces["cost"] * search.problem.cost_unit
        return list(zip(pieces["hours"].tolist(), costs.tolist(), strict=True))

    def _useful_hours(self) -> float:
        """The time beyond which no plan can be on the front."""
        search = self._best_search()
        free_h = [hours for hours, cost in self._known_points() if cost <= EPS]
        return min([search.limit_h if search else math.inf, *free_h]) + EPS

    def _used_nodes(self) -> Indices:
        """The stations of the best plans so far."""
        search = self._best_search()
        return search.used_nodes() if search else np.empty(0, np.int32)

    def _favourites(self, problem: ChargingProblem) -> Flags | None:
        """The problem's chargers at the stations of an earlier search's plans."""
        if not self._earlier:
            return None
        search, _ = self._earlier[-1]
        return np.isin(problem.options["node"], search.used_nodes())
