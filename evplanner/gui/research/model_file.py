"""The Write Model command."""

from evplanner.gui.choosers import file_to_save
from evplanner.gui.main_window import MainWindow
from evplanner.gui.progress import run_with_progress
from evplanner.gui.research.choice import MethodChoice
from evplanner.model.wording import title
from evplanner.solvers.milp.writing import FORMATS, SUFFIXES, write_model


def export_model(main_window: MainWindow, choice: MethodChoice) -> None:
    """Write the nonlinear model if MINLP is the chosen method, and otherwise the linear one."""
    trip, method = main_window.document.trip, "minlp" if choice.method == "minlp" else "epsilon"
    settings, model = choice.settings_of(method), "nonlinear" if method == "minlp" else "linear"
    kinds = {f"{FORMATS[suffix]} model": (suffix,) for suffix in SUFFIXES[method]}
    if path := file_to_save(
        main_window, f"Write the {model} model", kinds, title(trip), purpose="study"
    ):
        run_with_progress(
            main_window,
            "Writing the model",
            lambda watch: write_model(trip, method, settings, path, watch.cancel),
            lambda _: main_window.show_status(f"Wrote the {model} model to {path.name}"),
        )
