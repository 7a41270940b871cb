"""A value within nested JSON, by a path such as `result.completions.*.text`."""

from collections.abc import Sequence
from typing import Any


def at(value: Any, paths: str) -> Any:
    """The value at the first of the `paths`, joined by `|`, that has one; or else None.

    A number is a position in a list, and `*` stands for every item.
    """
    found = (_follow(value, path.split(".")) for path in paths.split("|"))
    return next((each for each in found if each is not None and each != ""), None)


def first_path(value: Any, paths: str) -> str:
    """The one of the `paths` that `at` takes, or else the first."""
    each = paths.split("|")
    return next((path for path in each if at(value, path) is not None), each[0])


def _follow(value: Any, steps: Sequence[str]) -> Any:
    for done, step in enumerate(steps, 1):
        if isinstance(value, dict):
            value = value.get(step)
        elif isinstance(value, list) and step == "*":
            return [_follow(item, steps[done:]) for item in value]
        elif isinstance(value, list) and step.isdecimal() and int(step) < len(value):
            value = value[int(step)]
        else:
            return None
    return value
