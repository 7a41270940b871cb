"""Files of saved outputs, in any layout, as questions with their samples."""

import sqlite3
from array import array
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from itertools import chain, count, islice
from pathlib import Path
from typing import Any

import numpy as np

from semunseen.errors import InputError
from semunseen.io.formats.entries import Entry, read_entries
from semunseen.io.formats.tables import file_format
from semunseen.io.saved.batches import RawReplies, is_raw
from semunseen.io.saved.frames import is_frame, is_native, plain_entries
from semunseen.io.saved.layout import Columns
from semunseen.io.saved.long_table import LongTable
from semunseen.io.saved.native import parse_row
from semunseen.io.saved.rows import RowReader
from semunseen.io.spool import Spool, View, no_room
from semunseen.records import Record

__all__ = ["Columns", "read_rows", "read_saved"]

_PREVIEW = 200
_RECOGNISED = Columns()


def read_saved(paths: Sequence[Path], columns: Columns = _RECOGNISED) -> Sequence[Record]:
    """The questions of all the files, in input order, on disk. A run's folder stands for its `results.jsonl`.

    A question without an id is numbered from 1, after its file's name where there are several files.
    """
    raw, positions = RawReplies(columns), count()
    records, order = Spool[Record](), array("q")
    files = (
        _read_file(_results_of(path), columns, f"{path}:" if len(paths) > 1 else "", raw, positions)
        for path in paths
    )
    for position, record in chain(chain.from_iterable(files), raw.questions()):
        records.append(record)
        order.append(position)
    return View(records.__getitem__, np.argsort(order, kind="stable"))


def read_rows(rows: Iterable[Any]) -> list[Record]:
    """The questions of a pandas DataFrame or of dicts, under the names and in the layouts that files have."""
    if not is_frame(rows):
        rest = iter(rows)
        first = list(islice(rest, 1))
        rows = chain(first, rest)
        if all(map(is_native, first)):
            return [parse_row(row, f"row {at}", str(at)) for at, row in enumerate(rows, 1)]
    numbered = ((at, str(at), entry) for at, entry in enumerate(plain_entries(rows), 1))
    return [record for _, record in _questions("the rows", numbered, _RECOGNISED, "", tabular=False)]


def _results_of(path: Path) -> Path:
    return path / "results.jsonl" if (path / "results.jsonl").is_file() else path


def _read_file(
    path: Path, columns: Columns, id_prefix: str, raw: RawReplies, positions: Iterator[int]
) -> Iterator[tuple[int, Record]]:
    tabular = file_format(path) != "json"

    def own_rows() -> Iterator[tuple[int, str, Entry]]:
        number = 0
        for number, entry in enumerate(read_entries(path, columns.is_heading), 1):
            if not tabular and is_raw(entry.fields) and not entry.fields.keys() & columns.sample_names:
                raw.add(entry.fields, entry.where, next(positions), f"{id_prefix}{number}")
            else:
                yield next(positions), f"{id_prefix}{number}", entry
        raw.end_file()
        if not number:
            raise InputError(f"{path} is empty. It should hold questions with their samples.")

    return _questions(str(path), own_rows(), columns, id_prefix, tabular=tabular)


def _questions(
    name: str, rows: Iterator[tuple[int, str, Entry]], columns: Columns, id_prefix: str, *, tabular: bool
) -> Iterator[tuple[int, Record]]:
    head = list(islice(rows, _PREVIEW))
    if not head:
        return
    reader = RowReader(name, [entry for _, _, entry in head], columns, tabular=tabular)
    if not reader.long:
        for position, default_id, entry in chain(head, rows):
            yield position, parse_row(reader.native(entry), entry.where, default_id)
    else:
        try:
            with closing(LongTable(trust_ids=bool(columns.id))) as table:
                for _, _, entry in chain(head, rows):
                    table.add(reader.native(entry), entry.where)
                yield from ((head[0][0], record) for record in table.questions(id_prefix))
        except sqlite3.OperationalError as error:
            raise no_room(error) from error
    reader.end_file()
