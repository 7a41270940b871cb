"""Rows under any column names into our own layout."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any

from semunseen.errors import InputError
from semunseen.io.formats.entries import Entry
from semunseen.io.formats.literals import list_or_text, parse_list
from semunseen.io.formats.names import named_column, no_column
from semunseen.io.saved.layout import Columns, Layout, find_layout
from semunseen.io.saved.native import is_result, not_a_row, parse_logprobs
from semunseen.io.saved.providers import question_text

log = logging.getLogger(__name__)
_RESULT_KEYS = ("clusters", "usable", "status", "labels")


class RowReader:
    """Reads the rows of one file, of which `preview` is the start. In a `tabular` file all cells are text."""

    def __init__(self, path: str, preview: Sequence[Entry], columns: Columns, *, tabular: bool) -> None:
        self._columns, self._tabular = columns, tabular
        self._unaligned: list[str] = []
        self._preview = [_fields(entry) for entry in preview]
        header = list(dict.fromkeys(column for row in self._preview for column in row))
        for role, name in columns.given:
            if named_column(header, name) is None:
                raise no_column(header, path, role, f"--{role}-column", name)
        layout = self._layout(header, path if tabular else preview[0].where)
        self.long = layout.long
        self._layouts: dict[tuple[str, ...], Layout] = {}
        if self.long and not layout.roles.keys() & {"id", "question"}:
            what = f"questions (to tell which rows of {layout.samples[0]!r} belong together)"
            raise no_column(header, path, what, "--question-column or --id-column")
        for doubt in () if is_result(self._preview[0]) else layout.doubts:
            log.warning("%s: %s", path, doubt)

    def _layout(self, header: Sequence[str], where: str) -> Layout:
        return find_layout(header, self._preview, self._columns, where, tabular=self._tabular)

    def native(self, entry: Entry) -> dict[str, Any]:
        """The row under the keys of our own layout."""
        where, fields = entry.where, _fields(entry)
        header = tuple(fields)
        if (layout := self._layouts.get(header)) is None:
            layout = self._layouts[header] = self._layout(header, where)
        if layout.long != self.long:
            raise no_column(header, where, "samples like those of the other rows", "--samples-column")
        row = {role: fields[column] for role, column in layout.roles.items()}
        row["samples"] = _samples(fields, layout, where)
        if layout.prompts:
            row["prompts"] = [fields[column] for column in layout.prompts]
        if "instruction" in row:
            parts = (question_text(row.get(part), where) for part in ("instruction", "question"))
            row["question"] = "\n".join(filter(None, parts))
        if "logprobs" in row and (logprobs := list_or_text(row.pop("logprobs"))):
            try:
                row["samples"] = _with_logprobs(row["samples"], [logprobs] if self.long else logprobs, where)
            except (InputError, TypeError, ValueError):
                self._unaligned.append(where)
        if self._tabular:
            row["gold"] = list_or_text(row.get("gold"))
            row["answer"] = row.get("answer") or None
        if is_result(fields):
            row |= {key: fields.get(key) for key in _RESULT_KEYS}
        return row

    def end_file(self) -> None:
        if self._unaligned:
            log.warning(
                "Rows whose log-probabilities were not used: %d (the first: %s). "
                "Give each sample a list of natural logarithms, one a token.",
                len(self._unaligned),
                self._unaligned[0],
            )


def _with_logprobs(samples: Any, logprobs: Any, where: str) -> list[Any]:
    """Raises unless there is a list for each sample. A sample's own log-probabilities come first."""
    if not (isinstance(samples, list) and isinstance(logprobs, list)):
        raise TypeError
    return [
        {
            "logprobs": parse_logprobs(values, where),
            **(sample if isinstance(sample, dict) else {"text": sample}),
        }
        for sample, values in zip(samples, logprobs, strict=True)
    ]


def _fields(entry: Entry) -> Mapping[str, Any]:
    if not isinstance(entry.fields, dict):
        raise not_a_row(entry.fields, entry.where)
    return entry.fields


def _samples(fields: Mapping[str, Any], layout: Layout, where: str) -> Any:
    cells = [fields[column] for column in layout.samples]
    if layout.long:
        return cells
    if not layout.listed:
        # A blank among the samples is a reply that was no answer; blanks at the end only fill the table.
        while cells and cells[-1] in (None, ""):
            cells.pop()
        return [sample for cell in cells for sample in (cell if isinstance(cell, list) else [cell])]
    if cells[0] in (None, ""):
        return []
    try:
        return parse_list(cells[0]) if isinstance(cells[0], str) else cells[0]
    except ValueError as error:
        raise InputError(
            f'{where}: {layout.samples[0]!r} must be a list such as ["a", "b"]. '
            f"{cells[0][:40]!r} is not one: {error}."
        ) from error
