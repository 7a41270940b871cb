"""JSON objects and arrays, in which spacing, the order of keys and the spelling of a number do not count."""

import json
import re
from collections.abc import Hashable
from decimal import Decimal, InvalidOperation

from semunseen.values.value import Value

_MAX_DEPTH = 50
# As Python prints a dict.
_PYTHON = re.compile(r"'[^']*'|True|False|None")
_AS_JSON = {"True": "true", "False": "false", "None": "null"}


def read_json(text: str) -> Value | None:
    """None for what is not JSON, and for an array without texts, which may as well be an interval."""
    if not text.startswith(("{", "[")):
        return None
    if '"' not in text:
        if "'" not in text:
            return None
        text = _PYTHON.sub(lambda part: _AS_JSON.get(part[0]) or f'"{part[0][1:-1]}"', text)
    try:
        return Value("json", _key(_parsed(text), 0))
    except (ValueError, InvalidOperation, RecursionError):
        return None


def _parsed(text: str) -> object:
    return json.loads(text, parse_float=Decimal, parse_int=Decimal, parse_constant=lambda name: (name,))


def _key(value: object, depth: int) -> Hashable:
    if depth > _MAX_DEPTH:
        raise ValueError
    if isinstance(value, dict):
        return frozenset((name, _key(member, depth + 1)) for name, member in value.items())
    if isinstance(value, list):
        return ("array", *(_key(member, depth + 1) for member in value))
    # The arguments of a tool call are JSON within a string.
    if isinstance(value, str) and value.startswith("{"):
        try:
            return _key(_parsed(value), depth + 1)
        except ValueError:
            return value
    # To Python, True is 1.
    return (str(value),) if isinstance(value, bool) else value
