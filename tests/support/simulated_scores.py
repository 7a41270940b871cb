"""Labelled scores whose true AUC is known, with or without ties and repeated questions."""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from semunseen.evaluation.intervals import LabelledRows
from semunseen.evaluation.metrics import FEWEST_TO_COMPARE

SHAPES = ("normal", "ties", "confident errors")
# How many rows a question has (None: 1, 2, 3, … with a mean of 5), and how alike they are.
REPEATS = {"none": (1, 1.0), "copies": (5, 1.0), "correlated": (5, 0.7), "unequal": (None, 0.7)}


def repeated_questions(random, count, repeats):
    """Each row's question, and a function that draws a standard normal for each row."""
    size, correlation = REPEATS[repeats]
    questions = np.repeat(np.arange(count), size or random.geometric(0.2, count))

    def normal():
        shared, own = random.normal(size=count)[questions], random.normal(size=len(questions))
        return correlation**0.5 * shared + (1 - correlation) ** 0.5 * own

    return questions, normal


def draw(random, count, share, aucs, shape="normal", repeats="none"):
    """Questions, labels of which `share` are true, and correlated scores with these true AUCs.

    A hallucination shifts a normal score. With "ties" half of all scores are 0, and the rest small integers.
    With "confident errors" too, and a share 1 - AUC of hallucinations are not shifted at all.
    """
    questions, normal = repeated_questions(random, count, repeats)
    labels, hidden, common = ndtr(normal()) < share, ndtr(normal()), normal()
    scores = []
    for auc in aucs:
        unshifted = 1 - auc if shape == "confident errors" else 0
        score = 0.8**0.5 * common + 0.2**0.5 * normal()
        if shape == "normal":
            scores.append(score + labels * ndtri(auc) * 2**0.5)
        else:
            shift, edges = _tied(auc, share, unshifted)
            scores.append(edges.searchsorted(score + shift * (labels & (hidden >= unshifted))).astype(float))
    return questions, labels, scores


class Coverage(NamedTuple):
    """The share of AUC intervals that held the truth, their mean width, and whether each paired one did."""

    held: float
    width: float
    paired: list[bool]


def coverage(count, share, auc, shape, repeats, *, trials, seed, gap=0.04):
    """The paired intervals are of the lead over a second score, whose true AUC is `gap` lower."""
    random, ends, paired = np.random.default_rng(seed), [], []
    while len(ends) < trials:
        questions, labels, scores = draw(random, count, share, (auc, auc - gap), shape, repeats)
        if labels.any() and not labels.all():
            rows = LabelledRows(labels, questions)
            first = rows.auc(scores[0])
            ends.append(rows.interval(first))
            if rows.rarer_class >= FEWEST_TO_COMPARE:
                low, high = rows.paired_interval(first, rows.auc(scores[1]))
                paired.append(low <= gap <= high)
    lows, highs = np.transpose(ends)
    return Coverage(np.mean((lows <= auc) & (auc <= highs)), np.mean(highs - lows), paired)


@cache
def _tied(auc, share, unshifted):
    """The shift that gives this AUC, and the edges between the levels of the score."""

    def hallucinated_below(edges, shift):
        return unshifted * ndtr(edges) + (1 - unshifted) * ndtr(edges - shift)

    def edges_at(shift):
        median = brentq(lambda x: share * hallucinated_below(x, shift) + (1 - share) * ndtr(x) - 0.5, -9, 9)
        return median + np.arange(8) / 2

    def auc_at(shift):
        edges = np.array([-np.inf, *edges_at(shift), np.inf])
        return np.diff(hallucinated_below(edges, shift)) @ (ndtr(edges[1:]) + ndtr(edges[:-1])) / 2

    shift = brentq(lambda shift: auc_at(shift) - auc, 0, 9)
    return shift, edges_at(shift)
