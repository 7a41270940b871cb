"""Keep keys out of files, messages and cache keys."""

import hashlib
import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any
from urllib.parse import parse_qsl

# Names that can only be a credential's, and those that may be one, as `signature` and `sort_key` may.
_SURELY_SECRET = re.compile(
    r"(^|_)(api_?key|(access|secret|private|subscription)_key|(access|api|auth|hf|session)_token"
    r"|password|auth|authorization|bearer|credentials?)$|_secret$"
)
_PERHAPS_SECRET = re.compile(r"(^|(?<!bos|eos|pad|unk)_)(key|token|secret|sig|signature)$")
_SECRET_IN_QUERY = re.compile(r"(^|_)(secret|sig|signature)$|^(key|token)$")
# The user and password of an address, and its query, where signatures go under many names.
_URL = re.compile(r"(\w+://)(?:[^/\s]*@)?([^?\s]*)(?:\?(\S*))?")
# Anything shorter may be a placeholder such as EMPTY, and so also part of an innocent text.
_SHORTEST_IN_MESSAGE, _SHORTEST_IN_REPLY = 8, 16


def _is_named(name: object, *patterns: re.Pattern[str]) -> bool:
    spelt = re.sub(r"-|(?<=[a-z])(?=[A-Z])", "_", str(name)).lower()
    return any(pattern.search(spelt) for pattern in patterns)


def _rewritten(
    value: Any,
    secret: Callable[[Any], Any],
    address: Callable[[re.Match[str]], str],
    dropped: tuple[re.Pattern[str], ...] = (),
) -> Any:
    """A copy of nested settings, with each secret and each address put through its function."""
    if isinstance(value, Mapping):
        return {
            key: secret(each)
            if _is_named(key, _SURELY_SECRET, _PERHAPS_SECRET)
            else _rewritten(each, secret, address, dropped)
            for key, each in value.items()
            if not _is_named(key, *dropped)
        }
    if isinstance(value, list | tuple):
        return [_rewritten(each, secret, address, dropped) for each in value]
    url = _URL.fullmatch(value) if isinstance(value, str) else None
    return address(url) if url else value


def redacted(value: Any) -> Any:
    """A copy of nested settings that is fit to be written down."""
    return _rewritten(value, lambda secret: secret and "[hidden]", lambda url: url[1] + url[2])


def salted(value: Any, salt: str) -> Any:
    """A copy that differs wherever `value` does, and holds each secret only as a salted hash."""

    def hashed(secret: object) -> str:
        return _slow_hash(json.dumps(secret, sort_keys=True), salt)

    return _rewritten(value, hashed, lambda url: url[0] if url[0] == url[1] + url[2] else hashed(url[0]))


@lru_cache
def _slow_hash(secret: str, salt: str) -> str:
    return hashlib.pbkdf2_hmac("sha256", secret.encode(), salt.encode(), 100_000).hex()


def without_credentials(value: Any) -> Any:
    """A copy that stays the same when a credential is renewed. What may or may not be one is hashed."""

    def address(url: re.Match[str]) -> str:
        query = _rewritten(
            dict(parse_qsl(url[3] or "")), _digest, address, (_SURELY_SECRET, _SECRET_IN_QUERY)
        )
        return url[1] + url[2] + (f"#{_digest(query)}" if query else "")

    return _rewritten(value, _digest, address, (_SURELY_SECRET,))


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:16]


def secrets_of(settings: Mapping[str, Any]) -> Iterator[str]:
    """The credentials among nested settings, and the queries of addresses, which an error may quote alone."""
    for name, value in settings.items():
        if isinstance(value, Mapping):
            yield from secrets_of(value)
        elif isinstance(value, str):
            url = _URL.fullmatch(value)
            secret = url[3] if url else _is_named(name, _SURELY_SECRET, _PERHAPS_SECRET) and value
            if secret and len(secret) >= _SHORTEST_IN_MESSAGE:
                yield secret


def scrub(text: str, secrets: Iterable[str], *, is_reply: bool = False) -> str:
    """`text` without the `secrets`. A message also loses the short ones, and the credentials of addresses."""
    for secret in filter(None, secrets):
        if len(secret) >= (_SHORTEST_IN_REPLY if is_reply else _SHORTEST_IN_MESSAGE):
            text = text.replace(secret, "[key]")
        elif not is_reply:
            text = re.sub(rf"(?<![^\W_]){re.escape(secret)}(?![^\W_])", "[key]", text)
    return text if is_reply else _URL.sub(r"\1\2", text)
