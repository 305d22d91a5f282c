"""The table of docs/reference/performance.md: `python -m tests.benchmarks [ROW...]`.

It needs the `benchmark` extra and the reference cases. Each row runs in a process of its own, so
that its peak memory is its own. Times are on the wall clock, with the kernels loaded.
"""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
from functools import partial

from evplanner.warm_up import warm_up
from tests.benchmarks import solver, window
from tests.support import ROOT

ROWS = {
    "small": solver.small,
    "frvcp": solver.frvcp,
    **{name: partial(solver.large, name) for name in solver.LARGE},
    "slider": solver.slider,
    "3000-stations": partial(solver.dense, 3000),
    "30000-stations": partial(solver.dense, 30_000),
    "thinning": solver.thinning,
    "start": window.start,
    "blocks-solving": window.solving,
    "blocks-importing": window.importing,
    "blocks-saving": window.saving,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=", ".join(ROWS))
    rows = parser.parse_args().rows or list(ROWS)
    if unknown := set(rows) - set(ROWS):
        parser.error(f"there is no row {', '.join(unknown)}")
    if not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    if len(rows) == 1:
        warm_up()
        with tempfile.TemporaryDirectory() as os.environ["EVPLANNER_HOME"]:
            print(f"{rows[0]:22}{ROWS[rows[0]]()}")
        return
    print(platform.platform(), "Python", platform.python_version(), flush=True)
    for row in rows:
        subprocess.run([sys.executable, "-m", __package__, row], cwd=ROOT, check=True)


if __name__ == "__main__":
    main()
