"""The streamed replies of a file, whose pieces may be interleaved."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from semunseen.errors import InputError
from semunseen.io.formats.entries import Entry
from semunseen.io.saved.pieces import Streaming, streaming_of
from semunseen.io.saved.providers import Body

_MAX_OPEN = 1000


@dataclass(slots=True)
class _Stream:
    """`begun` and `ended` hold the numbers of its choices."""

    streaming: Streaming
    entries: list[Entry] = field(default_factory=list)
    begun: set[str] = field(default_factory=set)
    ended: set[str] = field(default_factory=set)

    @property
    def seems_whole(self) -> bool:
        return bool(self.ended) and len(self.ended) == len(self.begun)

    def whole(self) -> Iterator[Entry]:
        first, last = self.entries[0].where, self.entries[-1].where
        try:
            reply = self.streaming.join([entry.fields for entry in self.entries])
        except (AttributeError, LookupError, TypeError) as error:
            raise InputError(
                f"{first}: the streamed reply that begins here cannot be read ({error!r}). Save it unchanged."
            ) from error
        if not isinstance(reply, Mapping):
            raise InputError(f"{last}: a streamed reply ends here unfinished. Remove its lines.")
        if reply:
            yield Entry(first, reply)


class Streams:
    """Joins the pieces in one file. In a file of `events`, every record is a piece."""

    def __init__(self, *, events: bool) -> None:
        self._events = events
        self._open: dict[tuple[Streaming, str], _Stream] = {}

    def is_piece(self, record: Any) -> bool:
        return self._events or (isinstance(record, dict) and bool(streaming_of(record, is_event=False)))

    def add(self, entry: Entry) -> Iterator[Entry]:
        """The replies that this piece completes."""
        piece = entry.fields if isinstance(entry.fields, dict) else {}
        if (streaming := streaming_of(piece, is_event=self._events)) is None:
            yield self._broken_off(piece, entry.where)
            return
        if piece.get("type") == "ping" or piece.get("choices") == []:
            return
        key = streaming, str(piece.get("id") if "choices" in piece else piece.get("responseId"))
        choices = _choices(piece)
        # Servers that stand in for others give every reply the same id.
        if (
            (last := self._open.get(key))
            and last.seems_whole
            and any(n in last.ended and more for n, more, _ in choices)
        ):
            yield from self._open.pop(key).whole()
        if key not in self._open and len(self._open) == _MAX_OPEN:
            yield from self._open.pop(next(iter(self._open))).whole()
        stream = self._open.setdefault(key, _Stream(streaming))
        stream.entries.append(entry)
        stream.begun.update(number for number, _, _ in choices)
        stream.ended.update(number for number, _, ends in choices if ends)
        if streaming.ends(piece):
            yield from self._open.pop(key).whole()

    def end_file(self) -> Iterator[Entry]:
        for stream in self._open.values():
            yield from stream.whole()

    def _broken_off(self, event: Body, where: str) -> Entry:
        """An error takes the place of the reply that was under way."""
        if not (event.get("error") or event.get("type") == "error"):
            raise InputError(
                f"{where}: this is no piece of a reply of OpenAI, Anthropic or Gemini. Remove it."
            )
        if self._open and not next(reversed(self._open.values())).seems_whole:
            self._open.popitem()
        return Entry(where, {"error": event.get("error") or event.get("message") or "unknown"})


def _choices(piece: Body) -> list[tuple[str, bool, bool]]:
    """For each choice of a piece: its number, whether it brings content, and whether it ends."""
    listed = piece.get("choices") or piece.get("candidates")
    choices = [each for each in listed if isinstance(each, dict)] if isinstance(listed, list) else []
    return [
        (
            str(choice.get("index", 0)),
            _brings_content(choice["delta"] if isinstance(choice.get("delta"), dict) else choice),
            bool(choice.get("finish_reason") or choice.get("finishReason")),
        )
        for choice in choices
    ]


def _brings_content(delta: Body) -> bool:
    return any(map(delta.get, ("content", "text", "tool_calls", "refusal", "reasoning", "reasoning_content")))
