"""Which columns of a file hold the samples, by their names and by the file's first rows."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from semunseen.errors import InputError
from semunseen.io.formats import names
from semunseen.io.formats.literals import list_or_text, looks_like_list
from semunseen.io.formats.names import plain_name
from semunseen.io.saved.vocabulary import CONTEXT, MODEL, TEMPERATURE, names_for
from semunseen.io.values import is_conversation

Preview = Sequence[Mapping[str, Any]]

FLAG = "--samples-column"
_MADE = tuple(
    maker + what
    for maker in ("model", "generated", "llm", "predicted")
    for what in ("answer", "response", "output", "text", "completion", "generation", "prediction")
)
CERTAIN = ("samples", "sampledresponses", "sampledanswers")
PLURAL = (
    *(*CERTAIN, "responses", "generations", "completions", "outputs", "replies", "predictions", "preds"),
    *("candidates", *(f"{name}s" for name in _MADE), *names_for("samples")),
)
REPLY = (
    "response",
    "generation",
    "completion",
    "output",
    "reply",
    "prediction",
    "responsetext",
    *_MADE,
    *names_for("reply"),
)
SAMPLE = ("sample", "sampledresponse", "sampledanswer", "sampletext")
# These hold samples only where nothing else does: they are as often the gold answers, or a passage.
_LAST_RESORT = ("answers", "answer", "text")
SAMPLE_NAMES = frozenset((*PLURAL, *REPLY, *SAMPLE, *_LAST_RESORT, "pred"))
STEMS = (*PLURAL, *REPLY, *SAMPLE, "pred", "gen", "resp", "run", "attempt", "try", "draw", "candidate", "s")
_LAST_STEMS = ("answers", "answer", "ans", "")
_NUMBERED = re.compile(r"(\D*)(\d{1,9})")


def stem(column: str) -> str | None:
    """The name before a column's number, or None where it has none."""
    numbered = _NUMBERED.fullmatch(plain_name(column))
    return numbered[1] if numbered else None


def is_answer(column: str) -> bool:
    return (stem(column) or plain_name(column)) in ("answer", "answers", "ans")


def rows_by_question(header: Collection[str], preview: Preview) -> list[Preview]:
    asked = [column for column in header if plain_name(column) in names.QUESTION]
    asked = asked or [column for column in header if plain_name(column) in names.ID]
    keys = asked + [column for column in header if plain_name(column) in (*CONTEXT, *MODEL, *TEMPERATURE)]
    groups: dict[object, list[Mapping[str, Any]]] = {}
    for number, row in enumerate(preview):
        groups.setdefault(repr([row.get(key) for key in keys]) if asked else number, []).append(row)
    return list(groups.values())


def sample_columns(header: list[str], preview: Preview, where: str) -> list[str]:
    single = [c for c in header if plain_name(c) in SAMPLE_NAMES and f"{c}.1" not in header]
    textual = [column for column in single if not _counts_samples(column, header, preview)]
    # Tools write all of their columns, filled or not.
    textual = [c for c in textual if plain_name(c) not in names_for("samples") or not is_blank(c, preview)]

    def called(usual: Sequence[str], among: list[str] = textual) -> list[list[str]]:
        return [[column] for column in among if plain_name(column) in usual]

    vague = _families(header, _LAST_STEMS)
    # Where questions repeat, a row holds one sample, and such columns hold something else.
    long = bool(vague) and 3 * len(rows_by_question(header, preview)) <= 2 * len(preview)
    # The first rank that has a column decides.
    ranks = (
        called(["samples"]),
        called(CERTAIN),
        called(PLURAL) + _families(header, STEMS),
        [] if long else vague,
        called(SAMPLE),
        called((*REPLY, "pred", "answers")),
        vague,
        called(["answer"]),
        called(["text"]),
        called((*PLURAL, *SAMPLE, *REPLY), single),
    )
    candidates: list[list[str]] = next((rank for rank in ranks if rank), [[]])
    if len(candidates) > 1:
        raise _unclear([family[0] for family in candidates], where)
    return candidates[0]


def is_blank(column: str, preview: Preview) -> bool:
    cells = [row[column] for row in preview if column in row]
    return bool(cells) and all(cell in (None, "", []) for cell in cells)


