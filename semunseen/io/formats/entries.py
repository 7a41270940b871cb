"""Any table or JSON file as entries that map a column's name to its value."""

from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, chain, islice, zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from semunseen.errors import InputError
from semunseen.io.formats.decoding import MAX_RECORD
from semunseen.io.formats.jsonstream import Number, read_json
from semunseen.io.formats.names import QUESTION, plain_name
from semunseen.io.formats.tables import IsHeading, Row, file_format, read_rows, split_header

_WRAPPERS = ("data", "rows", "records", "results", "items", "examples", "questions", "requests", "testcases")
_LONGEST_SHARED = 2000  # characters


class Entry(NamedTuple):
    """`where` names the file and line, for messages."""

    where: str
    fields: Any


def read_entries(
    path: Path, is_heading: IsHeading, limit: int = MAX_RECORD, *, share: bool = False
) -> Iterator[Entry]:
    """`limit` is the length of the longest JSON record to accept.

    With `share`, rows that are wrapped in an object also get its other short members, such as a model's name.
    """
    kind = file_format(path)
    if kind == "json":
        return _json_entries(path, is_heading, limit, share)
    return _table_entries(path, is_heading, "line" if kind == "text" else "row")


def _table_entries(path: Path, is_heading: IsHeading, unit: str) -> Iterator[Entry]:
    header, rows = split_header(read_rows(path, is_heading), is_heading)
    if header is None:
        return
    below = list(islice(rows, 2))
    headings, more = _headings(header.cells, below, is_heading)
    names, rows = distinct_names(headings), chain(below[more:], rows)
    found = False
    for number, cells in rows:
        if cells == header.cells:  # files that were joined repeat it
            continue
        where, found = f"{path}, {unit} {number}", True
        if len(cells) > len(names) and any(map(is_heading, names)):
            raise InputError(
                f"{where}: {len(cells)} cells, but the header ({unit} {header.number}) names {len(names)} "
                "columns. Name every column, and put quotes round a cell that holds the delimiter."
            )
        yield Entry(where, dict(zip_longest(names, cells[: len(names)], fillvalue="")))
    if not found:
        raise InputError(f"{path} has no rows below its header ({', '.join(names)[:200]}).")


def _headings(top: list[Any], below: list[Row], is_heading: IsHeading) -> tuple[list[Any], int]:
    """The columns' names, and how many rows of `below` they take: pandas heads a pivot with two or three."""
    if not below or not all(isinstance(cell, str) for row in below for cell in row.cells):
        return top, 0
    second, index = below[0].cells, below[-1].cells
    # The index has its names on a third row, below blank cells.
    if (
        len(below) == 2
        and len(index) < len(second)
        and not any(top[: len(index)])
        and any(map(is_heading, index))
    ):
        spread: list[str] = list(accumulate(top + [""] * len(second), lambda left, cell: cell or left))
        return index + [f"{spread[at]}_{second[at]}" for at in range(len(index), len(second))], 2
    # After `reset_index`, the second row only numbers the columns of one name.
    named = [(name, cell) for name, cell in zip_longest(top, second, fillvalue="") if name]
    numbering = all(cell.isdecimal() if top.count(name) > 1 else not cell for name, cell in named)
    return top, int(numbering and {bool(cell) for _, cell in named} == {True, False})


def _json_entries(path: Path, is_heading: IsHeading, limit: int, share: bool) -> Iterator[Entry]:
    """The records of a file, also where one object holds them all, as pandas writes it."""
    entries = map(Entry._make, read_json(path, limit))
    head = list(islice(entries, 2))
    if len(head) == 1 and (rows := _rows_within(head[0].fields, is_heading, share)) is not None:
        return (Entry(f"{path}, record {number}", row) for number, row in enumerate(rows, 1))
    return chain(head, entries)


def distinct_names(header: list[Any]) -> list[str]:
    """Blank and repeated names get the names that pandas gives them."""
    seen: Counter[str] = Counter()
    names = []
    for position, cell in enumerate(header):
        name = cell or f"Unnamed: {position}"
        while seen[name]:
            seen[cell] += 1
            name = f"{cell}.{seen[cell] - 1}"
        seen[name] += 1
        names.append(name)
    return names


def _rows_within(document: Any, is_heading: IsHeading, share: bool) -> list[Any] | None:
    """None for an object that is itself one row."""
    if not isinstance(document, dict) or not document:
        return None
    columns, data = document.get("columns"), document.get("data")
    if isinstance(columns, list) and _all(data, list):
        return _split_rows(columns, document["data"], document.get("index"))
    known = [key for key in document if is_heading(key)]
    for key, value in document.items():
        if plain_name(key) in _WRAPPERS and known in ([], [key]):
            rows = value if _all(value, dict) else _rows_within(value, is_heading, share)
            if rows is not None:
                return _sharing(rows, document, [key]) if share else rows
    if _all(list(document.values()), dict):
        return _indexed_rows(document, is_heading)
    asked = next((document[key] for key in known if plain_name(key) in QUESTION), None)
    if _all(asked, str) or _all(document.get("sampled_responses"), list):  # uqlm may have no prompts
        lists = {key: value for key, value in document.items() if isinstance(value, list)}
        if len({len(value) for value in lists.values()}) == 1:
            rows = [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]
            return _sharing(rows, document, [*lists, *known]) if share else rows
    return None


def _sharing(rows: list[Any], wrapper: dict[str, Any], used: list[str]) -> list[Any]:
    others = {key: value for key, value in wrapper.items() if key not in (*used, "id", "schema")}
    shared = {key: value for key, value in others.items() if len(repr(value)) <= _LONGEST_SHARED}
    return [shared | row for row in rows] if shared else rows


def _split_rows(columns: list[Any], data: list[list[Any]], index: Any) -> list[Any]:
    rows = [dict(zip(map(str, columns), row, strict=False)) for row in data]
    for row, name in zip(rows, index if _all(index, str) and not _all(index, Number) else (), strict=False):
        row.setdefault("index", name)
    return rows


def _indexed_rows(document: dict[str, dict[str, Any]], is_heading: IsHeading) -> list[Any] | None:
    """From {column: {index: value}} or {index: {column: value}}. An index that is no number is the id."""
    first = next(iter(document.values()))
    if not any(map(is_heading, document)) and any(map(is_heading, first)):
        rows = document
    elif all(column.keys() == first.keys() for column in document.values()) and (
        len(document) > 1 or all(map(str.isdigit, first))
    ):
        rows = {index: {name: column[index] for name, column in document.items()} for index in first}
    else:
        return None
    return [row if index.isdigit() else {"id": index, **row} for index, row in rows.items()]


def _all(values: Any, kind: type) -> bool:
    return isinstance(values, list) and bool(values) and all(isinstance(value, kind) for value in values)
