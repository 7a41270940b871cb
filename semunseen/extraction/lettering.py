"""A question's options by letter, whether they were given apart or only written in its text."""

import re
from collections.abc import Mapping
from functools import lru_cache
from string import ascii_uppercase

from semunseen.records import Question

_LABEL = re.compile(
    r"(?<![^\s*,;:?？：])(?:[(\[（]([A-Za-z])[)\]）][.:]?|([A-Za-z])(?:[).:](?=[\s*])|[)、．]| -(?= )))"
)
# Options stand at the end of a question, after any passage or examples.
_TAIL = 8000


def options_of(question: Question) -> Mapping[str, str]:
    if question.choices:
        return dict(zip(ascii_uppercase, question.choices, strict=False))
    return _written(question.text[-_TAIL:])


@lru_cache(maxsize=32)
def _written(text: str) -> Mapping[str, str]:
    """The last run of labels from A. Those that open lines come first, since a name's initial does not."""
    labels = list(_LABEL.finditer(text))
    opening = [
        each
        for each in labels
        if not text[max(0, each.start() - 8) : each.start()].rpartition("\n")[2].strip(" \t*-")
    ]
    run = _last_run(opening, slack=2)
    if not run:
        run = _last_run(labels, slack=0)
        # Two initials may follow each other by chance.
        if not run or (len(run) < 3 and ")" not in run[0][0]):
            return {}
    options = {}
    for label, end in zip(run, [*(each.start() for each in run[1:]), len(text)], strict=True):
        line = text[label.end() : end].strip().partition("\n")[0]
        options[_letter(label).upper()] = line.strip(" *,;\r")
    return options


def _last_run(labels: list[re.Match[str]], *, slack: int) -> list[re.Match[str]]:
    """Labels of one style. With `slack`, one may come that many places early."""
    last: list[re.Match[str]] = []
    run: list[re.Match[str]] = []
    for label in labels:
        letter, seen = _letter(label), list(map(_letter, run))
        follows = run and letter not in seen and 0 < ord(letter) - ord(seen[0]) <= len(run) + slack
        if follows and label[0] == run[0][0].replace(seen[0], letter):
            run.append(label)
            last = run if len(run) > 2 or letter in "Bb" else last
        elif letter in "Aa":
            run = [label]
    return last


def _letter(label: re.Match[str]) -> str:
    return label[1] or label[2]
