"""The files of the built-in map: NumPy archives, with whole numbers packed to compress well."""

import functools
import io
import threading
import zipfile
import zlib
from collections.abc import Callable, Hashable, Mapping
from typing import TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from evplanner.locations import RESOURCES
from evplanner.model.errors import PlannerError

FOLDER = RESOURCES / "map"
UNITS_PER_DEGREE = 1000  # about 110 m
_PACKED = "+"  # ends the name of a packed array

Loader = TypeVar("Loader", bound=Callable[..., object])
Table = dict[str, NDArray]


def once(load: Loader) -> Loader:
    """Keep a loader's results. A second thread waits for the first, and does not load again."""
    lock = threading.Lock()
    cached = functools.cache(load)

    @functools.wraps(load)
    def locked(*arguments: Hashable) -> object:
        with lock:
            return cached(*arguments)

    return cast(Loader, locked)


def read(name: str) -> Table:
    """The arrays in one of the map's files."""
    path = FOLDER / f"{name}.npz"
    try:
        with np.load(path) as archive:
            return {key.removesuffix(_PACKED): _unpacked(key, archive[key]) for key in archive}
    except (OSError, ValueError, EOFError, zipfile.BadZipFile, zlib.error):
        raise PlannerError(f"{path}: is missing or damaged; please reinstall EV Planner") from None


def archive_of(table: Mapping[str, NDArray]) -> bytes:
    """A file for `read`. The same arrays give the same bytes."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for key, array in table.items():
            member = io.BytesIO()
            is_packed = array.dtype == np.int32
            np.save(member, _packed(array) if is_packed else array)
            entry = zipfile.ZipInfo(f"{key}{_PACKED}.npy" if is_packed else f"{key}.npy")
            archive.writestr(entry, member.getvalue(), zipfile.ZIP_DEFLATED, compresslevel=9)
    return content.getvalue()


def _packed(array: NDArray[np.int32]) -> NDArray[np.uint8]:
    """Steps from row to row, with the sign in the lowest bit, as four planes of bytes."""
    steps = np.diff(array, axis=0, prepend=np.int32(0))
    codes = ((steps << 1) ^ (steps >> 31)).astype("<u4")
    return np.ascontiguousarray(codes[..., None].view(np.uint8).T)


def _unpacked(key: str, array: NDArray) -> NDArray:
    if not key.endswith(_PACKED):
        return array
    codes = np.ascontiguousarray(array.T).view("<i4")[..., 0]
    return np.cumsum((codes >> 1) ^ -(codes & 1), axis=0, dtype=np.int32)
