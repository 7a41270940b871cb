"""A user's own questions, and the demo's."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from semunseen.errors import InputError
from semunseen.io.datasets.source import make_question
from semunseen.io.formats import names
from semunseen.io.formats.decoding import glimpse, read_lines
from semunseen.io.formats.entries import read_entries
from semunseen.io.formats.names import named_column, no_column, plain_name, usual_column
from semunseen.io.formats.tables import DELIMITERS, file_format
from semunseen.io.resources import bundled
from semunseen.io.saved.requests import question_text
from semunseen.io.values import describe
from semunseen.records import Question

_USUAL = {
    "id": names.ID,
    "question": (*names.QUESTION, "text"),
    "context": (*names.CONTEXT, "contexts"),
    "gold": (*names.GOLD, "answers", "answer"),
}


class QuestionFile:
    """Questions in JSONL, JSON, CSV, TSV, xlsx or Parquet, or in plain text with one a line.

    A column left at None is recognised by its name, and "" says that there is none.
    """

    def __init__(
        self,
        *,
        path: str | None,
        id_column: str | None = None,
        question_column: str | None = None,
        context_column: str | None = None,
        gold_column: str | None = None,
    ) -> None:
        if not path:
            raise InputError("dataset=file needs a file of questions. Name it with dataset.path=FILE.")
        self.path = path
        self._given = {
            "id": id_column,
            "question": question_column,
            "context": context_column,
            "gold": gold_column,
        }

    def load(self) -> Iterator[Question]:
        path, number = Path(self.path).expanduser(), 0
        rows = self._lines(path) if self._is_plain_text(path) else self._rows(path)
        for number, (where, fields) in enumerate(rows, 1):
            yield make_question(where, str(number), **fields)
        if not number:
            raise InputError(f"{path} is empty. It should hold questions.")

    def _is_heading(self, cell: str) -> bool:
        given = [plain_name(name) for name in self._given.values() if name]
        return any(plain_name(cell) in usual for usual in (given, *_USUAL.values()))

    def _is_plain_text(self, path: Path) -> bool:
        """Text is a table only by its extension or its header: a comma in a question does not make it one."""
        if file_format(path) != "text" or {".csv", ".tsv"} & set(map(str.lower, path.suffixes)):
            return False
        top = [line for line in glimpse(path).splitlines() if line.strip()][:5]
        split = (line.split(delimiter) for line in top for delimiter in DELIMITERS if delimiter in line)
        asking = {*_USUAL["question"], plain_name(self._given["question"] or "question")}
        return not any("?" not in cell and plain_name(cell) in asking for cells in split for cell in cells)

    def _lines(self, path: Path) -> Iterator[tuple[str, dict[str, Any]]]:
        for number, line in enumerate(read_lines(path), 1):
            if line.strip() and not (number == 1 and self._is_heading(line)):
                yield f"{path}, line {number}", {"text": line}

    def _rows(self, path: Path) -> Iterator[tuple[str, dict[str, Any]]]:
        layouts: dict[tuple[str, ...], dict[str, str]] = {}
        for where, row in read_entries(path, self._is_heading):
            if isinstance(row, str):
                yield where, {"text": row}
                continue
            if not isinstance(row, dict):
                raise InputError(
                    f'{where}: expected an object such as {{"question": "..."}}, not {describe(row)}.'
                )
            if (header := tuple(row)) not in layouts:
                layouts[header] = self._layout(header, where)
            fields = {role: row[column] for role, column in layouts[header].items()}
            passages = fields.get("context")
            if isinstance(passages, list) and all(isinstance(passage, str) for passage in passages):
                fields["context"] = "\n\n".join(passages)
            fields["text"] = question_text(fields.pop("question"), where)
            yield where, fields
        for role, name in self._given.items():
            if name and layouts and not any(role in layout for layout in layouts.values()):
                raise no_column(next(iter(layouts)), str(path), role, f"dataset.{role}_column", name)

    def _layout(self, header: tuple[str, ...], where: str) -> dict[str, str]:
        layout = {
            role: found
            for role, name in self._given.items()
            if name and (found := named_column(header, name))
        }
        for role, usual in _USUAL.items():
            free = [column for column in header if column not in layout.values()]
            if self._given[role] is None and (
                found := usual_column(free, usual, where, f"dataset.{role}_column")
            ):
                layout[role] = found
        if "question" not in layout:
            raise no_column(header, where, "questions", "dataset.question_column", self._given["question"])
        return layout


class DemoQuestions:
    """The model-written passage questions that ship with the package, or a file in their layout."""

    def __init__(self, *, path: str | None = None) -> None:
        self.path = path

    def load(self) -> Iterator[Question]:
        return QuestionFile(path=self.path or str(bundled("data", "demo_questions.jsonl"))).load()
