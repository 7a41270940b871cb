"""What each kind of part must return, checked where a user's code hands it over."""

import math
import reprlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any, TypeVar, get_args

import numpy as np
from numpy.typing import NDArray

from semunseen.errors import InputError
from semunseen.plugins.component import Part
from semunseen.records import CONTRADICTION, ENTAILMENT, NEUTRAL, Finish, Question, Sample, Verdict

T = TypeVar("T")

CONTRACTS = {
    "model": "generate(prompt, *, n, temperature, seed) returns a list of n str or semunseen.Sample",
    "judge": "judge(pairs) returns a list with, for each pair, a bool (entails or not), a semunseen.Verdict, "
    "or 'entailment', 'neutral' or 'contradiction'",
    "embedder": "embed(texts) returns an array with one finite, non-zero vector a text",
    "grader": "is_correct(question, answer) returns a bool",
    "labeller": "label(rows) returns a list with a bool or None for each row, and `kind` names the label",
    "estimator": "score(row) returns a finite number or None",
    "dataset": "load() returns a non-empty list of semunseen.Question, each with a str id and text",
    "executor": "map(work, model, items, *, chunk_size, advance) returns an outcome for each item",
}
_VERDICTS = {"entailment": ENTAILMENT, "neutral": NEUTRAL, "contradiction": CONTRADICTION}


def broken(part: Part, fault: str) -> InputError:
    return InputError(f"The {part.group} {part.name} {fault}. The contract: {CONTRACTS[part.group]}.")


def _wrong(part: Part, value: object) -> InputError:
    return broken(part, f"returned the {type(value).__name__} {reprlib.repr(value)}")


def each(part: Part, returned: Any, check: Callable[[Part, Any], T], count: int | range) -> list[T]:
    """Check that a part returned a list of the right length, and check its items."""
    if isinstance(returned, str | bytes) or not isinstance(returned, Sequence | np.ndarray):
        raise _wrong(part, returned)
    allowed = range(count, count + 1) if isinstance(count, int) else count
    if len(returned) not in allowed:
        raise broken(part, f"returned {len(returned)} items where {allowed[-1]} were asked for")
    return [check(part, item) for item in returned]


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and math.isfinite(value)


def sample(part: Part, value: object) -> Sample:
    if isinstance(value, str):
        return Sample(value)
    if (
        not isinstance(value, Sample)
        or not isinstance(value.text, str)
        or value.finish not in get_args(Finish)
    ):
        raise _wrong(part, value)
    if value.logprobs is None:
        return replace(value, tokens=None)
    logprobs = each(part, value.logprobs, logprob, range(2**31))
    if value.tokens is not None and [type(token) for token in value.tokens] != [str] * len(logprobs):
        raise broken(part, "returned a Sample whose tokens are not one str for each log-probability")
    return replace(value, logprobs=tuple(logprobs) or None)


def logprob(part: Part, value: Any) -> float:
    # Rounding can lift the logarithm of 1 a little above 0.
    if not _is_number(value) or value > 1e-3:
        raise broken(part, f"returned {value!r} as a log-probability, which must be finite and at most 0")
    return float(value)


def verdict(part: Part, value: object) -> Verdict:
    if isinstance(value, bool | np.bool_):
        return ENTAILMENT if value else NEUTRAL
    if isinstance(value, str) and value in _VERDICTS:
        return _VERDICTS[value]
    if isinstance(value, Verdict) and all(_is_number(share) and 0 <= share <= 1 for share in value):
        return Verdict(*map(float, value))
    raise _wrong(part, value)


def unit_vector(part: Part, value: Any) -> NDArray[np.float32]:
    try:
        vector = np.asarray(value, dtype=np.float32)
    except (TypeError, ValueError):
        raise _wrong(part, value) from None
    length = float(np.linalg.norm(vector))
    if vector.ndim != 1 or not 0 < length < math.inf:
        raise _wrong(part, value)
    return vector / np.float32(length)


def flag(part: Part, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise _wrong(part, value)
    return bool(value)


def label(part: Part, value: object) -> bool | None:
    return None if value is None else flag(part, value)


def score(part: Part, value: Any) -> float | None:
    if value is None:
        return None
    if not (math.isfinite(value) if type(value) is float else _is_number(value)):
        raise _wrong(part, value)
    return float(value) + 0.0  # never −0


def figures(part: Part, value: object) -> dict[str, float | bool]:
    """The named figures of `details` or `summary`."""
    if not isinstance(value, Mapping):
        raise _wrong(part, value)
    named = {
        str(name): bool(item) if isinstance(item, bool | np.bool_) else score(part, item)
        for name, item in value.items()
    }
    return {name: figure for name, figure in named.items() if figure is not None}


def questions(part: Part, returned: object) -> list[Question]:
    if not isinstance(returned, Sequence) or isinstance(returned, str) or not returned:
        raise _wrong(part, returned)
    for item in returned:
        if not (
            isinstance(item, Question)
            and isinstance(item.gold, tuple | list)
            and all(isinstance(text, str) for text in (item.id, item.text, item.context or "", *item.gold))
        ):
            raise _wrong(part, item)
    return [replace(item, gold=tuple(item.gold)) for item in returned]
