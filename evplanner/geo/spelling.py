"""Comparing the names of places however they are typed."""

import functools

from evplanner.model.words import plain_words

_ABBREVIATIONS = {"saint": "st", "sankt": "st", "sainte": "ste", "fort": "ft", "mount": "mt"}


@functools.lru_cache(maxsize=1 << 16)  # Every keystroke compares the same stations' names.
def fold(text: str) -> str:
    """The text in lower case, without accents or punctuation: "Saint-Étienne" is "st etienne"."""
    return " ".join(_ABBREVIATIONS.get(word, word) for word in plain_words(text))
