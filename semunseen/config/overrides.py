"""`key=value` arguments, in Hydra's grammar, into values and sweeps."""

import re
from collections.abc import Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any

from semunseen.errors import InputError

Overrides = dict[str, Any]

# Read as typed, so that a file may be called `007` or `my answers (final), v2.csv`.
_TEXT_KEYS = ("out", "calibration", "path", "name", "revision", "base_url", "address")
# Keys whose values a model reads or writes. Elsewhere a backslash may be part of a Windows path.
_MODEL_TEXT = re.compile(r"prompts\.\w+|.*\.(?:prompt|stop)")
_LATEX = (
    "nabla|natural|ncong|ne|nearrow|neg|neq|newcommand|newline|nexists|ngeq|ngtr|ni|nleq|nless|nmid|noindent|"
    "nolimits|nonumber|norm|not|notin|nparallel|nsim|nsubset|nsubseteq|nsupseteq|nu|nwarrow"
)
_BACKSLASH_N = re.compile(rf"\\\\n|\\(?!(?:{_LATEX})(?![A-Za-z]))n")


def parse(arguments: Sequence[str], *, sweeping: bool = False) -> dict[str, list[Any]]:
    """Each key's values: one, or several where `sweeping` and the argument lists them."""
    parsed = {}
    for argument in arguments:
        key, equals, text = argument.lstrip("+").partition("=")
        if not equals or not all(key.split(".")):
            raise InputError(f"Cannot read the setting {argument!r}. Write key=value, as in model=gpt2.")
        values = _values(key, text, sweeping)
        parsed[key] = _with_line_breaks(values) if _MODEL_TEXT.fullmatch(key) else values
    return parsed


def single(arguments: Sequence[str]) -> Overrides:
    return {key: value for key, (value,) in parse(arguments).items()}


def combinations(values: Mapping[str, Sequence[Any]]) -> list[Overrides]:
    return [dict(zip(values, chosen, strict=True)) for chosen in product(*values.values())]


def _with_line_breaks(value: Any) -> Any:
    """A backslash and n is a line break, unless it starts a LaTeX command or the backslash is doubled."""
    if isinstance(value, list):
        return list(map(_with_line_breaks, value))
    if isinstance(value, str):
        return _BACKSLASH_N.sub(lambda found: "\n" if len(found[0]) == 2 else found[0][1:], value)
    return value


def _values(key: str, text: str, sweeping: bool) -> list[Any]:
    from hydra.core.override_parser.overrides_parser import OverridesParser
    from hydra.core.override_parser.types import Transformer
    from hydra.errors import HydraException

    # A comma is part of a pattern even in a sweep.
    if key == "extract.pattern" and not (len(text) > 1 and text[0] == text[-1] == "'"):
        return [text]
    if (
        (key == "extract.field" or key.rpartition(".")[2] in _TEXT_KEYS)
        and text != "null"
        and not text.startswith(("'", '"'))
    ):
        texts = text.split(",") if sweeping and key != "out" else [text]
        # Not every shell expands a tilde after `=`.
        return [str(Path.home() / each[2:]) if each.startswith("~/") else each for each in texts]
    parser = OverridesParser.create()
    try:
        override = parser.parse_override(f"key={text}")
        if not override.is_sweep_override():
            return [override.value()]
        if not sweeping:
            return [text]
        return [
            parser.parse_override(f"key={each}").value() for each in override.sweep_iterator(Transformer.str)
        ]
    except HydraException:
        # Hydra's grammar has no place for most punctuation, or for letters outside ASCII.
        return [text]
