"""The options of a multiple-choice question, and which of them a gold answer names."""

import re
from collections.abc import Collection, Mapping, Sequence
from string import ascii_uppercase as LETTERS
from typing import Any, Literal, NamedTuple, get_args

from semunseen.errors import InputError
from semunseen.io.formats.jsonstream import Number
from semunseen.io.formats.literals import structure_or_text
from semunseen.io.values import describe, is_missing, is_sequence, text_of
from semunseen.text import canonical

# How a gold answer names an option. A label is the file's own, or else a letter. An index counts from 0,
# and a number from 1.
Reading = Literal["label", "index", "number", "text"]
READINGS: tuple[Reading, ...] = get_args(Reading)

_LABELLED = re.compile(r"\(?([A-Za-z]|\d\d?) ?[.):]\s*(.*)", re.DOTALL)
_WHOLE = re.compile(r"(\d{1,3})(?:[.,]0+)?")
_LABEL_KEYS, _TEXT_KEYS = ("label", "labels", "key", "letter", "id"), ("text", "texts", "value", "content")


class Options(NamedTuple):
    """`texts` are `Question.choices`. `labels` are the file's own, if it has any.

    `quoted` says that the file writes the options as text, so that a bare number is none of them.
    """

    texts: tuple[str, ...] = ()
    labels: tuple[str, ...] = ()
    quoted: bool = True


def options_of(value: Any, where: str) -> Options:
    """From a list of texts or of {label, text}, from {label: [...], text: [...]}, or from {"A": text}.

    Any of these may be written into a cell. A missing value has no options.
    """
    labels, items = _labels_and_items(structure_or_text(value), where)
    texts = [text_of(item, where, "an option").strip() for item in items]
    while texts and not texts[-1]:  # a table has as many columns as its longest question needs
        texts.pop()
    if len(texts) > len(LETTERS):
        raise InputError(f"{where}: {len(texts)} options, but there are letters for only 26. Offer fewer.")
    names = [text_of(label, where, "an option's label").strip() for label in labels[: len(texts)]]
    if len(set(names)) < len(names):
        raise InputError(f"{where}: two options have the same label. Give each its own.")
    prefixed = [_LABELLED.fullmatch(text) for text in texts]
    if len(texts) > 1 and [found and found[2] and found[1] for found in prefixed] in (
        list(LETTERS[: len(texts)]),
        list(LETTERS[: len(texts)].lower()),
    ):
        texts = [found[2] for found in prefixed if found]
    return Options(tuple(texts), tuple(names), not any(map(_is_number, items)))


def _labels_and_items(value: Any, where: str) -> tuple[list[Any], list[Any]]:
    if is_missing(value) or (isinstance(value, str) and not value.strip()):
        return [], []
    if isinstance(value, Mapping):
        if is_sequence(texts := _member(value, _TEXT_KEYS)):
            labels, items = _member(value, _LABEL_KEYS), list(texts)
            labels = list(labels) if is_sequence(labels) else []
            if len(labels) in (0, len(items)):
                return labels, items
        elif all(re.fullmatch(r"[A-Za-z]|\d\d?", str(key)) for key in value):
            keys = sorted(value, key=lambda key: str(key).upper().zfill(2))
            return keys, [value[key] for key in keys]
    elif is_sequence(value):
        items = list(value)
        if not any(isinstance(item, Mapping) for item in items):
            return [], items
        if all(isinstance(item, Mapping) and _member(item, _TEXT_KEYS) is not None for item in items):
            labels = [_member(item, _LABEL_KEYS) for item in items]
            return [] if None in labels else labels, [_member(item, _TEXT_KEYS) for item in items]
        raise InputError(
            f'{where}: an option has no "text". Write each like {{"label": "A", "text": "oak"}}.'
        )
    raise InputError(
        f'{where}: the options must be a list of texts, such as ["oak", "fir"], not {describe(value)}.'
    )


def _member(fields: Mapping[Any, Any], keys: tuple[str, ...]) -> Any:
    lower = {str(key).lower(): member for key, member in fields.items()}
    return next((lower[key] for key in keys if key in lower), None)


def _is_number(value: object) -> bool:
    return isinstance(value, Number) or not (isinstance(value, (str, bool)) or is_missing(value))


def lettered(choices: Sequence[str]) -> str:
    """The options as a model is shown them, one a line."""
    if len(choices) > len(LETTERS):
        raise InputError(f"{len(choices)} options, but there are letters for only 26. Offer fewer.")
    return "\n".join(f"{letter}. {text}" for letter, text in zip(LETTERS, choices, strict=False))


def readings_of(gold: Any, options: Options, where: str) -> dict[Reading, int]:
    """Each way in which one gold answer can be read, with the position of the option that it then names."""
    said, texts = text_of(gold, where, "a gold answer").strip(), options.texts
    found: dict[Reading, int] = {}
    whole, labelled = _WHOLE.fullmatch(said), _LABELLED.fullmatch(said)
    name, beside = (whole[1], "") if whole else labelled.groups() if labelled else (said, "")
    for labels in (list(LETTERS[: len(texts)]), [label.upper() for label in options.labels]):
        if name.upper() in labels:
            at = labels.index(name.upper())
            if not beside or canonical(beside) == canonical(texts[at]):
                found["label"] = at
    if whole and int(name) < len(texts):
        found["index"] = int(name)
    if whole and 0 < int(name) <= len(texts):
        found["number"] = int(name) - 1
    if said in texts:
        found["text"] = texts.index(said)
    elif len(alike := [at for at, text in enumerate(texts) if canonical(text) == canonical(said)]) == 1:
        found["text"] = alike[0]
    return found


def choice_gold(
    gold: Any,
    options: Options,
    where: str,
    *,
    readings: Collection[Reading] = (),
    fix: str = 'Give its letter and its text, as in "B. fir".',
) -> tuple[str, ...]:
    """`Question.gold`: the letter and the text of the option that `gold` names, or of each where it lists.

    `readings` are the ways to read it, where the layout tells. Otherwise a number is the file's own label or
    an index from 0, and a gold that can name two different options is refused with `fix`.
    """
    if not (isinstance(gold, str) and gold.strip() in options.texts):  # an option may look like a list
        gold = structure_or_text(gold)
    listed = list(gold) if is_sequence(gold) else [gold]
    listed = [each for each in listed if text_of(each, where, "a gold answer").strip()]
    pairs = list(zip(LETTERS, options.texts, strict=False))
    if listed and all(tuple(listed[at : at + 2]) in pairs for at in range(0, len(listed), 2)):
        return tuple(map(str, listed))  # as `results.jsonl` has it
    chosen = dict.fromkeys(_position(each, options, where, readings, fix) for each in listed)
    return tuple(part for at in chosen for part in pairs[at] if part)


def _position(gold: Any, options: Options, where: str, readings: Collection[Reading], fix: str) -> int:
    found = readings_of(gold, options, where)
    if not readings:
        readings = ["label", "text"] if "label" in found else ["index", "text"]
        if readings[0] in found and options.quoted and _is_number(gold):
            readings = readings[:1]
    positions = sorted({at for reading, at in found.items() if reading in readings})
    if len({options.texts[at] for at in positions}) == 1:
        return positions[0]
    problem = (
        f"can mean option {' or '.join(f'{LETTERS[at]} ({options.texts[at][:40]!r})' for at in positions)}"
        if positions
        else f"names none of the {len(options.texts)} options"
    )
    raise InputError(f"{where}: the gold answer {str(gold)[:40]!r} {problem}. {fix}")
