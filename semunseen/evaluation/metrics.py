"""The evaluation fields of `metrics.json`."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np

from semunseen.evaluation import bootstrap, curves
from semunseen.evaluation.columns import Columns, Flags, Floats

# With fewer rows of a class, resamples are too much alike to show how far a difference could be off.
FEWEST_TO_COMPARE = 10
_AREAS = {"auprc": curves.auprc, "aurac": curves.aurac, "prr": curves.prediction_rejection_ratio}


def evaluate(columns: Columns, *, seed: int) -> dict[str, Any]:
    """How well each score detects each kind of label, as strict JSON. The order of rows does not matter."""
    names = list(columns.scores)
    metrics: dict[str, Any] = {field: {} for field in ("auc", "differences", *_AREAS, "class_counts")}
    for kind, column in columns.labels.items():
        order = np.lexsort([*columns.scores.values(), columns.questions])
        rows = order[columns.having(kind)[order]]
        labels = column[rows] == 1
        scores = np.array([line[rows] for line in columns.scores.values()]).reshape(len(names), len(rows))
        metrics["auc"][kind], metrics["differences"][kind] = _intervals(labels, scores, names, seed)
        tallies = {name: curves.Tally.of(labels, line) for name, line in zip(names, scores, strict=True)}
        for field, area in _AREAS.items():
            metrics[field][kind] = {
                name: area(tally) if tally.rarer_class else None for name, tally in tallies.items()
            }
        metrics["class_counts"][kind] = {
            "hallucinated": int(labels.sum()),
            "sound": int((~labels).sum()),
            "unlabelled": len(columns) - len(labels),
        }
    return metrics | {
        "bootstrap": {"confidence": bootstrap.CONFIDENCE, "resamples": bootstrap.RESAMPLES, "seed": seed},
        "questions": len(columns),
        "samples": int(columns.samples.sum()),
        "no_answer": {
            "samples": int(columns.unanswered.sum()),
            "questions": int((columns.unanswered > 0).sum()),
        },
        "failures": dict(sorted(columns.failures.items(), key=lambda failure: (-failure[1], failure[0]))),
    }


def _intervals(
    labels: Flags, scores: Floats, names: Sequence[str], seed: int
) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """Each score's AUC on the rows that have it, and each pair's difference on the rows that have both."""
    singles = [(index,) for index in range(len(names))]
    pairs = list(combinations(range(len(names)), 2))
    scored = ~np.isnan(scores)
    # Usually all scores have the same rows, and one bootstrap serves them all.
    by_rows: dict[bytes, list[tuple[int, ...]]] = {}
    for group in (*singles, *pairs):
        by_rows.setdefault(scored[list(group)].all(axis=0).tobytes(), []).append(group)
    found: dict[tuple[int, ...], dict[str, Any]] = {}
    for mask, groups in by_rows.items():
        rows = np.frombuffer(mask, dtype=bool)
        found |= _on_shared_rows(labels[rows], scores[:, rows], groups, seed)
    return (
        {name: found[single] for name, single in zip(names, singles, strict=True)},
        [{"first": names[first], "second": names[second], **found[first, second]} for first, second in pairs],
    )


def _on_shared_rows(
    labels: Flags, scores: Floats, groups: Sequence[tuple[int, ...]], seed: int
) -> dict[tuple[int, ...], dict[str, Any]]:
    rarer_class = int(min(labels.sum(), (~labels).sum()))
    blank = {"value": None, "low": None, "high": None, "rows": len(labels)}
    if not rarer_class:
        return {group: blank | {"reason": _why_no_auc(labels)} for group in groups}
    used = sorted({index for group in groups for index in group})
    values = {index: curves.auc(curves.Tally.of(labels, scores[index])) for index in used}
    resampled = dict(zip(used, bootstrap.resampled_aucs(labels, scores[used], seed), strict=True))

    def entry(first: int, second: int | None = None) -> dict[str, Any]:
        if second is None:
            value = values[first]
            low, high = bootstrap.auc_interval(value, resampled[first], rarer_class)
        else:
            value = values[first] - values[second]
            if rarer_class < FEWEST_TO_COMPARE:
                reason = f"comparing scores takes at least {FEWEST_TO_COMPARE} answers of each class"
                return blank | {"value": value, "reason": reason}
            low, high = bootstrap.interval(value, resampled[first] - resampled[second], rarer_class)
        return blank | {"value": value, "low": low, "high": high}

    return {group: entry(*group) for group in groups}


def _why_no_auc(labels: Flags) -> str:
    if not len(labels):
        return "no labelled question has this score"
    return f"only one class ({labels.sum():,} hallucinated, {(~labels).sum():,} sound); an AUC needs both"
