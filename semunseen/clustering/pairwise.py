"""The judge's verdict on every directed pair of a question's samples."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from semunseen.clustering.algorithm import ask, distinct_answers
from semunseen.plugins.cached import CachedJudge
from semunseen.records import ENTAILMENT, Evidence, Pair, Record


def all_verdicts(judge: CachedJudge, rows: Sequence[Evidence | Record]) -> list[NDArray[np.float64]]:
    """For each row, the (m, m, 3) verdicts from usable sample i to usable sample j.

    Equal answers entail each other without a call. The others are asked in the same words as clustering
    asks them, so that a cache serves both.
    """
    distinct = [(row.question.text, *distinct_answers(row.samples)) for row in rows]
    verdicts = ask(
        judge, (Pair(question, *pair) for question, texts, _ in distinct for pair in permutations(texts, 2))
    )
    tables = []
    for question, texts, positions in distinct:
        table = np.tile(np.array(ENTAILMENT), (len(texts), len(texts), 1))
        for i, j in permutations(range(len(texts)), 2):
            table[i, j] = verdicts[Pair(question, texts[i], texts[j])]
        usable = np.array([position for position in positions if position is not None], dtype=np.intp)
        tables.append(table[np.ix_(usable, usable)])
    return tables
