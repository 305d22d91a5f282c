"""Mealpy's optimisers, set up from the settings."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from mealpy import GA, PSO, FloatVar, Problem
from numpy.typing import NDArray

from evplanner.solvers.settings import GaSettings, PsoSettings, SearchSettings

Genes = NDArray[np.float64]


class _UnitBox(Problem):
    """Mealpy's own versions of these two go through Python lists, and take most of its time."""

    def generate_solution(self, encoded: bool = True) -> Genes:
        return self.bounds[0].generator.random(self.n_dims)

    def correct_solution(self, x: Genes) -> Genes:
        return x  # Both optimisers stay within the box.


def optimise(
    settings: SearchSettings,
    fitness: Callable[[Genes], float],
    population: Sequence[Genes],
    seed: int,
    after_epoch: Callable[[float], None],
) -> None:
    """Minimise the fitness from a first population. `after_epoch` is told the diversity."""
    optimiser = _optimiser(settings)
    size = len(population[0])
    track = optimiser.track_optimize_step

    def track_and_report(*step: Any) -> None:
        track(*step)
        after_epoch(float(optimiser.history.list_diversity[-1]))

    optimiser.track_optimize_step = track_and_report  # Mealpy has no callback.
    bounds = FloatVar(lb=[0.0] * size, ub=[1.0] * size)
    problem = _UnitBox(bounds, obj_func=fitness, log_to=None)
    # Mealpy seeds the problem and the optimiser alike, which would tie each new gene to the draw
    # that decides whether it mutates.
    problem.set_seed(seed + 1)
    problem.set_seed = lambda _: None
    optimiser.solve(problem, starting_solutions=list(population), seed=seed)


def _optimiser(settings: SearchSettings) -> Any:
    budget = settings.epochs, settings.population
    if isinstance(settings, GaSettings):
        return GA.BaseGA(
            *budget, pc=settings.crossover, pm=settings.mutation, selection=settings.selection
        )
    assert isinstance(settings, PsoSettings)
    inertia = {"w_min": settings.inertia_min, "w_max": settings.inertia_max}
    return PSO.LDW_PSO(*budget, c1=settings.c1, c2=settings.c2, **inertia)
