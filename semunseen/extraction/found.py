"""An answer with its place in a reply, and the ways to narrow that place."""

import re
from abc import ABC, abstractmethod
from typing import NamedTuple

from semunseen.records import Question

_WRAPPERS = (
    *((mark, mark) for mark in ("*", "`", '"', "'", "$$", "$")),
    *(("“", "”"), ("«", "»"), ("「", "」"), (r"\(", r"\)"), (r"\[", r"\]")),
)
_COMMAND = re.compile(r"\\(?:boxed|fbox|text|textbf|mathbf|mathrm|mbox) ?\{")
_BRACE = re.compile(r"\\.|[{}]", re.DOTALL)
_ABBREVIATIONS = ("[A-Z]", r"[a-z]\.[a-z]", "M[rst]", "Mrs", "Dr", "St", "Rs", "vs", "approx", "Prof")
_FULL_STOP = r"\." + "".join(rf"(?<!\b{each}\.)" for each in _ABBREVIATIONS) + r"(?!(?<=No\.) \d)"
_SENTENCE_END = re.compile(rf"[\n。！？]|(?:[!?]|{_FULL_STOP})[*\"”]{{0,3}}(?= {{1,4}}[^\sa-z]| {{0,4}}$)")
_MOST_WRAPPERS, LONGEST_ANSWER = 8, 1000
BOLD = re.compile(r"\*\*([^*\n]{1,200})\*\*")


class Found(NamedTuple):
    """`text` was read from `reply[start:end]`. It is `stated` if the reply marks it as its answer."""

    text: str
    start: int
    end: int
    stated: bool = True


class Finder(ABC):
    """A built-in extractor, which also knows where its answer stands. `name` goes into the result."""

    name: str

    @abstractmethod
    def find(self, question: Question, reply: str) -> Found | None: ...

    def extract(self, question: Question, reply: str) -> str | None:
        found = self.find(question, reply)
        return found.text if found else None


def unwrapped(reply: str, start: int, end: int, *, stated: bool = True) -> Found | None:
    """That part of the reply without the emphasis, quotes, maths delimiters and full stop around it."""
    for _ in range(_MOST_WRAPPERS):
        text = reply[start:end]
        start += len(text) - len(text.lstrip())
        text = text.strip().rstrip(".。,;").rstrip()
        end = start + len(text)
        before, after = _wrapping(text)
        if not (before or after):
            break
        start, end = start + before, end - after
    return Found(reply[start:end], start, end, stated) if start < end else None


def _wrapping(text: str) -> tuple[int, int]:
    if (command := _COMMAND.match(text)) and closing_brace(text, command.end()) == len(text) - 1:
        return command.end(), 1
    # Bold may have opened before the part, as in "**Answer: B**", or close after it.
    if text.count("**") == 1 or BOLD.fullmatch(text.strip("*").join(("**", "**"))):
        before, after = 2 * text.startswith("**"), 2 * text.endswith("**")
        if (before or after) and len(text) > before + after:
            return before, after
    for opens, closes in _WRAPPERS:
        inner = text[len(opens) : -len(closes)]
        if text.startswith(opens) and text.endswith(closes) and inner and closes not in inner:
            return len(opens), len(closes)
    return 0, 0


def closing_brace(text: str, start: int) -> int | None:
    """Where the brace that opened just before `start` closes."""
    depth = 1
    for brace in _BRACE.finditer(text, start, start + LONGEST_ANSWER):
        depth += {"{": 1, "}": -1}.get(brace[0], 0)
        if not depth:
            return brace.start()
    return None


def sentence_end(text: str, start: int) -> int:
    limit = min(len(text), start + LONGEST_ANSWER)
    end = _SENTENCE_END.search(text, start, limit)
    return limit if end is None else end.start() if end[0] == "\n" else end.end()


def last_sentences(text: str) -> list[tuple[int, int]]:
    """The start and end of each sentence near the end of a text that has a letter or a digit, last first."""
    start = max(0, len(text) - 2 * LONGEST_ANSWER)
    spans = []
    for end in (*(each.end() for each in _SENTENCE_END.finditer(text, start)), len(text)):
        sentence = text[start:end]
        if any(map(str.isalnum, sentence)):
            spans.append((end - len(sentence.lstrip()), start + len(sentence.rstrip())))
        start = end
    return spans[::-1]
