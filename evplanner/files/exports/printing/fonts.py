"""Finds an installed font for every letter, so that names print in any script."""

import contextlib
import unicodedata

from matplotlib import font_manager
from matplotlib.font_manager import FontEntry, FontProperties
from matplotlib.ft2font import FT2Font
from matplotlib.textpath import text_to_path

MAIN_FAMILY = "DejaVu Sans"  # Comes with Matplotlib.
NO_LETTER = "\N{REPLACEMENT CHARACTER}"


class Fonts:
    """The families that the text so far has needed, in the order to try them."""

    def __init__(self) -> None:
        self.missing: set[str] = set()  # letters that no installed font has
        self._entries = sorted(filter(_is_plain, font_manager.fontManager.ttflist), key=_rank)
        self._families = [MAIN_FAMILY]
        self._seen: set[str] = set()
        self._letters: dict[str, set[int]] = {}

    def fit(self, text: str, size: float, bold: bool = False) -> tuple[str, FontProperties]:
        """The text as it can be printed, and the font for it."""
        for letter in sorted(set(text) - self._seen):
            self._seen.add(letter)
            if not any(ord(letter) in self._letters_of(family) for family in self._families):
                self._add_family_for(letter)
        # Asking a family for a weight that it lacks would print a warning.
        families = [MAIN_FAMILY] if self._all_in_main(text) else self._families
        weight = "bold" if bold and all(map(_has_bold, families)) else "normal"
        printable = "".join(self._printable(letter) for letter in text)
        return printable, FontProperties(family=families, size=size, weight=weight)

    def width(self, text: str, size: float, bold: bool = False) -> float:
        """The width of one line, in points."""
        printable, font = self.fit(text, size, bold)
        width, _, _ = text_to_path.get_text_width_height_descent(printable, font, ismath=False)
        return width

    def wrap(self, text: str, width: float, size: float, bold: bool = False) -> list[str]:
        """The text in lines that fit a width, broken at spaces where there are any."""
        lines = []
        while len(text) > 1:
            whole = self.width(text, size, bold)
            if whole <= width:
                break
            cut = max(int(len(text) * width / whole), 1)
            while cut > 1 and self.width(text[:cut], size, bold) > width:
                cut -= 1
            space = text.rfind(" ", 0, cut + 1)
            if space > 0:
                cut = space
            lines.append(text[:cut])
            text = text[cut:].lstrip()
        return [*lines, text] if text else lines

    def _printable(self, letter: str) -> str:
        if letter not in self.missing:
            return letter
        return "" if unicodedata.category(letter) in ("Cc", "Cf") else NO_LETTER

    def _all_in_main(self, text: str) -> bool:
        return self._letters_of(MAIN_FAMILY).issuperset(map(ord, text))

    def _add_family_for(self, letter: str) -> None:
        for entry in self._entries:
            if ord(letter) in self._letters_of(entry.name):
                self._families.append(entry.name)
                return
        self.missing.add(letter)

    def _letters_of(self, family: str) -> set[int]:
        if family not in self._letters:
            self._letters[family] = set()
            entry = next(entry for entry in self._entries if entry.name == family)
            # A font may have been removed since it was listed, or hold only bitmaps.
            with contextlib.suppress(OSError, RuntimeError):
                font = FT2Font(entry.fname, face_index=entry.index)
                self._letters[family] = set(font.get_charmap()) if font.scalable else set()
        return self._letters[family]


def _is_plain(entry: FontEntry) -> bool:
    # Last Resort has a box for every letter, and a colour font has no outlines to print.
    unusable = any(word in entry.name for word in ("Last Resort", "LastResort", "Color"))
    return entry.weight == 400 and entry.style == "normal" and not unusable


def _rank(entry: FontEntry) -> tuple[bool, bool, bool, str]:
    name = entry.name
    return not name.startswith("Noto Sans"), "Mono" in name, "Serif" in name, name


def _has_bold(family: str) -> bool:
    return any(e.name == family and e.weight == 700 for e in font_manager.fontManager.ttflist)
