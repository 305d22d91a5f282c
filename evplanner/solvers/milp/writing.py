"""Writes a method's model for other solvers to read."""

import functools
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from evplanner.files.disk import write_atomically
from evplanner.model.errors import InputError, NoPlanError
from evplanner.model.trip import Trip
from evplanner.solvers import require_ends
from evplanner.solvers.child_process import run_in_child
from evplanner.solvers.milp import epsilon, minlp
from evplanner.solvers.run import Run
from evplanner.solvers.settings import MinlpSettings, SweepSettings

FORMATS = {".gms": "GAMS", ".nl": "AMPL", ".lp": "LP", ".mps": "MPS"}
# The nonlinear model has products of three variables, which LP and MPS files cannot hold.
SUFFIXES = {"epsilon": tuple(FORMATS), "minlp": (".gms", ".nl")}


def write_model(
    trip: Trip,
    method: str,
    settings: Mapping[str, Any],
    path: Path,
    cancel: Callable[[], bool] | None = None,
) -> None:
    """Write the model in the format that the file's extension names.

    It minimises the variable `time_h`, or `cost` if the setting `objective` says so.
    """
    if method not in SUFFIXES:
        raise InputError(f"the {method} method has no model to write; epsilon and minlp have one")
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES[method]:
        known = ", ".join(SUFFIXES[method])
        raise InputError(f"{path}: the {method} model is written as one of {known}")
    checked = (MinlpSettings if method == "minlp" else SweepSettings).read(settings)
    require_ends(trip)
    if method == "minlp":
        minlp.refuse_unfit(trip)
    else:
        epsilon.refuse_unfit(trip)
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, f"model{suffix}")
        job = functools.partial(_write, trip, method, checked, draft)
        if run_in_child(job, lambda _: None, Run(cancel=cancel).should_stop):
            write_atomically(path, draft.read_bytes())


def _write(trip: Trip, method: str, settings: SweepSettings, path: Path, _: object) -> None:
    # Imported here, in the child, so that the caller never loads Pyomo.
    from evplanner.solvers.milp.formulation import LEAST_COST, LEAST_TIME
    from evplanner.solvers.milp.sweep import formulate

    formulation = formulate(method, trip, settings)
    if not formulation.has_route:
        raise NoPlanError("The car cannot reach the destination, so there is no model to write.")
    formulation.set_subproblem(LEAST_COST if settings.objective == "cost" else LEAST_TIME)
    options = {"symbolic_solver_labels": path.suffix != ".nl"}  # AMPL keeps names in other files.
    if path.suffix == ".mps":
        options["skip_objective_sense"] = True  # Not every reader knows it, and all minimise.
    formulation.model.write(str(path), io_options=options)
