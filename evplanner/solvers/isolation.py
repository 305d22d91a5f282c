"""Runs a method's search in a child process, with the manners of any other solve."""

import functools
import importlib
from collections.abc import Callable
from dataclasses import replace

from evplanner.model.front import Front
from evplanner.model.infeasibility import Infeasibility, InfeasibleError
from evplanner.model.trip import Trip
from evplanner.solvers.child import run_in_child
from evplanner.solvers.limits import refuse_large
from evplanner.solvers.run import Progress, Run
from evplanner.solvers.settings import Settings

News = Progress | Front | Infeasibility


def solve_apart(module: str, method: str, trip: Trip, run: Run, settings: Settings) -> Front:
    """The front of a module's `search(method, trip, run, settings)`, or what it had when stopped.

    The module is named, not passed, so that its libraries are never loaded into this process.
    """
    refuse_large(trip, method)
    front = Front(trip, method, "cut_short", ())

    def receive(news: News) -> None:
        nonlocal front
        if isinstance(news, Infeasibility):
            raise InfeasibleError(news)
        # Callers tell a front's trip by identity, and the child's is a copy.
        if isinstance(news, Front):
            front = replace(news, trip=trip)
        elif news.front:
            front = replace(news.front, trip=trip)
            run.report(replace(news, front=front))
        else:
            run.report(news)

    run.report(Progress("Starting the solver"))
    terms = replace(run, progress=None, cancel=None)
    job = functools.partial(_search, module, method, trip, terms, settings)
    run_in_child(job, receive, run.should_stop)
    return front


def _search(
    module: str,
    method: str,
    trip: Trip,
    run: Run,
    settings: Settings,
    send: Callable[[News], None],
) -> None:
    search = importlib.import_module(module).search
    try:
        send(front := search(method, trip, replace(run, progress=send), settings))
        if not front.plans and front.quality != "cut_short":
            # Finding nothing proves nothing, so the exact method's check has the last word.
            from evplanner.solvers.exact.diagnosis import require_plan

            send(Progress("Found no plan. Checking whether one exists"))
            require_plan(trip)
    except InfeasibleError as error:
        send(error.infeasibility)  # The error itself does not survive pickling.
