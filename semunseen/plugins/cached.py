"""Each kind of model as the stages see it: its outputs checked, and kept in the cache as they arrive."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from semunseen.errors import RequestError
from semunseen.io.cache import Store
from semunseen.plugins import contracts
from semunseen.plugins.component import Part
from semunseen.records import Draw, Pair, Question, Sample, Verdict

In = TypeVar("In", bound=Hashable)
Out = TypeVar("Out")


class _Kind(NamedTuple):
    """A kind of entry, and how its values are stored. This and `_key` are part of the cache's format."""

    name: str
    encode: Callable[[Any], bytes]
    decode: Callable[[bytes], Any]


def _to_json(value: object) -> bytes:
    return json.dumps(value, sort_keys=True, separators=(",", ":"), allow_nan=False).encode()


def _sample_from(stored: bytes) -> Sample:
    text, logprobs, tokens, finish = json.loads(stored)
    return Sample(text, tuple(logprobs) if logprobs else None, tuple(tokens) if tokens else None, finish)


_SAMPLES = _Kind("samples", lambda s: _to_json([s.text, s.logprobs, s.tokens, s.finish]), _sample_from)
_OPTIONS = _Kind("options", _to_json, json.loads)
_VERDICTS = _Kind("verdicts", _to_json, lambda stored: Verdict(*json.loads(stored)))
_GRADES = _Kind("grades", _to_json, json.loads)
_EMBEDDINGS = _Kind("embeddings", lambda v: v.astype("<f4").tobytes(), lambda b: np.frombuffer(b, "<f4"))
_NOTES, _MOST_NOTES = "notes", 32


class CachedModel:
    def __init__(self, part: Part, store: Store, identity: dict[str, Any] | None = None) -> None:
        self.part = part
        self.store = store
        self.meter = part.meter
        self.known_identity = identity
        self.concurrency = max(1, int(part.attribute("concurrency", 1)))
        self.free = bool(part.attribute("free", False))
        self._kept_changes: set[str] = set()

    @property
    def identity(self) -> dict[str, Any]:
        if self.known_identity is None:
            self.known_identity = self.part.identity()
        return self.known_identity

    def begin(self) -> None:
        """Forget what may have changed since the last job of a long-lived `Detector`."""
        if self.part.given:
            self.known_identity = None
        if self.part.built_in and self.part.offers("resume"):
            self.part.instance.resume()

    def spent(self) -> dict[str, float]:
        """The counts since the last call."""
        self.meter.add(**self.part.own_meter.drain())
        return self.meter.drain()

    def changes(self) -> list[str]:
        """All that the model has had to change of what it was asked."""
        return list(dict.fromkeys([*self.meter.notes, *self.part.own_meter.notes]))

    def recall_changes(self) -> None:
        """Add the changes of earlier runs, under which the cached outputs were made."""
        if self.known_identity is None or self.free:
            return
        scope = _to_json([_NOTES, self.identity])
        kept = self.store.get([_key(scope, slot) for slot in range(_MOST_NOTES)])
        for note in sorted(map(json.loads, kept.values())):
            if note not in self.changes():
                self.meter.note(note)

    def _keep_changes(self) -> None:
        scope = _to_json([_NOTES, self.identity])
        for note in set(self.changes()) - self._kept_changes:
            self._kept_changes.add(note)
            # Entries never change, so a note takes the first slot that is empty or already holds it.
            for key in (_key(scope, slot) for slot in range(_MOST_NOTES)):
                if self._put(_NOTES, {key: _to_json(note)})[key] == _to_json(note):
                    break

    def _put(self, kind: str, values: dict[bytes, bytes]) -> dict[bytes, bytes]:
        return self.store.put(str(self.identity.get("name", self.part.name)), kind, values)

    def _through_cache(
        self, kind: _Kind, inputs: Sequence[In], compute: Callable[[list[In]], Iterable[dict[In, Out]]]
    ) -> list[Out]:
        """Look `inputs` up, and store each portion of the missing ones as `compute` gives it."""
        if not inputs:
            return []
        scope = _to_json([kind.name, self.identity])
        keys = {each: _key(scope, each) for each in inputs}
        stored = self.store.get(list(keys.values()))
        missing = [each for each, key in keys.items() if key not in stored]
        for portion in compute(missing) if missing else ():
            encoded = {keys[each]: kind.encode(value) for each, value in portion.items()}
            stored |= self._put(kind.name, encoded)
            self._keep_changes()
        return [kind.decode(stored[keys[each]]) for each in inputs]

    def _in_batches(
        self, method: str, check: Callable[[Part, Any], Out], inputs: list[In], size: int
    ) -> Iterator[dict[In, Out]]:
        for start in range(0, len(inputs), size):
            batch = inputs[start : start + size]
            returned = self.part.call(method, RequestError, batch)
            yield dict(zip(batch, contracts.each(self.part, returned, check, len(batch)), strict=True))

    def _batch_size(self, default: int) -> int:
        return max(1, int(self.part.attribute("batch_size", default)))


