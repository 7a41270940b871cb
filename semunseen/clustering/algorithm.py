"""Cluster by entailment in both directions, asking the judge only what can change the outcome.

An answer joins the first cluster whose first member it entails and is entailed by, or else starts a new
one. The same clusters result from taking the first answer still left, giving it all the later ones that it
matches, and repeating; and in that order the pairs of one step do not wait for each other.
"""

from collections import defaultdict
from collections.abc import Generator, Hashable, Iterable, Sequence

from semunseen.clustering.distinct import Distinct, distinct_answers
from semunseen.plugins.cached import CachedJudge
from semunseen.records import Pair, Record, Verdict
from semunseen.text import words

# Yields the pairs that one question needs next, and is sent the verdicts of that round.
_Schedule = Generator[list[Pair], dict[Pair, Verdict], list[int]]


def cluster(
    judge: CachedJudge, rows: Sequence[Record], *, by_value: bool = False
) -> list[tuple[int | None, ...]]:
    """Number each row's samples by meaning, from 0 in order of first appearance; None is no answer.

    All rows advance together, with one call of the judge a round. Which pairs are asked for a row depends
    on that row alone. With `by_value`, equal values are one meaning and different values never are, and
    neither costs a call.
    """
    distinct = [distinct_answers(row.question.text, row.samples, by_value=by_value) for row in rows]
    # Such a judge never joins answers that differ as text, so there is nothing to ask it.
    if getattr(judge, "by_text_alone", False):
        return [answers.positions for answers in distinct]
    schedules = [_schedule(row.question.text, answers) for row, answers in zip(rows, distinct, strict=True)]
    return [
        tuple(None if position is None else meanings[position] for position in answers.positions)
        for meanings, answers in zip(_advance_together(judge, schedules), distinct, strict=True)
    ]


def ask(judge: CachedJudge, pairs: Iterable[Pair]) -> dict[Pair, Verdict]:
    """Judge each distinct pair once, in one call, shortest first so that batches are of like length."""
    ordered = sorted(dict.fromkeys(pairs), key=_length)
    return dict(zip(ordered, judge.judge(ordered), strict=True)) if ordered else {}


def _length(pair: Pair) -> int:
    return 2 * len(pair.question) + len(pair.premise) + len(pair.hypothesis)


def _advance_together(judge: CachedJudge, schedules: Sequence[_Schedule]) -> list[list[int]]:
    finished: dict[int, list[int]] = {}
    waiting: Iterable[int] = range(len(schedules))
    verdicts: dict[Pair, Verdict] | None = None
    while waiting:
        wanted: dict[int, list[Pair]] = {}
        for row in waiting:
            try:
                wanted[row] = next(schedules[row]) if verdicts is None else schedules[row].send(verdicts)
            except StopIteration as end:
                finished[row] = end.value
        verdicts = ask(judge, (pair for pairs in wanted.values() for pair in pairs))
        waiting = wanted
    return [finished[row] for row in range(len(schedules))]


def _schedule(question: str, answers: Distinct) -> _Schedule:
    """The meaning of each of one question's distinct answers."""
    texts, left = answers.texts, _Left(answers)
    meanings: dict[int, int] = {}
    firsts = (position for position in range(len(texts)) if position not in meanings)
    for meaning, first in enumerate(firsts):
        left.remove(first)
        meanings[first] = meaning
        harder = {
            other: _likelier_to_fail(question, texts[first], texts[other]) for other in left.like(first)
        }
        verdicts = (yield list(harder.values())) if harder else {}
        easier = {
            other: Pair(question, pair.hypothesis, pair.premise)
            for other, pair in harder.items()
            if verdicts[pair].entails
        }
        if easier:
            verdicts = yield list(easier.values())
        # "A few" may match both 3 and 4, and takes only the first.
        values: list[int] = []
        for other, pair in easier.items():
            if verdicts[pair].entails and not any(answers.differ(other, value) for value in values):
                left.remove(other)
                meanings[other] = meaning
                if answers.values[other].kind:
                    values.append(other)
    return [meanings[position] for position in range(len(texts))]


class _Left:
    """The answers in no cluster yet, indexed so that many different numbers are not scanned for each."""

    def __init__(self, answers: Distinct) -> None:
        self._answers = answers
        self._by_kind: defaultdict[str | None, set[int]] = defaultdict(set)
        self._by_bare: defaultdict[Hashable, set[int]] = defaultdict(set)
        for position, value in enumerate(answers.values):
            self._by_kind[value.kind].add(position)
            self._by_bare[value.barest].add(position)

    def remove(self, position: int) -> None:
        value = self._answers.values[position]
        self._by_kind[value.kind].remove(position)
        self._by_bare[value.barest].discard(position)

    def like(self, first: int) -> list[int]:
        """Those that only a judge can tell from `first`, in order."""
        value = self._answers.values[first]
        others = (left for kind, left in self._by_kind.items() if kind is None or kind != value.kind)
        undecided = {other for other in self._by_bare[value.barest] if not self._answers.differ(first, other)}
        return sorted(undecided.union(*others))


def _likelier_to_fail(question: str, one: str, other: str) -> Pair:
    """The direction whose hypothesis says more: it has more words that the question lacks, or is longer."""
    asked = set(words(question))
    premise, hypothesis = sorted((one, other), key=lambda text: (len(set(words(text)) - asked), len(text)))
    return Pair(question, premise, hypothesis)
