"""What an error reply means. Servers agree on neither its layout nor its wording."""

import json
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Literal

_MESSAGE_KEYS = ("error", "message", "detail", "msg")
_OTHER_NAMES = {
    "n": r"n|candidate_?count|multiple (?:candidates|choices|completions)|one (?:completion )?choice",
    "logprobs": r"(?:response_?)?logprobs?|log[ -]probabilities",
    "stop": r"stop|stop_?sequences",
}
_ABOUT_THE_PROMPT = re.compile(
    r"context[ _](?:length|window|size)|(?:prompt|input|message)s? (?:is |are )?too long|too many tokens"
    r"|content[ _](?:filter|policy|management)|moderation|flagged|safety|invalid_prompt",
    re.IGNORECASE,
)
_ABOUT_THE_SIZE = re.compile(
    r"too (?:large|big|high|small|low)|at (?:most|least)|(?:less|greater|more) than|exceed|reached|range"
    r"|m(?:ax|in)imum|[<>]",
    re.IGNORECASE,
)
# A mere mention of a quota is not enough: Gemini words its limits by the minute that way too.
_NO_QUOTA = re.compile(
    r"insufficient[ _](?:quota|balance|credits)|credit balance|billing_(?:hard_limit|not_active)",
    re.IGNORECASE,
)
_BAD_KEY = re.compile(r"api[ _]key (?:not valid|expired)|(?:valid|incorrect)[ _]api[ _]key", re.IGNORECASE)
_NO_MODEL = re.compile(
    r"model_not_found|(?:invalid|unknown) model|server is pinned to"
    r"|model (?:\S+ )?(?:does |is )?not (?:exist|found)",
    re.IGNORECASE,
)


@dataclass(frozen=True, slots=True)
class Fault:
    """An error reply. `params` are the fields that it blames outright, `codes` its machine-readable names."""

    status: int
    message: str
    params: tuple[str, ...] = ()
    codes: tuple[str, ...] = ()

    @classmethod
    def read(cls, status: int, text: str) -> "Fault":
        try:
            parts = list(_parts(json.loads(text)))
        except (ValueError, RecursionError):
            parts = []
        messages, params, codes = (
            tuple(value for kind, value in parts if kind == wanted) for wanted in ("message", "param", "code")
        )
        return cls(status, "; ".join(messages) or text, params, codes)

    def _says(self, pattern: re.Pattern[str]) -> bool:
        return any(map(pattern.search, (self.message, *self.codes)))

    @property
    def lasting(self) -> Literal["key", "quota", "model"] | None:
        """What is wrong, if every other request would fail in the same way."""
        if self.status == 402 or self._says(_NO_QUOTA):
            return "quota"
        if self.status == 401:
            return "key"
        if self.status not in (400, 403, 404, 405, 422) or self._says(_ABOUT_THE_PROMPT):
            return None
        if self.status in (404, 405) or self._says(_NO_MODEL):
            return "model"
        return "key" if self.status == 403 or self._says(_BAD_KEY) else None

    def refused(self, fields: Collection[str]) -> str | None:
        """The one of `fields` that the server does not take, if that is what it says."""
        if self.status not in (400, 403, 422) or self._says(_ABOUT_THE_PROMPT):
            return None
        blamed = " ".join(self.params) or self.message
        mentions = {
            found.start(): field
            for field in fields
            if (
                found := re.search(
                    rf"(?i)(?<![\w\\/-])(?:{_OTHER_NAMES.get(field, field)})(?![\w/-])", blamed
                )
            )
        }
        field = mentions[min(mentions)] if mentions else None
        # A token limit that is too high or too low is the user's to fix, not ours to lift.
        if field and field.startswith("max_") and _ABOUT_THE_SIZE.search(self.message):
            return None
        return field


def _parts(body: object) -> Iterator[tuple[str, str]]:
    """Walk the layouts of OpenAI, Google (a list) and FastAPI (`detail`), past any echo of the request."""
    if isinstance(body, str):
        yield "message", body
    elif isinstance(body, list):
        for item in body:
            yield from _parts(item)
    elif isinstance(body, dict):
        location = body.get("loc")
        param = location[-1] if isinstance(location, list) and len(location) > 1 else body.get("param")
        if param and isinstance(param, str):
            yield "param", param
        yield from (("code", body[key]) for key in ("code", "type") if isinstance(body.get(key), str))
        for key in _MESSAGE_KEYS:
            yield from _parts(body.get(key))
