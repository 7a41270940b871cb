"""Read a whole answer as a value."""

import json
import re
from fractions import Fraction

from semunseen.text import canonical
from semunseen.values.value import MATHS, Value, compare


def same_value(first: str, second: str, question: str = "") -> bool | None:
    """True for the same value, False for two values that differ, and None where only a judge can tell."""
    return compare(read_value(first, question), read_value(second, question))


def read_value(text: str, question: str = "") -> Value:
    """The value of an answer to `question`."""
    text = text.strip().removesuffix(".").strip('*"!')
    if re.fullmatch(r"-?(?:0|[1-9]\d{0,2}(?:,\d{3}){0,9}|[1-9]\d{0,30})(?:\.\d{1,30})?", text):
        return Value(MATHS, Fraction(text.replace(",", "")))
    if letter := re.fullmatch(r"\(?([A-Za-z])\)?", text):
        return Value("letter", letter[1].upper())
    if text.startswith("{"):
        try:
            return Value("json", json.dumps(json.loads(text), sort_keys=True))
        except (ValueError, RecursionError):
            pass
    return Value(None, canonical(text))
