"""What a row says besides its question and samples."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

from semunseen.credentials import without_credentials
from semunseen.io.formats.literals import structure_or_text
from semunseen.io.formats.names import plain_name
from semunseen.io.saved.vocabulary import CONTEXT, MODEL, TEMPERATURE
from semunseen.io.values import is_missing, json_value
from semunseen.text import canonical

_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?([eE][-+]\d\d?)?", re.ASCII)
_WORDS = {"": None, "true": True, "false": False}
_UNNAMED = re.compile(r"Unnamed: \d+|__index_level_\d+__")
_HOLDS_SETTINGS = re.compile("config|param|setting|option|args|meta|request|sampling|body")
_SETTINGS = frozenset((*MODEL, *TEMPERATURE))


def metadata_of(own: Any, columns: Mapping[str, Any]) -> dict[str, Any]:
    """A row's `own` metadata as it came, and its other `columns` without credentials, as strict JSON."""
    if not (own is None or isinstance(own, Mapping) or is_missing(own)):
        own, columns = None, {"metadata": own, **columns}
    metadata = {} if own is None else _strict(own) or {}
    for name, value in _hidden(_strict(columns)).items() if columns else ():
        while metadata.setdefault(name, value) != value:
            name = f"column_{name}"
    return metadata


def _strict(fields: Any) -> Any:
    """Most metadata is a few short words, which need no look."""
    if type(fields) is dict and all(
        type(text) is str and text.isascii() for pair in fields.items() for text in pair
    ):
        return dict(fields)
    return json_value(fields)


def _hidden(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: "[hidden]" if each and _is_secret(key) else _hidden(each) for key, each in value.items()}
    return list(map(_hidden, value)) if isinstance(value, list) else value


@lru_cache(maxsize=2**12)
def _is_secret(name: str) -> bool:
    """Only a name that can mean nothing else: `answer_key` and `token` are data."""
    return not without_credentials({name: None})


def is_filler(column: str, cell: Any) -> bool:
    """Whether this is pandas' number of a row, or a blank below a blank heading."""
    return bool(_UNNAMED.fullmatch(column)) and (cell in (None, "") or str(cell).isdecimal())


def cell_value(cell: Any, column: str = "") -> Any:
    """What a table's cell spells. As numbers, 007, a long id and the version 1.10 would be spoilt."""
    if not isinstance(cell, str) or "version" in plain_name(column):
        return cell
    if _NUMBER.fullmatch(cell):
        return int(cell) if cell.lstrip("-").isdecimal() else float(cell)
    return _WORDS[cell.lower()] if cell.lower() in _WORDS else structure_or_text(cell)


def source_of(metadata: Mapping[str, Any]) -> list[tuple[str, str]]:
    """What keeps rows from being one question's samples: a model, a temperature or a further context."""
    contexts = [
        (name, repr(value)) for name, value in metadata.items() if value and plain_name(name) in CONTEXT
    ]
    settings = list(settings_of(metadata))
    # A router serves one model from several providers.
    if any(name in MODEL and name != "provider" for name, _ in settings):
        settings = [(name, value) for name, value in settings if name != "provider"]
    return sorted([*settings, *contexts])


def settings_of(fields: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """The models and temperatures that `fields` name, also within objects such as `generation_config`."""
    for name, value in fields.items():
        if plain_name(name) in _SETTINGS and value not in (None, ""):
            if plain_name(name) in TEMPERATURE:
                with suppress(ValueError):
                    value = float(str(value).replace(",", "."))
            yield plain_name(name), canonical(str(value))
        elif isinstance(value, Mapping) and _HOLDS_SETTINGS.search(plain_name(name)):
            yield from settings_of(value)


def merged(rows: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """One question's metadata. Where its rows differ, a key holds a list with the value of each row."""
    keys = dict.fromkeys(key for row in rows for key in row)
    columns = {key: [row.get(key) for row in rows] for key in keys}
    return {key: each[0] if each.count(each[0]) == len(each) else each for key, each in columns.items()}
