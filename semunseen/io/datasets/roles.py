"""Which columns of a file hold the question, its id, its passage, its options and its gold answers."""

import re
from collections import defaultdict
from collections.abc import Mapping
from string import ascii_lowercase
from typing import NamedTuple

from semunseen.io.datasets.layouts import Layout, recognised
from semunseen.io.formats import names
from semunseen.io.formats.names import named_column, no_column, plain_name, usual_column

_USUAL = {
    "id": names.ID,
    "question": (*names.QUESTION, "questionstem", "stem", "conversation", "conversations", "text"),
    "context": (*names.CONTEXT, "contexts"),
    "choices": ("choices", "options", "answerchoices", "answeroptions"),
    "gold": (*names.GOLD, "answers", "answer"),
}
# These name an option by its place, never by its text.
ANSWER_KEYS = ("answerkey", "answeridx", "answerindex", "answerletter", "correctindex", "correctletter")
_RIGHT_OPTION = ("label", "correct", "correctoption", "correctchoice")
_OPTION = re.compile(r"(choice|option|opt|op|ending|sol|mcanswer|answer|)([a-z]|\d\d?)")
_OF_LAYOUTS = ("body", "ctx", "goal", "sentence", "contexts", "finaldecision")


class Roles(NamedTuple):
    """`columns` has the file's own names for each role, with None for one that `layout` has and it lacks.

    `special` are the roles that are read as `layout` says. `labels` are those of options in columns.
    `others` are the columns for the metadata.
    """

    layout: Layout
    columns: dict[str, list[str | None]]
    special: frozenset[str]
    labels: list[str]
    others: list[str]


def is_question(cell: str, given: Mapping[str, str | None]) -> bool:
    return plain_name(cell) in (*_USUAL["question"], plain_name(given.get("question") or "question"))


def is_heading(cell: str, given: Mapping[str, str | None]) -> bool:
    named = [plain_name(name) for name in given.values() if name]
    return any(plain_name(cell) in usual for usual in (named, _OF_LAYOUTS, ANSWER_KEYS, *_USUAL.values()))


def roles_of(
    header: tuple[str, ...], given: Mapping[str, str | None], layout: Layout | None, where: str
) -> Roles:
    """What the user has `given` comes first, then the layout, then the usual names."""
    by_name = {plain_name(column): column for column in reversed(header)}
    layout = layout or recognised(by_name)
    columns: dict[str, list[str | None]] = {
        role: [found] for role, name in given.items() if name and (found := named_column(header, name))
    }
    special, labels = set(), list[str]()
    for role, usual in _USUAL.items():
        wanted = re.findall(r"\{(\w+)\}", layout.question) if role == "question" else getattr(layout, role)
        if given.get(role) is not None:
            continue
        free = [column for column in header if not any(column in taken for taken in columns.values())]
        found_all = [by_name[name] if by_name.get(name) in free else None for name in wanted]
        if found_all and (all if role == "question" else any)(found_all):
            columns[role] = found_all
            special.add(role)
            continue
        if role == "gold" and "choices" in columns:
            usual = (*ANSWER_KEYS, *usual, *_RIGHT_OPTION)
        if found := usual_column(free, usual, where, f"dataset.{role}_column"):
            columns[role] = [found]
        elif role == "choices" and (options := _option_columns(free)):
            columns[role], labels = list(options.values()), list(options)
    if "question" not in columns:
        raise no_column(header, where, "questions", "dataset.question_column", given.get("question"))
    used = {column for taken in columns.values() for column in taken} - set(map(by_name.get, layout.kept))
    return Roles(layout, columns, frozenset(special), labels, [name for name in header if name not in used])


def _option_columns(header: list[str]) -> dict[str, str]:
    """Label to column, for a run of columns such as A to D, choice0 to choice3, or option_1 and option_2."""
    runs: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for column in header:
        if found := _OPTION.fullmatch(plain_name(column)):
            runs[found[1]][found[2]] = column
    keyed = any(plain_name(column) in (*ANSWER_KEYS, *_RIGHT_OPTION) for column in header)
    for prefix, run in runs.items():
        labels = sorted(run, key=lambda label: label.zfill(2))
        orders = (list(ascii_lowercase), list(map(str, range(27))), list(map(str, range(1, 28))))
        # answer1 and answer2 may as well be two gold answers, and a and b the terms of a sum.
        sure = prefix not in ("", "answer") or keyed
        sure = sure or (labels[0] == "a" and (len(run) > 3 or prefix != "" or run["a"] == "A"))
        if sure and len(run) > 1 and any(labels == order[: len(run)] for order in orders):
            return {label: run[label] for label in labels}
    return {}
