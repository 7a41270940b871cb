"""The records of a JSON file, one at a time: a line each, in an array, or simply one after another."""

import json
import re
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from semunseen.errors import InputError
from semunseen.io.formats.decoding import MAX_RECORD, read_chunks, too_long

MAX_DEPTH = 100
_BETWEEN_RECORDS = re.compile(r"(?:[\s,]+|(?:#|//).*\n|```\w*\s)*")
# A record cut by the end of the buffer fails within this many characters of it, as in "-Infinit".
_LONGEST_TOKEN = 16


class Number(str):
    """A JSON number as it was spelt, so that the answer 1.10 does not turn into 1.1."""

    __slots__ = ()


class _RepeatedKeyError(ValueError):
    pass


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        for key, value in pairs:
            if members[key] != value:
                raise _RepeatedKeyError(f"the key {key!r} appears twice with different values. Keep one.")
    return members


def json_decoder() -> json.JSONDecoder:
    """Reads a number as a `Number`, NaN as None, and allows raw tabs inside strings."""
    return json.JSONDecoder(
        parse_float=Number,
        parse_int=Number,
        parse_constant=lambda name: None if name == "NaN" else Number(name),
        object_pairs_hook=_object,
        strict=False,
    )


_decoder = cache(json_decoder)


def parse_json(text: str, where: str) -> Any:
    """One value, read as those of a file are."""
    try:
        value = _decoder().decode(text)
    except _RepeatedKeyError as error:
        raise InputError(f"{where}: {error}") from error
    except json.JSONDecodeError as error:
        raise InputError(f"{where}: not valid JSON ({error.msg}). Fix or remove it.") from error
    except RecursionError:
        raise too_deep(where) from None
    if text.count("[") + text.count("{") > MAX_DEPTH and _is_too_deep(value):
        raise too_deep(where)
    return value


def read_json(path: Path, limit: int = MAX_RECORD) -> Iterator[tuple[str, Any]]:
    """Each top-level value, or each item of a top-level array, with its place for error messages."""
    cursor = _Cursor(path, limit)
    while start := cursor.peek():
        if start == "[":
            yield from cursor.items()
        else:
            yield cursor.where, cursor.value()


def read_within(
    path: Path, keys: Sequence[str], documents: int = -1
) -> Iterator[tuple[str, Any, dict[str, Any]]]:
    """The items of the array that `keys` lead to, one at a time, however large the object round them.

    Each comes with its place, and with the members that stand before the array. The key `*` stands for an
    object that holds a row under each id. `documents` limits how many top-level values are read.
    """
    cursor = _Cursor(path, MAX_RECORD)
    while documents and (start := cursor.peek()):
        documents -= 1
        if keys and start != "{":
            raise InputError(f"{cursor.where}: expected an object, as above. Remove what follows it.")
        yield from _within(cursor, keys, {})


def _within(
    cursor: "_Cursor", keys: Sequence[str], head: dict[str, Any]
) -> Iterator[tuple[str, Any, dict[str, Any]]]:
    start = cursor.peek()
    if start == "[":
        yield from ((where, item, head) for where, item in cursor.items())
    elif not keys or start != "{":
        yield cursor.where, cursor.value(), head
    else:
        for key in cursor.keys():  # noqa: SIM118
            if keys[0] == "*":
                where, row = f"{cursor.where}, key {key!r}", cursor.value()
                yield where, {"id": key, **row} if isinstance(row, dict) else row, head
            elif key == keys[0]:
                yield from _within(cursor, keys[1:], head)
            else:
                head[key] = cursor.value()


