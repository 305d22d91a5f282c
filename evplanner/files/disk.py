"""Reading text as people save it, and writing files that are never left half done."""

import contextlib
import json
import os
import shutil
import time
import uuid
from pathlib import Path

from evplanner.model.errors import InputError

MAX_FILE_MB = 256
_TEMPORARY_NAME = ".evplanner-{}.tmp"
_ABANDONED_AFTER_S = 60
# Windows' codes for access denied, sharing violation and lock violation.
_FILE_IN_USE = (5, 32, 33)
_RETRY_PAUSES_S = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)


def read_bytes(path: Path) -> bytes:
    """The file's content, or an `InputError` that says why not."""
    limit = MAX_FILE_MB * 2**20
    try:
        with path.open("rb") as file:
            # The stated size spares reading a huge file; a pipe states none.
            size = os.fstat(file.fileno()).st_size
            data = b"" if size > limit else file.read(size or limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if max(size, len(data)) > limit:
        raise InputError(f"{path}: is larger than the limit of {MAX_FILE_MB} MB")
    return data


def unicode_encoding(data: bytes) -> str:
    """The Unicode encoding that a byte-order mark or zero bytes show, and otherwise UTF-8."""
    return json.detect_encoding(data)


def write_atomically(path: Path, content: str | bytes) -> None:
    """Replace the file in one step. After a failure, an `InputError`, the old one is whole."""
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    target = Path(os.path.realpath(path))
    temporary = target.parent / _TEMPORARY_NAME.format(uuid.uuid4().hex)
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"{path}: cannot be written: the file is read-only")
        if target.exists() and not target.is_file():
            path.write_bytes(data)  # A device or pipe must be written to, not replaced.
            return
        _remove_abandoned_files(target.parent)
        with temporary.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        replace_file(temporary, target)
    except OSError as error:
        hint = " (another program may have it open)" if _is_in_use(error) else ""
        raise InputError(f"{path}: cannot be written: {error.strerror}{hint}") from None
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink(missing_ok=True)


def replace_file(source: Path, target: Path) -> None:
    """Rename a file over another, or raise `OSError`.

    Windows refuses while either is open, as it briefly is in a virus scanner, an indexer or a
    sync client. So such a refusal is retried, for about a second and a half.
    """
    for pause_s in _RETRY_PAUSES_S:
        try:
            source.replace(target)
            return
        except OSError as error:
            if not _is_in_use(error):
                raise
        time.sleep(pause_s)
    source.replace(target)


def _is_in_use(error: OSError) -> bool:
    return getattr(error, "winerror", None) in _FILE_IN_USE


def _remove_abandoned_files(folder: Path) -> None:
    """Remove the temporary files of killed programs. A recent one may still be in use."""
    with contextlib.suppress(OSError):
        for temporary in folder.glob(_TEMPORARY_NAME.format("[0-9a-f]" * 32)):
            with contextlib.suppress(OSError):
                if time.time() - temporary.stat().st_mtime > _ABANDONED_AFTER_S:
                    temporary.unlink()
