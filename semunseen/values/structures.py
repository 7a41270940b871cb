"""Maths made of several quantities: lists, tuples, intervals, sets, matrices, equations and inequalities."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction

from semunseen.values.arithmetic import apply, divide, key_of
from semunseen.values.expressions import evaluate
from semunseen.values.quantities import read_quantity
from semunseen.values.value import MATHS, Unreadable, Value

_MAX_NESTING = 12
_INFINITY = re.compile(r"(?i)(?:\+|(-)) ?(?:∞|inf(?:inity)?)|∞|inf(?:inity)?")
# A comma between thousands parts nothing, but [0,100] has two ends.
_ITEMS = re.compile(r"[,;]? (?:and|or) |;|,(?!\d{3}(?!\d))|(?<!\d),|(?<=\d{4}),")
_COMMA, _UNION = re.compile(","), re.compile(r"∪|(?<=[)\]]) ?U ?(?=[(\[])")
_RELATION = re.compile(r"(<=|>=|[=≈<>≤≥∈])")
_NAME = re.compile(r"\\?[^\W\d]\w*(?:_\{\w+\})?'{0,3}(?: ?\([a-z, ]+\))?|\([a-z](?:, ?[a-z])+\)")
_MATRIX = re.compile(r"\\begin\{([pb]?matrix)\}(.+)\\end\{\1\}")


def read_maths(text: str, *, ordered: bool = False) -> Value:
    """Raises `Unreadable` for what is not maths. A list is `ordered` where the question makes it so."""
    parts = _split(text, _ITEMS)
    try:
        return _item(text) if len(parts) == 1 else read_quantity(text)
    except Unreadable:
        if len(parts) == 1:
            raise
    items = [_item(sign) for part in parts for sign in _both_signs(part)]
    keys = [item.key for item in items]
    if any(item.label == "noun" and "°" not in text for item in items):
        raise Unreadable
    if re.search("[<>≤≥]", text):
        if " or " not in text:
            raise Unreadable
        return Value(MATHS, _unordered(keys), (("∪", frozenset(item.barest for item in items)),), "name")
    bare = [item.barest for item in items]
    if all(item.label == "name" for item in items):
        # The roots of one unknown come in any order, and the values of several in the order of their names.
        names = [part.partition("=")[0].strip() for part in parts]
        if len(set(names)) == 1:
            return Value(MATHS, _unordered(keys), (_unordered(bare),), "name")
        bare = [key for _, key in sorted(zip(names, bare, strict=False), key=lambda pair: pair[0])]
        return Value(MATHS, _unordered(keys), (("()", *bare),), "name")
    if ordered and not text.startswith("("):
        return Value(MATHS, ("()", *keys), (("()", *bare),) if bare != keys else (), "unit")
    return Value(MATHS, _unordered(keys), (("()", *keys) if bare == keys else _unordered(bare),), "unit")


def _unordered(keys: Iterable[Hashable]) -> Hashable:
    return "{}", frozenset(Counter(keys).items())


def _both_signs(text: str) -> list[str]:
    if "±" not in text or text.startswith("{"):
        return [text]
    # A measurement's error, as in 5 ± 0.1, reads as its two ends.
    return [text.replace("±", sign) for sign in "+-"]


def _item(text: str) -> Value:
    if len(signs := _both_signs(text)) > 1:
        return read_maths("; ".join(signs))
    if infinity := _INFINITY.fullmatch(text):
        return Value(MATHS, "-∞" if infinity[1] else "∞")
    if text in ("∅", "{}"):
        return Value(MATHS, _unordered(()))
    if len(sides := _split(text, _RELATION)) > 1:
        return _relation(sides[::2], [sign.replace("<=", "≤").replace(">=", "≥") for sign in sides[1::2]])
    if len(parts := _split(text, _UNION)) > 1:
        return Value(MATHS, ("∪", frozenset(_item(part).key for part in parts)))
    if matrix := _MATRIX.fullmatch(text):
        rows = [row.split("&") for row in matrix[2].split("\\\\") if row.strip()]
        cells = [[read_quantity(cell.strip()).key for cell in row] for row in rows]
        if len(cells) == 1 or all(len(row) == 1 for row in cells):
            vector = [cell for row in cells for cell in row]
            return Value(MATHS, ("()", *vector), (("[]", *vector),), "unit")
        return Value(MATHS, ("[]", *(("[]", *row) for row in cells)))
    return _bracketed(text) or read_quantity(text)


def _bracketed(text: str) -> Value | None:
    """An open interval and a pair are written alike, and so have one key."""
    if not (text.startswith(("(", "[", "{")) and text.endswith((")", "]", "}"))):
        return None
    inner, brackets = text[1:-1], text[0] + text[-1]
    if min(_depths(inner), default=0) < 0:
        return None
    parts = _split(inner, _ITEMS if ", " in inner else _COMMA)
    if brackets == "{}" and (len(parts) > 1 or "±" in inner):
        return Value(MATHS, _unordered({_item(sign).key for part in parts for sign in _both_signs(part)}))
    if len(parts) == 1:
        return None
    items = [_item(part) for part in parts]
    key, bare = (brackets, *(item.key for item in items)), (brackets, *(item.barest for item in items))
    return Value(MATHS, key) if key == bare else Value(MATHS, key, (bare,), "unit")


def _relation(sides: list[str], signs: list[str]) -> Value:
    if set(signs) <= set(">≥"):
        sides, signs = sides[::-1], [{">": "<", "≥": "≤"}[sign] for sign in reversed(signs)]
    if set(signs) <= set("<≤"):
        return _inequality(sides, signs)
    if not set(signs) <= set("=≈∈"):
        raise Unreadable
    left, right = sides[0], sides[-1]
    if _NAME.fullmatch(right) and not _NAME.fullmatch(left):
        left, right = right, left
    value = _item(right)
    if not _NAME.fullmatch(left):
        # In "6 × 7 = 42" the left is only the working.
        worked = left and len(evaluate(left)) == 1 and not re.search("[a-z]", right)
        return value if worked or not left else Value(MATHS, ("=", *_balance(left, right)))
    try:
        key = (left, value.key) if value.bare else ("=", *_balance(left, right))
    except Unreadable:
        key = (left, value.key)
    return Value(MATHS, key, (value.key, *value.bare), "name")


def _inequality(sides: list[str], signs: list[str]) -> Value:
    # An end such as π has a name too.
    unknown = [at for at, side in enumerate(sides) if re.fullmatch(r"[a-df-hj-zα-ξρ-ω]|\\[a-z]+", side)]
    if len(sides) == 2:
        key = (signs[0], *_balance(*sides, signed=True))
    elif len(sides) == 3 and unknown == [1]:
        key = (*signs, *(read_quantity(side).key for side in sides))
    else:
        raise Unreadable
    if len(unknown) != 1:
        return Value(MATHS, key)
    at = unknown[0]
    low = (read_quantity(sides[0]).key, signs[0]) if at else ("-∞", "<")
    high = (read_quantity(sides[-1]).key, signs[-1]) if at < len(signs) else ("∞", "<")
    brackets = "(["[low[1] == "≤"] + ")]"[high[1] == "≤"]
    return Value(MATHS, key, ((brackets, low[0], high[0]),), "name")


def _balance(left: str, right: str, *, signed: bool = False) -> Sequence[Hashable]:
    """The difference of two sides up to a factor, so that y = 2x and 4x − 2y = 0 coincide."""
    differences = evaluate(f"+({left})-({right})")
    if len(differences) == 1:
        raise Unreadable
    factor = next(filter(None, differences), Fraction(1))
    return [key_of(divide(each, apply("fabs", factor) if signed else factor)) for each in differences]


def _depths(text: str) -> list[int]:
    """How many brackets are open after each character."""
    depths, depth = [], 0
    for character in text:
        depth += (character in "([{") - (character in ")]}")
        depths.append(depth)
    if max(depths, default=0) > _MAX_NESTING:
        raise Unreadable
    return depths


def _split(text: str, separator: re.Pattern[str]) -> list[str]:
    """Like `separator.split`, but not within brackets."""
    if not (found := list(separator.finditer(text))):
        return [text]
    depths, parts, start = _depths(text), [], 0
    for match in found:
        if depths[match.start()] == 0:
            parts += [text[start : match.start()].strip(), *match.groups()]
            start = match.end()
    return [*parts, text[start:].strip()]
