"""The command line. Each command is a module with `add_arguments(parser)` and `run(arguments)`."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

from evplanner.model.errors import InputError, NoPlanError, PlannerError

COMMANDS = {
    "solve": "print a trip's front, or export one of its plans",
    "new": "make a trip between two towns from station files",
    "measure": "replace a plan's estimated roads by a router's",
    "generate": "make a random layered network",
    "compare": "run all methods side by side",
}
EXIT_FAILED = 1
EXIT_BAD_INPUT = 2
EXIT_NO_PLAN = 3
EXIT_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # Not every console has "€".
    try:
        return _run(list(sys.argv[1:] if argv is None else argv))
    except PlannerError as error:
        print(f"evplanner: {error}", file=sys.stderr)
        if isinstance(error, NoPlanError):
            return EXIT_NO_PLAN
        return EXIT_BAD_INPUT if isinstance(error, InputError) else EXIT_FAILED
    except MemoryError:
        print("evplanner: there is not enough memory for this file or trip", file=sys.stderr)
        return EXIT_FAILED
    except KeyboardInterrupt:
        return EXIT_INTERRUPTED
    except BrokenPipeError:
        # The reader has gone. Python would complain when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return EXIT_FAILED


def _run(words: list[str]) -> int:
    # Only the chosen command is imported: the window's libraries are slow to load.
    if words and words[0] in COMMANDS:
        name = words.pop(0)
        parser = argparse.ArgumentParser(f"evplanner {name}", description=COMMANDS[name])
    else:
        name = "window"
        parser = argparse.ArgumentParser(
            "evplanner",
            usage="evplanner [TRIP]\n       evplanner COMMAND [-h] ...",
            description="Plan an electric-car trip on the trade-off between time and money.",
            epilog="commands:\n" + "\n".join(f"  {n:10}{text}" for n, text in COMMANDS.items()),
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
    command = importlib.import_module(f"evplanner.cli.{name}")
    command.add_arguments(parser)
    return command.run(parser.parse_args(words))
