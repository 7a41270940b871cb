"""One request to a server, through the official SDK, which alone retries."""

from __future__ import annotations

import json
import threading
from collections.abc import Collection
from typing import TYPE_CHECKING, Any, NoReturn

from semunseen.credentials import scrub
from semunseen.errors import RequestError, RunError
from semunseen.models.api.faults import Fault
from semunseen.models.api.limits import RateLimit, TokenBudget
from semunseen.models.api.server import OPENAI_DOMAIN, Server, is_within
from semunseen.models.meter import Meter

if TYPE_CHECKING:
    import openai

# The SDK adds headers from OPENAI_ORG_ID, OPENAI_CUSTOM_HEADERS and the like, which are for OpenAI alone.
_HEADERS_FOR_ANY_HOST = frozenset(
    "accept accept-encoding authorization connection content-length content-type host user-agent".split()  # noqa: SIM905
)
_NOT_CONNECTED = ("ConnectError", "ConnectTimeout", "ProxyError")
_BUSY_OR_DOWN = (429, 502, 503, 504)
# So many requests in a row that find the server so are an outage, and retrying the rest could take hours.
_OUTAGE = 50


class FieldRefused(RequestError):
    """The server does not take one field of the request."""

    def __init__(self, message: str, field: str) -> None:
        super().__init__(message)
        self.field = field


