"""Set EV Planner up in `.venv` and start it. Needs nothing but Python 3.11 or newer.

python packaging/run.py [ARGUMENTS OF EVPLANNER]
python packaging/run.py test [ARGUMENTS OF PYTEST]
"""

from __future__ import annotations

import hashlib
import importlib.util
import os
import platform
import subprocess
import sys
from pathlib import Path

import system_packages

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)
INTEL_MAC_MESSAGE = (
    "EV Planner cannot be set up on an Intel Mac: its solver needs Numba, which has had no wheels\n"
    "for Intel Macs since version 0.63. Nothing was installed.\n"
    "If this Mac has an Apple processor, this Python is an Intel build: use an arm64 one."
)


def main(arguments: list[str]) -> int:
    """Set up what is missing, then run the application or its tests."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("EV Planner needs Python {}.{} or newer.".format(*OLDEST_PYTHON))
    if sys.platform == "darwin" and platform.machine() == "x86_64":
        sys.exit(INTEL_MAC_MESSAGE)
    testing = arguments[:1] == ["test"]
    has_display = bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
    # With no display, the application prints a table, and needs no Qt.
    if not system_packages.provide_qt_libraries() and (testing or has_display):
        return 1
    install("[dev]" if testing else "")
    if testing:
        command = [str(PYTHON), "-m", "pytest", "--numprocesses=auto", *arguments[1:]]
        return subprocess.call(command, cwd=ROOT)
    return subprocess.call([str(PYTHON), "-m", "evplanner", *arguments])


def install(extras: str) -> None:
    """Make the environment, unless it was made here from this very `pyproject.toml`."""
    made_from = (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    fingerprint = hashlib.sha256(made_from).hexdigest()
    stamp = VENV / "installed.txt"
    installed = stamp.read_text() if stamp.exists() and PYTHON.exists() else ""
    if installed in (fingerprint + extras, fingerprint + "[dev]"):
        return
    if not importlib.util.find_spec("ensurepip") and not system_packages.provide_venv():
        sys.exit(1)
    step("Making an environment in .venv", sys.executable, "-m", "venv", str(VENV))
    pip = (str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check")
    # Without a wheel, pip would start to build these against LLVM, and fail much later.
    wheels_only = ("--only-binary", "numba,llvmlite")
    step("Installing EV Planner and its libraries", *pip, *wheels_only, "--editable", f".{extras}")
    step("Compiling the solver, for about a minute", str(PYTHON), "-m", "evplanner.warm_up")
    stamp.write_text(fingerprint + extras)


def step(title: str, *command: str) -> None:
    """Run one step of the set-up. Standard output is left to the application."""
    print(f"{title}...", file=sys.stderr, flush=True)
    if subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
        sys.exit(f"{title} failed; the messages above say why.")


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
