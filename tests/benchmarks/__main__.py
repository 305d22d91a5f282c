"""The table of docs/reference/performance.md: `python -m tests.benchmarks [ROW...]`.

It needs the `benchmark` extra. Each row runs in a process of its own, so that its peak memory is
its own. Times are on the wall clock, with the kernels loaded. Those in brackets are in yardsticks.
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
from tests.support import ROOT, SHARED

ROADS = ("straight", "highways")
# These read the reference trips in `../shared`, and are left out where that is absent.
REFERENCE_ROWS = {
    "small": solver.small,
    "frvcp": solver.frvcp,
    **{name: partial(solver.large, name) for name in solver.LARGE},
    "highways": solver.highways,
    "speeds": solver.speeds,
    "clock": solver.clock,
    **{
        f"{name}-{roads}": partial(solver.real_register, name, roads)
        for roads in ROADS
        for name in solver.REAL_REGISTERS
    },
}
ROWS = (REFERENCE_ROWS if SHARED.is_dir() else {}) | {
    **{
        f"{count}-{roads}": partial(solver.made_up_register, count, roads)
        for roads in ROADS
        for count in solver.MADE_UP_REGISTERS
    },
    **{f"{count}-defaults": partial(solver.new_trip_defaults, count) for count in (1200, 30_000)},
    "selection-loss": solver.selection_loss,
    "start": window.start,
    "blocks-solving": window.solving,
    "window-straight": partial(window.on_registers, "straight"),
    "window-highways": partial(window.on_registers, "highways"),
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
            print(f"{rows[0]:28}{ROWS[rows[0]]()}")
        return
    print(platform.platform(), "Python", platform.python_version(), flush=True)
    for row in rows:
        subprocess.run([sys.executable, "-m", __package__, row], cwd=ROOT, check=True)


if __name__ == "__main__":
    main()
