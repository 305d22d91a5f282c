"""A sweep of single-objective searches, each with its own weights of time and cost."""

import contextlib
import math
import time
from collections.abc import Callable

import numpy as np

from evplanner.model.front import Front, Quality, undominated
from evplanner.model.plan import Plan
from evplanner.model.replay import BrokenPlanError, replay
from evplanner.model.trip import Trip
from evplanner.solvers.heuristics.archive import EliteArchive
from evplanner.solvers.heuristics.decoder import Decoder, Evaluation
from evplanner.solvers.heuristics.genome import Genome
from evplanner.solvers.heuristics.optimisers import Genes, optimise
from evplanner.solvers.layered_graph import LayeredGraph
from evplanner.solvers.limits import refuse_above
from evplanner.solvers.run import Epoch, Progress, Run
from evplanner.solvers.settings import SearchSettings

MAX_POPULATION_GENES = 25_000_000
_REPORT_EVERY_S = 0.2
# The share of a search's first population that comes from the archive.
_ELITE_SHARE = 0.1
# The weight of the plain sum beside the Chebyshev distance, and the least weight of an objective.
_AUGMENTATION = 0.01


def search(method: str, trip: Trip, run: Run, settings: SearchSettings) -> Front:
    """The method's front. This runs in the child process."""
    return _WeightSweep(method, LayeredGraph(trip, method), run, settings).front()


class _WeightSweep:
    """One run of the method. All its searches share an archive, and one count of epochs."""

    def __init__(
        self, method: str, graph: LayeredGraph, run: Run, settings: SearchSettings
    ) -> None:
        self._method = method
        self._graph = graph
        self._run = run
        self._settings = settings
        self._genome = Genome(graph, settings.encoding)
        gene_count = self._genome.size * settings.population
        refuse_above(MAX_POPULATION_GENES, gene_count, "genes in all its individuals", method)
        self._decoder = Decoder(graph, self._genome, settings.repair)
        self._archive = EliteArchive()
        self._random = np.random.default_rng(run.seed)
        self._fittest: dict[float, Plan] = {}  # by weight of time, in the order of the searches
        self._epochs: list[Epoch] = []
        self._reported_epochs = 0
        self._reported_s = -math.inf
        self._reported_plans: tuple[Plan, ...] = ()

    def front(self) -> Front:
        graph = self._graph
        if graph.start == graph.goal:
            with contextlib.suppress(BrokenPlanError):
                return Front(graph.trip, self._method, "heuristic", (replay(graph.trip, (), ()),))
        if graph.edges_from[graph.start]:
            for time_weight in _time_weights(self._settings.weights):
                self._search(time_weight)
            self._report()
        return self._front("heuristic")

    def _search(self, time_weight: float) -> None:
        settings = self._settings
        population = list(self._random.random((settings.population, self._genome.size)))
        if settings.normalise and not self._archive.members:
            for genes in population:
                self._evaluate(genes)
        score = self._scalarization(time_weight)
        if settings.archive:
            elite = sorted(self._archive.members, key=lambda member: score(member.plan))
            for index, member in enumerate(elite[: int(_ELITE_SHARE * settings.population)]):
                population[index] = np.array(member.genes)

        def fitness(genes: Genes) -> float:
            evaluation = self._evaluate(genes)
            value = score(evaluation)
            fittest = self._fittest.get(time_weight)
            if evaluation.plan and (fittest is None or value < score(fittest)):
                self._fittest[time_weight] = evaluation.plan
            return value + settings.penalty * evaluation.violations

        seed = int(self._random.integers(2**31))
        optimise(settings, fitness, population, seed, self._after_epoch)

    def _evaluate(self, vector: Genes) -> Evaluation:
        genes = vector.tolist()
        evaluation = self._decoder.evaluate(genes)
        if evaluation.plan:
            self._archive.add(evaluation.plan, genes)
        return evaluation

    def _scalarization(self, time_weight: float) -> Callable[[Evaluation | Plan], float]:
        members = self._archive.members
        if not self._settings.normalise or not members:
            return lambda point: time_weight * point.time_h + (1 - time_weight) * point.cost
        fastest = members[0].plan
        cheapest = members[-1].plan
        # A front of one point has no range yet, so a share of its own size stands in.
        range_h = cheapest.time_h - fastest.time_h or 0.1 * fastest.time_h or 1.0
        range_cost = fastest.cost - cheapest.cost or 0.1 * fastest.cost or 1.0

        def score(point: Evaluation | Plan) -> float:
            slower = (point.time_h - fastest.time_h) / range_h
            dearer = (point.cost - cheapest.cost) / range_cost
            if time_weight == 1:
                distance = slower
            elif time_weight == 0:
                distance = dearer
            else:  # Unlike a weighted sum, this also finds the non-convex parts of a front.
                distance = max(time_weight * slower, (1 - time_weight) * dearer)
            return distance + _AUGMENTATION * (slower + dearer)

        return score

    def _after_epoch(self, diversity: float) -> None:
        plans = self._plans()
        if not plans:
            time_h = cost = math.nan
        else:
            time_h = plans[0 if self._settings.archive else -1].time_h
            cost = plans[-1].cost
        self._epochs.append(Epoch(len(self._epochs) + 1, time_h, cost, diversity))
        if time.monotonic() - self._reported_s >= _REPORT_EVERY_S:
            self._report()

    def _report(self) -> None:
        done = len(self._epochs)
        total = self._settings.epochs * self._settings.weights
        front = self._front("cut_short")
        self._run.report(
            Progress(
                message=f"Epoch {done:,} of {total:,}",
                fraction=done / total,
                front=front if front.plans != self._reported_plans else None,
                epochs=tuple(self._epochs[self._reported_epochs :]),
            )
        )
        self._reported_plans = front.plans
        self._reported_epochs = done
        self._reported_s = time.monotonic()

    def _plans(self) -> list[Plan]:
        if self._settings.archive:
            return [member.plan for member in self._archive.members]
        return list(self._fittest.values())

    def _front(self, quality: Quality) -> Front:
        trip = self._graph.trip
        plans = undominated(self._plans(), trip.journey.max_extra_h)
        return Front(trip, self._method, quality, plans)


def _time_weights(count: int) -> list[float]:
    """Evenly spaced. The two ends come first, as they set the scale for the rest.

    The rest go from coarse to fine, so that a sweep that is cut short still spans the front.
    """
    if count == 1:
        return [0.5]
    steps = sorted(range(1, count - 1), key=lambda step: -math.gcd(step, 2 ** count.bit_length()))
    return [1.0, 0.0, *(step / (count - 1) for step in steps)]
