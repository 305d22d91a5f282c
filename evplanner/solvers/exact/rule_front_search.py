"""Finds the front of one graph under the stop rules: propose sequences of stops, then settle them.

Two searches propose. `rule_search` knows the rules, and finds plans near the best under a weight.
The exact search knows none, but also finds the plans that no weight favours, of which tolls make
many. On the graph as it is, its front is also a lower bound on the true one.
"""

import contextlib
import math
from itertools import pairwise

import numpy as np

from evplanner.solvers.exact import local_search, reduction
from evplanner.solvers.exact.archive import Archive
from evplanner.solvers.exact.dichotomic import DichotomicSearch, TimeRange
from evplanner.solvers.exact.effort import UNLIMITED_WORK, Meter, WorkSpent
from evplanner.solvers.exact.front_search import CHOICE_WORK, SMALL_DRIVES, FrontSearch
from evplanner.solvers.exact.graph import ChargerGraph
from evplanner.solvers.exact.grid_search import ChargeGrid
from evplanner.solvers.exact.records import Records, Weight
from evplanner.solvers.exact.rule_search import SearchSize, good_plans
from evplanner.solvers.exact.stop_rules import at_expected_prices

WEIGHT_COUNT = 16
QUICK_SIZE = SearchSize(drives=700, labels_per_charger=8, extensions=200, plans=20)
USUAL_SIZE = SearchSize(drives=1500, labels_per_charger=10, extensions=500, plans=60)
# For a graph of no more drives than this has.
THOROUGH_SIZE = SearchSize(drives=600, labels_per_charger=100, extensions=1500, plans=100)
# With prices by the clock, the front is searched in so many parts, each at its own prices.
CLOCK_PARTS = 4


class RuleFrontSearch(FrontSearch):
    """A search of a problem that `has_stop_rules`."""

    def sketch(self) -> None:
        """The weighted search knows no rules, so a quick search is the least that will do."""
        self.find(is_quick=True)

    def prove(self, work: int) -> None:
        """Find the front, and bound it by that of the graph, which ignores the rules."""
        graph = self.problem.graph
        is_small = len(graph.drives) <= SMALL_DRIVES
        if self._by_clock:
            self.find()
            # Prices at their lowest of the day are too far off to be worth a long search unasked.
            if not is_small and work < UNLIMITED_WORK:
                return
        else:
            self._propose_with_rules(self._promising_part, is_quick=False)
            self._find_any_plan()
        if not self.archive.solutions:
            return
        relaxed = Archive()
        if not is_small:
            graph, _ = self._reduce(relaxed)
        until_h = self.limit_h if self.limit_h < math.inf else 0.0
        is_complete = self._search_exactly(graph, relaxed, work, is_proof=True, until_h=until_h)
        self._settle_all(self.problem.graph, relaxed)
        if not is_complete and not self._by_clock:
            self._propose_without_rules(self._promising_part)

    def _search_part(self, graph: ChargerGraph, is_quick: bool) -> None:
        self._propose_with_rules(graph, is_quick)
        if self.archive.solutions and not is_quick:
            self._propose_without_rules(graph)

    def _propose_with_rules(self, graph: ChargerGraph, is_quick: bool) -> None:
        grid = ChargeGrid(graph, self._rules, False, self._effort)
        weights = self._weights(WEIGHT_COUNT)
        size = THOROUGH_SIZE if len(graph.drives) <= THOROUGH_SIZE.drives else USUAL_SIZE
        self._propose_by_weights(grid, weights[::2], QUICK_SIZE if is_quick else size)
        if not is_quick:
            self._on_progress(self, 0.2, True)
            # The other weights know from the first ones when the car will be where.
            self._propose_by_weights(grid, weights[1::2], size)
            self._on_progress(self, 0.4, True)

    def _propose_by_weights(
        self, grid: ChargeGrid, weights: list[Weight], size: SearchSize
    ) -> None:
        graph = grid.graph
        rules = self._rules

        def propose(weight: Weight, meter: Meter) -> Records:
            values = grid.values(weight, meter, self._expected_hours(weight))
            plans = good_plans(
                reduction.best_drives(graph, values, size.drives), values, size, meter
            )
            descended = plans.copy()
            local_search.descend(graph, rules, descended, weight)
            return np.concatenate((plans, descended))

        plans = local_search.stacked(self._effort.map(propose, weights))
        # One round will do, since `_settle_all` goes on from all that is then on the envelope.
        local_search.settle(graph, rules, plans, self.archive, self._max_extra_h, self._effort, 1)

    def _propose_without_rules(self, graph: ChargerGraph) -> None:
        fastest_h = self.archive.fastest_hours
        slowest_h = self.limit_h if self.limit_h < math.inf else self.archive.envelope["hours"][-1]
        part_count = CLOCK_PARTS if self._by_clock else 1
        bounds_h = np.linspace(fastest_h, slowest_h, part_count + 1).tolist()

        def propose(part: tuple[float, float], _: Meter) -> Archive:
            from_h, until_h = part
            priced = at_expected_prices(graph, self._rules, (from_h + until_h) / 2)
            is_open_ended = until_h == slowest_h and self.limit_h == math.inf
            times = TimeRange(
                math.inf if is_open_ended else 0.0, 0.0 if from_h == fastest_h else from_h, until_h
            )
            archive = Archive()
            search = DichotomicSearch(
                priced, archive, times, self._effort.limited(CHOICE_WORK // part_count)
            )
            with contextlib.suppress(WorkSpent):
                search.start()
                while search.intervals:
                    search.refine()
            return archive

        self._settle_all(graph, *self._effort.map(propose, pairwise(bounds_h)))

    def _settle_all(self, graph: ChargerGraph, *archives: Archive) -> None:
        """Settle the plans of searches that ignored the rules, along with those known so far."""
        solutions = [
            each for archive in (self.archive, *archives) for each in archive.solutions.values()
        ]
        in_time = (each for each in solutions if each.fast_hours <= self.limit_h)
        self._settle(graph, dict.fromkeys(end for each in in_time for end in each.ends))

    @property
    def _by_clock(self) -> bool:
        return bool(self._rules.surcharges["cost_per_soc"].any())
