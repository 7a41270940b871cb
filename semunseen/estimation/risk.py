"""One number from 0 to 1 for a row on its own, from its clusters and word overlap."""

import math
from collections import Counter
from collections.abc import Hashable
from typing import NamedTuple

from semunseen.estimation.ties import settled
from semunseen.records import Evidence
from semunseen.text import canonical, words
from semunseen.values import read_value


class Agreement(NamedTuple):
    """Three means from 0 to 1, over all the samples drawn. One that is no answer agrees with nothing.
    Nor does one that declines to answer.

    - `support`: how far a sample backs the judged answer;
    - `wording`: the cosine between the sets of words of two samples;
    - `meaning`: whether two samples have the same meaning.
    """

    support: float
    wording: float
    meaning: float


# Half for the judged answer, and half for the samples among themselves.
WEIGHTS = Agreement(support=0.5, wording=0.25, meaning=0.25)


class Risk:
    """From 0 to 1: how little the samples support the judged answer and agree with each other."""

    needs = ("clusters",)

    def score(self, row: Evidence) -> float:
        if row.abstained or not row.answer.strip():
            return 1.0
        return settled(1 - sum(weight * mean for weight, mean in zip(WEIGHTS, agreement(row), strict=True)))


def agreement(row: Evidence) -> Agreement:
    """The three parts of `risk`. The time grows only in proportion to the number of samples."""
    abstaining = set(row.abstaining)
    texts = [sample.text for at, sample in enumerate(row.samples) if at not in abstaining]
    clusters = [cluster for at, cluster in enumerate(row.clusters) if at not in abstaining]
    repeats = Counter(texts)
    bags = _bags([row.answer, *repeats], row)

    # The question's own words are no support: a wrong answer repeats them as well as a right one.
    asked = set(words(row.question.text))
    answer = bags[row.answer]
    claim = answer - asked or answer
    backing = dict.fromkeys(clusters, 0.0)
    for text, cluster in set(zip(texts, clusters, strict=True)):
        other = bags[text] - asked or bags[text]
        backing[cluster] = max(backing[cluster], len(claim & other) / min(len(claim), len(other)))

    # The sum of all cosines is the squared length of the sum of the unit vectors.
    total: dict[Hashable, float] = {}
    for text in sorted(repeats):
        coordinate = repeats[text] / math.sqrt(len(bags[text]))
        for word in bags[text]:
            total[word] = total.get(word, 0.0) + coordinate

    return Agreement(
        support=math.fsum(map(backing.__getitem__, clusters)) / row.drawn,
        wording=(math.hypot(*total.values()) / row.drawn) ** 2,
        meaning=sum(size * size for size in Counter(clusters).values()) / row.drawn**2,
    )


def _bags(texts: list[str], row: Evidence) -> dict[str, set[Hashable]]:
    """The words of each text. A text of symbols alone is one word, so that it still equals itself.

    Where all are values, so is each value: 1/2 is no nearer to 1/3 than to 7.
    """
    if row.by_value and all(read_value(text, row.question.text).kind for text in texts):
        return {text: {read_value(text, row.question.text).barest} for text in texts}
    return {text: {*words(text)} or {canonical(text)} for text in texts}
