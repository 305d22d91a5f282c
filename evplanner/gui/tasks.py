"""Work that runs off the window's thread, with progress and Cancel."""

import os
import sys
import threading
from collections.abc import Callable
from typing import Any, ClassVar

from PySide6.QtCore import QObject, Qt, Signal

from evplanner.model.errors import PlannerError

_NICENESS = 7  # With few cores, the window goes first.


class Task(QObject):
    """Runs `work(task)` on a thread. The work may call `report` and should poll `is_cancelled`.

    All signals arrive on the window's thread, and none does after `abandon`.
    """

    progressed = Signal(object)  # whatever the work reported
    succeeded = Signal(object)  # whatever it returned, also after `cancel`
    failed = Signal(object)  # the PlannerError that it raised
    _posted = Signal(object)

    # Holds each task until its last message is in, whoever else has let go of it.
    _running: ClassVar[set["Task"]] = set()

    def __init__(self, work: Callable[["Task"], Any]) -> None:
        super().__init__()
        self._cancelled = threading.Event()
        self._abandoned = False
        # Held here, so that whatever Qt objects it refers to are let go on the window's thread.
        self._work: Callable[[Task], Any] | None = work
        self._thread = threading.Thread(target=self._run, name="evplanner task")
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def start(self) -> None:
        """Begin, once the signals are connected."""
        Task._running.add(self)
        self._thread.start()

    def cancel(self) -> None:
        """Ask the work to stop and return what it has."""
        self._cancelled.set()

    def abandon(self) -> None:
        """Cancel, and emit no further signal."""
        self._abandoned = True
        self.cancel()

    def is_cancelled(self) -> bool:
        """Whether the work should stop."""
        return self._cancelled.is_set()

    def report(self, update: Any) -> None:
        """Emit `progressed` with an update. The work calls this from its thread."""
        self._posted.emit((False, update))

    def wait(self, timeout_s: float | None = None) -> bool:
        """Block until the work has ended, and say whether it did in time."""
        self._thread.join(timeout_s)
        return not self._thread.is_alive()

    @classmethod
    def any_running(cls) -> bool:
        """Whether some task has yet to deliver its result."""
        return bool(cls._running)

    @classmethod
    def stop_all(cls, timeout_s: float | None = None) -> bool:
        """Abandon every task before the program ends, and say whether all stopped in time."""
        for task in cls._running:
            task.abandon()
        return all(task.wait(timeout_s) for task in cls._running)

    def _run(self) -> None:
        try:
            if sys.platform == "linux":  # There, this lowers one thread and those that it starts.
                os.nice(_NICENESS)
            outcome = self._work and self._work(self)
        except Exception as error:
            outcome = error
        self._posted.emit((True, outcome))

    def _deliver(self, message: tuple[bool, Any]) -> None:
        last, content = message
        if last:
            self._thread.join()
            self._work = None
            Task._running.discard(self)
        if self._abandoned:
            return
        if not last:
            self.progressed.emit(content)
        elif isinstance(content, PlannerError):
            self.failed.emit(content)
        elif isinstance(content, Exception):
            self.failed.emit(PlannerError(f"Something unexpected went wrong: {content}"))
            raise content  # On this thread, it reaches the application's exception hook.
        else:
            self.succeeded.emit(content)
