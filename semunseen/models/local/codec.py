"""A prompt into the tokens that the model was trained to see, and its reply back into text."""

from __future__ import annotations

import logging
import re
from collections.abc import Sequence
from datetime import date
from typing import Any

from semunseen.errors import RequestError
from semunseen.models.messages import Chat, is_text_only, message_text, messages_of
from semunseen.text import THINKING_CLOSES, THINKING_OPENS, after_thinking

log = logging.getLogger(__name__)

# Some templates write today's date, which would change every prompt, and so every sample, overnight.
_TEMPLATE_DATE = date(2024, 7, 26)
_TODAY = re.compile(r"""strftime_now\(\s*((["']).*?\2)\s*\)""")


class Codec:
    """A tokenizer with its chat template, if it has one."""

    def __init__(self, tokenizer: Any, *, encoder_decoder: bool) -> None:
        self._tokenizer = tokenizer
        self._template = None
        self._warned = False
        if tokenizer.chat_template:
            self._template = _TODAY.sub(
                lambda call: _TEMPLATE_DATE.strftime(call[1]), tokenizer.get_chat_template()
            )
        self._continues_prompt = not (self._template or encoder_decoder)
        added = {token.content: id_ for id_, token in tokenizer.added_tokens_decoder.items() if token.special}
        special = added | dict(zip(tokenizer.all_special_tokens, tokenizer.all_special_ids, strict=True))
        tags = (THINKING_OPENS, THINKING_CLOSES)
        self.hidden = frozenset(id_ for text, id_ in special.items() if text not in tags)
        opening = self.decode(self.encode("?")) if self._template else ""
        self.opens_thinking = opening.rstrip().endswith(THINKING_OPENS)

    def encode(self, prompt: str) -> list[int]:
        """The prompt's tokens. A special token spelt out in the prompt stays text."""
        if not all(map(is_text_only, messages_of(prompt))):
            raise RequestError(
                "the conversation holds more than text, which a local model cannot read: "
                "remove its images and files, or use a model on a server"
            )
        if not self._template:
            return self._ids(str(prompt), framed=True)
        return list(
            self._tokenizer.apply_chat_template(
                self._turns(prompt),
                chat_template=self._template,
                add_generation_prompt=True,
                sanitize_control_tokens=True,
                return_dict=False,
                tokenizer_kwargs={"verbose": False},
            )
        )

    def _turns(self, prompt: str) -> list[dict[str, Any]]:
        """The conversation as it is, or as one turn where the template would refuse or drop some of it."""
        turns = [{**turn, "content": message_text(turn)} for turn in messages_of(prompt)]
        if not isinstance(prompt, Chat) or self._shows_all(turns):
            return turns
        if not self._warned:
            self._warned = True
            log.warning(
                "The model's chat template has no place for some turns, such as a system prompt, so it is "
                "given each such conversation as a transcript in one turn."
            )
        return messages_of(str(prompt))

    def _shows_all(self, turns: list[dict[str, Any]]) -> bool:
        from jinja2 import TemplateError

        try:
            shown = self._tokenizer.apply_chat_template(turns, chat_template=self._template, tokenize=False)
        except (TemplateError, TypeError):
            return False
        # Templates leave out earlier thinking on purpose, and may write a tool's result as JSON.
        return all(after_thinking(turn["content"]) in shown for turn in turns if turn["role"] != "tool")

    def encode_reply(self, prompt: str, reply: str) -> list[int]:
        """The tokens of a reply that begins with the word `reply`."""
        if not self._continues_prompt or prompt[-1:].isspace():
            return self._ids(reply)
        # Tokenizers differ on where a space belongs, so let this one see the word in its place.
        return self._ids(f"{prompt} {reply}")[len(self._ids(prompt)) :]

    def decode(self, ids: Sequence[int]) -> str:
        return str(self._tokenizer.decode(list(ids), clean_up_tokenization_spaces=False))

    def _ids(self, text: str, *, framed: bool = False) -> list[int]:
        return list(
            self._tokenizer.encode(text, add_special_tokens=framed, split_special_tokens=True, verbose=False)
        )
