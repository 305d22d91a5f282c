"""Where both programs of the bundle start, and the workers that they start."""

import os
import sys
from pathlib import Path

from evplanner.solvers.child_process import run_job_if_child

WINDOWED_NAME = "evplanner-window"


def main() -> int:
    """Serve as a solver's worker if asked. Otherwise, go by the name of this program."""
    _prepare_environment()
    run_job_if_child()
    if Path(sys.executable).stem == WINDOWED_NAME:
        from evplanner.gui.desktop import main as open_window

        return open_window()
    from evplanner.cli import main as run_command

    return run_command()


def _prepare_environment() -> None:
    os.environ["NUMBA_CACHE_LOCATOR_CLASSES"] = "bundle.kernel_cache.BundleLocator"
    if sys.platform == "linux":
        # A browser or a solver that we start must load the system's libraries, not the bundle's.
        os.environ["LD_LIBRARY_PATH"] = os.environ.pop("LD_LIBRARY_PATH_ORIG", "")
        # So a worker has to find the bundle's libraries anew.
        os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"


if __name__ == "__main__":
    sys.exit(main())
