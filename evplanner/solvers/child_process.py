"""Runs a method in a child process, so that it can be ended at any moment.

Pyomo redirects the whole process's output while it solves, mealpy and SCIP hold the GIL, and none
of them can be interrupted. `multiprocessing` is of no use here: it runs the caller's script again.

The child runs this module. It reads a pickled job on standard input, and writes pickled messages
to standard output. A frozen program is its own child, so its entry point must call
`run_job_if_child` first of all.
"""

import contextlib
import functools
import importlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import IO, Any, Literal

from evplanner.model.errors import PlannerError
from evplanner.model.front import Front
from evplanner.model.infeasibility import Infeasibility, InfeasibleError
from evplanner.model.trip import Trip
from evplanner.solvers.run import Progress, Run
from evplanner.solvers.settings import Settings

CHILD_FLAG = "--solver-worker"
_POLL_S = 0.05
_EXIT_WAIT_S = 0.3

# A job gets a function that sends a message to the parent. Jobs and messages must pickle.
Job = Callable[[Callable[[Any], None]], None]
_Kind = Literal["message", "done", "error", "exited", "stopped"]
_Inbox = queue.SimpleQueue[tuple[_Kind, Any]]
_SearchMessage = Progress | Front | Infeasibility


def solve_in_child(module: str, method: str, trip: Trip, run: Run, settings: Settings) -> Front:
    """The front of a module's `search(method, trip, run, settings)`, or what it had when stopped.

    The module is named, not passed, so that its libraries are never loaded into this process.
    """
    front = Front(trip, method, "cut_short", ())

    def receive(message: _SearchMessage) -> None:
        nonlocal front
        if isinstance(message, Infeasibility):
            raise InfeasibleError(message)
        # Callers tell a front's trip by identity, and the child's is a copy.
        if isinstance(message, Front):
            front = replace(message, trip=trip)
        elif message.front:
            front = replace(message.front, trip=trip)
            run.report(replace(message, front=front))
        else:
            run.report(message)

    run.report(Progress("Starting the solver"))
    child_run = replace(run, progress=None, cancel=None)
    job = functools.partial(_search, module, method, trip, child_run, settings)
    run_in_child(job, receive, run.should_stop)
    return front


def run_in_child(job: Job, receive: Callable[[Any], None], should_stop: Callable[[], bool]) -> bool:
    """Pass each of the job's messages to `receive`. Returns False if stopped before its end.

    A `PlannerError` that the job raises is raised again here.
    """
    inbox: _Inbox = queue.SimpleQueue()
    with contextlib.ExitStack() as stack:
        try:
            log = stack.enter_context(tempfile.TemporaryFile())
            stack.enter_context(_running_child(job, log, inbox))
        except OSError as error:
            raise PlannerError(f"The solver could not be started: {error.strerror}") from None
        kind, content = _relay(inbox, receive, should_stop)
        if kind == "exited":
            raise PlannerError(f"The solver stopped unexpectedly. {_last_line(log)}".strip())
    if kind == "stopped":  # What the job had sent by then still counts.
        kind, content = _relay(inbox, receive, lambda: False)
    if kind == "error":
        raise content
    return kind == "done"


def _relay(
    inbox: _Inbox, receive: Callable[[Any], None], should_stop: Callable[[], bool]
) -> tuple[_Kind, Any]:
    """Pass messages on until something else comes, and return that."""
    while not should_stop():
        try:
            kind, content = inbox.get(timeout=_POLL_S)
        except queue.Empty:
            continue
        if kind != "message":
            return kind, content
        receive(content)
    return "stopped", None


@contextlib.contextmanager
def _running_child(job: Job, log: IO[bytes], inbox: _Inbox) -> Iterator[None]:
    with contextlib.ExitStack() as stack:
        job_file = stack.enter_context(tempfile.TemporaryFile())
        pickle.dump(job, job_file)
        job_file.seek(0)
        # The system closes this pipe however this process ends, and the child then ends too.
        read_end, write_end = os.pipe()
        stack.enter_context(os.fdopen(read_end, "rb"))
        parent_end = stack.enter_context(os.fdopen(write_end, "wb"))
        process = stack.enter_context(_start(job_file, log, read_end))
        reader = threading.Thread(target=_read, args=(process.stdout, inbox), daemon=True)
        reader.start()
        try:
            yield
        finally:
            parent_end.close()
            _end(process)
            reader.join()


