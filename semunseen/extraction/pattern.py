"""The part of a reply that a user's regular expression matches."""

from collections import deque

from semunseen.errors import InputError, RequestError
from semunseen.extraction.found import Finder, Found
from semunseen.records import Question

_SECONDS = 1.0


class PatternAnswer(Finder):
    """Of the last match: the group named `answer`, or else the first that took part, or else all of it."""

    name = "pattern"

    def __init__(self, *, pattern: str) -> None:
        # Unlike re, this can give up on a pattern that backtracks for ever.
        import regex

        try:
            self._pattern = regex.compile(pattern)
        except regex.error as error:
            raise InputError(f"extract.pattern={pattern!r} is no regular expression: {error}.") from error

    def find(self, question: Question, reply: str) -> Found | None:
        try:
            last = deque(
                (m for m in self._pattern.finditer(reply, timeout=_SECONDS) if m[0].strip()), maxlen=1
            )
        except TimeoutError:
            raise RequestError(
                f"extract.pattern took over {_SECONDS:g} s on one reply: avoid nested repeats such as (a+)+"
            ) from None
        for match in last:
            named = self._pattern.groupindex.get("answer")
            for group in [named] if named else range(1, self._pattern.groups + 1) or [0]:
                if text := (match[group] or "").strip():
                    start = reply.index(text, match.start(group))
                    return Found(text, start, start + len(text))
        return None
