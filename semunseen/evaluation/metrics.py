"""The evaluation fields of `metrics.json`."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations, groupby
from typing import Any

import numpy as np

from semunseen.evaluation import bootstrap, curves
from semunseen.evaluation.columns import Flags, Floats, label_kinds, labelled_columns, score_names
from semunseen.records import OK, ResultRow

# With fewer rows of a class, resamples are too much alike to show how far a difference could be off.
FEWEST_TO_COMPARE = 10
_AREAS = {"auprc": curves.auprc, "aurac": curves.aurac, "prr": curves.prediction_rejection_ratio}


def evaluate(results: Sequence[ResultRow], *, seed: int) -> dict[str, Any]:
    """How well each score detects each kind of label, as strict JSON. The order of rows does not matter."""
    names = score_names(results)
    metrics: dict[str, Any] = {field: {} for field in ("auc", "differences", *_AREAS, "class_counts")}
    rows = _in_fixed_order(results)
    for kind in label_kinds(results):
        labels, scores = labelled_columns(rows, kind, names)
        metrics["auc"][kind], metrics["differences"][kind] = _intervals(labels, scores, names, seed)
        tallies = {name: curves.Tally.of(labels, line) for name, line in zip(names, scores, strict=True)}
        for field, area in _AREAS.items():
            metrics[field][kind] = {
                name: area(tally) if tally.rarer_class else None for name, tally in tallies.items()
            }
        metrics["class_counts"][kind] = {
            "hallucinated": int(labels.sum()),
            "sound": int((~labels).sum()),
            "unlabelled": len(results) - len(labels),
        }
    failures = Counter(result.status for result in results if result.status != OK)
    unanswered = [len(result.samples) - result.usable for result in results]
    return metrics | {
        "bootstrap": {"confidence": bootstrap.CONFIDENCE, "resamples": bootstrap.RESAMPLES, "seed": seed},
        "questions": len(results),
        "samples": sum(len(result.samples) for result in results),
        "no_answer": {"samples": sum(unanswered), "questions": sum(count > 0 for count in unanswered)},
        "failures": dict(sorted(failures.items(), key=lambda failure: (-failure[1], failure[0]))),
    }


def _in_fixed_order(results: Sequence[ResultRow]) -> list[ResultRow]:
    """Rows by their text, so that they get the same resamples in any order and beside any other scores."""

    def text(row: ResultRow) -> tuple[str, str, list[str]]:
        return row.question, row.answer or "", row.samples

    same_text = groupby(sorted(results, key=text), key=text)
    return [row for _, rows in same_text for row in sorted(rows, key=_known_scores)]


def _known_scores(row: ResultRow) -> list[tuple[str, float]]:
    return sorted((name, score) for name, score in row.scores.items() if score is not None)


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
