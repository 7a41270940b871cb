"""A question as it was put to a model: as text, as a conversation, or as a provider's whole request."""

from collections.abc import Mapping
from typing import Any

from semunseen.io.formats.literals import structure_or_text
from semunseen.io.values import conversation_of, is_conversation, text_of

_PROMPT_FIELDS = ("messages", "contents", "input", "prompt")
_SYSTEM_FIELDS = ("system", "instructions", "systemInstruction", "system_instruction")


def prompt_of(request: Mapping[str, Any]) -> list[Any] | None:
    """All that a request's body shows the model, the conversation last; None if it is no request."""
    conversation = next((request[field] for field in _PROMPT_FIELDS if request.get(field) is not None), None)
    return None if conversation is None else [*map(request.get, _SYSTEM_FIELDS), conversation]


def asked_in(asked: Any, where: str) -> tuple[str, tuple[dict[str, Any], ...]]:
    """`Question.text` and `Question.messages`, from text, a conversation or a request."""
    if type(asked) is str:
        return text_of(asked, where, "the question"), ()
    if isinstance(asked, Mapping) and (prompt := prompt_of(asked)):
        systems, asked = [text for text in prompt[:-1] if text and isinstance(text, str)], prompt[-1]
        if systems:
            turns = asked if isinstance(asked, list) else [{"role": "user", "content": asked}]
            asked = [*({"role": "system", "content": text} for text in systems), *turns]
    if isinstance(asked, list):
        if is_conversation(asked):
            return conversation_of(asked, where)
        asked = asked[0] if len(asked) == 1 else asked
    return text_of(asked, where, "the question"), ()


def question_text(asked: Any, where: str) -> str:
    return asked_in(asked, where)[0]


def spelt_question(cell: Any) -> Any:
    """The conversation or the request that a cell spells, or else the cell."""
    if not (isinstance(cell, str) and cell.startswith(("[", "{"))):
        return cell
    value = structure_or_text(cell)
    turns = (prompt_of(value) or [None])[-1] if isinstance(value, Mapping) else value
    return value if is_conversation(turns) and turns[0].keys() & {"role", "from", "type"} else cell


def request_settings(request: Any) -> dict[str, Any]:
    """All that a request holds besides its prompt. Anything else has no settings."""
    if type(request) is str or not isinstance(request, Mapping):
        return {}
    systems = [key for key in _SYSTEM_FIELDS if isinstance(request.get(key), str)]
    return {key: value for key, value in request.items() if key not in (*_PROMPT_FIELDS, *systems)}
