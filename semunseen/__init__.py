"""Detect LLM hallucinations by the entropy over meanings, including those not yet seen.

The names in `__all__` are the public interface. They are imported when first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from semunseen import histogram
    from semunseen.detector import Detector
    from semunseen.errors import InputError, RequestError, RunError, SemunseenError
    from semunseen.records import Draw, Evidence, Pair, Question, Sample, Verdict
    from semunseen.results import Result, Run, load_run

__all__ = [
    "Detector",
    "Draw",
    "Evidence",
    "InputError",
    "Pair",
    "Question",
    "RequestError",
    "Result",
    "Run",
    "RunError",
    "Sample",
    "SemunseenError",
    "Verdict",
    "histogram",
    "load_run",
]

_HOMES = {"Detector": "detector", **dict.fromkeys(("Result", "Run", "load_run"), "results")}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if name == "histogram":
        return import_module("semunseen.histogram")
    home = _HOMES.get(name, "errors" if name.endswith("Error") else "records")
    return getattr(import_module(f"semunseen.{home}"), name)


def __dir__() -> list[str]:
    return __all__
