"""Finds the front of one graph, by the methods that suit its size and its rules."""

import contextlib
import functools
import math
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

import numpy as np

from evplanner.geo.arcs import Flags, Indices
from evplanner.model.driving import cruising_speeds
from evplanner.solvers.exact import local_search, reduction, tolerance, weighted_search
from evplanner.solvers.exact.archive import Archive
from evplanner.solvers.exact.dichotomic import DichotomicSearch, keep_best
from evplanner.solvers.exact.effort import UNLIMITED_WORK, Effort, Meter, WorkSpent
from evplanner.solvers.exact.graph import Graph, with_chargers
from evplanner.solvers.exact.grid_search import ChargeGrid, GridValues
from evplanner.solvers.exact.problem import ChargingProblem, usable_soc
from evplanner.solvers.exact.reachability import any_plan
from evplanner.solvers.exact.records import TIE_SLACK_H, Records, Weight
from evplanner.solvers.exact.rule_search import SearchSize, good_plans
from evplanner.solvers.exact.stop_rules import StopRules, has_stop_rules, stop_rules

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
FEW_DRIVES = 3000
STALLED_SHARE = 0.7  # of the drives that a round keeps, above which the next is not worth its time
# The work of an exact search that is only there to find good plans.
CHOICE_WORK = 60_000_000
QUICK_WORK = 5_000_000

# Under the stop rules: the number of weights, and the size of each one's search.
RULE_WEIGHTS = 16
QUICK_RULE_SIZE = SearchSize(drives=700, labels_per_charger=10, extensions=200, plans=10)
RULE_SIZE = SearchSize(drives=2000, labels_per_charger=30, extensions=800, plans=40)
THOROUGH_RULE_SIZE = SearchSize(drives=1500, labels_per_charger=100, extensions=1500, plans=100)

# An hour counts as this share of a full battery's cost, where a tolerance is stated in both.
TOLERANCE_HOUR_WORTH = 0.5


