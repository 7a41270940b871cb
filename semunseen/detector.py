"""Scores from Python."""

import logging
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

from semunseen.config.loading import load_settings
from semunseen.errors import InputError, RunError
from semunseen.io.choices import options_of
from semunseen.io.saved.native import parse_row
from semunseen.io.saved.reading import read_rows
from semunseen.io.values import conversation_of
from semunseen.pipeline.runner import Pipeline
from semunseen.plugins.component import Component
from semunseen.records import OK, Question, Record, Sample
from semunseen.results import Result

log = logging.getLogger(__name__)

Asked = str | Sequence[Mapping[str, Any]]


class Detector:
    """Tells how little an answer can be trusted, from several samples of it.

    `judge` ("nli" by default), `backend` and `extract` ("auto") are each a preset's name or an object. `ask`
    needs a backend. `settings` takes any key of `semunseen run`, as in `{"model.name": "gpt-4o-mini"}`.
    Models load at first use and stay loaded. Threads may share one.

    A question is a text, or chat messages such as `[{"role": "user", "content": "Why?"}]`. `choices` are the
    texts of its options, which are lettered from A.

    >>> result = Detector(judge="exact").score("Capital of Peru?", ["Lima", "lima.", "Cusco"])
    >>> result.clusters, round(result.scores["emp"], 3)
    ([0, 0, 1], 0.637)
    """

    def __init__(
        self,
        judge: str | object | None = None,
        *,
        backend: str | object | None = None,
        extract: str | object | None = None,
        estimators: Sequence[str] | None = None,
        calibration: str | os.PathLike[str] | None = None,
        settings: Mapping[str, Any] | None = None,
        config_dir: str | os.PathLike[str] | None = None,
    ) -> None:
        given = {"judge": judge, "model": backend, "extract": extract}
        named = {group: each for group, each in given.items() if each is not None}
        presets = {group: each for group, each in named.items() if isinstance(each, str)}
        live = {group: each for group, each in named.items() if group not in presets}
        overrides: dict[str, Any] = {"labeller": "none", **presets}
        if "extract" in live:
            # Never imported: a calibration tells its extractor from others by this name.
            overrides["extract._target_"] = Component.of("extract", extract).name
        if estimators is not None:
            overrides["estimators"] = estimators if isinstance(estimators, str) else list(estimators)
        if calibration is not None:
            overrides["calibration"] = os.fspath(calibration)
        overrides |= settings or {}
        loaded = load_settings(overrides, Path(config_dir) if config_dir else None)
        with_model = backend is not None or "model" in overrides or "model._target_" in overrides
        self._pipeline = Pipeline(loaded, with_model=with_model, live=live)

    def score(
        self,
        question: Asked,
        samples: Sequence[str | Sample],
        *,
        answer: str | None = None,
        choices: Sequence[str] | None = None,
    ) -> Result:
        """Score the samples of one question. Without `answer`, the commonest meaning is the one judged."""
        row = parse_row({"question": question, "samples": samples, "answer": answer}, "Detector.score", "1")
        if len(row.samples) < 2:
            raise InputError(
                "One sample is not enough to score. Pass several, such as ten, at temperature 1."
            )
        if choices is not None or isinstance(question, list | tuple):
            asked = question if isinstance(question, list | tuple) else row.question.text
            row = replace(row, question=_question("1", asked, None, choices))
        return _noting_failures(self._run([row], draw=False))[0]

    def score_many(self, rows: Iterable[Mapping[str, Any]]) -> list[Result]:
        """Score dicts, or the rows of a pandas DataFrame, under the column names that files may have.

        That is faster than one by one, and lets `pooled` learn from all.
        """
        return _noting_failures(self._run(read_rows(rows), draw=False))

    def ask(
        self, question: Asked, *, context: str | None = None, choices: Sequence[str] | None = None
    ) -> Result:
        """Draw an answer and its samples from the backend, and score them."""
        (result,) = self._run(self._unanswered([_question("1", question, context, choices)]), draw=True)
        if result.failures and result.failures[0]["step"] == "generation":
            raise RunError(result.status)
        return _noting_failures([result])[0]

    def ask_many(self, questions: Iterable[Asked | Question]) -> list[Result]:
        """As `ask`, but a question that fails gets a `status` and the others go on."""
        if isinstance(questions, str):
            raise InputError("ask_many takes a list of questions. Use ask for one.")
        numbered = enumerate(questions, start=1)
        asked = [each if isinstance(each, Question) else _question(str(at), each) for at, each in numbered]
        return _noting_failures(self._run(self._unanswered(asked), draw=True))

    def _unanswered(self, questions: Sequence[Question]) -> list[Record]:
        if "model" not in self._pipeline.components.models:
            raise InputError('Asking needs a backend, as in Detector(backend="openai").')
        for question in questions:
            if not isinstance(question.text, str) or not question.text.strip():
                raise InputError(
                    f"Question {question.id} is {question.text!r}. It must be text, and not blank."
                )
        return list(map(Record, questions))

    def _run(self, records: Sequence[Record], *, draw: bool) -> list[Result]:
        outcome = self._pipeline.run(records, draw=draw, on_disk=False)
        if len(records) > 1:
            outcome.cautions.warn_of_run()
        return [Result(**row.to_dict()) for row in outcome.results]


def _question(number: str, asked: Asked, context: str | None = None, choices: object = None) -> Question:
    where = f"Question {number}"
    if isinstance(asked, Mapping):
        raise InputError(f"{where} is a dict. A question is a text, or a whole list of chat messages.")
    text, messages = conversation_of(asked, where) if isinstance(asked, list | tuple) else (asked, ())
    return Question(number, cast(str, text), context, (), options_of(choices, where).texts, messages)


def _noting_failures(results: list[Result]) -> list[Result]:
    if failed := [result.status for result in results if result.status != OK]:
        log.warning("%d of %d questions have no scores. The first: %s", len(failed), len(results), failed[0])
    return results
