"""The Write Model command."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from evplanner.gui.choosers import file_to_save
from evplanner.gui.progress import run_with_progress
from evplanner.gui.research.choice import MethodChoice
from evplanner.model.trip import Trip
from evplanner.model.wording import title
from evplanner.solvers.milp.writing import FORMATS, SUFFIXES, write_model


def export_model(
    parent: QWidget, trip: Trip, choice: MethodChoice, show_status: Callable[[str], None]
) -> None:
    """Write the nonlinear model if MINLP is the chosen method, and otherwise the linear one."""
    method = "minlp" if choice.method == "minlp" else "epsilon"
    model = "nonlinear" if method == "minlp" else "linear"
    settings = choice.settings_of(method)
    kinds = {f"{FORMATS[suffix]} model": (suffix,) for suffix in SUFFIXES[method]}
    path = file_to_save(parent, f"Write the {model} model", kinds, title(trip), purpose="study")
    if path:
        run_with_progress(
            parent,
            "Writing the model",
            lambda reporter: write_model(trip, method, settings, path, reporter.cancel),
            lambda _: show_status(f"Wrote the {model} model to {path.name}"),
        )
