"""A configured class, which is made only when it is first needed."""

import inspect
import json
import logging
import os
import re
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from semunseen.credentials import scrub, without_credentials
from semunseen.errors import InputError, RunError, SemunseenError
from semunseen.models.fingerprint import fingerprint
from semunseen.models.meter import Meter
from semunseen.plugins.source_code import source_marks

log = logging.getLogger(__name__)

# Arguments that may name weights on disk, and among them those that may name what a plug-in writes.
_NAMES_A_FILE = re.compile(r"model|checkpoint|ckpt|weights|adapter|path|dir|folder|file|^name$")
_NAMES_AN_OUTPUT = re.compile(r"log|out|cache|te?mp|trace|count|calls|ledger|record|marker|save")
# Settings of how the work is done, which a class need not take for us to heed them.
HINTS = ("concurrency", "batch_size")
OPERATIONAL = frozenset({*HINTS, "retries", "max_retries", "timeout", "requests_per_minute"})


class Part:
    """A backend, judge, embedder, grader, labeller, estimator, dataset or executor.

    Until it is used it is only a class and its arguments, which can be sent to another machine.
    """

    def __init__(
        self, group: str, factory: Any, arguments: Mapping[str, Any], hints: Mapping[str, int] = {}
    ) -> None:
        self.group = group
        self.factory = factory
        self.arguments = dict(arguments)
        self.name = f"{factory.__module__}.{factory.__qualname__}"
        self.built_in = self.name.startswith("semunseen.")
        self.hints = dict(hints)
        self.code = source_marks(factory)
        self.meter = Meter()
        self.given = False
        self._instance: Any = None
        self._lock = threading.Lock()

    @classmethod
    def of(cls, group: str, instance: object) -> "Part":
        """The part for an object that the user has already made."""
        if inspect.isclass(instance):
            raise InputError(f"The {group} must be an object, not a class. Write {instance.__name__}().")
        part = cls(group, type(instance), {})
        part._instance, part.given = instance, True
        return part

    def __reduce__(self) -> tuple[Any, ...]:
        if self.given:
            return Part.of, (self.group, self._instance)
        return Part, (self.group, self.factory, self.arguments, self.hints)

    @property
    def instance(self) -> Any:
        with self._lock:
            if self._instance is None:
                with self.meter.loading(), self.blamed(RunError):
                    self._instance = self.factory(**self.arguments)
            return self._instance

    @property
    def own_meter(self) -> Meter:
        """The meter that the object keeps itself; an empty one if it has none, or was never made."""
        meter = getattr(self._instance, "meter", None)
        return meter if isinstance(meter, Meter) else Meter()

    def offers(self, name: str) -> bool:
        return self.attribute(name, None) is not None

    def attribute(self, name: str, default: Any) -> Any:
        """Read from the class where that is enough, since making a user's object may load its weights."""
        if name in self.hints:
            return self.hints[name]
        if self.built_in or self.given or not inspect.isclass(self.factory):
            return getattr(self.instance, name, default)
        on_class = getattr(self.factory, name, default)
        return getattr(self.instance, name) if isinstance(on_class, property) else on_class

    def call(self, method: str, failure: type[SemunseenError], *args: Any, **kwargs: Any) -> Any:
        bound = getattr(self.instance, method)
        if self.built_in:
            return bound(*args, **kwargs)
        with self.blamed(failure):
            return bound(*args, **kwargs)

    @contextmanager
    def blamed(self, failure: type[SemunseenError]) -> Iterator[None]:
        """Turn what a user's code raises into `failure`, naming the plug-in."""
        try:
            yield
        except SemunseenError:
            raise
        except Exception as error:
            log.debug("%s failed", self.name, exc_info=True)
            message = f"the {self.group} {self.name} raised {type(error).__name__}: {error}"
            raise failure(scrub(message, self.arguments)) from error

    @property
    def identifiable(self) -> bool:
        """Whether `identity` covers all its state; that of a ready-made object is unknown unless it says."""
        return not self.given or self.offers("identity")

    def identity(self) -> dict[str, Any]:
        """All that can change its outputs."""
        declared = self.call("identity", RunError) if self.offers("identity") else {}
        try:
            declared = dict(json.loads(json.dumps(declared, allow_nan=False)))
        except (TypeError, ValueError) as error:
            raise InputError(f"{self.name}.identity() must return a JSON object: {error}") from error
        if self.built_in:
            return declared
        shaping = {key: value for key, value in self.arguments.items() if key not in OPERATIONAL}
        files = {key: fingerprint(Path(value)) for key, value in shaping.items() if _is_input(key, value)}
        arguments = without_credentials(shaping)
        plug_in = {
            "class": self.name,
            "code": self.code,
            "arguments": arguments,
            "files": files,
        }
        return {"name": self.name, **declared, **plug_in}


def _is_input(key: str, value: object) -> bool:
    named = _NAMES_A_FILE.search(key) and not _NAMES_AN_OUTPUT.search(key)
    return bool(named and isinstance(value, str) and os.path.exists(value))  # noqa: PTH110
