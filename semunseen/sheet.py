"""What is known so far of each question, as the stages add to it. No row is ever dropped."""

import json
import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from semunseen.errors import InputError, RequestError, RunError
from semunseen.io.calibration_file import Calibration
from semunseen.plugins import contracts
from semunseen.plugins.component import Part
from semunseen.records import OK, Evidence, Record, ResultRow

log = logging.getLogger(__name__)


@dataclass(slots=True)
class _Line:
    row: Record
    status: str
    clusters: Sequence[int | None] = ()
    evidence: Evidence | None = None
    scores: dict[str, float | None] = field(default_factory=dict)
    labels: dict[str, bool] = field(default_factory=dict)
    details: dict[str, float | bool] = field(default_factory=dict)


class Sheet:
    """Each `add…` takes one outcome for each row that `rows`, `evidence` or `gradable` has just given."""

    def __init__(self, rows: Sequence[Record]) -> None:
        self._lines = [_Line(row, _status_of(row)) for row in rows]

    def _live(self) -> list[_Line]:
        return [line for line in self._lines if line.status == OK]

    def rows(self) -> list[Record]:
        """The rows that have not failed."""
        return [line.row for line in self._live()]

    def evidence(self) -> list[Evidence]:
        return [line.evidence for line in self._live() if line.evidence]

    def add_clusters(self, outcomes: Sequence[Sequence[int | None] | RequestError]) -> None:
        for line, outcome in zip(self._live(), outcomes, strict=True):
            if isinstance(outcome, RequestError):
                line.status = f"clustering failed: {outcome}"
            else:
                line.clusters, line.evidence = outcome, _evidence_of(line.row, outcome)

    def add(self, need: str, outcomes: Sequence[Any]) -> None:
        """A row for which this failed keeps the scores and labels that do without it."""
        for line, outcome in _succeeded(need, self._live(), outcomes):
            line.evidence = line.evidence and replace(line.evidence, **{need: outcome})

    def _gradable(self) -> list[_Line]:
        """An answer that was cut off while thinking is neither right nor wrong."""
        return [
            line
            for line in self._live()
            if line.row.question.gold and not (line.row.answer and line.row.answer.finish == "thinking")
        ]

    def gradable(self) -> list[Evidence]:
        return [line.evidence for line in self._gradable() if line.evidence]

    def add_grades(self, outcomes: Sequence[bool | RequestError]) -> None:
        for line, wrong in _succeeded("correctness label", self._gradable(), outcomes):
            line.labels["correctness"] = wrong

    def label(self, labeller: Part) -> dict[str, Any]:
        """Returns the labeller's own summary, under its kind."""
        kind, rows = labeller.instance.kind, self.evidence()
        if not rows:
            return {}
        labels = contracts.each(labeller, labeller.call("label", RunError, rows), contracts.label, len(rows))
        for line, label in zip(self._live(), labels, strict=True):
            if label is not None:
                line.labels[kind] = label
        if None in labels:
            log.warning(
                "%d of %d questions could not be given a %s label.", labels.count(None), len(rows), kind
            )
        if not labeller.offers("summary"):
            return {}
        return {kind: contracts.figures(labeller, labeller.call("summary", RunError, rows))}

    def estimate(self, estimators: Mapping[str, Part], frozen: Mapping[str, Any]) -> dict[str, Any]:
        """Returns the states that the scores rest on."""
        lines, rows, states = self._live(), self.evidence(), {}
        for line in self._lines:
            line.scores = dict.fromkeys(estimators)
        for name, part in estimators.items() if rows else ():
            with part.blamed(RunError):
                estimator = part.instance
                if hasattr(estimator, "fit"):
                    states[name] = frozen[name] if name in frozen else _as_json(part, estimator.fit(rows))
                    estimator = estimator.with_state(states[name])
                has_details = hasattr(estimator, "details")
                for line, row in zip(lines, rows, strict=True):
                    line.scores[name] = contracts.score(part, estimator.score(row))
                    if has_details:
                        line.details |= contracts.figures(part, estimator.details(row))
        return states

    def calibrate(self, calibration: Calibration, judge: dict[str, Any]) -> None:
        for line in self._lines:
            line.details |= calibration.details(line.scores[calibration.score])
        verdicts = [line.details["accepted"] for line in self._live()]
        mismatches = calibration.mismatches(judge, {len(row.samples) for row in self.rows()})
        for warning in (*mismatches, *calibration.drift(verdicts.count(True), len(verdicts))):
            log.warning("%s", warning)

    def results(self) -> list[ResultRow]:
        return [_result_of(line) for line in self._lines]


def _succeeded(what: str, lines: Sequence[_Line], outcomes: Sequence[Any]) -> list[tuple[_Line, Any]]:
    if failures := [outcome for outcome in outcomes if isinstance(outcome, RequestError)]:
        log.warning("%d questions have no %s, as the model failed: %s", len(failures), what, failures[0])
    return [pair for pair in zip(lines, outcomes, strict=True) if not isinstance(pair[1], RequestError)]


def _status_of(row: Record) -> str:
    usable = sum(sample.usable for sample in row.samples)
    if row.status != OK or usable >= 2:
        return row.status
    if any(sample.finish in ("thinking", "length") and not sample.usable for sample in row.samples):
        return "the samples ran out of tokens while thinking: raise the token limit, model.max_new_tokens"
    if len(row.samples) < 2:
        return "one sample a question is not enough to score: draw several, such as ten"
    return "fewer than two samples are answers: the rest are blank or refused"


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


def _as_json(part: Part, state: object) -> Any:
    try:
        return json.loads(json.dumps(state, allow_nan=False))
    except (TypeError, ValueError) as error:
        raise InputError(f"The estimator {part.name} must return a JSON value from fit: {error}") from error


def _result_of(line: _Line) -> ResultRow:
    row = line.row
    given = {} if row.hallucinated is None else {"given": row.hallucinated}
    return ResultRow(
        id=row.question.id,
        question=row.question.text,
        gold=list(row.question.gold),
        answer=row.answer.text if row.answer else line.evidence.answer if line.evidence else None,
        samples=[sample.text for sample in row.samples],
        clusters=list(line.clusters) or _unjudged_clusters(row),
        usable=sum(sample.usable for sample in row.samples),
        scores=line.scores,
        labels=given | line.labels,
        status=line.status,
        details=line.details,
    )


def _unjudged_clusters(row: Record) -> list[int | None]:
    """A lone answer is its own meaning; where the judge failed, no sample has one."""
    lone = sum(sample.usable for sample in row.samples) == 1
    return [0 if lone and sample.usable else None for sample in row.samples]
