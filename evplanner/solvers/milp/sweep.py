"""Lexicographic end points, and between them the augmented ε-constraint method (Mavrotas 2009)."""

import math

from evplanner.model.front import Front, Quality, undominated
from evplanner.model.plan import Plan
from evplanner.model.replay import BrokenPlanError
from evplanner.model.trip import Trip
from evplanner.solvers.layered_graph import LayeredGraph
from evplanner.solvers.milp.engine import Engine
from evplanner.solvers.milp.formulation import Aim, Formulation
from evplanner.solvers.milp.linear import LinearModel
from evplanner.solvers.milp.published import PublishedModel
from evplanner.solvers.run import Progress, Run
from evplanner.solvers.settings import MinlpSettings, SweepSettings

# What the whole range of cost weighs against time: enough to rule out weakly dominated plans.
AUGMENTATION_H = 1e-3
# Room around an optimum that becomes a limit, so that rounding cannot cut it off.
_ROOM = 2e-7
# The solver stops this early, so that its best plan is out before the process is ended.
_HANDOVER_S = 0.4
_LEAST_STEP = 1e-4


def formulate(method: str, trip: Trip, settings: SweepSettings) -> Formulation:
    """The model of `epsilon` or of `minlp`."""
    stages = LayeredGraph(trip, method)
    if isinstance(settings, MinlpSettings):
        return PublishedModel(stages, settings.cuts)
    return LinearModel(stages)


def search(method: str, trip: Trip, run: Run, settings: SweepSettings) -> Front:
    """The method's front. This runs in the child process."""
    engine = Engine(settings.solver)
    run.report(Progress("Building the model"))
    return _Sweep(method, formulate(method, trip, settings), engine, run, settings).front()


class _Sweep:
    def __init__(
        self, method: str, model: Formulation, engine: Engine, run: Run, settings: SweepSettings
    ) -> None:
        self._method, self._model, self._engine = method, model, engine
        self._run, self._settings = run, settings
        self._plans: list[Plan] = []
        self._cut_short = False
        self._proven = engine.proves_optimality

    def front(self) -> Front:
        if self._model.passable:
            self._find_plans()
        if self._cut_short:
            return self._front("cut_short")
        return self._front("sampled" if self._proven else "heuristic")

    def _find_plans(self) -> None:
        objective, max_extra_h = self._settings.objective, self._model.trip.journey.max_extra_h
        if objective == "cost" and max_extra_h is None:
            self._cheapest(math.inf)
            return
        fastest = self._fastest()
        if fastest is None or objective == "time":
            return
        if objective == "cost":
            self._plans.clear()
        spare_h = math.inf if max_extra_h is None else max(max_extra_h - 10 * _ROOM, _ROOM)
        cheapest = self._cheapest(fastest.time_h + spare_h)
        if cheapest and objective == "both":
            self._between(fastest, cheapest)

    def _fastest(self) -> Plan | None:
        message = "Finding the fastest plan"
        if plan := self._solve(Aim(1, 0), message, 0.0):
            return self._refine(plan, Aim(0, 1, max_time_h=plan.time_h + _ROOM), message, 0.05)
        return None

    def _cheapest(self, max_time_h: float) -> Plan | None:
        message = "Finding the cheapest plan"
        if plan := self._solve(Aim(0, 1, max_time_h), message, 0.1):
            return self._refine(plan, Aim(1, 0, max_time_h, plan.cost + _ROOM), message, 0.15)
        return None

    def _refine(self, plan: Plan, aim: Aim, message: str, fraction: float) -> Plan:
        """The best in the other objective among the plans that tie with this one."""
        better = self._solve(aim, message, fraction)
        if better is None or self._cut_short:
            return plan
        # The room in the limit would let the two pass for different points of the front.
        self._plans.remove(plan)
        return better

    def _between(self, fastest: Plan, cheapest: Plan) -> None:
        span = fastest.cost - cheapest.cost
        step = self._settings.step or max(span / (self._settings.points - 1), _LEAST_STEP)
        budget = fastest.cost - step
        while budget > cheapest.cost + _LEAST_STEP / 2:
            aim = Aim(1, AUGMENTATION_H / span, max_cost=budget)
            done = 0.2 + 0.8 * (fastest.cost - budget) / span
            plan = self._solve(aim, "Finding the plans in between", done)
            if self._cut_short:
                return
            budget = min(budget, plan.cost if plan else budget) - step

    def _solve(self, aim: Aim, message: str, fraction: float) -> Plan | None:
        self._run.report(Progress(message, fraction))
        time_limit_s = self._run.remaining_s() - _HANDOVER_S
        if time_limit_s <= 0:
            self._cut_short = True
            return None
        self._model.aim(aim)
        verdict = self._engine.solve(self._model.model, time_limit_s)
        self._cut_short |= verdict in ("feasible", "unknown")
        if verdict in ("infeasible", "unknown"):
            # Once a plan is known, every later problem has one too, whatever the solver says.
            self._proven &= not self._plans
            return None
        try:
            plan = self._model.plan()
        except BrokenPlanError:
            self._proven = False
            return None
        self._plans.append(plan)
        self._run.report(Progress(message, fraction, self._front("cut_short")))
        return plan

    def _front(self, quality: Quality) -> Front:
        trip, notes = self._model.trip, self._model.notes
        if not self._engine.proves_optimality:
            notes += (f"The solver {self._engine.name} may stop short of the optimum.",)
        plans = undominated(self._plans, trip.journey.max_extra_h)
        return Front(trip, self._method, quality, plans, notes=notes)