def _key(scope: bytes, item: object) -> bytes:
    if isinstance(item, Draw):
        item = (item.prompt, float(item.temperature), item.seed, item.role, item.index)
    return hashlib.sha256(scope + _to_json(item)).digest()[:20]


class CachedBackend(CachedModel):
    @property
    def questions_a_call(self) -> int:
        return self._batch_size(1) if self.part.offers("generate_batch") else 1

    def fits(self, prompt: str) -> bool:
        if not self.part.offers("count_tokens"):
            return True
        limit = getattr(self.part.instance, "max_prompt_tokens", None)
        if not isinstance(limit, int):
            raise contracts.broken(self.part, "has count_tokens, but no whole number in max_prompt_tokens")
        count = self.part.call("count_tokens", RequestError, prompt)
        if not isinstance(count, int):
            raise contracts.broken(self.part, "must return a whole number from count_tokens")
        return count <= limit

    def generate_batch(self, draws: Sequence[Draw]) -> list[Sample]:
        return self._through_cache(_SAMPLES, draws, self._draw)

    def _draw(self, draws: list[Draw]) -> Iterator[dict[Draw, Sample]]:
        if self.part.offers("generate_batch"):
            yield from self._in_batches("generate_batch", contracts.sample, draws, len(draws))
            return
        requests = defaultdict(list)
        for draw in draws:
            requests[draw.prompt, draw.temperature, draw.role].append(draw)
        may_return_fewer = self.part.attribute("may_return_fewer", False)
        for missing in requests.values():
            while missing:
                first, count = missing[0], len(missing)
                returned = self.part.call(
                    "generate",
                    RequestError,
                    first.prompt,
                    n=count,
                    temperature=first.temperature,
                    seed=first.seed,
                )
                allowed = range(1, count + 1) if may_return_fewer else count
                samples = contracts.each(self.part, returned, contracts.sample, allowed)
                yield dict(zip(missing, samples, strict=False))
                del missing[: len(samples)]

    def option_logprobs(self, prompt: str, options: Sequence[str]) -> list[float] | None:
        if not self.part.offers("option_logprobs"):
            return None
        query = (prompt, *options)

        def ask(_: object) -> Iterator[dict[tuple[str, ...], list[float] | None]]:
            found = self.part.call("option_logprobs", RequestError, prompt, options)
            yield {query: found and contracts.each(self.part, found, contracts.logprob, len(options))}

        return self._through_cache(_OPTIONS, [query], ask)[0]


class CachedJudge(CachedModel):
    @property
    def by_text_alone(self) -> bool:
        return bool(self.part.attribute("by_text_alone", False))

    def judge(self, pairs: Sequence[Pair]) -> list[Verdict]:
        if self.by_text_alone:
            return list(self.part.instance.judge(pairs))
        return self._through_cache(_VERDICTS, pairs, self._judge)

    def _judge(self, pairs: list[Pair]) -> Iterator[dict[Pair, Verdict]]:
        for portion in self._in_batches("judge", contracts.verdict, pairs, self._batch_size(32)):
            self.meter.add(pairs=len(portion))
            yield portion


class CachedEmbedder(CachedModel):
    def embed(self, texts: Sequence[str]) -> NDArray[np.float32]:
        def compute(missing: list[str]) -> Iterator[dict[str, NDArray[np.float32]]]:
            return self._in_batches("embed", contracts.unit_vector, missing, self._batch_size(64))

        vectors = self._through_cache(_EMBEDDINGS, texts, compute)
        if len(set(map(len, vectors))) > 1:
            raise contracts.broken(self.part, "returned vectors of different lengths")
        return np.array(vectors, dtype=np.float32)


class CachedGrader(CachedModel):
    def is_correct(self, question: Question, answer: str) -> bool:
        def grade() -> bool:
            return contracts.flag(self.part, self.part.call("is_correct", RequestError, question, answer))

        if self.free:
            return grade()
        case = (question.text, question.context, question.gold, answer)
        return self._through_cache(_GRADES, [case], lambda _: [{case: grade()}])[0]
