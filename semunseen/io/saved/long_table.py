"""A table with one sample a row, gathered into questions."""

import logging
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from semunseen.errors import InputError
from semunseen.io.saved.gathering import by_model, gathered
from semunseen.io.saved.native import parse_row, parse_samples
from semunseen.io.saved.providers import model_of, prompt_of
from semunseen.records import Record, Sample

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class _Subject:
    """All that a row says besides its sample. It repeats, so it is parsed and held once."""

    where: str
    source: str
    prompts: str
    replier: str
    row: Record


_Rows = list[tuple[_Subject, tuple[Sample, ...]]]


class LongTable:
    """Rows with the same id, question, prompts, passage and model are one question's samples."""

    def __init__(self, *, trust_ids: bool) -> None:
        self._trust_ids = trust_ids
        self._subjects: dict[str, _Subject] = {}
        self._rows: _Rows = []

    def add(self, row: Mapping[str, Any], where: str) -> None:
        rest = {**row, "samples": model_of(row["samples"][0]), "prompts": _shown(row.get("prompts", ()))}
        if (subject := self._subjects.get(key := repr(rest))) is None:
            parsed = parse_row({**row, "samples": ()}, where, "")
            subject = _Subject(where, _source(row), rest["prompts"], rest["samples"], parsed)
            self._subjects[key] = subject
            if not (subject.row.question.id or subject.row.question.text.strip()):
                raise InputError(
                    f"{where}: this sample has no question and no id. With one sample a row, repeat the "
                    "question on every row."
                )
        self._rows.append((subject, parse_samples(row["samples"], where)))

    def questions(self, id_prefix: str) -> Iterator[Record]:
        groups = self._groups(by_id=True)
        # An id that seldom repeats numbers the rows, or each question's samples, and not the questions.
        all_asked = all(subject.row.question.text for subject in self._subjects.values())
        repeats = [rows[1][0].where for rows in groups.values() if len(rows) > 1]
        if not self._trust_ids and all_asked and 2 * len(repeats) <= len(groups):
            by_id, groups = groups, self._groups(by_id=False)
            if repeats and len(groups) < len(by_id):
                log.warning(
                    "The ids were taken for row numbers, though %d repeat (the first: %s); every row counts "
                    "as a sample. If they name questions, say so with --id-column.",
                    len(repeats),
                    repeats[0],
                )
        if split := sum(prompts > 1 for prompts in Counter(key for key, _ in groups).values()):
            log.warning(
                "%d question(s) were asked with several prompts, and each prompt stands alone. "
                "To pool them, name the question with --question-column.",
                split,
            )
        parts = (part for rows in groups.values() for part in by_model(rows, lambda row: row[0].replier))
        for number, rows in enumerate(parts, 1):
            ids = {subject.row.question.id for subject, _ in rows}
            yield gathered(
                [(subject.where, subject.row) for subject, _ in rows],
                (sample for _, samples in rows for sample in samples),
                (len(ids) == 1 and ids.pop()) or f"{id_prefix}{number}",
            )

    def _groups(self, *, by_id: bool) -> dict[tuple[object, str], _Rows]:
        """The rows of each question, and of each prompt that asked it."""
        groups: dict[tuple[object, str], _Rows] = {}
        latest: dict[str, _Subject] = {}
        for row in self._rows:
            subject = row[0]
            if subject.row.question.text:
                latest[subject.row.question.id] = subject
            else:  # written only on the first row of its id
                subject = latest.get(subject.row.question.id, subject)
            question = subject.row.question
            key = (
                question.id if by_id else "",
                " ".join(question.text.split()),
                question.context,
                row[0].source,
            )
            groups.setdefault((key, subject.prompts), []).append(row)
        return groups


def _shown(prompts: list[Any]) -> str:
    """Of a whole request, only what the model sees: its seed may change from row to row."""
    parts = (prompt_of(prompt) if isinstance(prompt, Mapping) else prompt for prompt in prompts)
    return repr([" ".join(str(part).split()) for part in parts if part]) if prompts else ""


def _source(row: Mapping[str, Any]) -> str:
    """What tells apart rows with the same question: the model, and the rest of a conversation."""
    asked = row.get("question")
    if isinstance(asked, Mapping):
        return repr((asked.get("model"), prompt_of(asked)))
    return repr((row.get("model") or "", asked if isinstance(asked, list) else None))
