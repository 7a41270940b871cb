"""A question into a prompt that the model has room for."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from semunseen.errors import InputError, RequestError
from semunseen.io.choices import lettered
from semunseen.io.resources import bundled
from semunseen.models.messages import Chat, is_text_only, message_text, with_text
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

    def render(
        self, template: str, question: str, context: str | None, options: Sequence[str] = (), /, **values: str
    ) -> str:
        passage = fill(self.passage, context=context) if context else ""
        # A template with no place for the passage or the options gets one, rather than losing them.
        template = template if "{passage}" in template else "{passage}" + template
        if options and "{choices}" not in template:
            before, place, after = template.partition("{question}")
            template = f"{before}{place}\n{{choices}}{after}"
        return fill(template, question=question, passage=passage, choices=lettered(options), **values)

    def _chat(self, template: str, question: Question, context: str, **values: str) -> Chat:
        """The conversation, of which the template shapes only the user's last turn."""
        if template == _default_template():
            template = "{question}"  # a conversation brings its own instructions
        turns = list(question.messages)
        last = max((at for at, turn in enumerate(turns) if turn["role"] == "user"), default=len(turns) - 1)
        text = self.render(template, message_text(turns[last]), context, question.choices, **values)
        if "answer" in values and turns[-1]["role"] != "user":  # p-true's question must come last
            return Chat([*turns, {"role": "user", "content": text}])
        turns[last] = with_text(turns[last], text)
        return Chat(turns)

    def fitted(self, backend: CachedBackend, template: str, question: Question, **values: str) -> str:
        """The prompt with as much of the passage, from its start, as fits."""
        context = question.context or ""
        if not (all(map(is_text_only, question.messages)) or backend.component.built_in):
            backend.meter.note("Images and files reach a plug-in only in prompt.messages, not in the text.")

        def up_to(end: int) -> str:
            if question.messages:
                return self._chat(template, question, context[:end], **values)
            return self.render(template, question.text, context[:end], question.choices, **values)

        if backend.fits(whole := up_to(len(context))):
            return whole
        if not backend.fits(up_to(0)):
            raise RequestError(
                f"the {'conversation' if question.messages else 'question'} is too long for the model even "
                "without a passage: shorten it, or lower model.max_new_tokens"
            )
        # Cut between words; text without spaces is cut every 20 characters.
        ends = [0, *(word.end() for word in re.finditer(r"\S{1,20}", context))]
        first_too_long = bisect_left(ends, True, key=lambda end: not backend.fits(up_to(end)))
        backend.meter.add(shortened_passages=1)
        return up_to(ends[first_too_long - 1])


@cache
def _default_template() -> str:
    import yaml

    return str(yaml.safe_load(bundled("configs", "prompts", "brief.yaml").read_text("utf-8"))["answer"])
