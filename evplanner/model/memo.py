"""Remembers what has been worked out from an immutable object, for as long as that lives."""

import functools
import weakref
from collections.abc import Callable
from typing import TypeVar

Source = TypeVar("Source")
Result = TypeVar("Result")


def memoised_by_identity(function: Callable[[Source], Result]) -> Callable[[Source], Result]:
    """Cache a function of one object that is too large to hash, such as a network.

    The result must not refer to the object, or neither is ever freed.
    """
    results: dict[int, Result] = {}

    @functools.wraps(function)
    def memoised(source: Source) -> Result:
        key = id(source)
        if key not in results:
            results[key] = function(source)
            weakref.finalize(source, results.pop, key, None)
        return results[key]

    return memoised
