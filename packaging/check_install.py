"""Install the last commit in every supported way, outside the checkout, and use each installation.

python packaging/check_install.py python3.11 python3.13

It runs on Linux, with git, Xvfb, openbox, xdotool and ImageMagick. The ways are:

- `wheel`, with each Python: a wheel, in a folder that is then made read-only.
- `git`, with each Python: a local git URL.
- `lowest`, with the first: the oldest release of each dependency that `pyproject.toml` allows. The
  test suite runs too.
- `bundle`, with the first: the bundle, moved and read-only, with its build environment deleted.

Each runs with an empty home folder and an empty PATH. It must compile its kernels once, solve with
every method, import and export, work its window by real key presses, and carry its notices.
Downloads of stations and cars are not covered. `--keep` leaves each with a screenshot.
"""

import argparse
import contextlib
import functools
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from install_checks import commands, installing, window
from install_checks.program import CheckError, Program, run

ROOT = Path(__file__).resolve().parent.parent
WAYS = {
    "wheel": installing.from_wheel,
    "git": installing.from_git,
    "lowest": installing.with_lowest,
    "bundle": installing.as_bundle,
}
WITH_EVERY_PYTHON = ("wheel", "git")
COMMAND_CHECKS = (
    commands.kernels_compile_once,  # First, while nothing is compiled.
    commands.every_method_solves,
    commands.research_commands_work,
    commands.routes_export,
    commands.stations_import,
    commands.notices_are_there,
)
WINDOW_CHECKS = (window.window_works, window.desktop_start_works)
ERRORS = (CheckError, OSError, subprocess.TimeoutExpired)


def main() -> int:
    """Run the checks, a line for each."""
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    add = parser.add_argument
    add("pythons", nargs="+", metavar="PYTHON", help="the first also serves lowest and bundle")
    add("--only", choices=list(WAYS), action="append", help="may be repeated (default: all)")
    add("--keep", type=Path, metavar="FOLDER", help="work in this new folder, and leave it")
    add("--display", metavar=":N", help="for Xvfb (default: a free one)")
    arguments = parser.parse_args()
    results: list[bool] = []
    with (
        _working_folder(arguments.keep) as folder,
        window.virtual_screen(arguments.display) as screen,
    ):
        source = folder / "source"
        run("git", "clone", ROOT, source)
        print("Checking", run("git", "log", "-1", "--format=%h %s", cwd=source), end="")
        for way in dict.fromkeys(arguments.only or WAYS):
            for python in arguments.pythons[: None if way in WITH_EVERY_PYTHON else 1]:
                version = run(python, "--version").split()[1]
                print(f"{way}, Python {version}", flush=True)
                results += _try_way(way, python, source, folder / f"{way}-{version}", screen)
    print(f"{results.count(True)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


def _try_way(
    way: str, python: str, source: Path, folder: Path, screen: window.Screen
) -> list[bool]:
    try:
        program = WAYS[way](python, source, folder)
    except ERRORS as error:
        print(f"  FAILED  to install: {error}", flush=True)
        return [False]
    checks: list[functools.partial[None]] = [
        *(functools.partial(check, program) for check in COMMAND_CHECKS),
        *(functools.partial(check, program, screen) for check in WINDOW_CHECKS),
    ]
    if way == "lowest":
        checks.append(functools.partial(the_tests_pass, program, source))
    return [passes(check.func.__name__.replace("_", " "), check) for check in checks]


def the_tests_pass(program: Program, source: Path) -> None:
    """The test suite passes with the libraries of this installation."""
    run(program.commands / "pytest", "--quiet", "--numprocesses=auto", cwd=source)


def passes(name: str, check: Callable[[], None]) -> bool:
    """Run one check, and say how it went."""
    try:
        check()
    except ERRORS as error:
        print(f"  FAILED  {name}: {error}", flush=True)
        return False
    print(f"  ok      {name}", flush=True)
    return True


@contextlib.contextmanager
def _working_folder(kept: Path | None) -> Iterator[Path]:
    if kept:
        kept.mkdir(parents=True)
        yield kept.resolve()
    else:
        with tempfile.TemporaryDirectory(prefix="evplanner-") as folder:
            yield Path(folder)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except ERRORS as fault:
        sys.exit(f"The checks could not run: {fault}")
