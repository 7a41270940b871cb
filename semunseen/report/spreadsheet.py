"""Results as flat tables, and CSV in which no cell runs as a formula."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from types import SimpleNamespace
from typing import Any

from semunseen.evaluation.columns import Columns
from semunseen.records import ResultRow
from semunseen.report.plain import printable
from semunseen.report.wording import json_text

# Spreadsheets skip blanks before a formula, and some take the full-width signs too.
_FORMULA = re.compile(r"[\s\ufeff]*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
# Where the list separator is a semicolon, a spreadsheet starts a new cell inside our quotes. A dash that
# could call nothing is left alone there, for it is a bullet or a minus sign.
_FORMULA_AFTER_SPLIT = re.compile(r'([;\n][ "]*)(?=[=+@＝＋＠]|[-－][^;\n]*[(|])')
_FIELDS = ("id", "question", "answer", "gold", "status", "usable", "meanings", "samples", "clusters")
# Whatever else a row has follows, so that the table can be scored again.
_LATER = tuple(
    name
    for name in ResultRow.__dataclass_fields__
    if name not in (*_FIELDS, "scores", "labels", "details", "spans", "answer_span")
)


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "".join(_csv_lines(header, rows))


def _csv_lines(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    """CSV with an apostrophe before any text that a spreadsheet would run. None is an empty cell."""
    # `writerow` returns what `write` does, which here is the line.
    writer = csv.writer(SimpleNamespace(write=str), lineterminator="\n")
    return (writer.writerow(map(_inert, row)) for row in chain([header], rows))


def _inert(cell: object) -> object:
    if isinstance(cell, (list, dict)):
        cell = json_text(cell)
    if not isinstance(cell, str):
        return cell
    text = printable(cell.replace("\r\n", "\n"), keep_lines=True)
    if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell):
        text = "'" + text
    return _FORMULA_AFTER_SPLIT.sub(r"\1'", text)


def flat_table(results: Iterable[ResultRow], columns: Columns) -> tuple[list[str], Iterator[list[Any]]]:
    """A header and a row a question, with a column for each score, kind of label, detail and metadata key."""
    scores, kinds, details = columns.scores, columns.labels, columns.details
    # A plug-in may give its score the name of another column.
    header = [*_FIELDS[:-2], *(f"score_{name}" if name in _FIELDS else name for name in scores)]
    header += [f"hallucinated_{kind}" for kind in kinds]
    header += [f"detail_{name}" if name in (*header, *_FIELDS) else name for name in details]
    header += [*_FIELDS[-2:], *(f"row_{name}" if name in header else name for name in _LATER)]
    for key in columns.metadata:
        name = key
        while name in (*header, *ResultRow.__dataclass_fields__) or (
            name != key and name in columns.metadata
        ):
            name = f"metadata_{name}"
        header.append(name)
    rows = (
        [
            *(result.id, result.question, result.answer, result.gold, result.status, result.usable),
            len(result.meanings),
            *map(result.scores.get, scores),
            *map(result.labels.get, kinds),
            *map(result.details.get, details),
            *(result.samples, result.clusters),
            *(getattr(result, name) for name in _LATER),
            *map(result.metadata.get, columns.metadata),
        ]
        for result in results
    )
    return header, rows


def results_csv(results: Iterable[ResultRow], columns: Columns) -> Iterator[str]:
    """A header, then a line a question in input order. Lists and objects are written as JSON."""
    return _csv_lines(*flat_table(results, columns))
