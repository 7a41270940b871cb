"""The order of the stages: questions to samples, and samples to scores."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from semunseen.clustering.algorithm import cluster
from semunseen.clustering.pairwise import all_verdicts
from semunseen.errors import RequestError
from semunseen.generation.sampling import draw_samples
from semunseen.generation.self_check import probabilities_of_true
from semunseen.generation.thinking import remove_thinking
from semunseen.labelling.correctness import grade_answers
from semunseen.models.cosines import cosines_among_samples, cosines_to_test_samples
from semunseen.records import Failure, Question, Record, ResultRow
from semunseen.sheet import Sheet
from semunseen.toolkit import Toolkit

# Questions that advance together: enough to fill a model's batches, few enough for the bar to move.
_CHUNK = 32


@dataclass(frozen=True)
class Scored:
    """`fitted` is what estimators learnt from the whole run, and `labelling` what the labeller did."""

    results: list[ResultRow]
    fitted: dict[str, Any]
    labelling: dict[str, Any]


def generate(kit: Toolkit, questions: Sequence[Question]) -> list[Record]:
    assert kit.backend is not None
    # A question that stands twice has the same draws, which are bought once.
    distinct = {(question.text, question.context): question for question in questions}
    work, chunk_size = partial(draw_samples, plan=kit.plan), kit.backend.questions_a_call
    outcomes = kit.spread("generation", work, kit.backend, list(distinct.values()), chunk_size=chunk_size)
    drawn = dict(zip(distinct, outcomes, strict=True))
    return [_row_of(question, drawn[question.text, question.context]) for question in questions]


def _row_of(question: Question, outcome: Record | RequestError) -> Record:
    if isinstance(outcome, RequestError):
        return Record(question, (), failure=Failure("generation", "request", f"generation failed: {outcome}"))
    return replace(outcome, question=question)


def score(kit: Toolkit, rows: Sequence[Record]) -> Scored:
    sheet = Sheet(remove_thinking(rows))
    sheet.add_clusters(kit.spread("clustering", cluster, kit.judge, sheet.rows(), chunk_size=_CHUNK))

    if "verdicts" in kit.needs:
        sheet.add("verdicts", kit.spread("entailment", all_verdicts, kit.judge, sheet.rows(), chunk_size=8))
    for need, work in (("cosines", cosines_among_samples), ("test_cosines", cosines_to_test_samples)):
        if need in kit.needs:
            sheet.add(need, kit.spread("embedding", work, kit.embedder, sheet.evidence(), chunk_size=_CHUNK))
    if "p_true" in kit.needs and kit.backend:
        check = partial(probabilities_of_true, plan=kit.plan)
        sheet.add("p_true", kit.spread("self-check", check, kit.backend, sheet.evidence(), chunk_size=1))

    if kit.grader:
        grades = kit.spread("grading", grade_answers, kit.grader, sheet.gradable(), chunk_size=_CHUNK)
        sheet.add_grades(grades)
    with kit.timed("labelling"):
        labelling = sheet.label(kit.labeller) if kit.labeller else {}
    with kit.timed("estimation"):
        fitted = sheet.estimate(kit.estimators, frozen=kit.calibration.fitted if kit.calibration else {})
    if kit.calibration:
        sheet.calibrate(kit.calibration, kit.judge.identity)
    return Scored(sheet.results(), fitted, labelling)
