"""One Pyomo solver, set to solve to optimality and in silence."""

import math
from typing import Any, Literal

import pyomo.environ as pyo
from pyomo.opt.solver import SystemCallSolver

from evplanner.model.errors import InputError
from evplanner.model.validation import quoted
from evplanner.solvers.settings import KNOWN_SOLVERS

SolveOutcome = Literal["optimal", "feasible", "infeasible", "unknown"]

_HIGHS = {"mip_rel_gap": 0, "mip_abs_gap": 1e-7, "mip_feasibility_tolerance": 1e-7}
# SCIP holds the GIL, so it would block for good once its log had filled Pyomo's pipe.
# Its searches for local optima take more time here than they save.
_SCIP = {
    "display/verblevel": 0, "numerics/feastol": 1e-7,
    "nlp/disable": True, "propagating/obbt/freq": -1,
}  # fmt: skip
_GUROBI = {"MIPGap": 0}
_OPTIONS: dict[str, dict[str, Any]] = {
    "highs": _HIGHS,
    "appsi_highs": _HIGHS,
    "scip": _SCIP,
    "scip_direct": _SCIP,
    "scip_persistent": _SCIP,
    "gurobi": _GUROBI,
    "gurobi_direct": _GUROBI,
    "cbc": {},
    "glpk": {},
    "couenne": {},
}
_INFEASIBLE = (pyo.TerminationCondition.infeasible, pyo.TerminationCondition.infeasibleOrUnbounded)


class PyomoSolver:
    """Solves one model again and again. A persistent solver is told only what has changed."""

    def __init__(self, name: str) -> None:
        if not _installed(name):
            installed = ", ".join(filter(_installed, KNOWN_SOLVERS))
            raise InputError(
                f"setting solver: Pyomo finds no solver named {quoted(name)}; "
                f"among those installed are {installed}"
            )
        self.name = name
        self._solver = pyo.SolverFactory(name)
        # Any other may stop at a local optimum or at a gap of its own, and still say "optimal".
        self.proves_optimality = name in _OPTIONS

    def solve(self, model: Any, time_limit_s: float) -> SolveOutcome:
        """Solve, and load the solution into the model if there is one."""
        arguments: dict[str, Any] = {"options": dict(_OPTIONS.get(self.name, {}))}
        if math.isfinite(time_limit_s):
            # Some solvers that are programs of their own take whole seconds only.
            whole = isinstance(self._solver, SystemCallSolver)
            arguments["timelimit"] = max(int(time_limit_s), 1) if whole else time_limit_s
        try:
            results = self._solver.solve(model, load_solutions=False, **arguments)
        except Exception as error:  # Each solver's interface has errors of its own.
            cause = str(error).strip().partition("\n")[0][:200]
            raise InputError(
                f"setting solver: {quoted(self.name)} cannot solve this model: {cause}"
            ) from error
        if results.solver.termination_condition in _INFEASIBLE:
            return "infeasible"
        if not len(results.solution):
            return "unknown"
        results.solver.status = pyo.SolverStatus.ok  # Else Pyomo refuses an incumbent.
        model.solutions.load_from(results)
        return "optimal" if pyo.check_optimal_termination(results) else "feasible"


def _installed(name: str) -> bool:
    try:
        return bool(pyo.SolverFactory(name).available(exception_flag=False))
    except Exception:  # Asking may start the solver's program or check its licence.
        return False
