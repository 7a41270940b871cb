"""Intervals for AUCs and their paired differences, with the question as the unit that is sampled."""

from math import sqrt
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import stdtrit
from scipy.stats import rankdata

from semunseen.evaluation.columns import Flags, Floats, Integers

CONFIDENCE = 0.95
# Near an AUC of 1 the variance comes from a few misranked questions, of which a sample may have none. Each
# of these, over the squared size of the smaller class, is the variance allowed for one that was not seen.
_UNSEEN_IN_AUC, _UNSEEN_IN_DIFFERENCE = 1 / 3, 1 / 12


class Auc(NamedTuple):
    """The squares of `influences`, one a question, add up to the variance of `value` (Obuchowski 1997)."""

    value: float
    influences: Floats


class LabelledRows:
    """Rows of both classes. `questions` numbers the question of each from 0."""

    def __init__(self, labels: Flags, questions: Integers) -> None:
        self._questions, self._classes = questions, (labels, ~labels)
        self._repeats = [np.bincount(questions, weights=members) for members in self._classes]
        # Kish's effective number of questions, which is lower where some are repeated more than others.
        self._sizes = [float(repeats.sum() ** 2 / (repeats @ repeats)) for repeats in self._repeats]
        self.rarer_class = min(np.count_nonzero(repeats) for repeats in self._repeats)

    def auc(self, scores: Floats) -> Auc:
        """Unlike scikit-learn's sum of trapezoids, this gives equal AUCs the same float, so ties show."""
        ranks, pairs = rankdata(scores), self._repeats[0].sum() * self._repeats[1].sum()
        # How many rows of the other class each beats. These are halves, so their sums are exact in any order.
        wins = [ranks[members] - rankdata(scores[members]) for members in self._classes]
        influences = []
        for won, members, repeats, size in zip(wins, self._classes, self._repeats, self._sizes, strict=True):
            surplus = np.bincount(self._questions[members], won, len(repeats)) - repeats * won.mean()
            influences.append(surplus / pairs * sqrt(size / max(size - 1, 1)))
        return Auc(float(wins[0].sum() / pairs), influences[0] - influences[1])

    def interval(self, auc: Auc) -> tuple[float, float]:
        """Newcombe's score interval (2006, method 5), its variance scaled to the one measured here."""
        m, n = self._sizes

        def variance(true: float) -> float:
            shape = (1 - true) / (2 - true) + true / (1 + true)
            return true * (1 - true) * (1 + ((m + n) / 2 - 1) * shape) / (m * n)

        unseen = _UNSEEN_IN_AUC / min(m, n) ** 2
        scale = (auc.influences @ auc.influences + unseen) / (variance(auc.value) + unseen)
        reach = _student(m + n - 2) ** 2 * scale

        def lower_end(value: float) -> float:
            # An AUC of exactly 1 has no variance, and would be a root itself.
            top = min(value, 1 - 1e-15)
            return float(brentq(lambda true: (value - true) ** 2 - reach * variance(true), 0, top))

        return lower_end(auc.value), 1 - lower_end(1 - auc.value)

    def paired_interval(self, first: Auc, second: Auc) -> tuple[float, float]:
        """Student's interval for the AUC of `first` minus that of `second`."""
        value, size = first.value - second.value, min(self._sizes)
        influences = first.influences - second.influences
        margin = _student(size - 1) * sqrt(influences @ influences + _UNSEEN_IN_DIFFERENCE / size**2)
        return max(value - margin, -1.0), min(value + margin, 1.0)


def _student(freedom: float) -> float:
    return float(stdtrit(max(freedom, 1), (1 + CONFIDENCE) / 2))
