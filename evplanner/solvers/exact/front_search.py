"""Finds the front of one graph, by the methods that suit its size."""

import contextlib
import functools
import math
from collections.abc import Callable, Iterable
from functools import cached_property

import numpy as np

from evplanner.geo.arcs import Flags, Indices
from evplanner.model.driving import cruising_speeds
from evplanner.model.front import Front, Quality
from evplanner.solvers.exact import local_search, reduction, tolerance, weighted_search
from evplanner.solvers.exact.archive import Archive, Departures
from evplanner.solvers.exact.assembly import Assembler
from evplanner.solvers.exact.dichotomic import DichotomicSearch, TimeRange, keep_best
from evplanner.solvers.exact.effort import Effort, WorkSpent
from evplanner.solvers.exact.graph import ChargerGraph, with_chargers
from evplanner.solvers.exact.grid_search import ChargeGrid, GridValues
from evplanner.solvers.exact.problem import ChargingProblem, usable_soc
from evplanner.solvers.exact.reachability import any_plan
from evplanner.solvers.exact.records import TIE_SLACK_H, Weight
from evplanner.solvers.exact.stop_rules import StopRules, stop_rules

# Sizes in drives. A small graph is searched as it is. A larger one is reduced first, and its proof
# starts at once only if few enough drives are left.
SMALL_DRIVES = 15_000
PROVE_AT_ONCE_DRIVES = 100_000
# Weights of the grid's passes, and chargers that each pass picks in each band of the way.
GRID_WEIGHTS = 8
CHOICES_PER_BAND = 3
# The bounds' weights are taken in rounds, by number from time alone down, until few drives remain.
BOUND_WEIGHTS = 15
BOUND_ROUNDS = ((0, 9), (2, 4, 6, 8, 12, 14), (1, 3, 5, 7, 10, 11))
SEEDS_PER_BAND = 1
FEW_DRIVES = 6000
STALLED_SHARE = 0.7  # of the drives that a round keeps, above which the next is not worth its time
# The work of an exact search that is only there to find good plans.
CHOICE_WORK = 60_000_000
QUICK_WORK = 2_000_000

# An hour counts as this share of a full battery's cost, where a tolerance is stated in both.
TOLERANCE_HOUR_WORTH = 0.5


