"""Cluster by entailment in both directions, asking the judge only what can change the outcome.

An answer joins the first cluster whose first member it entails and is entailed by, or else starts a new
one. The same clusters result from taking the first answer still left, giving it all the later ones that it
matches, and repeating; and in that order the pairs of one step do not wait for each other.
"""

from collections.abc import Generator, Iterable, Sequence

from semunseen.plugins.cached import CachedJudge
from semunseen.records import Pair, Record, Sample, Verdict
from semunseen.text import canonical, words

# Yields the pairs that one question needs next, and is sent the verdicts of that round.
_Schedule = Generator[list[Pair], dict[Pair, Verdict], list[int]]


def cluster(judge: CachedJudge, rows: Sequence[Record]) -> list[tuple[int | None, ...]]:
    """Number each row's samples by meaning, from 0 in order of first appearance; None is no answer.

    All rows advance together, with one call of the judge a round. Which pairs are asked for a row depends
    on that row alone.
    """
    # Such a judge never joins answers that differ as text, so there is nothing to ask it.
    if getattr(judge, "by_text_alone", False):
        return [distinct_answers(row.samples)[1] for row in rows]
    distinct = [distinct_answers(row.samples) for row in rows]
    schedules = [_schedule(row.question.text, texts) for row, (texts, _) in zip(rows, distinct, strict=True)]
    return [
        tuple(None if position is None else meanings[position] for position in positions)
        for meanings, (_, positions) in zip(_advance_together(judge, schedules), distinct, strict=True)
    ]


def distinct_answers(samples: Sequence[Sample]) -> tuple[list[str], tuple[int | None, ...]]:
    """The first wording of each distinct answer, and each sample's position among them."""
    texts: list[str] = []
    seen: dict[str, int] = {}
    positions: list[int | None] = []
    for sample in samples:
        position = seen.setdefault(canonical(sample.text), len(texts)) if sample.usable else None
        if position == len(texts):
            texts.append(sample.text)
        positions.append(position)
    return texts, tuple(positions)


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


def _schedule(question: str, answers: Sequence[str]) -> _Schedule:
    """The meaning of each of one question's distinct answers."""
    meanings = [0] * len(answers)
    left = list(range(len(answers)))
    while len(left) > 1:
        first, *others = left
        harder = {other: _likelier_to_fail(question, answers[first], answers[other]) for other in others}
        verdicts = yield list(harder.values())
        easier = {
            other: Pair(question, pair.hypothesis, pair.premise)
            for other, pair in harder.items()
            if verdicts[pair].entails
        }
        if easier:
            verdicts = yield list(easier.values())
        left = [other for other in others if not (other in easier and verdicts[easier[other]].entails)]
        for other in left:
            meanings[other] += 1
    return meanings


def _likelier_to_fail(question: str, one: str, other: str) -> Pair:
    """The direction whose hypothesis says more: it has more words that the question lacks, or is longer."""
    asked = set(words(question))
    premise, hypothesis = sorted((one, other), key=lambda text: (len(set(words(text)) - asked), len(text)))
    return Pair(question, premise, hypothesis)