def refuse_gold(samples: Sequence[str], unused: Sequence[str], questions: list[Preview], where: str) -> None:
    """Raises where `answers` may be the gold answers, since an unused column looks as much like samples."""
    if any(_varies(column, questions) for column in samples):
        return
    for column in unused:
        if _lists_text(column, questions) or (_varies(column, questions) and not _serial(column, questions)):
            raise _unclear([samples[0], column], where)


def holds_lists(column: str, question: str | None, preview: Preview) -> bool:
    cells = [cell for row in preview if (cell := row.get(column)) not in (None, "")]
    plural = plain_name(column) in (*PLURAL, "answers")
    if not plural and cells and all(map(_is_one_reply, cells)):
        return False
    if any(isinstance(cell, list) for cell in cells):
        return True
    if not cells or 2 * sum(map(looks_like_list, cells)) < len(cells):
        return plural and not cells
    # One sample a row may itself be "[1, 2]"; then its question comes again and again.
    asked = {str(row.get(question)) for row in preview} if question else preview
    return plural or 2 * len(asked) > len(preview)


def _is_one_reply(cell: Any) -> bool:
    """Whether a cell is a conversation, with one turn of the assistant or with the user's turns too."""
    turns = list_or_text(cell)
    roles = [turn.get("role") for turn in turns] if is_conversation(turns) else []
    return roles == ["assistant"] or "user" in roles


def _unclear(columns: list[str], where: str) -> InputError:
    choices = " and ".join(map(repr, columns))
    return InputError(f"{where}: {choices} could each hold the samples. Choose with {FLAG}.")


def _families(header: list[str], stems: Sequence[str]) -> list[list[str]]:
    """Columns such as `sample_1`, `sample_2`, by number. The first may have none: `Reply`, `Reply 2`."""
    families: dict[str, list[tuple[int, str]]] = {}
    for column in header:
        if numbered := _NUMBERED.fullmatch(plain_name(column)):
            families.setdefault(numbered[1], []).append((int(numbered[2]), column))
    for column in header:
        if (name := plain_name(column)) and name in families:
            # `response` beside `response_1` is the judged reply, unless that is pandas' name for a repeat.
            lowest = min(families[name])[0]
            if lowest == 2 or (lowest == 1 and (name in SAMPLE or f"{column}.1" in header)):
                families[name].append((0, column))
    return [
        [column for _, column in sorted(family)]
        for name, family in families.items()
        if name in stems and (len(family) > 1 or name in (*SAMPLE, *REPLY))
    ]


def _counts_samples(column: str, header: list[str], preview: Preview) -> bool:
    """Whether a column such as `sample` gives a sample's number, or `samples` how many there are."""
    values = [row.get(column) for row in preview]
    if not all(isinstance(value, str) and value.isdecimal() and len(value) < 6 for value in values):
        return False
    numbers = [int(str(value)) for value in values]
    if plain_name(column) in PLURAL and len(set(numbers)) == 1:
        return True
    keys = [c for c in header if plain_name(c) in (*names.QUESTION, "model")] or header
    places = {(repr([row.get(key) for key in keys]), row[column]) for row in preview}
    return (
        plain_name(column) in ("sample", "generation") and min(numbers) <= 1 and len(places) == len(preview)
    )


def _values(column: str, rows: Preview) -> set[str]:
    return {str(row.get(column)) for row in rows}


def _varies(column: str, questions: list[Preview]) -> bool:
    return any(len(_values(column, rows)) > 1 for rows in questions)


def _serial(column: str, questions: list[Preview]) -> bool:
    """Whether a column is like a counter, a seed or a time: it has digits, and is new on each row."""
    return all(
        len(values := _values(column, rows)) == len(rows) and all(re.search(r"\d", value) for value in values)
        for rows in questions
    )


def _lists_text(column: str, questions: list[Preview]) -> bool:
    cells = (list_or_text(row.get(column)) for rows in questions for row in rows)
    items = (item for cell in cells if isinstance(cell, list) and len(cell) > 1 for item in cell)
    # A number is of a subclass of str.
    return any(type(item) is str or (isinstance(item, Mapping) and "text" in item) for item in items)
