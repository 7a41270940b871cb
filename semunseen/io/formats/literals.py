"""A list written into one cell: as JSON, or as Python and NumPy print it."""

import ast
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from semunseen.errors import InputError
from semunseen.io.formats.jsonstream import MAX_DEPTH, Number, parse_json

_START = re.compile(r"""\s*(?:\[|\(\s*["']|(?:np\.)?array\(\[)""")
# Spaces, commas and colons match nothing, and so are passed over.
_TOKEN = re.compile(
    r"""(?:
        (?P<dtype>dtype=[^)]*)
      | (?P<string>u?'[^'\\]*(?:\\.[^'\\]*)*'|u?"[^"\\]*(?:\\.[^"\\]*)*")
      | (?P<number>[-+]?(?:\d+(?:\.\d*)?(?:[eE][-+]?\d+)?|inf))(?=[\s,:\])}])
      | (?P<call>(?:array|list|np\.\w+)\()
      | (?P<open>[\[({])
      | (?P<close>[\])}])
      | (?P<word>[^\s,:\])}]+)
    )""",
    re.VERBOSE | re.DOTALL,
)
_WORDS = {"None": None, "nan": None, "<NA>": None, "True": "True", "False": "False"}


def looks_like_list(cell: object) -> bool:
    return isinstance(cell, list) or (isinstance(cell, str) and bool(_START.match(cell)))


def parse_list(cell: str) -> list[Any]:
    """Raises ValueError, with the reason, for anything else.

    `ast.literal_eval` will not do: NumPy prints no commas, so it would join `['a' 'b']` into `['ab']`.
    """
    if not looks_like_list(cell):
        raise ValueError("it does not begin with '['")
    with suppress(InputError):
        parsed: list[Any] = parse_json(cell, "")
        return parsed
    tokens = _TOKEN.finditer(cell)
    value = _value(next(tokens), tokens, 1)
    if next(tokens, None) is not None:
        raise ValueError("text follows the closing bracket")
    return list(value)


def list_or_text(cell: Any) -> Any:
    """The list that a cell spells, or else the cell."""
    with suppress(ValueError):
        return parse_list(cell) if isinstance(cell, str) else cell
    return cell


def structure_or_text(cell: Any) -> Any:
    """The list or the object that a cell spells, or else the cell."""
    if isinstance(cell, str) and cell.lstrip().startswith("{"):
        parsed = list_or_text(f"[{cell}]")
        return parsed[0] if isinstance(parsed, list) and len(parsed) == 1 else cell
    return list_or_text(cell)


def _value(token: re.Match[str], tokens: Iterator[re.Match[str]], depth: int) -> Any:
    kind = token.lastgroup or ""
    text = token[kind]
    if kind == "string":
        return _string(text)
    if kind == "number":
        return Number(text.removesuffix("."))
    if kind in ("open", "call"):
        items = _items(tokens, depth)
        if text == "{":
            if len(items) % 2 or not all(isinstance(key, str) for key in items[::2]):
                raise ValueError("it holds a set, or a dict whose keys are not text")
            return dict(zip(items[::2], items[1::2], strict=True))
        return items[0] if kind == "call" and len(items) == 1 else items
    if text == "...":
        raise ValueError("it was shortened with '...' when it was saved")
    if text not in _WORDS:
        raise ValueError(f"{text[:30]!r} is not in quotes")
    return _WORDS[text]


def _items(tokens: Iterator[re.Match[str]], depth: int) -> list[Any]:
    if depth > MAX_DEPTH:
        raise ValueError(f"it is nested deeper than the limit of {MAX_DEPTH} levels")
    items: list[Any] = []
    for token in tokens:
        if token.lastgroup == "close":
            return items
        if token.lastgroup != "dtype":
            items.append(_value(token, tokens, depth + 1))
    raise ValueError("its closing bracket is missing")


def _string(literal: str) -> str:
    if "\\" not in literal:
        return literal.removeprefix("u")[1:-1]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # an unknown escape stays as it is
            return str(ast.literal_eval(literal.replace("\n", "\\n")))
    except SyntaxError as error:
        raise ValueError(f"{literal[:30]} has a broken escape") from error
