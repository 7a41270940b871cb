"""The data of the page's question browser: every question of a small run, the telling ones of a large run."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest
from typing import Any

import numpy as np

from semunseen.evaluation.columns import label_kinds, labelled_columns, score_names
from semunseen.records import OK, ResultRow
from semunseen.report import overview
from semunseen.report.plain import printable
from semunseen.report.wording import json_text, shortened

MOST_QUESTIONS = 5000
_MOST_BYTES = 8_000_000
_LONGEST_TEXT = 2000


@dataclass(frozen=True)
class Browser:
    """`data` is JSON that is safe inside a script element, and holds `shown` questions."""

    data: str
    shown: int


def browser(results: Sequence[ResultRow]) -> Browser:
    ranking = overview.ranking_score(results)
    names = [name for name in score_names(results) if any(r.scores.get(name) is not None for r in results)]
    rows: dict[int, dict[str, Any]] = {}
    room = _MOST_BYTES
    for position in _most_telling_first(results, ranking):
        if len(rows) == MOST_QUESTIONS or room < 0:
            break
        if position not in rows:
            rows[position] = _row(results[position], names)
            room -= len(_script_json(rows[position]).encode())
    data = {
        "scores": names,
        "ranking": names.index(ranking) if ranking else 0,
        "kinds": [_kind(results, kind, names) for kind in label_kinds(results)],
        "rows": [rows[position] for position in sorted(rows)],
    }
    return Browser(_script_json(data), len(rows))


def _script_json(value: object) -> str:
    return json_text(value).replace("<", r"\u003c")


def _most_telling_first(results: Sequence[ResultRow], ranking: str | None) -> Iterator[int]:
    """Positions, in turn: least trusted, confident errors, false alarms, failures, and an even spread."""
    scores = np.array([result.scores.get(ranking or "") for result in results], dtype=float)
    falling = np.argsort(-scores, kind="stable")[: np.count_nonzero(~np.isnan(scores))].tolist()
    queues = [falling, [position for position, result in enumerate(results) if result.status != OK]]
    for kind in label_kinds(results):
        queues.append([position for position in falling[::-1] if results[position].labels.get(kind)])
        queues.append([position for position in falling if results[position].labels.get(kind) is False])
    queues.append(np.random.default_rng(0).permutation(len(results)).tolist())
    return (position for position in chain.from_iterable(zip_longest(*queues)) if position is not None)


def _kind(results: Sequence[ResultRow], kind: str, names: Sequence[str]) -> dict[str, Any]:
    """Each score's median in each class, over the whole run; that of all rows for a class with none."""
    labels, scores = labelled_columns(results, kind, names)

    def medians(label: bool) -> Iterator[float | None]:
        for line in scores:
            scored = ~np.isnan(line)
            chosen = scored & (labels == label) if (labels[scored] == label).any() else scored
            yield _rounded(float(np.median(line[chosen]))) if chosen.any() else None

    return {"name": kind, "soundMedians": list(medians(False)), "hallucinatedMedians": list(medians(True))}


def _rounded(score: float | None) -> float | None:
    return None if score is None else round(score, 6)


def _text(text: str) -> str:
    return printable(shortened(text, _LONGEST_TEXT).replace("\r\n", "\n").expandtabs(4), keep_lines=True)


def _wordings(texts: Iterable[str]) -> list[tuple[str, int]]:
    return [(_text(text), count) for text, count in Counter(texts).most_common()]


def _row(result: ResultRow, names: Sequence[str]) -> dict[str, Any]:
    ungrouped = (
        text for text, cluster in zip(result.samples, result.clusters, strict=True) if cluster is None
    )
    return {
        "id": _text(result.id),
        "question": _text(result.question),
        "answer": _text(result.answer or ""),
        "gold": [_text(gold) for gold in result.gold],
        "meanings": [_wordings(group) for group in result.meanings],
        "ungrouped": _wordings(ungrouped),
        "unanswered": len(result.samples) - result.usable,
        "failed": result.status != OK,
        "scores": [_rounded(result.scores.get(name)) for name in names],
        "figures": [line for line in overview.score_lines(result) if line[0] in names],
        "labels": result.labels,
        "verdict": overview.verdict(result),
        "remarks": [_text(remark) for remark in overview.remarks(result)],
    }
