"""Text out of bytes, in whichever encoding a spreadsheet or an old system saved it."""

import codecs
import contextlib
import io
import re
from itertools import islice

from evplanner.files.disk import unicode_encoding
from evplanner.model.errors import InputError

ENCODINGS = {
    "utf-8": "UTF-8",
    "cp1252": "Western (Windows-1252)",
    "mac_roman": "Western (Mac)",
    "cp850": "Western (DOS)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1257": "Baltic (Windows-1257)",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Chinese (GB 18030)",
    "cp949": "Korean (Windows-949)",
}
_WESTERN = ("cp1252", "mac_roman", "cp850")
_USUAL_IN_THE_WEST = set("äöüßÄÖÜéèêëÉàâáãçîïíìôóòõùûúñåøæÅØÆ€£°²§´–—‘’“”„«»·®\xa0")
_CONTROL = re.compile(rb"(?:[\x00-\x08][^\x00-\x08]{0,50}){3}")  # Text has a stray one at most.
_DECLARED = re.compile(
    rb"""\s*<\?xml[^>]{0,80}encoding=["'](?P<encoding>[A-Za-z][\w-]{2,20})["']"""
)
_SAMPLE_LINES = 500
_PIECE_BYTES = 2**20


def decode(data: bytes, name: str, encoding: str = "") -> tuple[str, tuple[str, ...]]:
    """The text, and a note if its encoding is a guess. `encoding` overrules the guess."""
    marked = unicode_encoding(data)
    if marked.startswith("utf-8") and _CONTROL.search(data[:4096]):
        raise InputError(f"{name}: is not a CSV, XLSX, JSON, KML, GPX or GraphML file")
    if encoding and marked == "utf-8":
        return _decoded(data, encoding, "replace"), ()
    with contextlib.suppress(UnicodeError):
        return _decoded(data, marked, "strict").lstrip("\ufeff"), ()
    if not marked.startswith("utf-8"):
        raise InputError(f"{name}: its {marked.upper()} text is damaged or cut off")
    declared = _DECLARED.match(data)
    if declared:
        with contextlib.suppress(UnicodeError, LookupError):
            return data.decode(declared["encoding"].decode()), ()
    sample = _lines_with_accents(data)
    as_utf8 = sample.decode("utf-8", "replace")
    broken = as_utf8.count("\ufffd")
    not_ascii = len(re.findall(r"[^\x00-\x7f]", as_utf8))
    if marked != "utf-8" or not_ascii > 3 * broken:
        # Registers that are joined from many files hold a few Western bytes among their UTF-8.
        text = re.sub("[\udc80-\udcff]+", _as_western, _decoded(data, marked, "surrogateescape"))
        return text, (f"{name} mixes encodings: check names with accents.",)
    guess = _guess(sample)
    note = f"{name} is not UTF-8, and was read as {ENCODINGS[guess]}: check names with accents."
    return _decoded(data, guess, "replace"), (note,)


def _decoded(data: bytes, encoding: str, errors: str) -> str:
    """Piece by piece, because one long call would hold up the window's thread."""
    pieces = (data[start : start + _PIECE_BYTES] for start in range(0, len(data), _PIECE_BYTES))
    return "".join(codecs.iterdecode(pieces, encoding, errors))


def _lines_with_accents(data: bytes) -> bytes:
    stream = io.BytesIO(data)
    lines = (line for line in iter(lambda: stream.readline(2000), b"") if not line.isascii())
    return b"".join(islice(lines, _SAMPLE_LINES))


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode(_WESTERN[0], "replace")


def _guess(sample: bytes) -> str:
    # Statistics often take a few Western names for another language, so plain signs go first.
    for encoding in _WESTERN:
        runs = re.findall(r"[^\x00-\x7f]+", sample.decode(encoding, "replace"))
        usual = sum(len(run) < 4 and _USUAL_IN_THE_WEST.issuperset(run) for run in runs)
        if usual >= 0.95 * len(runs):
            return encoding
    import charset_normalizer

    best = charset_normalizer.from_bytes(sample, cp_isolation=list(ENCODINGS)[1:]).best()
    return best.encoding if best and best.encoding in ENCODINGS else _WESTERN[0]
