"""The text, the gold answers or the label that one field holds."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, time
from numbers import Number
from typing import Any
from uuid import UUID

from semunseen.errors import InputError
from semunseen.models.replies import whole_characters

# Spreadsheets save booleans in their own language.
_YES = ("true", "t", "yes", "y", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar")
_NO = ("false", "f", "no", "n", "falsch", "faux", "falso", "onwaar")
_UNLABELLED = ("", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "-")
# These mean the same whatever their column is called.
_VERDICTS = {"hallucinated": True, "hallucination": True, "incorrect": True, "wrong": True}
_VERDICTS |= {"correct": False, "factual": False}
_ZERO_OR_ONE = re.compile(r"([01])(?:[.,]0*)?")


def is_missing(value: object) -> bool:
    """None, and what pandas puts in its place."""
    return (
        value is None or (isinstance(value, float) and math.isnan(value)) or type(value).__name__ == "NAType"
    )


def is_sequence(value: object) -> bool:
    """A list, or an array or Series that stands for one."""
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping))


def text_of(value: Any, where: str, what: str) -> str:
    """A string as it is, a number as it was spelt, and "" for a missing value."""
    if isinstance(value, str):
        return whole_characters(str(value))
    if is_missing(value):
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, (Number, date, time, UUID)):
        raise InputError(f"{where}: {what} must be text, not {describe(value)}.")
    return str(value)


def describe(value: object) -> str:
    if isinstance(value, Mapping):
        return (
            f"an object with the keys {', '.join(map(repr, list(value)[:10]))}"
            if value
            else "an empty object"
        )
    if isinstance(value, str):
        return f"the single value {value[:40]!r}"
    return "null" if value is None else f"a {type(value).__name__}"


def gold_of(value: Any, where: str) -> tuple[str, ...]:
    """Every wording, once each, from one answer or from lists of them at any depth."""
    return tuple(dict.fromkeys(filter(None, _wordings(value, where))))


def _wordings(value: Any, where: str) -> Iterator[str]:
    if isinstance(value, Mapping):  # the answers of SQuAD and of TriviaQA
        fields = {str(key).lower(): member for key, member in value.items()}
        value = [fields[key] for key in ("text", "value", "aliases") if key in fields] or value
    if is_sequence(value):
        for member in value:
            yield from _wordings(member, where)
    else:
        yield text_of(value, where, "a gold answer").strip()


def label_of(value: Any, where: str, *, true_is_hallucination: bool) -> bool | None:
    """Whether a label says "hallucination"; None where it was left blank."""
    if value is None or isinstance(value, bool):
        return None if value is None else value == true_is_hallucination
    word = "" if is_missing(value) else str(value).strip().casefold()
    if word in _UNLABELLED:
        return None
    if word in _VERDICTS:
        return _VERDICTS[word]
    if digit := _ZERO_OR_ONE.fullmatch(word):
        return (digit[1] == "1") == true_is_hallucination
    if word in _YES or word in _NO:
        return (word in _YES) == true_is_hallucination
    column = "hallucinated" if true_is_hallucination else "correct"
    raise InputError(
        f"{where}: {str(value)[:40]!r} is no value for {column!r}. "
        f"Write true or false, yes or no, 1 or 0, or ignore the column with --{column}-column ''."
    )