def _start(job_file: IO[bytes], log: IO[bytes], parent_pipe: int) -> subprocess.Popen[bytes]:
    command = [sys.executable]
    environment = dict(os.environ)
    if not getattr(sys, "frozen", False):
        command += ["-P", "-m", __name__]
        environment["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, sys.path))
    options: dict[str, Any]
    if sys.platform == "win32":
        command += [CHILD_FLAG, str(os.getpid())]
        options = {"creationflags": subprocess.CREATE_NO_WINDOW}
    else:
        command += [CHILD_FLAG, str(parent_pipe)]
        options = {"pass_fds": [parent_pipe], "start_new_session": True}
    return subprocess.Popen(
        command, stdin=job_file, stdout=subprocess.PIPE, stderr=log, env=environment, **options
    )


def _end(process: subprocess.Popen[bytes]) -> None:
    if sys.platform == "win32":
        process.kill()
    else:
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(_EXIT_WAIT_S)
        # What is left of its group: a child that is still starting, or a solver's own program.
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.wait()


def _read(channel: IO[bytes], inbox: _Inbox) -> None:
    try:
        with contextlib.suppress(EOFError, pickle.UnpicklingError):
            while True:
                inbox.put(pickle.load(channel))
    finally:
        inbox.put(("exited", None))


def _last_line(log: IO[bytes]) -> str:
    log.seek(max(0, log.seek(0, os.SEEK_END) - 2000))
    return log.read().decode(errors="replace").strip().split("\n")[-1]


# The rest runs in the child.


def run_job_if_child() -> None:
    """If this process was started as a child, do the job and exit."""
    match sys.argv:
        case [_, flag, parent] if flag == CHILD_FLAG:
            _end_with_parent(int(parent))
        case _:
            return
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a library prints goes to the log, and not into the channel.
    if sys.stdout is None or sys.stderr is None:  # as in a Windows program with no console
        sys.stdout = sys.stderr = os.fdopen(2, "w")
    try:
        _run_job(channel)
    except Exception:
        traceback.print_exc()
        sys.stderr.flush()
    os._exit(0)


def _run_job(channel: IO[bytes]) -> None:
    def send(kind: _Kind, content: Any) -> None:
        channel.write(pickle.dumps((kind, content)))
        channel.flush()

    job = pickle.load(os.fdopen(0, "rb", closefd=False))
    try:
        job(lambda message: send("message", message))
    except PlannerError as error:
        send("error", error)
    else:
        send("done", None)


def _search(
    module: str,
    method: str,
    trip: Trip,
    run: Run,
    settings: Settings,
    send: Callable[[_SearchMessage], None],
) -> None:
    search = importlib.import_module(module).search
    try:
        front = search(method, trip, replace(run, progress=send), settings)
        send(front)
        if not front.plans and front.quality != "cut_short":
            # Finding nothing proves nothing, so the exact method checks whether a plan exists.
            from evplanner.solvers.exact.diagnosis import require_plan

            send(Progress("Found no plan. Checking whether one exists"))
            require_plan(trip)
    except InfeasibleError as error:
        send(error.infeasibility)  # The error itself does not survive pickling.


if sys.platform == "win32":
    import _winapi

    def _end_with_parent(parent_id: int) -> None:
        def watch() -> None:
            try:
                parent = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent_id)
                _winapi.WaitForSingleObject(parent, _winapi.INFINITE)
            finally:
                os._exit(1)

        threading.Thread(target=watch, daemon=True).start()

else:

    def _end_with_parent(parent_pipe: int) -> None:
        # A watching thread would wait for the GIL, which SCIP holds for a whole solve. So this
        # process only watches, and a copy of it does the work.
        worker_id = os.fork()
        if worker_id == 0:
            return
        os.close(1)
        os.read(parent_pipe, 1)
        os.kill(worker_id, signal.SIGKILL)
        os.waitpid(worker_id, 0)
        os.killpg(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    run_job_if_child()
