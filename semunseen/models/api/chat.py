"""The settings and the request that the API backend, judge and grader share."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from annotated_types import Ge, Gt, MinLen

from semunseen.errors import InputError, RequestError
from semunseen.models.api.adaptation import Adapter
from semunseen.models.api.connection import Connection
from semunseen.models.api.limits import RateLimit, TokenBudget
from semunseen.models.api.server import Server
from semunseen.models.messages import messages_of
from semunseen.models.meter import Meter
from semunseen.models.replies import BROKEN_OFF, chat_samples
from semunseen.records import Sample

# A fixed seed, for one, would make every sample the same.
_OWN_FIELDS = {"model", "messages", "n", "seed", "temperature", "stream"}
# Gemini's seed is a signed 32-bit integer.
_SEEDS = 2**31


@dataclass(kw_only=True, eq=False, repr=False)
class ChatModel:
    """A model on an OpenAI-compatible server. Neither the key nor the SDK is touched before a request."""

    name: Annotated[str, MinLen(1)]
    base_url: str | None = None
    api_key_env: str | None = "OPENAI_API_KEY"
    max_new_tokens: Annotated[int, Gt(0)] = 64
    extra_body: Mapping[str, Any] | None = None
    concurrency: Annotated[int, Gt(0)] = 8
    requests_per_minute: Annotated[float, Gt(0)] | None = None
    token_budget: Annotated[int, Gt(0)] | None = None
    retries: Annotated[int, Ge(0)] = 2
    timeout: Annotated[float, Gt(0)] = 120.0

    def __post_init__(self) -> None:
        if taken := sorted(_OWN_FIELDS.intersection(self.extra_body or ())):
            raise InputError(
                f"extra_body cannot set {', '.join(taken)}, which each request decides. Remove it."
            )
        self.meter = Meter()
        self._server = Server(self.base_url, self.api_key_env)
        rate, budget = RateLimit(self.requests_per_minute), TokenBudget(self.token_budget)
        self._connection = Connection(self._server, rate, budget, self.meter, self.retries, self.timeout)
        self._adapter = Adapter(self._connection, self.meter, self.name)

    def resume(self) -> None:
        """Try the server again after a failure that stopped the last job, such as a quota since refilled."""
        self._connection.resume()

    @property
    def single_process(self) -> bool:
        """The limits are counted in one process, so copies of this model would multiply them."""
        return self.requests_per_minute is not None or self.token_budget is not None

    def identity(self) -> dict[str, Any]:
        return {
            "server": self._server.identity,
            "name": self.name,
            "max_new_tokens": self.max_new_tokens,
            "extra_body": dict(self.extra_body or {}),
        }

    def _ask(
        self, prompt: str, *, n: int, temperature: float, seed: int, **fields: Any
    ) -> tuple[dict[str, Any], list[Sample]]:
        """The request that succeeded, and from 1 to `n` samples."""
        sent, reply = self._adapter.post(
            {
                "model": self.name,
                "messages": messages_of(prompt),
                "n": n,
                "temperature": temperature,
                "seed": seed % _SEEDS,
                # The older name comes first: who dislikes it says so, but Ollama silently ignores the newer.
                "max_tokens": self.max_new_tokens,
                **fields,
                **(self.extra_body or {}),
            }
        )
        try:
            samples = chat_samples(reply)
        except ValueError as error:
            reason = self._server.quote(str(error))
            raise RequestError(f"The server's reply is not a chat completion: {reason}.") from None
        # A choice that the server broke off says nothing of the model, and must not be cached as its reply.
        endings = [choice.get("finish_reason") for choice in reply["choices"]]
        samples = [
            sample for sample, ending in zip(samples, endings, strict=True) if ending not in BROKEN_OFF
        ]
        if not samples:
            raise RequestError(f"The server broke off its reply, with the finish_reason {endings[0]!r}.")
        return sent, samples[: sent.get("n", 1)]
