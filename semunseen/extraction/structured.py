"""A field of a JSON reply, a tool call, or a whole object in one spelling."""

import json
import re
from collections import deque
from contextlib import suppress
from typing import Annotated, Any, NamedTuple

from annotated_types import MinLen

from semunseen.extraction.found import Finder, Found
from semunseen.extraction.statements import is_code
from semunseen.records import Question

_ANSWER_FIELDS = ("finalanswer", "answer")
# These hold the answer only where nothing else does.
_SOLE_FIELDS = ("result", "label", "choice", "prediction", "output", "response", "verdict", "value", "final")
_COMMENTARY = re.compile(
    r"reasons?|[a-z]{0,20}(?:reasoning|explanation|rationale|justification)|thoughts?|thinking|analysis|steps"
    r"|thoughtprocess|chainofthought|confidence(?:score|level)?"
)
# Some models write a tool's name before its arguments, outside the JSON.
_TOOL_NAME = re.compile(
    r"(?:<function=|\[TOOL_CALLS\]|<｜tool▁sep｜>|Action: )([\w.-]{1,64})"
    r"(?:>|\[ARGS\]|\n```json|\nAction Input:)\s{0,9}$"
)
_OPENS = re.compile(r"""(?:\[\s{0,20})?\{\s{0,40}["']""")
# Models write LaTeX into JSON without doubling the backslash, and \frac is no form feed.
_ESCAPE = re.compile(
    r"""(\\(?:["\\/]|u[0-9a-fA-F]{4}"""
    r"|(?!t(?:imes|ext|heta|an|frac|riangle)|n(?:eq|e\b|abla)|r(?:ight|ho))[ntr]"
    r"|[bf](?![a-z])))|\\"
)
_STRING_OR_LAPSE = re.compile(
    r""""(?:[^"\\]|\\.)*(?:"|\\?\Z)|'((?:[^'\\]|\\.)*)(?:'|\\?\Z)"""
    r"|\b(True|False|None)\b|(,)(?=\s{0,40}[}\]])",
    re.S,
)
_SCALAR = (
    r"""("(?:[^"\\\n]|\\.){0,999}"|'[^'\n]{0,999}'|[^\s"'{\[][^,}\n]{0,99}(?=[,}\n])|\[[^\[\]]{0,999}\])"""
)
_DECODER = json.JSONDecoder(strict=False)
_MOST_DOCUMENTS, _MOST_PROSE, _DEEPEST = 16, 120, 50


class _Document(NamedTuple):
    value: Any
    start: int
    end: int


class JsonAnswer(Finder):
    """`field` is a key, or a path such as `result.items.0`. Without it, `answer` or else the whole object."""

    name = "json"

    def __init__(self, *, field: Annotated[str, MinLen(1)] | None = None) -> None:
        self._field = field

    def find(self, question: Question, reply: str) -> Found | None:
        documents = _documents(reply)
        for document in reversed(documents):
            path = self._field or _answer_key(document.value)
            value = None if path is None else _at(document.value, path)
            if path is not None and value is not None:
                place = _written(reply, re.escape(path.rpartition(".")[2]), document.start, document.end)
                text = _as_text(value)
                exact = place and place.text == text
                return Found(text, *(place[1:3] if place and exact else document[1:])) if text else None
            if path is not None and not self._field:
                return None
        if self._field:
            # In broken JSON there is no telling how deep a key lies.
            return None if documents or "." in self._field else _written(reply, re.escape(self._field))
        if found := _written(reply, "(?i:(?:final[_ ]?)?answer)"):
            return found if not documents or not _is_call(documents[0].value) else _whole(documents)
        return _whole(documents) if documents else None


def is_json(reply: str) -> bool:
    """Whether a reply is JSON but for a fence or a few words, or has an answer field."""
    if "{" not in reply or not (opening := _OPENS.search(reply)) or is_code(reply, opening.start()):
        return False
    if _written(reply, "(?i:(?:final[_ ]?)?answer)"):
        return True
    documents = _documents(reply)
    if not documents:
        return reply[: opening.start()].strip() in ("", "```", "```json")
    prose = len(reply) - sum(each.end - each.start for each in documents)
    return ("```json" in reply[:_MOST_PROSE] and prose < 2 * _MOST_PROSE) or (
        prose < _MOST_PROSE and reply[: documents[0].start].rstrip()[-1:] in ("", ":", ">", "]", "`", ".")
    )


