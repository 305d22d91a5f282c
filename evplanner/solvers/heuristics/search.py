"""A sweep of single-objective searches, each with its own balance of time and cost."""

import math
import time
from collections.abc import Callable

import numpy as np

from evplanner.model.front import Front, Quality, undominated
from evplanner.model.plan import Plan
from evplanner.model.replay import replay
from evplanner.model.trip import Trip
from evplanner.solvers.heuristics.archive import Archive
from evplanner.solvers.heuristics.genome import Genome
from evplanner.solvers.heuristics.optimisers import Genes, optimise
from evplanner.solvers.heuristics.schedule import Scheduler, Trial
from evplanner.solvers.layered_graph import LayeredGraph
from evplanner.solvers.limits import refuse_above
from evplanner.solvers.run import Epoch, Progress, Run
from evplanner.solvers.settings import SearchSettings

MAX_POPULATION_GENES = 25_000_000
_REPORT_EVERY_S = 0.2
# The share of a search's first population that comes from the archive.
_INHERITED = 0.1
# The weight of the plain sum beside the Chebyshev distance, and the least weight of an objective.
_AUGMENTATION = 0.01
_LOST = Trial(0.0, 0.0, 100.0, (), ())  # a walk that never arrives is worse than any that does


def search(method: str, trip: Trip, run: Run, settings: SearchSettings) -> Front:
    """The method's front. This runs in the child process."""
    return _Search(method, LayeredGraph(trip, method), run, settings).front()


class _Search:
    def __init__(
        self, method: str, stages: LayeredGraph, run: Run, settings: SearchSettings
    ) -> None:
        self._method, self._stages, self._run, self._settings = method, stages, run, settings
        self._genome, self._archive = Genome(stages, settings.encoding), Archive()
        genes = self._genome.size * settings.population
        refuse_above(MAX_POPULATION_GENES, genes, "genes in all its individuals", method)
        scheduler = Scheduler(stages.trip)
        self._schedule = scheduler.repaired if settings.repair else scheduler.literal
        self._random = np.random.default_rng(run.seed)
        self._fittest: list[Trial] = []  # of each search that has found a plan
        self._best_fitness = math.inf  # of the running search
        self._epochs: list[Epoch] = []
        self._reported_epochs, self._reported_s = 0, -math.inf
        self._replayed: dict[tuple[float, float], Plan] = {}

    def front(self) -> Front:
        stages, journey = self._stages, self._stages.trip.journey
        if stages.start == stages.goal and journey.start_soc >= journey.final_soc:
            return Front(stages.trip, self._method, "heuristic", (replay(stages.trip, (), ()),))
        if stages.graph.out_degree(stages.start):
            for time_weight in _time_weights(self._settings.weights):
                self._search(time_weight)
            self._report()
        return self._front("heuristic")

    def _search(self, time_weight: float) -> None:
        settings = self._settings
        population = list(self._random.random((settings.population, self._genome.size)))
        if settings.normalise and not self._archive.members:
            for genes in population:
                self._decode(genes)
        score = self._scalariser(time_weight)
        if settings.archive:
            heirs = sorted(self._archive.members, key=lambda member: score(member.trial))
            for index, heir in enumerate(heirs[: int(_INHERITED * settings.population)]):
                population[index] = np.array(heir.genes)

        def fitness(genes: Genes) -> float:
            trial = self._decode(genes)
            value = score(trial)
            if not trial.violations and value < self._best_fitness:
                if self._best_fitness < math.inf:
                    self._fittest.pop()
                self._best_fitness = value
                self._fittest.append(trial)
            return value + settings.penalty * trial.violations

        self._best_fitness = math.inf
        seed = int(self._random.integers(2**31))
        optimise(settings, fitness, population, seed, self._after_epoch)

    def _decode(self, vector: Genes) -> Trial:
        genes = vector.tolist()
        route = self._genome.route(genes)
        trial = self._schedule(route, genes) if route else _LOST
        if not trial.violations:
            self._archive.offer(trial, genes)
        return trial

    def _scalariser(self, time_weight: float) -> Callable[[Trial], float]:
        members = self._archive.members
        if not self._settings.normalise or not members:
            return lambda trial: time_weight * trial.time_h + (1 - time_weight) * trial.cost
        fastest, cheapest = members[0].trial, members[-1].trial
        # A front of one point has no range yet, so a share of its own size stands in.
        range_h = cheapest.time_h - fastest.time_h or 0.1 * fastest.time_h or 1.0
        range_cost = fastest.cost - cheapest.cost or 0.1 * fastest.cost or 1.0

        def score(trial: Trial) -> float:
            slower = (trial.time_h - fastest.time_h) / range_h
            dearer = (trial.cost - cheapest.cost) / range_cost
            if time_weight in (0, 1):
                distance = slower if time_weight else dearer
            else:  # Unlike a weighted sum, this also leads into the hollows of a front.
                distance = max(time_weight * slower, (1 - time_weight) * dearer)
            return distance + _AUGMENTATION * (slower + dearer)

        return score

    def _after_epoch(self, diversity: float) -> None:
        if self._settings.archive and (members := self._archive.members):
            best = members[0].trial.time_h, members[-1].trial.cost
        elif self._fittest:
            best = self._fittest[-1].time_h, self._fittest[-1].cost
        else:
            best = math.nan, math.nan
        self._epochs.append(Epoch(len(self._epochs) + 1, *best, diversity))
        if time.monotonic() - self._reported_s >= _REPORT_EVERY_S:
            self._report()

    def _report(self) -> None:
        done, total = len(self._epochs), self._settings.epochs * self._settings.weights
        shown = self._replayed.keys()
        front = self._front("cut_short")
        news = front if shown != self._replayed.keys() else None
        epochs = tuple(self._epochs[self._reported_epochs :])
        self._run.report(Progress(f"Epoch {done:,} of {total:,}", done / total, news, epochs))
        self._reported_epochs, self._reported_s = done, time.monotonic()

    def _front(self, quality: Quality) -> Front:
        trip, trials = self._stages.trip, self._fittest
        if self._settings.archive:
            trials = [member.trial for member in self._archive.members]
        self._replayed = {
            (trial.time_h, trial.cost): self._replayed.get((trial.time_h, trial.cost))
            or self._replay(trial)
            for trial in trials
        }
        plans = undominated(self._replayed.values(), trip.journey.max_extra_h)
        return Front(trip, self._method, quality, plans)

    def _replay(self, trial: Trial) -> Plan:
        path = [self._stages.start.node, *(road.leg.end for road in trial.route)]
        return replay(self._stages.trip, self._stages.roads.legs(path), trial.charges)


def _time_weights(count: int) -> list[float]:
    """Evenly spaced. The two ends come first, as they set the scale for the rest.

    The rest go from coarse to fine, so that a sweep that is cut short still spans the front.
    """
    if count == 1:
        return [0.5]
    steps = sorted(range(1, count - 1), key=lambda step: -math.gcd(step, 2 ** count.bit_length()))
    return [1.0, 0.0, *(step / (count - 1) for step in steps)]
