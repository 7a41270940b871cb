"""A run's results as arrays of labels and scores."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from semunseen.records import ResultRow

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

_CLOSEST_TO_TRUTH = ("given", "correctness", "consistency")


def ordered_kinds(kinds: Iterable[str]) -> list[str]:
    """Kinds of label, the one that says most about truth first."""
    present = set(kinds)
    return [kind for kind in _CLOSEST_TO_TRUTH if kind in present] + sorted(present - {*_CLOSEST_TO_TRUTH})


def label_kinds(results: Sequence[ResultRow]) -> list[str]:
    return ordered_kinds(kind for result in results for kind in result.labels)


def score_names(results: Sequence[ResultRow]) -> list[str]:
    return list(dict.fromkeys(name for result in results for name in result.scores))


def labelled_columns(results: Sequence[ResultRow], kind: str, names: Sequence[str]) -> tuple[Flags, Floats]:
    """The labels of the rows that have one of this kind, and a line of their scores for each name.

    A missing score is NaN.
    """
    rows = [result for result in results if kind in result.labels]
    labels = np.array([row.labels[kind] for row in rows], dtype=bool)
    scores = np.empty((len(names), len(rows)))
    for line, name in zip(scores, names, strict=True):
        line[:] = np.array([row.scores.get(name) for row in rows], dtype=float)
    scores[~np.isfinite(scores)] = np.nan
    return labels, scores
