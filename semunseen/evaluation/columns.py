"""A run's results as compact arrays: all that evaluation and reports need of every row."""

from array import array
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from hashlib import blake2b
from math import isfinite, nan
from typing import Any

import numpy as np
from numpy.typing import NDArray

from semunseen.records import OK, ResultRow

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Integers = NDArray[np.int64]

MAX_METADATA_COLUMNS = 200
_CLOSEST_TO_TRUTH = ("given", "correctness", "consistency")


def ordered_kinds(kinds: Iterable[str]) -> list[str]:
    """Kinds of label, the one that says most about truth first."""
    present = set(kinds)
    return [kind for kind in _CLOSEST_TO_TRUTH if kind in present] + sorted(present - {*_CLOSEST_TO_TRUTH})


@dataclass(frozen=True, eq=False)
class Columns:
    """Arrays with an entry a row. A missing score, label or verdict is NaN, and a true one 1.

    `questions` holds a hash that the rows of one question share. `details` has only the details' names, and
    `metadata` only its first keys. `failures` counts each status other than ok.
    """

    scores: dict[str, Floats]
    labels: dict[str, Floats]
    accepted: Floats
    questions: Integers
    samples: Integers
    unanswered: Integers
    failed: Flags
    details: list[str]
    metadata: list[str]
    failures: Counter[str]

    @classmethod
    def of(cls, results: Iterable[ResultRow]) -> "Columns":
        """Read the rows once, and keep none."""
        scores: dict[str, array[float]] = {}
        labels: dict[str, array[float]] = {}
        details: dict[str, object] = {}
        metadata: dict[str, None] = {}
        failures: Counter[str] = Counter()
        accepted, failed = array("d"), array("b")
        questions, samples, unanswered = array("q"), array("q"), array("q")
        for position, row in enumerate(results):
            _append(scores, row.scores, position)
            _append(labels, row.labels, position)
            accepted.append(row.details.get("accepted", nan))
            questions.append(_question_hash(row))
            samples.append(len(row.samples))
            unanswered.append(len(row.samples) - row.usable)
            failed.append(row.status != OK)
            details |= row.details
            if row.metadata and len(metadata) < MAX_METADATA_COLUMNS:
                metadata |= dict.fromkeys(row.metadata)
            failures[row.status] += 1
        del failures[OK]
        return cls(
            scores={name: np.asarray(column) for name, column in scores.items()},
            labels={kind: np.asarray(labels[kind]) for kind in ordered_kinds(labels)},
            accepted=np.asarray(accepted),
            questions=np.asarray(questions),
            samples=np.asarray(samples),
            unanswered=np.asarray(unanswered),
            failed=np.asarray(failed, dtype=bool),
            details=list(details),
            metadata=list(metadata)[:MAX_METADATA_COLUMNS],
            failures=failures,
        )

    def only(self, rows: Flags, failures: Counter[str]) -> "Columns":
        """The columns of some rows, of which `failures` counts the statuses."""

        def part(column: Any) -> Any:
            if isinstance(column, dict):
                return {name: part(each) for name, each in column.items()}
            return column[rows] if isinstance(column, np.ndarray) else column

        return replace(self, **part(vars(self)) | {"failures": failures})

    def __len__(self) -> int:
        return len(self.questions)

    @property
    def scored(self) -> int:
        """The number of rows whose status is ok."""
        return len(self) - self.failures.total()

    def having(self, kind: str, *names: str) -> Flags:
        """The rows that have a label of this kind and all these scores."""
        needed = [self.labels[kind], *(self.scores[name] for name in names)]
        return np.asarray(np.all([~np.isnan(column) for column in needed], axis=0))


def _append(columns: "dict[str, array[float]]", values: Mapping[str, float | None], position: int) -> None:
    for name in values:
        if name not in columns:
            columns[name] = array("d", [nan]) * position
    for name, column in columns.items():
        value = values.get(name)
        column.append(value if value is not None and isfinite(value) else nan)


def _question_hash(row: ResultRow) -> int:
    """Equal where the text, up to case and spacing, and all else that was shown are; or else the id."""
    text = " ".join(row.question.casefold().split())
    key = f"{text}\n{row.context or ''}" if text else f"\n{row.id}"
    if row.choices or row.messages:
        key += repr((row.choices, row.messages))
    return int.from_bytes(blake2b(key.encode(errors="surrogatepass")).digest()[:8], "big", signed=True)
