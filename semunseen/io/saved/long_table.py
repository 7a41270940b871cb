"""A table with one sample a row, gathered into questions."""

import hashlib
import logging
import pickle
import sqlite3
from collections.abc import Iterator, Mapping
from functools import lru_cache
from itertools import groupby, pairwise
from operator import itemgetter
from typing import Any, NamedTuple

from semunseen.errors import InputError
from semunseen.io.saved.gathering import by_model, gathered
from semunseen.io.saved.native import parse_row, parse_samples
from semunseen.io.saved.providers import model_of, prompt_of
from semunseen.records import Record, Sample

log = logging.getLogger(__name__)


class _Subject(NamedTuple):
    """All that a row says besides its sample."""

    row: Record
    replier: str


class LongTable:
    """Rows with the same id, question, prompts, passage and model are one question's samples.

    They may come in any order, so they are sorted in a temporary database.
    """

    def __init__(self, *, trust_ids: bool) -> None:
        self._trust_ids, self._all_asked = trust_ids, True
        self._last: tuple[str, _Subject, bytes] | None = None
        self._database = sqlite3.connect("")
        self._database.executescript(
            "CREATE TABLE rows (id, asked, source, prompts, has_text, place, subject, samples);"
            "CREATE INDEX by_id ON rows (id, has_text)"
        )

    def add(self, row: Mapping[str, Any], where: str) -> None:
        rest = {**row, "samples": model_of(row["samples"][0]), "prompts": _shown(row.get("prompts", ()))}
        key = repr(rest)
        if self._last is None or self._last[0] != key:
            subject = _Subject(parse_row({**row, "samples": ()}, where, ""), rest["samples"])
            self._last = key, subject, pickle.dumps(subject)
        _, subject, packed = self._last
        question = subject.row.question
        if not (question.id or question.text.strip()):
            raise InputError(
                f"{where}: this sample has no question and no id. With one sample a row, repeat the "
                "question on every row."
            )
        asked, prompts = _hash(" ".join(question.text.split()), question.context), _hash(rest["prompts"])
        if not question.text:  # written only on the first row of its id
            self._all_asked = False
            latest = (
                "SELECT asked, prompts FROM rows WHERE id = ? AND has_text = 1 ORDER BY rowid DESC LIMIT 1"
            )
            asked, prompts = self._database.execute(latest, [_hash(question.id)]).fetchone() or (
                asked,
                prompts,
            )
        keys = (_hash(question.id), asked, _hash(_source(row)), prompts, bool(question.text))
        rest_of_row = (pickle.dumps(where), packed, pickle.dumps(parse_samples(row["samples"], where)))
        self._database.execute("INSERT INTO rows VALUES (?, ?, ?, ?, ?, ?, ?, ?)", keys + rest_of_row)

    def questions(self, id_prefix: str) -> Iterator[Record]:
        key = self._question_key()
        if split := self._count(f"GROUP BY {key} HAVING count(DISTINCT prompts) > 1"):
            log.warning(
                "%d question(s) were asked with several prompts, and each prompt stands alone. "
                "To pool them, name the question with --question-column.",
                split,
            )
        groups = (list(rows) for _, rows in groupby(self._grouped(key), key=itemgetter(0)))
        parts = (part for rows in groups for part in by_model(rows, lambda row: row[2].replier))
        for number, rows in enumerate(parts, 1):
            ids = {subject.row.question.id for _, _, subject, _ in rows}
            yield gathered(
                [(where, subject.row) for _, where, subject, _ in rows],
                (sample for *_, samples in rows for sample in samples),
                (len(ids) == 1 and ids.pop()) or f"{id_prefix}{number}",
            )

    def close(self) -> None:
        self._database.close()

    def _question_key(self) -> str:
        """An id that seldom repeats numbers the rows, or each question's samples, and not the questions."""
        by_id, by_text = "id, asked, source", "asked, source"
        groups = self._count(f"GROUP BY {by_id}, prompts")
        repeats = self._count(f"GROUP BY {by_id}, prompts HAVING count(*) > 1")
        if self._trust_ids or not self._all_asked or 2 * repeats > groups:
            return by_id
        if repeats and self._count(f"GROUP BY {by_text}, prompts") < groups:
            log.warning(
                "The ids were taken for row numbers, though %d repeat (the first: %s); every row counts "
                "as a sample. If they name questions, say so with --id-column.",
                repeats,
                next(row[1] for last, row in pairwise(self._grouped(by_id)) if last[0] == row[0]),
            )
        return by_text

    def _count(self, grouping: str) -> int:
        return int(
            self._database.execute(f"SELECT count(*) FROM (SELECT 1 FROM rows {grouping})").fetchone()[0]
        )

    def _grouped(self, key: str) -> Iterator[tuple[int, str, _Subject, tuple[Sample, ...]]]:
        """Each row, after the number of the first row of its question and prompt, in the order of those."""
        unpack = lru_cache(maxsize=1)(pickle.loads)
        for first, place, subject, samples in self._database.execute(
            "SELECT first, place, subject, samples FROM rows JOIN "
            f"(SELECT rowid AS at, min(rowid) OVER (PARTITION BY {key}, prompts) AS first FROM rows) "
            "ON rows.rowid = at ORDER BY first, at"
        ):
            yield first, pickle.loads(place), unpack(subject), pickle.loads(samples)


def _hash(*values: object) -> bytes:
    return hashlib.blake2b(ascii(values).encode(), digest_size=12).digest()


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
