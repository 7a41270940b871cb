"""How each provider cuts a streamed reply into pieces, and the whole reply that they make."""

from collections.abc import Callable
from typing import Any, NamedTuple

from semunseen.io.saved.providers import Body

_BLOCKS = ("content_block_start", "content_block_delta", "content_block_stop")
_ANTHROPIC = (*_BLOCKS, "message_start", "message_delta", "message_stop", "ping")


class Streaming(NamedTuple):
    """`join` gives None for pieces that are not yet a whole reply, and {} for those that hold no reply.

    `ends` tells a reply's last piece, where the provider marks it.
    """

    join: Callable[[list[Body]], Body | None]
    ends: Callable[[Body], bool] = lambda piece: False


def streaming_of(piece: Body, *, is_event: bool) -> Streaming | None:
    """Some pieces look like whole replies, unless they are known to be events."""
    if "choices" in piece:
        chunk = is_event or piece.get("object") == "chat.completion.chunk"
        return _CHAT if chunk and isinstance(piece["choices"], list) else None
    if "done" in piece and "model" in piece and ("message" in piece or "response" in piece):
        return _OLLAMA
    if isinstance(kind := piece.get("type"), str):
        if kind.startswith("response."):
            return _RESPONSES
        return _MESSAGES if kind in _ANTHROPIC and (kind != "ping" or len(piece) == 1) else None
    return _GEMINI if is_event and piece.keys() & {"candidates", "promptFeedback", "usageMetadata"} else None


def _chat(pieces: list[Body]) -> Body | None:
    choices: dict[Any, list[Body]] = {}
    for piece in pieces:
        for choice in piece["choices"]:
            choices.setdefault(choice.get("index", 0), []).append(choice)
    whole = [_choice(choices[index]) for index in sorted(choices, key=lambda index: str(index).zfill(9))]
    finished = all(choice["finish_reason"] for choice in whole)
    return {**pieces[0], "object": "chat.completion", "choices": whole} if finished else None


def _choice(parts: list[Body]) -> Body:
    deltas = [part.get("delta") or {"content": part.get("text")} for part in parts]
    message: dict[str, Any] = {
        key: _text(deltas, key) for key in ("content", "refusal", "reasoning", "reasoning_content")
    }
    calls: dict[Any, list[Body]] = {}
    for delta in deltas:
        for call in delta.get("tool_calls") or ():
            calls.setdefault(call.get("index", call.get("id")), []).append(call.get("function") or {})
    message["tool_calls"] = [
        {key: _text(call, key) for key in ("name", "arguments")} for call in calls.values()
    ]
    reported = [part["logprobs"] for part in parts if part.get("logprobs")]
    logprobs = {
        key: [entry for each in reported for entry in each.get(key) or ()]
        for key in ("content", "tokens", "token_logprobs")
    }
    reason = next((part["finish_reason"] for part in parts if part.get("finish_reason")), None)
    return {"message": message, "logprobs": logprobs, "finish_reason": reason}


def _anthropic(events: list[Body]) -> Body | None:
    if events[-1]["type"] != "message_stop" or sum(e["type"] == "message_start" for e in events) != 1:
        return None
    blocks: dict[Any, list[Body]] = {}
    for event in events:
        if event["type"] in _BLOCKS[:2]:
            blocks.setdefault(event["index"], []).append(event.get("content_block") or event["delta"])
    content = [{**parts[0], "text": _text(parts, "text")} for parts in blocks.values()]
    for block, parts in zip(content, blocks.values(), strict=True):
        block["input"] = _text(parts, "partial_json") or block.get("input")
    last: Body = next((event["delta"] for event in reversed(events) if event["type"] == "message_delta"), {})
    return {"stop_reason": None, **events[0]["message"], **last, "content": content}


def _gemini(pieces: list[Body]) -> Body | None:
    candidates: dict[Any, list[Body]] = {}
    for piece in pieces:
        for candidate in piece.get("candidates") or ():
            candidates.setdefault(str(candidate.get("index", 0)), []).append(candidate)
    if not candidates:  # a prompt that was blocked, or only the count of tokens
        return pieces[-1] if "promptFeedback" in pieces[-1] else {}
    whole = []
    for each in candidates.values():
        parts = [part for piece in each for part in (piece.get("content") or {}).get("parts") or ()]
        results = [piece.get("logprobsResult") or {} for piece in each]
        chosen = [token for result in results for token in result.get("chosenCandidates") or ()]
        whole.append(
            {**each[-1], "content": {"parts": parts}, "logprobsResult": {"chosenCandidates": chosen}}
        )
    return {**pieces[-1], "candidates": whole} if all(each.get("finishReason") for each in whole) else None


def _ollama(pieces: list[Body]) -> Body | None:
    texts = [piece.get("message") or {**piece, "content": piece.get("response")} for piece in pieces]
    message: dict[str, Any] = {key: _text(texts, key) for key in ("content", "thinking")}
    message["tool_calls"] = [call for text in texts for call in text.get("tool_calls") or ()]
    logprobs = [entry for piece in pieces for entry in piece.get("logprobs") or ()]
    return {**pieces[-1], "message": message, "logprobs": logprobs} if pieces[-1]["done"] else None


def _text(pieces: list[Any], key: str) -> str:
    return "".join(piece.get(key) or "" for piece in pieces)


def _ends_response(event: Body) -> bool:
    return event["type"] in ("response.completed", "response.incomplete", "response.failed")


_CHAT = Streaming(_chat)
_RESPONSES = Streaming(
    lambda events: events[-1]["response"] if _ends_response(events[-1]) else None, _ends_response
)
_MESSAGES = Streaming(_anthropic, lambda event: event["type"] == "message_stop")
_GEMINI = Streaming(_gemini)
_OLLAMA = Streaming(_ollama, lambda piece: bool(piece["done"]))