class Connection:
    """Safe across threads. After a failure that cannot pass, every call fails without a request."""

    def __init__(
        self, server: Server, rate: RateLimit, budget: TokenBudget, meter: Meter, retries: int, timeout: float
    ) -> None:
        self._server, self._rate, self._budget, self._meter = server, rate, budget, meter
        self._retries, self._timeout = retries, timeout
        self._lock = threading.Lock()
        self._client: openai.OpenAI | None = None
        self._key: str | None = None
        self._reached = False
        self._stopped = threading.Event()
        self._why_stopped = ""
        self._unanswered = 0

    def resume(self) -> None:
        self._stopped.clear()
        self._unanswered = 0

    def post(self, body: dict[str, Any], optional: Collection[str]) -> dict[str, Any]:
        """The body of a chat completion. `optional` names the fields that may raise `FieldRefused`."""
        self._check_may_ask()
        client = self._connect()
        import openai

        try:
            # As text: the SDK's types let malformed replies pass, and are slow to build.
            text = client.post("/chat/completions", cast_to=str, body=body)
        except openai.APIStatusError as error:
            self._fail(Fault.read(error.status_code, error.response.text), body["model"], optional)
        except openai.APIConnectionError as error:
            self._fail_to_connect(error, timed_out=isinstance(error, openai.APITimeoutError))
        self._unanswered = 0
        return self._read(text, body)

    def _connect(self) -> openai.OpenAI:
        with self._lock:
            if self._client is None:
                self._key = self._server.read_key()
                with self._meter.loading():
                    self._client = self._new_client()
            return self._client

    def _new_client(self) -> openai.OpenAI:
        import openai

        # Given no key, the SDK would fall back on OPENAI_API_KEY.
        key = self._key or "no-key"
        return openai.OpenAI(
            base_url=self._server.url,
            api_key=key,
            default_headers={"Authorization": f"Bearer {key}"},
            default_query=self._server.query,
            max_retries=self._retries,
            timeout=openai.Timeout(self._timeout, connect=min(self._timeout, 10)),
            http_client=openai.DefaultHttpxClient(
                event_hooks={"request": [self._before_attempt], "response": [self._after_attempt]}
            ),
        )

    def _before_attempt(self, request: Any) -> None:
        """Hold the SDK's retries to the limits too."""
        self._stopped.wait(self._rate.seconds_to_wait())
        self._check_may_ask()
        if not is_within(request.url.host, OPENAI_DOMAIN):
            for name in set(request.headers) - _HEADERS_FOR_ANY_HOST:
                del request.headers[name]
        self._meter.add(requests=1)

    def _after_attempt(self, response: Any) -> None:
        self._reached = True
        if response.status_code == 429:
            response.read()
            if Fault.read(429, response.text).lasting:
                # The SDK would retry an exhausted quota like any other 429.
                response.headers["x-should-retry"] = "false"

    def _check_may_ask(self) -> None:
        if self._stopped.is_set():
            raise RunError(self._why_stopped) from None
        if self._budget.exhausted:
            self._stop(
                f"The token_budget of {self._budget.limit:,} is spent. Run again, with a higher one if need "
                "be: replies that are in the cache are not bought twice."
            )

    def _stop(self, why: str) -> NoReturn:
        self._why_stopped = why
        self._stopped.set()
        # Here and below the SDK's error is left out of the traceback, since it may echo the key.
        raise RunError(why) from None

    def _fail(self, fault: Fault, model: str, optional: Collection[str]) -> NoReturn:
        address, variable = self._server.address, self._server.api_key_env
        said = f"HTTP {fault.status}, {self._server.quote(fault.message)}"
        if field := fault.refused(optional):
            raise FieldRefused(f"The server refused `{field}`: {said}", field) from None
        if fault.lasting == "key" and self._key:
            self._stop(f"{address} did not accept the API key ({said}). Check {variable}.")
        if fault.lasting == "key":
            self._stop(f"{address} wants an API key ({said}). Set {variable or 'api_key_env'}.")
        if fault.lasting == "quota":
            self._stop(f"The quota at {address} is exhausted ({said}). Add credit, and run again to go on.")
        if fault.lasting == "model":
            self._stop(
                f"{address} does not serve the model {model!r} ({said}). "
                "Check name, and base_url, which usually ends in /v1."
            )
        if fault.status in _BUSY_OR_DOWN:
            self._count_outage(said)
        fix = " Lower concurrency or set requests_per_minute." if fault.status == 429 else ""
        raise RequestError(f"The request failed: {said}.{fix}") from None

    def _count_outage(self, last: str) -> None:
        self._unanswered += 1
        if self._unanswered >= _OUTAGE:
            self._stop(
                f"{self._server.address} failed {_OUTAGE} requests in a row ({last}). When it is back, run "
                "again: replies that are in the cache are not bought twice."
            )

    def _fail_to_connect(self, error: Exception, *, timed_out: bool) -> NoReturn:
        self._check_may_ask()
        cause = self._server.quote(str(error.__cause__ or error))
        if not self._reached and type(error.__cause__).__name__ in _NOT_CONNECTED:
            self._stop(f"Cannot reach {self._server.address} ({cause}). Start the server, or check base_url.")
        self._count_outage(cause)
        if timed_out:
            raise RequestError(f"The server gave no reply in {self._timeout:g} s. Raise timeout.") from None
        raise RequestError(f"The connection to the server failed: {cause}.") from None

    def _read(self, text: str, request: dict[str, Any]) -> dict[str, Any]:
        try:
            reply = json.loads(scrub(text, self._server.secrets, is_reply=True))
        except (ValueError, RecursionError):
            reply = None
        if isinstance(reply, dict) and reply.get("choices"):
            self._count(reply, request)
            return reply
        if isinstance(reply, dict) and reply.get("error"):
            # Some gateways send their errors with status 200.
            self._fail(Fault.read(200, text), request["model"], ())
        raise RequestError(f"The server's reply is not a chat completion: {self._server.quote(text)}.")

    def _count(self, reply: dict[str, Any], request: dict[str, Any]) -> None:
        usage = reply["usage"] if isinstance(reply.get("usage"), dict) else {}
        prompt, completion, total = (
            count if isinstance(count := usage.get(f"{kind}_tokens"), int) and count > 0 else 0
            for kind in ("prompt", "completion", "total")
        )
        # Gemini counts thinking in the total only.
        completion = max(completion, total - prompt)
        self._meter.add(prompt_tokens=prompt, completion_tokens=completion)
        self._budget.spend(prompt + completion)
        if prompt + completion == 0 and self._budget.limit is not None:
            self._meter.note(
                "The server reports no token counts: token_budget takes 4 characters as a token."
            )
            choices = reply["choices"] if isinstance(reply["choices"], list) else []
            messages = [choice.get("message") for choice in choices if isinstance(choice, dict)]
            self._budget.spend(len(str([request["messages"], messages])) // 4)