class FrontSearch:
    """Fills an archive with a problem's plans. Any method may raise `Interrupted`.

    `on_progress` is called when there may be better plans. It gets the share of the current step
    that is done, and whether the plans now run from the fastest to the cheapest.
    """

    def __init__(
        self,
        problem: ChargingProblem,
        effort: Effort,
        on_progress: Callable[[float, bool], None] = lambda *_: None,
        known_points: Sequence[tuple[float, float]] = (),
    ) -> None:
        """`known_points` are the hours on the road and the costs of plans from earlier searches."""
        self.problem = problem
        self.archive = Archive()
        self._effort = effort
        self._on_progress = on_progress
        self._known_points = known_points
        self._max_extra_h = problem.trip.journey.max_extra_h
        self._has_rules = has_stop_rules(problem)
        self._proof: tuple[DichotomicSearch, Archive] | None = None

    @property
    def limit_h(self) -> float:
        """The most time that a plan may take, as the graph counts it."""
        if self._max_extra_h is None:
            return math.inf
        return self.archive.fastest_hours + self._max_extra_h + TIE_SLACK_H

    def find(self, favourites: Flags | None = None, is_quick: bool = False) -> None:
        """Find good plans, and prove nothing. `favourites` are chargers that must be tried.

        A quick search is for a front that a later one will replace.
        """
        graph = self.problem.graph
        if len(graph.drives) > SMALL_DRIVES:
            chosen = self.promising_chargers(CHOICES_PER_BAND)
            graph = with_chargers(graph, chosen if favourites is None else chosen | favourites)
        if self._has_rules:
            self._search_under_rules(graph, is_quick)
        else:
            self._keep_best_plans(graph, self._weights(GRID_WEIGHTS), self.archive)
            self._search_exactly(graph, self.archive, QUICK_WORK if is_quick else CHOICE_WORK)
        if not self.archive.solutions and (plan := any_plan(self.problem.graph, self._rules)):
            self._settle([plan])
        self._on_progress(1.0, True)

    def prove(self, work: int, favourites: Flags | None = None) -> None:
        """Find the front, and as much of its proof as some work allows."""
        graph = self.problem.graph
        is_small = len(graph.drives) <= SMALL_DRIVES
        if self._has_rules:
            self.find(favourites)
            self._prove_under_rules(work)
            return
        has_looked = False
        if not is_small:
            graph, bounds = self._reduce(self.archive)
            if len(graph.drives) > PROVE_AT_ONCE_DRIVES:
                self.find(favourites)
                has_looked = True
                graph = self._undominated_part(graph, bounds, self.archive)
        self._search_exactly(graph, self.archive, work, is_proof=True)
        if not has_looked and self.gap() != (0, 0):
            self.find(favourites)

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

    def _search_exactly(
        self, graph: Graph, archive: Archive, work: int, is_proof: bool = False, until_h: float = 0
    ) -> None:
        trip = self.problem.trip
        if len(cruising_speeds(trip)) > 1 and not trip.journey.min_charge_soc:
            graph = self.problem.compound.added_to(graph, usable_soc(trip))
        search = DichotomicSearch(
            graph, archive, self._max_extra_h, until_h, self._effort.limited(work)
        )
        with contextlib.suppress(WorkSpent):
            search.start()
            if is_proof:
                self._proof = search, archive
            whole_h = search.open_hours
            while search.intervals:
                self._on_progress(1 - search.open_hours / whole_h, False)
                search.refine()

    def _reduce(self, archive: Archive) -> tuple[Graph, list[GridValues]]:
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

    def _keep_best_plans(self, graph: Graph, weights: list[Weight], archive: Archive) -> None:
        """Give an archive the best plan under each weight."""
        search = functools.partial(weighted_search.search, graph)
        for values in self._effort.map(search, weights, len(graph.drives) > FEW_DRIVES):
            keep_best(values, archive)
        self._on_progress(0.0, True)

    def _undominated_part(self, graph: Graph, bounds: list[GridValues], archive: Archive) -> Graph:
        return reduction.undominated_part(graph, bounds, archive.envelope, self.limit_h)

    def _search_under_rules(self, graph: Graph, is_quick: bool = False) -> None:
        """Propose sequences of stops under many weights, and settle their charges."""
        grid = ChargeGrid(graph, self._rules, False, self._effort)
        size = THOROUGH_RULE_SIZE if len(graph.drives) <= THOROUGH_RULE_SIZE.drives else RULE_SIZE
        size = QUICK_RULE_SIZE if is_quick else size

        def propose(weight: Weight, meter: Meter) -> Records:
            values = grid.values(weight, meter, self._expected_hours(weight))
            best = reduction.best_drives(graph, values, size.drives)
            plans = good_plans(best, values, size, meter)
            descended = plans.copy()
            local_search.descend(graph, self._rules, descended, weight)
            return np.concatenate((plans, descended))

        # The second half of the weights knows from the first when the car will be where.
        weights = self._weights(RULE_WEIGHTS)
        halves = [weights[::2]] if is_quick else [weights[::2], weights[1::2]]
        for done, half in enumerate(halves, start=1):
            for plans in self._effort.map(propose, half):
                local_search.settle(graph, self._rules, plans, self.archive, self._effort)
            self._on_progress(done / len(halves), True)

    def _prove_under_rules(self, work: int) -> None:
        """The graph ignores the rules, so its exact front is a bound on the true one."""
        if not self.archive.solutions:
            return
        graph = self.problem.graph
        relaxed = Archive()
        if len(graph.drives) > SMALL_DRIVES:
            # Prices at their lowest of the day are too far off to be worth a long search unasked.
            if self._rules.surcharges["cost_per_soc"].any() and work < UNLIMITED_WORK:
                return
            graph, _ = self._reduce(relaxed)
        until_h = self.limit_h if self.limit_h < math.inf else 0.0
        self._search_exactly(graph, relaxed, work, is_proof=True, until_h=until_h)
        self._settle(end for solution in relaxed.solutions.values() for end in solution.ends)

    def _settle(self, plans: Iterable[local_search.Departures]) -> None:
        rows = local_search.as_rows(map(self.problem.compound.expanded, plans))
        local_search.settle(self.problem.graph, self._rules, rows, self.archive, self._effort)

    def _expected_hours(self, weight: Weight) -> float | None:
        """How long the best known plan under a weight takes."""
        pieces = self.archive.envelope[1:]
        unit = self.problem.cost_unit
        points = [(hours, cost / unit) for hours, cost in self._known_points]
        points += zip(pieces["hours"].tolist(), pieces["cost"].tolist(), strict=True)
        values = {hours * weight.time + cost * weight.money: hours for hours, cost in points}
        return values[min(values)] if values else None

    def _weights(self, count: int) -> list[Weight]:
        return reduction.weights_for(self._full_battery_cost, count, self._max_extra_h is not None)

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
