"""A question into a prompt that the model has room for."""

import re
from bisect import bisect_left
from dataclasses import dataclass

from semunseen.errors import InputError, RequestError
from semunseen.plugins.cached import CachedBackend
from semunseen.records import Question
from semunseen.text import fill


@dataclass(frozen=True)
class Prompts:
    """The templates of `configs/prompts`."""

    answer: str
    passage: str
    p_true: str

    def __post_init__(self) -> None:
        for key, place in (("answer", "{question}"), ("passage", "{context}"), ("p_true", "{answer}")):
            if place not in getattr(self, key):
                raise InputError(f"prompts.{key} must contain {place}.")

    def render(self, template: str, question: str, context: str | None, **values: str) -> str:
        passage = fill(self.passage, context=context) if context else ""
        # A template with no place for the passage gets it in front, rather than losing it.
        template = template if "{passage}" in template else "{passage}" + template
        return fill(template, question=question, passage=passage, **values)

    def fitted(self, backend: CachedBackend, template: str, question: Question, **values: str) -> str:
        """The prompt with as much of the passage, from its start, as fits."""
        context = question.context or ""

        def up_to(end: int) -> str:
            return self.render(template, question.text, context[:end], **values)

        if backend.fits(whole := up_to(len(context))):
            return whole
        if not backend.fits(up_to(0)):
            raise RequestError(
                "the question is too long for the model even without a passage: "
                "shorten it, or lower model.max_new_tokens"
            )
        # Cut between words; text without spaces is cut every 20 characters.
        ends = [0, *(word.end() for word in re.finditer(r"\S{1,20}", context))]
        first_too_long = bisect_left(ends, True, key=lambda end: not backend.fits(up_to(end)))
        backend.meter.add(shortened_passages=1)
        return up_to(ends[first_too_long - 1])
