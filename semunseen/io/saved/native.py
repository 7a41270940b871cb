"""One row in our own layout, or of a run's `results.jsonl`, as a record."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import islice
from typing import Any

from semunseen.errors import InputError
from semunseen.io.formats.literals import list_or_text, looks_like_list
from semunseen.io.saved.providers import is_reply, question_text, reply_samples
from semunseen.io.values import describe, gold_of, is_missing, is_sequence, label_of, text_of
from semunseen.models.replies import checked_logprobs, finish_of, whole_characters
from semunseen.records import MAX_SAMPLES, OK, Failure, Question, Record, Sample


def parse_row(row: Mapping[str, Any], where: str, default_id: str) -> Record:
    """Only `samples` is required. `where` names the row in error messages."""
    if not isinstance(row, Mapping) or "samples" not in row:
        raise not_a_row(row, where)
    context = row.get("context")
    question = Question(
        text_of(row.get("id"), where, "the id").strip() or default_id,
        question_text(row.get("question"), where),
        whole_characters(context) if isinstance(context, str) and context else None,
        gold_of(row["gold"], where) if "gold" in row else (),
    )
    samples = parse_samples(row["samples"], where)
    sampled = Record(question, samples, _answer(row.get("answer"), where), (), _label(row, where))
    return _as_it_ended(sampled, row, where) if is_result(row) else sampled


def not_a_row(row: object, where: str) -> InputError:
    return InputError(f'{where}: expected an object such as {{"samples": ["a", "b"]}}, not {describe(row)}.')


def is_result(row: Mapping[str, Any]) -> bool:
    return "usable" in row and "status" in row and looks_like_list(row.get("clusters"))


def parse_samples(values: Any, where: str) -> tuple[Sample, ...]:
    if not is_sequence(values):
        raise InputError(f'{where}: the samples must be a list such as ["a", "b"], not {describe(values)}.')
    samples: list[Sample] = []
    # Samples repeat, and equal ones can share their memory.
    shared: dict[str, Sample] = {}
    for value in islice(values, MAX_SAMPLES + 1):
        if type(value) is not str:
            samples += _samples(value, where)
        elif value in shared:
            samples.append(shared[value])
        else:
            samples.append(shared.setdefault(value, Sample(text_of(value, where, "a sample"))))
    check_count(len(samples), where)
    return tuple(samples)


def check_count(samples: int, where: str) -> None:
    if samples > MAX_SAMPLES:
        raise InputError(
            f"{where}: one question has more than the limit of {MAX_SAMPLES:,} samples. Keep fewer."
        )


def _samples(value: Any, where: str) -> list[Sample]:
    """One sample, or the several of a provider's whole reply."""
    if isinstance(value, Sample):
        value = {
            "text": value.text,
            "logprobs": value.logprobs,
            "tokens": value.tokens,
            "finish": value.finish,
        }
    if not isinstance(value, Mapping):
        return [Sample(text_of(value, where, "a sample"))]
    if "text" not in value or isinstance(value["text"], Mapping):
        if is_reply(value):
            return reply_samples(value, where)
        if value.get("error"):
            return [Sample("")]
        if "content" not in value:
            raise InputError(f"{where}: a sample needs the key 'text', but this is {describe(value)}.")
    text = text_of(value.get("text", value.get("content")), where, "a sample's text")
    logprobs = parse_logprobs(value.get("logprobs", value.get("token_logprobs")), where)
    tokens = value.get("tokens")
    if logprobs and isinstance(tokens, (list, tuple)) and len(tokens) == len(logprobs):
        tokens = tuple(text_of(token, where, "a token") for token in tokens)
    else:
        tokens = None
    finish = finish_of(value.get("finish") or value.get("finish_reason"))
    return [Sample(text, logprobs, tokens, finish)]


def parse_logprobs(values: Any, where: str) -> tuple[float, ...] | None:
    if is_missing(values):
        return None
    if isinstance(values, Mapping):
        lists = (values.get(key) for key in ("content", "token_logprobs"))
        values = next((found for found in lists if isinstance(found, list)), values)
    try:
        if is_sequence(values):
            numbers = [value.get("logprob") if isinstance(value, Mapping) else value for value in values]
            logprobs = checked_logprobs(numbers)
            if logprobs or not any(float(number or 0) > 0.01 for number in numbers):
                return logprobs
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"{where}: 'logprobs' must be a list of natural logarithms, one a token and none above 0, "
        "such as [-0.9, -0.1]."
    )


def _answer(value: Any, where: str) -> Sample | None:
    if is_sequence(value):
        raise InputError(
            f"{where}: 'answer' is the one reply being judged, not a list. "
            "Accepted answers go under 'gold' (or name their column with --gold-column)."
        )
    return None if is_missing(value) else next(iter(_samples(value, where)), None)


def _label(row: Mapping[str, Any], where: str) -> bool | None:
    hallucinated = label_of(row.get("hallucinated"), where, true_is_hallucination=True)
    incorrect = label_of(row.get("correct"), where, true_is_hallucination=False)
    if None not in (hallucinated, incorrect) and hallucinated != incorrect:
        raise InputError(
            f"{where}: 'hallucinated' and 'correct' are opposites, but here they agree. "
            "Fix the row, or choose one with --hallucinated-column or --correct-column."
        )
    return incorrect if hallucinated is None else hallucinated


def _as_it_ended(sampled: Record, row: Mapping[str, Any], where: str) -> Record:
    """A run stores only a sample's text: its cluster tells whether it was an answer."""
    status = text_of(row["status"], where, "the status") or OK
    samples, clusters = sampled.samples, list_or_text(row["clusters"])
    if isinstance(clusters, list) and len(clusters) == len(samples):
        samples = tuple(
            replace(sample, finish="refusal") if cluster is None and sample.usable else sample
            for sample, cluster in zip(samples, clusters, strict=True)
        )
    elif status == OK:
        raise InputError(f"{where}: 'clusters' must have one entry a sample. Fix or remove it.")
    labels, given = row.get("labels"), sampled.hallucinated
    if given is None and isinstance(labels, Mapping):
        given = label_of(labels.get("given"), where, true_is_hallucination=True)
    failure = None if status == OK else Failure("reading", "saved", status)
    return replace(sampled, samples=samples, hallucinated=given, failure=failure)
