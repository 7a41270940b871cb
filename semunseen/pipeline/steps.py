"""The steps of the first pass, in order. Each makes of a record what follows from that record alone."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from semunseen.clustering.algorithm import cluster
from semunseen.clustering.pairwise import all_verdicts
from semunseen.estimation.cosines import cosines_among_samples, cosines_to_test_samples
from semunseen.estimation.scoring import Estimators, estimate
from semunseen.generation.sampling import Plan, draw_samples
from semunseen.generation.self_check import probabilities_of_true
from semunseen.generation.thinking import remove_thinking
from semunseen.pipeline.components import Components
from semunseen.plugins.cached import CachedBackend, CachedGrader, CachedJudge, CachedModel
from semunseen.records import Evidence, Failure, Record

Records = Sequence[Record]


class Step(NamedTuple):
    """`work` gets the `model` and `chunk` records at a time, none of them failed.

    Where the model fails for a record, the record fails if the step is `essential`, and otherwise goes on
    without what the step `gives`.
    """

    name: str
    needs: tuple[str, ...]
    gives: str
    work: Callable[[Any, Records], Records]
    model: CachedModel | None = None
    chunk: int = 32
    essential: bool = False


def steps_for(components: Components, models: Mapping[str, Any], *, draw: bool) -> list[Step]:
    """The steps that lead to what is wanted. Without `draw`, the records come with their samples."""
    backend, judge, embedder, grader = (
        models.get(group) for group in ("model", "judge", "embedder", "grader")
    )
    plan, clustered = components.plan, ("clusters",)
    row_by_row = {name: (c, c.instance) for name, c in components.estimators.items() if not c.offers("fit")}
    self_check = partial(probabilities_of_true, plan=plan)

    def gathering(name: str, need: str, compute: Callable[..., Any], model: Any, chunk: int = 32) -> Step:
        return Step(name, clustered, need, partial(_gather, need, compute), model, chunk)

    steps = [
        Step("generation", (), "samples", partial(_generate, plan), backend, backend.questions_a_call, True)
        if draw and backend
        else None,
        Step("extraction", ("samples",), "answers", partial(_find_answers, components.thinking_in_prompt)),
        Step("clustering", ("answers",), "clusters", _cluster, judge, essential=True),
        gathering("entailment", "verdicts", all_verdicts, judge, chunk=8),
        gathering("embedding", "cosines", cosines_among_samples, embedder),
        gathering("embedding", "test_cosines", cosines_to_test_samples, embedder),
        gathering("self-check", "p_true", self_check, backend, chunk=1),
        Step("grading", clustered, "labels", _grade, grader) if grader else None,
        Step("estimation", (*clustered, *components.needs), "scores", partial(_estimate, row_by_row)),
    ]
    wanted = {"labels", "scores"}
    for step in reversed(steps):
        if step and step.gives in wanted:
            wanted.update(step.needs)
    return [step for step in steps if step and step.gives in wanted]


def _generate(plan: Plan, backend: CachedBackend, rows: Records) -> Records:
    return draw_samples(backend, [row.question for row in rows], plan=plan)


def _find_answers(thinking_in_prompt: bool, _: None, rows: Records) -> Records:
    answered = (remove_thinking(row, in_prompt=thinking_in_prompt) for row in rows)
    return [row if sum(sample.usable for sample in row.samples) > 1 else _too_few(row) for row in answered]


def _too_few(row: Record) -> Record:
    if any(sample.finish in ("thinking", "length") and not sample.usable for sample in row.samples):
        why = "the samples ran out of tokens while thinking: raise the token limit, model.max_new_tokens"
        failure = Failure("extraction", "thinking", why)
    elif len(row.samples) < 2:
        why = "one sample a question is not enough to score: draw several, such as ten"
        failure = Failure("extraction", "one_sample", why)
    else:
        why = "fewer than two samples are answers: the rest are blank or refused"
        failure = Failure("extraction", "no_answers", why)
    return replace(row, failure=failure)


def _cluster(judge: CachedJudge, rows: Records) -> Records:
    return [
        replace(row, clusters=clusters, evidence=_evidence_of(row, clusters))
        for row, clusters in zip(rows, cluster(judge, rows), strict=True)
    ]


def _evidence_of(row: Record, clusters: Sequence[int | None]) -> Evidence:
    meanings = tuple(cluster for cluster in clusters if cluster is not None)
    samples = row.samples if len(meanings) == len(row.samples) else tuple(s for s in row.samples if s.usable)
    # Meanings are numbered as they appear, so a tie goes to the first.
    largest = max(sorted(set(meanings)), key=meanings.count)
    answer = row.answer or samples[meanings.index(largest)]
    return Evidence(
        row.question,
        answer.text if answer.usable else "",
        samples,
        meanings,
        drawn=len(row.samples),
        test_samples=tuple(sample for sample in row.test_samples if sample.usable),
    )


def _gather(need: str, compute: Callable[..., Any], model: CachedModel, rows: Records) -> Records:
    values = compute(model, [row.evidence for row in rows])
    return [
        replace(row, evidence=row.evidence and replace(row.evidence, **{need: value}))
        for row, value in zip(rows, values, strict=True)
    ]


def _grade(grader: CachedGrader, rows: Records) -> Records:
    def graded(row: Record) -> Record:
        # An answer that was cut off while thinking is neither right nor wrong. A blank one is wrong.
        if not (row.evidence and row.question.gold) or (row.answer and row.answer.finish == "thinking"):
            return row
        correct = row.evidence.answer and grader.is_correct(row.question, row.evidence.answer)
        return replace(row, labels={**row.labels, "correctness": not correct})

    return list(map(graded, rows))


def _estimate(estimators: Estimators, _: None, rows: Records) -> Records:
    return [estimate(estimators, row) for row in rows]
