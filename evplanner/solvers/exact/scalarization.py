"""The problem under one weight: its value functions both ways, and the plans up to a value."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from evplanner.geo.arcs import Flags
from evplanner.solvers.exact import label_search, weighted_search
from evplanner.solvers.exact.archive import Archive
from evplanner.solvers.exact.bounds import (
    Direction,
    charger_values,
    mark_needed_chargers,
    needed_drives,
)
from evplanner.solvers.exact.effort import Effort, Meter
from evplanner.solvers.exact.graph import ChargerGraph, mirrored, with_chargers, with_drives
from evplanner.solvers.exact.label_search import LabelLimits, LabelSets
from evplanner.solvers.exact.records import DESTINATION, EPS, Weight
from evplanner.solvers.exact.segments import find_segments
from evplanner.solvers.exact.weighted_search import ValueFunctions

# A label search does far more with each drive than a weighted search does.
PARALLEL_LABEL_DRIVES = 200


@dataclass(frozen=True)
class Scalarization:
    """A graph and its mirror image, with the value functions of one weight."""

    forward: Direction
    backward: Direction

    @classmethod
    def of(cls, graph: ChargerGraph, mirror: ChargerGraph, weight: Weight, effort: Effort) -> Self:
        """Search a graph from both ends."""
        before, after = effort.map(
            lambda each, meter: weighted_search.search(each, weight, meter),
            (graph, mirror),
            graph.is_worth_two_cores,
        )
        return cls(Direction(graph, before, after), Direction(mirror, after, before))

    @property
    def weight(self) -> Weight:
        """The weight of the value functions."""
        return self.forward.before.weight

    def reweighted(self, weight: Weight, effort: Effort) -> "Scalarization":
        """The same graphs under another weight."""
        return self.of(self.forward.graph, self.backward.graph, weight, effort)

    def value_for(self, charger_count: int) -> float:
        """About the value up to which plans use only so many chargers."""
        values = charger_values(self.forward.before, self.forward.after)
        if charger_count >= len(values):
            return np.inf
        return float(np.partition(values, charger_count)[charger_count])

    def within(self, value_bound: float, effort: Effort) -> "Scalarization":
        """Without the chargers and drives that no plan up to a value uses."""
        value_bound += EPS
        needed = charger_values(self.forward.before, self.forward.after) <= value_bound

        def mark(direction: Direction, meter: Meter) -> Flags:
            marked = needed.copy()  # Sharing it would make the count of work depend on timing.
            mark_needed_chargers(direction, value_bound, marked, meter)
            return marked

        in_parallel = self.forward.graph.is_worth_two_cores
        needed = np.logical_or(*effort.map(mark, (self.forward, self.backward), in_parallel))
        forward = self.forward._replace(graph=with_chargers(self.forward.graph, needed))
        graph = with_drives(forward.graph, needed_drives(forward, value_bound))
        return Scalarization(
            forward._replace(graph=graph), self.backward._replace(graph=mirrored(graph))
        )

    def enumerate(
        self, limits: LabelLimits, by_time: "Scalarization", archive: Archive, effort: Effort
    ) -> float:
        """Offer the archive every undominated plan and segment within the limits.

        `by_time` is the scalarization under time alone. Returns the value up to which the plans
        are complete, which is below the limit if the moves ran out.
        """

        def search(task: tuple[Direction, ValueFunctions], meter: Meter) -> LabelSets:
            direction, times_after = task
            return label_search.search(direction, times_after, limits, meter)

        graph = self.forward.graph
        tasks = [(self.forward, by_time.forward.after), (self.backward, by_time.backward.after)]
        before, after = effort.map(search, tasks, len(graph.drives) >= PARALLEL_LABEL_DRIVES)
        arrived = before.order[before.first[DESTINATION] : before.first[DESTINATION + 1]]
        archive.add_plans(before.pool, arrived)
        segments, spans = effort.run(
            lambda meter: find_segments(graph, before, after, self.weight, archive.envelope, meter)
        )
        archive.add_segments(before.pool, after.pool, segments, spans)
        return min(before.value_bound, after.value_bound)
