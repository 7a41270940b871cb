"""Running text as words: a whole book, or a sequence of numbered poems."""

import re
from collections import Counter
from pathlib import Path

from semunseen.errors import InputError
from semunseen.io.formats.decoding import read_text
from semunseen.text import words

_START = re.compile(r"^\*\*\* ?START OF TH(?:E|IS) PROJECT GUTENBERG.*$", re.MULTILINE)
_END = re.compile(r"^(?:\*\*\* ?END OF TH(?:E|IS)|End of(?: the)?) PROJECT GUTENBERG", re.M | re.IGNORECASE)
_INNER_APOSTROPHE = re.compile(r"(?<=[^\W\d_])['’](?=[^\W\d_])")
_POEM_NUMBER = re.compile(r"^[ \t]*(?i:sonnet +)?(?:[IVXLC]+|\d{1,3})\.?[ \t]*$", re.MULTILINE)


def count_words(path: Path) -> Counter[str]:
    counts = Counter(word for line in _body(path).splitlines() for word in _words(line))
    if not counts:
        raise InputError(f"{path} has no words. Name a file of plain text.")
    return counts


def read_poems(path: Path) -> list[list[str]]:
    """The words of each poem. A poem begins below a line that holds only its number."""
    poems = [found for poem in _POEM_NUMBER.split(_body(path))[1:] if (found := _words(poem))]
    if not poems:
        raise InputError(
            f"{path} has no numbered poems. Put each below a line with only its number, as XVIII."
        )
    return poems


def _body(path: Path) -> str:
    """The text without Project Gutenberg's header and licence."""
    return _END.split(_START.split(read_text(path), maxsplit=1)[-1], maxsplit=1)[0]


def _words(text: str) -> list[str]:
    # U+02BC is an apostrophe that counts as a letter, so "feed'st" stays one word.
    return words(_INNER_APOSTROPHE.sub("\u02bc", text))