def _documents(reply: str) -> list[_Document]:
    """The outermost objects that can be read. What lies within a broken one is not taken for the whole."""
    documents: list[_Document] = []
    at = 0
    while len(documents) < _MOST_DOCUMENTS and (opening := _OPENS.search(reply, at)):
        start = opening.start()
        try:
            length = _DECODER.raw_decode(reply, start)[1] - start
        except (ValueError, RecursionError):
            length = max(reply.rfind("}"), reply.rfind("]") if reply[start] == "[" else -1) + 1 - start
        try:
            value = _DECODER.raw_decode(_repaired(reply[start : start + max(0, length)]))[0]
        except (ValueError, RecursionError):
            break
        if _is_too_deep(value):
            break
        if named := _TOOL_NAME.search(reply, max(at, start - 120), start):
            value = {"name": named[1], "arguments": value}
        documents.append(_Document(_as_call(value), start, at := start + length))
    return documents


def _as_call(value: Any) -> Any:
    """A call as OpenAI or Anthropic wraps it, in the plain layout. Anything else stays as it is."""
    if isinstance(value, list):
        return list(map(_as_call, value))
    if isinstance(value, dict) and value.get("type") == "tool_use" and {"name", "input"} <= value.keys():
        return {"name": value["name"], "arguments": value["input"]}
    return value["function"] if isinstance(value, dict) and _is_call(value.get("function")) else value


def _is_too_deep(value: Any) -> bool:
    """What the decoder only just manages could overflow the stack when it is written."""
    level = [value]
    for _ in range(_DEEPEST):
        nested = (each for each in level if isinstance(each, dict | list))
        level = [item for each in nested for item in (each.values() if isinstance(each, dict) else each)]
    return bool(level)


def _repaired(text: str) -> str:
    """With lone backslashes doubled, and Python's quotes, constants and trailing commas as JSON has them."""

    def repair(match: re.Match[str]) -> str:
        if match[1] is not None:
            return '"' + re.sub(r'(?<!\\)"', r'\\"', match[1].replace("\\\\'", "'")) + '"'
        return "" if match[3] else {"True": "true", "False": "false", "None": "null"}.get(match[0], match[0])

    return _STRING_OR_LAPSE.sub(repair, _ESCAPE.sub(lambda escape: escape[1] or "\\\\", text))


def _written(reply: str, key: str, start: int = 0, end: int | None = None) -> Found | None:
    """The last complete value that follows the key, whether or not the JSON around it can be read."""
    pattern = re.compile(rf"""["']{key}["']\s{{0,9}}:\s{{0,40}}{_SCALAR}""")
    for match in deque(pattern.finditer(reply, start, end or len(reply)), maxlen=1):
        value: Any = match[1].strip()
        with suppress(ValueError, RecursionError):
            value = _DECODER.decode(_repaired(value))
        quote = match[1][0] in "\"'"
        if value is not None and (text := _as_text(value)):
            return Found(text, match.start(1) + quote, match.start(1) + len(match[1].rstrip()) - quote)
    return None


def _plain(key: str) -> str:
    return re.sub(r"[\W_]", "", key).lower()


def _answer_key(value: Any) -> str | None:
    if not isinstance(value, dict) or _is_call(value):
        return None
    keys = {_plain(key): key for key in _without_commentary(value)}
    names = (*_ANSWER_FIELDS, *(_SOLE_FIELDS if len(keys) == 1 else ()))
    return next((keys[name] for name in names if name in keys), None)


def _at(value: Any, path: str) -> Any:
    if isinstance(value, dict) and path in value:
        return value[path]
    for step in path.split("."):
        if isinstance(value, list):
            value = {str(at): item for at, item in enumerate(value)}
        value = value.get(step) if isinstance(value, dict) else None
    return value


def _is_call(value: Any) -> bool:
    if isinstance(value, list):
        return bool(value) and all(isinstance(each, dict) and _is_call(each) for each in value)
    return isinstance(value, dict) and "name" in value and bool({"arguments", "parameters"} & value.keys())


def _without_commentary(value: dict[str, Any]) -> dict[str, Any]:
    return {key: item for key, item in value.items() if not _COMMENTARY.fullmatch(_plain(key))} or value


def _whole(documents: list[_Document]) -> Found:
    """Calls made together count in any order, and by their names and arguments alone."""
    if not all(_is_call(each.value) for each in documents):
        value, start, end = documents[-1]
        return Found(_as_text(_without_commentary(value) if isinstance(value, dict) else value), start, end)
    calls = [
        {"name": call["name"], "arguments": call.get("arguments", call.get("parameters"))}
        for each in documents
        for call in (each.value if isinstance(each.value, list) else [each.value])
    ]
    for call in calls:
        if isinstance(call["arguments"], str) and (inner := _documents(call["arguments"])):
            call["arguments"] = inner[0].value
    calls.sort(key=_as_text)
    return Found(_as_text(calls[0] if len(calls) == 1 else calls), documents[0].start, documents[-1].end)


def _as_text(value: Any) -> str:
    text = value.strip() if isinstance(value, str) else json.dumps(value, sort_keys=True, ensure_ascii=False)
    # An escape can spell half a character, which no file can hold.
    return text.encode(errors="replace").decode()