class _Cursor:
    """A place in a file, of which only the current record and a chunk beyond it are held."""

    def __init__(self, path: Path, limit: int) -> None:
        self._path, self._limit = path, limit
        self._chunks = read_chunks(path)
        self._decode = json_decoder().raw_decode
        self._text = ""
        self._line = 1
        self.position = 0

    @property
    def where(self) -> str:
        return f"{self._path}, line {self._line}"

    def peek(self) -> str:
        """Move to the next record and give its first character, or "" at the end."""
        while True:
            gap = _BETWEEN_RECORDS.match(self._text, self.position)
            self._move(gap.end() if gap else self.position)
            start = self._text[self.position : self.position + 1]
            if start not in ("", "#", "/", "`") or "\n" in self._text[self.position :] or not self._extend():
                return "" if start == "`" and self._text[self.position :] == "```" else start

    def items(self) -> Iterator[tuple[str, Any]]:
        """Of the array that begins here."""
        for item in self._until("]", "array"):
            yield f"{self.where}, item {item}", self.value()

    def keys(self) -> Iterator[str]:
        """Of the object that begins here. The caller reads each one's value."""
        for _ in self._until("}", "object"):
            key = self.value()
            if type(key) is not str or self.peek() != ":":
                raise InputError(f"{self.where}: not valid JSON (expected a key and a colon). Fix the line.")
            self.position += 1
            self.peek()
            yield key

    def _until(self, closing: str, what: str) -> Iterator[int]:
        opened, count = self.where, 0
        self.position += 1
        while (start := self.peek()) != closing:
            if not start:
                raise InputError(f"{opened}: this {what} is never closed. Is the file cut short?")
            yield (count := count + 1)
        self.position += 1

    def value(self) -> Any:
        while True:
            try:
                value, end = self._decode(self._text, self.position)
            except json.JSONDecodeError as error:
                cut = error.msg.startswith("Unterminated") or error.pos + _LONGEST_TOKEN > len(self._text)
                if cut and self._extend():
                    continue
                raise self._broken(error) from error
            except _RepeatedKeyError as error:
                raise InputError(f"{self.where}: {error}") from error
            except RecursionError:
                raise too_deep(self.where) from None
            if type(value) is Number and end + _LONGEST_TOKEN > len(self._text) and self._extend():
                continue  # more of its digits may follow
            if end - self.position > self._limit:
                raise too_long(self.where, self._limit)
            brackets = self._text.count("[", self.position, end) + self._text.count("{", self.position, end)
            if brackets > MAX_DEPTH and _is_too_deep(value):
                raise too_deep(self.where)
            self._move(end)
            return value

    def _move(self, position: int) -> None:
        self._line += self._text.count("\n", self.position, position)
        self.position = position

    def _extend(self) -> bool:
        """Double what is held, so that a long record is parsed only a few times. False at the end."""
        held = len(self._text) - self.position
        if held > self._limit:
            raise too_long(self.where, self._limit)
        pieces, added = [], 0
        while added <= min(held, self._limit - held) and (chunk := next(self._chunks, "")):
            pieces.append(chunk)
            added += len(chunk)
        if pieces:
            self._text, self.position = "".join([self._text[self.position :], *pieces]), 0
        return bool(pieces)

    def _broken(self, error: json.JSONDecodeError) -> InputError:
        first, _, rest = self._text[self.position :].partition("\n")
        line = self._line + self._text.count("\n", self.position, error.pos)
        problem = f"{error.msg.removesuffix(' at')} at column {error.colno}"
        # The parser runs on into the next record before it notices that a line was cut short.
        if line > self._line and len(first.strip()) > 1 and rest.lstrip("\n")[:1] in ("{", ""):
            line, problem = self._line, "the line ends before its record does"
        return InputError(f"{self._path}, line {line}: not valid JSON ({problem}). Fix or remove the line.")


def too_deep(where: str) -> InputError:
    return InputError(f"{where}: nested deeper than the limit of {MAX_DEPTH} levels. Flatten the record.")


def _is_too_deep(value: Any) -> bool:
    level = [value] if isinstance(value, (list, dict)) else []
    for _ in range(MAX_DEPTH):
        members = (parent.values() if isinstance(parent, dict) else parent for parent in level)
        level = [child for children in members for child in children if isinstance(child, (list, dict))]
    return bool(level)
