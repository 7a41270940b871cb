"""A run's columns, split by the value of a key of the rows' metadata."""

import json
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from semunseen.errors import InputError
from semunseen.evaluation.columns import Columns
from semunseen.records import OK, ResultRow

MAX_GROUPS = 200
NO_VALUE = "(none)"


def columns_by(results: Iterable[ResultRow], key: str) -> dict[str, Columns]:
    """Each group's columns under its value, numbers first and in order. The rows are read once.

    `key` may lead into an object, as `settings.temperature` does.
    """
    numbers: dict[str, int] = {}
    groups, failures = array("q"), Counter[tuple[int, str]]()

    def noted() -> Iterator[ResultRow]:
        for row in results:
            groups.append(numbers.setdefault(_name(_value(row.metadata, key)), len(numbers)))
            if len(numbers) > MAX_GROUPS:
                raise InputError(f"{key!r} has over {MAX_GROUPS} values, the limit. Choose another key.")
            if row.status != OK:
                failures[groups[-1], row.status] += 1
            yield row

    columns = Columns.of(noted())
    return {
        name: columns.only(
            np.asarray(groups) == numbers[name],
            Counter({status: count for (group, status), count in failures.items() if group == numbers[name]}),
        )
        for name in sorted(numbers, key=_order)
    }


def _value(metadata: Any, key: str) -> Any:
    while isinstance(metadata, dict):
        if key in metadata or "." not in key:
            return metadata.get(key)
        outer, _, key = key.partition(".")
        metadata = metadata.get(outer)
    return None


def _name(value: Any) -> str:
    if value is None or value == "":
        return NO_VALUE
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, sort_keys=True)


def _order(name: str) -> tuple[bool, float, str]:
    is_number = name.removeprefix("-").replace(".", "", 1).isdecimal()
    return name == NO_VALUE, float(name) if is_number else np.inf, name
