"""How long work reports its progress, and learns that it has been cancelled."""

from collections.abc import Callable, Iterable, Iterator, Sized
from dataclasses import dataclass
from typing import TypeVar

from evplanner.model.errors import PlannerError

Item = TypeVar("Item")

_ITEMS_BETWEEN_REPORTS = 1000


class Cancelled(PlannerError):
    """The user stopped the work."""


@dataclass(frozen=True)
class Reporter:
    """`progress` gets a message, and the share done where that is known."""

    progress: Callable[[str, float | None], None] | None = None
    cancel: Callable[[], bool] | None = None

    def check(self) -> None:
        """Raise `Cancelled` if the caller has asked for that."""
        if self.cancel and self.cancel():
            raise Cancelled("Cancelled.")

    def report(self, message: str, fraction: float | None = None) -> None:
        """Report progress. Raises `Cancelled` if the work is to stop."""
        self.check()
        if self.progress:
            self.progress(message, fraction)

    def each(self, items: Iterable[Item], message: str, about: int = 0) -> Iterator[Item]:
        """The items, with a report every so often. `about` counts them if they have no length."""
        total = len(items) if isinstance(items, Sized) else about
        for index, item in enumerate(items):
            if index % _ITEMS_BETWEEN_REPORTS == 0:
                self.report(message, min(index / total, 1) if total else None)
            yield item


NO_REPORTER = Reporter()
