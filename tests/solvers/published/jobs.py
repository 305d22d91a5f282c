"""Jobs for a child process, which imports this module by its name."""

import os
import subprocess
import sys

from evplanner.model.errors import InputError


def print_and_send(send):
    print("noise")
    os.write(1, b"more noise")
    send(1)
    send("two")


def refuse(send):
    raise InputError("not this")


def fail(send):
    raise ValueError("the cause")


def crash(send):
    os._exit(9)


def hold_the_gil(send):
    """Like SCIP in a solve, and with a program of its own like a solver that Pyomo starts."""
    helper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(120)"])
    send([os.getppid(), os.getpid(), helper.pid])
    sum(range(10**10))
