"""Keep of each reply only what follows its thinking."""

from bisect import bisect_right
from dataclasses import replace
from itertools import accumulate

from semunseen.records import Record, Sample
from semunseen.text import THINKING_CLOSES, THINKING_OPENS, after_thinking

_CUT_OFF = Sample("", finish="thinking")


def remove_thinking(row: Record, *, in_prompt: bool = False) -> Record:
    """`in_prompt` says that the prompt opened the thinking, so that a reply cut off in it has no tag at all.

    A closing tag alone, in any reply of the row, shows the same.
    """
    replies = [*row.samples, *row.test_samples, *([row.answer] if row.answer else [])]
    opened = in_prompt or any(THINKING_CLOSES in r.text and THINKING_OPENS not in r.text for r in replies)
    return replace(
        row,
        samples=tuple(_answer_of(reply, opened) for reply in row.samples),
        test_samples=tuple(_answer_of(reply, opened) for reply in row.test_samples),
        answer=row.answer and _answer_of(row.answer, opened),
        prompt_opened_thinking=opened,
        untagged=sum(_answer_of(reply, opened).usable for reply in row.samples if not _has_tag(reply)),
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
