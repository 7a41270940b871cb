"""Keep of each reply only what it says outside its thinking."""

from bisect import bisect_right
from dataclasses import replace
from itertools import accumulate

from semunseen.extraction.tokens import part_of
from semunseen.records import Record, Sample
from semunseen.text import ANY_THINKING, Tags, after_thinking

_CUT_OFF = Sample("", finish="thinking")


def remove_thinking(row: Record, *, in_prompt: bool = False, tags: Tags = ANY_THINKING) -> Record:
    """`in_prompt` says that the prompt opened the thinking, so that a reply cut off in it has no tag at all.

    A closing tag alone, in any reply of the row, shows the same.
    """
    texts = {reply.text for reply in (*row.samples, *row.test_samples, *filter(None, [row.answer]))}
    closed = {text for text in texts if tags.closes.search(text)}
    tagged = closed | {text for text in texts if tags.opens.match(text.lstrip())}
    opened = in_prompt or any(not tags.opens.search(text) for text in closed)

    def said(reply: Sample) -> Sample:
        if reply.finish == "thinking":
            return _CUT_OFF
        if reply.text in tagged:
            return _outside(reply, tags)
        return _CUT_OFF if opened and reply.finish == "length" else reply

    return replace(
        row,
        samples=tuple(map(said, row.samples)),
        test_samples=tuple(map(said, row.test_samples)),
        answer=row.answer and said(row.answer),
        prompt_opened_thinking=opened,
        untagged=sum(said(reply).usable for reply in row.samples if reply.text not in tagged),
    )


def _outside(reply: Sample, tags: Tags) -> Sample:
    text = reply.text
    if answer := after_thinking(text, tags):
        return Sample(answer, *_last_tokens(reply, tags), finish=reply.finish)
    # The answer may come first, and its reasons after it.
    opening = tags.opens.search(text)
    if opening and (before := text[: opening.start()].rstrip()) and not tags.closes.search(before):
        part = part_of(reply, 0, len(before))
        return part if part.tokens else replace(part, logprobs=None)
    return (
        _CUT_OFF
        if reply.finish == "length" or not tags.closes.search(text)
        else Sample("", finish=reply.finish)
    )


def _last_tokens(reply: Sample, tags: Tags) -> tuple[tuple[float, ...] | None, tuple[str, ...] | None]:
    """None where the tokens are not known, as the thinking's cannot then be told from the answer's."""
    spelt = "".join(reply.tokens or ())
    ends = [tag.end() for tag in tags.closes.finditer(spelt)]
    if reply.logprobs is None or reply.tokens is None or not ends:
        return None, None
    answer_starts = len(spelt) - len(spelt[ends[-1] :].lstrip())
    first = bisect_right(list(accumulate(map(len, reply.tokens))), answer_starts)
    return reply.logprobs[first:] or None, reply.tokens[first:] or None
