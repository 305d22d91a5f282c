"""The decorators of the numeric kernels.

They use Numba's private `_nrt` option and `_cache` attribute, which have no public equals. So
`pyproject.toml` admits only the releases of Numba that `tests/test_jit.py` has passed on.
"""

import contextlib
import functools
import inspect
import logging
import pickle
import re
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import SupportsInt, TypeVar, cast

import numba
from numba.core import caching, event

Function = TypeVar("Function", bound=Callable[..., object])

# In a kernel `int` keeps a narrow integer narrow, but a list or heap needs all its items alike.
as_int = cast(Callable[[SupportsInt], int], numba.int64)

_HELPER_OPTIONS = {
    "error_model": "numpy",
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk, and run without the GIL."""
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    # Numba raises this where no folder can be written. Each start then compiles anew.
    with contextlib.suppress(RuntimeError):
        compiled._cache = _ForgivingCache(function)
        _drop_stale(Path(inspect.getfile(function)), Path(compiled.stats.cache_path))
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """Compile into the kernels that call it. It must allocate nothing, and Python cannot call it.

    In return it counts no references, which would cost more than its work, and compiles faster.
    """
    return cast(Function, numba.njit(forceinline=True, **_HELPER_OPTIONS)(function))


def called(function: Function) -> Function:
    """Like `inlined`, for a function that is too long to copy into each kernel that calls it."""
    return cast(Function, numba.njit(**_HELPER_OPTIONS)(function))


@contextlib.contextmanager
def on_compile(notify: Callable[[], None]) -> Iterator[None]:
    """Call back whenever this thread starts to compile a kernel that the disk cache lacks."""
    thread = threading.get_ident()

    class Listener(event.Listener):
        def on_start(self, _: object) -> None:
            if threading.get_ident() == thread:
                notify()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


class _ForgivingCache(caching.FunctionCache):
    """Numba's disk cache, except that a damaged file or a full disk costs only time."""

    def load_overload(self, *arguments: object) -> object:
        try:
            return super().load_overload(*arguments)
        except Exception:  # Unpickling a damaged file can raise almost anything.
            _report_damage(self.cache_path)
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: object) -> None:
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
            super().save_overload(*arguments)


@functools.cache  # so that each folder is named once
def _report_damage(folder: str) -> None:
    logging.getLogger("evplanner").warning("%s held damaged compiled code; it is rebuilt.", folder)


@functools.cache
def _drop_stale(source: Path, cache: Path) -> None:
    # Numba notices an edit to a kernel's own file, but not to a kernel that it calls.
    edited = max((each.stat().st_mtime for each in _with_imports(source)), default=0.0)
    for index in cache.glob(f"{source.stem}.*.nbi"):
        with contextlib.suppress(OSError):
            if index.stat().st_mtime < edited <= time.time():
                index.unlink()


def _with_imports(source: Path) -> set[Path]:
    """A source file, and those in its folder that it imports from, directly or not."""
    found = set()
    waiting = [source]
    while waiting:
        path = waiting.pop()
        if path not in found and path.is_file():
            found.add(path)
            waiting += [path.with_name(f"{name}.py") for name in _imported_names(path)]
    return found


@functools.cache
def _imported_names(source: Path) -> list[str]:
    return re.findall(r"^from (?:\w+\.)*(\w+) import", source.read_text("utf-8"), re.MULTILINE)
