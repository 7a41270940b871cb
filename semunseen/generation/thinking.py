"""Keep of each reply only what follows its thinking."""

import logging
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from semunseen.records import Record, Sample
from semunseen.text import THINKING_CLOSES, THINKING_OPENS, after_thinking

log = logging.getLogger(__name__)

_CUT_OFF = Sample("", finish="thinking")


def remove_thinking(rows: Sequence[Record]) -> list[Record]:
    # A closing tag alone means that the prompt opened the thinking, so a reply cut off in it has no tag.
    opened_in_prompt = any(
        THINKING_CLOSES in reply.text and THINKING_OPENS not in reply.text
        for row in rows
        for reply in _replies(row)
    )
    if opened_in_prompt:
        untagged = sum(
            s.usable and s.finish == "stop" and not _has_tag(s) for row in rows for s in row.samples
        )
        if untagged:
            log.warning(
                "Some samples end their thinking with %s, and %d do not. Those count as answers: if they "
                'were cut off while thinking, give them the finish_reason "length".',
                THINKING_CLOSES,
                untagged,
            )
    return [_answers_of(row, opened_in_prompt) for row in rows]


def _replies(row: Record) -> list[Sample]:
    return [*row.samples, *row.test_samples, *([row.answer] if row.answer else [])]


def _answers_of(row: Record, opened_in_prompt: bool) -> Record:
    if not any(_has_tag(reply) or reply.finish in ("thinking", "length") for reply in _replies(row)):
        return row
    return replace(
        row,
        samples=tuple(_answer_of(reply, opened_in_prompt) for reply in row.samples),
        test_samples=tuple(_answer_of(reply, opened_in_prompt) for reply in row.test_samples),
        answer=row.answer and _answer_of(row.answer, opened_in_prompt),
    )


def _has_tag(reply: Sample) -> bool:
    return THINKING_CLOSES in reply.text or reply.text.lstrip().startswith(THINKING_OPENS)


def _answer_of(reply: Sample, opened_in_prompt: bool) -> Sample:
    if reply.finish == "thinking":
        return _CUT_OFF
    if not _has_tag(reply):
        return _CUT_OFF if opened_in_prompt and reply.finish == "length" else reply
    answer = after_thinking(reply.text)
    if not answer and (reply.finish == "length" or THINKING_CLOSES not in reply.text):
        return _CUT_OFF
    return Sample(answer, _answer_logprobs(reply), finish=reply.finish)


def _answer_logprobs(reply: Sample) -> tuple[float, ...] | None:
    """None where the tokens are not known, as the thinking's cannot then be told from the answer's."""
    if reply.logprobs is None or reply.tokens is None:
        return None
    spelt = "".join(reply.tokens)
    _, tag, answer = spelt.rpartition(THINKING_CLOSES)
    if not tag:
        return None
    answer_starts = len(spelt) - len(answer.lstrip())
    first_token = bisect_right(list(accumulate(map(len, reply.tokens))), answer_starts)
    return reply.logprobs[first_token:] or None
