"""Lexicographic end points, and between them the augmented ε-constraint method (Mavrotas 2009)."""

import math

from evplanner.model.front import Front, Quality, undominated
from evplanner.model.plan import Plan
from evplanner.model.replay import BrokenPlanError
from evplanner.model.trip import Trip
from evplanner.solvers.layered_graph import LayeredGraph
from evplanner.solvers.milp.formulation import LEAST_COST, LEAST_TIME, Formulation, Subproblem
from evplanner.solvers.milp.linear import LinearModel
from evplanner.solvers.milp.published import PublishedModel
from evplanner.solvers.milp.pyomo_solver import PyomoSolver
from evplanner.solvers.run import Progress, Run
from evplanner.solvers.settings import MinlpSettings, SweepSettings

# What the whole range of cost weighs against time: enough to rule out weakly dominated plans.
AUGMENTATION_H = 1e-3
# Slack around an optimum that becomes a limit, so that rounding cannot cut it off.
_SLACK = 2e-7
# The solver stops this early, so that its best plan is out before the process is ended.
_STOP_EARLY_S = 0.4
_LEAST_STEP = 1e-4


def formulate(method: str, trip: Trip, settings: SweepSettings) -> Formulation:
    """The model of `epsilon` or of `minlp`."""
    graph = LayeredGraph(trip, method)
    if isinstance(settings, MinlpSettings):
        return PublishedModel(graph, settings.cuts)
    return LinearModel(graph)


def search(method: str, trip: Trip, run: Run, settings: SweepSettings) -> Front:
    """The method's front. This runs in the child process."""
    solver = PyomoSolver(settings.solver)
    run.report(Progress("Building the model"))
    return _Sweep(method, formulate(method, trip, settings), solver, run, settings).front()


class _Sweep:
    """One run of the method. It collects the plan of each subproblem, and reports as it goes."""

    def __init__(
        self,
        method: str,
        formulation: Formulation,
        solver: PyomoSolver,
        run: Run,
        settings: SweepSettings,
    ) -> None:
        self._method = method
        self._formulation = formulation
        self._solver = solver
        self._run = run
        self._settings = settings
        self._plans: list[Plan] = []
        self._cut_short = False
        self._proven = solver.proves_optimality

    def front(self) -> Front:
        if self._formulation.has_route:
            self._find_plans()
        if self._cut_short:
            return self._front("cut_short")
        return self._front("sampled" if self._proven else "heuristic")

    def _find_plans(self) -> None:
        objective = self._settings.objective
        max_extra_h = self._formulation.trip.journey.max_extra_h
        if objective == "cost" and max_extra_h is None:
            self._cheapest(math.inf)
            return
        fastest = self._fastest()
        if fastest is None or objective == "time":
            return
        if objective == "cost":
            self._plans.clear()
        spare_h = math.inf if max_extra_h is None else max(max_extra_h - 10 * _SLACK, _SLACK)
        cheapest = self._cheapest(fastest.time_h + spare_h)
        if cheapest and objective == "both":
            self._between(fastest, cheapest)

    def _fastest(self) -> Plan | None:
        message = "Finding the fastest plan"
        plan = self._solve(LEAST_TIME, message, fraction=0.0)
        if plan is None:
            return None
        among_ties = LEAST_COST._replace(max_time_h=plan.time_h + _SLACK)
        return self._break_tie(plan, among_ties, message, fraction=0.05)

    def _cheapest(self, max_time_h: float) -> Plan | None:
        message = "Finding the cheapest plan"
        plan = self._solve(LEAST_COST._replace(max_time_h=max_time_h), message, fraction=0.1)
        if plan is None:
            return None
        among_ties = LEAST_TIME._replace(max_time_h=max_time_h, max_cost=plan.cost + _SLACK)
        return self._break_tie(plan, among_ties, message, fraction=0.15)

    def _break_tie(self, plan: Plan, subproblem: Subproblem, message: str, fraction: float) -> Plan:
        """The best in the other objective among the plans that tie with this one."""
        better = self._solve(subproblem, message, fraction)
        if better is None or self._cut_short:
            return plan
        # The slack in the limit would let the two pass for different points of the front.
        self._plans.remove(plan)
        return better

    def _between(self, fastest: Plan, cheapest: Plan) -> None:
        span = fastest.cost - cheapest.cost
        step = self._settings.step or max(span / (self._settings.points - 1), _LEAST_STEP)
        budget = fastest.cost - step
        while budget > cheapest.cost + _LEAST_STEP / 2:
            subproblem = LEAST_TIME._replace(cost_weight=AUGMENTATION_H / span, max_cost=budget)
            done = 0.2 + 0.8 * (fastest.cost - budget) / span
            plan = self._solve(subproblem, "Finding the plans in between", done)
            if self._cut_short:
                return
            budget = min(budget, plan.cost if plan else budget) - step

    def _solve(self, subproblem: Subproblem, message: str, fraction: float) -> Plan | None:
        self._run.report(Progress(message, fraction))
        time_limit_s = self._run.remaining_s() - _STOP_EARLY_S
        if time_limit_s <= 0:
            self._cut_short = True
            return None
        self._formulation.set_subproblem(subproblem)
        status = self._solver.solve(self._formulation.model, time_limit_s)
        if status in ("feasible", "unknown"):
            self._cut_short = True
        if status in ("infeasible", "unknown"):
            # Once a plan is known, every later problem has one too, whatever the solver says.
            if self._plans:
                self._proven = False
            return None
        try:
            plan = self._formulation.plan()
        except BrokenPlanError:
            self._proven = False
            return None
        self._plans.append(plan)
        self._run.report(Progress(message, fraction, self._front("cut_short")))
        return plan

    def _front(self, quality: Quality) -> Front:
        trip = self._formulation.trip
        notes = self._formulation.notes
        if not self._solver.proves_optimality:
            notes += (f"The solver {self._solver.name} may stop short of the optimum.",)
        plans = undominated(self._plans, trip.journey.max_extra_h)
        return Front(trip, self._method, quality, plans, notes=notes)