class FrontSearch:
    """Fills an archive with a problem's plans. Any method may raise `Interrupted`.

    `earlier` is a search of the same trip with other stations. Those of its plans are always tried.

    `on_progress` is called when there may be better plans. It gets the search, the share of its
    work that is done, and whether its plans now run from the fastest to the cheapest.
    """

    def __init__(
        self,
        problem: ChargingProblem,
        effort: Effort,
        earlier: "FrontSearch | None" = None,
        on_progress: Callable[["FrontSearch", float, bool], None] = lambda *_: None,
    ) -> None:
        self.problem = problem
        self.archive = Archive()
        self._assembler = Assembler(problem, self.archive)
        self._effort = effort
        self._on_progress = on_progress
        self._known_points = earlier.points() if earlier else []
        self._known_nodes = earlier.used_nodes() if earlier else np.empty(0, np.int32)
        max_extra_h = problem.trip.journey.max_extra_h
        self._max_extra_h = math.inf if max_extra_h is None else max_extra_h
        self._proof: tuple[DichotomicSearch, Archive] | None = None

    @property
    def limit_h(self) -> float:
        """The most time that a plan may take, as the graph counts it."""
        return self.archive.fastest_hours + self._max_extra_h + TIE_SLACK_H

    def find(self, is_quick: bool = False) -> None:
        """Find good plans, and prove nothing.

        A quick search is for a front that a later one will replace.
        """
        self._search_part(self._promising_part, is_quick)
        self._find_any_plan()
        self._on_progress(self, 1.0, True)

    def sketch(self) -> None:
        """Find a few good plans from the fastest to the cheapest, as quickly as can be."""
        self._keep_best_plans(self._promising_part, self._weights(GRID_WEIGHTS), self.archive)

    def prove(self, work: int) -> None:
        """Find the front, and as much of its proof as some work allows."""
        graph = self.problem.graph
        is_small = len(graph.drives) <= SMALL_DRIVES
        has_looked = False
        if not is_small:
            graph, bounds = self._reduce(self.archive)
            if len(graph.drives) > PROVE_AT_ONCE_DRIVES:
                self.find()
                has_looked = True
                graph = self._undominated_part(graph, bounds, self.archive)
        is_complete = self._search_exactly(graph, self.archive, work, is_proof=True)
        if not is_complete and not has_looked:
            self.find()

    def gap(self) -> tuple[float, float]:
        """The hours and the money within which the archive is proven; infinite if it is not."""
        if self._proof is None:
            return math.inf, math.inf
        search, proven = self._proof
        if proven is self.archive and not search.intervals:
            return 0.0, 0.0
        lower = tolerance.lower_envelope(proven.envelope, search.intervals)
        worth = TOLERANCE_HOUR_WORTH * self._full_battery_cost
        gap_h = tolerance.gap_h(self.archive.envelope, lower, self.limit_h, worth)
        return gap_h, gap_h * worth * self.problem.cost_unit

    def front(self, quality: Quality) -> Front:
        """The archive's plans, priced by the model."""
        return Front(self.problem.trip, "exact", quality, *self._assembler.assemble(self.limit_h))

    def points(self) -> list[tuple[float, float]]:
        """The hours on the road and the cost in money at each bend of the envelope."""
        pieces = self.archive.envelope[1:]
        costs = pieces["cost"] * self.problem.cost_unit
        return list(zip(pieces["hours"].tolist(), costs.tolist(), strict=True))

    def used_nodes(self) -> Indices:
        """The stations of the archive's plans, as sorted indices in the network."""
        used = np.zeros(len(self.problem.options), np.bool_)
        for solution in self.archive.solutions.values():
            if solution.fast_hours <= self.limit_h:
                used[[departure.charger for departure in solution.departures_at(0.0)]] = True
        return self.problem.nodes_of(used)

    def promising_chargers(self, per_band: int) -> Flags:
        """The chargers that the grid's estimates favour under any weight."""
        grid, estimates = self._estimates
        chosen = [reduction.promising_chargers(grid, values, per_band) for values in estimates]
        return np.logical_or.reduce(chosen)

    def _find_any_plan(self) -> None:
        """Make sure of a plan, if there is one, where the heuristics have found none."""
        if not self.archive.solutions and (plan := any_plan(self.problem.graph, self._rules)):
            self._settle(self.problem.graph, [plan])

    def _search_part(self, graph: ChargerGraph, is_quick: bool) -> None:
        """Find good plans in a small part of the graph."""
        self._keep_best_plans(graph, self._weights(GRID_WEIGHTS), self.archive)
        self._search_exactly(graph, self.archive, QUICK_WORK if is_quick else CHOICE_WORK)

    def _search_exactly(
        self,
        graph: ChargerGraph,
        archive: Archive,
        work: int,
        is_proof: bool = False,
        until_h: float = 0,
    ) -> bool:
        """Run the two-phase method on some part of the graph, and say whether it has finished."""
        trip = self.problem.trip
        if len(cruising_speeds(trip)) > 1 and not trip.journey.min_charge_soc:
            graph = self.problem.compound.added_to(graph, usable_soc(trip))
        times = TimeRange(self._max_extra_h, until_h=until_h)
        search = DichotomicSearch(graph, archive, times, self._effort.limited(work))
        with contextlib.suppress(WorkSpent):
            search.start()
            if is_proof:
                self._proof = search, archive
            whole_h = search.open_hours
            while search.intervals:
                self._on_progress(self, 1 - search.open_hours / whole_h, False)
                search.refine()
            return True
        return False

    def _reduce(self, archive: Archive) -> tuple[ChargerGraph, list[GridValues]]:
        """The part of the graph that the grid's bounds cannot rule out, and those bounds.

        The archive gets good plans on the way, without which nothing could be ruled out. Two
        weights remove most of the graph, which makes the others cheap.
        """
        graph = self.problem.graph
        weights = self._weights(BOUND_WEIGHTS)
        bounds: list[GridValues] = []
        for numbers in BOUND_ROUNDS:
            grid = ChargeGrid(graph, self._rules, True, self._effort)
            new = self._effort.map(grid.values, [weights[number] for number in numbers])
            chosen = [reduction.promising_chargers(grid, each, SEEDS_PER_BAND) for each in new]
            seeds = with_chargers(graph, np.logical_or.reduce(chosen))
            self._keep_best_plans(
                seeds, [each.weight for each in new] if bounds else weights[::2], archive
            )
            bounds += new
            before = len(graph.drives)
            graph = self._undominated_part(graph, bounds, archive)
            has_stalled = len(new) < len(bounds) and len(graph.drives) > STALLED_SHARE * before
            if len(graph.drives) <= FEW_DRIVES or has_stalled:
                break
        return graph, bounds

    def _keep_best_plans(
        self, graph: ChargerGraph, weights: list[Weight], archive: Archive
    ) -> None:
        """Give an archive the best plan under each weight."""
        search = functools.partial(weighted_search.search, graph)
        for values in self._effort.map(search, weights, len(graph.drives) > FEW_DRIVES):
            keep_best(values, archive)
        self._on_progress(self, 0.0, True)

    def _undominated_part(
        self, graph: ChargerGraph, bounds: list[GridValues], archive: Archive
    ) -> ChargerGraph:
        return reduction.undominated_part(graph, bounds, archive.envelope, self.limit_h)

    def _settle(self, graph: ChargerGraph, plans: Iterable[Departures]) -> None:
        rows = local_search.as_rows(map(self.problem.compound.expanded, plans))
        local_search.settle(graph, self._rules, rows, self.archive, self._max_extra_h, self._effort)

    def _expected_hours(self, weight: Weight) -> float | None:
        """How long the best known plan under a weight takes."""
        money_weight = weight.money / self.problem.cost_unit
        points = [*self._known_points, *self.points()]
        values = {hours * weight.time + cost * money_weight: hours for hours, cost in points}
        return values[min(values)] if values else None

    def _weights(self, count: int) -> list[Weight]:
        return reduction.weights_for(self._full_battery_cost, count, self._max_extra_h < math.inf)

    @cached_property
    def _promising_part(self) -> ChargerGraph:
        graph = self.problem.graph
        if len(graph.drives) <= SMALL_DRIVES:
            return graph
        chosen = self.promising_chargers(CHOICES_PER_BAND)
        return with_chargers(
            graph, chosen | np.isin(self.problem.options["node"], self._known_nodes)
        )

    @cached_property
    def _estimates(self) -> tuple[ChargeGrid, list[GridValues]]:
        grid = ChargeGrid(self.problem.graph, self._rules, False, self._effort)
        estimates = self._effort.map(
            lambda weight, meter: grid.values(weight, meter, self._expected_hours(weight)),
            self._weights(GRID_WEIGHTS),
        )
        return grid, estimates

    @cached_property
    def _rules(self) -> StopRules:
        return stop_rules(self.problem)

    @cached_property
    def _full_battery_cost(self) -> float:
        """What a whole charge typically costs, which sets the scale of money."""
        costs = self.problem.kind_profiles["cost"].max(axis=1)[self.problem.kind]
        return float(np.median(costs[costs > 0])) if costs.any() else 1.0
