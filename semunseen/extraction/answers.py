"""The step that puts in the place of each of a record's replies the answer found in it."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

from semunseen.errors import RequestError
from semunseen.extraction.abstention import declines, ends_declining
from semunseen.extraction.auto import Auto
from semunseen.extraction.final import Plain, Verbatim
from semunseen.extraction.found import Finder, Found
from semunseen.extraction.lettering import options_of
from semunseen.extraction.multiple_choice import ChosenOption
from semunseen.extraction.thinking import remove_thinking
from semunseen.extraction.tokens import part_of
from semunseen.extraction.trimming import without_run_on, without_special_tokens
from semunseen.plugins import contracts
from semunseen.plugins.component import Component
from semunseen.records import Failure, Question, Record, Reply, Sample
from semunseen.text import THINK


def find_answers(extractor: Component, row: Record, *, thinking_in_prompt: bool, calibrated: bool) -> Record:
    """With `extract=none`, abstentions are told apart only where they would be accepted or called wrong."""
    question = replace(row.question, gold=()) if row.question.gold else row.question
    finder = extractor.instance if extractor.built_in else _PlugIn(extractor)
    verbatim = isinstance(finder, Verbatim)
    if verbatim:
        clean = remove_thinking(row, in_prompt=thinking_in_prompt, tags=THINK)
    else:
        clean = _each_reply(row, lambda reply: without_special_tokens(question, reply))
        clean = remove_thinking(clean, in_prompt=thinking_in_prompt)
        clean = _each_reply(
            clean, lambda reply: without_run_on(question, without_special_tokens(question, reply))
        )
    if isinstance(finder, Auto):
        # By the texts alone, which a run stores, so that scoring it again makes the same choice.
        finder = finder.choose(question, [text for s in clean.samples if (text := s.text.strip())])
    read = _reader(finder, question, abstentions=not verbatim or calibrated or question.unanswerable)

    def answer_and_reply(raw: Sample, sample: Sample) -> tuple[Sample, Reply]:
        found, abstains = read(sample.text, sample.finish) if sample.usable else (None, False)
        abstains |= sample.finish == "refusal" and not verbatim
        reply = Reply(
            sample.text, raw.text, sample.finish, _span(found), abstains, sample.usable and not found
        )
        return _answer(sample, found), reply

    samples = list(map(answer_and_reply, row.samples, clean.samples))
    answer, judged = (
        answer_and_reply(row.answer, clean.answer) if row.answer and clean.answer else (None, None)
    )
    done = replace(
        clean,
        samples=tuple(sample for sample, _ in samples),
        replies=tuple(reply for _, reply in samples),
        answer=answer,
        judged=judged,
        test_samples=tuple(answer_and_reply(sample, sample)[0] for sample in clean.test_samples),
        extractor=finder.name,
    )
    return (
        done if sum(sample.usable for sample in done.samples) > 1 else replace(done, failure=_too_few(done))
    )


def with_gold_letters(question: Question) -> Question:
    """The question with the letter of each gold answer that names an option, to grade a letter against."""
    if not options_of(question):
        return question
    letters = filter(None, (ChosenOption().extract(question, gold) for gold in question.gold if gold.strip()))
    # A letter among the gold answers settles it: an option's text may itself read as another's letter.
    known = any(gold in options_of(question) for gold in question.gold)
    return question if known else replace(question, gold=tuple(dict.fromkeys((*question.gold, *letters))))


class _PlugIn(Finder):
    name = "custom"

    def __init__(self, component: Component) -> None:
        self._component = component

    def find(self, question: Question, reply: str) -> Found | None:
        text = contracts.answer(
            self._component, self._component.call("extract", RequestError, question, reply)
        )
        if text is None:
            return None
        start = reply.rfind(text)
        return Found(text, start, start + len(text)) if start >= 0 else Found(text, 0, 0)


def _each_reply(row: Record, change: Callable[[Sample], Sample]) -> Record:
    samples, test_samples = (tuple(map(change, each)) for each in (row.samples, row.test_samples))
    answer = row.answer and change(row.answer)
    same = (samples, test_samples, answer) == (row.samples, row.test_samples, row.answer)
    return row if same else replace(row, samples=samples, test_samples=test_samples, answer=answer)


def _reader(
    finder: Finder, question: Question, *, abstentions: bool
) -> Callable[[str, str], tuple[Found | None, bool]]:
    """What gives a reply's answer and whether it abstains, once for each distinct reply."""
    keeps_whole = isinstance(finder, Plain | Verbatim)

    @cache
    def read(reply: str, finish: str) -> tuple[Found | None, bool]:
        text = reply.strip()
        found = finder.find(question, text)
        if found and found.stated:
            abstains = abstentions and declines(question, found.text)
        else:
            abstains = abstentions and (
                declines(question, text) or (not keeps_whole and ends_declining(question, text))
            )
            # Where a reply was cut off, its last words are no conclusion.
            if not keeps_whole and (abstains or (finish == "length" and found and found.start > 3)):
                found = None
        if found and len(text) < len(reply):
            margin = len(reply) - len(reply.lstrip())
            whole = Found(reply, 0, len(reply), found.stated)
            found = (
                whole
                if found.text == text
                else found._replace(start=found.start + margin, end=found.end + margin)
            )
        return found, abstains

    return read


def _span(found: Found | None) -> tuple[int, int] | None:
    return (found.start, found.end) if found and found.start < found.end else None


def _answer(sample: Sample, found: Found | None) -> Sample:
    if found is None:
        return Sample("", finish=sample.finish) if sample.usable else sample
    if found.text == sample.text:
        return sample
    part = part_of(sample, found.start, found.end) if found.start < found.end else sample
    return Sample(found.text, part.logprobs, None, sample.finish)


def _too_few(row: Record) -> Failure:
    missed = [reply for sample, reply in zip(row.samples, row.replies, strict=True) if not sample.usable]
    if any(reply.finish in ("thinking", "length") for reply in missed):
        when = "before their answers" if any(reply.text for reply in missed) else "while thinking"
        why = f"the samples ran out of tokens {when}: raise the token limit, model.max_new_tokens"
        return Failure("extraction", "thinking", why)
    if len(row.samples) < 2:
        why = "one sample a question is not enough to score: draw several, such as ten"
        return Failure("extraction", "one_sample", why)
    if any(reply.answerless for reply in missed):
        why = (
            f"the extractor {row.extractor} found an answer in fewer than two samples: ask the model to "
            "state its answer, or choose another with extract=NAME"
        )
    else:
        why = "fewer than two samples are answers: the rest are blank or refused"
    return Failure("extraction", "no_answers", why)
