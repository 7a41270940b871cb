"""One line of raw replies: a reply, an error, or a batch's request or result."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from semunseen.credentials import redacted
from semunseen.errors import InputError
from semunseen.io.saved.providers import Body, is_reply, model_of, reply_samples
from semunseen.io.saved.requests import prompt_of, request_settings
from semunseen.io.values import text_of
from semunseen.records import Sample

# The keys that hold a prompt or a reply, or say only how it travelled.
_READ = frozenset(
    (
        *(
            "id",
            "responseId",
            "custom_id",
            "key",
            "method",
            "url",
            "headers",
            "object",
            "type",
            "role",
            "error",
        ),
        *("response", "result", "done", "done_reason", "stop_reason"),
        *("choices", "candidates", "content", "output", "message", "thinking", "logprobs", "prompt_logprobs"),
    )
)


@dataclass(slots=True)
class Outcome:
    """What came of one request: its samples, or else why there are none."""

    position: int
    where: str
    reply_id: str
    samples: list[Sample]
    failure: str
    model: str = ""


def is_raw(record: Any) -> bool:
    """Whether a record is a provider's reply or error, or a line of a batch."""
    if not isinstance(record, dict) or "samples" in record:
        return False
    if batch_key(record) is not None and (request_in(record) is not None or is_batch_result(record)):
        return True
    return is_reply(record) or (
        bool(record.get("error")) and record.keys() <= {"error", "type", "request_id"}
    )


def batch_key(record: Body) -> str | None:
    key = record.get("custom_id", record.get("key"))
    return text_of(key, "", "") if isinstance(key, str) else None


def request_in(record: Body) -> Body | None:
    """The body of a batch's request, at OpenAI, Anthropic or Gemini."""
    bodies = (record.get(name) for name in ("body", "params", "request"))
    return next((body for body in bodies if isinstance(body, Mapping) and prompt_of(body)), None)


def unread(record: Body) -> dict[str, Any]:
    """What a line says besides its prompt and its reply, with the settings of its request or result."""
    request = None if batch_key(record) is None else request_in(record)
    if request is not None:
        inner = request_settings(request)
    else:
        body = _unwrapped(record)[1]
        inner = dict(body) if body is not record and is_reply(body) else {}
    if model := model_of(record) or model_of(inner):
        inner["model"] = model
    settings = redacted({name: value for name, value in inner.items() if name not in _READ})
    own = {name: value for name, value in record.items() if request is None or value is not request}
    return {name: value for name, value in (settings | own).items() if name not in _READ}


def _unwrapped(record: Body) -> tuple[Any, Any]:
    """The envelope of a batch's result, and the body in it. A bare reply is both."""
    envelope = record if is_reply(record) else record.get("response") or record.get("result") or {}
    if is_reply(envelope) or not isinstance(envelope, Mapping):
        return envelope, envelope
    return envelope, envelope.get("body") or envelope.get("message") or envelope


def is_batch_result(record: Body) -> bool:
    outcome = record.get("response") or record.get("result")
    return isinstance(outcome, Mapping) or (outcome is None and bool(record.get("error")))


def outcome_of(record: Body, where: str, position: int) -> Outcome:
    envelope, body = _unwrapped(record)
    if is_reply(body) and (samples := reply_samples(body, where)):
        reply_id = str(body.get("id") or body.get("responseId") or "")
        return Outcome(position, where, reply_id, samples, "", model_of(record) or model_of(body))
    error = record.get("error") or (body.get("error") if isinstance(body, Mapping) else body)
    while isinstance(error, Mapping):
        error = error.get("message") or error.get("error") or error.get("code") or error.get("type")
    status = envelope.get("status_code") or envelope.get("status") or envelope.get("type")
    if not (error or is_reply(body)) and str(status) in ("None", "200", "succeeded"):
        raise InputError(f"{where}: this result holds no model's reply. Only replies of text can be scored.")
    reason = error or (f"status {status}" if status else "the reply has no choices")
    return Outcome(position, where, "", [], text_of(str(reason)[:200], where, "the error"), model_of(record))
